"""What the data checks found, and what the user decided about each."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from growthcore.text import Text, listed, number, say, say_plural

KINDS = ("duplicate", "impossible", "early", "scale", "outlier", "reading", "ledger", "moved")
"""The codes of the kinds of finding, in the order in which they are shown."""


@dataclass(frozen=True, slots=True)
class Finding:
    """One likely mistake in the file, and the remedy that the user can accept or reject."""

    kind: str
    """One of `KINDS`."""
    rows: tuple[int, ...]
    value: float
    problem: Text
    factor: float | None = None
    """What the sizes should be multiplied by. None means that they should be left out."""
    variable: str | None = None
    """For a reading, its column. For an entry of the ledger, its kind and its table."""
    crop: str | None = None
    """For an entry of the ledger, the crop whose figures it bears on."""

    @property
    def key(self) -> str:
        """The name under which a decision is saved.

        It holds the value, so that the decision lapses once the cell is corrected.
        """
        return f"{self.variable or self.kind} {self.rows[0]} {self.value:g}"

    @property
    def remedy(self) -> Text:
        """What accepting the finding does, as a label."""
        if self.kind == "moved":
            return say("Take as moved out")
        if self.factor is None:
            return say("Leave out")
        if self.factor > 1:
            return say("Multiply by {factor}", factor=number(self.factor))
        return say("Divide by {factor}", factor=number(1 / self.factor))


def counted(kind: str, n: int) -> Text:
    """Name a number of findings of one kind: '116 duplicates'."""
    match kind:
        case "duplicate":
            return say_plural("{n} duplicate", "{n} duplicates", n)
        case "impossible":
            return say_plural("{n} impossible size", "{n} impossible sizes", n)
        case "early":
            return say_plural("{n} sampling before stocking", "{n} samplings before stocking", n)
        case "scale":
            return say_plural(
                "{n} likely slipped decimal or wrong unit",
                "{n} likely slipped decimals or wrong units",
                n,
            )
        case "outlier":
            return say_plural("{n} sampling out of line", "{n} samplings out of line", n)
        case "ledger":
            return say_plural("{n} impossible stock entry", "{n} impossible stock entries", n)
        case "moved":
            return say_plural("{n} likely unrecorded grading", "{n} likely unrecorded gradings", n)
    return say_plural("{n} impossible reading", "{n} impossible readings", n)


def tally(findings: Iterable[Finding]) -> Text:
    """Count findings by kind: '116 duplicates and 1 sampling before stocking'."""
    counts = Counter(finding.kind for finding in findings)
    return listed(counted(kind, counts[kind]) for kind in KINDS if counts[kind])
