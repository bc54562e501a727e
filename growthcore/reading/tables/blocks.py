"""A sheet as small tables, each under its heading or form, and those put together as one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from growthcore.reading.tables.grid import BLANK, DATE, NUMBER, WORD, Grid, column_letter
from growthcore.reading.tables.markers import MISSING_VALUE, is_a_sign_off, unit_in
from growthcore.text import Text, quoted, say, verbatim

# The names of the columns that are added for a table's sheet and its headings, nearest first.
SHEET = "Sheet"
HEADING = "Heading"
HEADINGS = (HEADING, f"{HEADING} 2", f"{HEADING} 3")

_MISSING = re.compile(MISSING_VALUE, re.IGNORECASE)
_STARTS_AS_NUMBER = re.compile(r"[-+−.]?\d")
_STARTS_AS_DATE = re.compile(r"\d{1,4}[-/. ](?:\d{1,2}[-/.]\d|[^\W\d]{3})")
FIELD = re.compile(r"(?P<label>[^\d:：][^:：]{0,40}?) ?[:：] ?(?P<value>.*)")
"""A field of a form, as in “Pond: 4”. Its value may be in the next cell instead."""
_TWO_NAMES = re.compile(r"(?<=\d) [-–] (?=[^\W\d])")
"""What parts “Tank 1 - Control”."""
# A form above a table has no more lines than this.
_MOST_LINES_ABOVE = 12
# A line of a form has one label and its value, or two such pairs side by side.
_CELLS_IN_A_FORM_LINE = (2, 4)
# A form's labels are words, which are longer than codes such as A or T12.
_SHORTEST_LABEL = 4
# Names that share this many first letters are of one series, as Pond 1 and Pond 2 are.
_LETTERS_COMPARED = 2
# Tables are alike if they share this much of their headers. One may have a few more columns.
_SHARE_OF_HEADERS = 0.75
# The line under a header is a part of it if more than this share of its cells are units.
_SHARE_OF_UNITS = 0.5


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
        """The cells of the header row that are not blank."""
        return tuple(filter(None, self.cells[0]))

    @property
    def may_hold_sizes(self) -> bool:
        """Whether it has any number, and is more than one line of signatures."""
        body = self.cells[self.header_rows :]
        if len(body) == 1 and any(map(is_a_sign_off, self.headers[:1])):
            return False
        return any(kind_of_cell(cell) == NUMBER for cell in body.flat)

    @property
    def place(self) -> Text:
        """The block's first cell and its sheet, as messages name them."""
        cell = f"{column_letter(int(self.columns[0]))}{self.rows[0]}"
        if self.sheet:
            return say("{cell} of {sheet}", cell=cell, sheet=quoted(self.sheet))
        return verbatim(cell)


@dataclass(frozen=True, eq=False)
class _Lines:
    """The rows of a sheet that are not blank. A `line` is a position among them, from 0."""

    cells: np.ndarray
    kinds: np.ndarray
    """Whether each cell is blank, a word, a number or a date."""
    rows: np.ndarray
    """The file's own number for each line."""

    def follows_a_gap(self, line: int) -> bool:
        """Whether there is a blank row above a line."""
        return bool(self.rows[line] - self.rows[line - 1] > 1)

    def header_rows(self, header: int) -> int:
        """Count the lines of a header: two if most cells of the next line are units, else one."""
        if self.kinds[header + 1].max() != WORD:
            return 1
        is_unit = [bool(unit_in(cell)) for cell in self.cells[header + 1] if cell]
        return 2 if np.mean(is_unit) > _SHARE_OF_UNITS else 1


def folded_header(header: str) -> str:
    """Write a header without its case and spaces, so that small slips do not matter."""
    return "".join(header.casefold().split())


def is_like(headers: Sequence[str], others: Sequence[str]) -> bool:
    """Whether two tables have the same columns, but for a few more in one."""
    first = set(map(folded_header, headers))
    second = set(map(folded_header, others))
    shared = first & second
    if len(shared) >= _SHARE_OF_HEADERS * len(first | second):
        return True
    # In a narrow table, even one more column would be too large a share.
    differ_by_one_column = len(first ^ second) == 1
    return differ_by_one_column and len(shared) > 1


