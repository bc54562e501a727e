"""Reads all of a farm's tables into crops and events, one step after another."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from growthcore.reading.building import headers
from growthcore.reading.building.ledger import amounts
from growthcore.reading.building.ledger.crops import crops_in, on_their_clocks
from growthcore.reading.building.ledger.entries import entries_of, without_repeats
from growthcore.reading.building.ledger.naming import Animals
from growthcore.reading.building.ledger.placing import place_entries
from growthcore.reading.building.ledger.series import Timeline, dated_by_stockings, timeline_of
from growthcore.reading.building.ledger.tables import (
    LedgerTable,
    Ponds,
    Whereabouts,
    joined_table,
    main_table,
)
from growthcore.reading.building.recipe import Join, Recipe
from growthcore.reading.tables.table import Table
from growthcore.reading.words import word_set
from growthcore.records.dates import day_number
from growthcore.records.design import ponds_of
from growthcore.records.events import values_by_name
from growthcore.records.units import DAY_DECIMALS, IN_GRAMS

Joined = list[tuple[Join, Table]]
"""The other tables, each with how it is matched to the measurements."""

_OF_A_SAMPLE = word_set("of_a_sample")
# The largest animals are those at this quantile, so that a slip of the pen does not count.
_LARGE = 0.95


@dataclass(frozen=True, eq=False)
class Farm:
    """A farm's tables, with its crops told apart and each entry given to one."""

    rows: pd.DataFrame
    """The measurements, each under its crop's name and on its clock."""
    crops: pd.DataFrame
    """As `crops_in` gives them, with `first_day`, `last_day` (of sampling) and `hectares`."""
    entries: pd.DataFrame
    tables: list[LedgerTable]
    """That of the measurements comes first."""
    timeline: Timeline
    animals: Animals
    count_on_trial: str | None
    """A column that counts the samples, and is taken for the number alive only if that fits."""

    @property
    def is_retimed(self) -> bool:
        """Whether the dates of any crop count from a zero that was found for it here."""
        return bool(self.crops["is_retimed"].any())


def read_farm(table: Table, rows: pd.DataFrame, joined: Joined, recipe: Recipe) -> Farm:
    """Tell a farm's crops apart, and give each entry of its tables to one of them.

    `rows` are all the rows of `table` as `measure` gives them, the unusable ones included.
    """
    timeline = timeline_of(table, rows, recipe)
    animals = _animals(rows, recipe)
    tables = _tables(table, timeline, joined, recipe, animals)
    count_on_trial = _count_that_may_be_the_stock(tables, timeline, recipe)
    if count_on_trial:
        tables[0] = replace(tables[0], roles=tables[0].roles | {count_on_trial: "alive"})
    entries = pd.concat([entries_of(each, animals) for each in tables], ignore_index=True)

    if (dated := dated_by_stockings(timeline, entries)) is not timeline:
        timeline = dated
        tables[0] = replace(tables[0], dates=timeline.rows["when"])
        entries = pd.concat([entries_of(each, animals) for each in tables], ignore_index=True)
    crops = crops_in(timeline, entries, recipe)
    rows = on_their_clocks(rows, timeline, crops, bool(recipe.tag))
    crops = _with_days(crops, rows, timeline)
    crops["hectares"] = _areas(tables, crops)
    entries = place_entries(entries, crops, timeline)
    return Farm(rows, crops, entries, tables, timeline, animals, count_on_trial)


def _animals(rows: pd.DataFrame, recipe: Recipe) -> Animals:
    grams = IN_GRAMS.get(recipe.size_unit or "", math.nan)
    largest = float(rows["size"].quantile(_LARGE)) * grams
    return Animals(largest, 1.0 if math.isnan(grams) else grams)


def _tables(
    table: Table, timeline: Timeline, joined: Joined, recipe: Recipe, animals: Animals
) -> list[LedgerTable]:
    rows = timeline.rows
    ponds = Ponds(table, Whereabouts(rows["place"], rows["series"]), timeline.pond_column)
    nothing = pd.Series(np.nan, rows.index)
    dates, days = (rows["when"], nothing) if timeline.is_dated else (nothing, rows["when"])
    tables = [main_table(ponds, recipe, dates, days, animals)]
    tables += [joined_table(other, join, ponds, recipe, animals) for join, other in joined]
    sampled = rows.index[rows["size"].notna()]
    return [without_repeats(each, sampled) for each in tables]


def _count_that_may_be_the_stock(
    tables: list[LedgerTable], timeline: Timeline, recipe: Recipe
) -> str | None:
    """Name the column of sample counts, if it may also be the number alive.

    In a trial all the fish of a tank are weighed, so "Number of fish" is both.
    """
    main = tables[0]
    if not recipe.count or recipe.count in main.roles or recipe.tally:
        return None
    if any(each.having("alive", "survival", "deaths", "deaths_total") for each in tables):
        return None
    column = main.table.columns[recipe.count]
    if headers.has_any_word(column.meaning, _OF_A_SAMPLE):
        return None
    rows = timeline.rows.assign(count=column.values).dropna(subset=["count", "when"])
    if rows.duplicated(["line", "when"]).any():
        return None
    changes = rows.sort_values("when").groupby(["line", "series"])["count"].diff()
    return None if (changes > 0).any() else recipe.count


def _with_days(crops: pd.DataFrame, rows: pd.DataFrame, timeline: Timeline) -> pd.DataFrame:
    """Give each crop the zero that its rows have, and its first and last day."""
    sampled = rows.dropna(subset=["time", "size"])
    by_crop = sampled.groupby(ponds_of(sampled), observed=True)
    last_day = by_crop["time"].max().rename(str) * timeline.days_per_unit
    zero = crops["zero"]
    if timeline.is_dated:
        dates = by_crop["zero"].min().rename(str)
        zero = zero.fillna(pd.Series(day_number(dates), dates.index))
    first_day = (crops["arrived"].fillna(crops["begins"]) - zero).round(DAY_DECIMALS)
    is_from_zero = crops["counts_from_stocking"] & crops["arrived"].isna()
    return crops.assign(zero=zero, first_day=first_day.mask(is_from_zero, 0.0), last_day=last_day)


def _areas(tables: list[LedgerTable], crops: pd.DataFrame) -> pd.Series:
    """Give each crop's area in hectares, from any table that states it with its unit."""
    hectares = pd.Series(np.nan, crops.index)
    for table in tables:
        for column in table.having("area"):
            if (areas := amounts.hectares_in(column)) is not None:
                of_pond = areas.where(areas > 0).groupby(table.where.place).last()
                hectares = hectares.fillna(values_by_name(crops["pond"], of_pond))
    return hectares
