"""What the data checks found, and what the user decided about each."""

import datetime
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from growthcore.text import Text, full_date, listed, number, say, say_plural

KINDS = (
    *("date", "scale", "amount", "duplicate", "impossible", "early"),
    *("outlier", "loss", "reading", "ledger", "moved"),
)
"""The codes of the kinds of finding, in the order in which they are shown."""


class Offer(NamedTuple):
    """What a cell holds, and what it should probably hold."""

    typed: float | datetime.date
    mended: float | datetime.date


@dataclass(frozen=True, slots=True)
class Finding:
    """One likely mistake in the file, and the remedy that the user can accept or reject."""

    kind: str
    """One of `KINDS`."""
    rows: tuple[int, ...]
    value: float
    problem: Text
    factor: float | None = None
    """What the cells should be multiplied by. With no factor and no `offer`, they are left out."""
    variable: str | None = None
    """For a reading, its column. For an entry of the ledger, its kind and its table."""
    crop: str | None = None
    """For an entry of the ledger, the crop whose figures it bears on."""
    offer: Offer | None = None
    """Where one value is to blame: that value, and the one that would explain its row."""

    @property
    def key(self) -> str:
        """The name under which a decision is saved.

        It holds the value, so that the decision lapses once the cell is corrected.
        """
        return f"{self.variable or self.kind} {self.rows[0]} {self.value:g}"

    @property
    def leaves_out(self) -> bool:
        """Whether accepting the finding leaves its cells out, and does not correct them."""
        return self.offer is None and self.factor is None and self.kind != "moved"

    @property
    def remedy(self) -> Text:
        """What accepting the finding does, as a label."""
        if self.offer:
            return say("Use {value}", value=written_value(self.offer.mended))
        if self.kind == "moved":
            return say("Take as moved out")
        if self.factor is None:
            return say("Leave out")
        if self.factor > 1:
            return say("Multiply by {factor}", factor=number(self.factor))
        return say("Divide by {factor}", factor=number(1 / self.factor))

    @property
    def refusal(self) -> Text:
        """What rejecting the finding does, as a label."""
        if self.offer:
            return say("Keep {value}", value=written_value(self.offer.typed))
        return say("Keep as typed")


def remedy_for_all(findings: Iterable[Finding]) -> Text:
    """What accepting all of these findings does, as a label."""
    leaves_out = {finding.leaves_out for finding in findings}
    if leaves_out == {True}:
        return say("Leave them out")
    if leaves_out == {False}:
        return say("Correct them")
    return say("Correct them or leave them out")


def written_value(value: float | datetime.date) -> Text:
    """Write out a cell's number in full, or its date."""
    return full_date(value) if isinstance(value, datetime.date) else number(value, 7)


def scaled(value: float, factor: float) -> Offer:
    """The offer to multiply one cell by a factor."""
    return Offer(value, value * factor)


def counted(kind: str, n: int) -> Text:
    """Name a number of findings of one kind: '116 duplicates'."""
    match kind:
        case "date":
            return say_plural("{n} likely mistyped date", "{n} likely mistyped dates", n)
        case "amount":
            return say_plural(
                "{n} likely mistyped count or feed", "{n} likely mistyped counts or feeds", n
            )
        case "loss":
            return say_plural("{n} animal that shrank a lot", "{n} animals that shrank a lot", n)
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
