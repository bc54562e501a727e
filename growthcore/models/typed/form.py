"""The coordinates in which a typed equation is searched, and the starts that are drawn in them."""

import math
from dataclasses import dataclass

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.form import Axis, DrawnForm, Values
from growthcore.models.typed.dimensions import Dimension
from growthcore.models.typed.equation import Equation, Limits
from growthcore.models.typed.powers import as_a_power
from growthcore.models.typed.tree import TIME, slope_of, symbols_in, value_of

# A parameter that cannot be 0 is searched by its logarithm, down to this share of its usual size.
_LOGARITHMIC_FROM = 1e-12
# The ends of an axis without limits, in its usual sizes. They keep the arithmetic finite.
_FARTHEST = 1e100

# The number of starts for 0, 1, 2 and more parameters that a regression cannot solve for.
_DRAWS = (1, 200, 700, 2_000, 4_000, 6_000, 6_000)
_NEGATIVE_SHARE = 0.2
# Most values are drawn within the first of these many powers of ten from the usual, the rest wider.
_NARROW, _WIDE = 1.5, 5.0
_WIDE_SHARE = 0.15
# Most curves bend about this many times faster than once in the data's span.
_USUAL_STEEPNESS = 3.0
# A time is mostly drawn between these shares of the span, counted from the first time.
_TIME_SHARES = (-0.5, 1.3)
# A parameter of no known unit may hold any such power of the time, and one of these of the size.
_ANY_TIME_POWER = (-3.0, 1.0)
_ANY_SIZE_POWER = (0, 0, 0, 0, 1, 1, -1, 0.5)


@dataclass(frozen=True)
class Part:
    """What a search needs to know of one parameter."""

    name: str
    limits: Limits
    dimension: Dimension | None
    is_linear: bool
    cannot_be_zero: bool
    is_raised_to_time: bool
    period: float | None

    def usual_size(self, scale: DataScale) -> float:
        """The order of magnitude that the data suggests for it."""
        size_power, time_power = self.dimension or (0, 0)
        return float(abs(scale.largest_size) ** size_power * scale.span**time_power)


class TypedForm(DrawnForm):
    """Searches a typed equation in its own parameters."""

    def __init__(
        self, equation: Equation, parts: tuple[Part, ...], scale: DataScale, has_waves: bool
    ) -> None:
        self.tree = equation.tree
        self.constants = {name: np.asarray(value) for name, value in equation.fixed.items()}
        self.as_a_power = as_a_power(equation)
        self.parts = parts
        self.scale = scale
        self.axes = tuple(_axis(part, scale) for part in parts)
        self.linear = {part.name: part.usual_size(scale) for part in parts if part.is_linear}
        self.usually_positive = tuple(p.name for p in parts if p.cannot_be_zero and not p.period)
        solved = set(self.linear)
        # An exponent that is estimated bends the valleys, and the search then stays a wide one.
        if self.as_a_power and set(symbols_in(self.as_a_power.exponent)) <= set(equation.fixed):
            solved |= set(self.as_a_power.linear)
        self.guessed = tuple(part for part in parts if part.name not in solved)
        self.draws_blindly = any(part.dimension is None for part in self.guessed)
        if has_waves:
            self.resolution = 128

    def size(self, t: Floats, values: Values) -> Floats:
        """The size at each time."""
        return value_of(self.tree, {**self.constants, **values, TIME: t})

    def rate(self, t: Floats, values: Values) -> Floats:
        """The exact dy/dt. It is NaN where the curve rises vertically."""
        rate = slope_of(self.tree, {**self.constants, **values, TIME: t}, TIME)
        return np.where(np.isfinite(rate), rate, np.nan)

    def parameters(self, values: Values) -> dict[str, Floats]:
        """The parameters, which are the axes themselves. Rounding takes none past its limits."""
        return {part.name: np.clip(values[part.name], *part.limits) for part in self.parts}

    def draws(self) -> Floats:
        """Coordinates to screen, a row for each start."""
        # The seed is fixed, so that the same data always gives the same fit.
        random = np.random.default_rng(0)
        count = _DRAWS[len(self.guessed)]
        columns = [
            axis.encode(_within(part.limits, _drawn(part, self.scale, random, count), random))
            for part, axis in zip(self.parts, self.axes, strict=True)
        ]
        return np.column_stack(columns)

    def aimed(self, x: Floats, t: Floats, sizes: Floats) -> Floats:
        """Copies of the starts that pass near these sizes, if the equation is a power."""
        if self.as_a_power is None:
            return x[:0]
        values = {**self.constants, **self.decode(x), TIME: np.broadcast_to(t, (len(x), len(t)))}
        solved = self.as_a_power.solve(values, sizes)
        aimed = x.copy()
        for i, axis in enumerate(self.axes):
            if axis.name in solved:
                aimed[:, i] = axis.encode(solved[axis.name])
        return aimed[np.isfinite(aimed).all(axis=1)]


