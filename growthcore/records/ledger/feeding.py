"""The feed that a crop was given, and the days for which that is known."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from growthcore.arrays import Floats

DAYS_UNFED = 3
"""So short a gap in a log is a holiday, or a fast before handling. A longer one is unknown."""
# The day of a sampling is often not yet in the log.
_DAYS_NOT_YET_LOGGED = 1


@dataclass(frozen=True, eq=False)
class Feeding:
    """The kg fed by each day, and the periods that the logs cover."""

    days: Floats
    totals: Floats
    covered: Floats
    """A row for each period without a gap: its first day and its last."""

    @classmethod
    def of(cls, since: Floats, until: Floats, kg: Floats) -> Self:
        """Add up entries, each of which was fed evenly after `since` and up to `until`."""
        if not len(kg):
            return cls(np.zeros(1), np.zeros(1), np.empty((0, 2)))
        days, position = np.unique(np.concatenate([since, until]), return_inverse=True)
        daily = kg / (until - since)
        change_in_daily = np.bincount(position, np.concatenate([daily, -daily]))
        totals = np.cumsum(np.cumsum(change_in_daily)[:-1] * np.diff(days))

        order = np.argsort(since)
        starts = since[order]
        ends = np.maximum.accumulate(until[order])
        follows_a_gap = starts[1:] - ends[:-1] > DAYS_UNFED
        covered = np.column_stack(
            [starts[np.append(True, follows_a_gap)], ends[np.append(follows_a_gap, True)]]
        )
        return cls(days, np.append(0.0, totals), covered)

    def between(self, starts: Floats, ends: Floats, is_to_harvest: bool = False) -> Floats:
        """The kg fed in each period. It is NaN for one that the logs do not wholly cover.

        With `is_to_harvest` the last period ends at a final harvest, before which animals fast.
        """
        slack = np.full(len(ends), float(_DAYS_NOT_YET_LOGGED))
        if is_to_harvest:
            slack[-1:] += DAYS_UNFED
        first_days, last_days = self.covered.T[:, :, np.newaxis]
        is_covered = ((first_days <= starts + DAYS_UNFED) & (last_days >= ends - slack)).any(axis=0)
        kg = np.interp(ends, self.days, self.totals) - np.interp(starts, self.days, self.totals)
        return np.where(is_covered, kg, math.nan)

    @property
    def last_day(self) -> float:
        """The last day with an entry, or minus infinity if there is none."""
        return float(self.covered[-1, 1]) if len(self.covered) else -math.inf
