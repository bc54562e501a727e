"""A table's cells as entries: one for each thing that a row says happened."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from growthcore.reading.building.ledger import amounts
from growthcore.reading.building.ledger.naming import Animals, says_final
from growthcore.reading.building.ledger.roles import DEATHS, FEED, MEASURES, family_of
from growthcore.reading.building.ledger.tables import MAIN, LedgerTable, Whereabouts, without
from growthcore.reading.tables.table import Column
from growthcore.records.events import Event, table_with
from growthcore.records.units import GRAMS_IN_A_KG, IN_GRAMS
from growthcore.text import Text, say

ENTRY_COLUMNS = {
    "place": "str",
    "series": "str",
    "date": "float",
    "day": "float",
    "kind": "int",
    "number": "float",
    "kg": "float",
    "grams": "float",
    "is_final": "float",
    "table": "str",
    "row": "int",
    "column": "str",
    "role": "str",
}
"""An entry has a date, a day, or neither if it is a fact about its whole crop."""

FACT = "fact"
"""In place of a role, for a number stocked that is repeated on the rows of its crop."""
BLANK = "blank"
"""In place of a role, for a blank cell among deaths. It is 0 in a crop whose deaths are kept."""

# A column is the total of others if it is this close to their sum in this share of its rows.
_SUM_TOLERANCE = 0.02
_SHARE_SUMMING = 0.9
# A column of the measurements is a fact about each crop if this share of its cells repeat the
# pond's cell before.
_SHARE_REPEATING = 0.6
# A survival of at most this is a fraction, and not a percentage.
_LARGEST_FRACTION = 1.5


def without_repeats(table: LedgerTable, sampled: pd.Index) -> LedgerTable:
    """Set aside the columns that would count something twice, or that are of single animals.

    `sampled` are the rows that have a size.
    """
    refused: dict[str, Text] = {}
    for roles in (FEED, DEATHS, ("harvested_kg",), ("harvested",), ("stocked",)):
        columns = table.having(*roles)
        parts = [column for column in columns if not table.roles[column.name].endswith("_total")]
        for column in columns:
            others = [part for part in parts if part is not column and part.name not in refused]
            is_running = all(column is not part for part in parts)
            if others and (is_running or _is_the_sum(column, others)):
                refused[column.name] = say("It is a total of other columns.")
    if table.name == MAIN:
        for column in table.having(*FEED, *DEATHS):
            if _differs_within_samplings(table, column, sampled):
                refused[column.name] = say("It differs between the animals of one sampling.")
        for name, role in table.roles.items():
            is_an_outcome = role in ("harvested", "harvested_kg", "moved", "moved_kg")
            if is_an_outcome and _is_repeated_down(table, table.table.columns[name]):
                refused[name] = say("It is the same on every row of a pond, so it has no date.")
    return without(table, {name: why for name, why in refused.items() if name not in table.by_hand})


def _is_the_sum(column: Column, others: list[Column]) -> bool:
    """Whether a column is the sum of the others."""
    # One other column that is equal is a second meal, unless this header says "total".
    if len(others) == 1 and "total" not in column.meaning:
        return False
    total = sum(other.values.fillna(0) for other in others)
    is_close = (column.values - total).abs() <= _SUM_TOLERANCE * column.values
    return bool(is_close[column.values > 0].mean() >= _SHARE_SUMMING)


def _moments(table: LedgerTable) -> list[pd.Series]:
    return [table.where.series, table.dates.fillna(table.days)]


def _differs_within_samplings(table: LedgerTable, column: Column, sampled: pd.Index) -> bool:
    values = column.values[sampled]
    different = values[values > 0].groupby(_moments(table)).nunique()
    return bool((different > 1).mean() > 1 - _SHARE_SUMMING)


def _is_repeated_down(table: LedgerTable, column: Column) -> bool:
    """Whether a column's value for a pond is written again at each of its samplings."""
    values = column.values.groupby(_moments(table)).max()
    before = values.groupby(level=0).shift()
    has_one_before = values.groupby(level=0).cumcount() > 0
    is_repeat = (values == before) & (values > 0)
    return bool(is_repeat[has_one_before].mean() > _SHARE_REPEATING)


def entries_of(table: LedgerTable, animals: Animals) -> pd.DataFrame:
    """Give all of a table's entries, with the columns of `ENTRY_COLUMNS`."""
    pieces = [*_levels(table), *_amounts(table), *_batches(table, animals)]
    entries = table_with(ENTRY_COLUMNS, pd.concat(pieces, ignore_index=True) if pieces else None)
    if table.name == MAIN:
        # Each animal of a sampling may repeat what is true of its pond.
        entries = entries.drop_duplicates([name for name in ENTRY_COLUMNS if name != "row"])
    return entries


def _entries(
    table: LedgerTable,
    kind: Event,
    column: Column,
    where: Whereabouts | None = None,
    **values: pd.Series | float,
) -> pd.DataFrame:
    """Make an entry of each row that has a number or a weight."""
    place, series = where or table.where
    rows = pd.DataFrame({"date": table.dates, "day": table.days, **values})
    rows = rows.assign(place=place, series=series, row=rows.index)
    rows = rows[rows.filter(["number", "kg"]).notna().any(axis="columns")]
    role = table.roles[column.name]
    return rows.assign(kind=int(kind), table=table.name, column=column.name, role=role)


