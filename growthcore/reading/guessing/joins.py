"""What each further table is, and how it matches the measurements."""

from collections.abc import Callable
from dataclasses import replace

from growthcore.errors import DataError
from growthcore.reading.building import columns as of
from growthcore.reading.building.conditions import quantity
from growthcore.reading.building.files import Files
from growthcore.reading.building.headers import HARVESTS, says
from growthcore.reading.building.joining import SOURCE, table_to_join, with_more, with_stocking
from growthcore.reading.building.keys import key_values
from growthcore.reading.building.recipe import Join, Recipe
from growthcore.reading.building.reshaping import reshaped
from growthcore.reading.guessing import layouts, vocabulary
from growthcore.reading.guessing.evidence import header_names_a_time
from growthcore.reading.guessing.keys import guess_keys
from growthcore.reading.guessing.profile import Field
from growthcore.reading.guessing.roles import with_meanings
from growthcore.reading.guessing.shape import LayoutCandidate
from growthcore.reading.guessing.sheets import what_they_name
from growthcore.reading.guessing.wide_logs import laid_out
from growthcore.reading.tables.table import Column, Table
from growthcore.text import quoted

Reshaper = Callable[[LayoutCandidate], LayoutCandidate]


def joined(
    files: Files, shape: LayoutCandidate, alike: Reshaper | None = None
) -> tuple[LayoutCandidate, Table]:
    """The shape with its joins settled, and its table with all but the logs joined on."""
    recipe, joins = shape.recipe, []
    for join in recipe.joins:
        other = files.of(join).table(replace(recipe, sheet=join.sheet, headers=()))
        join = replace(join, sheet=other.sheet)
        if join.role == "more" or (join.role is None and _continues(shape.as_read, other)):
            join = _as_more(join, other, recipe, alike or _in_the_same_layout)
        joins.append(join)
    own = reshaped(shape.as_read, recipe)
    table = with_more(files, own, replace(recipe, joins=tuple(joins)))
    if SOURCE in table.columns and SOURCE not in own.columns:
        shape = shape.having(what_they_name(shape.hinted(table), [SOURCE]))
    table = shape.hinted(table)
    for at, join in enumerate(joins):
        if join.role != "more":
            joins[at] = join = _matched(files, table, join, recipe)
            if join.role == "stocking":
                table = _with_stocking(table, table_to_join(files, join, recipe), join)
    return shape.having(joins=tuple(joins)), table


def _with_stocking(table: Table, other: Table, join: Join) -> Table:
    joined = with_meanings(table, with_stocking(table, other, join))
    names = [name for name in joined.columns if name not in table.columns]
    start = next((n for n in names if n in (join.start, f"{join.start} (stocking)")), None)
    return (
        joined.with_columns(replace(joined.columns[start], says="stocking date"))
        if start
        else joined
    )


def _continues(table: Table, other: Table) -> bool:
    mine, theirs = ({name.casefold() for name in t.columns} for t in (table, other))
    sizes = {c.name.casefold() for c in table.with_values() if vocabulary.names_a_size(c)}
    return mine == theirs or bool(sizes & theirs and len(mine & theirs) >= 0.75 * len(mine))


def _in_the_same_layout(shape: LayoutCandidate) -> LayoutCandidate:
    return next(layouts.proposals(shape))[0]


def _as_more(join: Join, other: Table, recipe: Recipe, alike: Reshaper) -> Join:
    own = Recipe(
        layout=recipe.layout,
        duration=recipe.duration,
        date_order=recipe.date_order,
        date_from=recipe.date_from if join.date_from is None else join.date_from,
        parts=join.parts,
        beside=join.beside,
    )
    own = alike(LayoutCandidate(other, own)).recipe
    return replace(join, role="more", date_from=own.date_from, parts=own.parts, beside=own.beside)


def _time(table: Table) -> Column | None:
    fields = [Field(column, Recipe()) for column in table.with_values()]
    named = [field for field in fields if field.time_score > 4]
    named = named or [f for f in fields if f.kind == "date" and header_names_a_time(f)]
    best = max(named, key=lambda f: (len(f.distinct) > 1, f.time_score), default=None)
    return table.columns[best.name] if best else None


def _matched(files: Files, table: Table, join: Join, recipe: Recipe) -> Join:
    if join.parts is None:
        join = laid_out(files, table, join, recipe)
    other = table_to_join(files, join, recipe)
    keys = guess_keys(table, other) if join.keys is None else join.keys
    keys = tuple((of.find_column(table, a).name, of.find_column(other, b).name) for a, b in keys)
    time = of.find_column(other, join.time) if join.time else _time(other)
    role = join.role
    if role is None:
        theirs = key_values(table, other, keys)[1]
        is_harvest = time and says(time.meaning, HARVESTS)
        starts = any(vocabulary.names_a_start(c.meaning) for c in other.with_values())
        repeats = theirs.value_counts().median() > (3 if starts else 1)
        role = "log" if time and (repeats or (is_harvest and not starts)) else "stocking"
    name = quoted(join.label)
    farm_wide = role == "log" and any(quantity(c.meaning) for c in of.numeric(other))
    has_ponds = any(vocabulary.enclosure_score(c.meaning) for c in other.columns.values())
    if not keys and join.keys is None and (has_ponds or not farm_wide):
        raise DataError(
            f"No column of {name} names the same ponds as the measurements do. Spell the ponds "
            "alike in both."
        )
    join = replace(join, role=role, keys=keys)
    if role == "stocking":
        if not keys:
            raise DataError(
                f"Choose the columns that name the pond, in {name} and the measurements."
            )
        sampled = join.sampled or ((own := _time(table)) and own.name)
        start = _start(other) if join.start is None else join.start
        return replace(join, time=None, start=start, sampled=sampled or None)
    if time is None:
        raise DataError(f"{name} has no column of dates or day numbers, so it is not a log.")
    columns = _readings(other, time, join) if join.columns is None else join.columns
    return replace(join, time=time.name, columns=columns)


def _start(other: Table) -> str:
    def merit(column: Column) -> tuple[bool, int]:
        return vocabulary.names_a_start(column.meaning), vocabulary.as_a_time(column)

    start = max((c for c in other.with_values() if c.kind == "date"), key=merit, default=None)
    return start.name if start and merit(start) > (False, 1) else ""


def _readings(other: Table, time: Column, join: Join) -> tuple[str, ...]:
    """A log's numbers, but for its ids and its other times."""
    is_harvest = says(time.meaning, HARVESTS)
    return tuple(
        column.name
        for column in of.numeric(other)
        if column is not time and column.name not in (name for _, name in join.keys or ())
        if of.recorded(column)
        or (is_harvest and of.size_kind(column) == "weight")
        or not (vocabulary.is_label(column.meaning) or vocabulary.as_a_time(column) or is_harvest)
    )
