"""Text to a grid: finding the separator and splitting at it."""

import csv
import io
import re
import statistics
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from growthcore.errors import DataError
from growthcore.reading.tables.grid import Grid, tidy_cells
from growthcore.reading.tables.limits import require_small_text
from growthcore.text import say

_SEPARATORS = ("\t", ";", "|", ",", " ")
# Excel's first line "sep=;".
_DECLARED = re.compile(r'"?sep=(?P<separator>.)"?[,;\t]*\n', re.IGNORECASE)
# A number, a date or a time, perhaps with a unit.
_VALUE = re.compile(r"[-+−]?\d+(?:[-/.,:]\d+){0,2}(?: ?[^\W\d]{1,6})?")
# The start of HTML, XML, JSON, RTF or PDF.
_MARKUP = re.compile(r"\s*(?:<[?!a-z]|\[\s*[{\[]|\{\s*\"|\{\\rtf|%PDF)", re.IGNORECASE)
# The start of a file is enough to show its separator and its usual width.
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_ROWS = 300
# Spaces and commas also occur inside cells, so they have to do clearly better than the others.
_SEPARATOR_WEIGHTS = {" ": 0.7, ",": 0.9}
# In "7 2,25" the comma leaves a number too, but it does not split the header, and so counts less.
_WEIGHT_WITHOUT_HEADER = 0.6
# A header comes within this many rows, even under titles.
_ROWS_TO_HEADER = 20
# Splitting rows into words alone is worth half a row of values, so it beats splitting nothing.
_CREDIT_FOR_SPLITTING = 0.5


def split_text(text: str) -> Grid:
    """Split a CSV, a TSV or any such text into a grid."""
    if _MARKUP.match(text) and not text.lstrip().lower().startswith("<na>"):
        raise DataError(
            say(
                "This is a web page or a document, not a table. Open it in a spreadsheet program "
                "and save it as .xlsx or .csv."
            )
        )
    text = _with_plain_newlines(text)
    try:
        declared = _DECLARED.match(text)
        if declared and declared["separator"] in _SEPARATORS:
            # Spreadsheets hide this line, so it has no row number.
            text = text[declared.end() :]
            separator = declared["separator"]
        else:
            separator = _find_separator(text)
        if separator == " ":
            text = _single_spaced(text)
        cells, widths = _split_into_cells(text, separator)
    except (csv.Error, pa.ArrowInvalid):
        raise DataError(
            say(
                'The text cannot be split into cells. Look for a quotation mark (") that is never '
                "closed, or save the data as .xlsx."
            )
        ) from None
    if '"' in text:
        _refuse_swallowed_rows(cells, separator, int(widths.median()))
    needs_tidying = not text.isascii() or '"' in text or "'" in text
    if needs_tidying:
        columns = {position: tidy_cells(cells[position]) for position in cells}
    else:
        columns = {position: cells[position].str.strip() for position in cells}
    return Grid(pd.DataFrame(columns), separator, widths)


def _with_plain_newlines(text: str) -> str:
    """End every line in the same way, whichever system wrote it."""
    if "\r" not in text:
        return text
    # A file that was converted for Windows twice has two returns at the end of each line.
    text = re.sub(r"\r+\n", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n")
    return text.replace("\r", "\n")


def _single_spaced(text: str) -> str:
    """Leave one space between cells that were lined up with several, and none around a row."""
    return re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", text))


def _records(text: str, separator: str) -> Iterator[list[str]]:
    """Split text into rows of cells, minding quotation marks."""
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _sample(text: str, separator: str) -> list[list[str]]:
    """Split the first rows that are not empty."""
    head = text[:_SAMPLE_CHARACTERS]
    records = _records(_single_spaced(head) if separator == " " else head, separator)
    return list(islice(filter(None, records), _SAMPLE_ROWS))


def _find_separator(text: str) -> str:
    """Choose the separator that leaves whole numbers and dates in the cells of the most rows."""
    return max(_SEPARATORS, key=lambda separator: _merit(text, separator))


def _merit(text: str, separator: str) -> tuple[float, int]:
    """Score a separator by the rows in which it leaves values. The count of values breaks ties."""
    rows = [row for row in _sample(text, separator) if len(row) > 1]
    if not rows:
        return 0, 0
    value_counts = [sum(bool(_VALUE.fullmatch(cell.strip())) for cell in row) for row in rows]
    rows_with_values = sum(count > 0 for count in value_counts)
    weight = _SEPARATOR_WEIGHTS.get(separator, 1.0)
    splits_a_header = any(count == 0 for count in value_counts[:_ROWS_TO_HEADER])
    if not splits_a_header:
        weight *= _WEIGHT_WITHOUT_HEADER
    return weight * (rows_with_values + _CREDIT_FOR_SPLITTING), sum(value_counts)


def _split_into_cells(text: str, separator: str) -> tuple[pd.DataFrame, pd.Series]:
    """Give the cells, and how many of them each row has. Short rows are filled up with blanks."""
    width = _usual_width(text, separator)
    lines = text.count("\n")
    require_small_text(lines, width)
    cells, odd_rows = _split_at_width(text, separator, width)

    row_numbers = np.arange(1, len(cells) + len(odd_rows) + 1)
    cells.index = pd.Index(np.delete(row_numbers, np.array(list(odd_rows), dtype=int) - 1))
    widths = pd.Series(width, index=row_numbers)
    if odd_rows:
        widest = max(map(len, odd_rows.values()))
        require_small_text(lines, widest)
        padded = [row + [""] * (widest - len(row)) for row in odd_rows.values()]
        odd_cells = pd.DataFrame(padded, index=list(odd_rows), dtype="str")
        cells = pd.concat([cells, odd_cells]).sort_index().fillna("").astype("str")
        widths.update(pd.Series({number: len(row) for number, row in odd_rows.items()}))
    return cells, widths


def _usual_width(text: str, separator: str) -> int:
    """Give the commonest number of cells in a row. Raise a DataError if there are no rows."""
    rows = _sample(text, separator)
    if not rows:
        raise DataError(say("The file is empty. Choose one with a header row and measurements."))
    return statistics.mode(len(row) for row in rows)


def _split_at_width(
    text: str, separator: str, width: int
) -> tuple[pd.DataFrame, dict[int, list[str]]]:
    """Give the rows that have this many cells, and apart from them the others, by row number.

    Arrow is fast, but takes rows of one width only. Python's `csv` splits the others.
    """
    odd_rows: dict[int, list[str]] = {}

    def keep_odd_row(row: pyarrow.csv.InvalidRow) -> str:
        odd_rows[row.number] = next(_records(row.text, separator), [])
        return "skip"

    names = [str(position) for position in range(width)]
    content = (text if text.endswith("\n") else f"{text}\n").encode()
    table = pyarrow.csv.read_csv(
        pa.BufferReader(content),
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
        pyarrow.csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=keep_odd_row,
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
    )
    return table.to_pandas().set_axis(range(width), axis="columns"), odd_rows


def _refuse_swallowed_rows(cells: pd.DataFrame, separator: str, width: int) -> None:
    """Raise a DataError if a stray quotation mark has taken the rows after it into one cell."""
    for position in cells:
        column = cells[position]
        for row, cell in column[column.str.contains("\n", regex=False)].items():
            lines = cell.split("\n")[1:]
            if any(
                line.count(separator) >= width - 1
                and any(_VALUE.fullmatch(part) for part in line.split(separator))
                for line in lines
            ):
                raise DataError(
                    say(
                        'Row {row} opens a quotation mark (") that runs on over the rows below it. '
                        "Remove the mark, or save the data as .xlsx.",
                        row=str(row),
                    )
                )