def blocks_in(grid: Grid, sheet: str | None) -> list[Block]:
    """Find the small tables on a sheet, whether they lie under one another or side by side."""
    lines = _lines_of(grid)
    if lines is None:
        return []
    headers = _header_lines(lines)
    tops = [_top(lines, headers, table) for table in range(len(headers))]
    # A table runs on to where the headings of the next begin.
    ends = [*tops[1:], len(lines.rows)]
    blocks = []
    for top, header, end in zip(tops, headers, ends, strict=False):
        header_rows = lines.header_rows(header)
        for span in _side_by_side(lines.cells[header]):
            filled = header + np.flatnonzero((lines.cells[header:end, span] != "").any(axis=1))
            if len(filled) > header_rows:
                block = Block(
                    sheet,
                    grid,
                    cells=lines.cells[filled, span],
                    rows=lines.rows[filled],
                    columns=grid.cells.columns.to_numpy()[span],
                    header_rows=header_rows,
                    above=_fields_and_headings(lines.cells[top:header, span]),
                )
                blocks.append(block)
    return blocks


def _lines_of(grid: Grid) -> _Lines | None:
    """Take a sheet's filled rows. Give None if there are too few for a header and a value."""
    cells = grid.cells.to_numpy(dtype=object)
    is_written = (cells != "").any(axis=1)
    cells = cells[is_written]
    rows = grid.cells.index.to_numpy()[is_written]
    if len(rows) < 2:
        return None
    codes, distinct = pd.factorize(cells.ravel())
    kinds = np.array([kind_of_cell(cell) for cell in distinct])[codes].reshape(cells.shape)
    order = _order_with_sections_headed(kinds)
    return _Lines(cells[order], kinds[order], rows[order])


def kind_of_cell(cell: str) -> int:
    """Tell from how it starts whether a cell is blank, a word, a number or a date."""
    if _STARTS_AS_NUMBER.match(cell):
        return DATE if _STARTS_AS_DATE.match(cell) else NUMBER
    return BLANK if _MISSING.fullmatch(cell) else WORD


def _order_with_sections_headed(kinds: np.ndarray) -> np.ndarray:
    """Give the order in which to take the lines.

    Where one header serves sections that each begin with a name, it is put under every name.
    """
    order = np.arange(len(kinds))
    filled = (kinds != BLANK).sum(axis=1)
    has_values = (kinds >= NUMBER).any(axis=1) & (filled > 1)
    is_one_word = (filled == 1) & (kinds[:, 0] == WORD)
    section_names = np.flatnonzero(is_one_word[:-1] & has_values[1:])
    if len(section_names) < 2 or section_names[0] == 0:
        return order
    header = int(section_names[0]) - 1
    if filled[header] < 2 or (kinds[header] == NUMBER).any() or has_values[:header].any():
        return order
    return np.delete(np.insert(order, section_names + 1, header), header)


def _header_lines(lines: _Lines) -> list[int]:
    """Find the lines of words, or of several dates, that have values under them."""
    kinds = lines.kinds
    is_word = kinds == WORD
    is_date = kinds == DATE
    # One date alone is that of a sampling, and several may head the columns.
    may_be_header = (kinds != NUMBER).all(axis=1) & (is_date.sum(axis=1) != 1)
    headers: list[int] = []
    last_value_columns = np.zeros(kinds.shape[1], dtype=bool)
    for line in map(int, np.flatnonzero(may_be_header[:-1])):
        if headers and line == headers[-1] + 1:
            continue
        below = line + lines.header_rows(line)
        if below == len(kinds) or _is_a_form_line(lines, line, below):
            continue
        word_over_value = is_word[line] & (kinds[below] >= NUMBER)
        date_over_number = is_date[line] & (kinds[below] == NUMBER)
        value_columns = word_over_value | date_over_number
        if not value_columns.any() or _is_a_title(lines, line, below, is_first=not headers):
            continue
        # In a table, "Pond 2, dead" is no header: one names all the values, or follows a gap.
        names_all_values = is_word[line, last_value_columns].all() or is_date[line].any()
        if not headers or names_all_values or lines.follows_a_gap(line):
            headers.append(line)
            last_value_columns = value_columns
    return headers


