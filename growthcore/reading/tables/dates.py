"""Dates as people and spreadsheets write them.

General date parsers choose day-first or month-first cell by cell. Here a column is read in every
order, so that the whole column decides, and a doubt is seen.
"""

import calendar
import re
from datetime import datetime, timedelta
from typing import Literal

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
_ACCENTED = r"|.*[a-zà-ş]{3}.*[0-9]{4}"
_OTHER_SCRIPTS = re.compile(
    "|".join(sorted((re.escape(m) for m in MONTHS if not m.isascii()), key=len, reverse=True))
)
_CLOCK = re.compile(
    r"[t ,]+(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\.?)?"
    r" ?(?:z|utc|gmt)?(?: ?[+-]\d\d(?::?\d\d)?)?$"
)
_FILLER = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de|del)\b"
)
THAI = re.compile("[ก-๙]")
_BUDDHIST_YEARS, _BUDDHIST_LEAD = range(2443, 2643), 543
EXCEL_EPOCH = pd.Timestamp("1899-12-30")
_COMPACT = (19_500_101, 20_991_231)
_SERIALS = (25_569, 73_051)  # The years 1970 to 2099.


def read_dates(cells: pd.Series) -> pd.DataFrame:
    """Each cell's date in each order, NaT where impossible. A cell that shows its own order, by a
    month's name or a leading four-digit year, has the same date in all."""
    return per_distinct(cells, _readings)


def _readings(cells: pd.Series) -> pd.DataFrame:
    stamps = np.full((len(cells), len(ORDERS)), np.datetime64("NaT", "us"))
    iso = matches(cells, _ISO)
    known = pd.to_datetime(cells[iso], format="ISO8601", errors="coerce")
    stamps[iso] = known.to_numpy(dtype=_STAMP)[:, None]
    rest = ~iso & matches(cells, _COULD_BE_DATE + ("" if version_1.in_use() else _ACCENTED))
    if rest.any():
        codes, distinct = cells[rest].factorize()
        stamps[rest] = np.array([_in_each_order(text) for text in distinct], dtype=_STAMP)[codes]
    return pd.DataFrame(stamps, index=cells.index, columns=list(ORDERS))


def is_a_date(text: str) -> bool:
    return any(_in_each_order(text))


def _in_each_order(text: str) -> list[datetime | None]:
    if len(text) > 60:
        return [None] * len(ORDERS)
    text, is_thai = unaccented(text), bool(THAI.search(text))
    if not text.isascii() and not version_1.in_use():
        text = _OTHER_SCRIPTS.sub(_in_english, text.replace("พ.ศ.", ""))
        text = in_buddhist_century(text) if is_thai else text
    clock = timedelta()
    # A zone is dropped: growth is measured against the farm's own calendar.
    if found := _CLOCK.search(text):
        hour = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
        clock = timedelta(hours=hour, minutes=int(found[2]), seconds=int(found[3] or 0))
        text = text[: found.start()]
    parts = re.findall(r"\d+|[^-\d/.,'– 年月日]+", _FILLER.sub(" ", text))
    return [_date(*fields, clock) if fields else None for fields in _year_month_day(parts)]


def _in_english(month: re.Match[str]) -> str:
    return f" {calendar.month_abbr[MONTHS[month[0]]].lower()} "


def in_buddhist_century(text: str) -> str:
    """In Thailand, 17/3/68 is in 2568."""
    return re.sub(r"(?<=[-/. ])([5-9][0-9])$", r"25\1", text)


def _year_month_day(parts: list[str]) -> list[tuple[str, str, str] | None]:
    match ["month" if is_month(p) else "digits" if p.isdecimal() else "" for p in parts]:
        case ["digits", "digits", "digits"] if len(parts[0]) != 4:
            a, b, c = parts
            return [(c, b, a), (c, a, b), (a, b, c)]
        case ["digits", "digits" | "month", "digits"] if len(parts[0]) == 4:
            fields = (parts[0], parts[1], parts[2])
        case ["digits", "month", "digits"]:
            fields = (parts[2], parts[1], parts[0])
        case ["month", "digits", "digits"]:
            fields = (parts[2], parts[0], parts[1])
        case ["month", "digits"] if len(parts[1]) == 4:
            fields = (parts[1], parts[0], "1")
        case _:
            return [None] * len(ORDERS)
    return [fields] * len(ORDERS)


def _date(year: str, month: str, day: str, clock: timedelta) -> datetime | None:
    if len(year) not in (2, 4) or len(day) > 2 or (not is_month(month) and len(month) > 2):
        return None
    full_year = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 69 else 1900)
    full_year -= _BUDDHIST_LEAD * (full_year in _BUDDHIST_YEARS and not version_1.in_use())
    try:
        date = datetime(full_year, MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None
    return date + clock if 1900 <= full_year < 2100 else None


def possible_orders(readings: pd.DataFrame) -> list[DateOrder]:
    """The orders that the column itself does not rule out."""
    read = readings.notna()
    day_first = read["dmy"]
    month_first = read["mdy"]
    shown: dict[DateOrder, bool] = {
        "dmy": bool((day_first & ~month_first).any()),
        "mdy": bool((month_first & ~day_first).any()),
    }
    orders = [order for order, is_shown in shown.items() if is_shown] or list(shown)
    # Nearly any 13/06/18 could be 2013-06-18. That is worth asking only if it makes more sense.
    if read["ymd"].sum() >= max(read[order].sum() for order in orders):
        spans = readings.max() - readings.min()
        if not any(spans[order] <= spans["ymd"] for order in orders):
            orders.append("ymd")
    first = readings[orders[0]]
    return orders[:1] if all(readings[order].equals(first) for order in orders) else orders


def may_spell_dates(numbers: np.ndarray, serials: bool) -> bool:
    return bool((numbers >= (_SERIALS[0] if serials else _COMPACT[0])).any())


def from_numbers(numbers: pd.Series, serials: bool) -> pd.Series:
    """The dates that numbers stand for: 20210728, and with `serials` Excel's 44405."""
    dates = pd.Series(pd.NaT, index=numbers.index, dtype=_STAMP)
    compact = numbers.between(*_COMPACT)
    if compact.any():
        whole = numbers[compact & (numbers % 1 == 0)].astype(int)
        fields = {"year": whole // 10_000, "month": whole // 100 % 100, "day": whole % 100}
        dates.loc[whole.index] = pd.to_datetime(pd.DataFrame(fields), errors="coerce")
    if serials and (serial := numbers.between(*_SERIALS)).any():
        seconds = (numbers[serial] * 86_400).round()
        dates.loc[serial] = EXCEL_EPOCH + pd.to_timedelta(seconds, unit="s")
    return dates
