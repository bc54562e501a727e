"""Imports of format version 1, made explicit.

Version 1 named a layout, and left its parts to be found from the headers whenever it was opened.
Scripts that it exported pass the same fields as arguments, so it is known by its fields.
"""

from dataclasses import replace

from growthcore.errors import DataError
from growthcore.readings import vocabulary
from growthcore.readings.joins import joined
from growthcore.readings.layouts import calendars, ponds, start_end, times
from growthcore.readings.profile import Profile
from growthcore.readings.shape import Shape
from growthcore.study.columns import find_column, numeric
from growthcore.study.files import Files
from growthcore.study.recipe import NONE, Part, Recipe
from growthcore.study.reshaping import ROW, with_date
from growthcore.tables.filling import keys_among
from growthcore.tables.table import Table
from growthcore.words import english

_ALWAYS_WRITTEN = ("layout", "time", "size", "start", "count", "spread", "group", "pond", "tag")
_ADDED = {
    "headers": (),
    "measures": (),
    "origin": "group",
    "dragged": False,
    "carried": False,
    "tally": NONE,
    "factors": (),
    "block": NONE,
    "summaries": {},
    "merge_labels": False,
    "units_in": NONE,
}
"""Each later field, and the value with which it does nothing."""
_LANGUAGES = ("de", "en", "es", "fr", "id", "pt", "vi")


def is_first_version(recipe: Recipe) -> bool:
    return all(getattr(recipe, name) is not None for name in _ALWAYS_WRITTEN) and all(
        getattr(recipe, name) is None for name in (*_ADDED, "parts")
    )


def migrated(files: Files, recipe: Recipe) -> Recipe:
    recipe = replace(recipe, **_ADDED)  # type: ignore[arg-type]
    table = files.main.table(recipe)
    recipe = replace(recipe, fill_down=recipe.fill_down and _filled(table))
    shape = _laid_out(Shape(files.main.table(recipe), recipe))
    if not recipe.joins:
        return shape.recipe
    named = shape.recipe

    def alike(other: Shape) -> Shape:
        fields = {role: getattr(named, role) for role in ("time", "size", "pond", "group")}
        return _laid_out(other.having(**fields))

    return joined(files, shape, alike)[0].recipe


def _filled(table: Table) -> bool | tuple[str, ...]:
    """Blanks were filled down only under the headers of the languages that were known."""
    said = {n: (c, c.says or english(n, _LANGUAGES)) for n, c in table.columns.items()}
    filled = [name for name, column in table.columns.items() if column.unfilled]
    known = tuple(name for name in filled if name in keys_among(said))
    return len(known) == len(filled) or known


def _laid_out(shape: Shape) -> Shape:
    shape = shape.having(date_from=calendars.whole_date(shape.as_read))
    recipe = shape.recipe
    table = with_date(shape.as_read, recipe.date_from or {})
    if recipe.layout == "ponds":
        names = recipe.stacked or _likely_sizes(table, recipe)
        shape = ponds.in_columns(shape, table, [find_column(table, name) for name in names])
    elif recipe.layout == "times" and (families := times.families(table, insist=True)):
        shape = times.in_times(shape, table, families)
    elif recipe.layout == "start_end" and (pairs := start_end.sizes(table)):
        shape = start_end.in_pairs(shape, table, pairs)
    elif recipe.layout == "long":
        return shape.having(parts=(), beside=())
    else:
        raise DataError("The file does not have the layout that the import was saved for.")
    return _under_the_saved_names(shape, table)


def _likely_sizes(table: Table, recipe: Recipe) -> list[str]:
    """A further file's columns of sizes were not saved."""
    shape = next(ponds.proposals(Shape(table, recipe), Profile(table, recipe)), None)
    return list(shape.recipe.stacked or ()) if shape else [c.name for c in numeric(table)[1:]]


def _under_the_saved_names(shape: Shape, table: Table) -> Shape:
    """The names that a layout makes depend on the words that are known, and those have grown."""
    recipe, parts = shape.recipe, shape.recipe.parts or ()
    beside, roles = list(recipe.beside or ()), recipe.roles()
    made = {name for part in parts for name in (*part.columns, *part.labels)}
    saved = {name for names in roles.values() for name in names}
    has_tags = any(vocabulary.tag_score(column.meaning) for column in table.columns.values())
    beside = [n for n in beside if n in table.columns or n in saved or not has_tags]
    beside += [name for name in table.columns if name in saved - made and name not in beside]
    missing = saved - made - set(beside) - {ROW}
    spare = [name for name in parts[0].columns if name not in saved]
    names = {spare[0]: recipe.size or ""} if recipe.size in missing and spare else {}
    if recipe.layout == "ponds" and not saved & set(parts[0].labels):
        names |= {old: new for old in parts[0].labels for new in missing & {"Pond", "Column"}}

    def renamed(part: Part) -> Part:
        columns, labels = (
            {names.get(name, name): value for name, value in each.items()}
            for each in (part.columns, part.labels)
        )
        return Part(columns, labels)

    return shape.having(parts=tuple(map(renamed, parts)), beside=tuple(beside))
