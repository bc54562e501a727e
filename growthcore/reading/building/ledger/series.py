"""The measurements' rows by pond and by moment, before their crops are told apart."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from growthcore.reading.building import headers, vocabulary
from growthcore.reading.building.columns import names_of
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.tables.grid import per_distinct
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import word_set
from growthcore.records.dates import day_number
from growthcore.records.design import ponds_of
from growthcore.records.events import Event
from growthcore.records.labels import BLANK_GROUP
from growthcore.records.units import PER_YEAR

_BATCHES = word_set("batches")
# A crop whose days start again was sampled at least this often, unless it is its pond's last.
_FEWEST_SAMPLINGS = 3
# A control character, which no name contains.
_SEPARATOR = "\x1f"


@dataclass(frozen=True, eq=False)
class Timeline:
    """Every row of the measurements' table, whether or not it has a size."""

    rows: pd.DataFrame
    """The columns are:

    - `series`: the name that the row's pond has so far, and `place`: the pond itself;
    - `line`: the rows that follow one another in time. With dates that is the place. With none
      it is one run of day numbers;
    - `when`: the date as a day number, or with no dates the time in days;
    - `zero`: the date of day 0 that the row states, or NaN; and `size`.
    """
    is_dated: bool
    times_are_dates: bool
    days_per_unit: float
    counts_from_stocking: bool
    pond_column: str | None
    names_its_crops: bool
    """Whether a column of crops or cycles already tells them apart."""


def timeline_of(table: Table, rows: pd.DataFrame, recipe: Recipe) -> Timeline:
    """Place the rows that `measure` gave."""
    time = table.columns[recipe.time or ""]
    days_per_unit = PER_YEAR["day"] / PER_YEAR[recipe.time_unit or "day"]
    days = rows["time"] * days_per_unit
    is_zero_stated = "zero" in rows and (time.kind != "date" or bool(recipe.start))
    zero = pd.Series(day_number(rows["zero"]) if is_zero_stated else np.nan, rows.index)
    is_sampled = rows["size"].notna() & days.notna()
    is_dated = time.kind == "date" or bool(zero[is_sampled].notna().all())
    if time.kind == "date":
        when = pd.Series(day_number(time.values), rows.index)
    else:
        when = zero + days if is_dated else days

    series = ponds_of(rows).astype("str")
    columns = [table.columns[name] for name in recipe.pond or filter(None, [recipe.group])]
    of_the_place = [column for column in columns if not _tells_the_crop(column, is_dated)]
    placed = pd.DataFrame({"series": series, "when": when, "zero": zero, "size": rows["size"]})
    placed["place"] = series
    if 0 < len(of_the_place) < len(columns):
        placed["place"] = names_of(of_the_place).fillna(BLANK_GROUP)
        if is_dated:
            placed["place"] = placed["place"].mask(_shares_its_place(placed), series)
    placed["line"] = placed["place"] if is_dated else series
    if not is_dated and recipe.pond and not recipe.tag and not recipe.parts:
        placed["line"] = _runs_of_days(placed, time)

    from_stocking = bool(recipe.start) or "doc" in headers.words(time.meaning)
    pond_column = (of_the_place or columns)[-1].name if columns else None
    return Timeline(
        rows=placed,
        is_dated=is_dated,
        times_are_dates=time.kind == "date",
        days_per_unit=days_per_unit,
        counts_from_stocking=from_stocking,
        pond_column=pond_column,
        names_its_crops=any(map(_names_crops, columns)),
    )


def _names_crops(column: Column) -> bool:
    return vocabulary.enclosure_score(column.meaning) == vocabulary.CROP


def _tells_the_crop(column: Column, is_dated: bool) -> bool:
    """Whether a column tells crops apart. Batches may share a pond, so they need dates too."""
    if column.kind == "date" or _names_crops(column):
        return True
    return is_dated and headers.has_any_word(column.meaning, _BATCHES)


