"""Whether a row is one animal, a mean, a total, or a count per kg."""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from growthcore.reading.building import headers, vocabulary
from growthcore.reading.building.assembling import spread_name
from growthcore.reading.building.columns import (
    number_columns,
    quantity_of,
    size_kind_of,
    size_unit_of,
)
from growthcore.reading.building.headers import has_any_word, words
from growthcore.reading.building.recipe import NONE, Recipe, SizeIs
from growthcore.reading.guessing.profile import Field, Profile
from growthcore.reading.tables.numbers import spreads_in
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english
from growthcore.records.units import IN_GRAMS

_DECISIVE = 6.0
"""In twice the log of a likelihood ratio: odds of 20 to 1."""
_LARGEST_AT_STOCKING = 1_000
"""Grams. Hardly any farm starts with animals heavier than this."""
_LARGEST_SAMPLE = 500
"""A larger count is the pond's stock, and not the sample that was measured."""
# A bare "Number" with this many values in one sampling numbers its animals.
_FEWEST_NUMBERED_ANIMALS = 3
# Shrimp are harvested at between these counts per kg.
_FEWEST_PER_KG = 10
_MOST_PER_KG = 400
# A column that goes up by one in this share of the rows numbers them.
_SHARE_COUNTING_UP = 0.6
# The numbers can tell totals from means only with so many degrees of freedom.
_FEWEST_DEGREES_OF_FREEDOM = 5
# Counts that differ by less than this share may differ only by miscounting, which tells nothing.
_MISCOUNT = 0.08
# This keeps a ratio finite where one reading leaves no scatter at all.
_LEAST_SCATTER = 1e-9
# Beside "SD", a word this short is a unit or a code, and does not name something else.
_LONGEST_CODE = 2


def count_per_weight(profile: Profile, field: Field) -> SizeIs | None:
    """Tell whether a size is a count per kg or lb. Harvest records call that just "size"."""
    if stated := vocabulary.count_per_weight(field.meaning):
        return stated
    if field.meaning not in ("size", "count") or size_unit_of(field.column):
        return None
    has_harvests = any(
        has_any_word(other.meaning, headers.HARVESTS) for other in profile.fields.values()
    )
    has_weights = any(size_kind_of(other.column) == "weight" for other in profile.numbers)
    if has_harvests and has_weights and _FEWEST_PER_KG <= np.median(field.known) <= _MOST_PER_KG:
        return "per_kg"
    return None


def with_sampling(table: Table, recipe: Recipe, time: Column, size: Column) -> Recipe:
    """Guess the count and the spread behind each size, and whether the size is a total.

    `size_is` stays None where only the owner can tell a total from a mean.
    """
    size_is = recipe.size_is or ("each" if recipe.tally else None)
    taken = {time.name, size.name, recipe.tally, *(recipe.tag or ()), *(recipe.pond or ())}
    free = [column for column in number_columns(table) if column.name not in taken]
    count = _count(free, time, size) if recipe.count is None else recipe.count

    spread = recipe.spread
    if spread is None and spreads_in(size.cells) is not None:
        spread = spread_name(size)
    elif spread is None:
        spread = _spread(table, free, size) if size_is in (None, "each") else NONE
    spread_is = recipe.spread_is
    if spread and spread_is is None:
        spread_is = _kind_of_spread(table, spread, size)

    if size_is is None:
        size_is = "each"
        if count and not spread and size_kind_of(size) != "length":
            ponds = [table.columns[name] for name in recipe.pond or ()]
            size_is = _total_or_mean(size, table.columns[count], time, ponds)
    count_is_idle = recipe.count is None and count and size_is == "each" and not spread
    if count_is_idle and _counts_no_sample(table, table.columns[count], time, recipe):
        count = NONE
    return replace(recipe, size_is=size_is, count=count, spread=spread, spread_is=spread_is)


def _counts_no_sample(table: Table, count: Column, time: Column, recipe: Recipe) -> bool:
    """Whether a count is of the pond's whole stock, or only numbers the animals of a sampling."""
    if count.values.median() > _LARGEST_SAMPLE:
        return True
    sampling = [table.columns[name].cells for name in recipe.pond or ()] + [time.cells]
    different = count.values.groupby(sampling).nunique()
    return count.meaning == "number" and bool(different.median() >= _FEWEST_NUMBERED_ANIMALS)


