"""Joining other tables to the measurements: more rows, or a row about each pond."""

from dataclasses import replace
from pathlib import PurePath

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building import headers
from growthcore.reading.building.columns import find_column
from growthcore.reading.building.files import Files
from growthcore.reading.building.keys import key_values
from growthcore.reading.building.recipe import Join, Recipe
from growthcore.reading.building.reshaping import reshape_table
from growthcore.reading.building.stacking import constant, index_of, stack_parts
from growthcore.reading.tables.table import AmbiguityError, Column, Table
from growthcore.text import listed, paragraph, quoted, say, say_plural, some

SOURCE = "Source"
"""The name of the column that says which file or sheet an added row came from."""


def table_to_join(files: Files, join: Join, recipe: Recipe) -> Table:
    """Read a joined table, in its own layout but with the recipe's decimal mark and date order."""
    its_recipe = replace(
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
    return reshape_table(files.source_for(join).table(its_recipe), its_recipe)


def with_more(files: Files, table: Table, recipe: Recipe) -> Table:
    """Add the rows of the joined tables that hold more measurements."""
    more = {join.label: table_to_join(files, join, recipe) for join in recipe.joins_as("more")}
    return _append_tables(table, table.sheet or files.main.name, more) if more else table


def _append_tables(table: Table, label: str, more: dict[str, Table]) -> Table:
    """Put tables under the main one, whose label is `label`. Headers match in any case."""
    spellings = {name.casefold(): name for name in table.columns}
    parts = {label: dict(table.columns)}
    for other_label, other in more.items():
        parts[other_label] = {
            spellings.get(name.casefold(), name): column for name, column in other.columns.items()
        }

    title = table.free_name(SOURCE)
    for part_label, part in parts.items():
        is_a_file_name = "," not in part_label and not table.sheet
        source = PurePath(part_label).stem if is_a_file_name else part_label
        part[title] = constant(title, source, index_of(part))

    sentences = [
        say(
            "The rows of {tables} were added, and keep their own row numbers.",
            tables=some(list(more)),
        )
    ]
    if set_aside := sum(len(other.reasons) for other in more.values()):
        sentences.append(
            say_plural(
                "{n} row of totals or headers in them is left out.",
                "{n} rows of totals or headers in them are left out.",
                set_aside,
            )
        )
    return stack_parts(table, list(parts.values()), paragraph(*sentences))


def with_stocking(table: Table, other: Table, join: Join) -> Table:
    """Put beside each measurement its pond's row of the stocking table `other`."""
    keys = join.keys or ()
    rows = _stocking_rows(table, other, join)
    if rows.isna().all():
        raise DataError(
            say(
                "No row of {table} matches a measurement by {columns}. Choose other columns to "
                "match.",
                table=quoted(join.label),
                columns=listed(quoted(name) for name, _ in keys),
            )
        )

    key_names = {name for _, name in keys}
    joined = table
    for column in other.columns.values():
        if column.name not in key_names:
            name = f"{column.name} (stocking)" if column.name in joined.columns else column.name
            joined = joined.with_columns(_column_at_rows(column, joined.free_name(name), rows))

    if rows.isna().any():
        pond_name, _ = keys[0]
        absent = table.columns[pond_name].cells[rows.isna()].unique().tolist()
        note = say(
            "{table} has no row for {ponds}.", table=quoted(join.label), ponds=some(absent, 5)
        )
        joined = replace(joined, notes=(note, *joined.notes))
    return joined


def _stocking_rows(table: Table, other: Table, join: Join) -> pd.Series:
    """Give for each measurement the number of its row in the stocking table, or NaN."""
    sampled_ponds, stocked_ponds = key_values(table, other, join.keys or ())
    stocked_ponds = stocked_ponds[~other.cells().duplicated()].dropna()
    start = find_column(other, join.start) if join.start else None
    if stocked_ponds.duplicated().any():
        return _latest_stocking(table, sampled_ponds, stocked_ponds, start, join)
    return sampled_ponds.map(pd.Series(stocked_ponds.index, stocked_ponds.to_numpy()))


def _latest_stocking(
    table: Table,
    sampled_ponds: pd.Series,
    stocked_ponds: pd.Series,
    start: Column | None,
    join: Join,
) -> pd.Series:
    """Match each sampling of a pond that was stocked again to the last stocking before it."""
    time = table.columns.get(join.sampled or "")
    stockings = pd.DataFrame({"key": stocked_ponds, "date": start.values if start else 0}).dropna()
    on_the_same_date = stockings.duplicated(keep=False)
    if on_the_same_date.any():
        raise _clash(stocked_ponds[stockings.index[on_the_same_date]], join)
    if start is None or time is None or time.kind != "date":
        raise _clash(stocked_ponds[stocked_ponds.duplicated(keep=False)], join)
    if doubt := time.doubt or start.doubt:
        raise AmbiguityError(doubt)

    samplings = (
        pd.DataFrame({"key": sampled_ponds, "date": time.values}).dropna().sort_values("date")
    )
    stockings = stockings.sort_values("date").reset_index(names="row")
    before = pd.merge_asof(samplings, stockings, on="date", by="key", direction="backward")["row"]
    # A sampling before every stocking goes with the first, and the data checks then find it.
    after = pd.merge_asof(samplings, stockings, on="date", by="key", direction="forward")["row"]
    return before.fillna(after).set_axis(samplings.index).reindex(sampled_ponds.index)


def _clash(repeated_ponds: pd.Series, join: Join) -> DataError:
    """Make the error for rows of a stocking table that cannot be told apart."""
    first, second = repeated_ponds.index[repeated_ponds == repeated_ponds.iloc[0]][:2]
    return DataError(
        say(
            "Rows {first} and {second} of {table} describe one pond differently. Match on one "
            "more column, such as the crop, or use the table as a log.",
            first=str(first),
            second=str(second),
            table=quoted(join.label),
        )
    )


def _column_at_rows(column: Column, name: str, rows: pd.Series) -> Column:
    """Give a stocking table's column at these row numbers, blank where the number is missing."""
    positions = column.cells.index.get_indexer(pd.Index(rows.fillna(-1).astype(int)))
    # A count in a stocking table is the number stocked, and not the size of a sample.
    meaning = "stocked" if headers.is_count(column.meaning) else column.meaning
    taken = column.taken(positions, rows.index)
    return replace(taken, name=name, known_meaning=meaning, merged=None, is_looked_up=True)
