"""Tests on the residuals of a fit: their shape over time, their spread, and their extremes."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import comb, fdtrc, ndtr, stdtr

from growthcore.arrays import ABOVE_ZERO, Floats, Ints
from growthcore.numerics.inference.linearisation import Linearisation
from growthcore.numerics.inference.resampling import Rows
from growthcore.numerics.solver.optimum import Optimum
from growthcore.numerics.solver.sample import MOST_DISTINCT_TIMES

# Times are compared as they are if they have this many rows on average, and are not too many.
_ROWS_PER_REPEATED_TIME = 2
_MOST_REPEATED_TIMES = 120
# Otherwise they are joined into stretches: long enough to show a scatter, and few enough that each
# mean is sure.
_ROWS_PER_STRETCH = 8
_MOST_STRETCHES = 30
# With fewer stretches than this beyond the parameters, the curve could follow nearly any means.
_FEWEST_SPARE_STRETCHES = 2

# A scatter with fewer degrees of freedom is too unsure to judge the means by.
_LEAST_DF_WITHIN = 3
# A scatter within times that is under this share of the RSS is only rounding.
_ROUNDING_SHARE = 1e-12
# Beyond this many means, the number of runs is nearly normal, and counting the ways is needless.
_MOST_FOR_EXACT_RUNS = 200
# A trend in the spread compares thirds of the rows, and each third needs three.
_FEWEST_ROWS_FOR_SPREAD = 9
# From this many rows at the usual time, its own mean is sure enough to measure the scatter from.
_ROWS_FOR_OWN_MEAN = 4

# The curve passes through a row of leverage 1, whose residual would then be 0 divided by 0.
_MOST_LEVERAGE = 1 - 1e-9
# The other rows keep at least this share of the RSS, so that a lone miss is not infinitely far out.
_LEAST_SHARE_OF_OTHERS = 1e-4
# With fewer degrees of freedom, the other rows cannot show what an ordinary miss is.
_LEAST_DF_FOR_OUTLIERS = 2
# No row within this many SDs is ever an outlier, so no time is spent on its p.
_SUSPECT_DISTANCE = 2.5
# The chance that data with no outlier has any row called one.
_OUTLIER_RISK = 0.05


@dataclass(frozen=True)
class LackOfFit:
    """Do the means miss the curve by more than the scatter within each time explains?"""

    F: float
    df_between: int
    df_within: int
    p: float
    miss: float
    """The typical miss beyond chance, as a share of the typical size."""
    pooled: bool
    """Whether neighbouring times were pooled, for want of repeats."""


@dataclass(frozen=True)
class Runs:
    """Do the means stay on one side of the curve for longer than chance would have them?"""

    runs: int
    expected: float
    p: float


@dataclass(frozen=True)
class SpreadTrend:
    """Does the scatter change with the fitted size?"""

    ratio: float
    """The scatter among the largest third of the fitted sizes, over that among the smallest."""
    p: float


def _weights(rows: Rows) -> Floats:
    """Each row's weight, which is 1 if none were given."""
    return np.ones(len(rows.place)) if rows.weights is None else rows.weights


