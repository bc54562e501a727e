"""What each further table is, and how it matches the measurements."""

from collections.abc import Callable
from dataclasses import replace

from growthcore.errors import DataError
from growthcore.reading.building import vocabulary
from growthcore.reading.building.columns import (
    find_column,
    number_columns,
    quantity_of,
    size_kind_of,
)
from growthcore.reading.building.files import Files
from growthcore.reading.building.headers import HARVESTS, has_any_word
from growthcore.reading.building.joining import SOURCE, table_to_join, with_more, with_stocking
from growthcore.reading.building.keys import Keys, key_values
from growthcore.reading.building.ledger.naming import topic_named
from growthcore.reading.building.ledger.tables import roles_by_hand, topic_for
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import NONE, Join, JoinRole, Recipe
from growthcore.reading.building.reshaping import reshaped
from growthcore.reading.guessing import layouts
from growthcore.reading.guessing.evidence import header_names_a_time
from growthcore.reading.guessing.keys import guess_keys
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.profile import NUMBERED, Field
from growthcore.reading.guessing.sheets import what_they_name
from growthcore.reading.guessing.wide_logs import laid_out
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english
from growthcore.text import quoted, say

Reshaper = Callable[[LayoutCandidate], LayoutCandidate]
"""A function that finds the parts of a further table, given the kind of layout that it has."""

# More measurements have at least this share of the first table's columns.
_SHARE_OF_COLUMNS = 0.75
# A table with stocking dates and more rows for each pond than this is a log that repeats them.
_MOST_CROPS_PER_POND = 3


def joined(
    files: Files, layout: LayoutCandidate, reshape: Reshaper | None = None
) -> tuple[LayoutCandidate, Table]:
    """Settle every join of a layout. Also give its table, with all but the logs joined on."""
    recipe = layout.recipe
    joins = []
    for join in recipe.joins:
        other = files.source_for(join).table(replace(recipe, sheet=join.sheet, headers=()))
        join = replace(join, sheet=other.sheet)
        if join.role == "more" or (join.role is None and _continues(layout.as_read, other)):
            join = _as_more(join, other, recipe, reshape or _in_the_same_layout)
        joins.append(join)
    unjoined = reshaped(layout.as_read, recipe)
    table = with_more(files, unjoined, replace(recipe, joins=tuple(joins)))
    if SOURCE in table.columns and SOURCE not in unjoined.columns:
        layout = layout.with_choices(what_they_name(layout.with_hints(table), [SOURCE]))
    table = layout.with_hints(table)
    for position, join in enumerate(joins):
        if join.role != "more":
            joins[position] = join = _matched(files, table, join, recipe)
            if join.role == "stocking":
                table = _with_stocking(table, table_to_join(files, join, recipe), join)
    return layout.with_choices(joins=tuple(joins)), table


def _with_stocking(table: Table, stocking: Table, join: Join) -> Table:
    """Join a stocking table, and mark its columns so that none is taken for a time, size or tag."""
    joined = with_stocking(table, stocking, join)
    added = [column for column in joined.columns.values() if column.name not in table.columns]
    for column in added:
        field = Field(column, Recipe())
        if column.kind != "text" and (field.time_score or field.size_score) and not field.quantity:
            joined = joined.with_columns(
                replace(column, known_meaning=vocabulary.demoted(column.meaning))
            )
        elif field.tag_score:
            joined = joined.with_columns(replace(column, known_meaning="notes"))
    for column in added:
        if column.name in (join.start, f"{join.start} (stocking)"):
            return joined.with_columns(replace(column, known_meaning="stocking date"))
    return joined


def _continues(table: Table, other: Table) -> bool:
    """Whether another table has the measurements' own columns, and so holds more of them."""
    names = {name.casefold() for name in table.columns}
    other_names = {name.casefold() for name in other.columns}
    if names == other_names:
        return True
    sizes = {
        column.name.casefold() for column in table.with_values() if vocabulary.names_a_size(column)
    }
    return bool(sizes & other_names) and len(names & other_names) >= _SHARE_OF_COLUMNS * len(names)