def _count(free: list[Column], time: Column, size: Column) -> str:
    """Name the column with the number of animals behind each size."""
    is_biomass = "biomass" in words(size.meaning)
    counts = [
        column
        for column in free
        if headers.is_count(column.meaning) or (is_biomass and quantity_of(column) == "alive")
        if _holds_counts(column, time)
    ]
    # The sample is the smaller of two counts, and a biomass goes with the larger.
    counts.sort(key=lambda column: column.values.median(), reverse=is_biomass)
    return counts[0].name if counts else NONE


def _kind_of_spread(table: Table, spread: str, size: Column) -> Literal["sd", "se", "cv"]:
    """Tell from its header what a spread is.

    For one after ±, the title or the size's header tells.
    """
    column = table.columns.get(spread)
    header_words = words(column.meaning if column else english(f"{table.title} {size.name}"))
    if "se" in header_words:
        return "se"
    return "cv" if "cv" in header_words else "sd"


def _holds_counts(column: Column, time: Column) -> bool:
    """Whether a column has whole numbers that count animals, and do not merely number them."""
    values = column.values.dropna()
    if values.empty or (values % 1 != 0).any() or values.max() <= 1:
        return False
    numbers_the_rows = (values.diff() == 1).mean() > _SHARE_COUNTING_UP
    numbers_the_animals = values.groupby(time.cells).min().max() == 1
    return not (numbers_the_rows or numbers_the_animals)


def _spread(table: Table, free: list[Column], size: Column) -> str:
    """Name the SD, SE or CV that names this kind of size, or else stands to the right of it."""
    order = list(table.columns.values())
    sizes = [
        column
        for column in number_columns(table)
        if vocabulary.names_a_size(column) or column is size
    ]

    def belongs(column: Column) -> bool:
        """Whether a spread is that of `size`, by its header or else by its place."""
        # A single letter, such as the "l" of "mg/l", is too little to name a kind of size.
        without_letters = " ".join(word for word in words(column.meaning) if len(word) > 1)
        if kind := headers.size_kind(without_letters):
            return kind == size_kind_of(size)
        rest = set(words(column.meaning)) - vocabulary.SPREADS
        if any(len(word) > _LONGEST_CODE for word in rest):
            return False
        sizes_to_the_left = [other for other in sizes if order.index(other) < order.index(column)]
        return (sizes_to_the_left or sizes)[-1] is size

    for word in ("sd", "se", "cv"):
        for column in free:
            if word in words(column.meaning) and belongs(column):
                return column.name
    return NONE


def _total_or_mean(size: Column, count: Column, time: Column, pond: list[Column]) -> SizeIs | None:
    """Tell whether a weight is a sample's total, by its header or its numbers. None if unclear."""
    if vocabulary.is_per_animal(size.meaning):
        return "each"
    if has_any_word(size.meaning, vocabulary.TOTALS | {"sample"}):
        return "total"
    if count.meaning in ("n", "sample size"):
        return "each"
    evidence = _evidence_for_a_total(size, count, time, pond)
    if abs(evidence) > _DECISIVE:
        return "total" if evidence > 0 else "each"
    smallest = size.values[size.values > 0].min() * IN_GRAMS.get(size_unit_of(size) or "", np.nan)
    return "total" if smallest > _LARGEST_AT_STOCKING else None


def _evidence_for_a_total(size: Column, count: Column, time: Column, pond: list[Column]) -> float:
    """Give twice the log of the odds that the weights are totals, or 0 if the counts cannot tell.

    Beside the other samples of its day and its pond, a total rises and falls with its count.
    """
    logs = pd.DataFrame({"size": size.values, "count": count.values})
    logs = logs[(logs > 0).all(axis="columns")].apply(np.log)
    degrees_of_freedom = len(logs) + 1
    for key in ([time], pond) if pond else ([time],):
        alike = logs.groupby([column.cells for column in key])
        logs = logs - alike.transform("median")
        degrees_of_freedom -= alike.ngroups
    if degrees_of_freedom < _FEWEST_DEGREES_OF_FREEDOM or logs["count"].abs().mean() <= _MISCOUNT:
        return 0
    scatter_as_mean = max(logs["size"].abs().sum(), _LEAST_SCATTER)
    scatter_as_total = max((logs["size"] - logs["count"]).abs().sum(), _LEAST_SCATTER)
    return float(2 * degrees_of_freedom * np.log(scatter_as_mean / scatter_as_total))
