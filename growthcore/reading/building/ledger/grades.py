"""The grades of a price list, as people write them: 40-50, U15, 500 g - 1 kg, 300 or less."""

import math
import re
from typing import NamedTuple

import pandas as pd

from growthcore.reading.building.ledger import amounts
from growthcore.reading.tables.table import Column
from growthcore.reading.words import UNITS, unaccented
from growthcore.records.units import IN_GRAMS


def _any_phrase(*lists: str) -> str:
    """Make a pattern that finds any phrase of these comma-separated lists, as whole words."""
    phrases = [unaccented(phrase) for phrases in lists for phrase in phrases.split(", ")]
    return rf"(?<![a-z])(?:{'|'.join(phrases)})(?![a-z])"


# The patterns are for text in lower case, and without accents.
# A number and the word after it, which may be a unit: "40", "1,5 kg", "1,250.5g", ".5 kg".
_NUMBER_AND_WORD = re.compile(
    r"(?P<digits>\d+(?:[.,]\d{3}(?!\d))*(?:[.,]\d+)?|(?<![\w.])\.\d+) ?(?P<word>[^\W\d_]*)"
)
# The mark in "1,250" or "1.250". It may separate thousands, or be a decimal mark.
_THOUSANDS_MARK = re.compile(r"[.,](?=\d{3}(?!\d))")
# "0.250" and "0,250" can only be fractions.
_FRACTION = re.compile(r"(?<![\d.,])0[.,]\d{3}")
# "<300", "≤ 300", "less than 300", "300 g max", and the shrimp trade's "U15" or "U/15".
_UNDER = re.compile(
    r"[<≤]\D*\d|(?<![a-z])u\W?\d|"
    + _any_phrase(
        "under, below, less, fewer, smaller, lower, down, up to, upto, at most, max, maximum",
        "menos, menor, menores, hasta, debajo, bajo, abajo, inferior, máximo, até, abaixo",
        "kurang, bawah, dibawah, kebawah, lebih kecil, sampai, hingga, maks, maksimal, maksimum",
        "dưới, trở xuống, nhỏ hơn, ít hơn, bé hơn, tối đa, đến",
        "moins, jusqu, unter, bis, weniger, inntil, mindre, altı, altında, kadar",
        "ต่ำกว่า, น้อยกว่า, 以下, 小于",
    )
)
# ">500", "500+", "500 up", "more than 500".
_OVER = re.compile(
    r"[>≥+]|"
    + _any_phrase(
        "over, above, more, larger, bigger, greater, up, at least, min, minimum",
        "más, mayor, mayores, desde, encima, arriba, superior, mínimo, mais, acima",
        "lebih, atas, diatas, keatas, minimal",
        "trên, trở lên, hơn, quá, tối thiểu",
        "plus, über, ab, mehr, üstü, üzeri",
        "มากกว่า, เกิน, ขึ้นไป, 以上, 大于, 超过",
    )
)
# These turn the sense round: "no more than 300", "không quá 300", and "al menos 300" (at least).
_NEGATION = re.compile(
    _any_phrase("not, no(?= [a-z]), não, tidak, không, nicht, ไม่, 不")
    + r"|\b(?:al|lo|pelo|au) (?:menos|moins)\b"
)
# In "800-1.2 kg" the 800 is in g. A number this many times the other end is not in its unit.
_TIMES_FOR_GRAMS = 100


class _Number(NamedTuple):
    """A number in a grade."""

    digits: str
    grams_per_unit: float | None
    """The grams in the unit of weight that is written after it, if one is."""


def weight_ends(column: Column, unless_stated: float) -> pd.DataFrame:
    """Give the `low` and the `high` end of each grade, in g.

    A unit in a cell comes before the header's. `unless_stated` is the grams in a unit that neither
    states.
    """
    grams_per_unit = amounts.grams_in_its_unit(column) or _only_unit_in(column) or unless_stated
    texts = [unaccented(cell) for cell in column.cells]
    has_fractions = any(map(_FRACTION.search, texts))
    ends = [_ends(text, _weights_in(text, grams_per_unit, has_fractions)) for text in texts]
    return _table_of_ends(ends, column, grams_per_unit)


