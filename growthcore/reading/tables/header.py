"""Finding the header among title rows, and the names and units that it gives."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from growthcore.arrays import Mask
from growthcore.errors import DataError
from growthcore.reading.tables.dates import read_dates
from growthcore.reading.tables.grid import BLANK, DATE, NUMBER, WORD, column_letter, matches
from growthcore.reading.tables.markers import MISSING_VALUE, names_a_place, names_a_time, unit_in
from growthcore.reading.tables.numbers import read_numbers
from growthcore.reading.words import english
from growthcore.text import say

# The header, and enough rows to show what each column holds, come within this many rows.
_SAMPLE_ROWS = 200
# A form above the header may have a few lines that look like measurements.
_MOST_DATA_ABOVE = 4
# A header may go on for a row with the rest of its names, and a row of units.
_MOST_HEADER_ROWS = 3
_ANIMAL_HEADERS = ("tag", "id", "fish", "fish id")
# A unit that is not known still shows by its brackets, and "no unit" by a dash.
_STARTS_OF_UNITS = ("(", "[", "-")
_DATE_FORMAT = re.compile(r"\(?[dmy]{1,4}[-/.][dmy]{1,4}[-/.][dmy]{1,4}\)?", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """Where a table starts, and what its columns are called."""

    row: int | None
    """None if the table has no header."""
    last_row: int
    """The data starts after this row."""
    names: dict[int, str]
    """By position. A column with a blank header is absent."""
    units: dict[int, str]
    value_columns: tuple[int, ...]
    """The positions that hold numbers or dates."""
    spans: dict[int, str] = field(default_factory=dict)
    """What is written over several columns, on the row above their names."""


@dataclass(frozen=True, eq=False)
class _Sample:
    """The first rows of a grid. A `line` is a position among them, counted from 0."""

    cells: pd.DataFrame
    holds_values: Mask
    """Which columns hold numbers or dates."""
    filled: np.ndarray
    """For each line, how many of its cells are not blank."""
    values: np.ndarray
    """For each line, how many of those columns have their usual kind of value in it."""
    words: np.ndarray
    """For each line, how many of those columns have a word in it instead."""
    is_data: Mask
    """Which lines look like measurements."""

    def row_number(self, line: int) -> int:
        """Give the file's own number for a line."""
        return int(self.cells.index[line])

    def texts(self, line: int) -> dict[int, str]:
        """Give the filled cells of a line, by their columns' positions."""
        row = zip(self.cells.columns, self.cells.iloc[line], strict=True)
        return {int(position): " ".join(text.split()) for position, text in row if text.strip()}

    def names_half_the_values(self, line: int) -> bool:
        """Whether a line has words over at least half of the columns of values."""
        return bool(self.words[line] >= self.holds_values.sum() / 2)


def find_header(cells: pd.DataFrame) -> Header:
    """Find the header of a grid that has no blank rows."""
    sample = _sample_of(cells)
    value_columns = tuple(int(position) for position in cells.columns[sample.holds_values])
    first_data = int(np.argmax(sample.is_data))
    line = _wordiest_line(sample)
    has_clear_header = line is not None and sample.names_half_the_values(line)
    if not has_clear_header and _is_a_header_of_numbers(sample, first_data):
        line = first_data
    if line is None:
        return Header(
            row=None,
            last_row=sample.row_number(first_data) - 1,
            names={},
            units={},
            value_columns=value_columns,
        )

    names = sample.texts(line)
    above = _texts_above(sample, line)
    spans = _spans(above, names)
    last_line = _last_header_line(sample, line)
    names, units = _with_lines_below(
        sample, _with_line_above(above, names), range(line + 1, last_line + 1)
    )
    return Header(
        sample.row_number(line), sample.row_number(last_line), names, units, value_columns, spans
    )


def _sample_of(cells: pd.DataFrame) -> _Sample:
    """Count the words and values in the first rows. Raise a DataError if no column has values."""
    cells = cells.iloc[:_SAMPLE_ROWS]
    kinds = _kinds_of(cells)
    usual_kinds = np.array([_usual_kind(column) for column in kinds.T])
    holds_values = usual_kinds >= NUMBER
    if not holds_values.any():
        raise DataError(
            say(
                "No column of numbers or dates was found. The table needs a header row, then one "
                "row for each measurement, with its time and its size."
            )
        )
    values = (kinds == usual_kinds)[:, holds_values].sum(axis=1)
    # A date above a column of numbers is a heading too.
    is_heading = (kinds == WORD) | ((kinds == DATE) & (usual_kinds == NUMBER))
    words = is_heading[:, holds_values].sum(axis=1)
    usual_values = np.median(values[values > 0])
    return _Sample(
        cells,
        holds_values,
        filled=(kinds != BLANK).sum(axis=1),
        values=values,
        words=words,
        is_data=(values > words) & (values >= usual_values / 2),
    )


def _kinds_of(cells: pd.DataFrame) -> np.ndarray:
    """Tell whether each cell is blank, a word, a number or a date."""
    flat = pd.Series(cells.to_numpy().ravel(), dtype="str")
    # An "x" stands for a missing value among numbers, but one alone on its line may head a column.
    is_x = np.asarray(matches(flat, "x")).reshape(cells.shape)
    is_a_lone_x = is_x & (is_x.sum(axis=1, keepdims=True) == 1)
    is_blank = matches(flat, MISSING_VALUE) & ~is_a_lone_x.ravel()
    is_number = read_numbers(flat)[["point", "comma"]].notna().any(axis="columns").to_numpy()
    is_date = read_dates(flat).notna().any(axis="columns").to_numpy()
    kinds = np.select([is_blank, is_number, is_date], [BLANK, NUMBER, DATE], default=WORD)
    return kinds.reshape(cells.shape)


