"""The time that a curve runs on: the calendar's own, or degree-days."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from growthcore.arrays import Floats


class Clock:
    """Converts between calendar time and a curve's time. This base class is the calendar."""

    def read(self, t: ArrayLike) -> Floats:
        """What the clock reads at these calendar times."""
        return np.asarray(t, dtype=float)

    def when(self, reading: ArrayLike) -> Floats:
        """The calendar times at which the clock has these readings."""
        return np.asarray(reading, dtype=float)

    def pace(self, t: ArrayLike) -> Floats:
        """How far the clock advances in one unit of calendar time, at these times."""
        return np.ones(np.shape(t))


CALENDAR = Clock()


@dataclass(frozen=True, eq=False)
class DegreeDays(Clock):
    """A clock that runs faster in warm water. Beyond its times it keeps its first or last pace."""

    times: Floats
    totals: Floats
    """The degree-days that have built up by each of the times."""

    def read(self, t: ArrayLike) -> Floats:
        """The degree-days at these calendar times."""
        return _interpolate_and_extend(np.asarray(t, dtype=float), self.times, self.totals)

    def when(self, reading: ArrayLike) -> Floats:
        """The calendar times at which these degree-days are reached."""
        return _interpolate_and_extend(np.asarray(reading, dtype=float), self.totals, self.times)

    def pace(self, t: ArrayLike) -> Floats:
        """The degree-days in one unit of calendar time, at these times."""
        middles = (self.times[1:] + self.times[:-1]) / 2
        paces = np.diff(self.totals) / np.diff(self.times)
        return np.asarray(np.interp(np.asarray(t, dtype=float), middles, paces))


def _interpolate_and_extend(x: Floats, known_x: Floats, known_y: Floats) -> Floats:
    """Interpolate between known points, and continue the first and the last slope beyond them."""
    slopes = np.diff(known_y) / np.diff(known_x)
    before = slopes[0] * np.minimum(x - known_x[0], 0)
    after = slopes[-1] * np.maximum(x - known_x[-1], 0)
    return np.asarray(np.interp(x, known_x, known_y) + (before + after))
