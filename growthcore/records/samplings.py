"""Which rows are one sampling, and the periods between samplings.

A series is what was followed over time: a pond, a tagged animal or a group. A sampling is the rows
of one series at one time. `whole_samplings` first gives one time to animals that were measured
over a few days, for every analysis that works on the samplings' means.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.records.design import ponds_of
from growthcore.records.records import Records
from growthcore.records.units import PER_YEAR
from growthcore.text import Text, paragraph, say, say_plural

MOST_SAMPLING_TIMES = 60
"""A series with more times than this is of animals that each have an age of their own."""
FEWEST_IN_A_SAMPLE = 3
"""Fewer single animals than this say little of a pond's mean, and nothing of its spread."""
# Measurements this close, as a share of the usual gap between samplings, are one sampling.
_SAME_SAMPLING = 1 / 5
# A few animals are strays if they are also under this share of their pond's usual sample.
_SHARE_OF_A_USUAL_SAMPLE = 1 / 3
# Over less than this share of the usual period, a gain is mostly sampling noise.
_SHORTEST_PERIOD = 1 / 3


@dataclass(frozen=True, eq=False)
class WholeSamplings:
    """Records in which all the animals of a sampling have the same time."""

    records: Records
    note: Text | None = None
    """What was changed for that, if anything was."""


def has_samplings(rows: pd.DataFrame) -> bool:
    """Whether something was measured time after time, and not each animal at its own age."""
    return "subject" in rows or rows["time"].nunique() <= MOST_SAMPLING_TIMES


def require_samplings(rows: pd.DataFrame) -> None:
    """Refuse rows in which nothing was measured time after time."""
    if not has_samplings(rows):
        raise DataError(
            say(
                "This needs ponds or tagged animals that were measured time after time. Here each "
                "animal has an age of its own. Fit a curve to them instead."
            )
        )


def days_per_unit(records: Records) -> float:
    """The days in one unit of the records' time, or 1 where that unit is not known."""
    return PER_YEAR["day"] / PER_YEAR[records.units.time or "day"]


def sampling_numbers(rows: pd.DataFrame, series: pd.Series) -> pd.Series:
    """For each row, the position of its sampling in the table that `samplings` gives."""
    return rows["time"].groupby([series, rows["time"]], observed=True).ngroup()


def samplings(rows: pd.DataFrame, series: pd.Series, column: str = "size") -> pd.DataFrame:
    """One row for each sampling, in order of series and then of time.

    The columns are `series`, `time`, `pond`, `row` (the sampling's first), `n` (its animals) and
    `size`, which is the mean of `column`. A row that is itself a mean is weighted by its count.
    """
    rows = rows[rows[column].notna()]
    animals = rows.get("count", pd.Series(1.0, rows.index))
    each_row = pd.DataFrame(
        {
            "series": series[rows.index],
            "time": rows["time"],
            "pond": ponds_of(rows),
            "row": rows.index,
            "n": animals,
            "total": rows[column] * animals,
        }
    )
    table = each_row.groupby(["series", "time"], observed=True).agg(
        pond=("pond", "first"), row=("row", "first"), n=("n", "sum"), size=("total", "sum")
    )
    return table.assign(size=table["size"] / table["n"]).reset_index()


def mean_at_each_time(rows: pd.DataFrame) -> pd.Series:
    """The mean size of all these rows at each time, with means weighted by their counts."""
    animals = rows.get("count", pd.Series(1.0, rows.index))
    totals = (rows["size"] * animals).groupby(rows["time"]).sum()
    return totals / animals.groupby(rows["time"]).sum()


def whole_samplings(records: Records) -> WholeSamplings:
    """Give one time to each sampling of a pond, and leave out animals that belong to none.

    Measuring a pond's animals may take a few days, and one or two are often measured when they
    die. Neither is a sampling of its own, whose mean could stand for the pond.
    """
    rows = records.measurements
    if "count" in rows or not has_samplings(rows):
        return WholeSamplings(records)
    days = samplings(rows, ponds_of(rows))
    if days["n"].median() < FEWEST_IN_A_SAMPLE:
        return WholeSamplings(records)

    gap = days.groupby("series", observed=True)["time"].diff()
    continues_the_last = gap < _SAME_SAMPLING * gap.median()
    sampling = (~continues_the_last).cumsum()
    animals = days["n"].groupby(sampling).transform("sum")
    is_merged = animals > days["n"]
    mean_time = (days["time"] * days["n"]).groupby(sampling).transform("sum") / animals
    usual_animals = animals.groupby(days["series"], observed=True).transform("median")
    is_stray = (animals < FEWEST_IN_A_SAMPLE) & (animals < _SHARE_OF_A_USUAL_SAMPLE * usual_animals)
    if not is_merged.any() and not is_stray.any():
        return WholeSamplings(records)

    new_time = mean_time.where(is_merged, days["time"]).mask(is_stray).to_numpy()
    retimed = rows.assign(time=new_time[sampling_numbers(rows, ponds_of(rows))])
    kept = retimed.dropna(subset="time")
    note = _note_on_samplings(bool(is_merged.any()), strays=len(rows) - len(kept))
    return WholeSamplings(replace(records, measurements=kept), note)


def _note_on_samplings(any_merged: bool, strays: int) -> Text:
    sentences = []
    if any_merged:
        sentences.append(say("Animals measured within a few days count as one sampling."))
    if strays:
        sentences.append(
            say_plural(
                "{n} animal was measured apart from any sampling, and is not used here.",
                "{n} animals were measured apart from any sampling, and are not used here.",
                strays,
            )
        )
    return paragraph(*sentences)


def periods(table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """From a table of samplings, those at the start and at the end of each period, row for row."""
    has_a_next = (table["series"] == table["series"].shift(-1)).to_numpy()
    starts = table[has_a_next]
    ends = table.iloc[np.flatnonzero(has_a_next) + 1]
    return starts.reset_index(drop=True), ends.reset_index(drop=True)


def spaced(table: pd.DataFrame) -> pd.DataFrame:
    """A table of samplings, without those that come too soon after another to show a gain."""
    starts, ends = periods(table)
    shortest = _SHORTEST_PERIOD * (ends["time"] - starts["time"]).median()
    gap = table.groupby("series", observed=True)["time"].diff()
    if not (gap < shortest).any():
        return table
    is_kept = []
    last_kept_time = 0.0
    for time, is_first in zip(table["time"], gap.isna(), strict=True):
        is_kept.append(is_first or time - last_kept_time >= shortest)
        if is_kept[-1]:
            last_kept_time = time
    return table[is_kept].reset_index(drop=True)


def average_gains(table: pd.DataFrame) -> pd.Series:
    """Each series' gain for one unit of time, from its first sampling to its last.

    It is NaN for a series that was sampled once.
    """
    by_series = table.groupby("series", observed=True)[["time", "size"]]
    change = by_series.last() - by_series.first()
    return change["size"] / change["time"].where(change["time"] > 0)
