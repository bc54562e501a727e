"""The lines of the script that repeat a comparison."""

from collections.abc import Iterator

from growthcore.analyses.comparison.groups import GroupComparison
from growthcore.presenting.chapters.trials import PAPER
from growthcore.project import Project


def comparison_lines(work: Project) -> Iterator[str]:
    trial, test, weights = (
        work.trial,
        work.trial.test,
        ", weights=rows['count']" * ("count" in work.records.measurements),
    )
    if not isinstance(test, GroupComparison):
        yield from _trial(work)
        return
    given = f"rows['time'], rows['size'], rows[{trial.by!r}].rename({trial.name!r})"
    yield "comparison = gc.compare_groups("
    yield f"    {given}, {test.pooled.model!r}, {test.pooled.error!r}{weights}, **UNITS"
    yield from (")", "print(comparison)")


def _trial(work: Project) -> Iterator[str]:
    trial, test, weights = (
        work.trial,
        work.trial.replicated,
        ", weights=rows['count']" * ("count" in work.records.measurements),
    )
    others = "".join(f", {name!r}: rows[{name!r}]" for name in trial.factors.columns[1:])
    ponds = trial.replicate and f"rows[{trial.replicate!r}].rename({trial.replicate_name!r})"
    design = ", block=rows['block']" * trial.has_blocks + ", sd=rows['sd']" * (not ponds)
    yield f"factors = {{{trial.name!r}: rows[{trial.by!r}]{others}}}"
    yield "comparison = gc.compare_treatments("
    yield f"    rows['time'], rows['size'], factors, {ponds}{weights},"
    yield f"    within={trial.within!r}, dose={trial.choices.dose!r}{design},"
    yield f"    reference={test.reference!r}, target={trial.choices.target!r}, **UNITS,"
    yield from (")", "print(comparison)")
    if len(trial.factors.columns) == max(len(work.records.factors.columns), 1) and any(
        title.endswith(PAPER) for title in work.tables
    ):
        chosen = f"by={trial.by!r}, pooled={trial.choices.pooled}"
        yield f"table = gc.trial_table(FILE, {chosen}, **IMPORT)"
        yield "print(table.to_string(), table.attrs['methods'], sep='\\n')"
