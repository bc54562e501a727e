"""The classic curves, which level off at a maximum size."""

from typing import ClassVar

import numpy as np

from growthcore.arrays import Floats, exp
from growthcore.models.forms.asymptotic import AsymptoticForm
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.form import NEARLY_ZERO_POWER, Held, Parameterisation
from growthcore.models.forms.parameters import (
    ASYMPTOTE,
    GROWTH_COEFFICIENT,
    INFLECTION_TIME,
    ORIGIN_TIME,
    Parameter,
)
from growthcore.text import say
from growthcore.text.references import (
    GOMPERTZ_1825,
    RICHARDS_1959,
    RICKER_1979,
    VON_BERTALANFFY_1938,
)

CLASSIC_CURVES = (
    "von_bertalanffy",
    "von_bertalanffy_weight",
    "gompertz",
    "logistic",
    "linear",
    "cube_root",
    "exponential",
)
"""The cases and limits of Richards' curve."""


class AsymptoticCurve(Curve):
    """A case of Richards' curve."""

    delta: ClassVar[float | None]
    """Richards' shape for this case, or None where it is estimated."""
    purpose = "classic"
    references = (RICKER_1979,)

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        position = ORIGIN_TIME if ORIGIN_TIME in self.parameters else INFLECTION_TIME
        return AsymptoticForm(self.scale, held, position.name, self.delta)


class VonBertalanffy(AsymptoticCurve):
    """Linf·(1 − exp(−K·(t − t0))): growth slows in step with the size still to be gained."""

    id = "von_bertalanffy"
    contains = ("linear",)
    name = say("Von Bertalanffy")
    equation = r"Y(t) = Y_\infty\,\bigl(1 - e^{-K(t - t_0)}\bigr)"
    parameters = (ASYMPTOTE, GROWTH_COEFFICIENT, ORIGIN_TIME)
    suits = say("The standard for lengths: growth is fastest at the start, then slows.")
    default_for = ("length",)
    references = (VON_BERTALANFFY_1938,)
    index_for = "length"
    delta = 1.0

    def size(self, t: Floats, Linf: Floats, K: Floats, t0: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return Linf * (1 - exp(-K * (t - t0)))


class VonBertalanffyWeight(AsymptoticCurve):
    """Linf·(1 − exp(−K·(t − t0)))³: von Bertalanffy's curve, with weight as length cubed."""

    id = "von_bertalanffy_weight"
    references = (VON_BERTALANFFY_1938,)
    contains = ("cube_root",)
    name = say("Von Bertalanffy (weight)")
    equation = r"Y(t) = Y_\infty\,\bigl(1 - e^{-K(t - t_0)}\bigr)^3"
    parameters = (ASYMPTOTE, GROWTH_COEFFICIENT, ORIGIN_TIME)
    suits = say("The standard for weights: growth is fastest at 30% of the maximum.")
    default_for = ("weight",)
    index_for = "weight"
    delta = 1 / 3

    def size(self, t: Floats, Linf: Floats, K: Floats, t0: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return Linf * (1 - exp(-K * (t - t0))) ** 3


class Gompertz(AsymptoticCurve):
    """Linf·exp(−exp(−K·(t − ti))): the specific growth rate decays exponentially."""

    id = "gompertz"
    references = (GOMPERTZ_1825,)
    contains = ("exponential",)
    name = say("Gompertz")
    equation = r"Y(t) = Y_\infty\,\exp\bigl(-e^{-K(t - t_i)}\bigr)"
    parameters = (ASYMPTOTE, GROWTH_COEFFICIENT, INFLECTION_TIME)
    suits = say("An S shape that is fastest at 37% of the maximum; often good for young animals.")
    default_for = ("length", "weight")
    delta = 0.0

    def size(self, t: Floats, Linf: Floats, K: Floats, ti: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return Linf * exp(-exp(-K * (t - ti)))


class Logistic(AsymptoticCurve):
    """Linf / (1 + exp(−K·(t − ti))): the specific growth rate falls in step with size."""

    id = "logistic"
    contains = ("exponential",)
    name = say("Logistic")
    equation = r"Y(t) = \dfrac{Y_\infty}{1 + e^{-K(t - t_i)}}"
    parameters = (ASYMPTOTE, GROWTH_COEFFICIENT, INFLECTION_TIME)
    suits = say("A symmetric S shape that is fastest at half of the maximum.")
    default_for = ("length", "weight")
    delta = -1.0

    def size(self, t: Floats, Linf: Floats, K: Floats, ti: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return Linf / (1 + exp(-K * (t - ti)))


class Richards(AsymptoticCurve):
    """Linf·(1 − delta·exp(−K·(t − ti)))^(1/delta): the four curves above, and all between."""

    id = "richards"
    contains = CLASSIC_CURVES
    name = say("Richards")
    references = (RICHARDS_1959,)
    equation = r"Y(t) = Y_\infty\,\bigl(1 - \delta\,e^{-K(t - t_i)}\bigr)^{1/\delta}"
    parameters = (
        ASYMPTOTE,
        GROWTH_COEFFICIENT,
        INFLECTION_TIME,
        Parameter(
            "delta", "δ", say("Shape: 1 is von Bertalanffy, 0 Gompertz and −1 logistic"), "shape"
        ),
    )
    suits = say("An S shape whose bend is estimated too; needs data on both sides of it.")
    delta = None

    def size(self, t: Floats, Linf: Floats, K: Floats, ti: Floats, delta: Floats) -> Floats:
        """The size at each time, by the formula above."""
        delta = np.where(delta == 0, NEARLY_ZERO_POWER, delta)
        return Linf * exp(np.log1p(-delta * exp(-K * (t - ti))) / delta)
