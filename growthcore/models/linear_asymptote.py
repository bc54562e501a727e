"""Von Bertalanffy's curve with a maximum that itself moves with age."""

from typing import NamedTuple

import numpy as np

from growthcore.arrays import Floats, exp
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.form import (
    STEEPNESS,
    TINY,
    Axis,
    Held,
    Parameterisation,
    Values,
    rate_axis,
)
from growthcore.models.forms.parameters import GROWTH_COEFFICIENT, ORIGIN_TIME, Parameter
from growthcore.models.forms.saturating import origin_axis
from growthcore.text import say
from growthcore.text.references import PORCH_2002


class LinearVonBertalanffy(Curve):
    """(b0 + b1·t)·(1 − exp(−K·(t − t0)))."""

    id = "linear_von_bertalanffy"
    contains = ("von_bertalanffy", "linear")
    name = say("Linear von Bertalanffy")
    equation = r"Y(t) = (b_0 + b_1 t)\bigl(1 - e^{-K(t - t_0)}\bigr)"
    parameters = (
        Parameter(
            "b0", "b₀", say("The line that the size approaches, at time 0"), "size", size_power=1
        ),
        Parameter(
            "b1",
            "b₁",
            say("The size still gained per unit of time in old age"),
            "coefficient",
            size_power=1,
            time_power=-1,
        ),
        GROWTH_COEFFICIENT,
        ORIGIN_TIME,
    )
    purpose = "long lives"
    suits = say("Animals that never quite stop growing: the curve settles onto a sloping line.")
    references = (PORCH_2002,)

    def size(self, t: Floats, b0: Floats, b1: Floats, K: Floats, t0: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return (b0 + b1 * t) * (1 - exp(-K * (t - t0)))

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        return LinearAsymptoteForm(self.scale, held)


class _Line(NamedTuple):
    """The line that the curve settles onto, and how quickly it does so."""

    K: Floats
    reached: Floats
    """The share of the line's height that the curve has reached at the last time."""
    level: Floats
    """The line's height at the form's pivot."""
    slope: Floats


class LinearAsymptoteForm(Parameterisation):
    """Searches the curve in `last` and `tilt`, which stay finite as K → 0. b0 and b1 do not.

    They are the line's level and slope, each times the share reached at the last time.
    """

    tries = 9

    def __init__(self, scale: DataScale, held: Held) -> None:
        self.scale = scale
        # With b0 held, the line can only turn about time 0.
        self.pivot = 0.0 if "b0" in held else scale.last
        reach = max(abs(scale.first - self.pivot), abs(scale.last - self.pivot))
        level = Axis("b0" if "b0" in held else "last", unit=scale.largest_size)
        slope = Axis("b1" if "b1" in held else "tilt", unit=scale.largest_size / reach)
        self.axes = (level, slope, rate_axis("K", scale, STEEPNESS[:-1]), origin_axis("t0", scale))
        self.nested = () if "b1" in held else ({"tilt": 0.0},)

    def _line(self, values: Values) -> _Line:
        """Work out the line from whichever axes this form has."""
        K = np.maximum(values["K"], TINY)
        reached = -np.expm1(-K * (self.scale.last - values["t0"]))
        level = values["b0"] if "b0" in values else values["last"] / reached
        slope = values["b1"] if "b1" in values else values["tilt"] / reached
        return _Line(K, reached, level, slope)

    def size(self, t: Floats, values: Values) -> Floats:
        """The size at each time, from the values of the axes."""
        K, _, level, slope = self._line(values)
        size: Floats = -(level + slope * (t - self.pivot)) * np.expm1(-K * (t - values["t0"]))
        return size

    def rate(self, t: Floats, values: Values) -> Floats:
        """The exact dy/dt at each time."""
        K, _, level, slope = self._line(values)
        fall = -K * (t - values["t0"])
        rate: Floats = (level + slope * (t - self.pivot)) * K * exp(fall) - slope * np.expm1(fall)
        return rate

    def parameters(self, values: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        K, reached, level, slope = self._line(values)
        line = {"b0": level - slope * self.pivot, "b1": slope}
        return {
            **{name: np.where(K > TINY, b, np.copysign(np.inf, b)) for name, b in line.items()},
            "last": (level + slope * (self.scale.last - self.pivot)) * reached,
            "tilt": slope * reached,
            **values,
        }
