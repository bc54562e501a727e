"""Text to a grid: finding the separator and splitting at it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from growthcore.errors import DataError
from growthcore.reading.tables.grid import Grid, tidied
from growthcore.reading.tables.limits import require_small_text
from growthcore.text import say

_SEPARATORS = ("\t", ";", "|", ",", " ")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_VALUE = re.compile(r"[-+−]?\d+(?:[-/.,:]\d+){0,2}(?: ?[^\W\d]{1,6})?")
_MARKUP = re.compile(r"\s*(?:<[?!a-z]|\[\s*[{\[]|\{\s*\"|\{\\rtf|%PDF)", re.IGNORECASE)
_SAMPLE_ROWS = 300


def split_text(text: str) -> Grid:
    """The grid of a CSV, a TSV or any such text."""
    if _MARKUP.match(text) and not text.lstrip().lower().startswith("<na>"):
        raise DataError(
            say(
                "This is a web page or a document, not a table. Open it in a spreadsheet program "
                "and "
                "save it as .xlsx or .csv."
            )
        )
    if "\r" in text:
        text = re.sub(r"\r+\n", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n")
        text = text.replace("\r", "\n")
    try:
        if (declared := _DECLARED.match(text)) and declared[1] in _SEPARATORS:
            # Spreadsheets hide this line, so it has no row number.
            text = text[declared.end() :]
            separator = declared[1]
        else:
            separator = _find_separator(text)
        if separator == " ":
            text = _single_spaced(text)
        cells, widths = _split(text, separator)
    except (csv.Error, pa.ArrowInvalid):
        raise DataError(
            say(
                'The text cannot be split into cells. Look for a quotation mark (") that is never '
                "closed, or save the data as .xlsx."
            )
        ) from None
    if '"' in text:
        _refuse_swallowed_rows(cells, separator, int(widths.median()))
    is_plain = text.isascii() and '"' not in text and "'" not in text
    columns = {c: cells[c].str.strip() if is_plain else tidied(cells[c]) for c in cells}
    return Grid(pd.DataFrame(columns), separator, widths)


def _single_spaced(text: str) -> str:
    return re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", text))


def _records(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _sample(text: str, separator: str) -> list[list[str]]:
    head = text[:100_000]
    records = _records(_single_spaced(head) if separator == " " else head, separator)
    return list(islice(filter(None, records), _SAMPLE_ROWS))


def _find_separator(text: str) -> str:
    """The separator that leaves whole numbers and dates in the cells of the most rows."""

    def merit(separator: str) -> tuple[float, float]:
        rows = [row for row in _sample(text, separator) if len(row) > 1]
        if not rows:
            return 0, 0
        values = [sum(bool(_VALUE.fullmatch(cell.strip())) for cell in row) for row in rows]
        with_values = sum(map(bool, values)) + 0.5
        # Spaces and commas also occur inside cells, so they have to do clearly better.
        weight = {" ": 0.7, ",": 0.9}.get(separator, 1.0)
        # In "7 2,25" the comma leaves a number too, but it does not split the header.
        has_header = any(not n for n in values[:20])
        return weight * (1 if has_header else 0.6) * with_values, sum(values)

    return max(_SEPARATORS, key=merit)


def _split(text: str, separator: str) -> tuple[pd.DataFrame, pd.Series]:
    """Arrow splits the rows of the usual width, which is fast, and `csv` the others."""
    usual = Counter(map(len, _sample(text, separator))).most_common(1)
    if not usual:
        raise DataError(say("The file is empty. Choose one with a header row and measurements."))
    width = usual[0][0]
    lines = text.count("\n")
    require_small_text(lines, width)
    odd: dict[int, list[str]] = {}

    def keep_odd(row: pyarrow.csv.InvalidRow) -> str:
        odd[row.number] = next(_records(row.text, separator), [])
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
            invalid_row_handler=keep_odd,
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
    )
    cells: pd.DataFrame = table.to_pandas().set_axis(range(width), axis="columns")
    rows = np.arange(1, len(cells) + len(odd) + 1)
    cells.index = pd.Index(np.delete(rows, np.array(list(odd), dtype=int) - 1))
    widths = pd.Series(width, index=rows)
    if odd:
        widest = max(map(len, odd.values()))
        require_small_text(lines, widest)
        padded = [row + [""] * (widest - len(row)) for row in odd.values()]
        others = pd.DataFrame(padded, index=list(odd), dtype="str")
        cells = pd.concat([cells, others]).sort_index().fillna("").astype("str")
        widths.update(pd.Series({number: len(row) for number, row in odd.items()}))
    return cells, widths


def _refuse_swallowed_rows(cells: pd.DataFrame, separator: str, width: int) -> None:
    """A stray quotation mark takes the rows after it into one cell."""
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