def _in_the_same_layout(layout: LayoutCandidate) -> LayoutCandidate:
    return next(layouts.proposals(layout)).layout


def _as_more(join: Join, other: Table, recipe: Recipe, reshape: Reshaper) -> Join:
    """Settle a table of further measurements, which is laid out like the first."""
    its_recipe = Recipe(
        layout=recipe.layout,
        duration=recipe.duration,
        date_order=recipe.date_order,
        date_from=recipe.date_from if join.date_from is None else join.date_from,
        parts=join.parts,
        beside=join.beside,
    )
    its_recipe = reshape(LayoutCandidate(other, its_recipe)).recipe
    return replace(
        join,
        role="more",
        date_from=its_recipe.date_from,
        parts=its_recipe.parts,
        beside=its_recipe.beside,
    )


def _time_column(table: Table) -> Column | None:
    """Find the column whose header most surely names a time."""
    fields = [Field(column, Recipe()) for column in table.with_values()]
    named = [field for field in fields if field.time_score > NUMBERED]
    if not named:
        named = [field for field in fields if field.kind == "date" and header_names_a_time(field)]
    best = max(named, key=lambda field: (len(field.distinct) > 1, field.time_score), default=None)
    return table.columns[best.name] if best else None


def _matched(files: Files, table: Table, join: Join, recipe: Recipe) -> Join:
    """Settle a stocking table or a log: its layout, its role, its keys and its columns."""
    join, other, keys, time = _laid_out_and_keyed(files, table, join, recipe)
    topic = topic_for(other, join, recipe)
    role = join.role or _guess_role(table, other, keys, time, topic)
    if role == "ledger":
        return replace(join, role=role, keys=keys, time=time.name if time else None)
    name = quoted(join.label)
    if not keys and join.keys is None and not (role == "log" and _is_about_the_whole_farm(other)):
        raise DataError(
            say(
                "No column of {table} names the same ponds as the measurements do. Spell the "
                "ponds alike in both.",
                table=name,
            )
        )

    join = replace(join, role=role, keys=keys)
    if role == "stocking":
        return _as_stocking(join, table, other)
    if time is None:
        raise DataError(
            say("{table} has no column of dates or day numbers, so it is not a log.", table=name)
        )
    columns = _reading_columns(other, time, join) if join.columns is None else join.columns
    return replace(join, time=time.name, columns=columns)


def _laid_out_and_keyed(
    files: Files, table: Table, join: Join, recipe: Recipe
) -> tuple[Join, Table, Keys, Column | None]:
    """Put a table into rows, and find the columns of its ponds and of its dates."""
    if join.parts is None:
        join = laid_out(files, table, join, recipe)
    other = table_to_join(files, join, recipe)
    by_hand = {role: name for name, role in roles_by_hand(recipe, join.label, other).items()}
    keys = guess_keys(table, other) if join.keys is None else join.keys
    if "pond" in by_hand and (ponds := keys[0][0] if keys else _pond_column(table, recipe)):
        keys = ((ponds, by_hand["pond"]),)
    keys = tuple(
        (find_column(table, left).name, find_column(other, right).name) for left, right in keys
    )
    time_name = by_hand.get("date", join.time)
    return join, other, keys, find_column(other, time_name) if time_name else _time_column(other)


def _pond_column(table: Table, recipe: Recipe) -> str | None:
    names = recipe.pond or [
        name for name, column in table.columns.items() if vocabulary.enclosure_score(column.meaning)
    ]
    return next((name for name in names if table.columns[name].kind != "date"), None)


