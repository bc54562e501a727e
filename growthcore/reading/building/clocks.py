"""Times that are not plain numbers or whole dates: Day10, 18-Nov, March, a year and a week."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.reading.building import headers
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.tables.columns import typed
from growthcore.reading.tables.dates import ORDER_NAMES, DateOrder, is_a_date
from growthcore.reading.tables.table import Column, Doubt
from growthcore.reading.words import MONTHS, english, plain, word_set
from growthcore.records.rows import PART
from growthcore.text import quoted

_MONTH = r"[^\W\d_]{3,10}\.?"
_DATES = [
    re.compile(rf"(?<!\d)(?:{pattern})(?!\d)")
    for pattern in (
        r"\d{1,4}[-/._ ]\d{1,2}[-/._ ]\d{2,4}",
        r"\d{4}年\d{1,2}月\d{1,2}日?",
        rf"\d{{1,2}}[-/._ ]?{_MONTH}[-/._ ]?(?:\d{{4}}|\d{{2}})",
        rf"{_MONTH}[-_ ]\d{{1,2}},?[-_ ]\d{{4}}",
        r"\d{8}|\d{6}",
        rf"{_MONTH}[-_ ]\d{{4}}",
    )
]
_NUMBERED = re.compile(r"(\D*?)[ _.-]?(\d+(?:\.\d+)?)[ _.-]?(\D*)")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")
_LETTERS = {"d": "day", "j": "day", "w": "week"}
_ENDS = {w: end for end in ("at_start", "at_end") for w in word_set(end) if len(w) > 2}
_CYCLES = {"month": 12, "week": 52, "day": 365}
_MOST_TIMES = 2_000
_SHORTEST_DRAG = 4


def date_in(text: str) -> tuple[str, str] | None:
    """The text without the date that is in it, and that date as a cell would hold it."""
    for found in (found for pattern in _DATES for found in pattern.finditer(text)):
        spellings = [digits := found[0].replace("_", "-")]
        if digits.isdecimal():
            spellings = [f"{digits[:2]}/{digits[2:4]}/{digits[4:]}"]
            spellings[:0] = [f"{digits[:4]}-{digits[4:6]}-{digits[6:]}"] * (len(digits) == 8)
        if spelling := next(filter(is_a_date, spellings), None):
            return f"{text[: found.start()]} {text[found.end() :]}", spelling
    return None


def as_time(column: Column, recipe: Recipe) -> Column | None:
    """A column of text as times, if nearly all of it is written in one such way."""
    codes, distinct = column.values.factorize()
    if not 1 < len(distinct) <= _MOST_TIMES:
        return None
    texts, rows = list(distinct), np.bincount(codes[codes >= 0])
    for read in (_dates, _days_of_the_year, _months, _numbered, _start_and_end):
        times = read(column.name, texts, recipe)
        if times is not None and rows[times.values.notna()].sum() >= 0.7 * rows.sum():
            times = times.taken(codes, column.cells.index)
            return replace(times, cells=column.cells, notes=(*column.notes, *times.notes))
    return None


def _numbers(name: str, values: Sequence[float] | Floats, **rest: object) -> Column:
    numbers = pd.Series(values, dtype=float)
    return Column(name, "number", numbers.astype("str"), numbers, **rest)  # type: ignore[arg-type]


def _dates(name: str, texts: list[str], recipe: Recipe) -> Column | None:
    if not any(map(date_in, texts[:3])):
        return None
    cells = pd.Series([found[1] if (found := date_in(text)) else "" for text in texts], dtype="str")
    dates = without_row(typed(name, cells, recipe.date_order), quoted(name))
    return dates if dates.kind == "date" else None


def without_row(column: Column, place: str) -> Column:
    """For cells that are on no row of the file."""
    if column.doubt is None:
        return column
    question = re.sub(r"in row \d+ of .*\?", lambda _: f"in {place}?", column.doubt.question)
    return replace(column, doubt=replace(column.doubt, question=question))


def day_of_year(text: str, order: DateOrder | None) -> float:
    """In a leap year, for a date with no year; NaN for anything else."""
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|de)\b", " ", plain(text))
    parts = re.findall(r"\d+|[^\W\d_月日]+", text)
    if len(parts) != 2:
        return np.nan
    if parts[0] in MONTHS or "月" in text or (order == "mdy" and parts[1].isdecimal()):
        parts.reverse()
    day, month = parts
    if not (month in MONTHS or (month.isdecimal() and re.search("[/月]", text))):
        return np.nan
    try:
        return date(2024, MONTHS.get(month) or int(month), int(day)).timetuple().tm_yday
    except (ValueError, OverflowError):
        return np.nan


def _days_of_the_year(name: str, texts: list[str], recipe: Recipe) -> Column | None:
    orders: tuple[DateOrder, ...] = ("dmy", "mdy")
    if all(np.isnan(day_of_year(text, order)) for text in texts[:3] for order in orders):
        return None
    first, second = (np.array([day_of_year(text, order) for text in texts]) for order in orders)
    known = np.isfinite(first).sum() - np.isfinite(second).sum()
    days = second if known < 0 or (known == 0 and recipe.date_order == "mdy") else first
    doubt = None
    if known == 0 and not recipe.date_order and not np.array_equal(first, second, equal_nan=True):
        example = texts[int(np.argmax(np.abs(first - second) > 0))]
        answers: dict[str, str] = {order: ORDER_NAMES[order] for order in orders}
        doubt = Doubt("date_order", f"Which date is {quoted(example)} in {quoted(name)}?", answers)
    is_leap = bool((days == 60).any())
    elapsed = since_the_first(days if is_leap else days - (days > 60), 365 + is_leap)
    start = quoted(texts[int(np.nanargmin(elapsed))])
    note = f"The dates in {quoted(name)} have no year, and are taken as the days since {start}."
    return _numbers(name, elapsed, unit="day", says="day", doubt=doubt, notes=(note,))


def _months(name: str, texts: list[str], _: Recipe) -> Column | None:
    months = np.array([MONTHS.get(plain(text).rstrip("."), np.nan) for text in texts])
    if np.isnan(months).all():
        return None
    return _numbers(name, since_the_first(months, 12), unit="month", says="month")


def since_the_first(positions: Floats, cycle: int) -> Floats:
    """Places in the year, as time since the one that follows the longest gap.

    The first that is listed is taken instead, unless the gap before it is much shorter.
    """
    known = positions[np.isfinite(positions)]
    distinct = np.unique(known)
    gaps = np.diff(distinct, prepend=distinct[-1] - cycle)
    is_first = gaps[distinct == known[0]][0] >= gaps.max() / 2
    return np.asarray((positions - (known[0] if is_first else distinct[gaps.argmax()])) % cycle)


def _numbered(name: str, texts: list[str], _: Recipe) -> Column | None:
    found = [_NUMBERED.fullmatch(_ORDINAL.sub("", text)) for text in texts]
    said = [english(f"{each[1]} {each[3]}") if each else None for each in found]
    units = [text and (headers.time_unit(text) or _LETTERS.get(text)) for text in said]
    usual, _times = Counter(said).most_common(1)[0]
    if usual is None:
        return None
    unit = units[said.index(usual)] or None
    values = [
        float(each[2]) if each and (text == usual or (unit and own)) else np.nan
        for each, text, own in zip(found, said, units, strict=True)
    ]
    mixed = pd.Series(units, dtype=object) if unit and len(set(units) - {None}) > 1 else None
    says = f"{english(name)} {usual}" if len(usual) > 1 else None
    return _numbers(name, values, unit=unit, cell_units=mixed, says=says)


def _start_and_end(name: str, texts: list[str], recipe: Recipe) -> Column | None:
    ends = [_ENDS.get(english(text)) for text in texts]
    if set(ends) != {"at_start", "at_end"}:
        return None
    first, last = (quoted(texts[ends.index(end)]) for end in ("at_start", "at_end"))
    days = [0.0 if end == "at_start" else checked_duration(recipe) for end in ends]
    doubt = Doubt("duration", f"How many days passed between {first} and {last}?", {})
    return _numbers(name, days, unit="day", says="time", doubt=None if recipe.duration else doubt)


def checked_duration(recipe: Recipe) -> float:
    """One day stands in, until the user has been asked."""
    if recipe.duration is not None and not 0 < recipe.duration < 1e6:
        raise DataError("The number of days between the two sizes must be above 0.")
    return recipe.duration or 1.0


def put_together(name: str, parts: Mapping[str, Column]) -> Column:
    """The time from a year and any of a month, a week and a day; or from one of those alone."""
    if not parts.keys() <= {"year", *_CYCLES} or ("year" not in parts and len(parts) > 1):
        raise DataError("A date is made from a year and a month, a week or a day.")
    if "year" not in parts:
        ((unit, column),) = parts.items()
        if column.kind != "number" or column.values.isna().all():
            raise DataError(f"{quoted(column.name)} does not hold numbers.")
        cycle = max(_CYCLES[unit], int(column.values.max()))
        values = pd.Series(since_the_first(column.values.to_numpy(), cycle), column.values.index)
        note = f"{quoted(column.name)} is taken to start again at New Year."
        return replace(column, name=name, values=values, unit=unit, says=unit, notes=(note,))
    year = parts["year"].cells
    if "month" in parts:
        day = parts["day"].cells if "day" in parts else "1"
        return typed(name, year + "-" + parts["month"].cells + "-" + day)
    unit = "week" if "week" in parts else "day"
    # An ISO year's first week is the one with 4 January in it.
    first = typed(name, year + ("-01-04" if unit == "week" else "-01-01"))
    if first.kind != "date" or unit not in parts or parts[unit].kind != "number":
        raise DataError(f"{quoted(parts['year'].name)} and its {unit}s do not make dates.")
    days = parts[unit].values - 1
    days = 7 * days - first.values.dt.day_of_week if unit == "week" else days
    dates = first.values + pd.to_timedelta(days.where(days.abs() < 400), unit="D")
    return replace(first, cells=year + " / " + parts[unit].cells, values=dates)


def dragged_from(dates: Column, ponds: np.ndarray) -> np.ndarray:
    """For each row, the position of the row that its date was dragged down from, or its own.

    Dragging a cell adds a day, a month or a year on every row; or 1, to a date typed as 20250331.
    """
    days = dates.values.to_numpy(dtype="datetime64[D]")
    months = days.astype("datetime64[M]")
    same_day = np.diff(days - months) == np.timedelta64(0)
    steps = np.diff(days) == np.timedelta64(1)
    steps |= same_day & np.isin(np.diff(months).astype(int), (1, 12))
    steps &= ponds[1:] == ponds[:-1]
    if dates.cells.iloc[0].isdecimal():
        counted = np.diff(pd.to_numeric(dates.cells, errors="coerce").to_numpy(dtype=float)) == 1
        # Past the end of the month it is no date, whichever pond it is beside.
        run = np.cumsum(np.r_[True, ~counted])
        steps |= counted & np.isin(run, run[np.isnat(days)])[1:]
    # The run may happen to end the day before the next sampling, whose date is repeated.
    steps[:-1] &= (days[2:] != days[1:-1]) | (ponds[2:] != ponds[1:-1])
    run = np.cumsum(np.r_[True, ~steps]) - 1
    heads = np.flatnonzero(np.r_[True, np.diff(run) > 0])
    return np.where(np.bincount(run)[run] > _SHORTEST_DRAG, heads[run], np.arange(len(run)))


def undragged(column: Column, ponds: np.ndarray) -> Column:
    heads = dragged_from(column, ponds)
    moved = column.cells.index[heads != np.arange(len(heads))]
    if moved.empty:
        return column
    note = (
        f"{quoted(column.name)} goes up on every row, as when a cell is dragged down. From row "
        f"{moved[0] % PART}, {len(moved):,} rows take the date that they were dragged from."
    )
    return replace(column.taken(heads, column.cells.index), notes=(*column.notes, note))
