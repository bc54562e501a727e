"""How fast animals die: as a crop's own records show, or as the farm's finished crops suggest.

A loss is an instantaneous rate for a day: a loss of 0.01 leaves e^−0.07 of the stock after a week.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import stdtrit

from growthcore.arrays import Floats, Mask
from growthcore.records.events import ARRIVALS, DEPARTURES
from growthcore.records.ledger.crop import Crop
from growthcore.records.units import DAYS_IN_A_WEEK

LATELY = 56
"""The days over which a crop's present mortality and feed conversion are taken."""
# A fall is sudden if it takes this share of the stock, this many times as fast as is usual.
_SUDDEN_SHARE = 0.1
_SUDDEN_TIMES = 5
# Deaths are raised if they take this percent a week, and this many times the usual share.
NOTABLE_MORTALITY = 3
TIMES_THE_USUAL = 3
# Raised deaths in so many periods in a row, up to the latest, are the rate of the weeks ahead.
_LASTING_FALLS = 2
# No crop loses more than this in a day for all of its days. It only bounds the search.
_GREATEST_LOSS = 0.5
# Hatcheries often send more than they count, so a harvest can be somewhat above the number stocked.
# That shows as a loss below 0. One below this is a mistake in the records.
_LEAST_LOSS = -0.004
# The losses of a farm's crops usually scatter by this share of their middle, and by no less than
# this. That counts as much as this many crops of the farm's own.
_USUAL_SCATTER = 0.5
_LEAST_USUAL_SCATTER = 0.0005
_WEIGHT_OF_THE_USUAL = 2
# Only so many of the latest finished crops are used, since a farm changes.
_MOST_CROPS = 60
# The upper end of an 80% range.
_UPPER_QUANTILE = 0.9


class Periods(NamedTuple):
    """The periods between a crop's samplings and counts, as far as its number is recorded."""

    ends: Floats
    lengths: Floats
    falls: Floats
    """In each, the log of the number at the start over that of the survivors."""

    @property
    def is_sudden(self) -> Mask:
        """Whether each period's fall is that of an accident, or of a harvest left unrecorded."""
        is_fast = abs(self.falls / self.lengths) > _SUDDEN_TIMES * abs(self.usual_loss)
        return np.asarray((abs(self.falls) > _SUDDEN_SHARE) & is_fast)

    @property
    def usual_loss(self) -> float:
        """The median of the periods' losses. NaN if there are none."""
        return float(np.median(self.falls / self.lengths)) if len(self.falls) else math.nan

    def loss_over(self, days: float) -> float:
        """The loss over the periods that end in the last so many days. NaN if there are none."""
        return _loss(self, self.ends > self.ends.max(initial=0) - days)


class PresentLoss(NamedTuple):
    """The rate at which a crop is expected to go on dying."""

    loss: float
    passes_over_a_fall: bool = False


class LossRange(NamedTuple):
    """A loss, with the ends of its 80% range."""

    least: float = math.nan
    likely: float = math.nan
    most: float = math.nan


def weekly_percent(loss: float) -> float:
    """A loss as the percent that die in a week."""
    return -100 * math.expm1(-DAYS_IN_A_WEEK * loss)


def loss_from_weekly(percent: float) -> float:
    """The loss at which this percent die in a week."""
    return -math.log1p(-percent / 100) / DAYS_IN_A_WEEK


def periods_of(crop: Crop) -> Periods:
    """Split a crop's recorded deaths by period. Animals that were taken out did not die."""
    account = crop.account
    last_day = np.fmin(min(account.known_until, crop.latest_day), crop.harvested_on)
    days = np.unique([*account.days[1:2], *crop.weights.days, last_day])
    days = days[(days <= last_day) & np.isfinite(days)]
    totals = account.on(days)
    is_known = np.isfinite(totals.alive)
    days = days[is_known]
    alive = totals.alive[is_known]
    net_came = np.nan_to_num(totals.came - totals.went)[is_known]
    survivors = alive[1:] - np.diff(net_came)
    is_usable = (alive[:-1] > 0) & (survivors > 0)
    falls = np.log(alive[:-1][is_usable] / survivors[is_usable])
    return Periods(days[1:][is_usable], np.diff(days)[is_usable], falls)


def present_loss(periods: Periods) -> PresentLoss:
    """The loss of late. One sudden fall is passed over, but falls that go on are not."""
    if not len(periods.ends):
        return PresentLoss(math.nan)
    is_sudden = periods.is_sudden
    is_raised = periods.falls / periods.lengths > max(
        TIMES_THE_USUAL * periods.usual_loss, loss_from_weekly(NOTABLE_MORTALITY)
    )
    is_in_the_last_run = np.logical_and.accumulate(is_raised[::-1])[::-1]
    if is_in_the_last_run.sum() >= _LASTING_FALLS:
        return PresentLoss(max(_loss(periods, is_in_the_last_run), 0))
    is_recent = periods.ends > periods.ends[-1] - LATELY
    if (is_recent & ~is_sudden).any():
        loss = _loss(periods, is_recent & ~is_sudden)
    else:
        loss = periods.usual_loss
    return PresentLoss(max(loss, 0), bool((is_recent & is_sudden).any()))


def _loss(periods: Periods, is_used: Mask) -> float:
    if not is_used.any():
        return math.nan
    return float(periods.falls[is_used].sum() / periods.lengths[is_used].sum())


def loss_until_harvest(crop: Crop) -> float:
    """The steady loss that leaves exactly the animals that a finished crop gave. Else NaN."""
    changes = [entry for entry in crop.entries if entry.kind in (*ARRIVALS, *DEPARTURES)]
    if math.isnan(crop.harvested_on) or not changes or changes[0].kind not in ARRIVALS:
        return math.nan
    numbers = np.array([e.number if e.kind in ARRIVALS else -e.number for e in changes])
    days_before_the_end = np.array([changes[-1].day - entry.day for entry in changes])

    def left_over(loss: float) -> float:
        return float(numbers @ np.exp(-loss * days_before_the_end))

    if not left_over(_LEAST_LOSS) > 0 > left_over(_GREATEST_LOSS):
        return math.nan
    return float(brentq(left_over, _LEAST_LOSS, _GREATEST_LOSS))


def range_of(losses: Sequence[float]) -> LossRange:
    """The loss to expect of another crop, from those of earlier crops, oldest first."""
    known = np.array([loss for loss in losses if not math.isnan(loss)][-_MOST_CROPS:])
    if not len(known):
        return LossRange()
    likely = max(float(np.median(known)), 0.0)
    # A few crops tell little of the scatter, so the usual scatter counts as some more of them.
    usual_scatter = max(_USUAL_SCATTER * likely, _LEAST_USUAL_SCATTER)
    df = len(known) - 1 + _WEIGHT_OF_THE_USUAL
    squares = np.square(known - known.mean()).sum() + _WEIGHT_OF_THE_USUAL * usual_scatter**2
    reach = float(stdtrit(df, _UPPER_QUANTILE)) * math.sqrt(squares / df * (1 + 1 / len(known)))
    # More than were stocked are allowed for only where the farm has harvested as many.
    return LossRange(max(likely - reach, min(float(known.min()), 0.0)), likely, likely + reach)
