"""Chen's five polynomials, which describe the data and claim nothing about the animal."""

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms.parameters import Parameter
from growthcore.models.forms.polynomial import PolynomialCurve

_TERMS = ("The constant term", "The linear term", "The squared term", "The cubed term")
_LOG_TIME = r",\quad x = \log_{10}(t + 1)"


def _coefficients(count: int, in_size: bool, in_time: bool) -> tuple[Parameter, ...]:
    return tuple(
        Parameter(name, name, _TERMS[i], "coefficient", int(in_size), -i if in_time else 0)
        for i, name in enumerate("abcd"[:count])
    )


class ChenPolynomial(PolynomialCurve):
    purpose = "description"
    source = "Chen, Jackson & Harvey 1992"


class Quadratic(ChenPolynomial):
    """a + b·t + c·t²."""

    id = "quadratic"
    contains = ("linear",)
    name = "Quadratic (PF1)"
    equation = r"Y(t) = a + b\,t + c\,t^2"
    parameters = _coefficients(3, in_size=True, in_time=True)
    suits = "One gentle bend, up or down."

    def size(self, t: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
        return a + b * t + c * t**2


class QuadraticLogTime(ChenPolynomial):
    """a + b·x + c·x², with x = log10(t + 1)."""

    id = "quadratic_log_time"
    name = "Quadratic in log time (PF2)"
    equation = rf"Y(t) = a + b\,x + c\,x^2{_LOG_TIME}"
    parameters = _coefficients(3, in_size=True, in_time=False)
    suits = "Growth that slows early and then goes on; made for ages in years."
    log_time = depends_on_time_unit = True

    def size(self, t: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
        x: Floats = np.log10(t + 1)
        return a + b * x + c * x**2


class LogQuadraticLogTime(ChenPolynomial):
    """10^(a + b·x + c·x²), with x = log10(t + 1)."""

    id = "log_quadratic_log_time"
    name = "Log-quadratic in log time (PF3)"
    equation = rf"\log_{{10}} Y(t) = a + b\,x + c\,x^2{_LOG_TIME}"
    parameters = _coefficients(3, in_size=False, in_time=False)
    suits = "A bent power law that stays above zero; made for ages in years."
    power = 0.0
    log_time = depends_on_time_unit = True

    def size(self, t: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
        x: Floats = np.log10(t + 1)
        return 10 ** (a + b * x + c * x**2)


class LogQuadratic(ChenPolynomial):
    """10^(a + b·t + c·t²)."""

    id = "log_quadratic"
    contains = ("exponential",)
    name = "Log-quadratic (PF4)"
    equation = r"\log_{10} Y(t) = a + b\,t + c\,t^2"
    parameters = _coefficients(3, in_size=False, in_time=True)
    suits = "A specific growth rate that changes steadily."
    power = 0.0

    def size(self, t: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
        return 10 ** (a + b * t + c * t**2)


class Cubic(ChenPolynomial):
    """a + b·t + c·t² + d·t³."""

    id = "cubic"
    contains = ("quadratic", "linear", "cube_root")
    name = "Cubic (PF5)"
    equation = r"Y(t) = a + b\,t + c\,t^2 + d\,t^3"
    parameters = _coefficients(4, in_size=True, in_time=True)
    suits = "Two bends; follows the data closely, and is wild beyond it."

    def size(self, t: Floats, a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
        return a + b * t + c * t**2 + d * t**3
