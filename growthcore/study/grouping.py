"""Guessing which columns name the treatments, ponds, tagged animals and groups."""

from dataclasses import replace

import pandas as pd

from growthcore.study.conditions import quantity
from growthcore.study.recipe import NONE, Recipe
from growthcore.study.vocabulary import (
    REMARKS,
    enclosure_score,
    says,
    tag_score,
    treatment_score,
)
from growthcore.tables.columns import labels
from growthcore.tables.table import Column, Table

_SHARE_A_POND = frozenset({"sex", "gender"})


def with_grouping(table: Table, recipe: Recipe, time: Column, size: Column) -> Recipe:
    start = table.columns[recipe.start] if recipe.start and time.kind == "date" else None
    columns = [column for column in table.columns.values() if column not in (time, size, start)]
    enclosures = [c for c in columns if enclosure_score(c.meaning) and labels(c.cells).count()]
    enclosures.sort(key=lambda column: -enclosure_score(column.meaning))
    treatment, group, pond, tag = recipe.treatment, recipe.group, recipe.pond, recipe.tag
    if treatment is None:
        treatment = _treatment(columns, enclosures)
    if group is None:
        group = _group(columns, time, start, treatment)
    named = {*(pond or ()), *(tag or ()), *(column.name for column in enclosures)}
    if recipe.treatment is None and not treatment and group not in named:
        treatment = group
    treatments = [table.columns[treatment]] if treatment else []
    if pond is None:
        pond = _pond(enclosures, treatments, time, start)
    if tag is None:
        tag = _tag(columns, [table.columns[name] for name in pond], time, size)
    return replace(recipe, treatment=treatment, group=group, pond=pond, tag=tag)


def _varies_within(column: Column, key: list[Column]) -> float:
    """The share of the key's values under which the column has several."""
    return float((labels(column.cells).groupby([c.cells for c in key]).nunique() > 1).mean())


def _treatment(columns: list[Column], enclosures: list[Column]) -> str:
    named = [c for c in columns if treatment_score(c.meaning) and labels(c.cells).nunique() > 1]
    if named:
        return max(named, key=lambda column: treatment_score(column.meaning)).name
    # Or else the one thing that was set for whole ponds, at a few levels.
    ponds = enclosures[0].cells.nunique() if enclosures else 0
    set_for_ponds = [
        column
        for column in columns
        if (column.kind == "text" or quantity(column.meaning) not in (None, "stocked"))
        and column not in enclosures
        and not says(column.meaning, REMARKS)
        and 1 < column.values.nunique() <= min(ponds / 2, 8)
        and column.values.notna().mean() > 0.9
        and not _varies_within(column, enclosures[:1])
    ]
    return (
        set_for_ponds[0].name
        if len(set_for_ponds) == 1 and quantity(set_for_ponds[0].meaning) != "area"
        else NONE
    )


def _group(columns: list[Column], time: Column, start: Column | None, treatment: str) -> str:
    """The likeliest column whose groups each have enough times for a curve."""
    scores = {c: 11 if c.name == treatment else _group_score(c) for c in columns}
    firsts = {}
    for column in sorted(filter(scores.get, columns), key=lambda column: -scores[column]):
        times = time.values.groupby(labels(column.cells))
        if times.ngroups > 1 and times.nunique().median() >= min(3, time.values.nunique()):
            if time.kind != "date" or start:
                return column.name
            firsts[column.name] = times.transform("min")
    if not firsts:
        return NONE
    # Dates count from the group's first, so a group must not span crops that began at other times.
    elapsed = {name: (time.values - first).mean() for name, first in firsts.items()}
    likeliest, shortest = next(iter(elapsed)), min(elapsed, key=lambda name: elapsed[name])
    return shortest if elapsed[shortest] < 0.95 * elapsed[likeliest] else likeliest


def _group_score(column: Column) -> int:
    meaning = column.meaning
    by_header = max(treatment_score(meaning), enclosure_score(meaning))
    if by_header or column.kind != "text" or tag_score(meaning):
        return by_header
    repeats = column.values.nunique() <= len(column.values) / 3
    return 2 if not says(meaning, REMARKS) and repeats and column.values.notna().mean() > 0.9 else 0


def _pond(
    enclosures: list[Column], treatments: list[Column], time: Column, start: Column | None
) -> tuple[str, ...]:
    """Replicate A of one treatment is not replicate A of the next, nor is one crop the next."""
    key = enclosures[:1]
    if not key:
        return ()
    others = [column for column in enclosures[1:] if enclosure_score(column.meaning) > 1]
    others += [column for column in treatments if not says(column.meaning, _SHARE_A_POND)]
    for column in others:
        if _varies_within(column, key) > 0.1:
            key.insert(0, column)
    if start and _varies_within(start, key) and not _varies_within(start, [*key, time]):
        key.append(start)
    return tuple(column.name for column in key)


def _tag(columns: list[Column], pond: list[Column], time: Column, size: Column) -> tuple[str, ...]:
    tags = [column for column in columns if tag_score(column.meaning)]
    for tag in sorted(tags, key=lambda column: -tag_score(column.meaning)):
        for key in ([tag], [*pond, tag]):
            if _follows_animals(key, pond, time, size):
                return tuple(column.name for column in key)
    return ()


def _follows_animals(key: list[Column], pond: list[Column], time: Column, size: Column) -> bool:
    """Whether `key` is a tag, and not a count that starts again at each sampling."""
    animal = time.cells.groupby([column.cells for column in key]).ngroup()
    rows = pd.DataFrame({"animal": animal, "time": time.values, "size": size.values})
    rows = rows[labels(key[-1].cells).notna()].dropna().drop_duplicates()
    if (
        rows["animal"].duplicated().mean() < 0.1
        or rows.duplicated(["animal", "time"]).mean() > 0.05
    ):
        return False
    # A tagged animal that is large among its fellows at one sampling is large at the next.
    fellows = rows.groupby([rows["time"], *(column.cells for column in pond)])["size"]
    if pond and fellows.size().max() == 1:
        return False
    rows["lead"] = rows["size"] - fellows.transform("mean")
    rows["next"] = rows.sort_values("time").groupby("animal")["lead"].shift(-1)
    pairs = rows.loc[rows["lead"] != 0, ["lead", "next"]].dropna()
    return len(pairs) < 20 or bool(pairs.rank().corr().iloc[0].iloc[1] > 0.4)
