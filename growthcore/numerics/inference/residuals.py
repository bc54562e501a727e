"""Tests on the residuals of a fit: their shape over time, their spread, and their extremes."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import comb, fdtrc, ndtr, stdtr

from growthcore.arrays import Floats, Ints
from growthcore.numerics.inference.linearisation import Linearisation
from growthcore.numerics.inference.resampling import Rows
from growthcore.numerics.solver.optimum import Optimum
from growthcore.numerics.solver.sample import FINE

_ROWS_PER_STRETCH = 8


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
    return np.ones(len(rows.place)) if rows.weights is None else rows.weights


def stretches(optimum: Optimum, rows: Rows) -> Ints:
    """Each row's time; or, where times barely repeat, its stretch of neighbouring times."""
    sample = optimum.sample
    times = len(sample.time)
    n = len(rows.place)
    most = min(n // _ROWS_PER_STRETCH, 30)
    if (n >= 2 * times and times <= 120) or most < len(optimum.estimated) + 2:
        return rows.place
    before = np.cumsum(np.bincount(rows.place)) - 1
    return np.unique(before * most // n, return_inverse=True)[1][rows.place]


def lack_of_fit(optimum: Optimum, rows: Rows) -> LackOfFit | None:
    """None where no time is repeated, or the curve can pass through every mean."""
    sample, group, w = optimum.sample, stretches(optimum, rows), _weights(rows)
    total = np.bincount(group, w)
    df_between, df_within = len(total) - len(optimum.estimated), sample.n - len(total)
    between = float((np.bincount(group, w * rows.residuals) ** 2 / total).sum())
    within = optimum.rss - between
    if df_between < 1 or df_within < 3 or within <= max(sample.exact, 1e-12 * optimum.rss):
        return None
    F = between / df_between / (within / df_within)
    excess = max(between - df_between * within / df_within, 0.0) / total.sum()
    typical = 1.0 if sample.logged else np.average(sample.mean**2, weights=sample.weight)
    p = float(fdtrc(df_between, df_within, F))
    pooled = len(total) < len(sample.time)
    return LackOfFit(F, df_between, df_within, p, math.sqrt(excess / typical), pooled)


def runs_test(rows: Rows) -> Runs | None:
    """Wald and Wolfowitz's test on the mean residual at each time, one-sided for too few runs."""
    sums = np.bincount(rows.place, _weights(rows) * rows.residuals)
    signs = np.sign(sums[sums != 0])
    n, above = len(signs), int((signs > 0).sum())
    below = n - above
    if not above or not below:
        return None
    runs, expected = 1 + int((np.diff(signs) != 0).sum()), 1 + 2 * above * below / n
    if n > 200:
        sd = math.sqrt((expected - 1) * (expected - 2) / (n - 1))
        return Runs(runs, expected, float(ndtr((runs + 0.5 - expected) / sd)))
    r = np.arange(2, runs + 1)
    few, many = r // 2 - 1, (r + 1) // 2 - 1
    ways = comb(above - 1, few) * comb(below - 1, many) + comb(above - 1, many) * comb(
        below - 1, few
    )
    return Runs(runs, expected, min(float(ways.sum() / comb(n, above)), 1.0))


def spread_trend(optimum: Optimum, rows: Rows) -> SpreadTrend | None:
    """Spearman's correlation of the residuals' size with the fitted size. None below 9 rows."""
    n = len(rows.place)
    if n < 9 or optimum.rss <= optimum.sample.exact:
        return None
    fitted = optimum.size(optimum.sample.time)[rows.place]
    residuals, w, group = rows.residuals, _weights(rows), stretches(optimum, rows)
    counts = np.bincount(group)[group]
    if np.median(counts) >= 4:
        # About each time's own mean, so that a curve that misses is not taken for scatter.
        means = np.bincount(group, w * residuals) / np.bincount(group, w)
        kept = counts > 1
        residuals = (residuals - means[group]) * np.sqrt(counts / np.maximum(counts - 1, 1))
        residuals, fitted, w = residuals[kept], fitted[kept], w[kept]
    size = np.abs(residuals) * np.sqrt(w)
    low, high = np.quantile(fitted, [1 / 3, 2 / 3])
    if np.ptp(fitted) == 0 or np.ptp(size) == 0:
        return None
    with np.errstate(all="ignore"):
        ratio = np.sqrt(np.mean(size[fitted >= high] ** 2) / np.mean(size[fitted <= low] ** 2))
        rho = pd.DataFrame({"size": size, "fitted": fitted}).rank().corr().to_numpy()[0, 1]
        t = rho * np.sqrt((len(size) - 2) / max(1 - rho**2, 1e-300))
    return SpreadTrend(float(ratio), float(2 * stdtr(len(size) - 2, -abs(t))))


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
def studentised(local: Linearisation, rows: Rows) -> Floats:
    """Each residual in standard deviations of a fit made without its own row."""
    optimum, w = local.optimum, _weights(rows)
    leverage = 0.0 * w
    if len(optimum.sample.time) <= FINE:
        share = np.square(local.jacobian @ local.root).sum(axis=1) / optimum.sample.weight
        leverage = np.minimum(share[rows.place] * w, 1 - 1e-9)
    scaled = rows.residuals * np.sqrt(w / (1 - leverage))
    rest = np.maximum(optimum.rss - scaled**2, max(1e-4 * optimum.rss, optimum.sample.exact))
    result: Floats = scaled / np.sqrt(rest / max(optimum.df - 1, 1))
    return result


def outliers(local: Linearisation, rows: Rows) -> Ints:
    """The rows too far out for chance at 5% over all rows (Bonferroni), the worst first."""
    df = local.optimum.df - 1
    if df < 2:
        return np.empty(0, dtype=np.intp)
    distance = np.abs(studentised(local, rows))
    suspects = np.flatnonzero(distance > 2.5)
    found: Ints = suspects[2 * stdtr(df, -distance[suspects]) * len(distance) < 0.05]
    return found[np.argsort(-distance[found])]
