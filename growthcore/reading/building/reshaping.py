"""A table of any layout to one row for each measurement."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building.clocks import checked_duration, put_together, without_row
from growthcore.reading.building.columns import find_column
from growthcore.reading.building.labels import with_one_spelling
from growthcore.reading.building.recipe import ASKED, Part, Recipe
from growthcore.reading.building.stacking import joined, require_room
from growthcore.reading.tables.columns import typed
from growthcore.reading.tables.grid import per_distinct
from growthcore.reading.tables.markers import unit_in
from growthcore.reading.tables.table import Column, Doubt, Table
from growthcore.records.labels import BLANK_GROUP
from growthcore.records.rows import PART
from growthcore.text import quoted, some

DATE, ELAPSED, ROW = "Date", "Elapsed", "Row"
_MOST_MEASURES = 200


def reshaped(table: Table, recipe: Recipe) -> Table:
    table = with_date(table, recipe.date_from or {})
    if recipe.parts:
        table = _in_parts(table, recipe.parts, recipe)
    return _a_column_for_each_measure(table, recipe) if recipe.measures else table


def with_date(table: Table, parts: dict[str, str]) -> Table:
    """With one column for a time that is spread over several."""
    if not parts:
        return table
    name = table.free_name(DATE if "year" in parts else ELAPSED)
    time = put_together(name, {unit: find_column(table, name) for unit, name in parts.items()})
    kept = {name: column for name, column in table.columns.items() if name not in parts.values()}
    return replace(table, columns={name: time, **kept})


def _in_parts(table: Table, parts: Sequence[Part], recipe: Recipe) -> Table:
    """The parts' rows, one part after another. Each row's number still shows where it came from."""
    rows, beside = table.index, recipe.beside or ()
    names = list(dict.fromkeys(name for part in parts for name in (*part.labels, *part.columns)))
    require_room(len(rows) * len(parts), len(names) + len(beside))
    step = (int(rows.max()) // PART + 1) * PART
    indexes = [rows + step * n for n in range(len(parts))]
    index = indexes[0].append(indexes[1:])
    part_of, row_of = np.divmod(np.arange(len(index)), len(rows))
    columns = {}
    for name in names:
        labels = _labels(name, parts, recipe)
        if labels is not None and not any(name in part.columns for part in parts):
            columns[name] = labels.taken(part_of, index)
            continue
        pieces = [
            find_column(table, part.columns[name])
            if name in part.columns
            else labels.taken(np.full(len(rows), n), rows)
            if labels is not None and name in part.labels
            else None
            for n, part in enumerate(parts)
        ]
        columns[name] = replace(joined(name, pieces, indexes), says=None)
    for name in beside:
        if name not in table.columns and name.startswith(ROW):
            cells = pd.Series(rows.astype("str"), rows, dtype="str")
            column = Column(name, "text", cells, cells)
        else:
            column = find_column(table, name)
        free = replace(table, columns=columns).free_name(column.name)
        columns[free] = replace(column.taken(row_of, index), name=free, says=column.meaning)
    return replace(table, columns=columns)


def _labels(name: str, parts: Sequence[Part], recipe: Recipe) -> Column | None:
    """A row for each part."""
    texts = [part.labels.get(name, "") for part in parts]
    if not any(texts):
        return None
    cells = pd.Series(texts, dtype="str").replace(ASKED, f"{checked_duration(recipe)} day")
    labels = without_row(typed(name, cells, recipe.date_order), "the headers")
    if labels.cell_units is not None and labels.cell_units.nunique() == 1:
        labels = replace(labels, unit=labels.cell_units.dropna().iloc[0], cell_units=None)
    if ASKED in texts and recipe.duration is None:
        first, last = (quoted(next(iter(part.columns.values()))) for part in (parts[0], parts[-1]))
        question = f"How many days passed between {first} and {last}?"
        labels = replace(labels, doubt=Doubt("duration", question, {}))
    return labels


def _a_column_for_each_measure(table: Table, recipe: Recipe) -> Table:
    """From one column that names the measure and one that holds it."""
    if len(recipe.measures or ()) < 2:
        raise DataError("Name the column of the measures' names, and then that of their values.")
    names, values, *keys = (find_column(table, name) for name in recipe.measures or ())
    if recipe.units_in:
        values = with_units(values, find_column(table, recipe.units_in))
    measure, distinct = (
        with_one_spelling(names).values.fillna(BLANK_GROUP).astype("str").factorize()
    )
    if len(distinct) > _MOST_MEASURES:
        raise DataError(f"{quoted(names.name)} names too many things: {some(list(distinct), 3)}.")
    cells = pd.DataFrame({n: key.cells for n, key in enumerate(keys)}, table.index)
    cells["measure"] = measure
    cells["measure"] = cells.groupby(list(cells), sort=False).cumcount()
    record = cells.groupby(list(cells), sort=False).ngroup().to_numpy()
    require_room(int(record.max()) + 1, len(distinct))
    found = np.full((len(distinct), record.max() + 1), -1)
    found[measure, record] = np.arange(len(record))
    # A row of the result has the number of its size's row.
    rows = np.unique(record, return_index=True)[1]
    if recipe.size in distinct:
        own = found[list(distinct).index(recipe.size)]
        rows = np.where(own >= 0, own, rows)
    kept = {n: c for n, c in table.columns.items() if n not in (names.name, values.name)}
    index = table.index[rows]
    table = replace(table, columns={n: c.taken(rows, index) for n, c in kept.items()})
    for name, positions in zip(distinct, found, strict=True):
        column = replace(values.taken(positions, index), says=None, unit=None)
        table = table.with_columns(replace(column, name=table.free_name(name)))
    return table


def with_units(column: Column, units: Column) -> Column:
    """With each row's unit from another column."""
    stated = per_distinct(units.cells, lambda cells: cells.map(unit_in).astype(object))
    return replace(column, cell_units=stated)
