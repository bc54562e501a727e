"""Sentences on what was assumed in reading a table, and on layouts that would mislead."""

from collections.abc import Iterator

import pandas as pd

from growthcore.reading.building import columns as of
from growthcore.reading.building import headers
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.tables.table import Column, Table
from growthcore.text import count, listed, quoted, some


def caveats(
    table: Table, recipe: Recipe, time: Column, size: Column, rows: pd.DataFrame
) -> tuple[str, ...]:
    """What the user should know about the study, the gravest first."""
    group = table.columns[recipe.group] if recipe.group else None
    used = (n for role, names in recipe.roles().items() if role != "covariates" for n in names)
    return (
        *_on_samples(table, recipe, size, rows),
        *_on_restarts(rows),
        *_on_blocks(time, group),
        *(note for name in dict.fromkeys(used) for note in table.columns[name].notes),
        *_on_units(size),
        *_on_dates(table, recipe, time, group),
        *_on_groups(rows),
        *table.notes,
    )


def _on_samples(table: Table, recipe: Recipe, size: Column, rows: pd.DataFrame) -> Iterator[str]:
    name, counts = quoted(size.name), quoted(recipe.count or "")
    if recipe.size_is in ("per_kg", "per_lb"):
        yield f"{name} is taken as a count per {recipe.size_is[4:]}, and turned into grams each."
    if recipe.size_is == "total":
        yield f"{name} is taken as the total for the number in {counts}, and divided by it."
    elif recipe.size_is == "each" and not recipe.count and _is_a_total(size):
        yield f"{name} is taken as the weight of one animal, since there is no count beside it."
    if recipe.size_is == "each" and not of.size_kind(size) and _falls(rows):
        yield f"{name} falls with time. If it is a count per kg, choose that for “Each size is”."
    if recipe.tally:
        yield f"Each size stands for as many animals as {quoted(recipe.tally)} gives."
    if not recipe.count:
        return
    if recipe.individuals and "sd" in rows:
        yield f"Fits count every animal in {counts}, by way of the SDs, with additive error only."
    else:
        yield f"Each row is a mean, and is weighted by {counts}."
    if missing := int((~(table.columns[recipe.count].values[rows.index] > 0)).sum()):
        yield f"The median count stands in for the missing one in {count(missing, 'row')}."


def _falls(rows: pd.DataFrame) -> bool:
    steps = rows.groupby("time")["size"].median().diff().dropna()
    return bool((steps < 0).mean() > 0.75)


def _is_a_total(size: Column) -> bool:
    return of.size_kind(size) == "weight" and "biomass" in headers.words(size.meaning)


def _on_restarts(rows: pd.DataFrame) -> Iterator[str]:
    """Sizes that halve and grow again, time after time, are several crops taken for one."""
    keys = [rows["group"] if "group" in rows else pd.Series("", rows.index), rows["time"]]
    medians = rows["size"].groupby(keys, observed=True).median()
    by_group = medians.groupby(level=0, observed=True)
    falls = (medians < by_group.shift(1) / 2) & (by_group.shift(-1) > medians)
    lasting = falls & (by_group.shift(-2) < by_group.shift(1)) & (medians < by_group.shift(2) / 1.5)
    if lasting.groupby(level=0, observed=True).any().mean() >= 0.25:
        yield (
            "Sizes drop by half and then grow again, as when several crops or year classes are "
            "taken for one. Group by a column that tells them apart, or use an age for the time."
        )


def _on_blocks(time: Column, group: Column | None) -> Iterator[str]:
    for column in filter(None, (time, group)):
        blank = column.cells == ""
        if not blank.iloc[0] and blank.mean() >= 0.5:
            yield (
                f"{quoted(column.name)} is blank in {count(int(blank.sum()), 'row')}. If a blank "
                "means “as above”, write it on every row."
            )


def _on_units(size: Column) -> Iterator[str]:
    if size.cell_units is not None and size.cell_units.nunique() > 1:
        units = listed(sorted(size.cell_units.dropna().unique()))
        yield f"{quoted(size.name)} mixes {units}; its sizes were converted to one unit."


def _on_dates(table: Table, recipe: Recipe, time: Column, group: Column | None) -> Iterator[str]:
    if time.kind != "date":
        return
    if recipe.start:
        yield f"Time counts from the date in {quoted(recipe.start)}."
        return
    if recipe.origin == "pond" and recipe.pond:
        each = quoted(recipe.pond[-1])
        yield f"Time counts from the first date of each {each}, and is not an age."
        return
    first, group = time.values.min(), group if recipe.origin != "file" else None
    starts = time.values.groupby(group.cells).min() if group else None
    if group and starts is not None and starts.nunique() > 1:
        yield f"Time counts from the first date of each {quoted(group.name)}, and is not an age."
    else:
        yield f"Time counts from the first date, {first.day} {first:%B %Y}, and is not an age."
    if (
        recipe.pond
        and recipe.origin != "file"
        and (holder := table.columns[recipe.pond[-1]]) is not group
    ):
        by_group = time.values.groupby(group.cells).transform("min") if group else first
        late = time.values.groupby(holder.cells).transform("min") - by_group
        span = (time.values - by_group).max()
        if (late > span / 5).any():
            yield (
                f"Each {quoted(holder.name)} has its own first date. If they were stocked at "
                "different times, group by that column."
            )


def _on_groups(rows: pd.DataFrame) -> Iterator[str]:
    if "group" not in rows:
        return
    spellings: dict[str, list[str]] = {}
    for label in rows["group"].cat.categories:
        spellings.setdefault("".join(label.casefold().split()), []).append(label)
    if alike := next((labels for labels in spellings.values() if len(labels) > 1), None):
        yield f"{some(alike)} are kept as different groups. If they are one, spell them alike."
