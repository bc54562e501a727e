"""What the times and sizes of the records are measured in."""

from dataclasses import dataclass
from typing import Literal

SizeKind = Literal["length", "weight"]

MONTHS_IN_A_YEAR = 12
DAYS_IN_A_WEEK = 7
GRAMS_IN_A_KG = 1000
DAY_DECIMALS = 6
"""Days are rounded to this many decimals, so that one moment is equal however it was worked out."""

PER_YEAR = {"day": 365.25, "week": 365.25 / 7, "month": 12.0, "year": 1.0}
IN_CENTIMETRES = {"µm": 1e-4, "mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54}
IN_GRAMS = {"µg": 1e-6, "mg": 1e-3, "g": 1.0, "kg": 1e3, "oz": 28.349523125, "lb": 453.59237}


def kind_of(size_unit: str | None) -> SizeKind | None:
    """Whether a unit measures length or weight."""
    if size_unit in IN_CENTIMETRES:
        return "length"
    return "weight" if size_unit in IN_GRAMS else None


@dataclass(frozen=True)
class Units:
    """Units of time and size. None means unknown, and nothing is then assumed."""

    time: str | None = None
    size: str | None = None
    kind: SizeKind | None = None

    @property
    def letter(self) -> str:
        """The letter for size in formulas."""
        return "W" if self.kind == "weight" else "L"
