"""Recognises a newer copy of a loaded file, whatever it and its sheets are now called."""

from contextlib import suppress

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building.files import Source
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.table import Table

Sheet = str | None
"""A sheet's name. A text file has one sheet, with none."""

# Two tables are the same one if this share of the shorter's headers, and of its rows, are in both.
_SHARE_OF_HEADERS = 0.75
_SHARE_OF_ROWS = 0.5
# Each sheet that is compared has to be read.
_MOST_SHEETS = 40


def _tables(source: Source, recipe: Recipe) -> dict[Sheet, Table]:
    tables: dict[Sheet, Table] = {}
    try:
        sheets: tuple[Sheet, ...] = source.sheets[:_MOST_SHEETS] or (None,)
    except DataError:
        return {}  # It is no copy, and opening it will say what is wrong with it.
    for sheet in sheets:
        with suppress(DataError):
            tables[sheet] = source.book.table(sheet, recipe.decimal, recipe.date_order)
    return tables


def _shared_headers(old: Table, new: Table) -> list[str]:
    """List the headers that two tables share, or none if they are too few for one table."""
    shared = [name for name in old.columns if name in new.columns]
    fewer = min(len(old.columns), len(new.columns))
    return shared if len(shared) >= _SHARE_OF_HEADERS * fewer else []


def _share_of_rows(old: Table, new: Table) -> float:
    """Give the share of the shorter table's rows that are in both.

    Dates are not compared, since a CSV may leave the order of day and month open.
    """
    names = [
        name
        for name in _shared_headers(old, new)
        if old.columns[name].kind == new.columns[name].kind != "date"
    ]
    if not any(old.columns[name].kind == "number" for name in names):
        return 0.0

    def rows_of(table: Table) -> set[int]:
        values = pd.DataFrame({name: table.columns[name].values for name in names})
        return set(pd.util.hash_pandas_object(values, index=False))

    old_rows, new_rows = rows_of(old), rows_of(new)
    return len(old_rows & new_rows) / min(len(old_rows), len(new_rows))


def sheets_now(old: Source, new: Source, recipe: Recipe) -> dict[Sheet, Sheet]:
    """Give the name that each of a file's sheets has in its newer copy. A lost one is left out."""
    old_sheets: tuple[Sheet, ...] = old.sheets or (None,)
    new_sheets: tuple[Sheet, ...] = new.sheets or (None,)
    now = {sheet: sheet for sheet in old_sheets if sheet in new_sheets}
    if len(now) == len(old_sheets):
        return now
    free = {name: table for name, table in _tables(new, recipe).items() if name not in now}
    pairs = [
        (_share_of_rows(table, other), sheet, other_sheet)
        for sheet, table in _tables(old, recipe).items()
        for other_sheet, other in free.items()
        if sheet not in now and _shared_headers(table, other)
    ]
    for _share, sheet, other_sheet in sorted(pairs, key=lambda pair: -pair[0]):
        if sheet not in now and other_sheet not in now.values():
            now[sheet] = other_sheet
    if len(old_sheets) == len(new_sheets) == 1:
        now.setdefault(old_sheets[0], new_sheets[0])
    return now


def older_copy_of(source: Source, state: ImportState) -> Source | None:
    """Find the loaded file that has most of a new file's rows, or else a joined one of its name."""
    recipe = state.recipe
    tables = _tables(source, recipe).values()
    for loaded in (state.source, *state.files.others):
        old_tables = _tables(loaded, recipe)
        if loaded is state.source and recipe.sheet in old_tables and not recipe.every_sheet:
            old_tables = {recipe.sheet: old_tables[recipe.sheet]}
        for old in old_tables.values():
            if any(_share_of_rows(old, new) >= _SHARE_OF_ROWS for new in tables):
                return loaded
    return next((other for other in state.files.others if other.name == source.name), None)
