"""Names for the kinds of array that the packages pass around."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]

exp: Callable[[Floats], Floats] = np.exp
"""Typed, so that a formula written with it has a type too."""
