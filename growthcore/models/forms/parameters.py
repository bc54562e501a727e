"""What each parameter means, its unit, and the values that it may take."""

import math
from dataclasses import dataclass
from typing import Literal

from growthcore.models.forms.data_scale import DataScale
from growthcore.records.phrases import time_unit_name, time_unit_plural
from growthcore.records.units import Units
from growthcore.text import Text, number, say, titled, verbatim

Role = Literal["size", "rate", "time", "shape", "coefficient"]

_SUPERSCRIPTS = {1: "", 2: "²", 3: "³"}


@dataclass(frozen=True)
class Parameter:
    """One parameter of a curve."""

    name: str
    """Its name in code and in results, such as "Linf"."""
    symbol: str
    """How people write it. {Y} stands for L or W, whichever was measured."""
    meaning: Text
    role: Role
    size_power: float = 0
    time_power: int = 0
    """Its unit is size**size_power × time**time_power."""
    lower: float = -math.inf
    upper: float = math.inf
    positive: bool = False
    """0 itself is outside the domain, so an estimate that runs to 0 is not estimable."""
    cannot_be_zero: bool = False
    """It may have either sign, but at 0 the curve or another parameter loses its meaning."""

    def __post_init__(self) -> None:
        if self.positive:
            object.__setattr__(self, "lower", 0.0)

    def allows(self, value: float) -> bool:
        """Whether the parameter can take this value."""
        inside = math.isfinite(value) and self.lower <= value <= self.upper
        return inside and (value > 0 or not self.positive)

    @property
    def domain(self) -> Text:
        """A sentence that says which values are allowed."""
        if self.positive:
            return say("It must be a number above 0.")
        if math.isfinite(self.lower) and math.isfinite(self.upper):
            return say(
                "It must be a number from {lower} to {upper}.",
                lower=number(self.lower),
                upper=number(self.upper),
            )
        if math.isfinite(self.lower):
            return say("It must be {lower} or more.", lower=number(self.lower))
        if math.isfinite(self.upper):
            return say("It must be {upper} or less.", upper=number(self.upper))
        return say("It must be a finite number.")

    def typical(self, scale: DataScale) -> float:
        """The order of magnitude that the data's own sizes and times suggest for it."""
        return float(scale.largest_size**self.size_power * scale.span**self.time_power)

    def label(self, units: Units) -> Text:
        """Its symbol for this kind of size: 'L∞' or 'W∞'."""
        return verbatim(self.symbol.format(Y=units.letter))

    def title(self, units: Units) -> Text:
        """Its symbol with its unit: 'K (per year)'."""
        return titled(self.label(units), self.unit(units))

    def explain(self, units: Units) -> Text:
        """What it means, in words that suit both lengths and weights."""
        return self.meaning

    def unit(self, units: Units) -> Text:
        """Its unit: 'cm', 'per year', 'g/day²'. It is empty if there is none, or none is known."""
        if (self.size_power and not units.size) or (self.time_power and not units.time):
            return verbatim("")
        if self.time_power > 0:
            return time_unit_plural(units.time)
        size_unit = self._size_unit(units)
        if self.time_power == 0:
            return verbatim(size_unit)
        time_unit = time_unit_name(units.time)
        power = _SUPERSCRIPTS[-self.time_power]
        if not size_unit:
            return say("per {time_unit}{power}", time_unit=time_unit, power=power)
        return say(
            "{size_unit}/{time_unit}{power}", size_unit=size_unit, time_unit=time_unit, power=power
        )

    def _size_unit(self, units: Units) -> str:
        """The part of the unit that comes from size. Its power is 0, 1 or a third."""
        if not self.size_power:
            return ""
        return f"{units.size}" if self.size_power == 1 else f"∛{units.size}"


def size(name: str, symbol: str, meaning: Text, positive: bool = False) -> Parameter:
    """Declare a parameter that is a length or a weight."""
    return Parameter(name, symbol, meaning, "size", size_power=1, positive=positive)


def rate(
    name: str, symbol: str, meaning: Text, positive: bool = True, lower: float = -math.inf
) -> Parameter:
    """Declare a parameter that is counted per unit of time."""
    return Parameter(name, symbol, meaning, "rate", time_power=-1, positive=positive, lower=lower)


def time(name: str, symbol: str, meaning: Text) -> Parameter:
    """Declare a parameter that is a point in time."""
    return Parameter(name, symbol, meaning, "time", time_power=1)


ASYMPTOTE = size(
    "Linf", "{Y}∞", say("The maximum: the average size at which growth levels off"), positive=True
)
GROWTH_COEFFICIENT = rate("K", "K", say("How quickly the maximum is approached"))
ORIGIN_TIME = time("t0", "t₀", say("The time at which the curve's size would be 0"))
INFLECTION_TIME = time("ti", "tᵢ", say("The time of fastest growth"))
