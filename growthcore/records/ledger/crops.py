"""Every crop of a farm, put together from its samplings and its events."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.records.dates import day_number, iso_date
from growthcore.records.events import ARRIVALS, DEPARTURES, Event, values_by_name
from growthcore.records.ledger.account import Account, account_of, survival_includes_harvested
from growthcore.records.ledger.crop import Crop, steps_in
from growthcore.records.ledger.entries import Entry, complete_entries, entries_by_crop
from growthcore.records.ledger.feeding import Feeding
from growthcore.records.ledger.weights import Weights
from growthcore.records.records import Records
from growthcore.records.samplings import days_per_unit
from growthcore.text import quoted, say

TYPED = "(typed)"
"""In place of a table's name, for a count that the user typed."""

# A crop has ended if it missed this many samplings, and also went this many days unsampled.
_MISSED_SAMPLINGS = 3
_DAYS_UNSAMPLED = 30
# The first sampling may come this many times as late, since post-larvae are too small to catch.
_PATIENCE_BEFORE_THE_FIRST = 2
# A harvest was the final one if the farm has since made this many rounds of sampling without it.
_ROUNDS_AFTER_A_HARVEST = 1.5
# A harvest that leaves under this share of the stock has emptied the pond. The rest is rounding.
_SHARE_LEFT_WHEN_EMPTY = 0.02
# The animals of a final harvest may be weighed up to this many days after it is entered.
_DAYS_OF_A_HARVEST = 3
# A log of deaths lists only the days that had any, so it holds this long after its last entry.
_DAYS_WITHOUT_DEATHS = 14


@dataclass(frozen=True)
class TypedStock:
    """What the user knows of the stock, beyond the records."""

    alive: dict[str, float] = field(default_factory=dict)
    """The number in a pond."""
    counted_on: dict[str, str | float] = field(default_factory=dict)
    """The date or the time of that count. With none, it is of the latest sampling."""
    survival: float | None = None
    """In percent, so far, for the crops that nobody has counted."""
    mortality: float | None = None
    """In percent a week."""


@dataclass(frozen=True, eq=False)
class FarmCrops:
    """The crops by name, by pond and oldest first, and the names of those that still stand."""

    crops: dict[str, Crop]
    standing: set[str]
    starts: pd.Series
    """The date of each crop's time 0, as a day number. It is 0 for all if any has no date."""


def crops_of_the_farm(records: Records, samplings: pd.DataFrame, typed: TypedStock) -> FarmCrops:
    """Put the crops together. `samplings` has the columns crop, day and grams."""
    book = records.book
    weights = _weights(samplings)
    no_weights = Weights(np.empty(0), np.empty(0))
    recorded = entries_by_crop(book.events)
    entries = {}
    for name in book.crops.index:
        if name in weights or name in recorded:
            its_weights = weights.get(name, no_weights)
            its_entries = recorded.get(name, []) + _typed_count(records, name, its_weights, typed)
            entries[name] = complete_entries(sorted(its_entries, key=_day_and_kind), its_weights)

    calendar = _Calendar(records, samplings)
    includes_harvested = survival_includes_harvested(list(entries.values()))
    feedings = _feedings(book.events)
    no_feeding = Feeding.of(np.empty(0), np.empty(0), np.empty(0))
    has_successor = book.crops["has_successor"].to_dict()
    crops = {}
    standing = set()
    for name, its_entries in entries.items():
        its_weights = weights.get(name, no_weights)
        feeding = feedings.get(name, no_feeding)
        first_sampling = float(its_weights.days[0]) if len(its_weights.days) else math.nan
        deaths_until = calendar.deaths_logged_until(name, its_entries)
        account = account_of(its_entries, first_sampling, deaths_until, includes_harvested)

        last_seen = max(*its_weights.days[-1:], feeding.last_day, account.days[-1])
        is_over = has_successor[name] or calendar.has_lapsed(name, last_seen, its_weights)
        is_passed_by = calendar.has_passed_by(name, last_seen)
        harvested_on = _final_harvest(its_entries, account, its_weights, is_over, is_passed_by)
        steps = steps_in(its_entries, account, its_weights)
        crops[name] = Crop(its_weights, its_entries, account, feeding, harvested_on, steps)
        if not is_over and math.isnan(harvested_on) and not _is_counted_empty(its_entries):
            standing.add(name)
    return FarmCrops(crops, standing, calendar.starts)


def _day_and_kind(entry: Entry) -> tuple[float, int]:
    return entry.day, entry.kind


def _weights(samplings: pd.DataFrame) -> dict[str, Weights]:
    in_order = samplings.sort_values("day", kind="stable")
    days = in_order["day"].to_numpy()
    grams = in_order["grams"].to_numpy()
    positions = in_order.groupby("crop").indices
    return {str(crop): Weights(days[rows], grams[rows]) for crop, rows in positions.items()}


