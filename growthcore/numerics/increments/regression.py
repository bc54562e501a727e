"""The linear regressions of de Graaf & Prein: standard, forced, extended and direct K."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr

from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.increments.line import Line
from growthcore.numerics.increments.result import IncrementFit, Method
from growthcore.numerics.increments.rows import Increments, require_enough
from growthcore.numerics.increments.terms import Transforms, matrix, terms_for
from growthcore.numerics.increments.warnings import (
    FEWEST_CLUSTERS,
    about_collinearity,
    about_the_line,
)
from growthcore.records.units import Units
from growthcore.text import say, say_plural


def regress(
    rows: Increments, linf: float | None, transforms: Transforms, units: Units, direct: bool = False
) -> IncrementFit:
    """Regress the rates on length, or with an assumed `linf` on the length that is left to grow.

    With `direct`, each increment's own K is regressed on the covariates instead.
    """
    if linf is not None:
        rows = _rows_for_assumed_maximum(linf, rows, direct)
    require_enough(rows, 1)
    terms = terms_for(rows.covariates, transforms)
    x = matrix(terms, rows.covariates)
    names = ["intercept", *(term.name for term in terms)]
    if linf is None:
        names.insert(1, "Lmean")
        require_lengths_to_vary(rows, len(names))
    method, y, design = _regression_for(rows, x, linf, direct)
    require_enough(rows, len(names))
    collinearity_warnings = about_collinearity(rows, terms, x, with_length=linf is None)
    coefficients, covariance, df = least_squares(y, design, rows)

    shares = _shares_of_variance(design, y)
    table = t_tests(coefficients, np.sqrt(np.diag(covariance)), df, names)
    table["beta"] = standardised_coefficients(coefficients, design, y)
    table["share_of_variance"] = [np.nan, *shares[1:]]
    # A forced line has no intercept of its own, so its r² cannot be compared with the others'.
    r2 = np.nan if method in ("forced", "extended forced") else float(shares[1:].sum())
    line = Line(
        rows, terms, x, coefficients, covariance, df, linf, units, suits_any_interval=direct
    )
    fit = IncrementFit(method, table, r2, (), line)
    return replace(fit, warnings=(*about_the_line(fit), *collinearity_warnings, *rows.warnings))


def _regression_for(
    rows: Increments, x: Floats, linf: float | None, direct: bool
) -> tuple[Method, Floats, Floats]:
    """The method's name, its response and its design matrix. `x` has a column for each term."""
    has_terms = x.shape[1] > 0
    design = np.column_stack([np.ones(len(x)), x])
    if linf is None:
        with_length = np.insert(design, 1, rows.mean_length, axis=1)
        return "extended" if has_terms else "standard", rows.rate, with_length
    if direct:
        own_K = -np.log((linf - rows.l2) / (linf - rows.l1)) / rows.dt
        return "direct K", own_K, design
    left_to_grow = (linf - rows.mean_length)[:, None]
    return "extended forced" if has_terms else "forced", rows.rate, design * left_to_grow


def require_lengths_to_vary(rows: Increments, coefficients: int) -> None:
    """Refuse rows that are too few, or too alike in length, to give a slope."""
    require_enough(rows, coefficients)
    if np.ptp(rows.mean_length) == 0:
        raise DataError(
            say("Every increment has the same mean length. Assume an L∞ to estimate K.")
        )


def _rows_for_assumed_maximum(linf: Any, rows: Increments, direct: bool) -> Increments:
    """Warn of increments that reach the assumed maximum. The direct method must leave them out."""
    if not isinstance(linf, int | float | np.number) or not 0 < linf < np.inf:
        raise DataError(
            say("The L∞ to assume must be a number above 0, not {value}.", value=repr(linf))
        )
    is_beyond = np.maximum(rows.l1, rows.l2) >= linf
    if not is_beyond.any():
        return rows
    if is_beyond.all():
        raise DataError(
            say("Every increment reaches the L∞ that was assumed. Assume a larger one.")
        )
    if direct:
        message = say_plural(
            "Left out {n} increment at or beyond the assumed L∞, where K is not defined. "
            "Consider a larger L∞.",
            "Left out {n} increments at or beyond the assumed L∞, where K is not defined. "
            "Consider a larger L∞.",
            int(is_beyond.sum()),
        )
        rows = rows.where(~is_beyond)
    else:
        message = say_plural(
            "The data has {n} increment at or beyond the assumed L∞. Consider a larger one.",
            "The data has {n} increments at or beyond the assumed L∞. Consider a larger one.",
            int(is_beyond.sum()),
        )
    return rows.with_warning(FitWarning("above_linf", message, voids=()))


def least_squares(y: Floats, design: Floats, rows: Increments) -> tuple[Floats, Floats, int]:
    """The coefficients, their covariance and its df. It is cluster-robust where that can be."""
    from statsmodels.regression.linear_model import OLS  # Slow to load.

    # The columns are brought to one scale, so that their units cannot decide the rank.
    scale = np.abs(design).max(axis=0)
    if not scale.all() or np.linalg.matrix_rank(design / scale) < len(scale):
        raise DataError(say("These increments cannot tell the terms apart. Leave out a covariate."))
    model = OLS(y, design / scale)
    if rows.clusters >= FEWEST_CLUSTERS:
        fit = model.fit(cov_type="cluster", cov_kwds={"groups": rows.cluster})
        df = rows.clusters - 1
    else:
        fit = model.fit()
        df = len(y) - len(scale)
    return fit.params / scale, fit.cov_params() / np.outer(scale, scale), df


@np.errstate(all="ignore")
def t_tests(estimates: Floats, se: Floats, df: int | Floats, names: list[str]) -> pd.DataFrame:
    """A table of estimate, se, and the p of each being 0."""
    p = 2 * stdtr(df, -np.abs(estimates / se))
    return pd.DataFrame({"estimate": estimates, "se": se, "p": p}, names)


def standardised_coefficients(coefficients: Floats, design: Floats, y: Floats) -> Floats:
    """Each coefficient in SDs of the response for one SD of its column. The intercept has none."""
    values = coefficients * design.std(axis=0) / _sd_of_response(y)
    return np.append(np.nan, values[1:])


def _shares_of_variance(design: Floats, y: Floats) -> Floats:
    """The share of the response's variance that each column explains beyond those before it."""
    # In a QR decomposition, each column's projection is what it adds to those before it.
    projections = np.linalg.qr(design).Q.T @ y
    return np.asarray(projections**2 / (len(y) * _sd_of_response(y) ** 2))


def _sd_of_response(y: Floats) -> float:
    """The SD to divide by. It is NaN if the response does not vary, as there is none to explain."""
    sd: float = y.std()
    return sd if sd > 0 else np.nan
