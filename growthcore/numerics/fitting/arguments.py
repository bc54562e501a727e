"""Checks on the small arguments of a result's methods, and answers in the caller's shape."""

import math

import numpy as np
from numpy.typing import ArrayLike

from growthcore.arrays import Floats
from growthcore.errors import DataError


def check_level(level: float) -> None:
    if not isinstance(level, float | np.floating) or not 0 < level < 1:
        raise DataError(f"level must lie between 0 and 1, such as 0.95; it is {level!r}.")


def check_size(size: float) -> float:
    if not isinstance(size, int | float | np.number) or not math.isfinite(size):
        raise DataError(f"The size to reach must be one finite number, not {size!r}.")
    return float(size)


def shaped_like(t: ArrayLike, values: Floats) -> Floats | float:
    return values.reshape(np.shape(t)) if np.ndim(t) else float(values[0])
