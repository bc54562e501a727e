"""Small tables that have the same columns, put under one another as one grid."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from growthcore.reading.tables.blocks import HEADING, SHEET, Block, folded_header
from growthcore.reading.tables.grid import Grid
from growthcore.reading.tables.limits import require_small_text
from growthcore.records.rows import PART

ColumnKey = tuple[str, int]
"""A header without its case and spaces, and how often it has come before in its table."""


class Gathering(NamedTuple):
    """The small tables as one."""

    grid: Grid
    heading_columns: set[str]
    """The added columns that hold the tables' headings and their sheets' names."""
    title: str
    """The headings that all the tables share."""


def gather(blocks: Sequence[Block]) -> Gathering:
    """Stack blocks, matching columns by their headers.

    What is written above a block is repeated beside each of its rows, in added columns.
    """
    header_cells: dict[ColumnKey, list[str]] = {}
    for block in blocks:
        for key, cells in zip(_column_keys(block), block.cells[: block.header_rows].T, strict=True):
            # Each column has a name and a unit, which may be blank.
            header_cells.setdefault(key, [*cells, ""][:2])

    above = pd.DataFrame([block.above | {SHEET: block.sheet or ""} for block in blocks]).fillna("")
    headings = [name for name in above if name == SHEET or str(name).startswith(HEADING)]
    shared = [name for name in headings if above[name].nunique() == 1]
    title = " ".join(above[name].iloc[0] for name in shared if name != SHEET)
    already_columns = [name for name in above if (folded_header(str(name)), 0) in header_cells]
    above = above.drop(columns=[*shared, *already_columns])
    return Gathering(_grid_of_blocks(blocks, header_cells, above), set(map(str, headings)), title)


def _grid_of_blocks(
    blocks: Sequence[Block], header_cells: dict[ColumnKey, list[str]], above: pd.DataFrame
) -> Grid:
    """Lay out the header, then each block's rows, with its row of `above` to their right."""
    lengths = [len(block.rows) - block.header_rows for block in blocks]
    width = len(header_cells) + above.shape[1]
    header_rows = max(block.header_rows for block in blocks)
    require_small_text(sum(lengths), width)

    cells = np.full((header_rows + sum(lengths), width), "", dtype=object)
    header = np.array([*header_cells.values(), *([name, ""] for name in above)]).T
    cells[:header_rows] = header[:header_rows]
    cells[header_rows:, len(header_cells) :] = np.repeat(
        above.to_numpy(dtype=object), lengths, axis=0
    )
    stored_numbers = np.zeros(cells.shape, dtype=bool)
    merged = np.zeros(cells.shape, dtype=bool)

    position_of = {key: position for position, key in enumerate(header_cells)}
    row_numbers = [np.arange(-header_rows, 0)]
    start = header_rows
    for part, (block, length) in enumerate(zip(blocks, lengths, strict=True)):
        area = np.s_[start : start + length, [position_of[key] for key in _column_keys(block)]]
        cells[area] = block.cells[block.header_rows :]
        if block.grid.stored_numbers is not None:
            stored_numbers[area] = _under_header(block, block.grid.stored_numbers)
        if block.grid.merged is not None:
            merged[area] = _under_header(block, block.grid.merged)
        row_numbers.append(block.rows[block.header_rows :] + part * PART)
        start += length

    index = pd.Index(np.concatenate(row_numbers))
    return Grid(
        pd.DataFrame(cells, index, dtype="str"),
        blocks[0].grid.separator,
        stored_numbers=pd.DataFrame(stored_numbers, index),
        merged=pd.DataFrame(merged, index),
    )


def _under_header(block: Block, marks: pd.DataFrame) -> np.ndarray:
    """Cut a block's measurement rows out of marks that cover its whole sheet."""
    rows = marks.index.get_indexer(pd.Index(block.rows[block.header_rows :]))
    columns = marks.columns.get_indexer(pd.Index(block.columns))
    return marks.to_numpy()[np.ix_(rows, columns)]


def _column_keys(block: Block) -> list[ColumnKey]:
    """Give a key for each of a block's columns, which tells repeated headers apart."""
    seen: Counter[str] = Counter()
    keys = []
    for name in map(folded_header, block.cells[0]):
        keys.append((name, seen[name]))
        seen[name] += 1
    return keys
