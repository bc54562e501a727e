"""A farm's price list, by size or by count per kg."""

import pandas as pd

from growthcore.reading.building.ledger import amounts, grades
from growthcore.reading.building.ledger.naming import Animals
from growthcore.reading.building.ledger.tables import LedgerTable
from growthcore.reading.tables.table import Column
from growthcore.records.units import IN_GRAMS

# Weights are rounded to this many decimals, so that 0.3 kg and 300 g start the same grade.
_GRAM_DECIMALS = 6


def prices_in(table: LedgerTable, animals: Animals) -> tuple[tuple[float, float], ...]:
    """Give the weight in g from which each grade starts, and its price for a kg.

    Of a list that is kept by date, each grade's latest price is taken.
    """
    edges = [_lightest_by_size(column, animals) for column in table.having("price_size")]
    edges = edges or [_lightest_by_count(column) for column in table.having("price_per_kg")]
    if not edges or not table.having("price"):
        return ()
    price = table.having("price")[0]
    listed = pd.DataFrame(
        {
            # Two columns are the ends of each grade.
            "edge": pd.concat(edges, axis="columns").min(axis="columns").round(_GRAM_DECIMALS),
            "price": _for_a_kg(price),
            "date": table.dates,
        }
    )
    is_readable = (listed["price"] >= 0) & (listed["edge"] >= 0)
    by_date = listed[is_readable].sort_values("date", kind="stable")
    return tuple(by_date.groupby("edge")["price"].last().items())  # type: ignore[arg-type]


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


def _lightest_by_size(column: Column, animals: Animals) -> pd.Series:
    """Give the weight in g from which each grade starts, where the grades are weights."""
    return grades.weight_ends(column, unless_stated=animals.grams_per_unit)["low"]


def _lightest_by_count(column: Column) -> pd.Series:
    """Give the weight in g from which each grade starts, where the grades are counts per kg.

    The highest count is of the lightest animals: "41-50" and "size 50" both start at 20 g.
    """
    most = grades.count_ends(column)["high"]
    return amounts.grams_priced_or_counted(column) / most.where(most > 0)
