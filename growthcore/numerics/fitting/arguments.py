"""Checks on the small arguments of a result's methods, and answers in the caller's shape."""

import math

import numpy as np
from numpy.typing import ArrayLike

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.text import say


def check_level(level: float) -> None:
    """Refuse a confidence level that is not a share between 0 and 1."""
    if not isinstance(level, float | np.floating) or not 0 < level < 1:
        raise DataError(
            say("level must lie between 0 and 1, such as 0.95; it is {given}.", given=repr(level))
        )


def check_size(size: float) -> float:
    """Return a target size as a float, or refuse it if it is not one finite number."""
    if not isinstance(size, int | float | np.number) or not math.isfinite(size):
        raise DataError(
            say("The size to reach must be one finite number, not {given}.", given=repr(size))
        )
    return float(size)


def shaped_like(t: ArrayLike, values: Floats) -> Floats | float:
    """Give one value for each time the shape that the caller gave the times: a float for one."""
    return values.reshape(np.shape(t)) if np.ndim(t) else float(values[0])
