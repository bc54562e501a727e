"""The simple ways to forecast a gain, from any sampling and only what came before it."""

import numpy as np
from scipy.special import exprel

from growthcore.arrays import Floats, Ints
from growthcore.farm.crops import Crops
from growthcore.farm.peers import progress

OWN = (
    "the crop's slope so far",
    "its recent slope",
    "its recent slope, still slowing",
    "its recent pace in the cube root",
    "the other crops' recent gain",
)
"""These need nothing beyond the present."""
BORROWED = (
    "the other crops' gain at that age",
    "their gain from that size",
    "their gain at that age, at this crop's pace",
    "their gain from that size, at this crop's pace",
)


class Methods:
    @np.errstate(all="ignore")
    def __init__(self, crops: Crops) -> None:
        self.crops, time, size, crop = crops, crops.time, crops.size, crops.crop
        rows = np.arange(len(time))
        lately = np.minimum(crops.before, np.maximum(crops.before // 3, 2))
        first, since = rows - crops.before, rows - lately
        overall, recent = (crops.slope(size, back) for back in (crops.before, lately))
        self.root = crops.slope(np.cbrt(size), lately).clip(0)
        # The recent slope belongs to the middle of its window, and the one before to its own.
        middle = (time + time[since]) / 2
        slowing = np.log(recent[since] / recent) / (middle - middle[since])
        self.slowing = np.clip(np.nan_to_num(slowing), 0, 1 / (time - middle))
        self.slowed = recent.clip(0) * np.exp(-self.slowing * (time - middle))
        self.overall, self.recent = overall.clip(0), recent.clip(0)

        has_peers = len(crops.firsts) > 1 and crops.before.any() and np.ptp(size) > 0
        self.usual, self.reach = self.overall, np.full(len(crops.firsts), -np.inf)
        if not has_peers:
            return
        lifted = size + crop * 2 * size.max()
        largest = np.maximum.accumulate(lifted) - crop * 2 * size.max()
        self.by_age = progress(crops, time, size)
        self.by_size = progress(crops, largest * (1 + 1e-9 * crops.before), time)
        self.gained, self.taken = self.by_age.at(crop, time), self.by_size.at(crop, size)
        self.reach = self.by_age.reach
        usual = (self.gained - self.gained[since]) / (time - time[since])
        # A crop's first sampling has no slope of its own, so it starts at its peers'.
        step = np.ptp(time) / 20
        ahead = (self.by_age.at(crop, time + step) - self.gained) / step
        self.usual = np.where(crops.before > 0, usual, ahead)
        paces = (
            (size - size[first]) / (self.gained - self.gained[first]),
            (self.taken - self.taken[first]) / (time - time[first]),
        )
        self.pace_by_age, self.pace_by_size = np.clip(np.nan_to_num(paces, nan=1.0), 1 / 3, 3)

    def own(self, row: Ints, ahead: Floats) -> Floats:
        """(cases, OWN)."""
        size = self.crops.size[row]
        gains = np.stack(
            [
                self.overall[row] * ahead,
                self.recent[row] * ahead,
                self.slowed[row] * ahead * exprel(-self.slowing[row] * ahead),
                (np.cbrt(size) + self.root[row] * ahead) ** 3 - size,
                self.usual[row] * ahead,
            ],
            axis=-1,
        )
        return np.where(np.isnan(gains), gains[:, -1:], gains)

    def borrowed(self, row: Ints, ahead: Floats) -> Floats:
        """(cases, BORROWED)."""
        crop, size = self.crops.crop[row], self.crops.size[row]
        by_age = self.by_age.at(crop, self.crops.time[row] + ahead) - self.gained[row]
        by_size, paced = (
            self.by_size.reaching(crop, self.taken[row] + pace * ahead) - size
            for pace in (1.0, self.pace_by_size[row])
        )
        return np.stack([by_age, by_size, by_age * self.pace_by_age[row], paced], axis=-1).clip(0)
