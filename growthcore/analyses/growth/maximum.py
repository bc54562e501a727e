"""The interval of the maximum size, allowing for doubt about which curve is the right one.

A curve's own interval takes its shape as true. Two curves that fit the data equally well can level
off at very different sizes, and then neither interval is honest alone.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from growthcore.models import CURVES
from growthcore.numerics.fitting.fit import Fit, internals

# A curve with no parameter for its maximum is read this many periods ahead, and twice as far.
_FAR_AHEAD = 1_000
# If it grows by less than this share between the two, it has levelled off.
_LEVEL = 1e-3


@dataclass(frozen=True, eq=False)
class Maximum:
    """An interval for L∞ or W∞ that was widened to hold the rivals' maxima."""

    lower: float
    upper: float
    """Infinite where a rival has no maximum."""
    rivals: tuple[Fit, ...]
    """The curves whose maximum lies outside the fit's own interval."""

    def widen(self, lower: float, upper: float) -> tuple[float, float]:
        """Another interval of the same maximum, widened to hold this one."""
        return min(lower, self.lower), max(upper, self.upper)


def widened_maximum(fit: Fit, plausible: Sequence[Fit]) -> Maximum | None:
    """Widen a fit's interval for the maximum, if any of the plausible curves has another."""
    if "Linf" not in fit.params or "Linf" in fit.fixed or math.isnan(fit.params["Linf"]):
        return None
    # A polynomial describes the data, and claims nothing beyond it.
    others = [f for f in plausible if f is not fit and CURVES[f.model].purpose != "description"]
    if not others:
        return None
    lower, upper = _own_interval(fit)
    rivals = tuple(other for other in others if not lower <= _maximum_of(other) <= upper)
    if not rivals:
        return None
    ends = [lower, upper, *(end for rival in rivals for end in _range_of_maximum(rival))]
    known_ends = [end for end in ends if not math.isnan(end)]
    return Maximum(min(known_ends), max(known_ends), rivals)


def parameter_intervals(fit: Fit, plausible: Sequence[Fit]) -> pd.DataFrame:
    """The 95% interval of each parameter, with that of the maximum widened where it must be."""
    intervals = fit.confint()
    if maximum := widened_maximum(fit, plausible):
        intervals.loc["Linf"] = [maximum.lower, maximum.upper]
    return intervals


def _own_interval(fit: Fit) -> tuple[float, float]:
    return internals(fit).profile(list(fit.params.index).index("Linf"))


def _range_of_maximum(fit: Fit) -> list[float]:
    """A rival's maximum, with its interval if it is one of the rival's parameters."""
    if "Linf" in fit.params:
        return [_maximum_of(fit), *_own_interval(fit)]
    return [_maximum_of(fit)]


def _maximum_of(fit: Fit) -> float:
    """The size at which a curve levels off, which is infinite if it never does."""
    if "Linf" in fit.params:
        return math.inf if math.isnan(fit.params["Linf"]) else float(fit.params["Linf"])
    scale = internals(fit).data.scale
    far, farther = fit.predict([scale.last + n * _FAR_AHEAD * scale.span for n in (1, 2)])
    if math.isfinite(farther) and math.isclose(far, farther, rel_tol=_LEVEL):
        return float(farther)
    return math.inf
