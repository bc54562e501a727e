"""The farm's rules of thumb, in which one measure of growth stays constant."""

import math

from growthcore.arrays import Floats, exp
from growthcore.models.forms import parameters
from growthcore.models.forms.parameters import Parameter
from growthcore.models.forms.polynomial import PolynomialCurve
from growthcore.text import say
from growthcore.text.references import RICKER_1979


class SteadyCurve(PolynomialCurve):
    """A curve whose size, cube root or logarithm is a straight line in time."""

    purpose = "one crop"
    references = (RICKER_1979,)


class Linear(SteadyCurve):
    """a + b·t: the same gain every day."""

    id = "linear"
    name = say("Linear")
    equation = r"Y(t) = a + b\,t"
    parameters = (
        Parameter("a", "a", say("The size at time 0"), "coefficient", size_power=1),
        Parameter(
            "b",
            "b",
            say("The size gained per unit of time"),
            "coefficient",
            size_power=1,
            time_power=-1,
        ),
    )
    suits = say("A constant daily gain, as in much of a grow-out.")
    default_for = ("length", "weight")

    def size(self, t: Floats, a: Floats, b: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return a + b * t


class Exponential(SteadyCurve):
    """y0·exp(r·t): the same percentage every day."""

    id = "exponential"
    name = say("Exponential")
    equation = r"Y(t) = y_0\,e^{r\,t}"
    parameters = (
        Parameter(
            "y0", "y₀", say("The size at time 0"), "coefficient", size_power=1, positive=True
        ),
        parameters.rate(
            "r", "r", say("The specific growth rate; 100·r is in percent"), positive=False
        ),
    )
    suits = say("A constant specific growth rate, as in larvae and fry.")
    default_for = ("weight",)
    power = 0.0
    log_base = math.e

    def size(self, t: Floats, y0: Floats, r: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return y0 * exp(r * t)


class CubeRoot(SteadyCurve):
    """(a + b·t)³: the curve behind the thermal growth coefficient."""

    id = "cube_root"
    name = say("Cube root")
    equation = r"Y(t) = (a + b\,t)^3"
    parameters = (
        Parameter(
            "a", "a", say("The cube root of the size at time 0"), "coefficient", size_power=1 / 3
        ),
        Parameter(
            "b",
            "b",
            say("The gain in that cube root per unit of time"),
            "coefficient",
            size_power=1 / 3,
            time_power=-1,
        ),
    )
    suits = say("Weights of animals whose length grows steadily, such as trout and salmon.")
    default_for = ("weight",)
    power = 1 / 3

    def size(self, t: Floats, a: Floats, b: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return (a + b * t) ** 3
