"""Whether a row is one animal, a mean, a total, or a count per kg."""

from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.reading.building import headers
from growthcore.reading.building.assembling import spread_name
from growthcore.reading.building.columns import (
    number_columns,
    quantity_of,
    size_kind_of,
    size_unit_of,
)
from growthcore.reading.building.headers import has_any_word, words
from growthcore.reading.building.recipe import NONE, Recipe, SizeIs
from growthcore.reading.guessing import vocabulary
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


def count_per_weight(profile: Profile, field: Field) -> SizeIs | None:
    """Shrimp are sold by the count per kg, which harvest records call just "size"."""
    if stated := vocabulary.count_per_weight(field.meaning):
        return stated
    if field.meaning not in ("size", "count") or size_unit_of(field.column):
        return None
    harvests = any(
        has_any_word(other.meaning, headers.HARVESTS) for other in profile.fields.values()
    )
    weighed = any(size_kind_of(other.column) == "weight" for other in profile.numbers)
    return "per_kg" if harvests and weighed and 10 <= np.median(field.known) <= 400 else None


def with_sampling(table: Table, recipe: Recipe, time: Column, size: Column) -> Recipe:
    """`size_is` stays None where it takes the owner to tell a total from a mean."""
    size_is = recipe.size_is or ("each" if recipe.tally else None)
    taken = {time.name, size.name, recipe.tally, *(recipe.tag or ()), *(recipe.pond or ())}
    free = [column for column in number_columns(table) if column.name not in taken]
    count = recipe.count
    spread = recipe.spread
    if count is None:
        is_stock = "biomass" in words(size.meaning)
        counts = [
            column
            for column in free
            if headers.is_count(column.meaning) or (is_stock and quantity_of(column) == "alive")
            if _holds_counts(column, time)
        ]
        # The sample is the smaller of two counts, and a biomass goes with the larger.
        counts.sort(key=lambda column: column.values.median(), reverse=is_stock)
        count = counts[0].name if counts else NONE
    if spread is None and spreads_in(size.cells) is not None:
        spread = spread_name(size)
    if spread is None:
        spread = _spread(table, free, size) if size_is in (None, "each") else NONE
    spread_is = recipe.spread_is
    if spread and spread_is is None:
        stated = table.columns.get(spread)
        said = words(stated.meaning if stated else english(f"{table.title} {size.name}"))
        spread_is = "se" if "se" in said else "cv" if "cv" in said else "sd"
    if size_is is None:
        size_is = "each"
        if count and not spread and size_kind_of(size) != "length":
            ponds = [table.columns[name] for name in recipe.pond or ()]
            size_is = _total_or_mean(size, table.columns[count], time, ponds)
    if recipe.count is None and count and size_is == "each" and not spread:
        # Thousands are the pond's stock, and not the sample that was measured.
        count = count if table.columns[count].values.median() <= _LARGEST_SAMPLE else NONE
    return replace(recipe, size_is=size_is, count=count, spread=spread, spread_is=spread_is)


def _holds_counts(column: Column, time: Column) -> bool:
    """And does not number the rows, or the fish of each sampling."""
    values = column.values.dropna()
    if values.empty or (values % 1 != 0).any() or values.max() <= 1:
        return False
    return not ((values.diff() == 1).mean() > 0.6 or values.groupby(time.cells).min().max() == 1)


def _spread(table: Table, free: list[Column], size: Column) -> str:
    """The SD, SE or CV that names this kind of size, or else stands right of it."""
    order = list(table.columns.values())
    sizes = [
        column
        for column in number_columns(table)
        if vocabulary.names_a_size(column) or column is size
    ]

    def belongs(column: Column) -> bool:
        if kind := headers.size_kind(" ".join(w for w in words(column.meaning) if len(w) > 1)):
            return kind == size_kind_of(size)
        rest = set(words(column.meaning)) - vocabulary.SPREADS
        left = [other for other in sizes if order.index(other) < order.index(column)]
        return all(len(word) <= 2 for word in rest) and (left or sizes)[-1] is size

    for word in ("sd", "se", "cv"):
        for column in free:
            if word in words(column.meaning) and belongs(column):
                return column.name
    return NONE


def _total_or_mean(size: Column, count: Column, time: Column, pond: list[Column]) -> SizeIs | None:
    if vocabulary.is_per_animal(size.meaning):
        return "each"
    if has_any_word(size.meaning, vocabulary.TOTALS | {"sample"}):
        return "total"
    if count.meaning in ("n", "sample size"):
        return "each"
    # A total rises and falls with its count, beside the other samples of its day and its pond.
    logs = pd.DataFrame({"size": size.values, "count": count.values})
    logs = logs[(logs > 0).all(axis="columns")].apply(np.log)
    df = len(logs) + 1
    for key in ([time], pond) if pond else ([time],):
        alike = logs.groupby([column.cells for column in key])
        logs = logs - alike.transform("median")
        df = df - alike.ngroups
    as_mean = logs["size"].abs().sum()
    as_total = (logs["size"] - logs["count"]).abs().sum()
    # Counts that differ by a few percent may differ only by miscounting, which tells nothing.
    if df >= 5 and logs["count"].abs().mean() > 0.08 and max(as_mean, as_total) > 0:
        evidence = 2 * df * np.log(max(as_mean, 1e-9) / max(as_total, 1e-9))
        if abs(evidence) > _DECISIVE:
            return "total" if evidence > 0 else "each"
    smallest = size.values[size.values > 0].min() * IN_GRAMS.get(size_unit_of(size) or "", np.nan)
    return "total" if smallest > _LARGEST_AT_STOCKING else None
