"""Tables of any layout to one row for each measurement."""

from dataclasses import replace

from growthcore.errors import DataError
from growthcore.study.columns import find_column, names_a_size, numeric, time_score, varies
from growthcore.study.layouts import ponds, start_end, times
from growthcore.study.layouts.calendar import with_whole_date
from growthcore.study.recipe import Layout, Recipe
from growthcore.tables.table import Table

LAYOUTS: dict[Layout, str] = {
    "long": "a row for each measurement",
    "ponds": "a column for each pond",
    "times": "a column for each date",
    "start_end": "start and end sizes side by side",
}


def with_layout(table: Table, recipe: Recipe) -> Recipe:
    layout = recipe.layout or ("ponds" if recipe.stacked else _guess(table, recipe))
    stacked = recipe.stacked
    if layout == "ponds" and stacked is None:
        sizes = ponds.sizes(table, recipe.time) or ponds.sizes(table, recipe.time, insist=True)
        stacked = tuple(column.name for column in sizes)
    return replace(recipe, layout=layout, stacked=stacked)


def _guess(table: Table, recipe: Recipe) -> Layout:
    if recipe.size and recipe.size.casefold() in map(str.casefold, table.columns):
        return "long"
    dated, paired = times.families(table), start_end.pairs(table)
    special = {c for family in (*dated.values(), *paired.values()) for c in family.values()}
    has_time = any(time_score(c) > 1 and varies(c) for c in table.with_values() if c not in special)
    if has_time and any(names_a_size(c) for c in numeric(table) if c not in special):
        return "ponds" if ponds.sizes(table, recipe.time) else "long"
    stacked = ponds.sizes(table, recipe.time) if has_time else []
    # W1 and W2 are two ponds if both rise with time, which sizes at release do not.
    if stacked and not (paired and any(map(start_end.is_worded, stacked))):
        return "ponds"
    if paired and all(len(family) <= 2 for family in dated.values()) and not times.timed(dated):
        return "start_end"
    return "times" if dated and (times.timed(dated) or not has_time) else "long"


def reshape(table: Table, recipe: Recipe) -> Table:
    table = with_whole_date(table)
    if recipe.layout == "ponds":
        if len(recipe.stacked or ()) < 2:
            raise DataError("Choose at least two columns of sizes, or another layout.")
        return ponds.stack(table, [find_column(table, name) for name in recipe.stacked or ()])
    if recipe.layout == "times":
        return times.stack(table, recipe)
    return start_end.stack(table, recipe.duration) if recipe.layout == "start_end" else table
