"""A number that is typed into one field of a page, in the user's language.

A browser's own number field follows the browser and not the page. It drops the comma of 22,5 and
takes 15.000 for fifteen, so the fields hold text, which is read here.
"""

import math
import re

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.tables.numbers import read_numbers
from growthcore.text import decimals, number, quoted, render, say
from growthcore.text.formats import decimal_mark
from growthcore.text.languages import current_language

# A cell of a file may have a unit beside its number. A field has its unit in its label.
_ONLY_A_NUMBER = re.compile(r"[\d .,'’+−e-]+")
_DIGITS_SHOWN = 6


def number_in(text: str, lowest: float = -math.inf, highest: float = math.inf) -> float | None:
    """The number in a field, or None if it is empty.

    Either decimal mark is understood. Where both make sense, as in 15.000, the language decides.
    """
    typed = " ".join(text.lower().split())
    if not typed:
        return None
    marks = ["comma", "point"] if decimal_mark(current_language()) == "," else ["point", "comma"]
    readings = read_numbers(pd.Series([typed], dtype="str")).loc[0, marks].dropna()
    if readings.empty or not _ONLY_A_NUMBER.fullmatch(typed):
        raise DataError(say("{text} is not a number. Type it with no unit.", text=quoted(text)))
    value = float(readings.to_numpy()[0])
    blanks = {"text": quoted(text), "value": as_typed(value)}
    if value <= 0 < lowest:
        raise DataError(say("It must be a number above 0."))
    if value < lowest:
        message = say(
            "{text} was read as {value}, but the least allowed is {limit}.",
            limit=as_typed(lowest),
            **blanks,
        )
        raise DataError(message)
    if value > highest:
        message = say(
            "{text} was read as {value}, but the most allowed is {limit}.",
            limit=as_typed(highest),
            **blanks,
        )
        raise DataError(message)
    return value


def as_typed(value: float | None) -> str:
    """A number as its field shows it. Thousands are not grouped, so it has only one reading."""
    if value is None:
        return ""
    is_long = abs(value) >= 10**_DIGITS_SHOWN
    digits = decimals(value, 0) if is_long else number(value, _DIGITS_SHOWN)
    return render(digits).replace("−", "-")
