"""The close-to-linear curves, written with the first and last size instead of a maximum."""

from typing import ClassVar

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms import parameters
from growthcore.models.forms.curve import Curve, Purpose
from growthcore.models.forms.form import (
    STEEPNESS_OF_EITHER_SIGN,
    Axis,
    Held,
    Parameterisation,
    Values,
)
from growthcore.models.forms.power_blend import progress, progress_rate
from growthcore.text import say
from growthcore.text.references import HERNANDEZ_LLAMAS_RATKOWSKY_2004, RATKOWSKY_1986

# The largest |ln k| that is searched. Beyond it, the powers of k overflow.
_STEEPEST_STEP = 200.0

INITIAL = parameters.size("yi", "{Y}i", say("The size at the first reference time, t₁"))
FINAL = parameters.size("yf", "{Y}f", say("The size at the second reference time, t₂"))
GAIN = parameters.size("gain", "Δ{Y}", say("The size gained from t₁ to t₂"))
CURVATURE = parameters.Parameter(
    "k",
    "k",
    say("Curvature per sampling step: the further below 1, the more growth slows"),
    "shape",
    positive=True,
)

_SHARE = r"\dfrac{1 - k^{m-1}}{1 - k^{n-1}}"
_STEP = r",\quad m = 1 + (n - 1)\dfrac{t - t_1}{t_2 - t_1}"


class RatkowskyCurve(Curve):
    """Moves from the first size to the last as Q^exponent, Q = (1 − k^(m−1)) / (1 − k^(n−1))."""

    exponent: ClassVar[int]
    purpose: ClassVar[Purpose] = "one crop"
    references = (HERNANDEZ_LLAMAS_RATKOWSKY_2004,)
    uses_reference_times = True

    def share(self, t: Floats, k: Floats) -> Floats:
        """Q, which goes from 0 at the first reference time to 1 at the second."""
        scale = self.scale
        steepness = np.asarray(-(scale.n - 1) * np.log(k))
        return progress((t - scale.t1) / (scale.t2 - scale.t1), steepness)

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        return RatkowskyForm(self, held)


class Ratkowsky(RatkowskyCurve):
    """yi + (yf − yi)·Q: von Bertalanffy's curve, which may also bend upward (k > 1)."""

    id = "ratkowsky"
    contains = ("von_bertalanffy", "linear")
    name = say("Ratkowsky")
    references = (RATKOWSKY_1986,)
    equation = rf"Y(t) = Y_i + (Y_f - Y_i)\,{_SHARE}{_STEP}"
    parameters = (INITIAL, FINAL, CURVATURE)
    suits = say("Lengths over one crop: von Bertalanffy's shape, with no maximum to estimate.")
    default_for = ("length",)
    exponent = 1

    def size(self, t: Floats, yi: Floats, yf: Floats, k: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return yi + (yf - yi) * self.share(t, k)


class HernandezRatkowsky(RatkowskyCurve):
    """yi + (yf − yi)·Q³: Hernandez-Llamas & Ratkowsky's equation 9."""

    id = "hernandez_ratkowsky"
    name = say("Hernandez-Llamas & Ratkowsky")
    equation = rf"Y(t) = Y_i + (Y_f - Y_i)\Bigl({_SHARE}\Bigr)^3{_STEP}"
    parameters = (INITIAL, FINAL, CURVATURE)
    suits = say("Weights over one crop: an S shape with no maximum to estimate.")
    default_for = ("weight",)
    exponent = 3

    def size(self, t: Floats, yi: Floats, yf: Floats, k: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return yi + (yf - yi) * self.share(t, k) ** 3


class HernandezRatkowskyGain(RatkowskyCurve):
    """yi + gain·Q³: Hernandez-Llamas & Ratkowsky's equation 8."""

    id = "hernandez_ratkowsky_gain"
    name = say("Hernandez-Llamas & Ratkowsky (gain)")
    equation = rf"Y(t) = Y_i + \Delta Y\Bigl({_SHARE}\Bigr)^3{_STEP}"
    parameters = (INITIAL, GAIN, CURVATURE)
    purpose = "other parameters"
    suits = say("Hernandez-Llamas & Ratkowsky's curve, written with the weight gained.")
    exponent = 3

    def size(self, t: Floats, yi: Floats, gain: Floats, k: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return yi + gain * self.share(t, k) ** 3


class RatkowskyForm(Parameterisation):
    """Searches k as the steepness −(n − 1)·ln k, which does not crowd around 1 as n grows."""

    def __init__(self, curve: RatkowskyCurve, held: Held) -> None:
        scale = curve.scale
        self.t1 = scale.t1
        self.period = scale.t2 - scale.t1
        self.steps = scale.n - 1
        self.exponent = curve.exponent
        steepest = min(scale.steepest, _STEEPEST_STEP * self.steps)
        if "k" in held:
            edge = np.exp(steepest / self.steps)
            bend = Axis("k", (1.0,), 1 / edge, edge, warp="exp")
        else:
            bend = Axis("steepness", STEEPNESS_OF_EITHER_SIGN, -steepest, steepest, warp="sinh")
        sizes = [
            Axis(parameter.name, unit=scale.largest_size)
            for parameter in curve.parameters
            if parameter.role == "size"
        ]
        self.axes = (*sizes, bend)

    def _gain_and_steepness(self, values: Values) -> tuple[Floats, Floats]:
        gain = values["gain"] if "gain" in values else values["yf"] - values["yi"]
        steepness = (
            values["steepness"] if "steepness" in values else -self.steps * np.log(values["k"])
        )
        return gain, steepness

    def size(self, t: Floats, values: Values) -> Floats:
        """The size at each time, from the values of the axes."""
        gain, a = self._gain_and_steepness(values)
        share = progress((t - self.t1) / self.period, a)
        return values["yi"] + gain * (share if self.exponent == 1 else share * share * share)

    def rate(self, t: Floats, values: Values) -> Floats:
        """The exact dy/dt at each time."""
        gain, a = self._gain_and_steepness(values)
        u = (t - self.t1) / self.period
        slope = self.exponent * progress(u, a) ** (self.exponent - 1) * progress_rate(u, a)
        return gain / self.period * slope

    def parameters(self, values: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        _, a = self._gain_and_steepness(values)
        return {"k": np.exp(-a / self.steps), "steepness": a, **values}
