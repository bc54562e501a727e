"""Dates as people and spreadsheets write them.

General date parsers choose day-first or month-first cell by cell. Here a column is read in every
order, so that the whole column decides, and a doubt is seen.
"""

import calendar
import re
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from growthcore.reading.tables.grid import matches, per_distinct
from growthcore.reading.words import MONTHS, is_month, unaccented, version_1
from growthcore.text import say

DateOrder = Literal["dmy", "mdy", "ymd"]
ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
ORDER_NAMES = {"dmy": say("day first"), "mdy": say("month first"), "ymd": say("year first")}

_STAMP = "datetime64[us]"
_ISO = r"(?:19|20)[0-9]{2}-[0-9]{2}-[0-9]{2}(?:[T ][0-9]{2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?)?"
_COULD_BE_DATE = r".*[0-9].*[-/. 年].*[0-9].*|.*[a-z]{3}.*[0-9]{4}"
_OR_WITH_ACCENTED_MONTH = r"|.*[a-zà-ş]{3}.*[0-9]{4}"
_MONTH_IN_OTHER_SCRIPT = re.compile(
    "|".join(sorted((re.escape(m) for m in MONTHS if not m.isascii()), key=len, reverse=True))
)
_CLOCK = re.compile(
    r"[t ,]+(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?:(?P<half_of_day>[ap])\.? ?m\.?)?"
    r" ?(?:z|utc|gmt)?(?: ?[+-]\d\d(?::?\d\d)?)?$"
)
# Weekdays, the "th" of "4th", and the "of" of "4th of May".
_FILLER = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de|del)\b"
)
THAI = re.compile("[ก-๙]")
_NUMBER_OR_WORD = re.compile(r"\d+|[^-\d/.,'– 年月日]+")
# A date with its weekday, time and zone is shorter than this. Longer text is a remark.
_LONGEST_DATE = 60
# A date in any other year is a slip, or no date at all.
_LIKELY_YEARS = range(1900, 2100)
# As in Python's own dates, the year 68 is 2068, and 69 is 1969.
_FIRST_SHORT_YEAR_OF_1900S = 69
_YEAR_DIGITS = 4
_SHORT_YEAR_DIGITS = 2
_MOST_DAY_OR_MONTH_DIGITS = 2
# Thailand counts its years from 543 BC.
_BUDDHIST_LEAD = 543
_BUDDHIST_YEARS = range(_LIKELY_YEARS.start + _BUDDHIST_LEAD, _LIKELY_YEARS.stop + _BUDDHIST_LEAD)
EXCEL_EPOCH = pd.Timestamp("1899-12-30")
# Dates written without separators, from 1950 to 2099.
_FIRST_COMPACT = 1950_01_01
_LAST_COMPACT = 2099_12_31
# Excel's counts of days, for the years 1970 to 2099.
_FIRST_SERIAL = 25_569
_LAST_SERIAL = 73_051
_SECONDS_PER_DAY = 86_400
_HOURS_ON_A_CLOCK = 12


class _DateParts(NamedTuple):
    """The parts of a date, as they were typed."""

    year: str
    month: str
    day: str


def read_dates(cells: pd.Series) -> pd.DataFrame:
    """Read each cell as a date in each order, with NaT where that is impossible.

    A cell that shows its order, by a month's name or a leading four-digit year, has the same date
    in all.
    """
    return per_distinct(cells, _readings)


def _readings(cells: pd.Series) -> pd.DataFrame:
    """Read dates such as 2025-03-10 all at once, which is fast, and the others one by one."""
    stamps = np.full((len(cells), len(ORDERS)), np.datetime64("NaT", "us"))
    is_iso = matches(cells, _ISO)
    iso_dates = pd.to_datetime(cells[is_iso], format="ISO8601", errors="coerce")
    stamps[is_iso] = iso_dates.to_numpy(dtype=_STAMP)[:, None]
    could_be_date = _COULD_BE_DATE
    if not version_1.in_use():
        could_be_date += _OR_WITH_ACCENTED_MONTH
    rest = ~is_iso & matches(cells, could_be_date)
    if rest.any():
        codes, distinct = cells[rest].factorize()
        stamps[rest] = np.array([_in_each_order(text) for text in distinct], dtype=_STAMP)[codes]
    return pd.DataFrame(stamps, index=cells.index, columns=list(ORDERS))


def is_a_date(text: str) -> bool:
    """Whether text can be read as a date in any order."""
    return any(_in_each_order(text))


def _in_each_order(text: str) -> list[datetime | None]:
    """Read one cell as a date in each of `ORDERS`, with None where that is impossible."""
    if len(text) > _LONGEST_DATE:
        return [None] * len(ORDERS)
    text, time_of_day = _without_clock(_in_latin_letters(text))
    pieces = _NUMBER_OR_WORD.findall(_FILLER.sub(" ", text))
    return [_date(parts, time_of_day) if parts else None for parts in _parts_in_each_order(pieces)]


def _in_latin_letters(text: str) -> str:
    """Write a date in lower case without accents, and a month of another script in English."""
    is_thai = bool(THAI.search(text))
    text = unaccented(text)
    if text.isascii() or version_1.in_use():
        return text
    # "พ.ศ." only says that the year is a Buddhist one.
    text = _MONTH_IN_OTHER_SCRIPT.sub(_in_english, text.replace("พ.ศ.", ""))
    return in_buddhist_century(text) if is_thai else text


def _in_english(month: re.Match[str]) -> str:
    """Give the English abbreviation of a month, between spaces."""
    return f" {calendar.month_abbr[MONTHS[month.group()]].lower()} "


