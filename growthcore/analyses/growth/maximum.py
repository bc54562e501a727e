"""The interval of the maximum size, allowing for doubt about which curve is the right one.

A curve's own interval takes its shape as true. Two curves that fit the data equally well can level
off at very different sizes, and then neither interval is honest alone.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from growthcore.models import find_curve, is_typed
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.inference.derived import final_size


@dataclass(frozen=True, eq=False)
class Maximum:
    """An interval for L∞ or W∞ that was widened to hold the rivals' maxima."""

    parameter: str
    """The name of the parameter that is the maximum."""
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
    name = find_curve(fit.model).asymptote
    if name is None or name in fit.fixed or math.isnan(fit.params[name]):
        return None
    # A polynomial describes the data, and claims nothing beyond it.
    others = [f for f in plausible if f is not fit and find_curve(f.model).purpose != "description"]
    if not others:
        return None
    lower, upper = _own_interval(fit)
    rivals = tuple(other for other in others if not lower <= _maximum_of(other) <= upper)
    if not rivals:
        return None
    ends = [lower, upper, *(end for rival in rivals for end in _range_of_maximum(rival))]
    known_ends = [end for end in ends if not math.isnan(end)]
    return Maximum(name, min(known_ends), max(known_ends), rivals)


def parameter_intervals(fit: Fit, plausible: Sequence[Fit]) -> pd.DataFrame:
    """The 95% interval of each parameter, with that of the maximum widened where it must be."""
    intervals = fit.confint()
    if maximum := widened_maximum(fit, plausible):
        intervals.loc[maximum.parameter] = [maximum.lower, maximum.upper]
    return intervals


def _own_interval(fit: Fit) -> tuple[float, float]:
    return internals(fit).profile(list(fit.params.index).index(find_curve(fit.model).asymptote))


def _range_of_maximum(fit: Fit) -> list[float]:
    """A rival's maximum, with its interval if it is one of the rival's parameters."""
    if find_curve(fit.model).asymptote:
        return [_maximum_of(fit), *_own_interval(fit)]
    return [_maximum_of(fit)]


def _maximum_of(fit: Fit) -> float:
    """The size at which a curve levels off, which is infinite if it never does."""
    name = find_curve(fit.model).asymptote
    if name and not is_typed(fit.model):
        return math.inf if math.isnan(fit.params[name]) else float(fit.params[name])
    return final_size(internals(fit).optimum, internals(fit).data.scale)