def all_words(cells: pd.DataFrame) -> np.ndarray:
    """Mark the rows that have a word in every cell."""
    return np.asarray((_kinds_of(cells) == WORD).all(axis=1))


def _usual_kind(kinds: np.ndarray) -> int:
    """Tell whether a column mostly holds words, numbers or dates."""
    value_lines = np.flatnonzero(kinds >= NUMBER)
    if not len(value_lines):
        return WORD
    # Counted from the first value, so that titles and the header do not outvote a short table.
    counts = np.bincount(kinds[value_lines[0] :], minlength=DATE + 1)
    if counts[WORD] > len(value_lines):
        return WORD
    return DATE if counts[DATE] > counts[NUMBER] else NUMBER


def _wordiest_line(sample: _Sample) -> int | None:
    """Find the line with the most words above numbers. Of equals, take the one nearest the data."""
    data_lines_before: np.ndarray = np.cumsum(sample.is_data) - sample.is_data
    # One cell alone is a title, unless the table has only one column.
    is_wide_enough = sample.filled >= min(2, sample.cells.shape[1])
    is_above_the_data = (data_lines_before <= _MOST_DATA_ABOVE) & (
        data_lines_before < sample.is_data.sum()
    )
    # A line that follows apparent data may be a note among the measurements. So it must have words
    # over at least half of the columns of values.
    candidates = [
        line
        for line in map(
            int, np.flatnonzero((sample.words > 0) & is_wide_enough & is_above_the_data)
        )
        if data_lines_before[line] == 0 or sample.names_half_the_values(line)
    ]
    if not candidates:
        return None

    def merit(line: int) -> tuple[int, ...]:
        """Prefer more words, then names to units, more cells, less data before, a later line."""
        has_names = not _is_unit_row(sample, line)
        return sample.words[line], has_names, sample.filled[line], -data_lines_before[line], line

    best = max(candidates, key=merit)
    # Units can outnumber the names above them, where a name is a number or is left blank.
    has_names_above = best - 1 in candidates and sample.filled[best - 1] >= sample.filled[best]
    if has_names_above and _is_unit_row(sample, best):
        return best - 1
    return best


def _is_a_header_of_numbers(sample: _Sample, line: int) -> bool:
    """Whether a line is a header such as "Pond, 0, 7, 14", though its days look like data."""
    if line + 1 >= len(sample.cells):
        return False
    corner = str(sample.cells.iloc[line, 0])
    # A first cell that repeats below, such as "Pond 1", is a label in the data.
    if corner == sample.cells.iloc[line + 1, 0]:
        return False
    if names_a_place(corner) or english(corner) in _ANIMAL_HEADERS:
        return True
    # "Day" over a column of words heads the times that are written across its row.
    return names_a_time(corner) and not sample.holds_values[0]


def _is_unit_row(sample: _Sample, line: int) -> bool:
    """Whether most of a line's cells are units, or formats such as dd/mm/yyyy."""
    texts = sample.texts(line).values()
    units = [
        text
        for text in texts
        if unit_in(text) or _DATE_FORMAT.fullmatch(text) or text.startswith(_STARTS_OF_UNITS)
    ]
    return len(units) > len(texts) / 2


def _texts_above(sample: _Sample, line: int) -> dict[int, str]:
    """Give the cells right above the header, if they are a part of it. One alone is a title."""
    if line == 0 or sample.is_data[line - 1]:
        return {}
    if sample.row_number(line - 1) != sample.row_number(line) - 1:
        return {}
    above = sample.texts(line - 1)
    return above if len(above) > 1 else {}


def _spans(above: dict[int, str], names: dict[int, str]) -> dict[int, str]:
    """Give for each name the nearest text on the row above, straight over it or to its left."""
    spans = {}
    for position in names:
        starts = [start for start in above if start <= position]
        if starts:
            spans[position] = above[max(starts)]
    return spans


def _with_line_above(above: dict[int, str], names: dict[int, str]) -> dict[int, str]:
    """Fill blank names from above, and put the pond or date that spans it before a repeated one."""
    counts = Counter(names.values())
    joined = above | names
    for position, span in _spans(above, names).items():
        name = names[position]
        if counts[name] > 1:
            joined[position] = f"{span} {name}"
    return joined


def _last_header_line(sample: _Sample, first: int) -> int:
    """Find where a header ends. It goes on through lines that have words and no values."""
    last = first
    for line in range(first + 1, min(len(sample.cells), first + _MOST_HEADER_ROWS)):
        if sample.values[line] > 0 or sample.words[line] == 0:
            break
        last = line
    return last


def _with_lines_below(
    sample: _Sample, names: dict[int, str], lines: range
) -> tuple[dict[int, str], dict[int, str]]:
    """Give the names with the words that carry them on in these lines, and the units there."""
    names = dict(names)
    units = {}
    for line in lines:
        is_unit_row = _is_unit_row(sample, line)
        for position, text in sample.texts(line).items():
            if unit := unit_in(text):
                units[position] = unit
            elif not is_unit_row and text != names.get(position):
                names[position] = f"{names.get(position, '')} {text}".strip()
    return names, units


def unique_names(header: Header, positions: list[int]) -> dict[int, str]:
    """Name each column. One with no header, or a repeated one, gets the column's letter."""
    names: dict[int, str] = {}
    for position in positions:
        letter = column_letter(position)
        name = header.names.get(position, f"Column {letter}")
        while name in names.values():
            name = f"{name} (column {letter})"
        names[position] = name
    return names
