"""The time that a curve runs on: the calendar's own, or degree-days."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from growthcore.arrays import Floats


class Clock:
    """The calendar."""

    def read(self, t: ArrayLike) -> Floats:
        return np.asarray(t, dtype=float)

    def when(self, reading: ArrayLike) -> Floats:
        """The time at which it reads so."""
        return np.asarray(reading, dtype=float)

    def pace(self, t: ArrayLike) -> Floats:
        """How fast it runs, for each unit of time."""
        return np.ones(np.shape(t))


CALENDAR = Clock()


@dataclass(frozen=True, eq=False)
class DegreeDays(Clock):
    """Beyond its times, it keeps its first or its last pace."""

    times: Floats
    totals: Floats

    def read(self, t: ArrayLike) -> Floats:
        return _along(np.asarray(t, dtype=float), self.times, self.totals)

    def when(self, reading: ArrayLike) -> Floats:
        return _along(np.asarray(reading, dtype=float), self.totals, self.times)

    def pace(self, t: ArrayLike) -> Floats:
        middles = (self.times[1:] + self.times[:-1]) / 2
        paces = np.diff(self.totals) / np.diff(self.times)
        return np.asarray(np.interp(np.asarray(t, dtype=float), middles, paces))


def _along(x: Floats, xs: Floats, ys: Floats) -> Floats:
    first, last = (np.diff(ys) / np.diff(xs))[[0, -1]]
    beyond = first * np.minimum(x - xs[0], 0) + last * np.maximum(x - xs[-1], 0)
    return np.asarray(np.interp(x, xs, ys) + beyond)
