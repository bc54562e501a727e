"""The tiles that several kinds of comparison share."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from growthcore.analyses.comparison.conclusion import Conclusion, statement_of
from growthcore.presenting.blocks import Tile, Tone
from growthcore.records.phrases import sized, when
from growthcore.records.units import Units
from growthcore.text import Text, say, verbatim

_CONCLUSIONS: dict[Conclusion, tuple[Text, Text, Tone | None]] = {
    Conclusion.DIFFERENT: (say("Clear"), say("too large to be chance"), "pass"),
    Conclusion.DIFFERENT_FOR_UNKNOWN_CAUSE: (say("Clear"), say("its cause is unknown"), "caution"),
    Conclusion.NOT_SHOWN: (say("Not clear"), say("it may be only chance"), None),
    Conclusion.CANNOT_TELL: (say("Cannot tell"), say("whether it is only chance"), "caution"),
}


def conclusion_tile(conclusion: Conclusion) -> Tile:
    """Whether the difference is more than chance would give."""
    value, detail, tone = _CONCLUSIONS[conclusion]
    about = say("Whether growth differs by more than chance would give. See the Details tab.")
    claims = frozenset(statement_of(conclusion, value).claims)
    return Tile("conclusion", say("The difference"), value, detail, tone, claims, about)


def largest_and_smallest(
    means: pd.Series, time: float, units: Units, name_of: Callable[[str], Text] = verbatim
) -> list[Tile]:
    """The two extremes of the levels' measured means, which hold whatever a test says."""
    largest = say("Largest at {time}", time=when(time, units))
    smallest = say("Smallest at {time}", time=when(time, units))
    tile = partial(Tile, help=say("The measured mean."))
    return [
        tile("largest", largest, sized(means.max(), units), name_of(str(means.idxmax()))),
        tile("smallest", smallest, sized(means.min(), units), name_of(str(means.idxmin()))),
    ]
