"""Putting columns under one another."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from growthcore.errors import DataError
from growthcore.study import vocabulary
from growthcore.study.columns import size_unit, stated_unit
from growthcore.study.conditions import quantity
from growthcore.study.units import kind_of
from growthcore.tables.columns import labels
from growthcore.tables.languages import english
from growthcore.tables.limits import MAX_CELLS, MAX_ROWS
from growthcore.tables.table import PART, Column, Table

Part = Mapping[str, Column]


def constant(name: str, text: str, index: pd.Index, says: str | None = None) -> Column:
    cells = pd.Series(text, index, dtype="str")
    return Column(name, "text", cells, cells, says=says)


def unnamed_size(table: Table, family: Mapping[str, Column]) -> dict[str, Column]:
    """Where headers name only ponds or dates, the title may say what was measured."""
    title = english(table.title)
    says: str = kind_of(size_unit(next(iter(family.values())))) or "y"
    if kind := vocabulary.size_kind(title):
        says = f"{kind} {vocabulary.size_unit(title) or ''}"
    elif quantity(title):
        says = title
    return {key: replace(c, unit=size_unit(c), says=says) for key, c in family.items()}


def stacked(table: Table, parts: Sequence[Part], note: str) -> Table:
    """The parts' rows, one part after another. Each row's number still shows where it came from."""
    indexes, offset = [], 0
    for part in parts:
        index = next(iter(part.values())).cells.index
        indexes.append(index + offset)
        offset = (int(index.max() + offset) // PART + 1) * PART
    names = list(dict.fromkeys(name for part in parts for name in part))
    rows = sum(map(len, indexes))
    if rows > MAX_ROWS or rows * len(names) > MAX_CELLS:
        raise DataError(
            f"That makes {rows:,} rows of {len(names):,} columns, and the limit is {MAX_ROWS:,} "
            f"rows and {MAX_CELLS:,} cells. Split the table, or delete the unused columns."
        )
    columns = {name: _joined(name, [part.get(name) for part in parts], indexes) for name in names}
    return replace(table, columns=columns, notes=(note, *table.notes))


def beside(table: Table, families: Sequence[Mapping[str, Column]], name: str) -> dict[str, Column]:
    """The columns that belong to no family, and so are repeated in every part."""
    members = {column for family in families for column in family.values()}
    kept = [column for column in table.columns.values() if column not in members]
    return {c.name if c.name != name else table.free_name(name): c for c in kept}


def _joined(name: str, pieces: list[Column | None], indexes: list[pd.Index]) -> Column:
    present = [
        (piece, index)
        for piece, index in zip(pieces, indexes, strict=True)
        if piece is not None and (piece.kind != "text" or (piece.cells != "").any())
    ]
    whole = indexes[0].append(indexes[1:])
    if not present:
        return Column(name, "text", pd.Series("", whole, "str"), pd.Series(None, whole, "str"))

    def gathered(series: list[pd.Series]) -> pd.Series:
        placed = [one.set_axis(index) for one, (_, index) in zip(series, present, strict=True)]
        joined: pd.Series = pd.concat(placed)
        return joined.reindex(whole)

    columns = [piece for piece, _ in present]
    first, cells = columns[0], gathered([c.cells for c in columns]).fillna("")
    if any(column.kind != first.kind for column in columns):
        return Column(name, "text", cells, labels(cells), says=first.says)
    units = [size_unit(column) or stated_unit(column) for column in columns]
    same = len(set(units) - {None}) <= 1 and all(c.cell_units is None for c in columns)
    return Column(
        name,
        first.kind,
        cells,
        gathered([column.values for column in columns]),
        unit=next(filter(None, units), None),
        cell_units=None if same else gathered(list(map(_unit_of_each, columns, units))),
        doubt=next((column.doubt for column in columns if column.doubt), None),
        notes=tuple(dict.fromkeys(note for column in columns for note in column.notes))[:3],
        says=first.says,
    )


def _unit_of_each(column: Column, unit: str | None) -> pd.Series:
    usual = pd.Series(unit, column.cells.index, dtype=object)
    return usual if column.cell_units is None else column.cell_units.astype(object).fillna(usual)
