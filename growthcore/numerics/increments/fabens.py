"""Fabens's method, which fits the increments themselves, so that long intervals do not bias it.

It is written as L2 − L1 = (a − K·L1)·dt·exprel(−K·dt), with a = K·L∞. That is linear in a, and
smooth through K = 0.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar
from scipy.special import exprel

from growthcore.arrays import Floats
from growthcore.numerics.increments.line import Line
from growthcore.numerics.increments.regression import (
    least_squares,
    require_lengths_to_vary,
    t_tests,
)
from growthcore.numerics.increments.result import IncrementFit
from growthcore.numerics.increments.rows import Increments
from growthcore.numerics.increments.warnings import about_the_line
from growthcore.records.units import Units

# The values of K·dt that are tried, of either sign: from no slowing to all growth in one interval.
_STEPS_TRIED = np.geomspace(1e-4, 20, 40)
# The change in K·dt over which the derivative by K is taken.
_NUDGE = 1e-5
# K is found to this share of the gap between its neighbours on the grid, which is near rounding.
_TOLERANCE = 1e-12


def fabens_fit(rows: Increments, units: Units) -> IncrementFit:
    """Fit L∞ and K by least squares on the gains in length."""
    require_lengths_to_vary(rows, coefficients=2)
    K = _best_K(rows)
    a, residuals = _best_a(rows, K)

    def gain(K: float) -> Floats:
        return np.asarray((a - K * rows.l1) * rows.dt * exprel(-K * rows.dt))

    # The covariance is that of a regression on the gain's derivatives by a and by −K.
    h = _NUDGE / rows.dt.max()
    slopes = np.column_stack([_effective_time(rows, K), (gain(K - h) - gain(K + h)) / (2 * h)])
    _, covariance, df = least_squares(residuals, slopes, rows)
    no_terms = np.empty((len(rows.dt), 0))
    line = Line(rows, (), no_terms, np.array([a, -K]), covariance, df, None, units)
    fit = IncrementFit("Fabens", pd.DataFrame(), np.nan, (), line)
    table = t_tests(fit.params.to_numpy(), fit.se.to_numpy(), df, ["Linf", "K"])
    table = table.assign(beta=np.nan, share_of_variance=np.nan)
    return replace(fit, coefficients=table, warnings=(*about_the_line(fit), *rows.warnings))


def _effective_time(rows: Increments, K: float) -> Floats:
    """The time in which each gain would have been made at its starting rate."""
    return np.asarray(rows.dt * exprel(-K * rows.dt))


def _best_a(rows: Increments, K: float) -> tuple[float, Floats]:
    """The a that fits best with this K, and the residuals."""
    time = _effective_time(rows, K)
    y = rows.l2 - rows.l1 + K * rows.l1 * time
    a = float(time @ y / (time @ time))
    return a, y - a * time


def _best_K(rows: Increments) -> float:
    """Find the best K on a grid, and then between its neighbours."""

    def rss(K: float) -> float:
        _, residuals = _best_a(rows, K)
        return float(np.square(residuals).sum())

    grid = np.concatenate([-_STEPS_TRIED[::-1] / rows.dt.max(), _STEPS_TRIED / np.median(rows.dt)])
    best = int(np.clip(np.argmin([rss(K) for K in grid]), 1, len(grid) - 2))
    bounds = (grid[best - 1], grid[best + 1])
    tolerance = _TOLERANCE * np.ptp(bounds)
    return float(minimize_scalar(rss, bounds=bounds, options={"xatol": tolerance}).x)
