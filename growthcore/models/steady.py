"""The farm's rules of thumb, in which one measure of growth stays constant."""

import math

from growthcore.arrays import Floats, exp
from growthcore.models.forms import parameters
from growthcore.models.forms.parameters import Parameter
from growthcore.models.forms.polynomial import PolynomialCurve


class SteadyCurve(PolynomialCurve):
    purpose = "one crop"
    source = "Common farm practice"


class Linear(SteadyCurve):
    """a + b·t: the same gain every day."""

    id = "linear"
    name = "Linear"
    equation = r"Y(t) = a + b\,t"
    parameters = (
        Parameter("a", "a", "The {size} at time 0", "coefficient", 1),
        Parameter("b", "b", "The {size} gained per unit of time", "coefficient", 1, -1),
    )
    suits = "A constant daily gain, as in much of a grow-out."
    default_for = ("length", "weight")

    def size(self, t: Floats, a: Floats, b: Floats) -> Floats:
        return a + b * t


class Exponential(SteadyCurve):
    """y0·exp(r·t): the same percentage every day."""

    id = "exponential"
    name = "Exponential"
    equation = r"Y(t) = y_0\,e^{r\,t}"
    parameters = (
        Parameter("y0", "y₀", "The {size} at time 0", "coefficient", 1, positive=True),
        parameters.rate("r", "r", "The specific growth rate; 100·r is in percent", positive=False),
    )
    suits = "A constant specific growth rate, as in larvae and fry."
    default_for = ("weight",)
    power = 0.0
    log_base = math.e

    def size(self, t: Floats, y0: Floats, r: Floats) -> Floats:
        return y0 * exp(r * t)


class CubeRoot(SteadyCurve):
    """(a + b·t)³: the curve behind the thermal growth coefficient."""

    id = "cube_root"
    name = "Cube root"
    equation = r"Y(t) = (a + b\,t)^3"
    parameters = (
        Parameter("a", "a", "The cube root of the {size} at time 0", "coefficient", 1 / 3),
        Parameter(
            "b", "b", "The gain in that cube root per unit of time", "coefficient", 1 / 3, -1
        ),
    )
    suits = "Weights of animals whose length grows steadily, such as trout and salmon."
    default_for = ("weight",)
    power = 1 / 3

    def size(self, t: Floats, a: Floats, b: Floats) -> Floats:
        return (a + b * t) ** 3
