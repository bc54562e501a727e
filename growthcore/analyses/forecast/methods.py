"""The simple ways to forecast a gain, from any sampling and only what came before it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from growthcore.analyses.forecast.crops import Crops
from growthcore.analyses.forecast.peers import peers_size, progress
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
    say("their gain from that size, at this crop's pace"),
    say("their size at that age, in this crop's proportion"),
)
"""These use what the other crops did at ages that this one has yet to reach."""
AT_ITS_OWN_PACE = slice(-3, None)
"""The last three of BORROWED, which carry on a crop's difference from its peers in full."""

# The recent pace is that over the last third of a crop's samplings, and over at least three.
_RECENT_SHARE = 3
_FEWEST_STEPS_BACK = 2
# A crop's pace is believed up to this many times its peers', either way.
_MOST_RELATIVE_PACE = 3
# A first sampling takes its peers' slope over this share of the whole span.
_FIRST_STEP = 1 / 20

# A few samplings can lie on a line by luck. So their scatter is pooled with a sample's usual
# relative error, which counts as this many samplings.
_USUAL_SAMPLING_ERROR = 0.03
_WEIGHT_OF_THE_USUAL_ERROR = 2
# The drift in pace is measured on crops with this many samplings, so that half of one has a line.
# A usual drift counts as one more such crop.
_FEWEST_SAMPLINGS_FOR_DRIFT = 5
_USUAL_DRIFT = 0.1
# A difference from the peers is half trusted at this many standard errors. The odds rise with this
# power of it, so that crops which differ by chance are left to the usual blend.
_ERRORS_FOR_HALF_TRUST = 3.5
_STEEPNESS_OF_TRUST = 6
# Trust fades to nothing between these multiples of the peers' size or pace, either way. Real crops
# that are so far apart were mostly stocked at another stage, and close the gap.
_FADING_MULTIPLES = (1.7, 2.5)
# A crop is as likely as not in proportion to its peers if a free line fits it better by this much
# in chi-squared. That is four standard errors, as the peers' own sizes are uncertain too.
_MISFIT_FOR_EVEN_ODDS = 16
# A crop that is out of proportion is mostly taken to follow its peers' path at another speed.
_SHARE_BY_SIZE = 0.7
# This share is added to a size at each sampling, so that no two are equal and each has one time.
_NUDGE = 1e-9


class Methods:
    """Works out, for every sampling at once, what each method needs from that sampling's past."""

    @np.errstate(all="ignore")
    def __init__(self, crops: Crops) -> None:
        self.crops = crops
        time = crops.time
        size = crops.size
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
        self.trust = np.zeros((len(time), len(BORROWED[AT_ITS_OWN_PACE])))
        """For each sampling, the shares that its crop has earned the methods AT_ITS_OWN_PACE.

        Their sum runs from 0, for a crop like its peers, to 1, for one that clearly differs.
        """
        self.reach = np.full(len(crops.firsts), -np.inf)
        """For each crop, the age up to which other crops can guide it."""
        if len(crops.firsts) > 1 and crops.before.any() and np.ptp(size) > 0:
            self._learn_from_peers(recent_start=np.arange(len(time)) - steps_back)

    def _learn_from_peers(self, recent_start: Ints) -> None:
        crops = self.crops
        crop = crops.crop
        time = crops.time
        size = crops.size
        self._by_age = progress(crops, time, size)
        self._by_size = progress(crops, _ever_rising(crops), time)
        self.reach = self._by_age.reach
        gained = self._by_age.at(crop, time)
        self._peers_gained = gained
        self._peers_took = self._by_size.at(crop, size)

        recent_slope = (gained - gained[recent_start]) / (time - time[recent_start])
        step = _FIRST_STEP * np.ptp(time)
        slope_ahead = (self._by_age.at(crop, time + step) - gained) / step
        self._peers_slope = np.where(crops.before > 0, recent_slope, slope_ahead)
        relative_pace = (size - size[self._first]) / (gained - gained[self._first])
        self._relative_pace = _believable(np.nan_to_num(relative_pace, nan=1.0))
        self._smooth_size, self._fitted_pace = crops.line(gained, size, 1 / size)
        _height, pace_by_size = crops.line(time, self._peers_took, np.ones(len(time)))
        self._pace_by_size = _believable(np.nan_to_num(pace_by_size, nan=1.0))

        self._peers_size = peers_size(crops, self._by_age)
        pace = _believable(np.nan_to_num(self._fitted_pace, nan=1.0))
        difference = _difference_from_peers(crops, pace, gained, self._peers_size)
        self._proportion = difference.proportion
        self.trust = difference.trust
        # Where no peer is older, their recent gain is all that a crop borrows.
        self._peers_slope = self._peers_slope * (1 + self.trust.sum(axis=1) * (pace - 1))

    def own(self, row: Ints, ahead: Floats) -> Floats:
        """The gain `ahead` of each row's sampling, with a column for each of the OWN methods."""
        size = self.crops.size[row]
        root = self._smooth_root[row]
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
        crop = self.crops.crop[row]
        time = self.crops.time[row]
        size = self.crops.size[row]
        by_age = self._by_age.at(crop, time + ahead) - self._peers_gained[row]
        by_size = self._by_size.x_at_progress(crop, self._peers_took[row] + ahead) - size
        fitted_gain = by_age * _believable(self._fitted_pace[row])
        fitted = self._from_a_smoothed_size(row, ahead, self._smooth_size[row], fitted_gain)
        peers_time = self._peers_took[row] + ahead * self._pace_by_size[row]
        proportion = self._proportion[row]
        in_proportion = self._from_a_smoothed_size(
            row, ahead, proportion * self._peers_size[row], proportion * by_age
        )
        gains = np.column_stack(
            [
                by_age,
                by_size,
                by_age * self._relative_pace[row],
                np.where(np.isfinite(fitted), fitted, by_age),
                self._by_size.x_at_progress(crop, peers_time) - size,
                np.where(np.isfinite(in_proportion), in_proportion, by_age),
            ]
        )
        return gains.clip(0)

    def _from_a_smoothed_size(
        self, row: Ints, ahead: Floats, smoothed: Floats, gain: Floats
    ) -> Floats:
        """The last sample is noisy, so within a few steps the gain is from a smoothed size."""
        share_moved = -np.expm1(-ahead / self._usual_step[row])
        return np.asarray((gain + (smoothed - self.crops.size[row]) * share_moved).clip(0))