def _is_a_title(lines: _Lines, line: int, below: int, is_first: bool) -> bool:
    """Whether a line has a single cell, and that is not the header of a table of one column."""
    if (lines.kinds[line] != BLANK).sum() > 1:
        return False
    if is_first:
        return bool((lines.kinds[below] != BLANK).sum() > 1)
    return bool(lines.kinds.shape[1] > 1)


def _is_a_form_line(lines: _Lines, line: int, below: int) -> bool:
    """Whether a line of words belongs to a form.

    'Species, tilapia' over 'Area, 400' is a form, and 'Pond, Weight' over 'A, 8' a table.
    """
    texts = [cell for cell in lines.cells[line] if cell]
    if any(cell.endswith((":", "：")) for cell in texts):
        return True
    if len(texts) not in _CELLS_IN_A_FORM_LINE:
        return False

    # A form soon ends, at a line with words and no values, such as its table's header.
    has_values = (lines.kinds[below : below + _MOST_LINES_ABOVE] >= NUMBER).any(axis=1)
    if has_values.all():
        return False
    end = below + int(np.argmin(has_values))
    if not (lines.kinds[end] == WORD).any():
        return False

    # Its labels all differ. The names in a table's first column are short, or begin alike.
    first_column = int(np.argmax(lines.cells[line] != ""))
    labels = lines.cells[below:end, first_column]
    if not all(kind_of_cell(label) == WORD and len(label) >= _SHORTEST_LABEL for label in labels):
        return False
    return len({label[:_LETTERS_COMPARED] for label in labels}) == len(labels)


def _top(lines: _Lines, headers: list[int], table: int) -> int:
    """Find where the headings above a table begin. No table has more of them than the first."""
    header = headers[table]
    if table == 0:
        return max(0, header - _MOST_LINES_ABOVE)
    first_header = headers[0]
    first_labels = set(lines.cells[:first_header][lines.kinds[:first_header] == WORD])
    # The table before keeps its header and the line under it. The next line is surely no unit.
    inside_table_before = headers[table - 1] + 2
    usual_kinds = lines.kinds[min(inside_table_before, header - 1)]
    tables_abreast = len(_side_by_side(lines.cells[header]))
    highest = max(header - max(first_header, 1), inside_table_before)

    top = header
    while top > highest:
        kinds = lines.kinds[top - 1]
        first_cell = lines.cells[top - 1, int(np.argmax(kinds != BLANK))]
        if first_cell not in first_labels and _is_a_measurement(kinds, usual_kinds, tables_abreast):
            break
        top -= 1
        if lines.follows_a_gap(top):
            break
    return top


def _is_a_measurement(kinds: np.ndarray, usual_kinds: np.ndarray, tables_abreast: int) -> bool:
    """Whether a line has a number beside other cells, or is like the rows of the table above."""
    is_filled = kinds != BLANK
    if is_filled.sum() > 1 and (kinds == NUMBER).any():
        return True
    # Headings have one cell for each table.
    return bool(is_filled.sum() > tables_abreast and (kinds == usual_kinds)[is_filled].all())


def _side_by_side(header: np.ndarray) -> list[slice]:
    """Give the columns of each table in a row. Another starts wherever the first name recurs."""
    names = [folded_header(cell) for cell in header]
    first_name = next(name for name in names if name)
    starts = [position for position, name in enumerate(names) if name == first_name]
    if len(starts) == 1:
        return [slice(0, len(names))]
    return [slice(start, end) for start, end in pairwise([*starts, len(names)])]


def _fields_and_headings(lines: np.ndarray) -> dict[str, str]:
    """Read what is written above a table: each field by its label, and the nearest headings."""
    fields = {}
    headings: list[str] = []
    for line in lines:
        cells = [cell for cell in line if cell]
        are_in_pairs = len(cells) % 2 == 0
        while cells:
            cell = cells.pop(0)
            if field := FIELD.fullmatch(cell):
                if field["value"]:
                    fields[field["label"]] = field["value"]
                elif cells:
                    fields[field["label"]] = cells.pop(0)
            elif cells and are_in_pairs and kind_of_cell(cell) == WORD:
                fields[cell] = cells.pop(0)
            else:
                headings += reversed(_TWO_NAMES.split(cell, maxsplit=1))
    return fields | dict(zip(HEADINGS, reversed(headings), strict=False))
