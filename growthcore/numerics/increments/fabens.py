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
from growthcore.numerics.increments.terms import Transforms, matrix, terms_for
from growthcore.numerics.increments.warnings import about_collinearity, about_the_line
from growthcore.records.units import Units

# The values of K·dt that are tried, of either sign: from no slowing to all growth in one interval.
_STEPS_TRIED = np.geomspace(1e-4, 20, 40)
# The change in K·dt over which the derivative by K is taken.
_NUDGE = 1e-5
# K is found to this share of the gap between its neighbours on the grid, which is near rounding.
_TOLERANCE = 1e-12


def fabens_fit(
    rows: Increments, units: Units, transforms: Transforms | None = None
) -> IncrementFit:
    """Fit L∞ and K by least squares on the gains in length. Any covariates move a, and so L∞."""
    terms = terms_for(rows.covariates, transforms or {})
    x = matrix(terms, rows.covariates)
    require_lengths_to_vary(rows, coefficients=2 + len(terms))
    collinearity_warnings = about_collinearity(rows, terms, x, with_length=True)
    parts_of_a = np.column_stack([np.ones(len(x)), x])
    K = _best_K(rows, parts_of_a)
    effects_on_a, residuals = _best_a(rows, parts_of_a, K)

    def gain(K: float) -> Floats:
        return np.asarray((parts_of_a @ effects_on_a - K * rows.l1) * _effective_time(rows, K))

    # The covariance is that of a regression on the gain's derivatives by a and by −K.
    nudge = _NUDGE / rows.dt.max()
    by_a = parts_of_a * _effective_time(rows, K)[:, np.newaxis]
    slopes = np.insert(by_a, 1, (gain(K - nudge) - gain(K + nudge)) / (2 * nudge), axis=1)
    _, covariance, df = least_squares(residuals, slopes, rows)
    coefficients = np.insert(effects_on_a, 1, -K)
    line = Line(rows, terms, x, coefficients, covariance, df, None, units, suits_any_interval=True)

    fit = IncrementFit("extended Fabens" if terms else "Fabens", pd.DataFrame(), np.nan, (), line)
    if terms:
        names = ["intercept", "Lmean", *(term.name for term in terms)]
        table = t_tests(coefficients, np.sqrt(covariance.diagonal()), df, names)
    else:
        table = t_tests(fit.params.to_numpy(), fit.se.to_numpy(), df, ["Linf", "K"])
    warnings = (*about_the_line(fit), *collinearity_warnings, *rows.warnings)
    return replace(
        fit, coefficients=table.assign(beta=np.nan, share_of_variance=np.nan), warnings=warnings
    )


def fabens_rss(rows: Increments) -> float:
    """The residual sum of squares of the gains, under the best L∞ and K with no covariates."""
    only_a = np.ones((len(rows.dt), 1))
    _, residuals = _best_a(rows, only_a, _best_K(rows, only_a))
    return float(residuals @ residuals)


def _effective_time(rows: Increments, K: float) -> Floats:
    """The time in which each gain would have been made at its starting rate."""
    return np.asarray(rows.dt * exprel(-K * rows.dt))


def _best_a(rows: Increments, parts_of_a: Floats, K: float) -> tuple[Floats, Floats]:
    """The coefficients of a that fit best with this K, and the residuals."""
    time = _effective_time(rows, K)
    y = rows.l2 - rows.l1 + K * rows.l1 * time
    design = parts_of_a * time[:, np.newaxis]
    coefficients = np.asarray(np.linalg.lstsq(design, y)[0], dtype=float)
    return coefficients, y - design @ coefficients


def _best_K(rows: Increments, parts_of_a: Floats) -> float:
    """Find the best K on a grid, and then between its neighbours."""

    def rss(K: float) -> float:
        _, residuals = _best_a(rows, parts_of_a, K)
        return float(np.square(residuals).sum())

    grid = np.concatenate([-_STEPS_TRIED[::-1] / rows.dt.max(), _STEPS_TRIED / np.median(rows.dt)])
    best = int(np.clip(np.argmin([rss(K) for K in grid]), 1, len(grid) - 2))
    bounds = (grid[best - 1], grid[best + 1])
    tolerance = _TOLERANCE * np.ptp(bounds)
    return float(minimize_scalar(rss, bounds=bounds, options={"xatol": tolerance}).x)
