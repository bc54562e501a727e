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

_RED_DRUM = {"Linf": 43.4, "k0": 0.0475, "t0": 0.443, "k1": 0.695, "lambda1": 0.476}
_RED_DRUM_SEASON = {"k2": 0.301, "lambda2": 0.344, "tc": 0.439}


@dataclass(frozen=True)
class Slider:
    parameter: Parameter
    start: float
    lower: float
    upper: float
    step: float

    @property
    def decimals(self) -> int:
        return max(round(-math.log10(self.step)), 0)


@dataclass(frozen=True, eq=False)
class Sketch:
    curve: Curve
    units: Units
    sliders: tuple[Slider, ...]

    @property
    def starts(self) -> dict[str, float]:
        return {slider.parameter.name: slider.start for slider in self.sliders}

    def allows(self, values: Held) -> bool:
        return bool(np.isfinite(self.at(values).size(self.curve.frame.times)).any())

    @np.errstate(all="ignore")
    def at(self, values: Held) -> Curves:
        """The curve at these values. It is NaN where the model does not allow them."""
        form = self.curve.form(values)
        return Curves(form, np.array([axis.encode(values[axis.name]) for axis in form.axes]))


def sketch(model: str, data: Observations) -> Sketch:
    """Sliders that start at the model's fit to the data."""
    curve, frame = CURVES[model], data.frame
    names = [p.name for p in curve.parameters]
    # A slider cannot start at infinity, so a curve with no asymptote is given one.
    fallbacks = {"Linf": 2 * frame.scale, "d": 5.0} if "Linf" in names else {"K": 1 / frame.span}
    for fixed in ({}, {name: value for name, value in fallbacks.items() if name in names}):
        fit = fit_curve(data, curve, "additive", fixed)
        values = {name: float(internals(fit).optimum.parameters()[name]) for name in names}
        sensible = values.get("Linf", 0.0) <= 3 * frame.scale
        if sensible and all(p.allows(values[p.name]) for p in curve.parameters):
            # Rounding can make two close values equal, where the curve needs them to differ.
            for steps in (50, 5e3, 5e5):
                sliders = (_slider(p, values[p.name], data, steps) for p in curve.parameters)
                drawn = Sketch(curve(frame), data.units, tuple(sliders))
                if drawn.allows(drawn.starts):
                    return drawn
    raise DataError(f"The {curve.name} curve has no finite parameters that suit this data.")


def _slider(parameter: Parameter, value: float, data: Observations, steps: float) -> Slider:
    frame = data.frame
    if parameter.name == "k":
        reach = max(4 / (frame.n - 1), 2 * abs(math.log(value))) * min(value, 1.0)
    elif parameter.role == "time":
        reach = frame.span / 2
    elif parameter.role == "shape":
        reach = max(abs(value), 1.5)
    else:
        reach = max(abs(value), parameter.typical(frame) * (2 if parameter.role == "rate" else 0.3))
    step = 10.0 ** math.floor(
        math.log10(min(reach, abs(value) if parameter.positive else reach) / steps)
    )
    lower = max(
        step * math.floor((value - reach) / step), step if parameter.positive else parameter.lower
    )
    upper = min(step * math.ceil((value + reach) / step), parameter.upper)
    return Slider(parameter, min(max(step * round(value / step), lower), upper), lower, upper, step)


@cache
def demonstration(model: str) -> Sketch:
    """A model at its best, for when there is no data."""
    return sketch(model, _typical_sizes(model))


def _typical_sizes(model: str) -> Observations:
    curve = CURVES[model]
    if curve.purpose in ("long lives", "seasons"):
        t = np.linspace(0.6, 6.0 if curve.purpose == "seasons" else 30.0, 110)
        units = Units("year", "in", "length")
        frame = observe(t, t, units=units).frame
        season = {**_RED_DRUM_SEASON, "k2": _RED_DRUM_SEASON["k2"] * (curve.purpose == "seasons")}
        return observe(
            t, CURVES["seasonal_damped"](frame).size(t, **_RED_DRUM, **season), units=units
        )
    if "weight" in curve.default_for or model.endswith(("_hr", "_gain", "richards")):
        t = np.linspace(0.0, 150.0, 11)
        return observe(
            t, 35 * (1 + exp(1.6 - 0.035 * t)) ** -2.0, units=Units("day", "g", "weight")
        )
    t = np.linspace(1.0, 12.0, 12)
    return observe(t, 60 * (1 - exp(-0.3 * (t + 0.5))), units=Units("year", "cm", "length"))


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A fish's weight in g and its gain in g a day."""

    Linf: float
    K: float
    days: Floats
    weight: Floats
    gain: Floats


STOCKED_LENGTH = 5.0
"""cm."""
CONDITION = 0.02
"""g/cm³: a deep-bodied fish such as tilapia."""


def same_performance(phi_prime: float, asymptotes: tuple[float, ...]) -> list[Trajectory]:
    """Von Bertalanffy growth over two years, for each Linf in cm, with the K that phi′ implies."""
    days: Floats = np.linspace(0.0, 730.0, 200)
    trajectories = []
    for Linf in asymptotes:
        K = 10**phi_prime / Linf**2
        length = Linf - (Linf - STOCKED_LENGTH) * exp(-K * days / 365.25)
        gain = 3 * CONDITION * length**2 * K / 365.25 * (Linf - length)
        trajectories.append(Trajectory(Linf, K, days, CONDITION * length**3, gain))
    return trajectories
