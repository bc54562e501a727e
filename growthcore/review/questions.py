"""The doubts and the findings that bear on one analysis.

Each is tried: the analysis is repeated as if the answer were the other one, and the headline
figures are compared. A question that would change none of them is not asked.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.settings import Name
from growthcore.claims import FitWarning
from growthcore.project import Project
from growthcore.reading.guessing.doubts import Question
from growthcore.reading.import_state import ImportState
from growthcore.records.findings import KINDS, Finding
from growthcore.records.rows import rows_named
from growthcore.review.figures import differ, figures_of
from growthcore.text import Text, paragraph, say, say_plural

# Each finding that is tried alone costs a whole analysis, so more than these are tried together.
_MOST_TRIED_ALONE = 4
# Likewise, only so many changed groups are fitted again, and only so many rival readings.
_MOST_GROUPS_TRIED = 20
_MOST_RIVALS_TRIED = 2
MOST_ASKED = 3
"""No more findings than this are put to the user one by one."""


@dataclass(frozen=True)
class Review:
    """What must be answered before an analysis's verdict is given. It is false if nothing must."""

    doubts: tuple[Question, ...] = ()
    findings: tuple[Finding, ...] = ()
    """The gravest kinds come first."""

    def __bool__(self) -> bool:
        return bool(self.doubts or self.findings)

    @property
    def warnings(self) -> tuple[FitWarning, ...]:
        """The doubts as the warning `unconfirmed`, and the findings as `unreviewed`."""
        warnings = []
        if self.doubts:
            lead = say("The answer depends on how your file is read, which is unconfirmed.")
            message = paragraph(lead, *dict.fromkeys(doubt.text for doubt in self.doubts))
            warnings.append(FitWarning("unconfirmed", message, voids=("ranking",)))
        if self.findings:
            message = paragraph(self.request, *map(with_its_rows, self.findings[:MOST_ASKED]))
            warnings.append(FitWarning("unreviewed", message, voids=("ranking",)))
        return tuple(warnings)

    @property
    def request(self) -> Text:
        """The sentence that asks for the findings to be looked at."""
        return say_plural(
            "Please check {n} likely mistake in your file. It changes the answer.",
            "Please check {n} likely mistakes in your file. They change the answer.",
            len(self.findings),
        )


def with_its_rows(finding: Finding) -> Text:
    """Say where a finding is, and what it is."""
    return say("In {rows}: {problem}", rows=rows_named(finding.rows), problem=finding.problem)


def review_of(project: Project, name: Name) -> Review:
    """Find the open questions that could change an analysis's headline."""
    records = project.records
    if not (records.doubts or records.undecided):
        return Review()
    return project.fits.recent(
        ("review", name, repr(project.settings)),
        lambda: Review(tuple(_doubts_that_bear(project, name)), _findings_that_bear(project, name)),
    )


def _doubts_that_bear(project: Project, name: Name) -> Iterator[Question]:
    """A doubt about the sizes or the times bears on everything. One about the ponds may not."""
    search = project.import_state.search
    for question in search.questions if search and project.records.doubts else ():
        if question.role != "pond" or any(
            _changes_the_answer(project, rival, name) for rival in _with_other_ponds(project)
        ):
            yield question


def _with_other_ponds(project: Project) -> Iterator[Project]:
    """Give the project under its likeliest other ways to tell the ponds apart, or under none."""
    state = project.import_state
    assert state.search is not None
    best, *others = state.search.options
    ponds = [other.partial_recipe.pond for other in others if other.growth is best.growth]
    rivals = [names for names in dict.fromkeys([*ponds, ()]) if names != state.recipe.pond]
    for names in rivals[:_MOST_RIVALS_TRIED]:
        yield _variant(project, ("ponds", names), partial(state.choosing, pond=names))


def _findings_that_bear(project: Project, name: Name) -> tuple[Finding, ...]:
    if project.records.doubts:
        # An unconfirmed reading shows no findings, but its answer may rest on them all the same.
        project = _variant(project, ("confirmed",), project.import_state.confirming)
    findings = sorted(project.records.undecided, key=lambda finding: KINDS.index(finding.kind))

    def matter(tried: Sequence[Finding]) -> bool:
        verdicts = dict.fromkeys(tried, True)
        key = ("mended", *(finding.key for finding in tried))
        mended = _variant(project, key, lambda: project.import_state.deciding(verdicts))
        return _changes_the_answer(project, mended, name)

    if not findings or not matter(findings):
        return ()
    if 1 < len(findings) <= _MOST_TRIED_ALONE:
        findings = [finding for finding in findings if matter([finding])] or findings
    return tuple(findings)


def _variant(project: Project, key: tuple[object, ...], read: Callable[[], ImportState]) -> Project:
    """Give the project with its files read in another way. If that is refused, give it as it is."""

    def read_and_keep() -> tuple[ImportState, FitCache]:
        state = read()
        if state.records is None:
            return project.import_state, project.fits
        return state, FitCache(state.records)

    state, fits = project.fits.recent(("variant", *key), read_and_keep)
    return Project(state, project.settings, fits)


def _changes_the_answer(project: Project, variant: Project, name: Name) -> bool:
    groups = _changed_groups(project, variant) if name == "fit" else []
    return differ(figures_of(project, name, groups), figures_of(variant, name, groups))


def _changed_groups(project: Project, variant: Project) -> list[str | None]:
    """List the groups that Fit shows, and whose rows are not the same in the variant."""
    if project.group_in_view is None:
        return [None]
    changed: list[str | None] = []
    for group, rows in project.fits.groups.items():
        other = variant.fits.groups.get(group)
        columns = [column for column in ("time", "size", "count", "subject") if column in rows]
        if other is None or not rows[columns].equals(other.reindex(columns=columns)):
            changed.append(group)
    return changed[:_MOST_GROUPS_TRIED]
