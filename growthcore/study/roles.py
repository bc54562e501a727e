"""Guessing which column has which role, and the units."""

from dataclasses import replace
from itertools import permutations

from growthcore.study import columns as of
from growthcore.study import vocabulary
from growthcore.study.columns import find_column, rise_with, size_score, time_score
from growthcore.study.grouping import with_grouping
from growthcore.study.recipe import NONE, Recipe
from growthcore.study.samples import count_per_weight, with_sampling
from growthcore.study.units import kind_of
from growthcore.tables.table import Column, Table

_SINGLE = ("time", "start", "size", "count", "spread", "other_size", "group", "treatment")
_SEVERAL = ("pond", "tag", "covariates")
_MOST_COLUMNS_PAIRED = 12
_RISING = 0.5
"""The rank correlation with time above which an unnamed column may be a size."""


def complete(table: Table, recipe: Recipe) -> Recipe:
    """`recipe` with its gaps guessed. The time and the size stay None if nothing will do."""
    recipe = _spelt_as_in(table, recipe)
    taken = used_columns(recipe)
    time = table.columns[recipe.time] if recipe.time else time_by_header(table, taken)
    taken |= {time.name} if time else set()
    size = table.columns[recipe.size] if recipe.size else _size_by_header(table, time, taken)
    if time is None or size is None:
        time, size = _by_values(table, time, size, taken)
    recipe = replace(recipe, time=time.name if time else None, size=size.name if size else None)
    if time is None or size is None or time.kind == "text" or size.kind != "number":
        return recipe
    if recipe.start is None:
        recipe = replace(recipe, start=_start(table, time))
    recipe = with_grouping(table, recipe, time, size)
    recipe = with_sampling(table, recipe, time, size)
    recipe = _with_other_size(table, _with_units(recipe, time, size))
    if recipe.covariates is None:
        recipe = replace(recipe, covariates=_covariates(table, recipe))
    return recipe


def used_columns(recipe: Recipe) -> set[str]:
    """The columns that have a role other than covariate."""
    single = (getattr(recipe, role) for role in _SINGLE)
    return {name for name in (*single, *(recipe.pond or ()), *(recipe.tag or ())) if name}


def _spelt_as_in(table: Table, recipe: Recipe) -> Recipe:
    exact: dict[str, object] = {}
    for role in _SINGLE:
        if name := getattr(recipe, role):
            exact[role] = find_column(table, name).name
    for role in _SEVERAL:
        if names := getattr(recipe, role):
            exact[role] = tuple(find_column(table, name).name for name in names)
    return replace(recipe, **exact)  # type: ignore[arg-type]


def time_by_header(table: Table, taken: set[str]) -> Column | None:
    free = [column for column in table.with_values() if column.name not in taken]
    candidates = [column for column in free if time_score(column) > 1] or [
        c for c in free if c.kind == "date" and vocabulary.says(c.meaning, vocabulary.HARVESTS)
    ]
    return max(candidates, key=lambda c: (of.varies(c), time_score(c)), default=None)


def _start(table: Table, time: Column) -> str:
    """The column that gives each row its day zero, where samplings mostly follow it."""
    for column in table.with_values():
        if column.kind == "date" and column is not time and column.values.notna().mean() > 0.2:
            known = column.values.notna()
            follows = time.kind != "date" or (time.values >= column.values)[known].mean() > 0.5
            if follows and vocabulary.names_a_start(column.meaning):
                return column.name
    return NONE


def _size_by_header(table: Table, time: Column | None, taken: set[str]) -> Column | None:
    free = [column for column in of.numeric(table) if column.name not in taken]
    graded = [column for column in free if count_per_weight(table, column)]
    candidates = [c for c in free if size_score(c) > 1 and c not in graded]
    if time is not None:
        bulk = any(vocabulary.is_count(column.meaning) for column in free)
        candidates = [
            c
            for c in candidates
            if of.names_a_size(c) or rise_with(time, c) > _RISING or (bulk and of.size_kind(c))
        ]
    best = max(candidates, key=lambda c: (size_score(c), _mostly_filled(c)), default=None)
    # Beside a count per kg, a weight is the harvest's, unless it is the same size again.
    if graded and (best is None or rise_with(graded[0], best) > -0.9):
        return graded[0]
    return best


def _mostly_filled(column: Column) -> bool:
    return bool(column.values.notna().mean() > 0.5)


def _by_values(
    table: Table, time: Column | None, size: Column | None, taken: set[str]
) -> tuple[Column | None, Column | None]:
    """Where headers say nothing: the pair of columns that most nearly rise together."""
    if time is None and any(column.kind == "date" for column in table.with_values()):
        return time, size
    free = [c for c in table.with_values() if c.name not in taken and of.says_nothing(c)]
    free = [column for column in free if _mostly_filled(column)]
    if len(free) > 2 - (time is not None) - (size is not None):
        free = [column for column in free if not _numbers_the_rows(column)]
    free = [column for column in free if column is not size][:_MOST_COLUMNS_PAIRED]
    if time is not None:
        pairs = [(time, column) for column in free]
    elif size is not None:
        pairs = [(column, size) for column in free]
    else:
        pairs = [(t, y) for t, y in permutations(free, 2) if _is_more_like_time(t, y, free)]
    rises = {(t, y): rise_with(t, y) for t, y in pairs if y.kind == "number"}
    best = max(rises, key=lambda pair: round(rises[pair], 2), default=None)
    return best if best and rises[best] > _RISING else (time, size)


def _numbers_the_rows(column: Column) -> bool:
    return column.kind == "number" and bool((column.values.diff().iloc[1:] == 1).all())


def _is_more_like_time(first: Column, second: Column, order: list[Column]) -> bool:
    """Times repeat more than sizes do, and are written to their left."""
    repeats = second.values.nunique() / max(first.values.nunique(), 1)
    return repeats > 2 or (repeats >= 0.5 and order.index(first) < order.index(second))


def _with_units(recipe: Recipe, time: Column, size: Column) -> Recipe:
    time_unit, size_unit = recipe.time_unit, recipe.size_unit
    if time.kind == "date":
        time_unit = time_unit or "day"
    elif time_unit is None:
        time_unit = of.time_unit(time) or NONE
    if recipe.size_is in ("per_kg", "per_lb"):
        size_unit = "g"
    elif size_unit is None:
        size_unit = of.size_unit(size) or NONE
    kind = kind_of(size_unit) or recipe.size_kind or vocabulary.size_kind(size.meaning)
    return replace(recipe, time_unit=time_unit, size_unit=size_unit, size_kind=kind)


def _with_other_size(table: Table, recipe: Recipe) -> Recipe:
    """The length beside a weight, or the weight beside a length."""
    other, taken = recipe.other_size, used_columns(recipe)
    if other is None:
        wanted = {"length": "weight", "weight": "length"}.get(recipe.size_kind or "", "")
        free = (c for c in of.numeric(table) if c.name not in taken and of.size_kind(c) == wanted)
        best = max((c for c in free if size_score(c) >= 8), key=size_score, default=None)
        other = best.name if best else NONE
    unit = recipe.other_unit
    if unit is None:
        unit = (other and of.size_unit(table.columns[other])) or NONE
    return replace(recipe, other_size=other, other_unit=unit)


def _covariates(table: Table, recipe: Recipe) -> tuple[str, ...]:
    taken = used_columns(recipe) - {recipe.group, recipe.treatment}
    return tuple(
        column.name
        for column in of.numeric(table)
        if column.name not in taken and of.recorded(column) and not column.doubt
    )
