"""Profile intervals: how far one parameter can be pushed while the others make up for it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from growthcore.arrays import Floats
from growthcore.models.forms.parameters import Parameter
from growthcore.numerics.inference.estimates import allowance, close_rivals, t_quantile
from growthcore.numerics.solver.optimum import Optimum
from growthcore.numerics.solver.sample import MOST_DISTINCT_TIMES
from growthcore.numerics.solver.search import Start, follow, search

_DOWN, _UP = -1, 1

# The excess at the estimate itself. It is 0 at an end of the interval.
_AT_ESTIMATE = -1.0
# The excess where there is no curve. Any higher one is cut to this, to keep the root finder steady.
_FAR_OUTSIDE = 10.0
# A point with more excess than this may lie in another valley, so no refit starts from it.
_MOST_EXCESS_OF_A_START = 0.5
# An excess this near to 0 is the end, to more digits than anyone quotes.
_AT_END = 1e-6
# A whole search that lowers the excess at an end by more than this has found a deeper valley.
_DEEPER_VALLEY = 1e-3
# Deeper valleys that are followed in turn, before every step becomes a whole search.
_MOST_MISSES = 4

# The first step goes a little beyond Wald's limit, so that it usually brackets the end at once.
_BEYOND_WALD = 1.1
# Coordinates are of order 1, so that is the longest first step. With no SE, it is a tenth.
_LONGEST_FIRST_STEP = 1.0
_FIRST_STEP_WITHOUT_SE = 0.1
# On the way to an estimate that ran off, the coordinate doubles, plus this to get away from 0.
_STEP_FROM_ZERO = 0.5
# Steps double, so this many pass any end that there could be.
_MOST_STEPS = 80
# A value this many times the usual, or a coordinate this large, is as good as infinite.
_ENDLESS_FACTOR = 1e6
_ENDLESS_COORDINATE = 1e12

# The root finder stops when its bracket has shrunk to this share.
_BRACKET_SHARE = 1e-7
# It needs many steps only at a jump between valleys. Where there are many valleys it gives up
# early, since a whole search then checks the end.
_MOST_ROOT_STEPS = 100
_MOST_ROOT_STEPS_AMONG_VALLEYS = 10


@np.errstate(all="ignore")
def profile_interval(
    optimum: Optimum, parameter: Parameter, se: float, level: float
) -> tuple[float, float]:
    """The values of a parameter that an F test does not reject, as (lower, upper).

    An end that the data does not bound is the end of the parameter's domain.
    """
    value = float(optimum.parameters()[parameter.name])
    reach = t_quantile(optimum, level) * se
    if math.isnan(value):
        return math.nan, math.nan
    if optimum.rss <= optimum.sample.exact and math.isfinite(value + reach):
        # An exact fit has only rounding to profile, so it gets Wald's interval.
        return value - reach, value + reach
    profile = _Profile(optimum, parameter, value, level)
    return profile.end(_DOWN, reach), profile.end(_UP, reach)


@dataclass(frozen=True)
class _Point:
    """The best fit with the parameter held at coordinate `x`."""

    x: float
    excess: float
    """Below 0 inside the interval. It is the root of the rise in RSS, so nearly linear in x."""
    start: Start
    """Its parameters, from which a neighbouring refit can start."""


class _Profile:
    """Walks along one parameter's axis, refitting the others at each step."""

    def __init__(self, optimum: Optimum, parameter: Parameter, value: float, level: float) -> None:
        self.optimum = optimum
        self.parameter = parameter
        self.value = value
        sample = optimum.sample.pooled(MOST_DISTINCT_TIMES)
        self.sample = sample
        residuals = sample.on_scale(optimum.size(sample.time)) - sample.mean
        # The optimum's RSS is taken anew, since pooling the times shifts it a little.
        self.least_rss = float(sample.weight @ residuals**2) + sample.within
        usual_value = max(abs(value), parameter.typical(optimum.curve.scale))
        self.endless_value = _ENDLESS_FACTOR * usual_value
        self.allowance = allowance(optimum, level)
        self.rivals = close_rivals(optimum, level)
        # A parameter has an axis of its own only while it is held, at any value that it allows.
        held = {**optimum.fixed, parameter.name: value if parameter.allows(value) else 1.0}
        axes = optimum.curve.form(held).axes
        axis = next(axis for axis in axes if axis.name == parameter.name)
        self.axis = axis
        if axis.period:
            # Half a year either way is the whole year.
            ends = [value - axis.period / 2, value + axis.period / 2]
        else:
            ends = [axis.lower, axis.upper]
        self.lowest_x, self.highest_x = axis.encode(ends)

    def end(self, direction: int, reach: float) -> float:
        """The interval's end in one direction. `reach` is the half-width of Wald's interval."""
        domain_end = self.parameter.upper if direction == _UP else self.parameter.lower
        optimum = self.optimum
        known_inside = [self.value]
        if optimum.limit is not None and optimum.limit_rss <= optimum.rss + self.allowance:
            known_inside.append(float(optimum.limit.parameters()[self.parameter.name]))
        if domain_end in known_inside:
            return domain_end

        inside = self._farthest_rival(direction) or self._inside()
        if inside.excess > 0:
            # Only the very end of the axis, or what lies beyond it, is in the interval.
            return self._decode(inside.x)
        wald_step = abs(float(self.axis.encode(self.value + reach)) - inside.x)
        if wald_step > 0:
            step = min(_BEYOND_WALD * wald_step, _LONGEST_FIRST_STEP)
        else:
            step = _FIRST_STEP_WITHOUT_SE
        x = self._cross(inside, direction, step)
        return domain_end if x is None else self._decode(x)

    def _decode(self, x: float) -> float:
        """The parameter's value at a coordinate."""
        return float(self.axis.decode(np.asarray(x)))

    def _on_axis(self, x: float | Floats) -> float:
        """The nearest coordinate that lies between the axis's ends."""
        return float(np.clip(x, self.lowest_x, self.highest_x))

    def _refit(self, x: float, start: Start, thorough: bool) -> _Point:
        """Refit with the parameter at `x`: by a whole search if `thorough`, else from `start`."""
        held = {**self.optimum.fixed, self.parameter.name: self._decode(x)}
        solver = search if thorough else follow
        refitted = solver(self.optimum.curve, self.sample, held, start)
        if refitted is None:
            return _Point(x, _FAR_OUTSIDE, start)
        rise = math.sqrt(max(refitted.rss - self.least_rss, 0) / self.allowance)
        return _Point(x, min(rise - 1, _FAR_OUTSIDE), refitted.parameters())

    def _farthest_rival(self, direction: int) -> _Point | None:
        """The point in another valley that lies farthest this way, if any is past the estimate."""
        if self.rivals is None or self.axis.period:
            return None
        values = self.rivals.parameters()
        farthest = int((direction * values[self.parameter.name]).argmax())
        start = {name: np.asarray(of_each[farthest]) for name, of_each in values.items()}
        value = start[self.parameter.name]
        if direction * (value - self.value) <= 0:
            return None
        point = self._refit(self._on_axis(self.axis.encode(value)), start, thorough=False)
        return point if point.excess <= 0 else None

    def _inside(self) -> _Point:
        """The estimate; or, if that ran off, a finite point on the way to it."""
        start = self.optimum.parameters()
        x = self._on_axis(self.axis.encode(self.value))
        if self.parameter.allows(self.value) or x == 0:
            return _Point(x, _AT_ESTIMATE, start)
        point = self._refit(0.0, start, thorough=True)
        while point.excess > 0 and point.x != x:
            further = math.copysign(min(2 * abs(point.x) + _STEP_FROM_ZERO, abs(x)), x)
            point = self._refit(further, point.start, thorough=True)
        return point

    def _has_run_out(self, x: float, direction: int) -> bool:
        """Whether a walk has reached the end of the axis, or is as good as at infinity."""
        is_at_end = x >= self.highest_x if direction == _UP else x <= self.lowest_x
        is_endless = abs(self._decode(x)) > self.endless_value or abs(x) > _ENDLESS_COORDINATE
        return bool(is_at_end or is_endless)

    def _cross(self, inside: _Point, direction: int, step: float) -> float | None:
        """Where the profile leaves the interval, or None if it never does."""
        misses = 0
        for _ in range(_MOST_STEPS):
            if self._has_run_out(inside.x, direction):
                return None
            thorough = misses > _MOST_MISSES
            point = self._refit(self._on_axis(inside.x + direction * step), inside.start, thorough)
            if point.excess > 0:
                edge = self._edge(inside, point, thorough)
                if thorough:
                    return edge.x
                # Following one valley can miss a deeper one, in which the interval goes on.
                point = self._refit(edge.x, edge.start, thorough=True)
                if point.excess > -_DEEPER_VALLEY:
                    return edge.x
                misses += 1
            inside = point
            step = 2 * step
        return None

    def _edge(self, inside: _Point, outside: _Point, thorough: bool) -> _Point:
        """The point between these two at which the excess is 0."""
        points = {inside.x: inside, outside.x: outside}

        def excess(x: float) -> float:
            if x not in points:
                usable = (p for p in points.values() if p.excess < _MOST_EXCESS_OF_A_START)
                nearest = min(usable, key=lambda p: abs(p.x - x))
                points[x] = self._refit(x, nearest.start, thorough)
            # Close enough counts as a root, which ends the search.
            return 0.0 if abs(points[x].excess) < _AT_END else points[x].excess

        has_many_valleys = self.optimum.form.scouts > 0
        if has_many_valleys and not thorough:
            steps = _MOST_ROOT_STEPS_AMONG_VALLEYS
        else:
            steps = _MOST_ROOT_STEPS
        tolerance = _BRACKET_SHARE * abs(outside.x - inside.x)
        x = brentq(excess, inside.x, outside.x, xtol=tolerance, maxiter=steps, disp=False)
        return points[x]
