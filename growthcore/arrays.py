"""Names for the kinds of array that the packages pass around."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]

ABOVE_ZERO = 1e-300
"""Keeps a divisor from being exactly 0, and is too small to change any other number."""

exp: Callable[[Floats], Floats] = np.exp
"""Typed, so that a formula written with it has a type too."""


def shifted_within(series: Ints, values: Floats, by: int) -> Floats:
    """Give the value `by` places later in the same series, or NaN beyond it.

    `series` numbers the series of each value, and those of one series must lie together.
    """
    places = np.arange(len(values)) + by
    taken = places.clip(0, len(values) - 1)
    return np.where((taken == places) & (series[taken] == series), values[taken], np.nan)
