"""Why increments give no K and no maximum."""

from enum import StrEnum, auto

import numpy as np

from growthcore.analyses.increments.result import IncrementResult, Slowing
from growthcore.numerics.increments.line import Line

# A line that loses this share of its height across the plot is seen to fall.
_VISIBLE_FALL = 0.25


class Obstacle(StrEnum):
    """What keeps K and the maximum from being quoted."""

    NO_GROWTH = auto()
    SPEEDING_UP = auto()
    CURVED = auto()
    """The rates do not lie along a straight line."""
    NO_FALL = auto()
    """The line is about level."""
    UNSURE_FALL = auto()
    """The line falls, but the increments are too few or too scattered to rule out a level one."""
    WEIGHTS_KEEP_RISING = auto()
    """The line of cube roots falls, as it also does where the weight never levels off."""
    OTHER = auto()


def obstacle_in(result: IncrementResult) -> Obstacle | None:
    """The chief reason why K cannot be quoted, or None if it can."""
    match result.slowing:
        case Slowing.ESTIMATED:
            return None
        case Slowing.NO_GROWTH:
            return Obstacle.NO_GROWTH
        case Slowing.SPEEDING_UP:
            return Obstacle.SPEEDING_UP
        case Slowing.NOT_QUOTABLE:
            is_curved = any(warning.code == "curved" for warning in result.warnings)
            return Obstacle.CURVED if is_curved else Obstacle.OTHER
    if not _is_seen_to_fall(result.line):
        return Obstacle.NO_FALL
    return Obstacle.WEIGHTS_KEEP_RISING if result.line.may_have_no_maximum else Obstacle.UNSURE_FALL


def _is_seen_to_fall(line: Line) -> bool:
    lengths = line.rows.mean_length
    first, last = line.rate(np.array([lengths.min(), lengths.max()]), line.centre)
    return bool(first - last > _VISIBLE_FALL * abs(first))
