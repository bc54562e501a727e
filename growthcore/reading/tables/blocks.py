"""A sheet as small tables, each under its heading or form, and those put together as one."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from growthcore.reading.tables.grid import Grid, column_letter
from growthcore.reading.tables.markers import MISSING_VALUE, unit_in
from growthcore.text import Text, quoted, say, verbatim

SHEET, HEADING = "Sheet", "Heading"
_BLANK, _WORD, _NUMBER, _DATE = range(4)
_MISSING = re.compile(MISSING_VALUE, re.IGNORECASE)
_STARTS_AS_NUMBER = re.compile(r"[-+−.]?\d")
_STARTS_AS_DATE = re.compile(r"\d{1,4}[-/. ](?:\d{1,2}[-/.]\d|[^\W\d]{3})")
_FIELD = re.compile(r"([^\d:：][^:：]{0,40}?) ?[:：] ?(.*)")
_TWO_NAMES = re.compile(r"(?<=\d) [-–] (?=[^\W\d])")
"""What parts “Tank 1 - Control”."""
_MOST_LINES_ABOVE = 12


@dataclass(frozen=True, eq=False)
class Block:
    """One small table."""

    sheet: str | None
    grid: Grid
    cells: np.ndarray
    """The header row, and every row under it that is not blank."""
    rows: np.ndarray
    columns: np.ndarray
    header_rows: int
    """Two where there is a row of units."""
    above: dict[str, str]
    """Its headings, and the fields of its form."""

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(filter(None, self.cells[0]))

    @property
    def place(self) -> Text:
        """The block's first cell and its sheet, as messages name them."""
        cell = f"{column_letter(int(self.columns[0]))}{self.rows[0]}"
        if self.sheet:
            return say("{cell} of {sheet}", cell=cell, sheet=quoted(self.sheet))
        return verbatim(cell)


def folded_header(header: str) -> str:
    return "".join(header.casefold().split())


def is_like(headers: Sequence[str], others: Sequence[str]) -> bool:
    """Whether two tables have the same columns, but for a few more in one."""
    mine, theirs = ({*map(folded_header, each)} for each in (headers, others))
    shared = len(mine & theirs)
    return shared >= 0.75 * len(mine | theirs) or (
        shared == min(len(mine), len(theirs)) >= len(mine | theirs) - 1 and shared > 1
    )


def _kind(cell: str) -> int:
    if _STARTS_AS_NUMBER.match(cell):
        return _DATE if _STARTS_AS_DATE.match(cell) else _NUMBER
    return _BLANK if _MISSING.fullmatch(cell) else _WORD


def blocks_in(grid: Grid, sheet: str | None) -> list[Block]:
    cells = grid.cells.to_numpy(dtype=object)
    written = (cells != "").any(axis=1)
    cells = cells[written]
    rows = grid.cells.index.to_numpy()[written]
    if len(rows) < 2:
        return []
    codes, distinct = pd.factorize(cells.ravel())
    kinds = np.array([_kind(cell) for cell in distinct])[codes].reshape(cells.shape)
    order = _with_sections_headed(kinds)
    cells = cells[order]
    kinds = kinds[order]
    rows = rows[order]
    heads = list(_header_rows(cells, kinds, rows))
    tops = [_top(cells, kinds, rows, heads, n) for n in range(len(heads))]
    blocks = []
    for top, head, end in zip(tops, heads, [*tops[1:], len(rows)], strict=False):
        header_rows = 1 + _is_a_row_of_units(cells[head + 1], kinds[head + 1])
        for span in _side_by_side(cells[head]):
            own = head + np.flatnonzero((cells[head:end, span] != "").any(axis=1))
            if len(own) > header_rows:
                columns = grid.cells.columns.to_numpy()[span]
                above = _form(cells[top:head, span])
                blocks.append(
                    Block(sheet, grid, cells[own, span], rows[own], columns, header_rows, above)
                )
    return blocks


def _with_sections_headed(kinds: np.ndarray) -> np.ndarray:
    """Where one header serves sections that each begin with a name, it is put under every name."""
    order = np.arange(len(kinds))
    filled = (kinds != _BLANK).sum(axis=1)
    has_values = (kinds > _WORD).any(axis=1) & (filled > 1)
    names = np.flatnonzero(((filled == 1) & (kinds[:, 0] == _WORD))[:-1] & has_values[1:])
    head = int(names[0]) - 1 if len(names) > 1 else -1
    if head < 0 or filled[head] < 2 or (kinds[head] == _NUMBER).any() or has_values[:head].any():
        return order
    return np.delete(np.insert(order, names + 1, head), head)


