"""What each parameter means, its unit, and the values that it may take."""

import math
from dataclasses import dataclass
from typing import Literal

from growthcore.models.forms.frame import DataScale
from growthcore.records.units import Units
from growthcore.text import titled

Role = Literal["size", "rate", "time", "shape", "coefficient"]

_POWERS = {1: "", 2: "²", 3: "³"}


@dataclass(frozen=True)
class Parameter:
    """One parameter of a curve. In its texts, {Y} stands for L or W, and {size} for the noun."""

    name: str
    symbol: str
    meaning: str
    role: Role
    size_power: float = 0
    time_power: int = 0
    lower: float = -math.inf
    upper: float = math.inf
    positive: bool = False
    """0 itself is outside the domain, so an estimate that runs to 0 is not estimable."""

    def __post_init__(self) -> None:
        if self.positive:
            object.__setattr__(self, "lower", 0.0)

    def allows(self, value: float) -> bool:
        inside = math.isfinite(value) and self.lower <= value <= self.upper
        return inside and (value > 0 or not self.positive)

    @property
    def domain(self) -> str:
        """The allowed values, in words."""
        if self.positive:
            return "a number above 0"
        if math.isfinite(self.lower) and math.isfinite(self.upper):
            return f"a number from {self.lower:g} to {self.upper:g}"
        return f"{self.lower:g} or more" if math.isfinite(self.lower) else "a finite number"

    def typical(self, frame: DataScale) -> float:
        """The order of magnitude that the data's own scales suggest."""
        return float(frame.scale**self.size_power * frame.span**self.time_power)

    def label(self, units: Units) -> str:
        return self.symbol.format(Y=units.letter)

    def title(self, units: Units) -> str:
        """'K (per year)'."""
        return titled(self.label(units), self.unit(units))

    def explain(self, units: Units) -> str:
        return self.meaning.format(size=units.noun)

    def unit(self, units: Units) -> str:
        """'cm', 'per year', 'g/day²'; empty where there is none, or it is not known."""
        if (self.size_power and not units.size) or (self.time_power and not units.time):
            return ""
        size = f"{'' if self.size_power == 1 else '∛'}{units.size}" if self.size_power else ""
        if self.time_power >= 0:
            return f"{units.time}s" if self.time_power else size
        per = f"{units.time}{_POWERS[-self.time_power]}"
        return f"{size}/{per}" if size else f"per {per}"


def size(name: str, symbol: str, meaning: str, positive: bool = False) -> Parameter:
    return Parameter(name, symbol, meaning, "size", size_power=1, positive=positive)


def rate(
    name: str, symbol: str, meaning: str, positive: bool = True, lower: float = -math.inf
) -> Parameter:
    return Parameter(name, symbol, meaning, "rate", time_power=-1, positive=positive, lower=lower)


def time(name: str, symbol: str, meaning: str) -> Parameter:
    return Parameter(name, symbol, meaning, "time", time_power=1)


ASYMPTOTE = size("Linf", "{Y}∞", "The maximum: the average {size} at which growth levels off", True)
GROWTH_COEFFICIENT = rate("K", "K", "How quickly the maximum is approached")
ORIGIN_TIME = time("t0", "t₀", "The time at which the curve's {size} would be 0")
INFLECTION_TIME = time("ti", "tᵢ", "The time of fastest growth")
