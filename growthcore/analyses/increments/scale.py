"""The methods need lengths. This is what stands in for them where animals were weighed."""

from dataclasses import dataclass
from typing import Any, Literal

from growthcore.errors import DataError
from growthcore.records.records import Records
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, Units
from growthcore.text import Text, number, say

Basis = Literal["measured", "cube_root", "relation"]

# Measured lengths are used if more than this share of the rows have one.
_MOST_ROWS = 0.5


@dataclass(frozen=True)
class Scale:
    """How a column of sizes becomes the lengths L, and how results are shown.

    Results are shown as lengths, except that cube roots are turned back into weights. The methods
    take and give single numbers, arrays and Series alike.
    """

    column: str
    """The column of the measurements that is used."""
    unit: str | None
    """The unit of L."""
    shown_units: Units
    """The units in which results are shown."""
    a: float = 1.0
    """With `b`, the relation size = a·L^b."""
    b: float = 1.0
    is_cube_root: bool = False
    note: Text | None = None
    """What was assumed, for the user."""

    @property
    def is_from_weights(self) -> bool:
        """Whether L is worked out from weights, and was not measured."""
        return self.b != 1

    def length(self, size: Any) -> Any:
        """The L of a value in the column."""
        return (size / self.a) ** (1 / self.b)

    def to_shown(self, length: Any) -> Any:
        """An L as the size that is shown."""
        return length**3 if self.is_cube_root else length

    def from_shown(self, size: Any) -> Any:
        """The L of a size that the user typed."""
        return size ** (1 / 3) if self.is_cube_root else size

    def rate_to_shown(self, rate: Any, length: float) -> Any:
        """A dL/dt at a length, as the rate of the size that is shown."""
        return rate * 3 * length**2 if self.is_cube_root else rate

    @property
    def index_factor(self) -> float | None:
        """What turns L into cm, or into ∛g, for the growth index. None if the unit is unknown."""
        if self.is_cube_root:
            return IN_GRAMS[self.shown_units.size] ** (1 / 3) if self.shown_units.size else None
        return IN_CENTIMETRES.get(self.unit or "")


def bases(records: Records) -> list[Basis]:
    """The ways to get lengths from records of weights, the best first. Lengths need none."""
    if records.units.kind != "weight":
        return []
    rows = records.measurements
    has_lengths = "other" in rows and rows["other"].notna().mean() > _MOST_ROWS
    return ["measured", "cube_root", "relation"] if has_lengths else ["cube_root", "relation"]


def scale_for(records: Records, basis: Basis | None, a: float | None, b: float | None) -> Scale:
    """The scale of the chosen basis, or of the best one if the records do not allow that."""
    units = records.units
    possible = bases(records)
    if not possible:
        unknown = say(
            "The sizes are taken as lengths. If they are weights, say so under Size unit."
        )
        return Scale("size", units.size, units, note=None if units.kind else unknown)
    basis = basis if basis in possible else possible[0]
    if basis == "measured":
        lengths = Units(units.time, records.other_unit, "length")
        return Scale("other", lengths.size, lengths, note=say("The measured lengths are used."))
    if basis == "cube_root":
        note = say("The cube root of each weight stands in for its length.")
        unit = f"∛{units.size}" if units.size else None
        return Scale("size", unit, units, a=1, b=3, is_cube_root=True, note=note)
    if not (a and b and a > 0 and b > 0):
        raise DataError(say("Give a and b of W = a·L^b, both above 0, for lengths in cm."))
    note = say(
        "Weights were turned into lengths in cm by W = {a}·L^{b}.", a=number(a, 6), b=number(b, 6)
    )
    return Scale("size", "cm", Units(units.time, "cm", "length"), a, b, note=note)
