"""A column's numbers in the units of the ledger: animals, kg, g and hectares."""

import re

import pandas as pd

from growthcore.reading.building.columns import in_unit, size_unit_of
from growthcore.reading.building.headers import has_any_word
from growthcore.reading.tables.table import Column
from growthcore.reading.words import word_set
from growthcore.records.units import IN_GRAMS

_TONNES = word_set("tonnes")
_THOUSANDS = re.compile(r"thousand|[x×(] ?1[., ]?000\b|\(['’]?000s?\)|\(k\)")
_MILLIONS = re.compile(r"million")
_PER_KG = re.compile(r"(?:/|\bper )\s?(?:kg|kilo)")
_PER_POUND = re.compile(r"(?:/|\bper |\bx )\s?(?:lb|pound|libra)")
_PER_TONNE = re.compile(r"(?:/|\bper )\s?(?:t|mt|tons?|tonnes?)\b")
_GRAMS_IN_A_TONNE = 1e6
_HECTARES_IN = {r"\bha\b|hectare": 1.0, r"\bm ?2\b|sq\.? ?m|sqm": 1e-4, "acre": 0.4047, "rai": 0.16}


def grams_in_its_unit(column: Column) -> float | None:
    """Give the grams in the unit of weight that a column states, or None if it states none."""
    # A unit comes before a word, since a "tonnage" is often given in kg.
    if grams := IN_GRAMS.get(size_unit_of(column) or ""):
        return grams
    is_in_tonnes = has_any_word(column.meaning, _TONNES) or "(t)" in column.meaning
    return _GRAMS_IN_A_TONNE if is_in_tonnes else None


def weights_in_grams(column: Column, unless_stated: float) -> pd.Series:
    """Give a column of weights in g. `unless_stated` is the grams in a unit that is not stated."""
    unit = size_unit_of(column)
    values = in_unit(column, unit) if unit in IN_GRAMS else column.values
    return values * (grams_in_its_unit(column) or unless_stated)


def animals_in(column: Column) -> pd.Series:
    """Give a column of numbers of animals. In these, 120,000 and 120.000 both mean 120000."""
    if _MILLIONS.search(column.meaning):
        return column.values * 1e6
    if _THOUSANDS.search(column.meaning):
        return column.values * 1e3
    if column.doubt:
        digits = column.cells.str.replace(r"\D", "", regex=True)
        return pd.to_numeric(digits, errors="coerce").where(column.values.notna()).astype(float)
    return column.values


def grams_priced_or_counted(column: Column) -> float:
    """Give the grams that a price or a count is for: a kg, unless the header says otherwise."""
    if _PER_POUND.search(column.meaning):
        return IN_GRAMS["lb"]
    return _GRAMS_IN_A_TONNE if _PER_TONNE.search(column.meaning) else IN_GRAMS["kg"]


def is_for_a_weight(column: Column) -> bool:
    """Whether a header says that a price is for a kg, a lb or a tonne."""
    patterns = (_PER_KG, _PER_POUND, _PER_TONNE)
    return any(pattern.search(column.meaning) for pattern in patterns)


def hectares_in(column: Column) -> pd.Series | None:
    """Give a column of areas in hectares, or None if its unit is not stated."""
    for unit, hectares in _HECTARES_IN.items():
        if re.search(unit, column.meaning):
            return column.values * hectares
    return None
