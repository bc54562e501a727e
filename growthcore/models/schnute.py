"""Schnute's curve, which contains the classic curves and needs no maximum size."""

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.asymptotic import CLASSIC_CURVES
from growthcore.models.forms import parameters
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.form import (
    NEARLY_ZERO_POWER,
    STEEPNESS_OF_EITHER_SIGN,
    Axis,
    Held,
    Parameterisation,
    Values,
    amplitude_axis,
    rate_axis,
    size_axis,
)
from growthcore.models.forms.power_blend import RootBlend, blend_for, power_axis, progress
from growthcore.text import Text, say
from growthcore.text.references import SCHNUTE_1981

# The classic curves, by the power b at which Schnute's curve becomes each.
_CLASSICS = {
    1: say("Von Bertalanffy"),
    1 / 3: say("Von Bertalanffy (weight)"),
    0: say("Gompertz"),
    -1: say("Logistic"),
}
# What it becomes at those powers when a is 0.
_WITHOUT_SLOWING = {
    1: say("With these a and b it is a straight line, with no maximum."),
    1 / 3: say("With these a and b it is a cube-root curve, with no maximum."),
    0: say("With these a and b it is an exponential curve, with no maximum."),
}
# A power or a steepness this close to a special value is that value.
_ROUNDING = 1e-6
# The axis for y1 is logarithmic down to this share of the largest size, and linear from there to 0.
_FIRST_SIZE_UNIT = 1e-6


class Schnute(Curve):
    """[y1^b + (y2^b − y1^b)·P]^(1/b), with P = (1 − exp(−a·(t − t1))) / (1 − exp(−a·(t2 − t1))).

    Its four cases are a and b each free or fixed at 0.
    """

    id = "schnute"
    contains = (*CLASSIC_CURVES, "richards", "ratkowsky")
    name = say("Schnute")
    equation = (
        r"Y(t) = \Bigl[y_1^b + (y_2^b - y_1^b)\,"
        r"\dfrac{1 - e^{-a(t - t_1)}}{1 - e^{-a(t_2 - t_1)}}\Bigr]^{1/b}"
    )
    parameters = (
        parameters.size("y1", "y₁", say("The size at the first reference time, t₁")),
        parameters.size(
            "y2", "y₂", say("The size at the second reference time, t₂"), positive=True
        ),
        parameters.rate(
            "a", "a", say("How quickly the relative growth rate falls"), positive=False
        ),
        parameters.Parameter(
            "b", "b", say("Shape: 1 is von Bertalanffy, 0 Gompertz and −1 logistic"), "shape"
        ),
    )
    purpose = "one crop"
    references = (SCHNUTE_1981,)
    suits = say("Lets the data choose the shape, with or without a maximum.")
    default_for = ("length", "weight")
    uses_reference_times = True

    def size(self, t: Floats, y1: Floats, y2: Floats, a: Floats, b: Floats) -> Floats:
        """The size at each time, by the formula above."""
        period = self.scale.t2 - self.scale.t1
        share = progress((t - self.scale.t1) / period, np.asarray(a * period))
        b = np.where(b == 0, NEARLY_ZERO_POWER, b)
        return y1 * np.exp(np.log1p(np.expm1(b * np.log(y2 / y1)) * share) / b)

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        return SchnuteForm(self.scale, held)

    def remark(self, estimates: Held) -> Text | None:
        """Say which of the classic curves the estimates make it, or come nearest to."""
        y1, y2, a, b = (estimates[parameter.name] for parameter in self.parameters)
        if not np.isfinite([y1, y2, a, b]).all() or y2 <= y1:
            return None
        nearest = min(_CLASSICS, key=lambda power: abs(power - b))
        is_classic = abs(nearest - b) < _ROUNDING
        steepness = a * (self.scale.t2 - self.scale.t1)
        if abs(steepness) < _ROUNDING and is_classic and nearest in _WITHOUT_SLOWING:
            return _WITHOUT_SLOWING[nearest]
        least_that_levels_off = -b * np.log(y2 / y1) if b < 0 else 0.0
        if steepness <= least_that_levels_off + _ROUNDING:
            return say("With these a and b it never levels off, so it has no maximum.")
        if is_classic:
            return say("With these a and b it is the {model} curve.", model=_CLASSICS[nearest])
        if b < 0:
            return say(
                "With these a and b it is a Richards curve, nearest to the {model} shape.",
                model=_CLASSICS[nearest],
            )
        return say(
            "With these a and b it is a generalised von Bertalanffy curve, nearest to the {model} "
            "shape.",
            model=_CLASSICS[nearest],
        )


class SchnuteForm(Parameterisation):
    """Schnute's own parameters, but with y1 as a gain, so that y2 only scales the curve."""

    def __init__(self, scale: DataScale, held: Held) -> None:
        self.t1 = scale.t1
        self.period = scale.t2 - scale.t1
        self.blend = blend_for(held.get("b"))
        if "y1" not in held:
            sizes = (amplitude_axis("y2", scale), self.blend.gain_axis("gain", falling=True))
        elif isinstance(self.blend, RootBlend):
            sizes = (size_axis("y2", scale), Axis("y1", unit=scale.largest_size))
        else:
            first = Axis("y1", lower=0.0, unit=_FIRST_SIZE_UNIT * scale.largest_size, warp="sinh")
            sizes = (size_axis("y2", scale), first)
        self.axes = (*sizes, rate_axis("a", scale, STEEPNESS_OF_EITHER_SIGN), power_axis("b"))
        if "b" not in held:
            self.tries = 8
            self.nested = ({"b": 0.0}, {"b": -1.0})

    def _shape(self, values: Values) -> tuple[Floats, Floats, Floats]:
        """The gain, the steepness and the power, in the order that a blend takes them."""
        gain = values["gain"] if "gain" in values else self.blend.gain(values["y1"] / values["y2"])
        return gain, values["a"] * self.period, values["b"]

    def size(self, t: Floats, values: Values) -> Floats:
        """The size at each time, from the values of the axes."""
        return values["y2"] * self.blend.size((t - self.t1) / self.period, *self._shape(values))

    def rate(self, t: Floats, values: Values) -> Floats:
        """The exact dy/dt at each time."""
        slope = self.blend.slope((t - self.t1) / self.period, *self._shape(values))
        return values["y2"] / self.period * slope

    def parameters(self, values: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        gain, _, _ = self._shape(values)
        return {"y1": self.size(np.array([self.t1]), values), "gain": gain, **values}