def _is_a_row_of_units(cells: np.ndarray, kinds: np.ndarray) -> bool:
    return bool(kinds.max() == _WORD and np.mean([bool(unit_in(c)) for c in cells if c]) > 0.5)


def _header_rows(cells: np.ndarray, kinds: np.ndarray, rows: np.ndarray) -> Iterator[int]:
    """Rows of words, or of several dates, with values under them."""
    words = kinds == _WORD
    dates = kinds == _DATE
    worded = (kinds != _NUMBER).all(axis=1) & (dates.sum(axis=1) != 1)
    last = -2
    values = np.zeros(kinds.shape[1], dtype=bool)
    for at in map(int, np.flatnonzero(worded[:-1])):
        below = at + 1 + _is_a_row_of_units(cells[at + 1], kinds[at + 1])
        if at == last + 1 or below == len(rows) or _is_a_form_line(cells, kinds, at, below):
            continue
        heads = (words[at] & (kinds[below] > _WORD)) | (dates[at] & (kinds[below] == _NUMBER))
        # In a table, "Pond 2, dead" is no header: one names all the values, or follows a gap.
        is_new = rows[at] - rows[at - 1] > 1 or words[at, values].all() or dates[at].any()
        is_alone = words[at].sum() + dates[at].sum() < 2
        if heads.any() and (last < 0 or (is_new and not (is_alone and kinds.shape[1] > 1))):
            if is_alone and (kinds[below] != _BLANK).sum() > 1:
                continue
            last = at
            values = heads
            yield at


def _is_a_form_line(cells: np.ndarray, kinds: np.ndarray, at: int, below: int) -> bool:
    """'Species, tilapia' over 'Area, 400' is a form, and 'Pond, Weight' over 'A, 8' a table."""
    texts = [cell for cell in cells[at] if cell]
    if any(cell.endswith((":", "：")) for cell in texts):
        return True
    later = kinds[below : below + _MOST_LINES_ABOVE]
    values = (later > _WORD).any(axis=1)
    run = later[: int(np.argmin(values)) if not values.all() else len(later)]
    first = int(np.argmax(cells[at] != ""))
    labels = [c for c in cells[below : below + len(run), first] if _kind(c) == _WORD]
    is_list = len(texts) in (2, 4) and len(set(labels)) == len(run) < len(later)
    # The names in a table's first column are alike, as Pond 1 and Pond 2, or A and B, are.
    is_list &= len({label[:2] for label in labels if len(label) > 3}) == len(run)
    return is_list and any(_kind(c) == _WORD for c in cells[below + len(run)])


def _top(cells: np.ndarray, kinds: np.ndarray, rows: np.ndarray, heads: list[int], n: int) -> int:
    """Where the lines above the nth table begin. No table has more of them than the first."""
    head = heads[n]
    if n == 0:
        return max(0, head - _MOST_LINES_ABOVE)
    top = head
    usual = kinds[min(heads[n - 1] + 2, head - 1)]
    labels = set(cells[: heads[0]][kinds[: heads[0]] == _WORD])
    while top > max(head - max(heads[0], 1), heads[n - 1] + 2):
        line = cells[top - 1]
        filled = kinds[top - 1] != _BLANK
        is_labelled = line[int(np.argmax(filled))] in labels
        fits = (kinds[top - 1] == usual)[filled].all() and filled.sum() > len(
            _side_by_side(cells[head])
        )
        if not is_labelled and (fits or (filled.sum() > 1 and (kinds[top - 1] == _NUMBER).any())):
            break
        top -= 1
        if rows[top] - rows[top - 1] > 1:
            break
    return top


def _side_by_side(header: np.ndarray) -> list[slice]:
    names = [folded_header(cell) for cell in header]
    first = next(filter(None, names))
    starts = [position for position, name in enumerate(names) if name == first]
    if len(starts) == 1:
        return [slice(0, len(names))]
    return [slice(start, end) for start, end in pairwise([*starts, len(names)])]


def _form(lines: np.ndarray) -> dict[str, str]:
    fields = {}
    headings = list[str]()
    for line in lines:
        cells = [cell for cell in line if cell]
        in_pairs = len(cells) % 2 == 0
        while cells:
            cell = cells.pop(0)
            found = _FIELD.fullmatch(cell)
            if found and found[2]:
                fields[found[1]] = found[2]
            elif cells and (found or (in_pairs and _kind(cell) == _WORD)):
                fields[found[1] if found else cell] = cells.pop(0)
            elif not found:
                headings += reversed(_TWO_NAMES.split(cell, maxsplit=1))
    names = (HEADING, *(f"{HEADING} {n}" for n in range(2, 4)))
    return fields | dict(zip(names, reversed(headings), strict=False))
