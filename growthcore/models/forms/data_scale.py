"""The constants that a curve takes from its data."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from growthcore.arrays import Floats

# After this many time constants, e^(−rate·t) is below the precision of a float.
_TIME_CONSTANTS_IN_A_STEP = 40
# The limits on the steepest rate × span that is searched, however close the times are.
_LEAST_STEEPNESS = 100.0
_MOST_STEEPNESS = 1e4


@dataclass(frozen=True, eq=False)
class DataScale:
    """Where the data lies. Searches are scaled by it, so that units cannot matter."""

    times: Floats
    """The distinct times, in ascending order."""
    largest_size: float
    """About the largest mean size in the data."""
    t1: float
    t2: float
    """t1 and t2 are the reference times of Schnute's and the Ratkowsky curves."""
    n: int
    """The number of sampling steps of the Ratkowsky curves: that of the distinct times."""
    year: float | None = None
    """One year in the data's time unit, if that is known."""

    @cached_property
    def first(self) -> float:
        """The earliest time."""
        return float(self.times[0])

    @cached_property
    def last(self) -> float:
        """The latest time."""
        return float(self.times[-1])

    @property
    def ends(self) -> Floats:
        """The earliest and the latest time, as an array."""
        return self.times[[0, -1]]

    @cached_property
    def span(self) -> float:
        """The length of time that the data covers."""
        return self.last - self.first

    @property
    def angular_speed(self) -> float:
        """2π a year, in the data's time unit. NaN if the length of a year is not known."""
        if self.year is None:
            return math.nan
        return 2 * math.pi / self.year

    @cached_property
    def steepest(self) -> float:
        """The rate × span beyond which a curve is a step between two neighbouring times."""
        step_like = _TIME_CONSTANTS_IN_A_STEP * self.span / float(np.diff(self.times).min())
        return min(max(step_like, _LEAST_STEEPNESS), _MOST_STEEPNESS)
