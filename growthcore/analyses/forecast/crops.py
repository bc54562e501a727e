"""Several crops' samplings in flat arrays, so that all are worked on at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from growthcore.arrays import Floats, Ints, Mask


class Samples(NamedTuple):
    """One crop's times and sizes, in any order."""

    time: Floats
    size: Floats

    @property
    def is_usable(self) -> Mask:
        """Whether each row has a time, and a size above 0."""
        return np.asarray(np.isfinite(self.time) & np.isfinite(self.size) & (self.size > 0))


@dataclass(frozen=True, eq=False)
class Crops:
    """One mean size for each time of each crop, by crop and then by time.

    The crops are numbered from 0, and each has at least one sampling. A sampling's place in these
    arrays is called its row.
    """

    crop: Ints
    time: Floats
    size: Floats

    @classmethod
    def of(cls, crops: Sequence[Samples]) -> "Crops":
        """Average each crop's usable rows by time. A crop with no usable row is dropped."""
        rows = Samples(
            np.concatenate([samples.time for samples in crops]),
            np.concatenate([samples.size for samples in crops]),
        )
        crop = np.repeat(np.arange(len(crops)), [len(samples.time) for samples in crops])
        order = np.lexsort((rows.time, crop))
        order = order[rows.is_usable[order]]
        crop = crop[order]
        time = rows.time[order]
        size = rows.size[order]
        starts_a_crop = np.diff(crop, prepend=-1) > 0
        starts = np.flatnonzero(starts_a_crop | (np.diff(time, prepend=-np.inf) > 0))
        means = np.add.reduceat(size, starts) / np.diff(starts, append=len(size))
        return cls(np.cumsum(starts_a_crop)[starts] - 1, time[starts], means)

    @cached_property
    def firsts(self) -> Ints:
        """The row of each crop's first sampling."""
        return np.flatnonzero(np.diff(self.crop, prepend=-1))

    @cached_property
    def lasts(self) -> Ints:
        """The row of each crop's last sampling."""
        return np.flatnonzero(np.diff(self.crop, append=-1))

    @property
    def spans(self) -> Floats:
        """For each crop: the time of its first sampling, and that of its last."""
        return self.time[np.column_stack([self.firsts, self.lasts])]

    @cached_property
    def longest_span(self) -> float:
        """The most time between any crop's first and last sampling."""
        return float((self.time[self.lasts] - self.time[self.firsts]).max())

    @cached_property
    def before(self) -> Ints:
        """For each sampling, how many samplings of its crop came before it."""
        return np.arange(len(self.crop)) - self.firsts[self.crop]

    def slope(self, values: Floats, back: Ints) -> Floats:
        """At each sampling, the slope over time of a line through it and the `back` before it.

        It is NaN at a crop's first sampling.
        """
        rows = np.arange(len(values))
        t = self.time - self.time[self.firsts][self.crop]
        # Differences of running sums give the sums over every window at once.
        running = np.pad(np.cumsum([t, values, t * t, t * values], axis=1), ((0, 0), (1, 0)))
        mean_t, mean_y, mean_tt, mean_ty = (running[:, rows + 1] - running[:, rows - back]) / (
            back + 1
        )
        variance = np.where(back > 0, mean_tt - mean_t**2, np.nan)
        return np.asarray((mean_ty - mean_t * mean_y) / variance)

    def line(self, x: Floats, y: Floats, weight: Floats) -> tuple[Floats, Floats]:
        """At each sampling, the height and the slope of a weighted line through its crop so far."""
        x = x - x[self.firsts][self.crop]
        total_weight, *sums = self.sums_so_far([np.ones(len(x)), x, y, x * x, x * y], weight)
        mean_x, mean_y, mean_xx, mean_xy = np.array(sums) / total_weight
        variance = np.where(self.before > 0, mean_xx - mean_x**2, np.nan)
        slope = (mean_xy - mean_x * mean_y) / variance
        return mean_y + slope * (x - mean_x), slope

    def scatter(self, x: Floats, y: Floats, weight: Floats) -> tuple[Floats, Floats]:
        """At each sampling, two weighted sums of squares for the line through its crop so far.

        They are that of y about the line, and that of x about its mean.
        """
        x, y = x - x[self.firsts][self.crop], y - y[self.firsts][self.crop]
        total_weight, sum_x, sum_y, sum_xx, sum_xy, sum_yy = self.sums_so_far(
            [np.ones(len(x)), x, y, x * x, x * y, y * y], weight
        )
        squares_of_x = np.where(self.before > 0, sum_xx - sum_x**2 / total_weight, np.nan)
        squares_of_y = sum_yy - sum_y**2 / total_weight
        explained = (sum_xy - sum_x * sum_y / total_weight) ** 2 / squares_of_x
        return (squares_of_y - explained).clip(0), squares_of_x

    def sums_so_far(self, terms: list[Floats], weight: Floats) -> Floats:
        """Each term's weighted running sum within each crop, with a row for each term."""
        weighted = np.column_stack(terms) * weight[:, np.newaxis]
        return np.asarray(pd.DataFrame(weighted).groupby(self.crop).cumsum().to_numpy().T)
