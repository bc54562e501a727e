"""Joining other tables to the measurements: more rows, or a row about each pond."""

from dataclasses import replace
from pathlib import PurePath

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building import columns as of
from growthcore.reading.building import headers
from growthcore.reading.building.files import Files
from growthcore.reading.building.keys import key_values
from growthcore.reading.building.recipe import Join, Recipe
from growthcore.reading.building.reshaping import reshaped
from growthcore.reading.building.stacking import constant, stacked
from growthcore.reading.tables.table import AmbiguityError, Column, Table
from growthcore.text import count, listed, quoted, some

SOURCE = "Source"


def table_to_join(files: Files, join: Join, recipe: Recipe) -> Table:
    own = replace(
        recipe,
        sheet=join.sheet,
        headers=join.headers,
        every_sheet=False,
        units_in=recipe.units_in if join.role == "more" else None,
        date_from=join.date_from,
        parts=join.parts,
        beside=join.beside,
        measures=recipe.measures if join.role == "more" else join.measures,
    )
    return reshaped(files.of(join).table(own), own)


def with_more(files: Files, table: Table, recipe: Recipe) -> Table:
    """With the rows of the tables that hold more measurements."""
    more = {j.label: table_to_join(files, j, recipe) for j in recipe.joins if j.role == "more"}
    return _appended(table, table.sheet or files.main.name, more) if more else table


def _appended(table: Table, label: str, more: dict[str, Table]) -> Table:
    spelt = {name.casefold(): name for name in table.columns}
    parts = {label: dict(table.columns)}
    for name, other in more.items():
        parts[name] = {spelt.get(n.casefold(), n): c for n, c in other.columns.items()}
    title = table.free_name(SOURCE)
    for name, part in parts.items():
        index = next(iter(part.values())).cells.index
        short = PurePath(name).stem if "," not in name and not table.sheet else name
        part[title] = constant(title, short, index)
    set_aside = sum(len(other.reasons) for other in more.values())
    note = f"The rows of {some(list(more))} were added, and keep their own row numbers."
    note += f" {count(set_aside, 'row')} of totals or headers in them left out." * bool(set_aside)
    return stacked(table, list(parts.values()), note)


def with_stocking(table: Table, other: Table, join: Join) -> Table:
    keys = join.keys or ()
    mine, theirs = key_values(table, other, keys)
    theirs = theirs[~other.cells().duplicated()].dropna()
    start = of.find_column(other, join.start) if join.start else None
    if theirs.duplicated().any():
        rows = _latest_stocking(table, mine, theirs, start, join)
    else:
        rows = mine.map(pd.Series(theirs.index, theirs.to_numpy()))
    if rows.isna().all():
        raise DataError(
            f"No row of {quoted(join.label)} matches a measurement by "
            f"{listed(quoted(name) for name, _ in keys)}. Choose other columns to match."
        )
    joined = table
    for column in other.columns.values():
        if column.name not in (name for _, name in keys):
            name = column.name if column.name not in joined.columns else f"{column.name} (stocking)"
            joined = joined.with_columns(_looked_up(column, joined.free_name(name), rows))
    if rows.isna().any():
        absent = table.columns[keys[0][0]].cells[rows.isna()].unique().tolist()
        note = f"{quoted(join.label)} has no row for {some(absent, 5)}."
        joined = replace(joined, notes=(note, *joined.notes))
    return joined


def _latest_stocking(
    table: Table, mine: pd.Series, theirs: pd.Series, start: Column | None, join: Join
) -> pd.Series:
    """A pond that was stocked again: each sampling belongs to the last stocking before it."""
    time = table.columns.get(join.sampled or "")
    stockings = pd.DataFrame({"key": theirs, "date": start.values if start else 0}).dropna()
    clash = stockings.duplicated(keep=False)
    if start is None or time is None or time.kind != "date" or clash.any():
        rows = (
            theirs[theirs.duplicated(keep=False)]
            if not clash.any()
            else theirs[stockings.index[clash]]
        )
        first, second = rows.index[rows == rows.iloc[0]][:2]
        raise DataError(
            f"Rows {first} and {second} of {quoted(join.label)} describe one pond differently. "
            "Match on one more column, such as the crop, or use the table as a log."
        )
    if doubt := time.doubt or start.doubt:
        raise AmbiguityError(doubt)
    samplings = pd.DataFrame({"key": mine, "date": time.values}).dropna().sort_values("date")
    stockings = stockings.sort_values("date").reset_index(names="row")
    before, after = (
        pd.merge_asof(samplings, stockings, on="date", by="key", direction=direction)["row"]
        for direction in ("backward", "forward")
    )
    return before.fillna(after).set_axis(samplings.index).reindex(mine.index)


def _looked_up(column: Column, name: str, rows: pd.Series) -> Column:
    positions = column.cells.index.get_indexer(pd.Index(rows.fillna(-1).astype(int)))
    says = "stocked" if headers.is_count(column.meaning) else column.meaning
    return replace(column.taken(positions, rows.index), name=name, says=says, merged=None)
