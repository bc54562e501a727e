"""A farm's crops, and what happened to them, as they were recorded.

A pond is a place. A crop is the animals in it, from their arrival until it is empty.
"""

from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache

import pandas as pd


class Event(IntEnum):
    """The kinds of event, in the order in which those of one day are taken to happen."""

    STOCKED = 0
    MOVED_IN = 1
    FED = 2
    DIED = 3
    HARVESTED = 4
    MOVED_OUT = 5
    COUNTED = 6
    SURVIVAL = 7
    """The farm's own figure for the survival, in percent."""


ARRIVALS = (Event.STOCKED, Event.MOVED_IN)
DEPARTURES = (Event.HARVESTED, Event.MOVED_OUT)

DAYS_OF_STOCKING = 21
"""A pond may be stocked in several lots over this many days."""

EVENT_COLUMNS = {
    "crop": "str",
    "day": "float",  # Days since the crop's time 0.
    "kind": "int",
    "number": "float",  # The animals, or for a survival the percent.
    "kg": "float",  # Their weight together, or that of the feed.
    "grams": "float",  # Their mean weight.
    "since": "float",  # The day after which this feed was given.
    "is_final": "float",  # 1 for a final harvest, 0 for a partial one, NaN if not stated.
    "other": "str",  # The crop at the other end of a move.
    "table": "str",
    "row": "int",
}
"""The columns of the table of events. What was not recorded is NaN."""

CROP_COLUMNS = {
    "pond": "str",
    "zero": "datetime64[us]",  # The date of time 0.
    "began": "float",  # Its arrival or first sampling: a date as a day number, or else a time.
    "counts_from_stocking": "bool",  # Whether time 0 is the stocking, and not the first sampling.
    "has_successor": "bool",  # Whether the pond has held another crop since.
    "hectares": "float",
}
"""The columns of the table of crops, which is indexed by their names."""


def table_with(columns: dict[str, str], rows: pd.DataFrame | None = None) -> pd.DataFrame:
    """A table with exactly these columns and types. With no `rows` it is empty."""
    if rows is None or rows.index.empty:
        return _empty_table(tuple(columns.items())).copy()
    table = rows.reindex(columns=list(columns))
    # Each cast takes time even where it changes nothing, and every import makes several tables.
    other_types = {name: kind for name, kind in columns.items() if table[name].dtype != kind}
    return table.astype(other_types) if other_types else table


@cache
def _empty_table(columns: tuple[tuple[str, str], ...]) -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in columns})


@dataclass(frozen=True, eq=False)
class FarmBook:
    """All that was recorded about the stock. The ledger works the figures out from it."""

    crops: pd.DataFrame = field(default_factory=lambda: table_with(CROP_COLUMNS))
    """By pond, and oldest first. A pond's latest crop usually has the pond's own name."""
    events: pd.DataFrame = field(default_factory=lambda: table_with(EVENT_COLUMNS))
    before_grading: dict[str, str] = field(default_factory=dict)
    """The crop of each series of measurements that a grading has ended.

    A grading changes the mean size without any growth. So that no curve or increment spans it, the
    samplings before it have a name of their own in the measurements' column `pond`.
    """
    prices: tuple[tuple[float, float], ...] = ()
    """The farm's price list: the weight in g from which each grade starts, and its price a kg."""
    feed_price: float | None = None
    """For a kg."""
    has_counts_per_kg: bool = False
    """Whether the farm itself gives sizes as counts per kg or per lb."""

    def crop_of(self, series: str) -> str:
        """The crop that a name in the measurements' column `pond` belongs to."""
        return self.before_grading.get(series, series)


def values_by_name(names: pd.Series, values: pd.Series) -> pd.Series:
    """The value under each name. Unlike `map`, this keeps their type when no name has one."""
    return values.reindex(names).set_axis(names.index)