def _levels(table: LedgerTable) -> Iterator[pd.DataFrame]:
    """Give the counts and the survivals. Of several columns, the first is taken."""
    for column in table.having("alive")[:1]:
        yield _entries(table, Event.COUNTED, column, number=amounts.animals_in(column))
    for column in table.having("survival")[:1]:
        percent = column.values * (100 if column.values.max() <= _LARGEST_FRACTION else 1)
        yield _entries(table, Event.SURVIVAL, column, number=percent.where(percent > 0))


def _amounts(table: LedgerTable) -> Iterator[pd.DataFrame]:
    for column in table.having(*FEED):
        grams = amounts.weights_in_grams(column.counted_once(), IN_GRAMS["kg"])
        yield _entries(table, Event.FED, column, kg=grams / GRAMS_IN_A_KG)
    for column in table.having(*DEATHS):
        dead = amounts.animals_in(column.counted_once())
        yield _entries(table, Event.DIED, column, number=dead)
        blanks = pd.Series(0.0, dead.index).where(column.cells == "")
        yield _entries(table, Event.DIED, column, number=blanks).assign(role=BLANK)


def _batches(table: LedgerTable, animals: Animals) -> Iterator[pd.DataFrame]:
    """Give the stockings, the harvests and the moves."""
    stocked = _of_family(table, "stocked")
    if batch := _batch(table, stocked, animals):
        if table.name == MAIN and _is_repeated_down(table, stocked[0]):
            # The date is kept apart, only to tell which crop the number belongs to.
            yield _entries(table, Event.STOCKED, stocked[0], None, **batch).assign(role=FACT)
        else:
            yield _entries(table, Event.STOCKED, stocked[0], None, **batch)

    yield from _harvests(table, animals)

    moved = _of_family(table, "moved")
    if batch := _batch(table, moved, animals):
        yield _entries(table, Event.MOVED_OUT, moved[0], None, **batch)
        if table.destination:
            yield _entries(table, Event.MOVED_IN, moved[0], table.destination, **batch)
    for column in table.having("moved_in"):
        number = amounts.animals_in(column)
        yield _entries(table, Event.MOVED_IN, column, number=number.where(number != 0))


def _harvests(table: LedgerTable, animals: Animals) -> Iterator[pd.DataFrame]:
    """Give the harvests. Partial and final ones may each have columns of their own."""
    # The keys are what `says_final` gives, as text, since NaN is not equal to itself.
    by_kind: dict[str, list[Column]] = {}
    for column in _of_family(table, "harvested"):
        is_final = says_final(column.name.lower().replace("total", ""))
        by_kind.setdefault(str(is_final), []).append(column)
    if not any(_batch(table, columns, animals) for columns in by_kind.values()):
        return
    shared = [c for c in by_kind.get("nan", ()) if table.roles[c.name].endswith(("size", "per_kg"))]
    for kind, columns in by_kind.items():
        if batch := _batch(table, [*columns, *shared], animals):
            batch["is_final"] = _kinds_of_harvest(table).fillna(float(kind))
            if table.harvest_dates is not None:
                batch["date"] = table.harvest_dates
            yield _entries(table, Event.HARVESTED, columns[0], None, **batch)


def _kinds_of_harvest(table: LedgerTable) -> pd.Series:
    """Give 1 for each final harvest and 0 for each partial one. Of two words, one is enough."""
    for column in table.having("harvest_kind")[:1]:
        meanings = {kind: says_final(str(kind)) for kind in column.values.dropna().unique()}
        known = [meaning for meaning in meanings.values() if not math.isnan(meaning)]
        if len(meanings) == 2 and len(known) == 1:
            meanings = {kind: 1 - known[0] if math.isnan(m) else m for kind, m in meanings.items()}
        return column.values.map(meanings).astype(float)
    return pd.Series(np.nan, table.table.index)


def _of_family(table: LedgerTable, family: str) -> list[Column]:
    """List a family's columns: its numbers first, then its weights, and then its sizes."""
    return [column for measure in MEASURES for column in table.having(family + measure)]


def _batch(table: LedgerTable, columns: list[Column], animals: Animals) -> dict[str, pd.Series]:
    """Give each row's `number`, `kg` and `grams`. There is nothing without a number or a weight."""
    batch: dict[str, pd.Series] = {}
    for column in columns:
        role = table.roles[column.name]
        measure = role.removeprefix(family_of(role) or "")
        if measure == "":
            _add(batch, "number", amounts.animals_in(column.counted_once()))
        elif measure == "_kg":
            grams = amounts.weights_in_grams(column.counted_once(), IN_GRAMS["kg"])
            _add(batch, "kg", grams / GRAMS_IN_A_KG)
        elif measure == "_size":
            batch.setdefault("grams", amounts.weights_in_grams(column, animals.grams_per_unit))
        else:
            counts = column.values.where(column.values > 0)
            batch.setdefault("grams", amounts.grams_priced_or_counted(column) / counts)
    if "number" not in batch and "kg" not in batch:
        return {}
    # Farms write 0 on the days when nothing was stocked or harvested.
    return {name: values.where(values != 0) for name, values in batch.items()}


def _add(batch: dict[str, pd.Series], name: str, values: pd.Series) -> None:
    """Add a column to a batch. Several of one measure, as for the grades of a harvest, add up."""
    batch[name] = batch[name].add(values, fill_value=0) if name in batch else values
