"""Finding a column by its name, and reading its unit, its quantity or its cells as names."""

from collections.abc import Mapping

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building import headers
from growthcore.reading.building.quantities import quantity
from growthcore.reading.tables.columns import labels
from growthcore.reading.tables.table import Column, Table
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, SizeKind, kind_of
from growthcore.text import quoted, say, some

_IN_YEARS = {unit: 1 / per_year for unit, per_year in PER_YEAR.items()}
# A column of counts whose median is above this counts the pond's stock, and not a sample.
_LARGEST_SAMPLE = 100


def find_column(table: Table, name: str) -> Column:
    """Find a column, in any case if that leaves no doubt. Raise a DataError if there is none."""
    if name in table.columns:
        return table.columns[name]
    folded = name.strip().casefold()
    alike = [column for column in table.columns.values() if column.name.casefold() == folded]
    if len(alike) != 1:
        raise DataError(
            say(
                "There is no column {column}. Choose {choices}.",
                column=quoted(name),
                choices=some(list(table.columns), 30, "or"),
            )
        )
    return alike[0]


def number_columns(table: Table) -> list[Column]:
    """List the columns that hold numbers."""
    return [column for column in table.columns.values() if column.kind == "number"]


def quantity_of(column: Column) -> str | None:
    """Tell what a column records beside the sizes, such as "oxygen", "feed" or "alive"."""
    if column.kind != "number":
        return None
    is_stock = headers.is_count(column.meaning) and column.values.median() > _LARGEST_SAMPLE
    return "alive" if is_stock else quantity(column.meaning)


def stated_unit(column: Column) -> str | None:
    """Give the unit in the row under the header, or else the commonest in the cells."""
    if column.unit or column.cell_units is None or column.cell_units.isna().all():
        return column.unit
    return str(column.cell_units.mode().iloc[0])


def size_unit_of(column: Column) -> str | None:
    """Give the unit of length or weight that a column's header or cells state."""
    unit = column.unit or headers.size_unit(column.meaning) or stated_unit(column)
    return unit if kind_of(unit) else None


def size_kind_of(column: Column) -> SizeKind | None:
    """Tell whether a column holds lengths or weights, by its unit or else by its header."""
    return kind_of(size_unit_of(column)) or headers.size_kind(column.meaning)


def to_grams_or_centimetres(column: Column) -> float:
    """Give the factor that puts a column of sizes into g or cm. It is 1 if no unit is stated."""
    return (IN_GRAMS | IN_CENTIMETRES).get(size_unit_of(column) or "", 1)


def time_unit_of(column: Column) -> str | None:
    """Give the unit of time that a column's header or cells state."""
    unit = column.unit or headers.time_unit(column.meaning) or stated_unit(column)
    return unit if unit in PER_YEAR else None


def in_unit(column: Column, unit: str | None) -> pd.Series:
    """Give the values in `unit`. A cell whose own unit cannot be converted gives NaN."""
    if column.cell_units is None:
        return column.values
    stated = column.cell_units.astype(object)
    if unit is None:
        if stated.nunique() > 1:
            raise DataError(
                say(
                    "{column} mixes units. Choose one to convert them to.",
                    column=quoted(column.name),
                )
            )
        return column.values
    scale = _scale_of(unit)
    factors = {other: size / scale[unit] for other, size in scale.items()}
    return column.values * stated.fillna(unit).map(factors).astype(float)


def _scale_of(unit: str) -> Mapping[str, float]:
    """Give the size of every unit that measures the same thing as `unit`."""
    if unit in _IN_YEARS:
        return _IN_YEARS
    return IN_CENTIMETRES if unit in IN_CENTIMETRES else IN_GRAMS


def names_of(columns: list[Column]) -> pd.Series:
    """Give each row one name from several columns, as 'Tank 2 / 14'.

    The name is missing where the last column is blank.
    """
    names = _as_names(columns[-1])
    for outer in reversed(columns[:-1]):
        names = _as_names(outer).fillna("") + " / " + names
    return names


def _as_names(column: Column) -> pd.Series:
    if column.kind == "date":
        return column.values.astype("str")
    return labels(column.cells)