def _feedings(events: pd.DataFrame) -> dict[str, Feeding]:
    fed = events[events["kind"] == Event.FED]
    since, until, kg = fed[["since", "day", "kg"]].to_numpy().T
    positions = fed.groupby("crop").indices
    return {
        str(crop): Feeding.of(since[rows], until[rows], kg[rows])
        for crop, rows in positions.items()
    }


def _typed_count(records: Records, crop: str, weights: Weights, typed: TypedStock) -> list[Entry]:
    """The count that the user typed for this crop, unless it dates from the crop before."""
    if crop not in typed.alive:
        return []
    when = typed.counted_on.get(crop)
    if when is None:
        day = float(weights.days.max(initial=0))
    elif not isinstance(when, str):
        day = when * days_per_unit(records)
    elif pd.isna(zero := records.book.crops["zero"][crop]):
        raise DataError(
            say("{pond} has no dates, so give the time of its count.", pond=quoted(crop))
        )
    else:
        day = (iso_date(when) - zero).days
    return [Entry(day, Event.COUNTED, typed.alive[crop], table=TYPED)] if day >= 0 else []


class _Calendar:
    """Where each crop stands in the farm's own time."""

    def __init__(self, records: Records, samplings: pd.DataFrame) -> None:
        crops = records.book.crops
        events = records.book.events
        self._is_dated = bool(crops["zero"].notna().all())
        self.starts = pd.Series(day_number(crops["zero"]) if self._is_dated else 0.0, crops.index)
        self._start_of = self.starts.to_dict()
        sampled_on = samplings["day"] + values_by_name(samplings["crop"], self.starts)
        self._today = sampled_on.max()
        self._usual_step = float(np.nan_to_num(samplings.groupby("crop")["day"].diff().median()))

        deaths = events[events["kind"] == Event.DIED]
        died_on = deaths["day"] + values_by_name(deaths["crop"], self.starts)
        self._last_death = died_on.max()
        # A crop that ended before the first death shows that the log was begun later.
        began_late = (sampled_on.groupby(samplings["crop"]).max() < died_on.min()).any()
        self._deaths_since = died_on.min() if began_late and self._is_dated else -math.inf

    def _days_ago(self, crop: str, day: float) -> float:
        """How long before the farm's latest sampling a crop's day was. With no dates it is 0."""
        return float(self._today - self._start_of[crop] - day) if self._is_dated else 0.0

    def has_lapsed(self, crop: str, last_seen: float, weights: Weights) -> bool:
        """Whether nothing has been recorded of a crop for far longer than is usual on the farm."""
        patience = max(_MISSED_SAMPLINGS * self._usual_step, _DAYS_UNSAMPLED)
        if not len(weights.days):
            patience *= _PATIENCE_BEFORE_THE_FIRST
        return self._days_ago(crop, last_seen) > patience

    def has_passed_by(self, crop: str, last_seen: float) -> bool:
        """Whether the farm has sampled its ponds again, and left this one out."""
        return self._days_ago(crop, last_seen) > _ROUNDS_AFTER_A_HARVEST * self._usual_step

    def deaths_logged_until(self, crop: str, entries: list[Entry]) -> float:
        """The day up to which a crop's deaths are all known, or minus infinity."""
        start = self._start_of[crop]
        is_logged = any(entry.kind == Event.DIED for entry in entries)
        if not is_logged or start + entries[0].day < self._deaths_since - _DAYS_WITHOUT_DEATHS:
            return -math.inf
        return float(self._last_death - start + _DAYS_WITHOUT_DEATHS)


def _final_harvest(
    entries: list[Entry], account: Account, weights: Weights, is_over: bool, is_passed_by: bool
) -> float:
    """The day on which a harvest or a move emptied the pond, or NaN."""
    departures = [entry for entry in entries if entry.kind in DEPARTURES]
    if not departures:
        return math.nan
    last = departures[-1]
    if weights.days.max(initial=-math.inf) > last.day + _DAYS_OF_A_HARVEST:
        return math.nan
    if any(entry.is_final == 1 for entry in departures):
        return last.day
    if any(entry.kind in ARRIVALS and entry.day > last.day for entry in entries):
        return math.nan
    alive = account.totals.alive[-1]
    came = account.totals.came[-1]
    is_counted = account.known_until >= last.day
    is_empty = alive <= _SHARE_LEFT_WHEN_EMPTY * came or _is_counted_empty(entries)
    if is_empty and (is_counted or last.is_final != 0):
        return last.day
    is_last_heard_of = is_over or (is_passed_by and account.days[-1] == last.day)
    return last.day if is_last_heard_of and last.is_final != 0 else math.nan


def _is_counted_empty(entries: list[Entry]) -> bool:
    counts = [entry.number for entry in entries if entry.kind == Event.COUNTED]
    return bool(counts) and counts[-1] == 0
