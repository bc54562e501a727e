"""Do groups of tagged animals grow alike? Fabens's fit to all of them, against one for each."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

import pandas as pd

from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.comparison.conclusion import SIGNIFICANT, Conclusion, conclude
from growthcore.analyses.comparison.groups import MOST_PAIRED, NestedTest, nested_test
from growthcore.analyses.comparison.pairs import adjusted_p_values
from growthcore.analyses.increments.from_records import Steps, steps_of
from growthcore.analyses.increments.scale import Scale, scale_for
from growthcore.arrays import ABOVE_ZERO
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.increments.fabens import fabens_fit, fabens_rss
from growthcore.numerics.increments.no_maximum import judged_as_weights
from growthcore.numerics.increments.result import IncrementFit
from growthcore.numerics.increments.rows import Increments, checked_increments
from growthcore.records.design import Replication
from growthcore.records.labels import BLANK_GROUP, in_order
from growthcore.records.records import Records
from growthcore.records.units import Units
from growthcore.text import quoted, say, say_plural, some

# L∞ and K.
_PARAMETERS = 2


@dataclass(frozen=True, eq=False)
class IncrementComparison:
    """The test of groups in a tag study, whose animals have no ages."""

    records: Records
    choices: CompareChoices
    replication: Replication
    scale: Scale
    steps: Steps
    fits: dict[str, IncrementFit]
    """Each group's own L∞ and K."""
    test: NestedTest
    df_left: int
    """The F test's second degrees of freedom."""
    warnings: tuple[FitWarning, ...]
    conclusion: Conclusion


def compare_increments(
    records: Records, replication: Replication, choices: CompareChoices
) -> IncrementComparison:
    """Test whether the groups share L∞ and K."""
    scale = scale_for(records, None, None, None)
    steps = steps_of(records, scale, ())
    labels = steps.labels[replication.by].astype("str")
    fits = {}
    for group in in_order(labels[labels != BLANK_GROUP].unique()):
        with suppress(DataError):
            fit = fabens_fit(_increments_of(steps, labels == group), Units())
            fits[group] = judged_as_weights(fit) if scale.is_from_weights else fit
    if len(fits) < 2:
        raise DataError(
            say("A comparison needs two groups, each with at least three recaptured animals.")
        )
    test, df_left = _test(steps, labels, list(fits))
    warnings = (
        *_about_those_left_out(labels, list(fits)),
        *_about_shared_ponds(steps, replication, test.p_F),
    )
    conclusion = conclude(test.p_F, warnings)
    return IncrementComparison(
        records, choices, replication, scale, steps, fits, test, df_left, warnings, conclusion
    )


def pairs_of(result: IncrementComparison) -> pd.DataFrame:
    """The same test for each pair of groups: first, second, F, p and p_adjusted."""
    if len(result.fits) > MOST_PAIRED:
        raise DataError(
            say("Pairs are compared for up to {n} groups. Filter them first.", n=MOST_PAIRED)
        )
    labels = result.steps.labels[result.replication.by].astype("str")
    rows = []
    for first, second in combinations(result.fits, 2):
        test, _df_left = _test(result.steps, labels, [first, second])
        rows.append({"first": first, "second": second, "F": test.F, "p": test.p_F})
    table = pd.DataFrame(rows)
    return table.assign(p_adjusted=adjusted_p_values(table["p"], result.choices.adjust))


def _increments_of(steps: Steps, is_kept: pd.Series) -> Increments:
    table = steps.table[is_kept]
    return checked_increments(table["l1"], table["l2"], table["dt"], None, None, False)


def _test(steps: Steps, labels: pd.Series, groups: list[str]) -> tuple[NestedTest, int]:
    """Test one fit for these groups against a fit for each. Also give the df that are left."""
    together = _increments_of(steps, labels.isin(groups))
    separate = sum(fabens_rss(_increments_of(steps, labels == group)) for group in groups)
    n = len(together.dt)
    df_left = n - _PARAMETERS * len(groups)
    constraints = _PARAMETERS * (len(groups) - 1)
    test = nested_test(fabens_rss(together), max(separate, ABOVE_ZERO), constraints, df_left, n)
    return test, df_left


def _about_those_left_out(labels: pd.Series, fitted: list[str]) -> Iterator[FitWarning]:
    left_out = labels[~labels.isin(fitted)]
    if len(left_out):
        message = say_plural(
            "Left out {n} increment with no group, or in one too small to fit: {names}.",
            "Left out {n} increments with no group, or in one too small to fit: {names}.",
            len(left_out),
            names=some(in_order(left_out.unique()), 5),
        )
        yield FitWarning("small_group", message, voids=())


def _about_shared_ponds(steps: Steps, replication: Replication, p: float) -> Iterator[FitWarning]:
    """Animals of one pond share its luck. That matters where no pond holds two of the groups."""
    if "pond" not in steps.labels or replication.levels_are_ponds or p >= SIGNIFICANT:
        return
    groups_in_a_pond = steps.labels.groupby("pond", observed=True)[replication.by].nunique()
    if groups_in_a_pond.max() == 1:
        message = say(
            "Each level of {factor} lived in places of its own, and the test counts every animal "
            "as independent. So {factor} cannot be shown to be the reason for the difference.",
            factor=quoted(replication.name),
        )
        yield FitWarning("confounded", message, voids=("cause",))
