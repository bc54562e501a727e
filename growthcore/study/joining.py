"""Joining other tables to the measurements: more rows, or a row about each pond."""

from dataclasses import replace
from pathlib import PurePath

import pandas as pd

from growthcore.errors import DataError
from growthcore.study import columns as of
from growthcore.study import layouts, vocabulary
from growthcore.study.conditions import quantity
from growthcore.study.files import Files
from growthcore.study.keys import guess_keys, key_values
from growthcore.study.layouts.stacking import constant, stacked
from growthcore.study.recipe import Join, Recipe
from growthcore.study.roles import time_by_header
from growthcore.tables.grid import quoted
from growthcore.tables.table import AmbiguityError, Column, Table
from growthcore.text import count, listed


def join_tables(files: Files, table: Table, recipe: Recipe) -> tuple[Table, tuple[Join, ...]]:
    """The table with all but its logs joined on, and the joins with their gaps guessed."""
    first = files.main.table(recipe.sheet, recipe)
    others = [files.joined(join, recipe) for join in recipe.joins]
    joins = [
        replace(join, sheet=other.sheet, role="more")
        if join.role is None and _continues(first, other)
        else replace(join, sheet=other.sheet)
        for join, other in zip(recipe.joins, others, strict=True)
    ]
    if more := {j.label: t for j, t in zip(joins, others, strict=True) if j.role == "more"}:
        table = _appended(table, first.sheet or files.main.name, more, recipe)
    for at, other in enumerate(others):
        if joins[at].role != "more":
            joins[at] = join = _completed(table, other, joins[at])
            if join.role == "stocking":
                table = _with_stocking(table, other, join)
    return table, tuple(joins)


def _continues(table: Table, other: Table) -> bool:
    mine, theirs = ({name.casefold() for name in t.columns} for t in (table, other))
    sizes = {c.name.casefold() for c in table.with_values() if of.names_a_size(c)}
    return mine == theirs or bool(sizes & theirs and len(mine & theirs) >= 0.75 * len(mine))


def _appended(table: Table, label: str, more: dict[str, Table], recipe: Recipe) -> Table:
    spelt = {name.casefold(): name for name in table.columns}
    parts = {label: dict(table.columns)}
    for name, other in more.items():
        shaped = layouts.reshape(other, layouts.with_layout(other, replace(recipe, stacked=None)))
        parts[name] = {spelt.get(n.casefold(), n): c for n, c in shaped.columns.items()}
    # Sheets with no column for the pond are each a pond.
    has_ponds = any(vocabulary.enclosure_score(c.meaning) for c in table.columns.values())
    title = table.free_name("Source")
    for name, part in parts.items():
        index = next(iter(part.values())).cells.index
        short = PurePath(name).stem if "," not in name and not table.sheet else name
        part[title] = constant(title, short, index, "notes" if has_ponds else "pond")
    set_aside = sum(len(other.reasons) for other in more.values())
    note = f"The rows of {of.some(list(more))} were added, and keep their own row numbers."
    note += f" {count(set_aside, 'row')} of totals or headers in them left out." * bool(set_aside)
    return stacked(table, list(parts.values()), note)


def _completed(table: Table, other: Table, join: Join) -> Join:
    keys = guess_keys(table, other) if join.keys is None else join.keys
    keys = tuple((of.find_column(table, a).name, of.find_column(other, b).name) for a, b in keys)
    time = of.find_column(other, join.time) if join.time else time_by_header(other, set())
    role = join.role
    if role is None:
        theirs = key_values(table, other, keys)[1]
        is_harvest = time and vocabulary.says(time.meaning, vocabulary.HARVESTS)
        starts = any(vocabulary.names_a_start(c.meaning) for c in other.with_values())
        repeats = theirs.value_counts().median() > (3 if starts else 1)
        role = "log" if time and (repeats or (is_harvest and not starts)) else "stocking"
    name = quoted(join.label)
    farm_wide = role == "log" and any(quantity(c.meaning) for c in of.numeric(other))
    has_ponds = any(vocabulary.enclosure_score(c.meaning) for c in other.columns.values())
    if not keys and join.keys is None and (has_ponds or not farm_wide):
        raise DataError(
            f"No column of {name} names the same ponds as the measurements do. Spell the ponds "
            "alike in both."
        )
    if role == "stocking" and not keys:
        raise DataError(f"Choose the columns that name the pond, in {name} and the measurements.")
    if role == "log" and time is None:
        raise DataError(f"{name} has no column of dates or day numbers, so it is not a log.")
    return replace(join, role=role, keys=keys, time=time.name if time and role == "log" else None)


def _with_stocking(table: Table, other: Table, join: Join) -> Table:
    keys = join.keys or ()
    mine, theirs = key_values(table, other, keys)
    theirs = theirs[~other.cells().duplicated()].dropna()
    dates = [column for column in other.with_values() if column.kind == "date"]
    start = max(
        dates, key=lambda c: (vocabulary.names_a_start(c.meaning), of.time_score(c)), default=None
    )
    if start and not vocabulary.names_a_start(start.meaning) and of.time_score(start) <= 1:
        start = None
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
            joined = joined.with_columns(_looked_up(column, joined.free_name(name), rows, start))
    if rows.isna().any():
        absent = table.columns[keys[0][0]].cells[rows.isna()].unique().tolist()
        note = f"{quoted(join.label)} has no row for {of.some(absent, 5)}."
        joined = replace(joined, notes=(note, *joined.notes))
    return joined


def _latest_stocking(
    table: Table, mine: pd.Series, theirs: pd.Series, start: Column | None, join: Join
) -> pd.Series:
    """A pond that was stocked again: each sampling belongs to the last stocking before it."""
    time = time_by_header(table, set())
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


def _looked_up(column: Column, name: str, rows: pd.Series, start: Column | None) -> Column:
    def each(values: pd.Series) -> pd.Series:
        return values.reindex(rows.fillna(-1).astype(int)).set_axis(rows.index)

    says = column.meaning
    if column is start:
        says = "stocking date"
    elif column.kind != "text" and (of.time_score(column) or of.size_score(column)):
        says = vocabulary.demoted(says) if not quantity(says) else says
    elif vocabulary.is_count(says):
        says = "stocked"
    elif vocabulary.tag_score(says):
        says = "notes"
    units = None if column.cell_units is None else each(column.cell_units)
    cells, values = each(column.cells).fillna(""), each(column.values)
    return replace(
        column, name=name, cells=cells, values=values, cell_units=units, says=says, unfilled=None
    )
