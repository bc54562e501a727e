"""The simple ways to forecast a gain, from any sampling and only what came before it."""

import numpy as np

from growthcore.analyses.forecast.crops import Crops
from growthcore.analyses.forecast.peers import progress
from growthcore.arrays import Floats, Ints
from growthcore.text import say

OWN = (
    say("the crop's slope so far"),
    say("its recent slope"),
    say("its recent pace in the cube root"),
    say("the other crops' recent gain"),
    say("its line in the cube root, from a smoothed size"),
)
"""These need nothing beyond the present. On degree-days, the cube root's pace is the TGC."""
BORROWED = (
    say("the other crops' gain at that age"),
    say("their gain from that size"),
    say("their gain at that age, at this crop's pace"),
    say("their curve fitted to this crop, from a smoothed size"),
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
        self.overall, self.recent = overall.clip(0), recent.clip(0)

        self.smooth_root, self.steady = crops.line(time, np.cbrt(size), np.cbrt(size) ** -2)
        self.step = (time - time[first]) / crops.before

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
        pace = (size - size[first]) / (self.gained - self.gained[first])
        self.pace = np.clip(np.nan_to_num(pace, nan=1.0), 1 / 3, 3)
        self.smooth, self.scale = crops.line(self.gained, size, 1 / size)

    def _smoothed(self, row: Ints, ahead: Floats, start: Floats, gain: Floats) -> Floats:
        """The last sample is itself noisy, so the gain moves over to another start."""
        shift = (start - self.crops.size[row]) * -np.expm1(-ahead / self.step[row])
        return np.asarray((gain + shift).clip(0))

    def own(self, row: Ints, ahead: Floats) -> Floats:
        """(cases, OWN)."""
        size, root = self.crops.size[row], self.smooth_root[row]
        steady = (root + self.steady[row].clip(0) * ahead) ** 3 - root**3
        gains = np.stack(
            [
                self.overall[row] * ahead,
                self.recent[row] * ahead,
                (np.cbrt(size) + self.root[row] * ahead) ** 3 - size,
                self.usual[row] * ahead,
                self._smoothed(row, ahead, root**3, steady),
            ],
            axis=-1,
        )
        return np.where(np.isnan(gains), gains[:, 3:4], gains)

    def borrowed(self, row: Ints, ahead: Floats) -> Floats:
        """(cases, BORROWED)."""
        crop, size = self.crops.crop[row], self.crops.size[row]
        by_age = self.by_age.at(crop, self.crops.time[row] + ahead) - self.gained[row]
        by_size = self.by_size.reaching(crop, self.taken[row] + ahead) - size
        fitted = self._smoothed(
            row, ahead, self.smooth[row], by_age * self.scale[row].clip(1 / 3, 3)
        )
        fitted = np.where(np.isfinite(fitted), fitted, by_age)
        return np.stack([by_age, by_size, by_age * self.pace[row], fitted], axis=-1).clip(0)
