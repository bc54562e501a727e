"""A crop's mean weight on any day."""

import math
from dataclasses import dataclass

import numpy as np

from growthcore.arrays import Floats

# A weight is carried forward from its sampling for at most this many days. After that it is
# unknown, unless the farm's samplings are usually that far apart.
_LONGEST_CARRY = 35


@dataclass(frozen=True, eq=False)
class Weights:
    """The mean weights in g at a crop's samplings. They are NaN where only lengths were taken."""

    days: Floats
    grams: Floats

    def on(self, day: float) -> float:
        """The weight of the latest sampling, grown on to this day at the pace before it.

        A later sampling is never used, because a grading in between would have changed the mean.
        """
        latest = int(self.days.searchsorted(day, "right")) - 1
        if latest < 0:
            return math.nan
        elapsed = day - self.days[latest]
        if latest == 0:
            return float(self.grams[0]) if elapsed <= _LONGEST_CARRY else math.nan
        period = self.days[latest] - self.days[latest - 1]
        if elapsed > max(_LONGEST_CARRY, period):
            return math.nan
        # Two periods give a steadier pace than one.
        earlier = max(latest - 2, 0)
        pace = (self.grams[latest] - self.grams[earlier]) / (self.days[latest] - self.days[earlier])
        return float(self.grams[latest] + np.fmax(pace, 0) * elapsed)

    def traced_back(self, day: float) -> float:
        """A rough weight before the first sampling, on a straight line in the cube root."""
        if len(self.days) < 2:
            return math.nan
        first, second = np.cbrt(self.grams[:2])
        pace = (second - first) / (self.days[1] - self.days[0])
        return float(np.maximum(first - np.maximum(pace, 0) * (self.days[0] - day), 0) ** 3)
