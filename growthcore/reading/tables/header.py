"""Finding the header among title rows, and the names and units that it gives."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.tables.dates import read_dates
from growthcore.reading.tables.grid import column_letter, matches
from growthcore.reading.tables.markers import MISSING_VALUE, names_a_place, names_a_time, unit_in
from growthcore.reading.tables.numbers import read_numbers
from growthcore.reading.words import english
from growthcore.text import say

_SAMPLE_ROWS = 200
_MOST_DATA_ABOVE = 4
_BLANK, _WORD, _NUMBER, _DATE = range(4)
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


def find_header(cells: pd.DataFrame) -> Header:
    """The header of a grid that has no blank rows."""
    sample = cells.iloc[:_SAMPLE_ROWS]
    kinds = kinds_of(sample)
    usual = np.array([_usual_kind(column) for column in kinds.T])
    valued = usual >= _NUMBER
    if not valued.any():
        raise DataError(
            say(
                "No column of numbers or dates was found. The table needs a header row, then one "
                "row "
                "for each measurement, with its time and its size."
            )
        )
    value_columns = tuple(int(position) for position in sample.columns[valued])
    fits = (kinds == usual)[:, valued].sum(axis=1)
    # A date above a column of numbers is a heading too.
    words = ((kinds == _WORD) | ((kinds == _DATE) & (usual == _NUMBER)))[:, valued].sum(axis=1)
    is_data = (fits > words) & (fits >= np.median(fits[fits > 0]) / 2)
    at = _header_position(sample, kinds, words, is_data, valued)
    first = int(np.argmax(is_data))
    # "Pond, 0, 7, 14" is a header, though its days look like data.
    lead = sample.iloc[first, 0]
    is_corner = _names_the_rows(lead) or (names_a_time(str(lead)) and not valued[0])
    if first + 1 < len(sample) and is_corner and lead != sample.iloc[first + 1, 0]:
        at = first if at is None or words[at] < valued.sum() / 2 else at
    if at is None:
        return Header(None, int(sample.index[first]) - 1, {}, {}, value_columns)

    names = _texts(sample, at)
    units = {}
    spans = {}
    last = at
    if at > 0 and sample.index[at - 1] == sample.index[at] - 1 and not is_data[at - 1]:
        above = _texts(sample, at - 1)
        if len(above) > 1:
            spans = {p: above[max(s for s in above if s <= p)] for p in names if p >= min(above)}
        if len(above) > 1 and len(set(names.values())) < len(names):
            names = _under_spans(above, names)
        elif len(above) > 1:
            names = above | names
    while last + 1 < min(len(sample), at + 3) and fits[last + 1] == 0 and words[last + 1] > 0:
        last += 1
        for position, text in _texts(sample, last).items():
            if unit := unit_in(text):
                units[position] = unit
            elif not _is_unit_row(sample, last) and text != names.get(position):
                names[position] = f"{names.get(position, '')} {text}".strip()
    rows = int(sample.index[at]), int(sample.index[last])
    return Header(*rows, names, units, value_columns, spans)


def _names_the_rows(cell: object) -> bool:
    return names_a_place(str(cell)) or english(str(cell)) in ("tag", "id", "fish", "fish id")


def _under_spans(above: dict[int, str], names: dict[int, str]) -> dict[int, str]:
    """Repeated names, each after the pond or the date that spans it on the row above."""
    counts = Counter(names.values())
    joined = dict(above)
    for position, name in names.items():
        span = max((start for start in above if start <= position), default=None)
        joined[position] = name if span is None or counts[name] < 2 else f"{above[span]} {name}"
    return joined


def kinds_of(cells: pd.DataFrame) -> np.ndarray:
    """Whether each cell is blank, a word, a number or a date."""
    flat = pd.Series(cells.to_numpy().ravel(), dtype="str")
    kinds = np.select(
        [
            matches(flat, MISSING_VALUE) & ~matches(flat, "x"),
            read_numbers(flat)[["point", "comma"]].notna().any(axis="columns").to_numpy(),
            read_dates(flat).notna().any(axis="columns").to_numpy(),
        ],
        [_BLANK, _NUMBER, _DATE],
        _WORD,
    )
    return kinds.reshape(cells.shape)


def all_words(cells: pd.DataFrame) -> np.ndarray:
    """Which rows have a word in every cell."""
    return np.asarray((kinds_of(cells) == _WORD).all(axis=1))


def _usual_kind(kinds: np.ndarray) -> int:
    values = np.flatnonzero(kinds >= _NUMBER)
    if not len(values):
        return _WORD
    # Counted from the first value, so that titles and the header do not outvote a short table.
    counts = np.bincount(kinds[values[0] :], minlength=_DATE + 1)
    if counts[_WORD] > len(values):
        return _WORD
    return _DATE if counts[_DATE] > counts[_NUMBER] else _NUMBER


def _header_position(
    sample: pd.DataFrame,
    kinds: np.ndarray,
    words: np.ndarray,
    is_data: np.ndarray,
    valued: np.ndarray,
) -> int | None:
    """The row with the most words above numbers. Of equals, the one nearest the data."""
    data_above = np.cumsum(is_data) - is_data
    filled = (kinds != _BLANK).sum(axis=1)
    wide_enough = filled >= min(2, kinds.shape[1])
    candidates = np.flatnonzero(
        (words > 0) & wide_enough & (data_above <= _MOST_DATA_ABOVE) & (data_above < is_data.sum())
    )
    candidates = candidates[(words[candidates] >= valued.sum() / 2) | (data_above[candidates] == 0)]
    if not len(candidates):
        return None

    def merit(at: int) -> tuple[int, ...]:
        return int(words[at]), not _is_unit_row(sample, at), int(filled[at]), -data_above[at], at

    at = int(max(candidates, key=merit))
    # Units can outnumber the names above them, where a name is a number or is left blank.
    if _is_unit_row(sample, at) and at - 1 in candidates and filled[at - 1] >= filled[at]:
        return at - 1
    return at


def _is_unit_row(sample: pd.DataFrame, at: int) -> bool:
    texts = _texts(sample, at).values()
    units = sum(bool(unit_in(t) or _DATE_FORMAT.fullmatch(t) or t[0] in "([-") for t in texts)
    return units > len(texts) / 2


def _texts(sample: pd.DataFrame, at: int) -> dict[int, str]:
    row = zip(sample.columns, sample.iloc[at], strict=True)
    return {int(position): " ".join(text.split()) for position, text in row if text.strip()}


def unique_names(header: Header, positions: list[int]) -> dict[int, str]:
    """A name for each column. One with no header, or a repeated one, gets the column's letter."""
    names: dict[int, str] = {}
    for position in positions:
        letter = column_letter(position)
        name = header.names.get(position, f"Column {letter}")
        while name in names.values():
            name = f"{name} (column {letter})"
        names[position] = name
    return names
