"""A column by its name, its unit, and its cells as names."""

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building import headers
from growthcore.reading.building.conditions import quantity
from growthcore.reading.tables.columns import labels
from growthcore.reading.tables.table import Column, Table
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, SizeKind, kind_of
from growthcore.text import quoted, some

_IN_YEARS = {unit: 1 / per_year for unit, per_year in PER_YEAR.items()}


def find_column(table: Table, name: str) -> Column:
    if name in table.columns:
        return table.columns[name]
    alike = [c for c in table.columns.values() if c.name.casefold() == name.strip().casefold()]
    if len(alike) != 1:
        choices = some(list(table.columns), 30, "or")
        raise DataError(f"There is no column {quoted(name)}. Choose {choices}.")
    return alike[0]


def numeric(table: Table) -> list[Column]:
    return [column for column in table.columns.values() if column.kind == "number"]


def recorded(column: Column) -> str | None:
    """The quantity in a column that has no other role."""
    if column.kind != "number":
        return None
    is_stock = headers.is_count(column.meaning) and column.values.median() > 100
    return "alive" if is_stock else quantity(column.meaning)


def stated_unit(column: Column) -> str | None:
    """The unit in the row under the header, or else the commonest in the cells."""
    if column.unit or column.cell_units is None or column.cell_units.isna().all():
        return column.unit
    return str(column.cell_units.mode().iloc[0])


def size_unit(column: Column) -> str | None:
    unit = column.unit or headers.size_unit(column.meaning) or stated_unit(column)
    return unit if kind_of(unit) else None


def size_kind(column: Column) -> SizeKind | None:
    return kind_of(size_unit(column)) or headers.size_kind(column.meaning)


def time_unit(column: Column) -> str | None:
    unit = column.unit or headers.time_unit(column.meaning) or stated_unit(column)
    return unit if unit in PER_YEAR else None


def in_unit(column: Column, unit: str | None) -> pd.Series:
    """The values, with those that state another unit converted; NaN where they cannot be."""
    if column.cell_units is None:
        return column.values
    stated = column.cell_units.astype(object)
    if unit is None:
        if stated.nunique() > 1:
            raise DataError(f"{quoted(column.name)} mixes units. Choose one to convert them to.")
        return column.values
    scale = next(scale for scale in (_IN_YEARS, IN_CENTIMETRES, IN_GRAMS) if unit in scale)
    factors = {other: size / scale[unit] for other, size in scale.items()}
    return column.values * stated.fillna(unit).map(factors).astype(float)


def names_of(columns: list[Column]) -> pd.Series:
    """One name for each row from several columns, 'Tank 2 / 14'. Missing where the last is."""
    *outer, last = map(_as_names, columns)
    for cells in reversed(outer):
        last = cells.fillna("") + " / " + last
    return last


def _as_names(column: Column) -> pd.Series:
    if column.kind == "date":
        return column.values.astype("str")
    return labels(column.cells)
