"""Do groups share one curve? Chen's ARSS test, and a test for each parameter."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc, fdtrc

from growthcore.analyses.comparison.labels import (
    Adjustment,
    adjusted,
    dropped,
    in_order,
    labels_for,
    letters,
)
from growthcore.arrays import Ints
from growthcore.claims import Claim, FitWarning, Statement, asymptote_in_doubt, first_supported
from growthcore.errors import DataError
from growthcore.models import find_curve
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.least_squares import check_error, fit_curve
from growthcore.numerics.fitting.observations import checked_units, observe
from growthcore.numerics.solver.sample import Error
from growthcore.numerics.solver.shared import shared_rss
from growthcore.text import count, listed, probability, some

MOST_PAIRED = 20


def nested_test(
    shared: float, separate: float, df: int, df_separate: int, n: int
) -> dict[str, float]:
    """The likelihood ratio and the F test of `df` constraints, from the two RSS."""
    ratio = max(shared / separate, 1.0)
    chi2, F = n * math.log(ratio), (ratio - 1) * df_separate / df
    p_chi2, p_F = float(chdtrc(df, chi2)), float(fdtrc(df, df_separate, F))
    return {"rss": shared, "df": df, "chi2": chi2, "p_chi2": p_chi2, "F": F, "p_F": p_F}


def arss(
    fits: Mapping[str, Fit], pooled: Fit, rss: float | None = None, shared: int | None = None
) -> dict[str, float]:
    """Of every parameter; or of `shared` of them, whose sharing leaves `rss`."""
    optimum, df = internals(pooled).optimum, sum(fit.df for fit in fits.values())
    separate = max(sum(fit.rss for fit in fits.values()), optimum.sample.exact)
    constraints = (shared or len(optimum.estimated)) * (len(fits) - 1)
    return nested_test(pooled.rss if rss is None else rss, separate, constraints, df, pooled.n)


@dataclass(frozen=True, eq=False, repr=False)
class GroupComparison:
    """It takes every row as independent. Printing it gives the verdict and the table."""

    fits: Mapping[str, Fit]
    """Each group's own curve."""
    pooled: Fit
    warnings: tuple[FitWarning, ...]

    def __repr__(self) -> str:
        table = self.table.to_string(float_format="{:.4g}".format)
        return "\n".join([self.verdict, table, *(f"Warning: {w.message}" for w in self.warnings)])

    @property
    def rss_separate(self) -> float:
        return sum(fit.rss for fit in self.fits.values())

    @property
    def p(self) -> float:
        """Of the ARSS test."""
        return arss(self.fits, self.pooled)["p_F"]

    @property
    def verdict(self) -> str:
        return verdict_on(self, self.warnings).text

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each parameter, shared while the others stay free; and "all", which is ARSS."""
        tests = [arss(self.fits, self.pooled, self._rss([name]), 1) for name in self._names]
        return pd.DataFrame([*tests, arss(self.fits, self.pooled)], [*self._names, "all"])

    @cached_property
    def patterns(self) -> pd.DataFrame:
        """The sets of shared parameters, best first. Beyond four parameters, not every set."""
        names, n, rows = self._names, self.pooled.n, []
        for size in range(len(names) + 1):
            for shared in (
                combinations(names, size) if len(names) <= 4 or size in (0, 1, len(names)) else ()
            ):
                rss = self.table["rss"][shared[0]] if size == 1 else self._rss(shared)
                q = size + (len(names) - size) * len(self.fits) + 1
                deviance = internals(self.pooled).deviance + n * math.log(
                    self._floored(rss) / self._floored(self.pooled.rss)
                )
                aicc = deviance + 2 * q * n / (n - q - 1) if n > q + 1 else math.nan
                rows.append(
                    {"shared": ", ".join(shared), "parameters": q - 1, "rss": rss, "aicc": aicc}
                )
        table = pd.DataFrame(rows).sort_values("aicc", kind="stable", ignore_index=True)
        table["delta_aicc"] = table["aicc"] - table["aicc"].min()
        odds = (-table["delta_aicc"] / 2).map(math.exp)
        return table.assign(weight=odds / odds.sum())

    def pairwise(self, adjust: Adjustment = "holm") -> pd.DataFrame:
        """ARSS for each pair of groups: first, second, F, p and p_adjusted."""
        return self._pairs.assign(p_adjusted=adjusted(self._pairs["p"], adjust))

    def letters(self, adjust: Adjustment = "holm") -> pd.Series:
        """Groups that share a letter are not shown to differ."""
        return letters(list(self.fits), self.pairwise(adjust))

    @cached_property
    def _pairs(self) -> pd.DataFrame:
        if len(self.fits) > MOST_PAIRED:
            raise DataError(
                f"Pairs are compared for up to {MOST_PAIRED} groups. Filter them first."
            )
        rows = []
        for (first, one), (second, other) in combinations(self.fits.items(), 2):
            a, b = internals(one).data, internals(other).data
            weights = (
                None if a.weights is None or b.weights is None else np.append(a.weights, b.weights)
            )
            both = replace(
                a, time=np.append(a.time, b.time), size=np.append(a.size, b.size), weights=weights
            )
            pooled = fit_curve(both, find_curve(one.model), one.error, {})
            test = arss({first: one, second: other}, pooled)
            rows.append({"first": first, "second": second, "F": test["F"], "p": test["p_F"]})
        return pd.DataFrame(rows)

    @property
    def _names(self) -> list[str]:
        return internals(self.pooled).optimum.estimated

    def _floored(self, rss: float) -> float:
        return max(rss, internals(self.pooled).optimum.sample.exact)

    def _rss(self, shared: Sequence[str]) -> float:
        if len(shared) in (0, len(self._names)):
            return self.pooled.rss if shared else self.rss_separate
        return shared_rss(
            internals(self.pooled).optimum,
            [internals(f).optimum for f in self.fits.values()],
            shared,
        )


def verdict_on(
    test: GroupComparison, warnings: Sequence[FitWarning], noun: str = "group"
) -> Statement:
    groups = listed(test.fits) if len(test.fits) <= 4 else f"the {len(test.fits):,} {noun}s"
    basis = f"(ARSS on the {test.pooled.name} curve, {probability(test.p)})."
    found = "Growth differs" if test.p < 0.05 else "These data do not show a difference in growth"
    return first_supported(
        warnings,
        Statement(f"{found} between {groups} {basis}", "difference", "cause"),
        Statement(f"{found} between the ponds of {groups} {basis}", "difference"),
        Statement(f"These data cannot settle whether growth differs between {groups}."),
    )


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
    labels, warnings = labels_for(data, group, "group")
    places = {str(name): np.asarray(rows) for name, rows in labels.groupby(labels).indices.items()}
    p = len(curve.parameters)
    rows: dict[str, Ints] = {
        name: places[name]
        for name in in_order(places)
        if len(places[name]) > p and len(np.unique(data.time[places[name]])) >= p
    }
    if len(rows) < 2:
        raise DataError(
            f"A comparison needs two groups, each with at least {p + 1} measurements from {p} "
            f"times for the {curve.name} curve, and the data has {len(rows)}. "
            "Choose a simpler curve, or another column."
        )
    if small := [name for name in in_order(places) if name not in rows]:
        message = f"Left out {count(len(small), 'group')} too small to fit: {some(small, 5)}."
        warnings.append(FitWarning("small_group", message, voids=()))
    used = np.sort(np.concatenate([*rows.values()]))
    together = data.part(used)
    pooled = fit_curve(together, curve, error, {})
    fits = {
        name: fit_curve(data.part(at, together.frame), curve, error, {})
        for name, at in rows.items()
    }
    test = GroupComparison(fits, pooled, ())
    return replace(test, warnings=(*dropped(data), *warnings, *_about(fits, test.p)))


def _about(fits: Mapping[str, Fit], p: float) -> list[FitWarning]:
    found = []
    if endless := [n for n, f in fits.items() if asymptote_in_doubt(f.warnings)]:
        message = (
            f"Growth has not levelled off in {some(endless, 3)}, so the tests of single parameters "
            "say little. The Ratkowsky curves need no maximum."
        )
        found.append(FitWarning("no_asymptote", message, voids=("Linf", "K")))
    spreads = [fit.residual_variance for fit in fits.values() if fit.df >= 10]
    if len(spreads) > 1 and max(spreads) > 4 * min(spreads):
        message = "The scatter differs more than twofold between groups, so the p-values are rough."
        voids: tuple[Claim, ...] = ("difference",) if 0.005 < p < 0.2 else ()
        found.append(FitWarning("unequal_scatter", message, voids=voids))
    return found
