"""The regressions behind each method."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar
from scipy.special import exprel, fdtrc, stdtr

from growthcore.arrays import Floats, Ints
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.increments.line import Line
from growthcore.numerics.increments.result import IncrementFit, Method, line_of
from growthcore.numerics.increments.rows import Increments
from growthcore.numerics.increments.terms import Term, Transform, inflation, matrix, terms_for
from growthcore.numerics.inference.clusters import Clustered
from growthcore.records.units import Units
from growthcore.text import capital, count, listed, number, quoted

FEWEST_CLUSTERS = 8
"""With fewer, cluster-robust errors are themselves too noisy to use."""
_INFLATED = 10
Transforms = Mapping[str, Transform]


def regress(
    rows: Increments, linf: float | None, transforms: Transforms, units: Units, direct: bool = False
) -> IncrementFit:
    if linf is not None:
        rows = _against_linf(rows, linf, direct)
    _require_enough(rows, 1)
    terms = terms_for(rows.covariates, transforms)
    x = matrix(terms, rows.covariates)
    y, design = rows.rate, np.column_stack([np.ones(len(x)), x])
    method: Method
    if linf is None:
        method, design = "extended" if terms else "standard", np.insert(design, 1, rows.mean, 1)
    elif direct:
        method, y = "direct K", -np.log((linf - rows.l2) / (linf - rows.l1)) / rows.dt
    else:
        method = "extended forced" if terms else "forced"
        design = design * (linf - rows.mean)[:, None]
    names = ["intercept", *["Lmean"] * (linf is None), *(term.name for term in terms)]
    _require_enough(rows, len(names))
    collinear = _collinear(rows, terms, x, with_length=linf is None)
    beta, covariance, df = _least_squares(y, design, rows)

    spread = y.std() or np.nan
    # In a QR decomposition, each column's projection is what it adds to those before it.
    shares = (np.linalg.qr(design).Q.T @ y) ** 2 / (len(y) * spread**2)
    table = _tests(beta, np.sqrt(np.diag(covariance)), df, names)
    table["beta"], table["share_of_variance"] = beta * design.std(axis=0) / spread, shares
    table.loc["intercept", ["beta", "share_of_variance"]] = np.nan
    r2 = np.nan if "forced" in method else float(shares[1:].sum())
    fit = IncrementFit(
        method, table, r2, (), Line(rows, terms, x, beta, covariance, df, linf, units)
    )
    return replace(fit, warnings=(*_warnings(fit), *collinear, *rows.warnings))


def repeated(
    rows: Increments, linf: float | None, transforms: Transforms, units: Units
) -> IncrementFit:
    """Each series has a maximum of its own. The replicates are the clusters, or else the series.

    K comes from how each series slows as it grows: its lengths about their own mean are the
    instrument for the lengths. With dt made 2·tanh(K·dt/2)/K, the line holds for any interval.
    """
    plain = regress(rows, linf, transforms, units)
    line, rows = line_of(plain), line_of(plain).rows
    series = _numbered(rows.series)
    cluster = _numbered(rows.cluster if clusters_in(rows) > 1 else series)
    A, B = line.maps(line.x)
    design = instruments = A - rows.mean[:, None] * B
    if linf is None:
        instruments = np.column_stack([design[:, 0], _within(rows.mean, series), line.x])
    scale = np.abs(instruments).max(axis=0).clip(1e-300)
    if not cluster.any() or np.linalg.matrix_rank(instruments / scale) < len(scale):
        raise DataError("This needs several animals or ponds, with two increments or more in some.")
    basis = np.linalg.qr(instruments / scale).Q
    foreseen, half = basis @ (basis.T @ design), 0 * rows.dt
    solver = np.linalg.pinv(foreseen / scale) / scale[:, None]
    for _ in range(40):
        half = np.abs(half).clip(1e-6, 3)
        y = rows.rate * half / np.tanh(half)
        beta = solver @ y
        half = B @ beta * rows.dt / 2
    errors, half = Clustered(foreseen, y - design @ beta, cluster), np.abs(half).clip(1e-6, 3)
    # A larger K also shortens the intervals, which makes it larger still.
    covariance = errors.covariance / np.mean(2 * half / np.sinh(2 * half)) ** 2
    df = np.array([errors.df(row) for row in np.eye(len(beta))])
    se = np.where(np.isnan(df), np.nan, np.sqrt(covariance.diagonal()))
    table = _tests(beta, se, df, list(plain.coefficients.index))
    table = table.assign(beta=beta * design.std(axis=0) / (y.std() or np.nan), df=df)
    table.loc["intercept", "beta"] = np.nan
    line = replace(line, beta=beta, covariance=covariance, clustered=errors)
    fit = IncrementFit("repeated", table, np.nan, (), line)
    kept = [w for w in plain.warnings if w.code == "collinear"]
    return replace(fit, warnings=(*_warnings(fit), *kept, *rows.warnings))


def _numbered(labels: Ints | None) -> Ints:
    return np.unique(np.asarray(labels), return_inverse=True)[1]


def _within(values: Floats, series: Ints) -> Floats:
    return np.asarray(values - (np.bincount(series, values) / np.bincount(series))[series])


def fabens_fit(rows: Increments, units: Units) -> IncrementFit:
    """L2 − L1 = (a − K·L1)·dt·exprel(−K·dt) is linear in a, and smooth through K = 0."""
    _require_enough(rows, 2)
    _collinear(rows, (), np.empty((len(rows.dt), 0)), with_length=True)
    gain = rows.l2 - rows.l1

    def best_for(K: float) -> tuple[float, Floats]:
        reach = rows.dt * exprel(-K * rows.dt)
        target = gain + K * rows.l1 * reach
        a = float(reach @ target / (reach @ reach))
        return a, target - a * reach

    def rss(K: float) -> float:
        return float(np.square(best_for(K)[1]).sum())

    steps = np.geomspace(1e-4, 20, 40)
    grid = np.concatenate([-steps[::-1] / rows.dt.max(), steps / np.median(rows.dt)])
    at = int(np.clip(np.argmin([rss(K) for K in grid]), 1, len(grid) - 2))
    bounds = (grid[at - 1], grid[at + 1])
    K = float(minimize_scalar(rss, bounds=bounds, options={"xatol": 1e-12 * np.ptp(bounds)}).x)
    a, residuals = best_for(K)

    def predicted(K: float) -> Floats:
        return np.asarray((a - K * rows.l1) * rows.dt * exprel(-K * rows.dt))

    h = 1e-5 / rows.dt.max()
    slopes = [rows.dt * exprel(-K * rows.dt), (predicted(K - h) - predicted(K + h)) / (2 * h)]
    _, covariance, df = _least_squares(residuals, np.column_stack(slopes), rows)
    beta, x = np.array([a, -K]), np.empty((len(gain), 0))
    line = Line(rows, (), x, beta, covariance, df, None, units)
    fit = IncrementFit("Fabens", pd.DataFrame(), np.nan, (), line)
    table = _tests(fit.params.to_numpy(), fit.se.to_numpy(), df, ["Linf", "K"])
    table = table.assign(beta=np.nan, share_of_variance=np.nan)
    return replace(fit, coefficients=table, warnings=(*_warnings(fit), *rows.warnings))


def _require_enough(rows: Increments, coefficients: int) -> None:
    if len(rows.dt) <= coefficients:
        raise DataError(
            f"There are {count(len(rows.dt), 'usable increment')}, and this needs at least "
            f"{coefficients + 1}. Add samplings, or leave out covariates."
        )


def _against_linf(rows: Increments, linf: Any, direct: bool) -> Increments:
    if not isinstance(linf, int | float | np.number) or not 0 < linf < np.inf:
        raise DataError(f"The L∞ to assume must be a number above 0, not {linf!r}.")
    beyond = np.maximum(rows.l1, rows.l2) >= linf
    if len(beyond) and beyond.all():
        raise DataError("Every increment reaches the L∞ that was assumed. Assume a larger one.")
    if not beyond.any():
        return rows
    found = f"{count(int(beyond.sum()), 'increment')} at or beyond the assumed L∞"
    if direct:
        message = f"Left out {found}, where K is not defined. Consider a larger L∞."
        return rows.where(~beyond, FitWarning("above_linf", message, voids=()))
    warning = FitWarning("above_linf", f"The data has {found}. Consider a larger one.", voids=())
    return replace(rows, warnings=(*rows.warnings, warning))


def _collinear(
    rows: Increments, terms: tuple[Term, ...], x: Floats, with_length: bool
) -> list[FitWarning]:
    names = [*["the mean length"] * with_length, *(quoted(term.name) for term in terms)]
    if with_length and np.ptp(rows.mean) == 0:
        raise DataError("Every increment has the same mean length. Assume an L∞ to estimate K.")
    if len(names) < 2:
        return []
    factors = inflation(np.column_stack([rows.mean, x]) if with_length else x)
    tied = [name for name, factor in zip(names, factors, strict=True) if factor > _INFLATED]
    if np.isinf(factors).any():
        raise DataError(f"One of {listed(tied)} follows exactly from the others. Leave one out.")
    message = (
        "{} {} so closely with the other terms that the separate effects are uncertain (variance "
        f"inflation up to {number(factors.max(), 2)}). Consider leaving one out."
    )
    verb = "move" if len(tied) > 1 else "moves"
    message = capital(message.format(listed(tied), verb))
    return [FitWarning("collinear", message, voids=())] if tied else []


def clusters_in(rows: Increments) -> int:
    return 0 if rows.cluster is None else len(np.unique(rows.cluster))


def _least_squares(y: Floats, design: Floats, rows: Increments) -> tuple[Floats, Floats, int]:
    from statsmodels.regression.linear_model import OLS  # Slow to load.

    scale, clusters = np.abs(design).max(axis=0), clusters_in(rows)
    if not scale.all() or np.linalg.matrix_rank(design / scale) < len(scale):
        raise DataError("These increments cannot tell the terms apart. Leave out a covariate.")
    model = OLS(y, design / scale)
    if clusters >= FEWEST_CLUSTERS:
        fit, df = model.fit(cov_type="cluster", cov_kwds={"groups": rows.cluster}), clusters - 1
    else:
        fit, df = model.fit(), len(y) - len(scale)
    return fit.params / scale, fit.cov_params() / np.outer(scale, scale), df


@np.errstate(all="ignore")
def _tests(estimates: Floats, se: Floats, df: int | Floats, names: list[str]) -> pd.DataFrame:
    p = 2 * stdtr(df, -np.abs(estimates / se))
    return pd.DataFrame({"estimate": estimates, "se": se, "p": p}, names)


def _bends(fit: IncrementFit) -> bool:
    """Whether the square of the length explains a tenth of what is left, at p < 0.001."""
    rows = line_of(fit).rows
    lengths = (rows.mean - rows.mean.mean()) / rows.mean.std()
    columns = np.column_stack([np.ones(fit.n), lengths, line_of(fit).x, lengths**2, rows.rate])
    df = fit.n - columns.shape[1] + 1
    if fit.method == "repeated":
        series = _numbered(rows.series)
        columns = np.column_stack([columns[:, 0], *(_within(c, series) for c in columns.T[1:])])
        df -= int(series.max())
    if df < 5:
        return False
    explained, left = np.linalg.qr(columns).R[-2:, -1] ** 2
    is_exact = left < 1e-20 * float(rows.rate @ rows.rate)
    return bool(
        not is_exact and explained > left / 9 and fdtrc(1, df, df * explained / left) < 1e-3
    )


def _warnings(fit: IncrementFit) -> Iterator[FitWarning]:
    rows, linf, lowest = line_of(fit).rows, line_of(fit).linf, fit.confint()["lower"]["K"]
    if linf and not fit.K > 0:
        yield FitWarning(
            "no_growth", "The animals did not grow, so there is no K.", ("K",), voids=("index",)
        )
    elif not linf and not lowest > 0:
        state = "does not clearly slow" if fit.K > 0 else "does not slow"
        yield FitWarning(
            "no_asymptote",
            f"Growth {state} as the animals get larger, so these increments cannot give their "
            "maximum size. Assume an L∞, and the forced method gives K.",
            ("Linf", "K"),
            voids=("index",),
        )
    elif not linf and fit.Linf > 1.5 * rows.l2.max():
        yield FitWarning(
            "implausible_asymptote",
            "The maximum lies far beyond the largest animals measured. It rests on carrying the "
            "line on, so do not quote it as the size that they reach.",
            ("Linf",),
            voids=(),
        )
    if not linf and _bends(fit):
        yield FitWarning(
            "curved",
            "The growth rate does not follow a straight line against length, as these methods "
            "assume. K and the maximum depend on which sizes were sampled.",
            voids=("K", "Linf", "index"),
        )
    if fit.method == "repeated":
        return
    long = int((fit.K * rows.dt > 0.5).sum())
    if long and fit.method not in ("Fabens", "direct K"):
        yield FitWarning(
            "long_intervals",
            f"K·dt is over 0.5 in {count(long, 'increment')} of {fit.n:,}. Such long intervals "
            "make K too small; Fabens's method has no such bias.",
            voids=("K", "index"),
        )
    if 0 < (clusters := clusters_in(rows)) < min(FEWEST_CLUSTERS, fit.n):
        yield FitWarning(
            "few_clusters",
            f"With {count(clusters, 'pond')}, there are too few for cluster-robust errors. The "
            "errors take every increment as independent, and may be too small.",
            voids=("intervals",),
        )
