"""What the data checks found, and what the user decided about each."""

from collections.abc import Iterable
from dataclasses import dataclass

from growthcore.text import count, listed, number

KINDS = {
    "duplicate": "duplicate",
    "impossible": "impossible size",
    "early": "sampling before stocking",
    "scale": "likely slipped decimal or wrong unit",
    "outlier": "sampling out of line",
    "reading": "impossible reading",
}
_PLURALS = {
    "early": "samplings before stocking",
    "scale": "likely slipped decimals or wrong units",
    "outlier": "samplings out of line",
}


@dataclass(frozen=True, slots=True)
class Finding:
    kind: str
    rows: tuple[int, ...]
    value: float
    problem: str
    factor: float | None = None
    """What the sizes should be multiplied by. None means that they should be left out."""
    variable: str | None = None
    """For a reading, its column."""

    @property
    def key(self) -> str:
        """It holds the value, so that a decision lapses once the cell is corrected."""
        return f"{self.variable or self.kind} {self.rows[0]} {self.value:g}"

    @property
    def remedy(self) -> str:
        if self.factor is None:
            return "Leave out"
        if self.factor > 1:
            return f"Multiply by {number(self.factor)}"
        return f"Divide by {number(1 / self.factor)}"


def counted(kind: str, n: int) -> str:
    return f"{n:,} {_PLURALS[kind]}" if n > 1 and kind in _PLURALS else count(n, KINDS[kind])


def tally(findings: Iterable[Finding]) -> str:
    """'116 duplicates and 1 sampling before stocking'."""
    kinds = [finding.kind for finding in findings]
    return listed(counted(kind, kinds.count(kind)) for kind in KINDS if kind in kinds)
