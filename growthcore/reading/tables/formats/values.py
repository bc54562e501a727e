"""What a stored number means under its format, and the text of each kind of value."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Literal

Kind = Literal["plain", "percent", "date", "duration"]


class Percent(float):
    """A fraction that the sheet shows a hundred times as large."""

    __slots__ = ()


Value = str | bool | float | date | time | timedelta
NUMBERS = frozenset({int, float, Percent, timedelta})

ERRORS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}
"""By their codes in the binary formats."""
OTHER_ERROR = "#ERROR!"

REGIONAL_FORMATS: dict[int, Kind] = {
    **dict.fromkeys((*range(27, 37), *range(50, 59), *range(71, 82)), "date"),
    67: "percent",
    68: "percent",
    79: "duration",
}
"""The formats built into Chinese, Japanese, Korean and Thai versions of Excel."""
# The formats that every Excel knows by number, and so no workbook spells out.
_BUILT_IN: dict[int, Kind] = {
    **dict.fromkeys((*range(14, 23), 45, 47), "date"),
    9: "percent",
    10: "percent",
    46: "duration",
    **REGIONAL_FORMATS,
}
# Parts of a format: text that is shown as it is, hours that run past 23, and colours or locales.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]")
_NO_CODE = re.compile(r"\[[^\]]*\]")
# Where the digits of a number go. Letters beside them are a unit, as in 0.0 mm.
_DIGITS = re.compile(r"[0#?]|general(?! date)|standard")
# A date or a time that has zeros after it, as mm:ss.0 and dd.mm.20yy do.
_STARTS_AS_A_DATE = re.compile(r"\b[dmyhs]+\W+[dmyhs]+\b|\bs+[.,]$")
_MILLISECONDS_PER_DAY = 86_400_000
# Excel counts a 29 February in 1900, which never was. The days before it start a day later.
_FALSE_LEAP_DAY = 60
DAY_ZERO = datetime(1899, 12, 30)
DAY_ZERO_BEFORE_MARCH_1900 = datetime(1899, 12, 31)
DAY_ZERO_OF_OLD_MACS = datetime(1904, 1, 1)


@lru_cache(maxsize=1_000)
def kind_of(code: str) -> Kind:
    """Tell what a format such as 0.0% or [h]:mm makes of a number."""
    code = _LITERAL.sub(" ", code.lower()).partition(";")[0]
    if _ELAPSED.search(code):
        return "duration"
    code = _NO_CODE.sub("", code)
    if "%" in code:
        return "percent"
    if digits := _DIGITS.search(code):
        return "date" if _STARTS_AS_A_DATE.search(code[: digits.start()]) else "plain"
    return "date" if re.search("[dmyhs]", code) else "plain"


def has_a_bare_unit(code: str) -> bool:
    """Whether a format is that of a number, with letters that are not quoted, as 0.0 g is."""
    shown = _NO_CODE.sub("", _LITERAL.sub("", code.lower()))
    without_digits, places = _DIGITS.subn("", shown)
    has_letters = any(map(str.isalpha, without_digits))
    return bool(places) and has_letters and kind_of(code) in ("plain", "percent")


def kind_of_format(number: int, codes: dict[int, str]) -> Kind:
    """Tell the kind of a numbered format, which is among a workbook's `codes` or built in."""
    return kind_of(codes[number]) if codes.get(number) else _BUILT_IN.get(number, "plain")


def value_of_number(number: float, kind: Kind, from_1904: bool = False) -> Value:
    """Give the value that a stored number stands for. An impossible date stays a number."""
    if kind == "plain":
        return number
    if kind == "percent":
        return Percent(number)
    try:
        span = timedelta(milliseconds=round(number * _MILLISECONDS_PER_DAY))
        if kind == "duration":
            return span
        if number < 0:
            return number
        if number < 1:
            return (datetime.min + span).time()
        if from_1904:
            return DAY_ZERO_OF_OLD_MACS + span
        if number < _FALSE_LEAP_DAY:
            return DAY_ZERO_BEFORE_MARCH_1900 + span
        return DAY_ZERO + span
    except (OverflowError, ValueError):
        return number


def as_text(value: Value) -> str:
    """Write a cell's value as text, with all of its digits. A duration is written in days."""
    if type(value) is float:
        return repr(value).removesuffix(".0")
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, Percent):
        # A spreadsheet keeps 15 digits, and the noise of the product lies beyond them.
        return f"{value * 100:.15g}%"
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, timedelta):
        return f"{as_text(value / timedelta(days=1))} d"
    return str(value)