def _axis(part: Part, scale: DataScale) -> Axis:
    if part.period:
        return Axis(part.name, unit=part.period / (2 * math.pi), period=part.period)
    usual = part.usual_size(scale)
    lower = max(part.limits.lower, min(-_FARTHEST * usual, part.limits.upper))
    upper = min(part.limits.upper, max(_FARTHEST * usual, part.limits.lower))
    if part.cannot_be_zero:
        return Axis(part.name, None, lower, upper, _LOGARITHMIC_FROM * usual, warp="sinh")
    if part.dimension == (0, 1):
        return Axis(part.name, None, lower, upper, 0.1 * scale.span, scale.first, "sinh")
    return Axis(part.name, None, lower, upper, usual, warp="sinh")


def _drawn(part: Part, scale: DataScale, random: np.random.Generator, count: int) -> Floats:
    """Values of either sign, spread in logs around what the data suggests."""
    if part.period:
        return random.uniform(0, part.period, count)
    reach = np.where(random.random(count) < _WIDE_SHARE, _WIDE, _NARROW)
    signs = np.where(random.random(count) < _NEGATIVE_SHARE, -1.0, 1.0)
    values: Floats = signs * 10 ** (reach * random.uniform(-1, 1, count))
    chance = random.random(count)
    if part.dimension is None:
        time_powers = np.where(chance < 0.3, 0, random.uniform(*_ANY_TIME_POWER, count))
        size_powers = random.choice(_ANY_SIZE_POWER, count)
        farthest_time = np.abs(scale.ends).max()
        return np.asarray(
            values * abs(scale.largest_size) ** size_powers * farthest_time**time_powers
        )
    if part.is_raised_to_time:
        # The c in c^t is e to the power of a rate.
        return np.exp(-values * _USUAL_STEEPNESS / scale.span)
    values *= part.usual_size(scale) * _USUAL_STEEPNESS**-part.dimension.time_power
    if part.dimension == (0, 1):
        # It may be a moment, such as t0, or a length of time, such as a half-life.
        moments = scale.first + scale.span * random.uniform(*_TIME_SHARES, count)
        return np.where(chance < 0.5, moments, values)
    if part.dimension == (1, 0):
        # A size mostly lies among the data's own, but may be a tiny start.
        among_sizes = scale.largest_size * random.uniform(0, 1.5, count)
        return np.where(chance < 0.5, among_sizes, values / 10)
    return values


def _within(limits: Limits, values: Floats, random: np.random.Generator) -> Floats:
    """Bring values that are beyond the limits back inside."""
    lower, upper = limits
    is_inside = (lower <= values) & (values <= upper)
    if math.isfinite(lower) and math.isfinite(upper):
        shares = random.random(len(values))
        return np.where(is_inside, values, lower * (1 - shares) + upper * shares)
    if math.isfinite(lower):
        return np.where(is_inside, values, lower + np.abs(values))
    return np.where(is_inside, values, upper - np.abs(values))
