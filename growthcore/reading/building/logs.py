"""A log of water, feed, deaths or harvests, on the clock of each pond."""

import re
from dataclasses import dataclass

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building import columns as of
from growthcore.reading.building import headers
from growthcore.reading.building.keys import key_values
from growthcore.reading.building.recipe import Join
from growthcore.reading.tables.columns import unreadable
from growthcore.reading.tables.table import AmbiguityError, Column, Table
from growthcore.reading.words import english
from growthcore.records.design import ponds_of
from growthcore.records.records import Variable
from growthcore.records.units import PER_YEAR
from growthcore.text import count, quoted, some

_NOT_THE_WATER = re.compile(r"\b(?:air|sd|se|sum|range|cumulative|accumulated|difference)\b")
_AMOUNTS = ("feed", "deaths", "yield")


@dataclass(frozen=True, eq=False)
class Log:
    join: Join
    variables: dict[str, Variable]
    values: pd.DataFrame
    """A column for each variable, indexed by the log's own row numbers."""
    places: pd.DataFrame
    """The `pond` and `time` of each of those rows. A row that serves several ponds repeats."""
    note: str


def read_log(
    table: Table, other: Table, join: Join, rows: pd.DataFrame, unit: str | None, taken: set[str]
) -> Log:
    """`rows` are the measurements, timed in `unit`; `taken` are names that are in use."""
    time = other.columns[join.time or ""]
    if time.doubt:
        raise AmbiguityError(time.doubt)
    mine, theirs = key_values(table, other, join.keys or ())
    entries = pd.DataFrame({"key": theirs, "when": time.values}).dropna()
    crops = rows.assign(key=mine, pond=ponds_of(rows)).dropna(subset="key")
    has_zero, assumed = "zero" in crops, ""
    if time.kind == "date" and not has_zero:
        first = entries["when"].min()
        crops = crops.assign(zero=first)
        assumed = f" Its first date, {first.day} {first:%B %Y}, is taken as time 0."
    places = _places(entries, crops, time, unit, join)

    is_harvest = headers.says(time.meaning, headers.HARVESTS)
    variables, values, unread = {}, {}, 0
    for column in (of.find_column(other, name) for name in join.columns or ()):
        what = "yield" if is_harvest and of.size_kind(column) == "weight" else of.recorded(column)
        if column.doubt:
            raise AmbiguityError(column.doubt)
        name = f"{column.name} ({join.label})" if column.name in taken else column.name
        variables[name] = variable(name, column, what)
        values[name] = in_its_unit(column, what)
        unread += len(unreadable(column))
    if not values:
        raise DataError(f"{quoted(join.label)} has no readings beside its ponds and dates.")
    frame = pd.DataFrame(values)
    ids = [c.name for c in other.columns.values() if c.meaning == "id" and c.cells.nunique() > 50]
    repeats = other.cells().drop(columns=ids).assign(_=theirs).duplicated()
    places = places[~repeats[places.index].to_numpy()]
    unused = len(frame) - places.index.nunique()
    note = f"{quoted(join.label)} is used as a log of {some(list(values), 3)}.{assumed}"
    if unused:
        note += f" Not used: {count(unused, 'row')} repeated, or outside every sampled crop."
    if unread:
        note += f" Taken as missing: {count(unread, 'cell')} with no number."
    return Log(join, variables, frame, places, note)


def variable(name: str, column: Column, what: str | None) -> Variable:
    """All that the header of a column of readings says about them."""
    meaning = english(name)
    return Variable(
        quantity=what,
        unit=of.size_unit(column) if what in ("feed", "yield") else None,
        is_water=not _NOT_THE_WATER.search(meaning),
        is_running_total=bool(re.search(r"cum|kumul|to date", meaning)),
        is_per_day=bool(re.search(r"(?:/|per )d|daily", meaning)),
        is_per_animal_or_area=bool(re.search(r"(?:/|per )(?!d)", meaning)),
        is_percent="%" in name,
    )


def in_its_unit(column: Column, what: str | None) -> pd.Series:
    column = column.once() if what in _AMOUNTS else column
    return of.in_unit(column, unit) if (unit := of.size_unit(column)) else column.values


def _places(
    entries: pd.DataFrame, crops: pd.DataFrame, time: Column, unit: str | None, join: Join
) -> pd.DataFrame:
    spans = crops.groupby(["pond", "key"], observed=True).agg(
        last=("time", "max"), **({"zero": ("zero", "min")} if time.kind == "date" else {})
    )
    spans = spans.reset_index()
    sharing = entries["key"].map(spans["key"].value_counts()).sum()
    if sharing > 20_000_000:
        raise DataError(f"{quoted(join.label)} matches too many ponds. Match it by the pond.")
    placed = entries.reset_index(names="row").merge(spans, on="key")
    own = "day" if time.kind == "date" else of.time_unit(time)
    if time.kind == "date":
        if unit is None:
            raise DataError(f"Choose the time unit, so that {quoted(join.label)} can be matched.")
        placed["when"] = pd.to_timedelta(placed["when"] - placed["zero"]) / pd.Timedelta(days=1)
    placed["time"] = placed["when"] * (PER_YEAR[unit] / PER_YEAR[own] if unit and own else 1)
    placed = placed[placed["time"] >= min(0, crops["time"].min())]
    # After its last sampling, a row belongs to a crop only until the pond's next crop begins.
    is_youngest = placed["time"] == placed.groupby("row")["time"].transform("min")
    placed = placed[(placed["time"] <= placed["last"]) | is_youngest]
    if placed.empty:
        raise DataError(
            f"No row of {quoted(join.label)} falls within a sampled crop. Check its dates, and "
            "the columns that are matched."
        )
    return placed.set_index("row")[["pond", "time"]]
