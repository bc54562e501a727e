"""The coordinates in which a curve is searched.

The parameters that people quote are often poor ones to search in: Linf runs to infinity on most
farm data. A parameterisation, or "form" for short, is the same curve in coordinates that stay
finite, are of order 1, and reach every edge of the curve's domain at a plain lower or upper bound.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from growthcore.arrays import Floats
from growthcore.models.forms.frame import DataScale

Values = Mapping[str, Floats]
"""Arrays by name. They broadcast against each other and against time, which is the last axis."""
Held = Mapping[str, float]
"""The values, by name, of the parameters or axes that a search must not move."""

TINY = 1e-200
"""Stands in for a rate of 0: formulas written with expm1 then return their exact limit."""

STEEPNESS = (0.0, 0.3, 0.7, 1.3, 2.2, 3.5, 5.5, 9.0, 15.0, 26.0, 50.0, 100.0, 300.0)
"""Rate × span, from a straight line to a step."""
STEEPNESS_OF_EITHER_SIGN = (-60.0, -20.0, -9.0, -4.5, -2.2, -1.0, *STEEPNESS[:-1])


@dataclass(frozen=True)
class Axis:
    """One coordinate x, which stands for the value origin + unit·warp(x)."""

    name: str
    grid: Sequence[float] | None = None
    """The values to screen. None marks a linear coordinate, which is solved exactly instead."""
    lower: float = -math.inf
    upper: float = math.inf
    unit: float = 1.0
    origin: float = 0.0
    warp: Literal["none", "sinh", "exp"] = "none"
    """sinh is linear near 0 and logarithmic far from it."""
    period: float | None = None
    """For a time of year: the curve repeats when the value moves by this much."""
    cells: Sequence[float] = ()
    """The edges around each grid value, where every stretch needs a search of its own."""

    def decode(self, x: Floats) -> Floats:
        """Turn search coordinates into the values that they stand for."""
        if self.warp != "none":
            x = np.sinh(x) if self.warp == "sinh" else np.exp(x)
        return self.origin + self.unit * x if self.origin else self.unit * x

    def encode(self, value: ArrayLike) -> Floats:
        """Turn values into search coordinates."""
        x: Floats = (np.asarray(value, dtype=float) - self.origin) / self.unit
        if self.warp == "exp":
            x = np.log(np.maximum(x, 1e-300))
        elif self.warp == "sinh":
            x = np.arcsinh(x)
        return x


def amplitude_axis(name: str, frame: DataScale) -> Axis:
    """An axis for a positive size to which the whole curve is proportional."""
    return Axis(name, lower=1e-9 * frame.scale, unit=frame.scale)


def size_axis(name: str, frame: DataScale) -> Axis:
    """An axis for a positive size that may lie far beyond the data."""
    grid = [frame.scale * share for share in (0.3, 0.6, 0.8, 1.0, 1.3)]
    return Axis(name, grid, 1e-12 * frame.scale, 1e150 * frame.scale, frame.scale, warp="exp")


def rate_axis(name: str, frame: DataScale, steepness: Sequence[float] = STEEPNESS) -> Axis:
    """An axis for a rate per unit of time, of either sign if the grid has both."""
    top = frame.steepest / frame.span
    lower = -top if min(steepness) < 0 else 0.0
    grid = [value / frame.span for value in steepness]
    return Axis(name, grid, lower, top, 1 / frame.span, warp="sinh")


def slow_rate_axis(
    name: str, frame: DataScale, crawl: float, steepness: Sequence[float] = STEEPNESS
) -> Axis:
    """An axis for a rate on a log scale, for when a distant asymptote is held.

    Such a curve approaches its asymptote very slowly. `crawl` is about the rate × span that this
    takes, and the grid is extended down to it.
    """
    slow = [min(crawl, 1.0) * share for share in (0.01, 0.03, 0.1, 0.3, 1.0)]
    unit = 1 / frame.span
    grid = [value * unit for value in sorted({*steepness, *slow} - {0.0})]
    return Axis(name, grid, 1e-160 * unit, frame.steepest * unit, unit, warp="exp")


def time_axis(
    name: str, frame: DataScale, shares: Sequence[float], latest: float | None = None
) -> Axis:
    """An axis for a time. `shares` are the grid, as shares of the span from the first time."""
    far = 1e6 * frame.span
    grid = [frame.first + share * frame.span for share in shares]
    upper = frame.last + far if latest is None else latest
    lower = frame.first - far
    return Axis(name, grid, lower, upper, unit=0.1 * frame.span, origin=frame.first, warp="sinh")


class Parameterisation(ABC):
    """A curve in search coordinates. Each parameter that is held has an axis of its own name."""

    axes: tuple[Axis, ...]
    power: float = 1.0
    """size**power is linear in the linear axes; 0 stands for the logarithm."""
    limit: Held | None = None
    """The axis values at which the asymptote is infinite."""
    nested: tuple[Held, ...] = ()
    """The axis values that give simpler curves, which the optimum must be at least as good as."""
    tries: int = 3
    """How many points of the grid are polished."""
    scouts: int = 0
    """For a surface with many valleys: how many more points take a few steps, to find the best."""
    resolution: int = 48
    """How many times it takes to show the curve's shape, when screening the grid."""

    @abstractmethod
    def size(self, t: Floats, v: Values) -> Floats:
        """The size at each time; NaN where the curve is not defined."""

    @abstractmethod
    def rate(self, t: Floats, v: Values) -> Floats:
        """The exact dy/dt."""

    @abstractmethod
    def parameters(self, v: Values) -> dict[str, Floats]:
        """The curve's parameters, and the axes of its other forms, so that those can start here."""

    def linear_part(self, t: Floats, v: Values) -> Floats:
        """The size raised to `power`, which is linear in the axes that have no grid."""
        return self.size(t, v)

    @cached_property
    def bounds(self) -> Floats:
        """The lower and the upper coordinate of each axis, in an array of shape (2, axes)."""
        return np.array([axis.encode([axis.lower, axis.upper]) for axis in self.axes]).T

    def decode(self, x: Floats) -> dict[str, Floats]:
        """Turn coordinates of shape (..., axes) into values by name, each of shape (..., 1)."""
        return {axis.name: axis.decode(x[..., i : i + 1]) for i, axis in enumerate(self.axes)}
