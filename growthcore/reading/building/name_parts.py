"""A part of each pond's name as a column of its own: the diet A of the tanks A1 to A5."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from growthcore.reading.tables.columns import labels
from growthcore.reading.tables.grid import per_distinct
from growthcore.reading.tables.table import Column, Table

TREATMENT_AND_REPLICATE = re.compile(
    r"(.+?)(?:[ _./-]*(?:r|rep\w*?|tank|pond|cage)[ _.]?|[ _./-]+|(?<=\D)(?=\d)|(?<=\d)(?=\D))"
    r"(\d+|[a-z])",
    re.IGNORECASE,
)
"""A treatment and then a replicate's number or letter, as in T1R2, 32_4 or Control-A."""

# What follows the column's name in that of its part. Saved imports hold these.
_FIRST = " (first part)"
_LAST = " (last part)"


class NamePart(NamedTuple):
    """One part of the names in a column."""

    column: str
    is_first: bool

    @property
    def name(self) -> str:
        """The name of the column that is made from it."""
        return self.column + (_FIRST if self.is_first else _LAST)


def name_part_called(name: str) -> NamePart | None:
    """Tell which part of which column a name stands for, if it is the name of a part."""
    for suffix in (_FIRST, _LAST):
        if name.endswith(suffix):
            return NamePart(name.removesuffix(suffix), suffix == _FIRST)
    return None


def column_of(part: NamePart, whole: Column) -> Column:
    """Make a part's column. A name that has no parts, such as Control, is its own first part."""

    def part_of(name: str) -> str:
        if match := TREATMENT_AND_REPLICATE.fullmatch(name):
            return match[1] if part.is_first else match[2]
        return name if part.is_first else ""

    cells = per_distinct(whole.cells, lambda names: names.map(part_of).astype("str"))
    return Column(part.name, "text", cells, labels(cells), known_meaning="treatment")


def with_name_parts(table: Table, names: Iterable[str]) -> Table:
    """Add the columns for those of these names that stand for parts of the table's names."""
    for name in names:
        part = name_part_called(name)
        if part and name not in table.columns and part.column in table.columns:
            table = table.with_columns(column_of(part, table.columns[part.column]))
    return table
