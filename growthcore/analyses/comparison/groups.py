"""Do groups share one curve? Chen's ARSS test, and a test for each parameter."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc, fdtrc

from growthcore.analyses.comparison.choices import Adjustment
from growthcore.analyses.comparison.conclusion import Conclusion, conclude, statement_of
from growthcore.analyses.comparison.labels import about_blank_labels, about_dropped_rows, labels_for
from growthcore.analyses.comparison.pairs import adjusted_p_values, letters
from growthcore.analyses.comparison.sentences import count_in_words
from growthcore.claims import Claim, FitWarning, Statement, asymptote_in_doubt
from growthcore.errors import DataError
from growthcore.models import find_curve
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.least_squares import check_error, fit_curve
from growthcore.numerics.fitting.observations import checked_units, observe
from growthcore.numerics.solver.sample import Error
from growthcore.numerics.solver.shared import shared_rss
from growthcore.records.headings import UnitKind
from growthcore.records.labels import in_order
from growthcore.text import listed, probability, say, say_plural, some

MOST_PAIRED = 20
"""Each pair of groups needs a fit of its own, and 20 groups make 190 pairs."""

# Four parameters can be shared in 16 ways, each of which is a fit.
_MOST_PARAMETERS_TO_COMBINE = 4
# A verdict names up to this many groups, and counts them if there are more.
_MOST_NAMED = 4
# A group's scatter is known well enough to compare from this many degrees of freedom.
_FEWEST_DF_FOR_A_SCATTER = 10
# Variances that differ by this factor are SDs that differ twofold.
_UNEQUAL_VARIANCES = 4
# Unequal scatter could move a p-value in this range to the other side of 0.05.
_LOWEST_DOUBTFUL_P = 0.005
_HIGHEST_DOUBTFUL_P = 0.2


class NestedTest(NamedTuple):
    """The likelihood ratio test and the F test of sharing parameters between groups."""

    rss: float
    df: int
    chi2: float
    p_chi2: float
    F: float
    p_F: float


def nested_test(shared: float, separate: float, df: int, df_separate: int, n: int) -> NestedTest:
    """Test `df` constraints, from the RSS with them (`shared`) and without them (`separate`)."""
    ratio = max(shared / separate, 1.0)
    chi2 = n * math.log(ratio)
    F = (ratio - 1) * df_separate / df
    return NestedTest(
        shared, df, chi2, float(chdtrc(df, chi2)), F, float(fdtrc(df, df_separate, F))
    )


@dataclass(frozen=True, eq=False, repr=False)
class GroupComparison:
    """Tests that take every row as independent. Printing it gives the verdict and the table.

    The tables and the pairs need further fits, which are made when they are asked for.
    """

    fits: Mapping[str, Fit]
    """Each group's own curve."""
    pooled: Fit
    """One curve for all the groups."""
    warnings: tuple[FitWarning, ...]

    def __repr__(self) -> str:
        table = self.table.to_string(float_format="{:.4g}".format)
        return "\n".join([self.verdict, table, *(f"Warning: {w.message}" for w in self.warnings)])

    @property
    def rss_separate(self) -> float:
        """The residual sum of squares when each group has its own curve."""
        return sum(fit.rss for fit in self.fits.values())

    @property
    def p(self) -> float:
        """The p-value of the ARSS test."""
        return arss(self).p_F

    @property
    def verdict(self) -> str:
        """Whether growth differs between the groups, in words."""
        return verdict_on_groups(self, conclude(self.p, self.warnings)).text

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each parameter, shared while the others stay free; and "all", which is ARSS."""
        names = _parameters(self)
        tests = [_test_sharing(self, 1, _rss_sharing(self, [name])) for name in names]
        return pd.DataFrame([*tests, arss(self)], [*names, "all"])

    @cached_property
    def patterns(self) -> pd.DataFrame:
        """The sets of shared parameters, best first. Beyond four parameters, not every set."""
        rows = [_pattern(self, shared) for shared in _sets_to_share(_parameters(self))]
        table = pd.DataFrame(rows).sort_values("aicc", kind="stable", ignore_index=True)
        table["delta_aicc"] = table["aicc"] - table["aicc"].min()
        odds = (-table["delta_aicc"] / 2).map(math.exp)
        return table.assign(weight=odds / odds.sum())

    def pairwise(self, adjust: Adjustment = "holm") -> pd.DataFrame:
        """ARSS for each pair of groups: first, second, F, p and p_adjusted."""
        return self._pairs.assign(p_adjusted=adjusted_p_values(self._pairs["p"], adjust))

    def letters(self, adjust: Adjustment = "holm") -> pd.Series:
        """Groups that share a letter are not shown to differ."""
        return letters(list(self.fits), self.pairwise(adjust))

    @cached_property
    def _pairs(self) -> pd.DataFrame:
        if len(self.fits) > MOST_PAIRED:
            raise DataError(
                say("Pairs are compared for up to {n} groups. Filter them first.", n=MOST_PAIRED)
            )
        rows = []
        for first, second in combinations(self.fits, 2):
            one, other = self.fits[first], self.fits[second]
            test = arss(GroupComparison({first: one, second: other}, _pool(one, other), ()))
            rows.append({"first": first, "second": second, "F": test.F, "p": test.p_F})
        return pd.DataFrame(rows)


def arss(groups: GroupComparison) -> NestedTest:
    """The analysis of the residual sum of squares, which tests sharing every parameter."""
    return _test_sharing(groups, len(_parameters(groups)), groups.pooled.rss)


def _parameters(groups: GroupComparison) -> list[str]:
    return internals(groups.pooled).optimum.estimated


def _above_zero(groups: GroupComparison, rss: float) -> float:
    """An RSS, raised to that of rounding error, so that it can be divided by."""
    return max(rss, internals(groups.pooled).optimum.sample.exact)


def _test_sharing(groups: GroupComparison, parameters: int, rss: float) -> NestedTest:
    """Test sharing this many parameters, which leaves this RSS, against separate curves."""
    constraints = parameters * (len(groups.fits) - 1)
    df = sum(fit.df for fit in groups.fits.values())
    separate = _above_zero(groups, groups.rss_separate)
    return nested_test(rss, separate, constraints, df, groups.pooled.n)


def _rss_sharing(groups: GroupComparison, shared: Sequence[str]) -> float:
    """The RSS when the groups share these parameters, and each has its own of the others."""
    if not shared:
        return groups.rss_separate
    if len(shared) == len(_parameters(groups)):
        return groups.pooled.rss
    separate = [internals(fit).optimum for fit in groups.fits.values()]
    return shared_rss(internals(groups.pooled).optimum, separate, shared)


def _sets_to_share(names: list[str]) -> Iterator[tuple[str, ...]]:
    for size in range(len(names) + 1):
        if len(names) <= _MOST_PARAMETERS_TO_COMBINE or size in (0, 1, len(names)):
            yield from combinations(names, size)


def _pattern(groups: GroupComparison, shared: tuple[str, ...]) -> dict[str, object]:
    """The row of `patterns` for one set of shared parameters."""
    rss = groups.table["rss"][shared[0]] if len(shared) == 1 else _rss_sharing(groups, shared)
    separate = len(_parameters(groups)) - len(shared)
    parameters = len(shared) + separate * len(groups.fits)
    n = groups.pooled.n
    k = parameters + 1  # The scatter is estimated too.
    beside_pooled = _above_zero(groups, rss) / _above_zero(groups, groups.pooled.rss)
    deviance = internals(groups.pooled).deviance + n * math.log(beside_pooled)
    aicc = deviance + 2 * k * n / (n - k - 1) if n > k + 1 else math.nan
    return {"shared": ", ".join(shared), "parameters": parameters, "rss": rss, "aicc": aicc}


def _pool(one: Fit, other: Fit) -> Fit:
    """Fit one curve to the rows of two fits."""
    first, second = internals(one).data, internals(other).data
    weights = None
    if first.weights is not None and second.weights is not None:
        weights = np.append(first.weights, second.weights)
    time = np.append(first.time, second.time)
    size = np.append(first.size, second.size)
    both = replace(first, time=time, size=size, weights=weights)
    return fit_curve(both, find_curve(one.model), one.error, {})


def verdict_on_groups(
    test: GroupComparison, conclusion: Conclusion, kind: UnitKind | None = None
) -> Statement:
    """The answer to whether growth differs. `kind` is given where the groups are ponds or tanks."""
    n = len(test.fits)
    if n <= _MOST_NAMED:
        groups = listed(test.fits)
    else:
        groups = count_in_words(n, kind) if kind else say_plural("{n} group", "{n} groups", n)
    basis = say("ARSS on the {curve} curve, {p}", curve=test.pooled.name, p=probability(test.p))
    sentences = {
        Conclusion.DIFFERENT: say(
            "Growth differs between {groups} ({basis}).", groups=groups, basis=basis
        ),
        Conclusion.DIFFERENT_FOR_UNKNOWN_CAUSE: say(
            "Growth differs between the ponds of {groups} ({basis}).", groups=groups, basis=basis
        ),
        Conclusion.NOT_SHOWN: say(
            "Growth is not shown to differ between {groups} ({basis}).", groups=groups, basis=basis
        ),
        Conclusion.CANNOT_TELL: say(
            "These data cannot settle whether growth differs between {groups}.", groups=groups
        ),
    }
    return statement_of(conclusion, sentences[conclusion])


def compare_groups(
    time: ArrayLike,
    size: ArrayLike,
    group: ArrayLike,
    model: str = "von_bertalanffy",
    error: Error = "additive",
    weights: ArrayLike | None = None,
    *,
    time_unit: str | None = None,
    size_unit: str | None = None,
) -> GroupComparison:
    """Test whether groups share a curve, and which parameters differ.

    Every row must be a different animal. For treatments in replicate ponds, or animals measured
    repeatedly, use `compare_treatments`. The other arguments are those of `fit`.
    """
    check_error(error)
    curve = find_curve(model)
    data = observe(time, size, weights, checked_units(time_unit, size_unit))
    labels = labels_for(data, group, "group")
    positions = {str(name): np.asarray(at) for name, at in labels.groupby(labels).indices.items()}
    parameters = len(curve.parameters)
    usable = {
        name: positions[name]
        for name in in_order(positions)
        if len(positions[name]) > parameters
        and len(np.unique(data.time[positions[name]])) >= parameters
    }
    if len(usable) < 2:
        raise DataError(
            say(
                "A comparison needs two groups, each with at least {rows} measurements from "
                "{times} times for the {curve} curve, and the data has {groups}. Choose a simpler "
                "curve, or another column.",
                rows=parameters + 1,
                times=parameters,
                curve=curve.name,
                groups=len(usable),
            )
        )
    together = data.part(np.sort(np.concatenate(list(usable.values()))))
    pooled = fit_curve(together, curve, error, {})
    # The groups share one scale, so that a parameter means the same in all of them.
    fits = {
        name: fit_curve(data.part(at, together.scale), curve, error, {})
        for name, at in usable.items()
    }
    test = GroupComparison(fits, pooled, ())
    warnings = (
        *about_dropped_rows(data),
        *about_blank_labels(labels, say("group")),
        *_about_small_groups([name for name in in_order(positions) if name not in usable]),
        *_about_the_curves(test),
    )
    return replace(test, warnings=warnings)


def _about_small_groups(names: list[str]) -> Iterator[FitWarning]:
    if names:
        message = say_plural(
            "Left out {n} group too small to fit: {names}.",
            "Left out {n} groups too small to fit: {names}.",
            len(names),
            names=some(names, 5),
        )
        yield FitWarning("small_group", message, voids=())


def _about_the_curves(test: GroupComparison) -> Iterator[FitWarning]:
    still_growing = [name for name, fit in test.fits.items() if asymptote_in_doubt(fit.warnings)]
    if still_growing:
        message = say(
            "Growth has not levelled off in {groups}, so the tests of single parameters say "
            "little. The Ratkowsky curves need no maximum.",
            groups=some(still_growing, 3),
        )
        yield FitWarning("no_asymptote", message, voids=("Linf", "K"))
    variances = [
        fit.residual_variance for fit in test.fits.values() if fit.df >= _FEWEST_DF_FOR_A_SCATTER
    ]
    if len(variances) > 1 and max(variances) > _UNEQUAL_VARIANCES * min(variances):
        message = say(
            "The scatter differs more than twofold between groups, so the p-values are rough."
        )
        is_doubtful = _LOWEST_DOUBTFUL_P < test.p < _HIGHEST_DOUBTFUL_P
        voids: tuple[Claim, ...] = ("difference",) if is_doubtful else ()
        yield FitWarning("unequal_scatter", message, voids=voids)
