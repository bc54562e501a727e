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
"""These use what the other crops did at ages that this one has yet to reach."""

# The recent pace is that over the last third of a crop's samplings, and over at least three.
_RECENT_SHARE = 3
_FEWEST_STEPS_BACK = 2
# A crop's pace is believed up to this many times its peers', either way.
_MOST_RELATIVE_PACE = 3
# A first sampling takes its peers' slope over this share of the whole span.
_FIRST_STEP = 1 / 20


class Methods:
    """Works out, for every sampling at once, what each method needs from that sampling's past."""

    @np.errstate(all="ignore")
    def __init__(self, crops: Crops) -> None:
        self.crops = crops
        time, size = crops.time, crops.size
        steps_back = np.minimum(
            crops.before, np.maximum(crops.before // _RECENT_SHARE, _FEWEST_STEPS_BACK)
        )
        self._first = np.arange(len(time)) - crops.before
        self._usual_step = (time - time[self._first]) / crops.before
        self._overall_slope = crops.slope(size, crops.before).clip(0)
        self._recent_slope = crops.slope(size, steps_back).clip(0)
        root = np.cbrt(size)
        self._recent_root_slope = crops.slope(root, steps_back).clip(0)
        self._smooth_root, self._steady_root_slope = crops.line(time, root, root**-2)

        self._peers_slope = self._overall_slope
        self.reach = np.full(len(crops.firsts), -np.inf)
        """For each crop, the age up to which other crops can guide it."""
        if len(crops.firsts) > 1 and crops.before.any() and np.ptp(size) > 0:
            self._learn_from_peers(recent_start=np.arange(len(time)) - steps_back)

    def _learn_from_peers(self, recent_start: Ints) -> None:
        crops = self.crops
        crop, time, size = crops.crop, crops.time, crops.size
        self._by_age = progress(crops, time, size)
        self._by_size = progress(crops, _ever_rising(crops), time)
        self.reach = self._by_age.reach
        gained = self._peers_gained = self._by_age.at(crop, time)
        self._peers_took = self._by_size.at(crop, size)

        recent_slope = (gained - gained[recent_start]) / (time - time[recent_start])
        step = _FIRST_STEP * np.ptp(time)
        slope_ahead = (self._by_age.at(crop, time + step) - gained) / step
        self._peers_slope = np.where(crops.before > 0, recent_slope, slope_ahead)
        relative_pace = (size - size[self._first]) / (gained - gained[self._first])
        self._relative_pace = _believable(np.nan_to_num(relative_pace, nan=1.0))
        self._smooth_size, self._fitted_pace = crops.line(gained, size, 1 / size)

    def own(self, row: Ints, ahead: Floats) -> Floats:
        """The gain `ahead` of each row's sampling, with a column for each of the OWN methods."""
        size, root = self.crops.size[row], self._smooth_root[row]
        by_steady_root = (root + self._steady_root_slope[row].clip(0) * ahead) ** 3 - root**3
        by_peers_slope = self._peers_slope[row] * ahead
        gains = np.column_stack(
            [
                self._overall_slope[row] * ahead,
                self._recent_slope[row] * ahead,
                (np.cbrt(size) + self._recent_root_slope[row] * ahead) ** 3 - size,
                by_peers_slope,
                self._from_a_smoothed_size(row, ahead, root**3, by_steady_root),
            ]
        )
        # A crop's first sampling has no slope of its own.
        return np.where(np.isnan(gains), by_peers_slope[:, np.newaxis], gains)

    def borrowed(self, row: Ints, ahead: Floats) -> Floats:
        """The gain `ahead` of each row's sampling, with a column for each BORROWED method."""
        crop, time, size = self.crops.crop[row], self.crops.time[row], self.crops.size[row]
        by_age = self._by_age.at(crop, time + ahead) - self._peers_gained[row]
        by_size = self._by_size.reaching(crop, self._peers_took[row] + ahead) - size
        fitted_gain = by_age * _believable(self._fitted_pace[row])
        fitted = self._from_a_smoothed_size(row, ahead, self._smooth_size[row], fitted_gain)
        fitted = np.where(np.isfinite(fitted), fitted, by_age)
        return np.column_stack([by_age, by_size, by_age * self._relative_pace[row], fitted]).clip(0)

    def _from_a_smoothed_size(
        self, row: Ints, ahead: Floats, smoothed: Floats, gain: Floats
    ) -> Floats:
        """The last sample is noisy, so within a few steps the gain is from a smoothed size."""
        share_moved = -np.expm1(-ahead / self._usual_step[row])
        return np.asarray((gain + (smoothed - self.crops.size[row]) * share_moved).clip(0))


def _believable(relative_pace: Floats) -> Floats:
    return relative_pace.clip(1 / _MOST_RELATIVE_PACE, _MOST_RELATIVE_PACE)


def _ever_rising(crops: Crops) -> Floats:
    """Each crop's largest size so far, nudged up at each sampling so that it never stands still."""
    # Lifting each crop above the one before lets one running maximum serve them all.
    lift = crops.crop * 2 * crops.size.max()
    largest = np.maximum.accumulate(crops.size + lift) - lift
    return np.asarray(largest * (1 + 1e-9 * crops.before))
