"""Several crops' samplings in flat arrays, so that all are worked on at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from growthcore.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Crops:
    """One mean size for each time of each crop, in order. Every crop has at least one."""

    crop: Ints
    time: Floats
    size: Floats

    @classmethod
    def of(cls, series: Sequence[tuple[Floats, Floats]]) -> "Crops":
        """Rows with no time, or no size above 0, are dropped; so are crops that have no others."""
        time, size = (np.concatenate(column) for column in zip(*series, strict=True))
        crop = np.repeat(np.arange(len(series)), [len(times) for times, _ in series])
        order = np.lexsort((time, crop))
        order = order[(np.isfinite(time) & np.isfinite(size) & (size > 0))[order]]
        crop, time, size = crop[order], time[order], size[order]
        new_crop = np.diff(crop, prepend=-1) > 0
        starts = np.flatnonzero(new_crop | (np.diff(time, prepend=-np.inf) > 0))
        means = np.add.reduceat(size, starts) / np.diff(starts, append=len(size))
        return cls(np.cumsum(new_crop)[starts] - 1, time[starts], means)

    @cached_property
    def firsts(self) -> Ints:
        return np.flatnonzero(np.diff(self.crop, prepend=-1))

    @cached_property
    def lasts(self) -> Ints:
        return np.flatnonzero(np.diff(self.crop, append=-1))

    @property
    def spans(self) -> Floats:
        """A row for each crop: the time of its first sampling, and that of its last."""
        return self.time[np.column_stack([self.firsts, self.lasts])]

    @cached_property
    def before(self) -> Ints:
        """How many samplings of its crop precede each."""
        return np.arange(len(self.crop)) - self.firsts[self.crop]

    def slope(self, values: Floats, back: Ints) -> Floats:
        """At each sampling, the slope of a line through it and the `back` before it.

        It is NaN at a crop's first.
        """
        rows = np.arange(len(values))
        t = self.time - self.time[self.firsts][self.crop]
        sums = np.cumsum([t, values, t * t, t * values], axis=1)
        sums = np.pad(sums, ((0, 0), (1, 0)))
        mean_t, mean_y, tt, ty = (sums[:, rows + 1] - sums[:, rows - back]) / (back + 1)
        slope: Floats = (ty - mean_t * mean_y) / np.where(back > 0, tt - mean_t**2, np.nan)
        return slope

    def line(self, x: Floats, y: Floats, weight: Floats) -> tuple[Floats, Floats]:
        """At each sampling, the height and the slope of a line through its crop so far."""
        x = x - x[self.firsts][self.crop]
        terms = pd.DataFrame(weight[:, None] * np.column_stack([x**0, x, y, x * x, x * y]))
        sums = terms.groupby(self.crop).cumsum().to_numpy().T
        mean_x, mean_y, xx, xy = sums[1:] / sums[0]
        slope = (xy - mean_x * mean_y) / np.where(self.before > 0, xx - mean_x**2, np.nan)
        return mean_y + slope * (x - mean_x), slope


def read_each(xs: Floats, ys: Floats, row: Ints, x: Floats) -> Floats:
    """Interpolates in one row of (xs, ys) for each x, holding the ends. Rows of xs must rise."""
    xs, ys = np.broadcast_arrays(xs, ys)
    shifts = np.arange(len(xs)) * (float(xs.max() - xs.min()) + 1)
    within = np.clip(x, xs[row, 0], xs[row, -1])
    return np.interp(within + shifts[row], (xs + shifts[:, None]).ravel(), ys.ravel())
