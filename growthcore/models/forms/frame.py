"""The constants that a curve takes from its data."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from growthcore.arrays import Floats


@dataclass(frozen=True, eq=False)
class DataScale:
    """Where the data lies. Searches are scaled by it, so that units cannot matter."""

    times: Floats
    """The distinct times, in ascending order."""
    scale: float
    """A large size of the data."""
    t1: float
    t2: float
    """t1 and t2 are the reference times of Schnute's and the Ratkowsky curves."""
    n: int
    """The number of sampling steps of the Ratkowsky curves: that of the distinct times."""
    year: float | None = None
    """One year in the data's time unit, if that is known."""

    @cached_property
    def first(self) -> float:
        return float(self.times[0])

    @cached_property
    def last(self) -> float:
        return float(self.times[-1])

    @property
    def ends(self) -> Floats:
        return self.times[[0, -1]]

    @cached_property
    def span(self) -> float:
        return self.last - self.first

    @property
    def angular_speed(self) -> float:
        """2π a year, in the data's time unit."""
        return 2 * math.pi / (self.year or math.nan)

    @cached_property
    def steepest(self) -> float:
        """The rate × span beyond which a curve is a step between two neighbouring times."""
        return min(max(40 * self.span / float(np.diff(self.times).min()), 100.0), 1e4)
