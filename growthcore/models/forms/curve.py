"""What every curve has, and the search that a curve gets unless it brings its own."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.form import (
    STEEPNESS,
    STEEPNESS_OF_EITHER_SIGN,
    Axis,
    Held,
    Parameterisation,
    Values,
    rate_axis,
    time_axis,
)
from growthcore.models.forms.parameters import Parameter
from growthcore.records.units import SizeKind, Units
from growthcore.text import Text
from growthcore.text.citations import Reference

# The grids that the default search tries: times as shares of the data's span, and pure numbers.
_TIME_SHARES = (-3, -1, -0.4, -0.15, -0.03, 0.1, 0.3, 0.5, 0.7, 1, 2)
_SHAPES = (-3, -1, -0.3, 0.1, 0.3, 0.6, 1, 2, 4)

Purpose = Literal[
    "classic", "one crop", "long lives", "seasons", "description", "other parameters", "typed"
]

CURVES: dict[str, type["Curve"]] = {}
"""Every built-in curve by id. Defining a subclass with an id is what adds it."""

# A slope by a complex step subtracts nothing, so a step this small makes it exact to rounding.
_COMPLEX_STEP = 1e-30


@dataclass(frozen=True)
class Curve(ABC):
    """A growth curve, with the constants that it takes from one data set."""

    scale: DataScale

    id: ClassVar[str]
    name: ClassVar[Text]
    equation: ClassVar[str]
    """LaTeX, in which Y stands for L or W."""
    parameters: ClassVar[tuple[Parameter, ...]]
    purpose: ClassVar[Purpose]
    suits: ClassVar[Text]
    """A line on when to choose it."""
    references: ClassVar[tuple[Reference, ...]] = ()
    """The works that the methods cite for it."""
    default_for: ClassVar[tuple[SizeKind, ...]] = ()
    """The kinds of size for which it is fitted unasked."""
    contains: ClassVar[tuple[str, ...]] = ()
    """The curves that are cases or limits of it."""
    uses_reference_times: ClassVar[bool] = False
    index_for: ClassVar[SizeKind | None] = None
    """The kind of size for which its K and Linf give a growth performance index."""
    depends_on_time_unit: ClassVar[bool] = False
    holds_a_time: ClassVar[bool] = False
    """Whether it holds a number that would mean something else in degree-days."""
    has_waves: ClassVar[bool] = False
    """Whether it may rise and fall every year, so that it takes many points to draw."""
    asymptote: ClassVar[str | None] = None
    """The name of the parameter that is its maximum size, if one is."""

    def __init_subclass__(cls) -> None:
        if any(parameter.name == "Linf" for parameter in vars(cls).get("parameters", ())):
            cls.asymptote = "Linf"
        elif "parameters" in vars(cls):
            cls.asymptote = None
        if vars(cls).get("purpose") == "seasons":
            cls.has_waves = True
        if "id" in vars(cls):
            CURVES[cls.id] = cls

    @abstractmethod
    def size(self, t: Floats, *args: Any, **kwargs: Any) -> Floats:
        """The formula as published, with the parameters by name."""

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in while the parameters in `held` stay at their values."""
        return PlainForm(
            self.size, tuple(_plain_axis(parameter, self.scale) for parameter in self.parameters)
        )

    @classmethod
    def equation_in(cls, units: Units) -> str:
        """The equation in LaTeX, written with L for lengths or W for weights."""
        return cls.equation.replace("Y", units.letter)

    def objection(self) -> Text | None:
        """Say why the data's times cannot support this curve. None means that they can."""
        return None

    def why_no_curve(self, needs_positive_sizes: bool) -> Text | None:
        """Say why a search found no curve at all, if the formula itself tells."""
        return None

    def remark(self, estimates: Held) -> Text | None:
        """Say what the estimates imply about the curve's shape, if there is anything to add."""
        return None


class PlainForm(Parameterisation):
    """Searches a formula in its own parameters. The formula must be linear in its sizes."""

    tries = 8

    def __init__(self, formula: Callable[..., Floats], axes: tuple[Axis, ...]) -> None:
        self.formula = formula
        self.axes = axes

    def size(self, t: Floats, values: Values) -> Floats:
        """The size at each time, from the values of the axes."""
        return self.formula(t, **values)

    def rate(self, t: Floats, values: Values) -> Floats:
        """The exact dy/dt at each time."""
        return np.imag(self.formula(t + _COMPLEX_STEP * 1j, **values)) / _COMPLEX_STEP

    def parameters(self, values: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        return dict(values)


def _plain_axis(parameter: Parameter, scale: DataScale) -> Axis:
    """The axis for a parameter, chosen by its role. Sizes are solved exactly, with no grid."""
    name = parameter.name
    lower = parameter.lower
    if parameter.size_power:
        return Axis(name, None, lower, parameter.upper, unit=parameter.typical(scale))
    if parameter.role == "rate":
        return rate_axis(name, scale, STEEPNESS if lower >= 0 else STEEPNESS_OF_EITHER_SIGN)
    if parameter.role == "time":
        return time_axis(name, scale, _TIME_SHARES)
    return Axis(name, _SHAPES, lower, parameter.upper, warp="sinh")