@dataclass(frozen=True, eq=False)
class _Difference:
    """At each sampling, how its crop has differed from its peers so far."""

    proportion: Floats
    """The geometric mean of its sizes over theirs."""
    trust: Floats
    """As in `Methods.trust`."""


def _difference_from_peers(
    crops: Crops, pace: Floats, peers_gained: Floats, peers_sizes: Floats
) -> _Difference:
    """Weigh the evidence that each crop differs. `pace` is the slope of its size on their gain.

    A crop that has kept one proportion to its peers is judged by that, as every sampling measures
    it. Any other is judged by its pace. Either is set against the crop's own scatter, which counts
    for less the longer it has been sampled, and against the drift in pace on this farm.
    """
    samplings = crops.before + 1
    line_misfit, spread_of_gain = crops.scatter(peers_gained, crops.size, crops.size**-2)
    variance = (line_misfit + _WEIGHT_OF_THE_USUAL_ERROR * _USUAL_SAMPLING_ERROR**2) / (
        samplings - 2 + _WEIGHT_OF_THE_USUAL_ERROR
    )
    log_pace = np.log(pace)
    log_ratio = np.log(crops.size / peers_sizes)
    total, total_of_squares = crops.sums_so_far([log_ratio, log_ratio**2], np.ones(len(pace)))
    log_proportion = total / samplings
    proportion_misfit = total_of_squares - total * log_proportion
    extra_misfit = (proportion_misfit - line_misfit).clip(0) / variance
    chance_in_proportion = np.nan_to_num(expit((_MISFIT_FOR_EVEN_ODDS - extra_misfit) / 2))

    drift = _drift(crops, log_pace)
    proportion_error = np.sqrt(variance / samplings + drift**2)
    pace_error = np.sqrt(variance / spread_of_gain / pace + drift**2)
    in_proportion = chance_in_proportion * _trust_in(log_proportion, proportion_error)
    by_pace = (
        (1 - chance_in_proportion) * _trust_in(log_pace, pace_error) * _comparability(log_pace)
    )
    trust = np.column_stack(
        [by_pace * (1 - _SHARE_BY_SIZE), by_pace * _SHARE_BY_SIZE, in_proportion]
    )
    # Two samplings show nothing of how steady a difference is.
    trust *= np.where(samplings > 2, _comparability(log_proportion), 0.0)[:, np.newaxis]
    return _Difference(np.exp(log_proportion), trust)


def _drift(crops: Crops, log_pace: Floats) -> float:
    """The mean change in a crop's log pace so far, from its middle sampling to its last."""
    lasts = crops.lasts[crops.before[crops.lasts] + 1 >= _FEWEST_SAMPLINGS_FOR_DRIFT]
    changes = np.abs(log_pace[lasts] - log_pace[lasts - crops.before[lasts] // 2])
    return float(np.append(changes, _USUAL_DRIFT).mean())


def _trust_in(difference: Floats, standard_error: Floats) -> Floats:
    """How far to believe each difference, from 0 to 1. One that is NaN is not believed."""
    odds = np.abs(difference / standard_error / _ERRORS_FOR_HALF_TRUST) ** _STEEPNESS_OF_TRUST
    return np.asarray(np.nan_to_num(odds / (1 + odds)))


def _comparability(log_multiple: Floats) -> Floats:
    """1 for a crop that can be compared with its peers, down to 0 for one that is too far off."""
    return np.interp(np.abs(np.nan_to_num(log_multiple)), np.log(_FADING_MULTIPLES), [1.0, 0.0])


def _believable(relative_pace: Floats) -> Floats:
    return relative_pace.clip(1 / _MOST_RELATIVE_PACE, _MOST_RELATIVE_PACE)


def _ever_rising(crops: Crops) -> Floats:
    """Each crop's largest size so far, nudged up at each sampling so that it never stands still."""
    # Lifting each crop above the one before lets one running maximum serve them all.
    lift = crops.crop * 2 * crops.size.max()
    largest = np.maximum.accumulate(crops.size + lift) - lift
    return np.asarray(largest * (1 + _NUDGE * crops.before))
