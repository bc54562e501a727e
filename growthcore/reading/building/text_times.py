"""Times that are written as text, and are not whole dates: Day10, 18-Nov, March, Initial."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.reading.building import headers
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.tables.columns import typed_column
from growthcore.reading.tables.dates import ORDER_NAMES, DateOrder, is_a_date
from growthcore.reading.tables.table import Column, Doubt
from growthcore.reading.words import MONTHS, english, unaccented, whole_words
from growthcore.records.units import MONTHS_IN_A_YEAR
from growthcore.text import Text, quoted, say

_MONTH = r"[^\W\d_]{3,10}\.?"
_DATES = [
    re.compile(rf"(?<!\d)(?:{pattern})(?!\d)")
    for pattern in (
        r"\d{1,4}[-/._ ]\d{1,2}[-/._ ]\d{2,4}",  # 31/03/2025
        r"\d{4}年\d{1,2}月\d{1,2}日?",
        rf"\d{{1,2}}[-/._ ]?{_MONTH}[-/._ ]?(?:\d{{4}}|\d{{2}})",  # 31-Mar-25
        rf"{_MONTH}[-_ ]\d{{1,2}},?[-_ ]\d{{4}}",  # March 31, 2025
        r"\d{8}|\d{6}",  # 20250331
        rf"{_MONTH}[-_ ]\d{{4}}",  # March 2025
    )
]
_NUMBERED = re.compile(r"(?P<before>\D*?)[ _.-]?(?P<number>\d+(?:\.\d+)?)[ _.-]?(?P<after>\D*)")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")
_NUMBER_IN_FRONT = re.compile(r"^\d[ _.-]+")
_UNIT_LETTERS = {"d": "day", "j": "day", "w": "week"}
_SIDE_OF_WORD = {word: side for side in ("at_start", "at_end") for word in whole_words(side)}

# A column with more different texts than this holds names or notes.
_MOST_TIMES = 2_000
# A way of writing times must explain this share of the rows.
_SHARE_READ = 0.7
# So many cells are enough to see that a column is not written in some way.
_CELLS_TRIED = 3
_LEAP_YEAR = 2024
_DAYS_IN_A_LEAP_YEAR = 366
_FEBRUARY_29 = 60
# No crop lasts so many days.
_LONGEST_DURATION = 1e6


def date_in(text: str) -> tuple[str, str] | None:
    """Find a date within a text.

    Give the rest of the text, and the date as a cell would hold it.
    """
    for pattern in _DATES:
        for match in pattern.finditer(text):
            for spelling in _spellings(match[0].replace("_", "-")):
                if is_a_date(spelling):
                    return f"{text[: match.start()]} {text[match.end() :]}", spelling
    return None


def _spellings(text: str) -> list[str]:
    """List the ways to put separators into a date that has none."""
    if not text.isdecimal():
        return [text]
    year_last = f"{text[:2]}/{text[2:4]}/{text[4:]}"
    if len(text) == len("yyyymmdd"):
        return [f"{text[:4]}-{text[4:6]}-{text[6:]}", year_last]
    return [year_last]


def as_time(column: Column, recipe: Recipe) -> Column | None:
    """Read a column of text as times, if nearly all of it is written in one known way."""
    codes, distinct = column.values.factorize()
    if not 1 < len(distinct) <= _MOST_TIMES:
        return None
    texts = list(distinct)
    rows_per_text = np.bincount(codes[codes >= 0])
    # Each reader gives a column with a row for each different text, or None.
    for read in (_dates, _days_of_the_year, _months, _numbers_with_words, _start_and_end):
        times = read(column.name, texts, recipe)
        if times is None:
            continue
        if rows_per_text[times.values.notna()].sum() >= _SHARE_READ * rows_per_text.sum():
            times = times.taken(codes, column.cells.index)
            return replace(times, cells=column.cells, notes=(*column.notes, *times.notes))
    return None


def _number_column(name: str, values: Sequence[float] | Floats, **details: Any) -> Column:
    numbers = pd.Series(values, dtype=float)
    return Column(name, "number", numbers.astype("str"), numbers, **details)


def _which_date(cell: str, column_name: str) -> Text:
    return say("Which date is {cell} in {column}?", cell=quoted(cell), column=quoted(column_name))


def _dates(name: str, texts: list[str], recipe: Recipe) -> Column | None:
    """Read whole dates among other words, as in "Sampling 2025-03-31"."""
    if not any(map(date_in, texts[:_CELLS_TRIED])):
        return None
    cells = []
    for text in texts:
        _rest, spelling = date_in(text) or (text, "")
        cells.append(spelling)
    dates = typed_column(name, pd.Series(cells, dtype="str"), recipe.date_order)
    if dates.kind != "date":
        return None
    if doubt := dates.doubt:
        # The usual question names a row, and these are not the file's rows.
        dates = replace(dates, doubt=replace(doubt, question=_which_date(doubt.cell, name)))
    return dates


def day_of_year(text: str, order: DateOrder | None) -> float:
    """Give the day, in a leap year, of a date that has no year. Anything else gives NaN."""
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|de)\b", " ", unaccented(text))
    match re.findall(r"\d+|[^\W\d_月日]+", text):
        case [first, second] if (
            first in MONTHS or "月" in text or (order == "mdy" and second.isdecimal())
        ):
            month = first
            day = second
        case [first, second]:
            day = first
            month = second
        case _:
            return np.nan
    # Two numbers are a date only with a slash: 3-4 may be a class, and 3.4 a number.
    if not (month in MONTHS or (month.isdecimal() and re.search("[/月]", text))):
        return np.nan
    try:
        return date(_LEAP_YEAR, MONTHS.get(month) or int(month), int(day)).timetuple().tm_yday
    except (ValueError, OverflowError):
        return np.nan


def _days_of_the_year(name: str, texts: list[str], recipe: Recipe) -> Column | None:
    """Read dates that have no year, such as 18-Nov or 18/11, as days since the first."""
    orders: tuple[DateOrder, ...] = ("dmy", "mdy")
    if all(np.isnan(day_of_year(text, order)) for text in texts[:_CELLS_TRIED] for order in orders):
        return None
    day_first = np.array([day_of_year(text, "dmy") for text in texts])
    month_first = np.array([day_of_year(text, "mdy") for text in texts])

    # The order that reads more of the dates wins. In a tie, the user decides.
    day_first_lead = np.isfinite(day_first).sum() - np.isfinite(month_first).sum()
    is_tie = day_first_lead == 0
    days = (
        month_first if day_first_lead < 0 or (is_tie and recipe.date_order == "mdy") else day_first
    )
    doubt = None
    if (
        is_tie
        and not recipe.date_order
        and not np.array_equal(day_first, month_first, equal_nan=True)
    ):
        example = texts[int(np.argmax(np.abs(day_first - month_first) > 0))]
        answers: dict[str, Text] = {order: ORDER_NAMES[order] for order in orders}
        doubt = Doubt("date_order", _which_date(example, name), answers, example)

    if (days == _FEBRUARY_29).any():
        elapsed = since_the_first(days, cycle=_DAYS_IN_A_LEAP_YEAR)
    else:
        elapsed = since_the_first(
            np.where(days > _FEBRUARY_29, days - 1, days), cycle=_DAYS_IN_A_LEAP_YEAR - 1
        )
    note = say(
        "The dates in {column} have no year, and are taken as the days since {first}.",
        column=quoted(name),
        first=quoted(texts[int(np.nanargmin(elapsed))]),
    )
    return _number_column(
        name, elapsed, unit="day", known_meaning="day", doubt=doubt, notes=(note,)
    )


def _months(name: str, texts: list[str], _: Recipe) -> Column | None:
    """Read names of months as months since the first."""
    months = np.array([MONTHS.get(unaccented(text).rstrip("."), np.nan) for text in texts])
    if np.isnan(months).all():
        return None
    return _number_column(
        name, since_the_first(months, cycle=MONTHS_IN_A_YEAR), unit="month", known_meaning="month"
    )


def since_the_first(positions: Floats, cycle: int) -> Floats:
    """Turn days, weeks or months of the year into time since the first, across New Year.

    The first is the one that is listed first, unless the gap before it is under half the longest
    gap. Then it is the one that follows the longest gap.
    """
    known = positions[np.isfinite(positions)]
    distinct = np.unique(known)
    gaps_before = np.diff(distinct, prepend=distinct[-1] - cycle)
    first = known[0]
    if gaps_before[distinct == first][0] < gaps_before.max() / 2:
        first = distinct[gaps_before.argmax()]
    return np.asarray((positions - first) % cycle)


class _Numbered(NamedTuple):
    """A text such as "Day 10", taken apart."""

    value: float
    words: str | None
    """What stands around the number, in English. None if there is no single number."""
    unit: str | None


def _split_numbered(text: str) -> _Numbered:
    match = _NUMBERED.fullmatch(_ORDINAL.sub("", text))
    if match is None:
        return _Numbered(np.nan, None, None)
    words = english(f"{match['before']} {match['after']}")
    unit = words and (headers.time_unit(words) or _UNIT_LETTERS.get(words))
    return _Numbered(float(match["number"]), words, unit)


def _numbers_with_words(name: str, texts: list[str], _: Recipe) -> Column | None:
    """Read a number with a word, as in Day10, "2nd week" or T3."""
    cells = [_split_numbered(text) for text in texts]
    usual_words, _count = Counter(cell.words for cell in cells).most_common(1)[0]
    if usual_words is None:
        return None
    unit = None
    if usual_words:
        unit = next(cell.unit for cell in cells if cell.words == usual_words)
    # Other words are allowed only where they name another unit of time.
    values = [
        cell.value if cell.words == usual_words or (unit and cell.unit) else np.nan
        for cell in cells
    ]
    units = [cell.unit for cell in cells]
    is_mixed = unit and len(set(units) - {None}) > 1
    return _number_column(
        name,
        values,
        unit=unit,
        cell_units=pd.Series(units, dtype=object) if is_mixed else None,
        known_meaning=f"{english(name)} {usual_words}" if len(usual_words) > 1 else None,
    )


def _start_and_end(name: str, texts: list[str], recipe: Recipe) -> Column | None:
    """Read "Initial" and "Final" as day 0 and the day that the user gives."""
    # A number in front, as in 1_start and 2_end, only keeps the two in order.
    sides = [_SIDE_OF_WORD.get(english(_NUMBER_IN_FRONT.sub("", text))) for text in texts]
    if set(sides) != {"at_start", "at_end"}:
        return None
    days = [0.0 if side == "at_start" else checked_duration(recipe) for side in sides]
    doubt = None
    if not recipe.duration:
        doubt = duration_doubt(texts[sides.index("at_start")], texts[sides.index("at_end")])
    return _number_column(name, days, unit="day", known_meaning="time", doubt=doubt)


def duration_doubt(start: str, end: str) -> Doubt:
    """Ask for the days between a start and an end, each named in the user's own words."""
    question = say(
        "How many days passed between {start} and {end}?", start=quoted(start), end=quoted(end)
    )
    return Doubt("duration", question, {})


def checked_duration(recipe: Recipe) -> float:
    """Give the days from start to end. One day stands in until the user has been asked."""
    if recipe.duration is not None and not 0 < recipe.duration < _LONGEST_DURATION:
        raise DataError(say("The number of days between the two sizes must be above 0."))
    return recipe.duration or 1.0