def in_buddhist_century(text: str) -> str:
    """Write out a Thai year of two digits: 17/3/68 is in 2568."""
    return re.sub(r"(?<=[-/. ])([5-9][0-9])$", r"25\1", text)


def _without_clock(text: str) -> tuple[str, timedelta]:
    """Split a date from the time of day after it.

    A zone is dropped: growth is measured against the farm's own calendar.
    """
    clock = _CLOCK.search(text)
    if not clock:
        return text, timedelta()
    hour = int(clock["hour"])
    if clock["half_of_day"] == "a":
        hour = hour % _HOURS_ON_A_CLOCK
    elif clock["half_of_day"] == "p":
        hour = hour % _HOURS_ON_A_CLOCK + _HOURS_ON_A_CLOCK
    time_of_day = timedelta(
        hours=hour, minutes=int(clock["minute"]), seconds=int(clock["second"] or 0)
    )
    return text[: clock.start()], time_of_day


def _parts_in_each_order(pieces: list[str]) -> list[_DateParts | None]:
    """Tell which piece is the year, the month and the day, in each of `ORDERS`."""
    match [_kind_of_piece(piece) for piece in pieces]:
        case ["digits", "digits" | "month", "digits"] if len(pieces[0]) == _YEAR_DIGITS:
            year, month, day = pieces
        case ["digits", "digits", "digits"]:
            first, second, third = pieces
            return [
                _DateParts(day=first, month=second, year=third),
                _DateParts(month=first, day=second, year=third),
                _DateParts(year=first, month=second, day=third),
            ]
        case ["digits", "month", "digits"]:
            day, month, year = pieces
        case ["month", "digits", "digits"]:
            month, day, year = pieces
        case ["month", "digits"] if len(pieces[-1]) == _YEAR_DIGITS:
            month, year = pieces
            day = "1"
        case _:
            return [None] * len(ORDERS)
    return [_DateParts(year, month, day)] * len(ORDERS)


def _kind_of_piece(piece: str) -> Literal["month", "digits", "other"]:
    """Tell whether a piece of a date is a month's name, a number or neither."""
    if is_month(piece):
        return "month"
    return "digits" if piece.isdecimal() else "other"


def _date(parts: _DateParts, time_of_day: timedelta) -> datetime | None:
    """Put a date together. Give None if there is no such day, or its year is unlikely."""
    year = _full_year(parts.year)
    if year is None or year not in _LIKELY_YEARS or len(parts.day) > _MOST_DAY_OR_MONTH_DIGITS:
        return None
    if not is_month(parts.month) and len(parts.month) > _MOST_DAY_OR_MONTH_DIGITS:
        return None
    try:
        date = datetime(year, MONTHS.get(parts.month) or int(parts.month), int(parts.day))
    except ValueError:
        return None
    return date + time_of_day


def _full_year(digits: str) -> int | None:
    """Give the Western year that two or four digits stand for, or None for any other number."""
    if len(digits) not in (_SHORT_YEAR_DIGITS, _YEAR_DIGITS):
        return None
    year = int(digits)
    if len(digits) == _SHORT_YEAR_DIGITS:
        return 1900 + year if year >= _FIRST_SHORT_YEAR_OF_1900S else 2000 + year
    if year in _BUDDHIST_YEARS and not version_1.in_use():
        return year - _BUDDHIST_LEAD
    return year


def possible_orders(readings: pd.DataFrame) -> list[DateOrder]:
    """List the orders that the column itself does not rule out."""
    is_read = readings.notna()
    day_first = is_read["dmy"]
    month_first = is_read["mdy"]
    shown: dict[DateOrder, bool] = {
        "dmy": bool((day_first & ~month_first).any()),
        "mdy": bool((month_first & ~day_first).any()),
    }
    orders = [order for order, is_shown in shown.items() if is_shown] or list(shown)
    # Nearly any 13/06/18 could be 2013-06-18. That is worth asking only if it makes more sense.
    if is_read["ymd"].sum() >= max(is_read[order].sum() for order in orders):
        spans = readings.max() - readings.min()
        if not any(spans[order] <= spans["ymd"] for order in orders):
            orders.append("ymd")
    first = readings[orders[0]]
    return orders[:1] if all(readings[order].equals(first) for order in orders) else orders


def may_spell_dates(numbers: np.ndarray, serials: bool) -> bool:
    """Whether any number is large enough for `from_numbers` to take it for a date."""
    smallest_date = _FIRST_SERIAL if serials else _FIRST_COMPACT
    return bool((numbers >= smallest_date).any())


def from_numbers(numbers: pd.Series, serials: bool) -> pd.Series:
    """Give the dates that numbers stand for: 20210728, and with `serials` Excel's 44405."""
    dates = pd.Series(pd.NaT, index=numbers.index, dtype=_STAMP)
    compact = numbers.between(_FIRST_COMPACT, _LAST_COMPACT)
    if compact.any():
        whole = numbers[compact & (numbers % 1 == 0)].astype(int)
        fields = {"year": whole // 10_000, "month": whole // 100 % 100, "day": whole % 100}
        dates.loc[whole.index] = pd.to_datetime(pd.DataFrame(fields), errors="coerce")
    if serials and (serial := numbers.between(_FIRST_SERIAL, _LAST_SERIAL)).any():
        seconds = (numbers[serial] * _SECONDS_PER_DAY).round()
        dates.loc[serial] = EXCEL_EPOCH + pd.to_timedelta(seconds, unit="s")
    return dates
