"""How large the treatments' effects are, and when the treatments parted."""

import math
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np
import pandas as pd
from scipy.special import nctdtrinc, stdtrit

from growthcore.analyses.comparison.final_sizes import AncovaResult, means_of
from growthcore.analyses.comparison.pond_curves import measured_ponds
from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.numerics.ancova import Means, critical
from growthcore.text import say

LARGEST_LOG_RATIO = 50
"""A gap in logs is capped here before it becomes a ratio, so that it stays a finite number."""

NO_EFFECT_TO_TELL = say("These data cannot tell how far apart the treatments are.")

# Trials are usually planned to miss a true difference one time in five.
_CHANCE_OF_A_MISS = 0.2
# The default target is rounded to a step that is at most this share of the gain.
_STEPS_IN_THE_GAIN = 5


def effects_of(ancova: AncovaResult, reference: str, target: float | None) -> pd.DataFrame:
    """Each other level beside the reference: percent, lower, upper, target and sooner.

    All are NaN where the effects are absurd.
    """
    means = ancova.means
    reach = critical(len(means.levels), means.df)
    over_time = _means_over_time(ancova)
    ponds = measured_ponds(ancova.design.outcomes)
    sizes_of_reference = ponds.of(reference, ponds.sizes).mean(axis=0)
    rows = {}
    for level in means.levels:
        if level == reference:
            continue
        gap = means.gap(reference, level)
        with np.errstate(over="ignore"):
            lower, upper = 100 * np.expm1(gap.size + reach * gap.se * np.array([-1, 1]))
        # Both start at the reference's size, so that only the adjusted gaps part them.
        gaps = [0, *(at_time.gap(reference, level).size for at_time in over_time)]
        sizes = sizes_of_reference * np.exp(gaps)
        its_target = target or _round_size_reached(sizes_of_reference, sizes)
        sooner = _time_gained(ponds.times, sizes_of_reference, sizes, its_target)
        rows[level] = [
            100 * math.expm1(min(gap.size, LARGEST_LOG_RATIO)),
            lower,
            upper,
            its_target,
            sooner,
        ]
    columns = ["percent", "lower", "upper", "target", "sooner"]
    effects = pd.DataFrame(rows.values(), list(rows), columns)
    return effects * math.nan if ancova.has_absurd_effects else effects


def _means_over_time(ancova: AncovaResult) -> list[Means]:
    """The levels' effects at each time after the start."""
    return [means_of(ancova.design, logs) for logs in ancova.design.outcomes.logs.T[1:]]


def _round_size_reached(reference: Floats, other: Floats) -> float:
    """The largest round size that both levels reached."""
    reached = min(reference[-1], other[-1])
    gained = reached - reference[0]
    step = 10.0 ** math.floor(math.log10(gained / _STEPS_IN_THE_GAIN)) if gained > 0 else 1.0
    return float(step * math.floor(reached / step))


def _time_gained(times: Floats, reference: Floats, other: Floats, target: float) -> float:
    """How much sooner than the reference a level reached a size. NaN unless both grew to it."""
    if not reference[0] < target <= min(reference[-1], other[-1]):
        return math.nan
    time_of_reference = np.interp(target, np.maximum.accumulate(reference), times)
    return float(time_of_reference - np.interp(target, np.maximum.accumulate(other), times))


def detectable_difference(means: Means, reference: str) -> float:
    """The difference in final size, in percent, that the trial had an 80% chance to find."""
    se = np.median([means.gap(reference, level).se for level in means.levels if level != reference])
    in_errors = nctdtrinc(means.df, _CHANCE_OF_A_MISS, critical(len(means.levels), means.df))
    return 100 * math.expm1(min(in_errors * se, LARGEST_LOG_RATIO))


def lead_over_time(ancova: AncovaResult, first: str, second: str) -> pd.DataFrame:
    """The second level's lead at each time after the start: percent, lower and upper.

    By Bonferroni's method, the band holds at all times together.
    """
    gap, se = np.array([means.gap(first, second) for means in _means_over_time(ancova)]).T
    reach = stdtrit(ancova.means.df, 1 - 0.025 / len(gap)) * se
    percents = 100 * np.expm1(np.minimum([gap, gap - reach, gap + reach], LARGEST_LOG_RATIO))
    times = pd.Index(ancova.design.outcomes.times[1:], name="time")
    return pd.DataFrame(percents.T, times, ["percent", "lower", "upper"])


class Ending(StrEnum):
    """What became of the gap between two levels."""

    NEVER_APART = auto()
    WIDEST_AT_THE_END = auto()
    CHANGED_PLACES = auto()
    CAUGHT_UP = auto()
    PARTLY_CAUGHT_UP = auto()
    NOT_SHOWN_TO_NARROW = auto()


@dataclass(frozen=True, eq=False)
class Parting:
    """When two levels parted, and whether they stayed apart."""

    lead: pd.DataFrame
    """The table of `lead_over_time`."""
    ending: Ending
    first_apart: int = 0
    """The position in `lead` of the first time at which they are shown to differ."""
    widest: int = 0
    """The position of the largest gap that is shown."""


def parting_of(ancova: AncovaResult, first: str, second: str) -> Parting:
    """Follow the gap between two levels through the trial."""
    if ancova.has_absurd_effects:
        raise DataError(NO_EFFECT_TO_TELL)
    lead = lead_over_time(ancova, first, second)
    if lead["lower"].isna().all():
        raise DataError(say("With no replicates that vary, there is no telling when they parted."))
    apart = np.flatnonzero((lead["lower"] > 0) | (lead["upper"] < 0))
    if not len(apart):
        return Parting(lead, Ending.NEVER_APART)
    percent = lead["percent"].to_numpy()
    last = len(lead) - 1
    widest = int(apart[np.abs(percent[apart]).argmax()])
    is_still_apart = apart[-1] == last
    if widest == last:
        ending = Ending.WIDEST_AT_THE_END
    elif is_still_apart and percent[last] * percent[apart[0]] < 0:
        ending = Ending.CHANGED_PLACES
    elif _has_narrowed(ancova, first, second, since=widest + 1):
        ending = Ending.PARTLY_CAUGHT_UP if is_still_apart else Ending.CAUGHT_UP
    else:
        ending = Ending.NOT_SHOWN_TO_NARROW
    return Parting(lead, ending, int(apart[0]), widest)


def _has_narrowed(ancova: AncovaResult, first: str, second: str, since: int) -> bool:
    """Whether the gap at the time in position `since` has shrunk by the end, beyond chance."""
    design = ancova.design
    outcomes = ancova.design.outcomes
    then = means_of(design, outcomes.logs[:, since]).gap(first, second)
    change = means_of(design, outcomes.log_end - outcomes.logs[:, since]).gap(first, second)
    reach = stdtrit(ancova.means.df, 1 - 0.025 / len(outcomes.times)) * change.se
    return bool(-np.sign(then.size) * change.size > reach)
