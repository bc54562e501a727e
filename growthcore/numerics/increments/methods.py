"""The public functions for increments: `gulland_holt`, `direct_k` and `fabens`."""

import pandas as pd
from numpy.typing import ArrayLike

from growthcore.errors import DataError
from growthcore.numerics.fitting.observations import checked_units
from growthcore.numerics.increments.fabens import fabens_fit
from growthcore.numerics.increments.regression import regress
from growthcore.numerics.increments.repeated import repeated_fit
from growthcore.numerics.increments.result import IncrementFit
from growthcore.numerics.increments.rows import checked_increments
from growthcore.numerics.increments.terms import Transforms
from growthcore.records.units import Units
from growthcore.text import say


def gulland_holt(
    l1: ArrayLike,
    l2: ArrayLike,
    dt: ArrayLike,
    covariates: pd.DataFrame | None = None,
    linf: float | None = None,
    cluster: ArrayLike | None = None,
    *,
    series: ArrayLike | None = None,
    transforms: Transforms | None = None,
    drop_negative: bool = False,
    time_unit: str | None = None,
    size_unit: str | None = None,
) -> IncrementFit:
    """Regress each increment's growth rate on its mean length.

    Args:
        l1, l2, dt: the lengths at the start and the end of each interval, and its duration.
        covariates: conditions over each interval. A column of text is a category.
        linf: an asymptote to assume, for the forced methods.
        cluster: each increment's pond, for cluster-robust errors.
        series: each increment's animal or pond, to allow for their different maxima.
        transforms: such as {"density": "sqrt"}; or "log".
        drop_negative: leave out increments that shrink, which overstates growth.
        time_unit, size_unit: needed only for phi_prime.
    """
    rows = checked_increments(l1, l2, dt, covariates, cluster, drop_negative, series)
    method = regress if series is None else repeated_fit
    return method(rows, linf, transforms or {}, _units(time_unit, size_unit))


def direct_k(
    l1: ArrayLike,
    l2: ArrayLike,
    dt: ArrayLike,
    linf: float,
    covariates: pd.DataFrame | None = None,
    cluster: ArrayLike | None = None,
    *,
    transforms: Transforms | None = None,
    drop_negative: bool = False,
    time_unit: str | None = None,
    size_unit: str | None = None,
) -> IncrementFit:
    """Work out each increment's K under an assumed Linf, and regress it on the covariates."""
    if linf is None:
        raise DataError(say("The direct method needs an L∞ to assume. Give linf."))
    rows = checked_increments(l1, l2, dt, covariates, cluster, drop_negative)
    return regress(rows, linf, transforms or {}, _units(time_unit, size_unit), direct=True)


def fabens(
    l1: ArrayLike,
    l2: ArrayLike,
    dt: ArrayLike,
    cluster: ArrayLike | None = None,
    *,
    covariates: pd.DataFrame | None = None,
    transforms: Transforms | None = None,
    drop_negative: bool = False,
    time_unit: str | None = None,
    size_unit: str | None = None,
) -> IncrementFit:
    """Fit L2 − L1 = (Linf − L1)·(1 − e^(−K·dt)), which long intervals do not bias."""
    rows = checked_increments(l1, l2, dt, covariates, cluster, drop_negative)
    return fabens_fit(rows, _units(time_unit, size_unit), transforms)


def _units(time_unit: str | None, size_unit: str | None) -> Units:
    units = checked_units(time_unit, size_unit)
    if units.kind == "weight":
        raise DataError(
            say("These methods need lengths. Take the cube root of weights, with no size_unit.")
        )
    return units
