"""Gompertz's and Richards' curves as Hernandez-Llamas & Ratkowsky write them, with e^(b − c·t)."""

from dataclasses import replace

import numpy as np

from growthcore.arrays import Floats, exp
from growthcore.models.forms import parameters
from growthcore.models.forms.asymptotic import AsymptoticForm, SchnuteShape
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.form import Axis, Held, Parameterisation, Values
from growthcore.models.forms.parameters import ASYMPTOTE, GROWTH_COEFFICIENT, Parameter
from growthcore.text import say
from growthcore.text.references import HERNANDEZ_LLAMAS_RATKOWSKY_2004, RICHARDS_1959, RICKER_1979

OFFSET = Parameter("b", "b", say("Places the curve in time: the larger, the later"), "coefficient")
DECAY = parameters.rate("c", "c", GROWTH_COEFFICIENT.meaning)
# The ends of the axes for b and d, which lie far beyond any real value.
_MOST_OFFSET = 1e7
_MOST_EXPONENT = 1e9


class GompertzHR(Curve):
    """Linf·exp(−exp(b − c·t)), so that c = K and b = K·ti."""

    id = "gompertz_hr"
    name = say("Gompertz (b, c)")
    equation = r"Y(t) = Y_\infty\,\exp\bigl(-e^{b - c\,t}\bigr)"
    parameters = (ASYMPTOTE, OFFSET, DECAY)
    purpose = "other parameters"
    suits = say("Gompertz's curve, for comparison with papers that write it this way.")
    references = (RICKER_1979, HERNANDEZ_LLAMAS_RATKOWSKY_2004)

    def size(self, t: Floats, Linf: Floats, b: Floats, c: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return Linf * exp(-exp(b - c * t))

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        return OffsetForm(self.scale, held, 0.0)


class RichardsHR(Curve):
    """Linf / (1 + exp(b − c·t))^d, so that c = K, d = −1/delta and b = K·ti + ln(−delta)."""

    id = "richards_hr"
    name = say("Richards (b, c, d)")
    equation = r"Y(t) = \dfrac{Y_\infty}{\bigl(1 + e^{b - c\,t}\bigr)^d}"
    parameters = (
        ASYMPTOTE,
        OFFSET,
        DECAY,
        Parameter(
            "d", "d", say("Shape: 1 is logistic, and a large d is Gompertz"), "shape", positive=True
        ),
    )
    purpose = "other parameters"
    suits = say("Richards' curve for δ below 0, for comparison with papers that write it this way.")
    references = (RICHARDS_1959, HERNANDEZ_LLAMAS_RATKOWSKY_2004)

    def size(self, t: Floats, Linf: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return Linf * exp(-d * np.logaddexp(0, b - c * t))

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        return OffsetForm(self.scale, held, None)


class OffsetForm(AsymptoticForm):
    """The classic form, with an axis renamed for each parameter that is held."""

    def __init__(self, scale: DataScale, held: Held, power: float | None) -> None:
        classic_names = {"c": "K", "b": "ti"}
        classic = {classic_names.get(name, name): value for name, value in held.items()}
        if "d" in classic:
            classic["delta"] = -1 / classic.pop("d")
        super().__init__(scale, classic, "ti", power)
        self.axes = tuple(self._stand_in_axis(axis, held) for axis in self.axes)

    def _stand_in_axis(self, axis: Axis, held: Held) -> Axis:
        """The axis that stands in for one of the classic form's, in terms of b, c and d."""
        if axis.name == "ti":
            return Axis("b", (0.0,), -_MOST_OFFSET, _MOST_OFFSET, warp="sinh")
        if axis.name == "delta" and "d" in held:
            return Axis("d", (1.0,), -1 / axis.lower, _MOST_EXPONENT, warp="exp")
        if axis.name == "delta":
            return replace(axis, grid=(-20.0, -7.0, -2.7, -1.0, -0.4, -0.1, 0.0), upper=0.0)
        if axis.name == "K":
            # With b held, only these rates put the bend near the data.
            bends = self.scale.first + self.scale.span * np.linspace(-0.5, 2, 26)
            rates = held.get("b", 0.0) / bends[bends != 0]
            return replace(axis, name="c", grid=sorted({*(axis.grid or ()), *rates[rates > 0]}))
        return axis

    def _shift(self, delta: Floats) -> Floats | float:
        """b − K·ti, which is ln(−delta) for Richards' curve and 0 for Gompertz's."""
        return np.log(-delta) if self.fixed_power is None else 0.0

    def _schnute(self, values: Values) -> SchnuteShape:
        """Translate b, c and d to the classic parameters, and those to Schnute's terms."""
        classic = dict(values)
        if "d" in values:
            classic["delta"] = -1 / values["d"]
        if "c" in values:
            classic["K"] = values["c"]
        if "b" in values:
            classic["ti"] = (values["b"] - self._shift(classic.get("delta", values["b"]))) / values[
                "c"
            ]
        return super()._schnute(classic)

    def parameters(self, values: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        published = super().parameters(values)
        delta = self._schnute(values).b
        offset = np.where(
            np.isinf(published["ti"]),
            published["ti"],
            published["K"] * published["ti"] + self._shift(delta),
        )
        return {
            "b": offset,
            "c": published["K"],
            "d": 1 / np.abs(delta),
            "delta": delta,
            **published,
        }
