"""A typed equation as a curve, which every analysis can then use like a built-in one."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.form import Held, Parameterisation
from growthcore.models.forms.parameters import ASYMPTOTE, Parameter, Role
from growthcore.models.typed import probing
from growthcore.models.typed.dimensions import Dimension, dimensions_of
from growthcore.models.typed.equation import Equation, Limits, read_equation
from growthcore.models.typed.form import Part, TypedForm
from growthcore.models.typed.tree import TIME, Number, linear_symbols
from growthcore.models.typed.typesetting import as_latex, label_of
from growthcore.records.units import Units
from growthcore.text import Text, number, say, verbatim

# Reading an equation takes milliseconds, and every page asks for its curve many times.
_EQUATIONS_KEPT = 256
# The units that can be shown, with the part that such a parameter plays.
_ROLES: dict[Dimension, Role] = {
    Dimension(1, 0): "size",
    Dimension(0, -1): "rate",
    Dimension(0, 1): "time",
    Dimension(0, 0): "shape",
    **{Dimension(1, power): "coefficient" for power in (-1, -2, -3)},
    **{Dimension(0, power): "coefficient" for power in (-2, -3)},
}


class TypedCurve(Curve):
    """The curve of a typed equation. `typed_curve` makes a subclass for each equation."""

    typed: ClassVar[Equation]
    parts: ClassVar[tuple[Part, ...]]

    purpose = "typed"
    suits = say("Your own equation.")

    def size(self, t: Floats, *args: Any, **kwargs: Any) -> Floats:
        """The size at each time, with the parameters in their order or by name."""
        values = dict(zip(self.typed.parameters, args, strict=False)) | kwargs
        return self.form({}).size(t, values)

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, which are the same whatever is held."""
        return TypedForm(self.typed, self.parts, self.scale, self.has_waves)

    @np.errstate(all="ignore")
    def why_no_curve(self, needs_positive_sizes: bool) -> Text | None:
        """Name a time at which the equation fails, whatever its parameters are."""
        form = TypedForm(self.typed, self.parts, self.scale, self.has_waves)
        sizes = form.size(self.scale.ends, form.decode(form.draws()))
        for time, at_that_time in zip(self.scale.ends, sizes.T, strict=True):
            blanks = {"model": self.name, "time": number(time)}
            if not np.isfinite(at_that_time).any():
                return say(
                    "{model} has no value at t = {time}. Shift the time, as in ln(t + 1), or leave "
                    "out those rows.",
                    **blanks,
                )
            if needs_positive_sizes and not at_that_time[np.isfinite(at_that_time)].any():
                return say(
                    "{model} is always 0 at t = {time}, so it is left out when the scatter grows "
                    "with size. Add a starting size or t0 to it, or choose additive error.",
                    **blanks,
                )
        return None

    @classmethod
    def equation_in(cls, units: Units, numbers: Mapping[str, str] | None = None) -> str:
        """The equation in LaTeX. `numbers` holds digits to write in place of the parameters."""
        fixed = {
            name: as_latex(Number(value, repr(value).removesuffix(".0")), {})
            for name, value in cls.typed.fixed.items()
        }
        return f"{units.letter}({TIME}) = {as_latex(cls.typed.tree, fixed | dict(numbers or {}))}"

    def __reduce__(self) -> tuple[Callable[..., Curve], tuple[str, DataScale]]:
        # Pickle finds a class by its name, and these classes are made while the program runs.
        return _unpickle, (self.id, self.scale)


def _unpickle(model: str, scale: DataScale) -> Curve:
    return typed_curve(model)(scale)


def typed_curve(text: str) -> type[TypedCurve]:
    """The curve of an equation. A mistake in it is refused, with its place."""
    if not isinstance(text, str):
        raise DataError(say("An equation must be text, such as {example}.", example="'a*t^b'"))
    return _typed_curve(str(text))


@lru_cache(_EQUATIONS_KEPT)
@np.errstate(all="ignore")
def _typed_curve(text: str) -> type[TypedCurve]:
    equation = read_equation(text)
    if equation.id != text:
        return _typed_curve(equation.id)
    probing.refuse_twins(equation)
    # The search takes the numbers in an equation at face value. A unit is shown to the user only
    # if it holds whatever they stand for: in K*t/365, K is not per day.
    likely = dimensions_of(equation, numbers_have_units=False)
    certain = dimensions_of(equation, numbers_have_units=True)
    sizes = [name for name in equation.parameters if likely.known.get(name) == (1, 0)]
    linear = linear_symbols(equation.tree, [*sizes, *equation.parameters])
    maximum = probing.asymptote_of(equation)

    class OneEquation(TypedCurve):
        typed = equation
        name = verbatim(equation.name or equation.formula)
        parts = tuple(
            _part(equation, symbol, likely.known.get(symbol), symbol in linear)
            for symbol in equation.parameters
        )
        parameters = tuple(
            _parameter(part, certain.known.get(part.name), part.name == maximum) for part in parts
        )
        has_waves = probing.has_waves(equation.tree)
        holds_a_time = not likely.is_consistent or _limits_a_time(equation, likely.known)

    OneEquation.asymptote = maximum
    # A class that has its id from the start enters the list of built-in curves.
    OneEquation.id = equation.id
    return OneEquation


def _part(equation: Equation, name: str, dimension: Dimension | None, is_linear: bool) -> Part:
    limits = equation.limits_of(name)
    period = probing.period_of(equation, name) if limits == Limits() else None
    return Part(
        name,
        limits,
        dimension,
        is_linear,
        probing.cannot_be_zero(equation, name),
        probing.is_raised_to_time(equation.tree, name),
        period,
    )


def _parameter(part: Part, dimension: Dimension | None, is_maximum: bool) -> Parameter:
    if dimension is None or dimension not in _ROLES:
        dimension = None
    return Parameter(
        part.name,
        label_of(part.name),
        ASYMPTOTE.meaning if is_maximum else say("A parameter of your equation"),
        _ROLES[dimension] if dimension else "coefficient",
        *(dimension or Dimension(0, 0)),
        *part.limits,
        cannot_be_zero=part.cannot_be_zero,
    )


def _limits_a_time(equation: Equation, known: Mapping[str, Dimension]) -> bool:
    """Whether a limit or a fixed value would mean something else in another unit of time."""
    for name, limits in equation.limits.items():
        has_a_number = any(math.isfinite(end) and end != 0 for end in limits)
        if has_a_number and (name not in known or known[name].time_power):
            return True
    return False
