"""A log of water, feed, deaths or harvests, on the clock of each pond."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building import headers
from growthcore.reading.building.columns import (
    find_column,
    in_unit,
    quantity_of,
    size_kind_of,
    size_unit_of,
    time_unit_of,
)
from growthcore.reading.building.keys import key_values
from growthcore.reading.building.recipe import Join
from growthcore.reading.tables.columns import unreadable
from growthcore.reading.tables.table import AmbiguityError, Column, Table
from growthcore.reading.words import english
from growthcore.records.conditions import from_kelvin, in_kelvin
from growthcore.records.design import ponds_of
from growthcore.records.records import Variable
from growthcore.records.units import PER_YEAR
from growthcore.text import Text, paragraph, quoted, say, say_plural, some

_NOT_THE_WATER = re.compile(r"\b(?:air|sd|se|sum|range|cumulative|accumulated|difference)\b")
# These add up over rows, so a cell that is merged over several rows must count only once.
_AMOUNTS = ("feed", "deaths", "yield")
# An "id" with more values than this numbers the rows, and names no ponds.
_MOST_POND_IDS = 50
# A row is repeated for every pond that it matches. More copies would not fit in memory.
_MOST_PLACED_ROWS = 20_000_000


@dataclass(frozen=True, eq=False)
class Log:
    """A joined table of readings, each placed in its ponds and on their clocks."""

    join: Join
    variables: dict[str, Variable]
    values: pd.DataFrame
    """A column for each variable, indexed by the log's own row numbers."""
    places: pd.DataFrame
    """The `pond` and `time` of each of those rows. A row that serves several ponds repeats."""
    remarks: Text
    """What was assumed or left out."""

    def note_on(self, columns: list[str]) -> Text:
        """Say what becomes of these columns, which are no part of the ledger."""
        offered = say(
            "{table} gives {columns}, whose effect on growth can be tested on Gulland-Holt.",
            table=quoted(self.join.label),
            columns=some(columns, 3),
        )
        return paragraph(offered, self.remarks)


def read_log(
    table: Table, other: Table, join: Join, rows: pd.DataFrame, unit: str | None, taken: set[str]
) -> Log:
    """Read the table `other` as a log.

    `rows` are the measurements of `table`, timed in `unit`. `taken` are the names that other
    variables already have.
    """
    time = other.columns[join.time or ""]
    if time.doubt:
        raise AmbiguityError(time.doubt)
    measurement_keys, log_keys = key_values(table, other, join.keys or ())
    entries = pd.DataFrame({"key": log_keys, "when": time.values}).dropna()
    crops = rows.assign(key=measurement_keys, pond=ponds_of(rows)).dropna(subset="key")
    assumption = None
    if time.kind == "date" and "zero" not in crops:
        first = entries["when"].min()
        crops = crops.assign(zero=first)
        assumption = say("Its first date, {date}, is taken as time 0.", date=first.date())
    places = _places(entries, crops, time, unit, join)
    places = places[~_is_repeated(other, log_keys)[places.index].to_numpy()]

    values, variables = _readings(other, time, join, taken)
    losses = _on_losses(other, join, unused_rows=len(values) - places.index.nunique())
    return Log(
        join,
        variables,
        values,
        places,
        paragraph(assumption, *losses, *on_kelvin(other, join.columns or ())),
    )


def _readings(
    other: Table, time: Column, join: Join, taken: set[str]
) -> tuple[pd.DataFrame, dict[str, Variable]]:
    """Give a log's columns of readings, and what each header says about them."""
    is_harvest = headers.has_any_word(time.meaning, headers.HARVESTS)
    values = {}
    variables = {}
    for header in join.columns or ():
        column = find_column(other, header)
        if column.doubt:
            raise AmbiguityError(column.doubt)
        quantity = (
            "yield" if is_harvest and size_kind_of(column) == "weight" else quantity_of(column)
        )
        name = f"{column.name} ({join.label})" if column.name in taken else column.name
        variables[name] = variable(name, column, quantity)
        values[name] = in_its_unit(column, quantity)
    if not values:
        raise DataError(
            say("{table} has no readings beside its ponds and dates.", table=quoted(join.label))
        )
    return pd.DataFrame(values), variables


