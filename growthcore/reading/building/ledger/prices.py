"""A farm's price list, by size or by count per kg."""

import re

import pandas as pd

from growthcore.reading.building.ledger import amounts
from growthcore.reading.building.ledger.naming import Animals
from growthcore.reading.building.ledger.tables import LedgerTable
from growthcore.reading.tables.table import Column
from growthcore.records.units import IN_GRAMS

_NUMBER = re.compile(r"\d+(?:[.,]\d{1,2}(?!\d))?")
_THOUSANDS_MARK = re.compile(r"(?<=\d)[.,](?=\d{3}(?!\d))")
_UNDER = re.compile(r"^\s*(?:<|≤|under|below|up to|u\W?\d)", re.IGNORECASE)
_OVER = re.compile(r">|≥|\+|over|above|\bup\s*$", re.IGNORECASE)


def prices_in(table: LedgerTable, animals: Animals) -> tuple[tuple[float, float], ...]:
    """Give the weight in g from which each grade starts, and its price for a kg.

    Of a list that is kept by date, each grade's latest price is taken.
    """
    edges = [_lightest_by_size(column, animals) for column in table.having("price_size")]
    edges = edges or [_lightest_by_count(column) for column in table.having("price_per_kg")]
    if not edges or not table.having("price"):
        return ()
    price = table.having("price")[0]
    grades = pd.DataFrame(
        {
            # Two columns are the ends of each grade.
            "edge": pd.concat(edges, axis="columns").min(axis="columns").round(6),
            "price": _for_a_kg(price),
            "date": table.dates,
        }
    )
    grades = grades[(grades["price"] >= 0) & (grades["edge"] >= 0)].sort_values(
        "date", kind="stable"
    )
    return tuple(grades.groupby("edge")["price"].last().items())  # type: ignore[arg-type]


def feed_price_in(table: LedgerTable) -> float | None:
    """Give the price of a kg of feed: the mean of those of the latest date."""
    for column in table.having("feed_price"):
        prices = _for_a_kg(column)[column.values > 0]
        dates = table.dates[prices.index].fillna(0)
        if not prices.empty:
            return float(prices[dates == dates.max()].mean())
    return None


def _for_a_kg(price: Column) -> pd.Series:
    return price.values * IN_GRAMS["kg"] / amounts.grams_priced_or_counted(price)


def _ends(cell: str) -> tuple[float, float]:
    """Read a grade such as "40", "40-50", "<300" or "500+" as its two ends."""
    digits = _NUMBER.findall(_THOUSANDS_MARK.sub("", cell))
    numbers = [float(number.replace(",", ".")) for number in digits]
    if not numbers:
        return float("nan"), float("nan")
    if len(numbers) == 1 and _UNDER.search(cell):
        return 0.0, numbers[0]
    if len(numbers) == 1 and _OVER.search(cell):
        return numbers[0], float("inf")
    return min(numbers), max(numbers)


def _ends_of(column: Column) -> pd.DataFrame:
    """A column of numbers may still have a few cells such as ">500"."""
    ends = pd.DataFrame(map(_ends, column.cells), column.cells.index, ["low", "high"])
    if column.kind == "number":
        is_plain = ~column.cells.str.contains("[<>≤≥+]") & column.values.notna()
        ends = ends.mask(is_plain, column.values, axis="index")
    return ends


def _lightest_by_size(column: Column, animals: Animals) -> pd.Series:
    return _ends_of(column)["low"] * (amounts.grams_in_its_unit(column) or animals.grams_per_unit)


def _lightest_by_count(column: Column) -> pd.Series:
    """The price of "size 50" holds for 50 to the kg, and for any that are larger."""
    most = _ends_of(column)["high"]
    return amounts.grams_priced_or_counted(column) / most.where(most > 0)
