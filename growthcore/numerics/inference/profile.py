"""Profile intervals: how far one parameter can be pushed while the others make up for it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from growthcore.models.forms.parameters import Parameter
from growthcore.numerics.inference.estimates import allowance, student
from growthcore.numerics.solver.optimum import Optimum
from growthcore.numerics.solver.sample import FINE
from growthcore.numerics.solver.search import Start, follow, search

_FAR_OUTSIDE = 10.0
_MOST_MISSES = 4
"""Deeper valleys that are followed in turn, before every step becomes a whole search."""


@np.errstate(all="ignore")
def profile_interval(
    optimum: Optimum, parameter: Parameter, se: float, level: float
) -> tuple[float, float]:
    """An end that the data does not bound is the end of the parameter's domain."""
    value = float(optimum.parameters()[parameter.name])
    reach = student(optimum, level) * se
    if math.isnan(value):
        return math.nan, math.nan
    if optimum.rss <= optimum.sample.exact and math.isfinite(value + reach):
        return value - reach, value + reach
    profile = _Profile(optimum, parameter, value, level)
    return profile.end(-1, reach), profile.end(1, reach)


@dataclass(frozen=True)
class _Point:
    x: float
    excess: float
    """Below 0 inside the interval. It is the root of the rise in RSS, so nearly linear in x."""
    start: Start


class _Profile:
    """Walks along one parameter's axis, refitting the others at each step."""

    def __init__(self, optimum: Optimum, parameter: Parameter, value: float, level: float) -> None:
        self.optimum, self.parameter, self.value = optimum, parameter, value
        self.sample = sample = optimum.sample.pooled(FINE)
        residuals = sample.on_scale(optimum.size(sample.time)) - sample.mean
        self.floor = float(sample.weight @ residuals**2) + sample.within
        self.far = 1e6 * max(abs(value), parameter.typical(optimum.curve.frame))
        self.allowance = allowance(optimum, level)
        held = {**optimum.fixed, parameter.name: value if parameter.allows(value) else 1.0}
        self.axis = next(a for a in optimum.curve.form(held).axes if a.name == parameter.name)
        self.ends = dict(
            zip((-1, 1), self.axis.encode([self.axis.lower, self.axis.upper]), strict=True)
        )
        if self.axis.period:
            # Half a year either way is the whole year.
            self.ends = {
                way: self.axis.encode(value + way * self.axis.period / 2) for way in (-1, 1)
            }

    def end(self, direction: int, reach: float) -> float:
        domain_end = self.parameter.upper if direction > 0 else self.parameter.lower
        optimum, known_inside = self.optimum, [self.value]
        if optimum.limit is not None and optimum.limit_rss <= optimum.rss + self.allowance:
            known_inside.append(float(optimum.limit.parameters()[self.parameter.name]))
        if domain_end in known_inside:
            return domain_end

        inside = self._inside()
        if inside.excess > 0:
            return self._decode(inside.x)
        step = abs(float(self.axis.encode(self.value + reach)) - inside.x)
        x = self._cross(inside, direction, min(1.1 * step, 1.0) if step > 0 else 0.1)
        return domain_end if x is None else self._decode(x)

    def _decode(self, x: float) -> float:
        return float(self.axis.decode(np.asarray(x)))

    def _refit(self, x: float, start: Start, thorough: bool) -> _Point:
        held = {**self.optimum.fixed, self.parameter.name: self._decode(x)}
        found = (search if thorough else follow)(self.optimum.curve, self.sample, held, start)
        if found is None:
            return _Point(x, _FAR_OUTSIDE, start)
        rise = math.sqrt(max(found.rss - self.floor, 0) / self.allowance)
        return _Point(x, min(rise - 1, _FAR_OUTSIDE), found.parameters())

    def _inside(self) -> _Point:
        """The estimate; or, if that ran off, a finite point on the way to it."""
        start = self.optimum.parameters()
        x = float(np.clip(self.axis.encode(self.value), self.ends[-1], self.ends[1]))
        if self.parameter.allows(self.value) or x == 0:
            return _Point(x, -1.0, start)
        point = self._refit(0.0, start, thorough=True)
        while point.excess > 0 and point.x != x:
            further = math.copysign(min(2 * abs(point.x) + 0.5, abs(x)), x)
            point = self._refit(further, point.start, thorough=True)
        return point

    def _cross(self, inside: _Point, direction: int, step: float) -> float | None:
        """Where the profile leaves the interval, or None if it never does."""
        misses = 0
        for _ in range(80):
            thorough = misses > _MOST_MISSES
            is_endless = abs(self._decode(inside.x)) > self.far or abs(inside.x) > 1e12
            if direction * (inside.x - self.ends[direction]) >= 0 or is_endless:
                return None
            x = float(np.clip(inside.x + direction * step, self.ends[-1], self.ends[1]))
            point = self._refit(x, inside.start, thorough)
            if point.excess > 0:
                edge = self._edge(inside, point, thorough)
                # Following one valley can miss a deeper one, in which the interval goes on.
                point = edge if thorough else self._refit(edge.x, edge.start, thorough=True)
                if thorough or point.excess > -1e-3:
                    return edge.x
                misses += 1
            inside, step = point, 2 * step
        return None

    def _edge(self, inside: _Point, outside: _Point, thorough: bool) -> _Point:
        points = {inside.x: inside, outside.x: outside}

        def excess(x: float) -> float:
            if x not in points:
                usable = (p for p in points.values() if p.excess < 0.5)
                nearest = min(usable, key=lambda p: abs(p.x - x))
                points[x] = self._refit(x, nearest.start, thorough)
            # Close enough counts as a root, which ends the search.
            return 0.0 if abs(points[x].excess) < 1e-6 else points[x].excess

        width = abs(outside.x - inside.x)
        # It takes this many steps only at a jump between valleys, which a whole search then checks.
        most = 100 if thorough or not self.optimum.form.scouts else 10
        x = brentq(excess, inside.x, outside.x, xtol=1e-7 * width, maxiter=most, disp=False)
        return points[x]
