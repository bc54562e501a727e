"""Curves drawn by hand: any model at any values, starting from ones that suit the data."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from growthcore.arrays import Floats, exp
from growthcore.errors import DataError
from growthcore.models import CURVES, Curve
from growthcore.models.forms.form import Held
from growthcore.models.forms.parameters import Parameter
from growthcore.numerics.fitting.fit import internals
from growthcore.numerics.fitting.least_squares import fit_curve
from growthcore.numerics.fitting.observations import Observations, observe
from growthcore.numerics.solver.optimum import Curves
from growthcore.records.units import Units
from growthcore.text import say

# A slider that starts beyond this many times the largest size would hide the data.
_FARTHEST_ASYMPTOTE = 3
# How many steps a slider has at least. The finer ones are tried if rounding spoils the curve.
_STEP_COUNTS = (50, 5e3, 5e5)
_DAYS_PER_YEAR = 365.25

# Porch's estimates for red drum, in inches and years, which show the long-lived curves well.
_RED_DRUM = {"Linf": 43.4, "k0": 0.0475, "t0": 0.443, "k1": 0.695, "lambda1": 0.476}
_RED_DRUM_SEASON = {"k2": 0.301, "lambda2": 0.344, "tc": 0.439}


@dataclass(frozen=True)
class Slider:
    """The range, the step and the first value of the slider for one parameter."""

    parameter: Parameter
    start: float
    lower: float
    upper: float
    step: float

    @property
    def decimals(self) -> int:
        """How many decimals it takes to show one step."""
        return max(round(-math.log10(self.step)), 0)


@dataclass(frozen=True, eq=False)
class Sketch:
    """A curve with a slider for each of its parameters."""

    curve: Curve
    units: Units
    sliders: tuple[Slider, ...]

    @property
    def starts(self) -> dict[str, float]:
        """The first value of each slider, by the parameter's name."""
        return {slider.parameter.name: slider.start for slider in self.sliders}

    def allows(self, values: Held) -> bool:
        """Whether these values give a curve that is defined at any of the data's times."""
        return bool(np.isfinite(self.at(values).size(self.curve.scale.times)).any())

    @np.errstate(all="ignore")
    def at(self, values: Held) -> Curves:
        """The curve at these values. It is NaN where the model does not allow them."""
        form = self.curve.form(values)
        return Curves(form, np.array([axis.encode(values[axis.name]) for axis in form.axes]))


def sketch(model: str, data: Observations) -> Sketch:
    """Make sliders that start at the model's fit to the data."""
    curve = CURVES[model]
    for fixed in ({}, _finite_stand_ins(curve, data)):
        estimates = internals(fit_curve(data, curve, "additive", fixed)).optimum.parameters()
        values = {p.name: float(estimates[p.name]) for p in curve.parameters}
        is_near = values.get("Linf", 0.0) <= _FARTHEST_ASYMPTOTE * data.scale.largest_size
        if not is_near or not all(p.allows(values[p.name]) for p in curve.parameters):
            continue
        # Rounding can make two close values equal, where the curve needs them to differ.
        for steps in _STEP_COUNTS:
            sliders = tuple(_slider(p, values[p.name], data, steps) for p in curve.parameters)
            drawn = Sketch(curve(data.scale), data.units, sliders)
            if drawn.allows(drawn.starts):
                return drawn
    raise DataError(
        say("The {model} curve has no finite parameters that suit this data.", model=curve.name)
    )


def _finite_stand_ins(curve: type[Curve], data: Observations) -> dict[str, float]:
    """Values to hold where the free fit runs off, since a slider cannot start at infinity."""
    names = [p.name for p in curve.parameters]
    if "Linf" in names:
        stand_ins = {"Linf": 2 * data.scale.largest_size, "d": 5.0}
    else:
        stand_ins = {"K": 1 / data.scale.span}
    return {name: value for name, value in stand_ins.items() if name in names}


