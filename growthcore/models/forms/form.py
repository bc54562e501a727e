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

from growthcore.arrays import ABOVE_ZERO, Floats
from growthcore.models.forms.data_scale import DataScale

Values = Mapping[str, Floats]
"""Arrays by name. They broadcast against each other and against time, which is the last axis."""
Held = Mapping[str, float]
"""The values, by name, of the parameters or axes that a search must not move."""

TINY = 1e-200
"""Stands in for a rate of 0: formulas written with expm1 then return their exact limit."""

NEARLY_ZERO_POWER = 1e-30
"""Stands in for a power b of 0: log1p(b·x)/b is then x to the last digit, and needs no branch."""

STEEPNESS = (0.0, 0.3, 0.7, 1.3, 2.2, 3.5, 5.5, 9.0, 15.0, 26.0, 50.0, 100.0, 300.0)
"""Rate × span, from a straight line to a step."""
STEEPNESS_OF_EITHER_SIGN = (-60.0, -20.0, -9.0, -4.5, -2.2, -1.0, *STEEPNESS[:-1])
# The ends of the axes, which lie far beyond any real value and keep the arithmetic finite. Sizes
# are in multiples of the data's largest size, rates in 1/span, and times in spans.
_LEAST_AMPLITUDE = 1e-9
_LEAST_SIZE = 1e-12
_MOST_SIZE = 1e150
_LEAST_SLOW_RATE = 1e-160
_FARTHEST_TIME = 1e6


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
            x = np.log(np.maximum(x, ABOVE_ZERO))
        elif self.warp == "sinh":
            x = np.arcsinh(x)
        return x


def amplitude_axis(name: str, scale: DataScale) -> Axis:
    """An axis for a positive size to which the whole curve is proportional."""
    return Axis(name, lower=_LEAST_AMPLITUDE * scale.largest_size, unit=scale.largest_size)


def size_axis(name: str, scale: DataScale) -> Axis:
    """An axis for a positive size that may lie far beyond the data."""
    grid = [scale.largest_size * share for share in (0.3, 0.6, 0.8, 1.0, 1.3)]
    return Axis(
        name,
        grid,
        _LEAST_SIZE * scale.largest_size,
        _MOST_SIZE * scale.largest_size,
        scale.largest_size,
        warp="exp",
    )


def rate_axis(name: str, scale: DataScale, steepness: Sequence[float] = STEEPNESS) -> Axis:
    """An axis for a rate per unit of time, of either sign if the grid has both."""
    fastest = scale.steepest / scale.span
    lower = -fastest if min(steepness) < 0 else 0.0
    grid = [value / scale.span for value in steepness]
    return Axis(name, grid, lower, fastest, 1 / scale.span, warp="sinh")


def slow_rate_axis(
    name: str, scale: DataScale, likely_steepness: float, steepness: Sequence[float] = STEEPNESS
) -> Axis:
    """An axis for a rate on a log scale, for when a distant asymptote is held.

    Such a curve approaches its asymptote very slowly. `likely_steepness` is about the rate × span
    that this takes, and the grid is extended down to it.
    """
    slow = [min(likely_steepness, 1.0) * share for share in (0.01, 0.03, 0.1, 0.3, 1.0)]
    unit = 1 / scale.span
    grid = [value * unit for value in sorted({*steepness, *slow} - {0.0})]
    return Axis(name, grid, _LEAST_SLOW_RATE * unit, scale.steepest * unit, unit, warp="exp")


def time_axis(
    name: str, scale: DataScale, shares: Sequence[float], latest: float | None = None
) -> Axis:
    """An axis for a time. `shares` are the grid, as shares of the span from the first time."""
    far = _FARTHEST_TIME * scale.span
    grid = [scale.first + share * scale.span for share in shares]
    upper = scale.last + far if latest is None else latest
    lower = scale.first - far
    return Axis(name, grid, lower, upper, unit=0.1 * scale.span, origin=scale.first, warp="sinh")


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
    def size(self, t: Floats, values: Values) -> Floats:
        """The size at each time; NaN where the curve is not defined."""

    @abstractmethod
    def rate(self, t: Floats, values: Values) -> Floats:
        """The exact dy/dt."""

    @abstractmethod
    def parameters(self, values: Values) -> dict[str, Floats]:
        """The curve's parameters, and the axes of its other forms, so that those can start here."""

    def linear_part(self, t: Floats, values: Values) -> Floats:
        """The size raised to `power`, which is linear in the axes that have no grid."""
        return self.size(t, values)

    @cached_property
    def bounds(self) -> Floats:
        """The lower and the upper coordinate of each axis, in an array of shape (2, axes)."""
        return np.array([axis.encode([axis.lower, axis.upper]) for axis in self.axes]).T

    def decode(self, x: Floats) -> dict[str, Floats]:
        """Turn coordinates of shape (..., axes) into values by name, each of shape (..., 1)."""
        return {axis.name: axis.decode(x[..., i : i + 1]) for i, axis in enumerate(self.axes)}


class DrawnForm(Parameterisation):
    """A curve that is searched from random starts, because no grid is known to suit it."""

    linear: Mapping[str, float]
    """The axes that a regression can solve for together, each with its usual size."""
    usually_positive: tuple[str, ...]
    """Where a mirror image of the curve fits as well, the one with these above 0 is chosen."""
    draws_blindly: bool
    """Whether some values are drawn with no idea of their size."""

    @abstractmethod
    def draws(self) -> Floats:
        """Coordinates to screen, a row for each start."""

    @abstractmethod
    def aimed(self, x: Floats, t: Floats, sizes: Floats) -> Floats:
        """More starts, if any can be made from those in `x` to pass near these sizes."""
