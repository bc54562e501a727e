"""Numbers, lists and quotations, as they are written in sentences."""

import datetime
import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Literal

from babel.dates import format_date, format_skeleton, get_month_names
from babel.lists import format_list
from babel.numbers import get_decimal_symbol

from growthcore.text.languages import Language
from growthcore.text.messages import Text, render, say, verbatim

# No measurement, rate or usable estimate lies outside these powers of ten. A number that does is
# only ever quoted as a fault, and keeps its exponent so as not to fill the line with zeros.
_SMALLEST_PLAIN_POWER = -15
_LARGEST_PLAIN_POWER = 15
# Papers report any smaller p-value as "below 0.001".
SMALLEST_P_SHOWN = 0.001
# A longer cell or header would swamp the message that quotes it.
_LONGEST_QUOTATION = 40


def number(value: float, digits: int = 4) -> Text:
    """A number rounded to significant digits: '25.31', '−0.004', '∞'. NaN is a dash."""
    return Text(_write_digits, _significant_digits(float(value), digits))


def decimals(value: float, places: int) -> Text:
    """A number with a fixed count of decimals: '3.30'. NaN is a dash."""
    if not math.isfinite(value):
        return number(value)
    return Text(_write_digits, f"{value:z.{places}f}")


def decimals_for(value: float, digits: int = 3) -> int:
    """How many decimals give a number this many significant digits."""
    if value == 0 or not math.isfinite(value):
        return 0
    return max(digits - 1 - math.floor(math.log10(abs(value))), 0)


def amount(value: float) -> Text:
    """A weight of stock or a sum of money, to three significant digits: '12,300', '4.56'."""
    if not math.isfinite(value) or abs(value) < 100:
        return number(value, 3)
    return say("{n}", n=round(float(f"{value:.3g}")))


def money(value: float) -> Text:
    """A price as it was given, with separators of thousands if it is whole: '48,000', '4.25'."""
    return say("{n}", n=int(value)) if float(value).is_integer() else number(value, 6)


def full_date(date: datetime.date) -> Text:
    """'4 March 2025'."""
    return Text(_write_full_date, date)


def date_in_a_table(date: datetime.date) -> Text:
    """'2025-03-04'. Each language puts the three numbers in its own order."""
    return say("{year}-{month}-{day}", year=f"{date:%Y}", month=f"{date:%m}", day=f"{date:%d}")


def day_and_month(date: datetime.date) -> Text:
    """'4 March'."""
    return Text(_write_day_and_month, date, "MMMMd")


def short_date(date: datetime.date) -> Text:
    """'4 Mar'."""
    return Text(_write_day_and_month, date, "MMMd")


def month_name(month: int) -> Text:
    """The short name of a month, where January is 1: 'Jan'."""
    return Text(_write_month, month)


def percent(share: float, places: int = 0) -> Text:
    """A share of 1 as a percentage: 0.16 gives '16%'."""
    return say("{number}%", number=decimals(100 * share, places))


def probability(p: float) -> Text:
    """A p-value: 'p = 0.032', 'p < 0.001'."""
    if p < SMALLEST_P_SHOWN:
        return say("p < {number}", number=number(SMALLEST_P_SHOWN))
    return say("p = {number}", number=number(p, 2))


def p_value(p: float) -> Text:
    """A p-value in a table: '0.032', '< 0.001'. NaN is a dash."""
    if p < SMALLEST_P_SHOWN:
        return say("< {number}", number=number(SMALLEST_P_SHOWN))
    return number(p, 2)


def listed(items: Iterable[str], last: Literal["and", "or", ","] = "and") -> Text:
    """Names in a list: 'a, b and c', 'a, b or c', or 'a, b, c'."""
    return Text(_write_list, tuple(items), last)


def quoted(words: str) -> Text:
    """The user's own words as a message quotes them: short, and on one line."""
    words = " ".join(words.split())
    if len(words) > _LONGEST_QUOTATION:
        words = words[: _LONGEST_QUOTATION - 1] + "…"
    return say("“{words}”", words=words)


def some(names: Sequence[str], most: int = 8, last: Literal["and", "or"] = "and") -> Text:
    """The first of the user's names, quoted: '“A”, “B” and 12 more'."""
    return first_few([quoted(name) for name in names[:most]], len(names), last)


def first_few(shown: Sequence[str], total: int, last: Literal["and", "or"] = "and") -> Text:
    """A list of the items that are shown, which ends by counting those that are not."""
    if total <= len(shown):
        return listed(shown, last)
    return listed([*shown, say("{n} more", n=total - len(shown))], last)


def titled(label: str, unit: str | None) -> Text:
    """A label with its unit, 'Weight (g)', or the label alone where the unit is not known."""
    if unit:
        return say("{label} ({unit})", label=label, unit=unit)
    return label if isinstance(label, Text) else verbatim(label)


def _significant_digits(value: float, digits: int) -> str:
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    power = math.floor(math.log10(abs(value)))
    if not _SMALLEST_PLAIN_POWER <= power <= _LARGEST_PLAIN_POWER:
        return f"{value:.{digits}g}"
    places = digits - 1 - power
    if places <= 0:
        return f"{round(value, places):.0f}"
    return f"{value:.{places}f}".rstrip("0").rstrip(".")


@cache
def decimal_mark(language: Language) -> str:
    """The point or comma that this language writes before decimals."""
    return get_decimal_symbol(language.locale)


def _write_digits(language: Language, digits: str) -> str:
    return digits.replace(".", decimal_mark(language)).replace("-", "−")


def _write_full_date(language: Language, date: datetime.date) -> str:
    return format_date(date, "long", language.locale)


def _write_day_and_month(language: Language, date: datetime.date, skeleton: str) -> str:
    return format_skeleton(
        skeleton, datetime.datetime(date.year, date.month, date.day), locale=language.locale
    )


def _write_month(language: Language, month: int) -> str:
    return str(get_month_names("abbreviated", "stand-alone", language.locale)[month])


def _write_list(language: Language, items: tuple[str, ...], last: str) -> str:
    written = [render(item, language) for item in items]
    if last == ",":
        return ", ".join(written)
    return format_list(written, "or" if last == "or" else "standard", language.locale)
