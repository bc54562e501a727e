"""What follows from a curve's parameters: its fastest growth, and its growth index."""

import math
from dataclasses import dataclass

import numpy as np

from growthcore.analyses.growth.course import Estimate
from growthcore.analyses.growth.detail import CurveDetail
from growthcore.arrays import Floats
from growthcore.claims import voided
from growthcore.models.forms.data_scale import DataScale
from growthcore.numerics.fitting.fit import internals
from growthcore.numerics.inference.derived import (
    fastest_growth,
    performance_index,
    starts_vertically,
)
from growthcore.numerics.solver.optimum import Curves

# A peak within this share of the period from one of its ends is at that end.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Derived:
    """One curve's derived quantities, with its own intervals."""

    peak_rate: Estimate
    peak_time: Estimate | None
    """This and the size are None where growth is fastest at the start or the end of the period."""
    peak_size: Estimate | None
    index: Estimate | None
    """φ′ for lengths or φ for weights, if the curve has one and no warning voids it."""


@np.errstate(all="ignore")
def derived_quantities(detail: CurveDetail, period: DataScale) -> Derived:
    """Read the fastest growth within a period, and the growth index, off a curve."""
    solution = internals(detail.fit)
    units = solution.data.units
    index = solution.index(units.kind or "")
    has_index = math.isfinite(index) and "index" not in voided(detail.fit.warnings)

    def read_off(curves: Curves) -> Floats:
        quantities = list(fastest_growth(curves, period))
        if has_index:
            parameters = curves.parameters()
            quantities.append(performance_index(parameters["K"], parameters["Linf"], units))
        return np.stack(quantities, axis=-1)

    values = read_off(solution.optimum)
    time, size, rate, *indices = (
        Estimate(*map(float, three)) for three in zip(values, *detail.limits(read_off), strict=True)
    )
    growth_index = indices[0] if has_index else None
    margin = _ROUNDING * period.span
    if time.value < period.first + margin and starts_vertically(solution.optimum, period):
        rate = Estimate(math.nan, math.nan, math.nan)
    if not period.first + margin < time.value < period.last - margin:
        return Derived(rate, None, None, growth_index)
    earliest, latest = np.clip([time.lower, time.upper], period.first, period.last)
    return Derived(rate, Estimate(time.value, earliest, latest), size, growth_index)
