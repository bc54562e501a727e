"""Data reduced to one row per distinct time, which leaves the optimum unchanged."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from growthcore.arrays import Floats, Ints
from growthcore.text import Text, say

Error = Literal["additive", "multiplicative"]

MOST_DISTINCT_TIMES = 4096
"""Beyond this many distinct times, pooling neighbours moves a result by a sliver of its error."""

# Squared, this is a relative error of 1e-10, which only rounding gives.
_ROUNDING = 1e-20


def error_name(error: Error) -> Text:
    """The kind of error, as a label for people."""
    return say("additive") if error == "additive" else say("multiplicative")


@dataclass(frozen=True, eq=False)
class Sample:
    """Weighted means by time, on the error's scale: sizes, or their logarithms."""

    time: Floats
    weight: Floats
    mean: Floats
    within: float
    """The sum of squares about the means, which no curve can lower."""
    n: int
    """The number of rows."""
    error: Error
    _pooled: dict[int, "Sample"] = field(default_factory=dict, repr=False)

    @classmethod
    def collapse(
        cls, times: Floats, index: Ints, size: Floats, weights: Floats | None, error: Error
    ) -> "Sample":
        """Reduce rows to one weighted mean for each time.

        `times` are distinct and ascending, and `index` is each row's place among them.
        """
        y = np.log(size) if error == "multiplicative" else size
        weight = np.bincount(index, weights).astype(float)
        mean = np.bincount(index, y if weights is None else weights * y) / weight
        gaps = mean.take(index)
        gaps -= y
        within = float(np.einsum("i,i", gaps, gaps if weights is None else weights * gaps))
        return cls(times, weight, mean, within, len(size), error)

    @property
    def logged(self) -> bool:
        """Whether the means are of the logarithms of the sizes."""
        return self.error == "multiplicative"

    @property
    def sizes(self) -> Floats:
        """The means as sizes, whichever scale they are kept on."""
        return np.exp(self.mean) if self.logged else self.mean

    @property
    def exact(self) -> float:
        """The RSS below which misses are only rounding: the curve passes through every point."""
        typical = self.weight.sum() if self.logged else (self.weight * self.mean**2).sum()
        return _ROUNDING * float(typical)

    def on_scale(self, size: Floats) -> Floats:
        """Put sizes on the scale of the means: take logarithms if the error is multiplicative."""
        return np.log(size) if self.logged else size

    def pooled(self, most: int) -> "Sample":
        """The sample with neighbouring times merged, so that there are at most `most`.

        The first and last time stay as they are, since curves end there.
        """
        if len(self.time) <= most:
            return self
        if most not in self._pooled:
            self._pooled[most] = self._merge_times(self.pool_starts(most))
        return self._pooled[most]

    def _merge_times(self, starts: Ints) -> "Sample":
        """The sample with the times from each of `starts` up to the next merged into one."""
        weight = np.add.reduceat(self.weight, starts)
        time = np.add.reduceat(self.weight * self.time, starts) / weight
        time[[0, -1]] = self.time[[0, -1]]
        mean = np.add.reduceat(self.weight * self.mean, starts) / weight
        # The differences among the means that are merged become scatter within the new time.
        times_merged = np.diff(starts, append=len(self.time))
        gaps = self.mean - np.repeat(mean, times_merged)
        within = self.within + float((self.weight * gaps**2).sum())
        return replace(self, time=time, weight=weight, mean=mean, within=within, _pooled={})

    def pool_starts(self, most: int) -> Ints:
        """For each time of `pooled(most)`, the place of the first time that is merged into it."""
        count = len(self.time)
        if count <= most:
            return np.arange(count)
        # Half by time and half by rank, so that neither a sparse nor a crowded stretch is lost.
        share_of_period = (self.time - self.time[0]) / (self.time[-1] - self.time[0])
        share_of_times = np.arange(count) / (count - 1)
        position = share_of_period + share_of_times  # From 0 to 2.
        # Two more starts leave the first time and the last each on its own.
        lone_ends = [1, count - 1]
        cuts = np.linspace(0, 2, most - len(lone_ends), endpoint=False)
        return np.union1d(np.searchsorted(position, cuts), lone_ends)