def _is_repeated(other: Table, keys: pd.Series) -> pd.Series:
    """Tell which rows of a log repeat an earlier row in all but a running id."""
    ids = [
        column.name
        for column in other.columns.values()
        if column.meaning == "id" and column.cells.nunique() > _MOST_POND_IDS
    ]
    return other.cells().drop(columns=ids).assign(_=keys).duplicated()


def _on_losses(other: Table, join: Join, unused_rows: int) -> Iterator[Text]:
    """Say how many of a log's rows and cells are not used."""
    if unused_rows:
        yield say_plural(
            "{n} row is not used: it is repeated, or outside every sampled crop.",
            "{n} rows are not used: they are repeated, or outside every sampled crop.",
            unused_rows,
        )
    if unread := sum(len(unreadable(find_column(other, name))) for name in join.columns or ()):
        yield say_plural(
            "{n} cell holds no number, and is taken as missing.",
            "{n} cells hold no number, and are taken as missing.",
            unread,
        )


def variable(name: str, column: Column, quantity: str | None) -> Variable:
    """Work out all that the header of a column of readings says about them."""
    meaning = english(name)
    return Variable(
        quantity=quantity,
        unit=size_unit_of(column) if quantity in ("feed", "yield") else None,
        is_water=not _NOT_THE_WATER.search(meaning),
        is_running_total=bool(re.search(r"cum|kumul|to date", meaning)),
        is_per_day=bool(re.search(r"(?:/|per )d|daily", meaning)),
        is_per_animal_or_area=bool(re.search(r"(?:/|per )(?!d)", meaning)),
        is_percent="%" in name,
    )


def in_its_unit(column: Column, quantity: str | None) -> pd.Series:
    """Give a column's readings, all in the unit that it states. Kelvin is turned into °C."""
    if _is_in_kelvin(column):
        return from_kelvin(column.values)
    if quantity in _AMOUNTS:
        column = column.counted_once()
    unit = size_unit_of(column)
    return in_unit(column, unit) if unit else column.values


def _is_in_kelvin(column: Column) -> bool:
    if column.kind != "number" or quantity_of(column) != "temperature":
        return False
    # A sum of degree-days can be about 290 too.
    return variable(column.name, column, "temperature").is_water and in_kelvin(column.values)


def on_kelvin(table: Table, names: Iterable[str]) -> Iterator[Text]:
    """Say which of these columns of readings were converted from kelvin."""
    for name in names:
        if _is_in_kelvin(find_column(table, name)):
            yield say("{column} is in kelvin, and was converted to °C.", column=quoted(name))


def _places(
    entries: pd.DataFrame, crops: pd.DataFrame, time: Column, unit: str | None, join: Join
) -> pd.DataFrame:
    """Give each entry the `pond` and the `time` of every sampled crop that it falls in."""
    summaries = {"last": ("time", "max")}
    if time.kind == "date":
        summaries["zero"] = ("zero", "min")
    spans = crops.groupby(["pond", "key"], observed=True).agg(**summaries).reset_index()
    if entries["key"].map(spans["key"].value_counts()).sum() > _MOST_PLACED_ROWS:
        raise DataError(
            say("{table} matches too many ponds. Match it by the pond.", table=quoted(join.label))
        )
    placed = entries.reset_index(names="row").merge(spans, on="key")

    log_unit = "day" if time.kind == "date" else time_unit_of(time)
    if time.kind == "date":
        if unit is None:
            raise DataError(
                say(
                    "Choose the time unit, so that {table} can be matched.",
                    table=quoted(join.label),
                )
            )
        placed["when"] = pd.to_timedelta(placed["when"] - placed["zero"]) / pd.Timedelta(days=1)
    factor = PER_YEAR[unit] / PER_YEAR[log_unit] if unit and log_unit else 1
    placed["time"] = placed["when"] * factor

    placed = placed[placed["time"] >= min(0, crops["time"].min())]
    # After its last sampling, a row belongs to a crop only until the pond's next crop begins.
    is_youngest = placed["time"] == placed.groupby("row")["time"].transform("min")
    placed = placed[(placed["time"] <= placed["last"]) | is_youngest]
    if placed.empty:
        raise DataError(
            say(
                "No row of {table} falls within a sampled crop. Check its dates, and the columns "
                "that are matched.",
                table=quoted(join.label),
            )
        )
    return placed.set_index("row")[["pond", "time"]]