def as_further_records(
    files: Files, as_read: Table, table: Table, join: Join, recipe: Recipe
) -> Join:
    """Settle a sheet that nobody has joined. Raise a DataError that says why it does not belong."""
    as_it_stands = table_to_join(files, join, recipe)
    is_named = join.label in recipe.table_roles or roles_by_hand(recipe, join.label, as_it_stands)
    if not is_named and _continues(as_read, as_it_stands):
        raise DataError(say("It has the same columns as the measurements."))
    columns = number_columns(as_it_stands)
    has_a_topic = topic_for(as_it_stands, join, recipe) or quantity(english(join.sheet or ""))
    if not (is_named or has_a_topic or any(map(_names_a_record, columns))):
        raise DataError(say("None of its headers is known."))

    join, other, keys, time = _laid_out_and_keyed(files, table, join, recipe)
    topic = topic_for(other, join, recipe)
    if topic == "stocking" and "date" not in roles_by_hand(recipe, join.label, other).values():
        time = other.columns.get(_start_column(other))
    elif time is None:
        time = next((column for column in other.with_values() if column.kind == "date"), None)
    if time and time.doubt:
        raise DataError(time.doubt.question)
    has_ponds = _pond_column(table, recipe) is not None
    if (
        not keys
        and has_ponds
        and topic not in ("prices", "moves")
        and not _is_about_the_whole_farm(other)
    ):
        raise DataError(say("None of its columns names the same ponds as the measurements do."))
    join = replace(join, role="ledger", keys=keys, time=time.name if time else None)
    if time is None or topic in ("stocking", "harvests", "moves", "prices"):
        return join
    readings = [
        name for name in _reading_columns(other, time, join) if quantity_of(other.columns[name])
    ]
    return replace(join, role="log", columns=tuple(readings))


def _names_a_record(column: Column) -> bool:
    return bool(quantity(column.meaning) or topic_named(column.name))


def _guess_role(
    table: Table, other: Table, keys: Keys, time: Column | None, topic: str | None
) -> JoinRole:
    """Tell a log, which has many rows for each pond, from a stocking table, which has few."""
    if topic in ("moves", "prices"):
        return "ledger"
    if time is None:
        return "stocking"
    if topic in ("feed", "deaths", "harvests"):
        return "log"
    _, ponds = key_values(table, other, keys)
    has_start = any(vocabulary.names_a_start(column.meaning) for column in other.with_values())
    rows_per_pond = ponds.value_counts().median()
    if has_start:
        return "log" if rows_per_pond > _MOST_CROPS_PER_POND else "stocking"
    return "log" if rows_per_pond > 1 or has_any_word(time.meaning, HARVESTS) else "stocking"


def _is_about_the_whole_farm(log: Table) -> bool:
    """Whether a log has readings, such as temperatures, and names no ponds."""
    has_readings = any(quantity(column.meaning) for column in number_columns(log))
    has_ponds = any(vocabulary.enclosure_score(column.meaning) for column in log.columns.values())
    return has_readings and not has_ponds


def _as_stocking(join: Join, table: Table, other: Table) -> Join:
    """Settle the columns of a stocking table's dates and of the measurements' dates."""
    if not join.keys:
        raise DataError(
            say(
                "Choose the columns that name the pond, in {table} and the measurements.",
                table=quoted(join.label),
            )
        )
    sampled = join.sampled
    if not sampled:
        time = _time_column(table)
        sampled = time.name if time else None
    start = _start_column(other) if join.start is None else join.start
    return replace(join, time=None, start=start, sampled=sampled)


def _start_column(stocking: Table) -> str:
    """Name the column of stocking dates. Dates of other events, such as harvests, will not do."""

    def merit(column: Column) -> tuple[bool, int]:
        return vocabulary.names_a_start(column.meaning), vocabulary.as_a_time(column)

    dates = [column for column in stocking.with_values() if column.kind == "date"]
    likely = [column for column in dates if merit(column) > (False, vocabulary.RULED_OUT)]
    return max(likely, key=merit).name if likely else NONE


def _reading_columns(log: Table, time: Column, join: Join) -> tuple[str, ...]:
    """Name a log's columns of numbers, apart from its ids and its times."""
    is_harvest_log = has_any_word(time.meaning, HARVESTS)
    keys = {name for _, name in join.keys or ()}

    def is_a_reading(column: Column) -> bool:
        if quantity_of(column):
            return True
        if is_harvest_log:
            return size_kind_of(column) == "weight"
        return not (vocabulary.is_label(column.meaning) or vocabulary.as_a_time(column))

    return tuple(
        column.name
        for column in number_columns(log)
        if column is not time and column.name not in keys and is_a_reading(column)
    )
