"""Turns the entries of feed and of deaths into amounts that can be added up.

A source is one column of one table. Its entries have the `amount` of feed in kg, or of deaths.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from growthcore.reading.building.ledger.periods import (
    is_a_summary_of,
    usual_gaps,
    with_periods,
    without_overlap,
)
from growthcore.reading.building.ledger.rough_fcr import (
    USUAL_FCR,
    RoughGrowth,
    is_believable,
    strangeness,
)
from growthcore.reading.building.ledger.tables import MAIN
from growthcore.records.events import values_by_name
from growthcore.records.units import GRAMS_IN_A_KG

Source = tuple[str, str]
"""A table's name and a column's."""

# A running total does not fall in this share of its steps. The rest are slips of the pen.
_SHARE_RISING = 0.9
# Feed that only rises is taken as a running total only if its FCR is otherwise above this.
_HIGH_FCR = 2.2
# Daily deaths go up and down, so this many steps without a fall show a running total.
_STEPS_OF_RISING_DEATHS = 12
# Entries this many days apart may each be one day's ration.
_DAYS_BETWEEN_RATIONS = 2
# With fewer steps to a crop than this, a rising count of deaths is no more than chance.
_FEWEST_STEPS_PER_CROP = 3


@dataclass(frozen=True, eq=False)
class Sums:
    """The entries, and what was learnt of them."""

    entries: pd.DataFrame
    roles: Mapping[Source, str]
    """The role of each source, now that its numbers have been seen."""
    in_grams: frozenset[Source] = frozenset()
    """The sources with no unit whose numbers can only be grams."""
    summaries: frozenset[Source] = frozenset()
    """The sources that only sum up a log, and are not used."""
    repeats: pd.DataFrame | None = None
    """The entries that were written twice, and are not used."""


def feed_sums(
    entries: pd.DataFrame,
    crops: pd.DataFrame,
    growth: RoughGrowth,
    by_hand: Collection[Source],
    unitless: Collection[Source],
) -> Sums:
    """Work out how each column of feed is meant, and the period that each entry covers."""
    entries, repeats = _without_repeats(entries, growth)
    fcr = growth.fcr(_as_amounts(entries))
    is_too_little = fcr < USUAL_FCR and not is_believable(fcr)
    tables = []
    in_grams = set()
    for name, rows in entries.groupby("table", sort=False):
        sources = {(str(name), column) for column in rows["column"].unique()}
        is_open = bool(rows["role"].eq("feed").all()) and sources.isdisjoint(by_hand)
        rows, factor = _likeliest_feed(
            rows, growth, is_open, sources <= set(unitless), is_too_little
        )
        tables.append(rows)
        if factor != 1:
            in_grams |= sources
    entries = pd.concat(tables)
    roles = entries.groupby(["table", "column"])["role"].first().to_dict()
    fed = _without_summaries(_from_totals(entries, crops), crops)
    used = set(fed.groupby(["table", "column"]).groups)
    summaries = frozenset(source for source in roles if source not in used and used)
    return Sums(fed, roles, frozenset(in_grams), summaries, repeats)  # type: ignore[arg-type]


def death_sums(entries: pd.DataFrame, crops: pd.DataFrame, by_hand: Collection[Source]) -> Sums:
    """Work out which columns of deaths are running totals, and which only sum up a log."""
    entries, repeats = _without_repeats(entries, None)
    sources = []
    for source, rows in entries.groupby(["table", "column"], sort=False):
        steps = _steps(rows)
        keeps_rising = (steps >= 0).all() and (steps > 0).sum() >= _STEPS_OF_RISING_DEATHS
        has_long_crops = len(steps) >= rows["crop"].nunique() * _FEWEST_STEPS_PER_CROP
        if keeps_rising and has_long_crops and source not in by_hand:
            rows = rows.assign(role="deaths_total")
        sources.append(rows)
    entries = pd.concat(sources)
    roles = entries.groupby(["table", "column"])["role"].first().to_dict()
    died = _without_summaries(_from_totals(entries, crops), crops, needs_periods=False)
    used = set(died.groupby(["table", "column"]).groups)
    summaries = frozenset(source for source in roles if source not in used)
    return replace(Sums(died, roles), summaries=summaries, repeats=repeats)  # type: ignore[arg-type]


def _without_repeats(
    entries: pd.DataFrame, growth: RoughGrowth | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Drop the rows that were written twice. Also give those.

    Where a pond has several rows on most days, they are meals. A table that repeats rows of
    another is an overlapping export, unless the two are meals of exactly the same days.
    """
    same_row = ["crop", "day", "column", "amount", "signature"]
    of_a_pond = ["table", "column", "place"]
    of_a_day = [*of_a_pond, "crop", "day"]
    has_several = entries.groupby(of_a_day, dropna=False).size() > 1
    has_meals = has_several.groupby(level=of_a_pond, dropna=False).mean() > 1 / 2
    is_a_meal = entries.join(has_meals.rename("has_meals"), on=of_a_pond)["has_meals"]
    is_repeat = entries.duplicated(["table", *same_row]) & ~is_a_meal.eq(True)

    if entries["table"].nunique() > 1:
        first_table = entries.groupby(same_row)["table"].transform("first")
        is_copy = entries["table"] != first_table
        if is_copy.any() and not _are_equal_parts(entries, is_copy, first_table, growth):
            is_repeat |= is_copy
    return entries[~is_repeat], entries[is_repeat]


