"""Where each crop of one pond begins.

All moments here are on one axis of days: dates where the records have them, and otherwise the
file's own times.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from growthcore.reading.building.caveats import LARGEST_FALL, RESTART_EARLIER_FALL, RESTART_FALL
from growthcore.records.events import DAYS_OF_STOCKING

# Animals carry on through an arrival if they keep this share of their size.
_SHARE_CARRYING_ON = 0.7
# After a final harvest, any fall to under this share of the size is a new crop.
_SHARE_AFTER_A_HARVEST = 0.9
# Day numbers have started again if day 0 has moved on by this many days.
_LEAST_SHIFT = 14
# A crop's day 0 may lie this many days before the last sampling of the crop before.
OVERLAP = 7
# A lone small sample is a new crop only if it is at most this many times a usual first one, and
# either follows a gap of this many usual steps or has other evidence.
_TIMES_A_FIRST_SIZE = 1.6
_STEPS_OF_A_BREAK = 1.5
# A count that rises this many times is of new animals.
_RISE_IN_COUNT = 1.05
# An event of the day of a final harvest still belongs to the crop that it ended.
JUST_AFTER = 1e-3


class Sampling(NamedTuple):
    """One sampling of a pond."""

    when: float
    size: float
    series: str
    """The name that its measurements have so far."""
    zero: float
    """The day 0 that its rows state, or NaN."""
    alive: float
    """The number alive that was recorded with it, or NaN."""


class Arrival(NamedTuple):
    """A stocking, or a move into the pond."""

    when: float
    is_a_move: bool
    size: float
    """In the unit of the samplings, or NaN."""


class Departure(NamedTuple):
    """A harvest, or a move out of the pond."""

    when: float
    is_final: bool


@dataclass(frozen=True)
class History:
    """All that tells one pond's crops apart, each list in order of time."""

    samplings: Sequence[Sampling] = ()
    arrivals: Sequence[Arrival] = ()
    departures: Sequence[Departure] = ()
    first_row: float = math.nan
    """The moment of the pond's first row, which need not have a size."""
    new_by_hand: Sequence[float] = ()
    same_by_hand: Sequence[float] = ()


@dataclass(frozen=True)
class Habits:
    """What is usual on the farm."""

    step: float
    first_size: float
    trusts_sizes: bool
    """Whether the samplings are of one stock, so that a fall in size means something."""


@dataclass
class Start:
    """One crop, as far as it has been followed."""

    begins: float
    """Events from this moment on are the crop's."""
    arrived: float = math.nan
    is_moved_in: bool = False
    samplings: list[int] = field(default_factory=list)
    """Their positions in the pond's history."""

    @property
    def has_arrived(self) -> bool:
        """Whether its stocking or its move into the pond is recorded."""
        return not math.isnan(self.arrived)


def starts_in(history: History, habits: Habits) -> list[Start]:
    """Go through a pond's samplings and arrivals, and begin a crop wherever one is new."""
    starts: list[Start] = []
    arrivals = list(history.arrivals)
    for position in range(len(history.samplings) + 1):
        sampling = history.samplings[position] if position < len(history.samplings) else None
        # A fall from the first size after a stocking is a slip in that size, and no further crop.
        was_just_stocked = (
            bool(starts) and len(starts[-1].samplings) == 1 and starts[-1].has_arrived
        )
        its_habits = replace(habits, trusts_sizes=False) if was_just_stocked else habits
        is_cut = sampling is not None and position > 0 and _is_new(history, position, its_habits)
        while arrivals and (sampling is None or arrivals[0].when <= sampling.when):
            if not is_cut and _is_last_weighing(history, position, arrivals[0], habits):
                break
            _take_arrival(starts, arrivals.pop(0), history, sampling, is_cut)
        if sampling is None:
            break
        if not starts:
            starts.append(Start(min(history.first_row, _stated_start(sampling, -math.inf))))
        elif is_cut and starts[-1].samplings:
            starts.append(Start(_moment_between(history, position)))
        starts[-1].samplings.append(position)
    return _with_joins(starts, history)


def _is_last_weighing(history: History, position: int, arrival: Arrival, habits: Habits) -> bool:
    """Whether a sampling on the day of an arrival is still of the animals that then left."""
    if not 0 < position < len(history.samplings) - 1:
        return False
    is_same_day = history.samplings[position].when == arrival.when
    return is_same_day and _is_new(history, position + 1, habits)


