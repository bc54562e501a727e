"""Searches a polynomial on a centred clock, so that calendar years cannot spoil it."""

import math
from typing import ClassVar

import numpy as np
from scipy.linalg import null_space

from growthcore.arrays import Floats
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.form import Axis, Held, Parameterisation, Values
from growthcore.text import Text, say

_LN10 = math.log(10)
# A held factor may be nearly any positive number that a float can hold.
_LEAST_FACTOR = 1e-290
_MOST_FACTOR = 1e290


class PolynomialCurve(Curve):
    """A curve whose size, its cube root or its logarithm is a polynomial in t or log10(t + 1)."""

    power: ClassVar[float] = 1.0
    """1, 1/3, or 0 for the logarithm."""
    log_base: ClassVar[float] = 10.0
    log_time: ClassVar[bool] = False

    def objection(self) -> Text | None:
        """Refuse times at which log(t + 1) is not defined."""
        if self.log_time and self.scale.first <= -1:
            return say(
                "The {model} curve takes the logarithm of t + 1, so every time must be above −1.",
                model=self.name,
            )
        return None

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        return PolynomialForm(self, held)


class PolynomialForm(Parameterisation):
    """Searches a polynomial in coefficients of time that is centred on the data.

    Its axes are the held coefficients, and a basis of the centred ones that those leave free.
    A constant term that is declared positive multiplies the curve, as y0 does in y0·e^(r·t).
    """

    def __init__(self, curve: PolynomialCurve, held: Held) -> None:
        self.power = curve.power
        self.log_time = curve.log_time
        self.names = [parameter.name for parameter in curve.parameters]
        self.factor = self.names[0] if curve.parameters[0].positive else None
        first, last = self._clock(np.array([curve.scale.first, curve.scale.last]))
        self.centre = (first + last) / 2
        self.half = (last - first) / 2

        degrees = range(len(self.names))
        unit = curve.scale.largest_size**self.power if self.power else 1 / math.log(curve.log_base)
        self.unit: float = unit if self.power else 1.0
        # Row i gives the published coefficient i from the centred ones.
        self.to_published = unit * np.array(
            [
                [math.comb(j, i) * (-self.centre) ** max(j - i, 0) / self.half**j for j in degrees]
                for i in degrees
            ]
        )
        held_rows = [i for i in degrees if self.names[i] in held]
        norms = np.linalg.norm(self.to_published[held_rows], axis=1)
        constraints = self.to_published[held_rows] / norms[:, None]
        free = null_space(constraints) if held_rows else np.eye(len(degrees))
        self.to_centred = np.hstack([np.linalg.pinv(constraints) / norms, free])
        self.axes = (
            *(
                self._held_axis(self.names[i], norm)
                for i, norm in zip(held_rows, norms, strict=True)
            ),
            *(Axis(f"free {i} of {free.shape[1]}") for i in range(free.shape[1])),
        )

    def _held_axis(self, name: str, unit: float) -> Axis:
        """The axis for a published coefficient that the search must not move."""
        if name == self.factor:
            return Axis(name, (1.0,), _LEAST_FACTOR, _MOST_FACTOR, warp="exp")
        return Axis(name, unit=unit)

    def _clock(self, t: Floats) -> Floats:
        """The polynomial's variable: t, or log10(t + 1)."""
        return np.log1p(t) / _LN10 if self.log_time else t

    def _centred_coefficients(self, values: Values) -> list[Floats]:
        """The coefficients in centred time, from the constant term up."""
        numbers = [
            np.log(values[axis.name]) if axis.name == self.factor else values[axis.name]
            for axis in self.axes
        ]
        return [_weighted_sum(row, numbers) for row in self.to_centred]

    def _evaluate(self, t: Floats, coefficients: list[Floats]) -> Floats:
        """The value of a polynomial with these centred coefficients, by Horner's rule."""
        x = (self._clock(t) - self.centre) / self.half
        total: Floats = np.zeros_like(x)
        for coefficient in reversed(coefficients):
            total = total * x + coefficient
        return self.unit * total

    def linear_part(self, t: Floats, values: Values) -> Floats:
        """The polynomial itself: the size, its cube root or its logarithm."""
        return self._evaluate(t, self._centred_coefficients(values))

    def size(self, t: Floats, values: Values) -> Floats:
        """The size at each time, from the values of the axes."""
        z = self.linear_part(t, values)
        return z ** round(1 / self.power) if self.power else np.exp(z)

    def rate(self, t: Floats, values: Values) -> Floats:
        """The exact dy/dt at each time."""
        centred = self._centred_coefficients(values)
        derivative = [j * c / self.half for j, c in enumerate(centred)][1:]
        slope = self._evaluate(t, derivative)
        if self.log_time:
            slope = slope / ((t + 1) * _LN10)
        if not self.power:
            return slope * self.size(t, values)
        exponent = round(1 / self.power)
        return slope * exponent * self.linear_part(t, values) ** (exponent - 1)

    def parameters(self, values: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        centred = self._centred_coefficients(values)
        rows = zip(self.names, self.to_published, strict=True)
        published = {name: _weighted_sum(row, centred) for name, row in rows}
        if self.factor:
            published[self.factor] = np.exp(published[self.factor])
        return {**published, **values}


def _weighted_sum(weights: Floats, arrays: list[Floats]) -> Floats:
    """Terms of weight 0 are skipped, so that an infinite one cannot make the sum NaN."""
    terms = (weight * array for weight, array in zip(weights, arrays, strict=True) if weight)
    return sum(terms, np.zeros(1))
