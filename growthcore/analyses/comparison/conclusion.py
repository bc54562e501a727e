"""What a comparison comes to, once its warnings are taken into account."""

import math
from collections.abc import Iterable
from enum import StrEnum, auto

from growthcore.claims import FitWarning, Statement, voided
from growthcore.text import Text

SIGNIFICANT = 0.05
"""A difference counts as shown where p is below this, as papers take it."""


class Conclusion(StrEnum):
    """Whether the levels differ."""

    DIFFERENT = auto()
    DIFFERENT_FOR_UNKNOWN_CAUSE = auto()
    """They differ, but something other than the treatment may be why."""
    NOT_SHOWN = auto()
    CANNOT_TELL = auto()


def conclude(p: float, warnings: Iterable[FitWarning]) -> Conclusion:
    """Judge a p-value in the light of the warnings."""
    void = voided(warnings)
    if math.isnan(p) or "difference" in void:
        return Conclusion.CANNOT_TELL
    if p >= SIGNIFICANT:
        return Conclusion.NOT_SHOWN
    return Conclusion.DIFFERENT_FOR_UNKNOWN_CAUSE if "cause" in void else Conclusion.DIFFERENT


def statement_of(conclusion: Conclusion, text: Text) -> Statement:
    """A sentence, marked with the claims that its conclusion makes."""
    if conclusion is Conclusion.CANNOT_TELL:
        return Statement(text)
    if conclusion is Conclusion.DIFFERENT:
        return Statement(text, "difference", "cause")
    return Statement(text, "difference")