def _take_arrival(
    starts: list[Start],
    arrival: Arrival,
    history: History,
    following: Sampling | None,
    is_cut: bool,
) -> None:
    """Begin a crop with an arrival, unless it only adds to the animals that are there."""
    if starts and not _finds_it_empty(starts[-1], arrival, history, following, is_cut):
        current = starts[-1]
        if math.isnan(current.arrived) and arrival.when - current.begins <= DAYS_OF_STOCKING:
            current.arrived = arrival.when
            current.is_moved_in = arrival.is_a_move
    else:
        last = starts[-1].samplings[-1:] if starts else []
        is_same_day = any(history.samplings[position].when == arrival.when for position in last)
        begins = arrival.when + JUST_AFTER if is_same_day else arrival.when
        starts.append(Start(begins, arrival.when, arrival.is_a_move))


def _finds_it_empty(
    current: Start, arrival: Arrival, history: History, following: Sampling | None, is_cut: bool
) -> bool:
    """Whether the current crop had left the pond by the time of an arrival."""
    last = history.samplings[current.samplings[-1]] if current.samplings else None
    since = last.when if last else current.begins
    departures = [each for each in history.departures if since <= each.when <= arrival.when]
    if any(departure.is_final for departure in departures) or (last and is_cut):
        return True
    if arrival.when - current.begins <= DAYS_OF_STOCKING:
        return False
    if last is None:
        return True
    # The smaller of the next two sizes counts, since one alone may be a slip of the pen.
    later = [each.size for each in history.samplings if following and each.when >= following.when]
    next_size = min(later[:2], default=arrival.size)
    if math.isnan(next_size):
        return not arrival.is_a_move or bool(departures)
    return next_size < _SHARE_CARRYING_ON * last.size


def _is_new(history: History, position: int, habits: Habits) -> bool:
    """Whether a sampling is of other animals than the one before it."""
    before, sampling = history.samplings[position - 1 : position + 1]
    if any(before.when < when <= sampling.when for when in history.new_by_hand):
        return True
    if sampling.series != before.series:
        return True
    has_moved_on = sampling.zero - before.zero > _LEAST_SHIFT
    if has_moved_on and sampling.zero >= before.when - OVERLAP and sampling.size < before.size:
        return True
    departures = [each for each in history.departures if before.when <= each.when < sampling.when]
    if any(departure.is_final for departure in departures):
        return sampling.size < _SHARE_AFTER_A_HARVEST * before.size
    return habits.trusts_sizes and _has_fallen(history, position, habits, bool(departures))


def _has_fallen(history: History, position: int, habits: Habits, was_harvested: bool) -> bool:
    """Whether the size fell to a small part of the last, and that is no slip of the pen."""
    if position < 2:
        return False
    earlier, before, sampling, *later = history.samplings[position - 2 : position + 2]
    is_far_below = before.size / LARGEST_FALL < sampling.size < before.size / RESTART_FALL
    is_restocked = sampling.alive > _RISE_IN_COUNT * before.alive
    follows_a_break = sampling.when - before.when >= _STEPS_OF_A_BREAK * habits.step
    is_like_a_first = sampling.size <= _TIMES_A_FIRST_SIZE * habits.first_size
    has_other_evidence = is_like_a_first and (was_harvested or is_restocked or follows_a_break)
    if before.size >= earlier.size > sampling.size * RESTART_FALL > 0 and has_other_evidence:
        # Fry are hundreds of times lighter than the harvest before them.
        is_far_below = True
    if not is_far_below or sampling.size >= earlier.size / RESTART_EARLIER_FALL:
        return False
    if not later:
        return has_other_evidence
    # After a slip of the pen, the next size would be back up.
    return sampling.size < later[0].size < before.size


def _stated_start(sampling: Sampling, after: float) -> float:
    """Give the day 0 that a sampling states, if that can be its crop's start, or else its day."""
    return sampling.zero if after < sampling.zero < sampling.when else sampling.when


def _moment_between(history: History, position: int) -> float:
    """Give the moment from which events are the new crop's, where its arrival is not recorded."""
    before, sampling = history.samplings[position - 1 : position + 1]
    by_hand = [when for when in history.new_by_hand if before.when < when <= sampling.when]
    if by_hand:
        return by_hand[0]
    departures = [each for each in history.departures if before.when <= each.when < sampling.when]
    if departures:
        return departures[-1].when + JUST_AFTER
    return _stated_start(sampling, before.when)


def _with_joins(starts: list[Start], history: History) -> list[Start]:
    """Join each crop that the user says is not new to the one before it."""
    kept = starts[:1]
    for start in starts[1:]:
        first = history.samplings[start.samplings[0]].when if start.samplings else start.begins
        if any(math.floor(start.begins) <= when <= first for when in history.same_by_hand):
            kept[-1].samplings += start.samplings
        else:
            kept.append(start)
    return kept
