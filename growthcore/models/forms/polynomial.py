"""Searches a polynomial on a centred clock, so that calendar years cannot spoil it."""

import math
from typing import ClassVar

import numpy as np
from scipy.linalg import null_space

from growthcore.arrays import Floats
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.form import Axis, Held, Parameterisation, Values

_LN10 = math.log(10)


class PolynomialCurve(Curve):
    """A curve whose size, its cube root or its logarithm is a polynomial in t or log10(t + 1)."""

    power: ClassVar[float] = 1.0
    """1, 1/3, or 0 for the logarithm."""
    log_base: ClassVar[float] = 10.0
    log_time: ClassVar[bool] = False

    def objection(self) -> str | None:
        if self.log_time and self.frame.first <= -1:
            return "takes the logarithm of t + 1, so every time must be above −1"
        return None

    def form(self, held: Held) -> Parameterisation:
        return PolynomialForm(self, held)


class PolynomialForm(Parameterisation):
    """Its axes are the held coefficients, and a basis of the centred ones that those leave free.

    A constant term that is declared positive multiplies the curve, as y0 does in y0·e^(r·t).
    """

    def __init__(self, curve: PolynomialCurve, held: Held) -> None:
        self.power, self.log_time = curve.power, curve.log_time
        self.names = [p.name for p in curve.parameters]
        self.factor = self.names[0] if curve.parameters[0].positive else None
        first, last = self._clock(np.array([curve.frame.first, curve.frame.last]))
        self.centre, self.half = (first + last) / 2, (last - first) / 2

        degrees = range(len(self.names))
        unit = curve.frame.scale**self.power if self.power else 1 / math.log(curve.log_base)
        self.unit: float = unit if self.power else 1.0
        # Row i gives the published coefficient i from the centred ones.
        self.to_published = unit * np.array(
            [
                [math.comb(j, i) * (-self.centre) ** max(j - i, 0) / self.half**j for j in degrees]
                for i in degrees
            ]
        )
        rows = [i for i in degrees if self.names[i] in held]
        norms = np.linalg.norm(self.to_published[rows], axis=1)
        constraints = self.to_published[rows] / norms[:, None]
        free = null_space(constraints) if rows else np.eye(len(degrees))
        self.to_centred = np.hstack([np.linalg.pinv(constraints) / norms, free])
        self.axes = (
            *(self._held_axis(self.names[i], norm) for i, norm in zip(rows, norms, strict=True)),
            *(Axis(f"free {i} of {free.shape[1]}") for i in range(free.shape[1])),
        )

    def _held_axis(self, name: str, unit: float) -> Axis:
        if name == self.factor:
            return Axis(name, (1.0,), 1e-290, 1e290, warp="exp")
        return Axis(name, unit=unit)

    def _clock(self, t: Floats) -> Floats:
        return np.log1p(t) / _LN10 if self.log_time else t

    def _centred(self, v: Values) -> list[Floats]:
        values = [np.log(v[a.name]) if a.name == self.factor else v[a.name] for a in self.axes]
        return [_combine(row, values) for row in self.to_centred]

    def _evaluate(self, t: Floats, coefficients: list[Floats]) -> Floats:
        x = (self._clock(t) - self.centre) / self.half
        total: Floats = np.zeros_like(x)
        for coefficient in reversed(coefficients):
            total = total * x + coefficient
        return self.unit * total

    def linear_part(self, t: Floats, v: Values) -> Floats:
        return self._evaluate(t, self._centred(v))

    def size(self, t: Floats, v: Values) -> Floats:
        z = self.linear_part(t, v)
        return z ** round(1 / self.power) if self.power else np.exp(z)

    def rate(self, t: Floats, v: Values) -> Floats:
        derivative = [j * c / self.half for j, c in enumerate(self._centred(v))][1:]
        slope = self._evaluate(t, derivative)
        if self.log_time:
            slope = slope / ((t + 1) * _LN10)
        if not self.power:
            return slope * self.size(t, v)
        exponent = round(1 / self.power)
        return slope * exponent * self.linear_part(t, v) ** (exponent - 1)

    def parameters(self, v: Values) -> dict[str, Floats]:
        centred = self._centred(v)
        rows = zip(self.names, self.to_published, strict=True)
        published = {name: _combine(row, centred) for name, row in rows}
        if self.factor:
            published[self.factor] = np.exp(published[self.factor])
        return {**published, **v}


def _combine(weights: Floats, arrays: list[Floats]) -> Floats:
    terms = (weight * array for weight, array in zip(weights, arrays, strict=True) if weight)
    return sum(terms, np.zeros(1))