def _shares_its_place(rows: pd.DataFrame) -> pd.Series:
    """Tell which rows are of a place whose series are sampled side by side."""
    sampled = rows.dropna(subset=["size", "when"])
    spans = sampled.groupby(["place", "series"])["when"].agg(["min", "max"]).sort_values("min")
    overlaps = spans["min"] <= spans["max"].groupby(level="place").shift()
    return rows["place"].isin(spans.index.get_level_values("place")[overlaps])


def _runs_of_days(rows: pd.DataFrame, time: Column) -> pd.Series:
    """Begin a line wherever a pond's day numbers and sizes start again, in the file's order.

    A tank's animals may be listed one after another in just that way. So the runs must either be
    days of culture, or end on different days as crops do.
    """
    rows = rows.assign(when=rows["when"].mask(_is_entered_twice(rows)))
    sampled = rows.dropna(subset=["size", "when"])
    change = sampled.groupby("series")[["when", "size"]].diff()
    starts_again = (change["when"] < 0) & (change["size"] < 0)
    if not starts_again.any() or (change["when"] == 0).mean() > 1 / 2:
        return rows["series"]
    run = starts_again.groupby(sampled["series"]).cumsum()
    runs = sampled.groupby(["series", run])["when"].agg(["min", "max", "nunique"])
    is_last = ~runs.index.get_level_values(0).duplicated(keep="last")
    begins_early = runs["min"] <= runs["max"].groupby(level=0).transform("max") / 2
    is_long = runs["nunique"] >= _FEWEST_SAMPLINGS
    # A sampling that was entered late is a short run too, but does not begin as a crop does.
    has_just_begun = is_last & (runs["min"] <= runs["min"][is_long].max())
    has_crops = (begins_early & (is_long | has_just_begun)).groupby(level=0).all()
    last_days = runs["max"].where(is_long).groupby(level=0).nunique()
    differ = (last_days[has_crops] > 1).any()
    if not differ and "doc" not in headers.words(time.meaning):
        return rows["series"]

    # A row with no size goes by its day number alone.
    timed = rows.dropna(subset="when")
    goes_back = timed.groupby("series")["when"].diff() < 0
    goes_back &= timed["series"].map(has_crops).eq(True)
    numbers = (
        goes_back.reindex(rows.index, fill_value=False).astype(int).groupby(rows["series"]).cumsum()
    )
    return rows["series"] + per_distinct(numbers, lambda runs: runs.map(_run_suffix).astype("str"))


def _is_entered_twice(rows: pd.DataFrame) -> pd.Series:
    """Tell which rows are in a run of days that only repeats earlier rows, and so is no crop."""
    sampled = rows.dropna(subset=["size", "when"])
    goes_back = sampled.groupby("series")["when"].diff() < 0
    if not goes_back.any():
        return pd.Series(False, rows.index)
    runs = [sampled["series"], goes_back.groupby(sampled["series"]).cumsum()]
    is_repeat: pd.Series = sampled.duplicated().groupby(runs).transform("all")
    return is_repeat.reindex(rows.index, fill_value=False)


def _run_suffix(run: int) -> str:
    return f"{_SEPARATOR}{run:05d}"


def dated_by_stockings(timeline: Timeline, entries: pd.DataFrame) -> Timeline:
    """Give dates to days of culture, if each run of them has its own dated stocking."""
    stockings = entries[(entries["kind"] == Event.STOCKED) & entries["date"].notna()]
    if timeline.is_dated or stockings.empty:
        return timeline
    rows = timeline.rows
    dates = stockings.groupby("place")["date"].unique().map(sorted)
    zeros: dict[str, float] = {}
    for place, lines in rows.dropna(subset="size").groupby("place")["line"].unique().items():
        if len(dates.get(place, ())) != len(lines):
            return timeline
        zeros.update(zip(lines, dates[str(place)], strict=True))
    zero = rows["line"].map(zeros).astype(float)
    dated = rows.assign(zero=zero, when=zero + rows["when"], line=rows["place"])
    return replace(timeline, rows=dated, is_dated=True, counts_from_stocking=True)