def count_ends(column: Column) -> pd.DataFrame:
    """Give the `low` and the `high` end of each grade, as counts of animals."""
    ends = []
    for text in map(unaccented, column.cells):
        counts = [_value(number.digits, is_decimal=False) for number in _numbers_in(text)]
        ends.append(_ends(text, counts))
    return _table_of_ends(ends, column, factor=1.0)


def _table_of_ends(ends: list[tuple[float, float]], column: Column, factor: float) -> pd.DataFrame:
    """Put the ends in a table. A bare number keeps the value that its column gave it, × `factor`.

    A column of numbers may still have a few cells such as ">500" or "1 kg".
    """
    table = pd.DataFrame(ends, column.cells.index, ["low", "high"])
    if column.kind != "number":
        return table
    is_bare_number = column.values.notna() & ~column.cells.str.contains("[<>≤≥+]")
    if column.cell_units is not None:
        is_bare_number &= column.cell_units.isna()
    return table.mask(is_bare_number, column.values * factor, axis="index")


def _ends(text: str, numbers: list[float]) -> tuple[float, float]:
    """Give a grade's two ends. With one number, its words may leave it open below or above."""
    if not numbers:
        return math.nan, math.nan
    if len(numbers) > 1:
        return min(numbers), max(numbers)
    number = numbers[0]
    # "Up to" and "nhỏ hơn" hold words for over, so the words for under come first.
    is_under = bool(_UNDER.search(text))
    if not is_under and not _OVER.search(text):
        return number, number
    if _NEGATION.search(text):
        is_under = not is_under
    return (0.0, number) if is_under else (number, math.inf)


def _numbers_in(text: str) -> list[_Number]:
    return [
        _Number(digits, IN_GRAMS.get(UNITS.get(word, "")))
        for digits, word in _NUMBER_AND_WORD.findall(text)
    ]


def _units_in(text: str) -> list[float]:
    """List the grams in each unit of weight that a grade states."""
    return [number.grams_per_unit for number in _numbers_in(text) if number.grams_per_unit]


def _only_unit_in(column: Column) -> float | None:
    """Give the grams in the unit that a column's cells state, if they state just one."""
    units = {unit for cell in column.cells for unit in _units_in(unaccented(cell))}
    return units.pop() if len(units) == 1 else None


def _weights_in(text: str, column_unit: float, has_fractions: bool) -> list[float]:
    """Give a grade's numbers in g. One with no unit takes the other's, or else the column's.

    `has_fractions` says that the column has a number such as 0.750, so that 1.000 is 1.
    """
    stated_units = _units_in(text)
    shared_unit = stated_units[-1] if stated_units else column_unit
    numbers = _numbers_in(text)
    weights = []
    for number in numbers:
        unit = number.grams_per_unit or shared_unit
        # No animal weighs thousands of kg or lb, so in those units 1.250 has a decimal mark.
        is_decimal = unit > IN_GRAMS["g"] or (has_fractions and not stated_units)
        weights.append(_value(number.digits, is_decimal) * unit)
    if len(numbers) == 2 and numbers[0].grams_per_unit is None and stated_units == [IN_GRAMS["kg"]]:
        first, second = weights
        if first >= _TIMES_FOR_GRAMS * second:
            return [first / IN_GRAMS["kg"], second]
    return weights


def _value(digits: str, is_decimal: bool) -> float:
    """Read a number. `is_decimal` says that a lone mark before three digits is a decimal mark."""
    has_one_mark = digits.count(".") + digits.count(",") == 1
    is_below_one = digits.startswith(("0", "."))
    if not (has_one_mark and (is_decimal or is_below_one)):
        digits = _THOUSANDS_MARK.sub("", digits)
    return float(digits.replace(",", "."))
