"""Weights are not lengths: what stands in for length, and the way back."""

from dataclasses import dataclass
from typing import Any, Literal

from growthcore.errors import DataError
from growthcore.records.records import Records
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, Units

Basis = Literal["measured", "cube_root", "relation"]


@dataclass(frozen=True)
class Scale:
    """Sizes are a·L^b. Results are told in lengths, except that cube roots are told as weights."""

    column: str
    """Of the measurements."""
    unit: str | None
    """Of L."""
    told: Units
    a: float = 1.0
    b: float = 1.0
    is_cube_root: bool = False
    note: str = ""

    def length(self, size: Any) -> Any:
        return (size / self.a) ** (1 / self.b)

    def tell(self, length: Any) -> Any:
        return length**3 if self.is_cube_root else length

    def take(self, told: Any) -> Any:
        return told ** (1 / 3) if self.is_cube_root else told

    def tell_rate(self, rate: Any, length: float) -> Any:
        return rate * 3 * length**2 if self.is_cube_root else rate

    @property
    def noun(self) -> str:
        """What L is."""
        return "cube root of weight" if self.is_cube_root else self.told.noun

    @property
    def index_factor(self) -> float | None:
        """What turns L into cm, or into ∛g, for the growth index."""
        if self.is_cube_root:
            return IN_GRAMS[self.told.size] ** (1 / 3) if self.told.size else None
        return IN_CENTIMETRES.get(self.unit or "")


def bases(records: Records) -> list[Basis]:
    """The ways to get lengths from a study of weights, the best first."""
    if records.units.kind != "weight":
        return []
    rows = records.measurements
    has_lengths = "other" in rows and rows["other"].notna().mean() > 0.5
    return ["measured", "cube_root", "relation"] if has_lengths else ["cube_root", "relation"]


def scale_for(records: Records, basis: Basis | None, a: float | None, b: float | None) -> Scale:
    units, possible = records.units, bases(records)
    if not possible:
        unknown = "The sizes are taken as lengths. If they are weights, say so under Size unit."
        return Scale("size", units.size, units, note="" if units.kind else unknown)
    basis = basis if basis in possible else possible[0]
    if basis == "measured":
        lengths = Units(units.time, records.other_unit, "length")
        return Scale("other", lengths.size, lengths, note="The measured lengths are used.")
    if basis == "cube_root":
        note = "The cube root of each weight stands in for its length."
        return Scale("size", units.size and f"∛{units.size}", units, 1, 3, True, note)
    if not (a and b and a > 0 and b > 0):
        raise DataError("Give a and b of W = a·L^b, both above 0, for lengths in cm.")
    note = f"Weights were turned into lengths in cm by W = {a:g}·L^{b:g}."
    return Scale("size", "cm", Units(units.time, "cm", "length"), a, b, note=note)
