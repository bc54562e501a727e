"""A table of any layout to one row for each measurement."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building.columns import find_column
from growthcore.reading.building.date_parts import put_together
from growthcore.reading.building.labels import with_one_spelling
from growthcore.reading.building.recipe import ASKED, Part, Recipe
from growthcore.reading.building.stacking import concatenate_columns, offset_after, require_room
from growthcore.reading.building.text_times import checked_duration, duration_doubt
from growthcore.reading.tables.columns import typed_column
from growthcore.reading.tables.grid import per_distinct
from growthcore.reading.tables.markers import unit_in
from growthcore.reading.tables.table import BLANK_POSITION, Column, Table
from growthcore.records.labels import BLANK_GROUP
from growthcore.text import quoted, say, some

# The names of columns that reshaping makes. Saved imports hold them, so they must not change.
DATE = "Date"
ELAPSED = "Elapsed"
ROW = "Row"
# A column with more different names than this does not name measures.
_MOST_MEASURES = 200


def reshape_table(table: Table, recipe: Recipe) -> Table:
    """Lay a table out with one row for each measurement, and one column for each measure."""
    table = with_date(table, recipe.date_from or {})
    if recipe.parts:
        table = _with_parts_stacked(table, recipe.parts, recipe)
    if recipe.measures:
        table = _a_column_for_each_measure(table, recipe)
    return table


def with_date(table: Table, parts: dict[str, str]) -> Table:
    """Replace columns such as a year, a month and a day by one column.

    `parts` names them by unit.
    """
    if not parts:
        return table
    title = table.free_name(DATE if "year" in parts else ELAPSED)
    time = put_together(title, {unit: find_column(table, name) for unit, name in parts.items()})
    kept = {name: column for name, column in table.columns.items() if name not in parts.values()}
    return replace(table, columns={title: time, **kept})


def _with_parts_stacked(table: Table, parts: Sequence[Part], recipe: Recipe) -> Table:
    """Put the parts of a wide table under one another. Row numbers still show the file's rows."""
    rows = table.index
    beside = recipe.beside or ()
    names = list(dict.fromkeys(name for part in parts for name in (*part.labels, *part.columns)))
    require_room(len(rows) * len(parts), len(names) + len(beside))
    offset = offset_after(rows)
    indexes = [rows + offset * position for position in range(len(parts))]
    index = indexes[0].append(indexes[1:])
    part_of_row, source_row = np.divmod(np.arange(len(index)), len(rows))

    columns = {}
    for name in names:
        labels = _labels(name, parts, recipe)
        if labels is not None and not any(name in part.columns for part in parts):
            columns[name] = labels.taken(part_of_row, index)
        else:
            pieces = _pieces(table, name, parts, labels)
            columns[name] = replace(concatenate_columns(name, pieces, indexes), known_meaning=None)
    for name in beside:
        column = _column_beside(table, name)
        free = replace(table, columns=columns).free_name(column.name)
        columns[free] = replace(
            column.taken(source_row, index), name=free, known_meaning=column.meaning
        )
    return replace(table, columns=columns)


def _pieces(
    table: Table, name: str, parts: Sequence[Part], labels: Column | None
) -> list[Column | None]:
    """Give what each part has for the column `name`: a column, its label repeated, or nothing."""
    pieces: list[Column | None] = []
    for position, part in enumerate(parts):
        if name in part.columns:
            pieces.append(find_column(table, part.columns[name]))
        elif labels is not None and name in part.labels:
            pieces.append(labels.taken(np.full(len(table.index), position), table.index))
        else:
            pieces.append(None)
    return pieces


def _column_beside(table: Table, name: str) -> Column:
    """Give a column that is repeated beside every part. It may be the file's row numbers."""
    if name not in table.columns and name.startswith(ROW):
        cells = pd.Series(table.index.astype("str"), table.index, dtype="str")
        return Column(name, "text", cells, cells)
    return find_column(table, name)


def _labels(name: str, parts: Sequence[Part], recipe: Recipe) -> Column | None:
    """Type the parts' labels for the column `name`, with a row for each part."""
    texts = [part.labels.get(name, "") for part in parts]
    if not any(texts):
        return None
    cells = pd.Series(texts, dtype="str").replace(ASKED, f"{checked_duration(recipe)} day")
    labels = typed_column(name, cells, recipe.date_order)
    if doubt := labels.doubt:
        # The usual question names a row, and these dates are on none.
        question = say("Which date is {cell} in the headers?", cell=quoted(doubt.cell))
        labels = replace(labels, doubt=replace(doubt, question=question))
    if labels.cell_units is not None and labels.cell_units.nunique() == 1:
        labels = replace(labels, unit=labels.cell_units.dropna().iloc[0], cell_units=None)
    if ASKED in texts and recipe.duration is None:
        labels = replace(
            labels, doubt=duration_doubt(parts[0].first_source, parts[-1].first_source)
        )
    return labels


def _a_column_for_each_measure(table: Table, recipe: Recipe) -> Table:
    """Spread out a table in which one column names the measure and another holds its value.

    `recipe.measures` names those two columns, and then the keys that one record's rows share.
    """
    match recipe.measures:
        case (names_header, values_header, *key_headers):
            names = find_column(table, names_header)
            values = find_column(table, values_header)
            keys = [find_column(table, header) for header in key_headers]
        case _:
            raise DataError(
                say("Name the column of the measures' names, and then that of their values.")
            )
    if recipe.units_in:
        values = with_units(values, find_column(table, recipe.units_in))
    measure_of_row, measures = (
        with_one_spelling(names).values.fillna(BLANK_GROUP).astype("str").factorize()
    )
    if len(measures) > _MOST_MEASURES:
        raise DataError(
            say(
                "{column} names too many things: {names}.",
                column=quoted(names.name),
                names=some(list(measures), 3),
            )
        )

    record_of_row = _number_records(keys, measure_of_row, table.index)
    records = int(record_of_row.max()) + 1
    require_room(records, len(measures))
    # For each measure and each record, the position of the row that holds its value.
    positions = np.full((len(measures), records), BLANK_POSITION)
    positions[measure_of_row, record_of_row] = np.arange(len(record_of_row))

    # A record takes the row number of its size, or else of its first row.
    _, main_rows = np.unique(record_of_row, return_index=True)
    if recipe.size in measures:
        size_rows = positions[list(measures).index(recipe.size)]
        main_rows = np.where(size_rows != BLANK_POSITION, size_rows, main_rows)
    index = table.index[main_rows]
    kept = {
        name: column.taken(main_rows, index)
        for name, column in table.columns.items()
        if name not in (names.name, values.name)
    }
    table = replace(table, columns=kept)
    for name, its_positions in zip(measures, positions, strict=True):
        column = replace(values.taken(its_positions, index), known_meaning=None, unit=None)
        table = table.with_columns(replace(column, name=table.free_name(name)))
    return table


def _number_records(keys: list[Column], measure_of_row: np.ndarray, index: pd.Index) -> np.ndarray:
    """Number the records. Under the same keys, each measure's nth row is of the nth record."""
    cells = pd.DataFrame(dict(enumerate(key.cells for key in keys)), index)
    with_measure = cells.assign(measure=measure_of_row)
    cells["repeat"] = with_measure.groupby(list(with_measure), sort=False).cumcount()
    return cells.groupby(list(cells), sort=False).ngroup().to_numpy()


def with_units(column: Column, units: Column) -> Column:
    """Give each of a column's cells the unit that another column states on its row."""
    stated = per_distinct(units.cells, lambda cells: cells.map(unit_in).astype(object))
    return replace(column, cell_units=stated)