def _slider(parameter: Parameter, value: float, data: Observations, steps: float) -> Slider:
    """A slider around a value, in at least `steps` steps that are a power of ten."""
    reach = _reach(parameter, value, data)
    # A positive value needs steps that are small beside it, or it would be rounded to 0.
    to_divide = min(reach, abs(value)) if parameter.positive else reach
    step = 10.0 ** math.floor(math.log10(to_divide / steps))
    least = step if parameter.positive else parameter.lower
    lower = max(step * math.floor((value - reach) / step), least)
    upper = min(step * math.ceil((value + reach) / step), parameter.upper)
    start = min(max(step * round(value / step), lower), upper)
    return Slider(parameter, start, lower, upper, step)


def _reach(parameter: Parameter, value: float, data: Observations) -> float:
    """How far a slider goes each way: far enough to change the curve plainly."""
    scale = data.scale
    if parameter.name == "k":
        # Ratkowsky's k acts once for each sampling step, so with many steps it stays near 1.
        return max(4 / (scale.n - 1), 2 * abs(math.log(value))) * min(value, 1.0)
    if parameter.role == "time":
        return scale.span / 2
    if parameter.role == "shape":
        return max(abs(value), 1.5)
    if parameter.role == "rate":
        return max(abs(value), parameter.typical(scale) * 2)
    return max(abs(value), parameter.typical(scale) * 0.3)


@cache
def demonstration(model: str) -> Sketch:
    """Make sliders for a model where there is no data, from sizes that show it at its best."""
    return sketch(model, _typical_sizes(model))


def _typical_sizes(model: str) -> Observations:
    """Made-up sizes, free of scatter, of the kind that the model is meant for."""
    curve = CURVES[model]
    if curve.purpose in ("long lives", "seasons"):
        return _red_drum_lengths(with_seasons=curve.purpose == "seasons")
    if "weight" in curve.default_for or model.endswith(("_hr", "_gain", "richards")):
        days = np.linspace(0.0, 150.0, 11)
        shrimp_weights = 35 * (1 + exp(1.6 - 0.035 * days)) ** -2.0
        return observe(days, shrimp_weights, units=Units("day", "g", "weight"))
    years = np.linspace(1.0, 12.0, 12)
    fish_lengths = 60 * (1 - exp(-0.3 * (years + 0.5)))
    return observe(years, fish_lengths, units=Units("year", "cm", "length"))


def _red_drum_lengths(with_seasons: bool) -> Observations:
    """Six years of growth with its seasons, or thirty years without them."""
    ages = np.linspace(0.6, 6.0 if with_seasons else 30.0, 110)
    season = _RED_DRUM_SEASON if with_seasons else {**_RED_DRUM_SEASON, "k2": 0.0}
    units = Units("year", "in", "length")
    curve = CURVES["seasonal_damped"](observe(ages, ages, units=units).scale)
    return observe(ages, curve.size(ages, **_RED_DRUM, **season), units=units)


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A fish's weight in g and its gain in g a day."""

    Linf: float
    K: float
    days: Floats
    weight: Floats
    gain: Floats


STOCKED_LENGTH = 5.0
"""The length in cm at which the trajectories start."""
CONDITION = 0.02
"""Weight / length³ in g/cm³, for a deep-bodied fish such as tilapia."""


def same_performance(phi_prime: float, asymptotes: tuple[float, ...]) -> list[Trajectory]:
    """Von Bertalanffy growth over two years, for each Linf in cm, with the K that phi′ implies."""
    days: Floats = np.linspace(0.0, 730.0, 200)
    trajectories = []
    for Linf in asymptotes:
        K = 10**phi_prime / Linf**2
        length = Linf - (Linf - STOCKED_LENGTH) * exp(-K * days / _DAYS_PER_YEAR)
        gain = 3 * CONDITION * length**2 * K / _DAYS_PER_YEAR * (Linf - length)
        trajectories.append(Trajectory(Linf, K, days, CONDITION * length**3, gain))
    return trajectories