def _are_equal_parts(
    entries: pd.DataFrame, is_copy: pd.Series, first_table: pd.Series, growth: RoughGrowth | None
) -> bool:
    """Whether tables with equal rows each hold a part of the amount, as two meals would."""
    involved = entries[entries["table"].isin([*entries["table"][is_copy], *first_table[is_copy]])]
    days = involved.drop_duplicates(["table", "crop", "day"]).groupby(["crop", "day"]).size()
    if (days == 1).any():
        return False
    is_chance = is_copy.sum() < len(involved) / involved["table"].nunique()
    if is_chance or growth is None:
        return bool(is_chance)
    once = growth.fcr(_as_amounts(entries[~is_copy]))
    return strangeness(growth.fcr(_as_amounts(entries))) < strangeness(once)


def _steps(source: pd.DataFrame) -> pd.Series:
    return source.sort_values("day").groupby(["crop", "column"])["amount"].diff().dropna()


def _as_amounts(entries: pd.DataFrame) -> pd.DataFrame:
    """Give roughly the amount that each entry stands for, under its role."""
    in_order = entries.sort_values("day", kind="stable")
    steps = in_order.groupby(["table", "column", "crop"])[["amount", "day"]].diff().fillna(0)
    amount = in_order["amount"].mask(in_order["role"] == "feed_total", steps["amount"])
    days = steps["day"].where(in_order["role"] == "feed_per_day", 1).clip(lower=1)
    return in_order.assign(amount=amount * days)


def _likeliest_feed(
    rows: pd.DataFrame, growth: RoughGrowth, is_open: bool, is_unitless: bool, is_too_little: bool
) -> tuple[pd.DataFrame, float]:
    """Read one table's feed as its headers say, unless only another reading gives a sound FCR.

    Also give the factor by which its numbers were multiplied.
    """
    readings = [rows]
    if is_open and (_steps(rows) >= 0).mean() >= _SHARE_RISING:
        readings.append(rows.assign(role="feed_total"))
    if is_open and is_too_little and usual_gaps(rows).median() >= _DAYS_BETWEEN_RATIONS:
        readings.append(rows.assign(role="feed_per_day"))
    factors = (1.0, 1 / GRAMS_IN_A_KG) if is_unitless else (1.0,)
    if len(readings) == len(factors) == 1:
        return rows, 1.0

    ratios = [growth.fcr(_as_amounts(reading)) for reading in readings]
    if is_believable(ratios[0]) and ratios[0] <= _HIGH_FCR:
        return rows, 1.0
    options = [
        (strangeness(ratio * factor), position, factor)
        for position, ratio in enumerate(ratios)
        for factor in factors
        if is_believable(ratio * factor)
    ]
    _strangeness, position, factor = min(options, default=(0.0, 0, 1.0))
    return readings[position].assign(amount=rows["amount"] * factor), factor


def _from_totals(entries: pd.DataFrame, crops: pd.DataFrame) -> pd.DataFrame:
    """Turn running totals into the amounts between them, with the day that each is `since`."""
    entries = entries.sort_values("day", kind="stable")
    is_total = entries["role"].str.endswith("_total")
    totals = entries[is_total].drop_duplicates(["table", "column", "crop", "day"], keep="last")
    before = totals.groupby(["table", "column", "crop"])[["amount", "day"]].shift()
    totals = totals.assign(
        amount=totals["amount"] - before["amount"].fillna(0),
        since=before["day"].fillna(values_by_name(totals["crop"], crops["first_day"])),
    )
    return pd.concat([entries[~is_total], totals])


def _without_summaries(
    entries: pd.DataFrame, crops: pd.DataFrame, needs_periods: bool = True
) -> pd.DataFrame:
    """Count only once what is both in a daily log and summed up by the week or the sampling."""
    by_table = {name: with_periods(rows, crops) for name, rows in entries.groupby("table")}
    if len(by_table) > 1:
        for name in sorted(by_table, key=lambda name: name != MAIN):
            others = pd.concat([rows for other, rows in by_table.items() if other != name])
            if is_a_summary_of(by_table[name], others):
                kept = without_overlap(by_table[name], others)
                by_table = {table: rows[rows.index.isin(kept)] for table, rows in by_table.items()}
    kept = pd.concat(by_table.values()).index
    entries = entries[entries.index.isin(kept)]
    if not needs_periods:
        return entries
    # A log may be split between tables in any way, so only together do they show its gaps.
    fed = with_periods(entries, crops)
    return fed[fed["since"] < fed["day"]]