def stretches(optimum: Optimum, rows: Rows) -> Ints:
    """Each row's time; or, where times barely repeat, its stretch of neighbouring times."""
    n = len(rows.place)
    times = len(optimum.sample.time)
    times_repeat = n >= _ROWS_PER_REPEATED_TIME * times and times <= _MOST_REPEATED_TIMES
    stretch_count = min(n // _ROWS_PER_STRETCH, _MOST_STRETCHES)
    if times_repeat or stretch_count < len(optimum.estimated) + _FEWEST_SPARE_STRETCHES:
        return rows.place
    # The stretches have about as many rows each, and no time is split between two.
    last_row_of_time = np.cumsum(np.bincount(rows.place)) - 1
    _, stretch_of_time = np.unique(last_row_of_time * stretch_count // n, return_inverse=True)
    return stretch_of_time[rows.place]


def lack_of_fit(optimum: Optimum, rows: Rows) -> LackOfFit | None:
    """The F test of the means' misses against the scatter within times.

    None where no time is repeated, or the curve can pass through every mean.
    """
    sample = optimum.sample
    stretch = stretches(optimum, rows)
    weights = _weights(rows)
    stretch_weights = np.bincount(stretch, weights)
    stretch_count = len(stretch_weights)
    df_between, df_within = stretch_count - len(optimum.estimated), sample.n - stretch_count
    between = float((np.bincount(stretch, weights * rows.residuals) ** 2 / stretch_weights).sum())
    within = optimum.rss - between
    rounding = max(sample.exact, _ROUNDING_SHARE * optimum.rss)
    if df_between < 1 or df_within < _LEAST_DF_WITHIN or within <= rounding:
        return None
    F = between / df_between / (within / df_within)
    p = float(fdtrc(df_between, df_within, F))
    by_chance = df_between * within / df_within
    squared_miss = max(between - by_chance, 0.0) / stretch_weights.sum()
    # A miss in the logarithm is a share of the size already.
    squared_size = 1.0 if sample.logged else np.average(sample.mean**2, weights=sample.weight)
    miss = math.sqrt(squared_miss / squared_size)
    return LackOfFit(F, df_between, df_within, p, miss, pooled=stretch_count < len(sample.time))


def runs_test(rows: Rows) -> Runs | None:
    """Wald and Wolfowitz's test on the mean residual at each time, one-sided for too few runs."""
    sums = np.bincount(rows.place, _weights(rows) * rows.residuals)
    signs = np.sign(sums[sums != 0])
    n = len(signs)
    above = int((signs > 0).sum())
    below = n - above
    if not above or not below:
        return None
    runs = 1 + int((np.diff(signs) != 0).sum())
    expected = 1 + 2 * above * below / n
    if n <= _MOST_FOR_EXACT_RUNS:
        return Runs(runs, expected, _chance_of_so_few_runs(runs, above, below))
    sd = math.sqrt((expected - 1) * (expected - 2) / (n - 1))
    # The half is the correction for continuity.
    return Runs(runs, expected, float(ndtr((runs + 0.5 - expected) / sd)))


def _chance_of_so_few_runs(runs: int, above: int, below: int) -> float:
    """The share of all orders of these signs that have at most this many runs."""
    counts = np.arange(2, runs + 1)
    # Runs alternate, so the side that begins has half of them, rounded up. To split one side's
    # signs into k runs is to choose k − 1 of the gaps between them.
    cuts_in_first, cuts_in_second = (counts + 1) // 2 - 1, counts // 2 - 1
    begin_below = comb(above - 1, cuts_in_second) * comb(below - 1, cuts_in_first)
    begin_above = comb(above - 1, cuts_in_first) * comb(below - 1, cuts_in_second)
    return min(float((begin_below + begin_above).sum() / comb(above + below, above)), 1.0)


def spread_trend(optimum: Optimum, rows: Rows) -> SpreadTrend | None:
    """Spearman's correlation of the residuals' size with the fitted size.

    None where the rows are too few, or either of the two does not vary.
    """
    if len(rows.place) < _FEWEST_ROWS_FOR_SPREAD or optimum.rss <= optimum.sample.exact:
        return None
    fitted, scatter = _fitted_and_scatter(optimum, rows)
    low, high = np.quantile(fitted, [1 / 3, 2 / 3])
    if np.ptp(fitted) == 0 or np.ptp(scatter) == 0:
        return None
    df = len(scatter) - 2
    with np.errstate(all="ignore"):
        among_large, among_small = scatter[fitted >= high], scatter[fitted <= low]
        ratio = np.sqrt(np.mean(among_large**2) / np.mean(among_small**2))
        ranks = pd.DataFrame({"scatter": scatter, "fitted": fitted}).rank()
        rho = ranks.corr().to_numpy()[0, 1]
        t = rho * np.sqrt(df / max(1 - rho**2, ABOVE_ZERO))
    return SpreadTrend(float(ratio), float(2 * stdtr(df, -abs(t))))


def _fitted_and_scatter(optimum: Optimum, rows: Rows) -> tuple[Floats, Floats]:
    """The fitted size and the absolute weighted residual of each row that shows the scatter."""
    fitted = optimum.size(optimum.sample.time)[rows.place]
    residuals = rows.residuals
    weights = _weights(rows)
    stretch = stretches(optimum, rows)
    counts = np.bincount(stretch)[stretch]
    if np.median(counts) >= _ROWS_FOR_OWN_MEAN:
        # About each time's own mean, so that a curve that misses is not taken for scatter.
        means = np.bincount(stretch, weights * residuals) / np.bincount(stretch, weights)
        residuals = (residuals - means[stretch]) * np.sqrt(counts / np.maximum(counts - 1, 1))
        is_repeated = counts > 1
        residuals = residuals[is_repeated]
        fitted = fitted[is_repeated]
        weights = weights[is_repeated]
    return fitted, np.abs(residuals) * np.sqrt(weights)


def variance_by_time(optimum: Optimum, rows: Rows) -> pd.DataFrame:
    """The count and SD of the residuals at each time, or stretch of times, that has several."""
    table = pd.DataFrame(
        {"time": optimum.sample.time[rows.place], "error": rows.residuals * np.sqrt(_weights(rows))}
    )
    by_time = table.groupby(stretches(optimum, rows)).agg(
        time=("time", "mean"), n=("error", "size"), sd=("error", "std")
    )
    return by_time[by_time["n"] > 1].reset_index(drop=True)


@np.errstate(all="ignore")
def studentised_residuals(local: Linearisation, rows: Rows) -> Floats:
    """Each residual in standard deviations of a fit made without its own row."""
    optimum = local.optimum
    weights = _weights(rows)
    # Among so many times that they were pooled, no one row has any leverage to speak of.
    leverage = np.zeros(len(weights))
    if len(optimum.sample.time) <= MOST_DISTINCT_TIMES:
        per_weight = np.square(local.jacobian @ local.root).sum(axis=1) / optimum.sample.weight
        leverage = np.minimum(per_weight[rows.place] * weights, _MOST_LEVERAGE)
    scaled = rows.residuals * np.sqrt(weights / (1 - leverage))
    least_rss = max(_LEAST_SHARE_OF_OTHERS * optimum.rss, optimum.sample.exact)
    rss_of_others = np.maximum(optimum.rss - scaled**2, least_rss)
    distances: Floats = scaled / np.sqrt(rss_of_others / max(optimum.df - 1, 1))
    return distances


def outliers(local: Linearisation, rows: Rows) -> Ints:
    """The rows too far out for chance at 5% over all rows (Bonferroni), the worst first."""
    df = local.optimum.df - 1
    if df < _LEAST_DF_FOR_OUTLIERS:
        return np.empty(0, dtype=np.intp)
    distance = np.abs(studentised_residuals(local, rows))
    suspects = np.flatnonzero(distance > _SUSPECT_DISTANCE)
    p = 2 * stdtr(df, -distance[suspects])
    outlying: Ints = suspects[p * len(distance) < _OUTLIER_RISK]
    return outlying[np.argsort(-distance[outlying])]
