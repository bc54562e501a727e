"""Chen's five polynomials, which describe the data and claim nothing about the animal."""

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms.parameters import Parameter
from growthcore.models.forms.polynomial import PolynomialCurve
from growthcore.text import say
from growthcore.text.references import CHEN_1992

_TERMS = {
    "a": say("The constant term"),
    "b": say("The linear term"),
    "c": say("The squared term"),
    "d": say("The cubed term"),
}
_LOG_TIME = r",\quad x = \log_{10}(t + 1)"


def _coefficients(count: int, in_size: bool, in_time: bool) -> tuple[Parameter, ...]:
    """Declare the first `count` coefficients. Logarithms of size or of time have no unit."""
    return tuple(
        Parameter(
            name,
            name,
            _TERMS[name],
            "coefficient",
            size_power=1 if in_size else 0,
            time_power=-degree if in_time else 0,
        )
        for degree, name in enumerate(list(_TERMS)[:count])
    )


class ChenPolynomial(PolynomialCurve):
    """One of the polynomials that Chen and others compared with von Bertalanffy's curve."""

    purpose = "description"
    references = (CHEN_1992,)


class Quadratic(ChenPolynomial):
    """a + b·t + c·t²."""

    id = "quadratic"
    contains = ("linear",)
    name = say("Quadratic (PF1)")
    equation = r"Y(t) = a + b\,t + c\,t^2"
    parameters = _coefficients(3, in_size=True, in_time=True)
    suits = say("One gentle bend, up or down.")

    def size(self, t: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return a + b * t + c * t**2


class QuadraticLogTime(ChenPolynomial):
    """a + b·x + c·x², with x = log10(t + 1)."""

    id = "quadratic_log_time"
    name = say("Quadratic in log time (PF2)")
    equation = rf"Y(t) = a + b\,x + c\,x^2{_LOG_TIME}"
    parameters = _coefficients(3, in_size=True, in_time=False)
    suits = say("Growth that slows early and then goes on; made for ages in years.")
    log_time = True
    depends_on_time_unit = True

    def size(self, t: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
        """The size at each time, by the formula above."""
        x: Floats = np.log10(t + 1)
        return a + b * x + c * x**2


class LogQuadraticLogTime(ChenPolynomial):
    """10^(a + b·x + c·x²), with x = log10(t + 1)."""

    id = "log_quadratic_log_time"
    name = say("Log-quadratic in log time (PF3)")
    equation = rf"\log_{{10}} Y(t) = a + b\,x + c\,x^2{_LOG_TIME}"
    parameters = _coefficients(3, in_size=False, in_time=False)
    suits = say("A bent power law that stays above zero; made for ages in years.")
    power = 0.0
    log_time = True
    depends_on_time_unit = True

    def size(self, t: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
        """The size at each time, by the formula above."""
        x: Floats = np.log10(t + 1)
        return 10 ** (a + b * x + c * x**2)


class LogQuadratic(ChenPolynomial):
    """10^(a + b·t + c·t²)."""

    id = "log_quadratic"
    contains = ("exponential",)
    name = say("Log-quadratic (PF4)")
    equation = r"\log_{10} Y(t) = a + b\,t + c\,t^2"
    parameters = _coefficients(3, in_size=False, in_time=True)
    suits = say("A specific growth rate that changes steadily.")
    power = 0.0

    def size(self, t: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return 10 ** (a + b * t + c * t**2)


class Cubic(ChenPolynomial):
    """a + b·t + c·t² + d·t³."""

    id = "cubic"
    contains = ("quadratic", "linear", "cube_root")
    name = say("Cubic (PF5)")
    equation = r"Y(t) = a + b\,t + c\,t^2 + d\,t^3"
    parameters = _coefficients(4, in_size=True, in_time=True)
    suits = say("Two bends; follows the data closely, and is wild beyond it.")

    def size(self, t: Floats, a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return a + b * t + c * t**2 + d * t**3
