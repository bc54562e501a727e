"""What each further table is, and how it matches the measurements."""

from collections.abc import Callable
from dataclasses import dataclass, replace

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
from growthcore.reading.building.ledger.roles import FAMILY_OF_TOPIC
from growthcore.reading.building.ledger.tables import roles_by_hand, topic_for
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import NONE, Join, JoinRole, Recipe
from growthcore.reading.building.reshaping import reshape_table
from growthcore.reading.guessing import layouts
from growthcore.reading.guessing.evidence import header_names_a_time
from growthcore.reading.guessing.keys import guess_keys
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.profile import NUMBERED, Field
from growthcore.reading.guessing.sheets import what_they_name
from growthcore.reading.guessing.wide_logs import guess_log_layout
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english
from growthcore.text import quoted, say

Reshaper = Callable[[LayoutCandidate], LayoutCandidate]
"""A function that finds the parts of a further table, given the kind of layout that it has."""

# More measurements have at least this share of the first table's columns.
_SHARE_OF_COLUMNS = 0.75
# A table with stocking dates and more rows for each pond than this is a log that repeats them.
_MOST_CROPS_PER_POND = 3


@dataclass(frozen=True, eq=False)
class _KeyedTable:
    """A further table, with the columns that tie its rows to the measurements."""

    join: Join
    """Its join, which by now says how it is put into rows."""
    table: Table
    keys: Keys
    """Pairs of columns that name the same ponds: one of the measurements, and one of `table`."""
    time: Column | None
    """Its column of dates or day numbers."""


def guess_joins(
    files: Files, layout: LayoutCandidate, reshape: Reshaper | None = None
) -> tuple[LayoutCandidate, Table]:
    """Guess the role, the keys and the columns of each table that is joined to a layout.

    Give the layout with those joins, and its measurements with all but the logs joined on.
    """
    joins = tuple(
        _recognise_more_measurements(files, layout, join, reshape or _in_the_same_layout)
        for join in layout.recipe.joins
    )
    layout, measurements = _append_more_measurements(files, layout, joins)
    joins, measurements = _match_other_tables(files, measurements, joins, layout.recipe)
    return layout.with_choices(joins=joins), measurements


def _recognise_more_measurements(
    files: Files, layout: LayoutCandidate, join: Join, reshape: Reshaper
) -> Join:
    """Give a join the name of its sheet, and the role "more" if it holds more measurements."""
    recipe = layout.recipe
    other = files.source_for(join).table(replace(recipe, sheet=join.sheet, headers=()))
    join = replace(join, sheet=other.sheet)
    if join.role == "more" or (
        join.role is None and _has_same_columns(layout.as_read, other, join)
    ):
        return _as_more_measurements(join, other, recipe, reshape)
    return join


def _append_more_measurements(
    files: Files, layout: LayoutCandidate, joins: tuple[Join, ...]
) -> tuple[LayoutCandidate, Table]:
    """Put the further measurements under the first.

    That may add a column of the files' names. The layout gains a hint of what those stand for.
    """
    first = reshape_table(layout.as_read, layout.recipe)
    measurements = with_more(files, first, replace(layout.recipe, joins=joins))
    if SOURCE in measurements.columns and SOURCE not in first.columns:
        layout = layout.with_choices(what_they_name(layout.with_hints(measurements), [SOURCE]))
    return layout, layout.with_hints(measurements)


def _match_other_tables(
    files: Files, measurements: Table, joins: tuple[Join, ...], recipe: Recipe
) -> tuple[tuple[Join, ...], Table]:
    """Match each stocking table and log to the measurements, and join on the stocking tables."""
    matched = []
    for join in joins:
        if join.role != "more":
            join = _match_to_measurements(files, measurements, join, recipe)
        if join.role == "stocking":
            measurements = _with_stocking(measurements, table_to_join(files, join, recipe), join)
        matched.append(join)
    return tuple(matched), measurements


def _with_stocking(measurements: Table, stocking: Table, join: Join) -> Table:
    """Add a stocking table's columns to the measurements, marked for the guessing that follows."""
    joined = with_stocking(measurements, stocking, join)
    added = [column for name, column in joined.columns.items() if name not in measurements.columns]
    joined = _hide_from_guessing(joined, added)
    return _mark_stocking_date(joined, added, join)


def _hide_from_guessing(table: Table, columns: list[Column]) -> Table:
    """Change the meanings of these columns, so that none is taken for the time, size or tag."""
    for column in columns:
        field = Field(column, Recipe())
        may_be_time_or_size = column.kind != "text" and (field.time_score or field.size_score)
        if may_be_time_or_size and not field.quantity:
            meaning = vocabulary.demote_meaning(column.meaning)
            table = table.with_columns(replace(column, known_meaning=meaning))
        elif field.tag_score:
            table = table.with_columns(replace(column, known_meaning="notes"))
    return table


def _mark_stocking_date(table: Table, columns: list[Column], join: Join) -> Table:
    """Give the meaning "stocking date" to the one of these columns that the join names as that."""
    for column in columns:
        # "(stocking)" is added to a header that the measurements have too.
        if column.name in (join.start, f"{join.start} (stocking)"):
            return table.with_columns(replace(column, known_meaning="stocking date"))
    return table


def _has_same_columns(measurements: Table, other: Table, join: Join) -> bool:
    """Whether another table has the measurements' own columns, and so holds more of them."""
    names = {name.casefold() for name in measurements.columns}
    other_names = {name.casefold() for name in other.columns}
    if names == other_names:
        return True
    # Harvests and stockings have a date, a pond and a weight too, beside their own numbers.
    own_numbers = [c for c in number_columns(other) if c.name.casefold() not in names]
    if own_numbers and topic_for(other, join, Recipe()) in FAMILY_OF_TOPIC:
        return False
    sizes = {
        column.name.casefold()
        for column in measurements.with_values()
        if vocabulary.names_a_size(column)
    }
    return bool(sizes & other_names) and len(names & other_names) >= _SHARE_OF_COLUMNS * len(names)


def _in_the_same_layout(layout: LayoutCandidate) -> LayoutCandidate:
    """Find a further table's parts, by taking the first proposal for its kind of layout."""
    return next(layouts.proposals(layout)).layout


def _as_more_measurements(join: Join, other: Table, recipe: Recipe, reshape: Reshaper) -> Join:
    """Give a join the role "more", and find its parts in the layout of the first table."""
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


def _match_to_measurements(files: Files, measurements: Table, join: Join, recipe: Recipe) -> Join:
    """Fill in the join of a stocking table or a log: its layout, role, keys and columns."""
    other = _find_keys_and_time(files, measurements, join, recipe)
    join = other.join
    time = other.time
    topic = topic_for(other.table, join, recipe)
    role = join.role or _guess_role(measurements, other.table, other.keys, time, topic)
    if role == "ledger":
        return replace(join, role=role, keys=other.keys, time=time.name if time else None)

    name = quoted(join.label)
    found_no_keys = join.keys is None and not other.keys
    if found_no_keys:
        serves_every_pond = role == "log" and _is_about_the_whole_farm(other.table)
        if not serves_every_pond:
            raise DataError(
                say(
                    "No column of {table} names the same ponds as the measurements do. Spell the "
                    "ponds alike in both.",
                    table=name,
                )
            )

    join = replace(join, role=role, keys=other.keys)
    if role == "stocking":
        return _as_stocking(join, measurements, other.table)
    if time is None:
        raise DataError(
            say("{table} has no column of dates or day numbers, so it is not a log.", table=name)
        )
    columns = _reading_columns(other.table, time, join) if join.columns is None else join.columns
    return replace(join, time=time.name, columns=columns)


def _find_keys_and_time(
    files: Files, measurements: Table, join: Join, recipe: Recipe
) -> _KeyedTable:
    """Put a further table into rows, and find the columns of its ponds and of its dates."""
    if join.parts is None:
        join = guess_log_layout(files, measurements, join, recipe)
    other = table_to_join(files, join, recipe)
    by_hand = {role: name for name, role in roles_by_hand(recipe, join.label, other).items()}

    keys = guess_keys(measurements, other) if join.keys is None else join.keys
    if "pond" in by_hand:
        measured_ponds = keys[0][0] if keys else _pond_column(measurements, recipe)
        if measured_ponds:
            keys = ((measured_ponds, by_hand["pond"]),)
    # The user may have typed a header in another case than the file's.
    keys = tuple(
        (find_column(measurements, left).name, find_column(other, right).name)
        for left, right in keys
    )

    time_name = by_hand.get("date", join.time)
    time = find_column(other, time_name) if time_name else _time_column(other)
    return _KeyedTable(join, other, keys, time)


def _pond_column(table: Table, recipe: Recipe) -> str | None:
    """Name the first column that names ponds, and is not a stocking date."""
    names = recipe.pond or [
        name for name, column in table.columns.items() if vocabulary.enclosure_score(column.meaning)
    ]
    return next((name for name in names if table.columns[name].kind != "date"), None)


def as_further_records(
    files: Files, as_read: Table, measurements: Table, join: Join, recipe: Recipe
) -> Join:
    """Make the join for a sheet that nobody has joined, as a log or as entries of the ledger.

    Raise a DataError that says why, if the sheet does not belong. `as_read` is the table of the
    measurements as it stands in the file.
    """
    _require_farm_records(table_to_join(files, join, recipe), as_read, join, recipe)
    other = _find_keys_and_time(files, measurements, join, recipe)
    topic = topic_for(other.table, other.join, recipe)
    time = _time_of_records(other, topic, recipe)
    if time and time.doubt:
        raise DataError(time.doubt.question)
    has_ponds = _pond_column(measurements, recipe) is not None
    needs_keys = has_ponds and topic not in ("prices", "moves")
    if needs_keys and not other.keys and not _is_about_the_whole_farm(other.table):
        raise DataError(say("None of its columns names the same ponds as the measurements do."))

    join = replace(other.join, role="ledger", keys=other.keys, time=time.name if time else None)
    if time is None or topic in ("stocking", "harvests", "moves", "prices"):
        return join
    readings = _reading_columns(other.table, time, join)
    known_readings = tuple(name for name in readings if quantity_of(other.table.columns[name]))
    return replace(join, role="log", columns=known_readings)


def _require_farm_records(sheet: Table, as_read: Table, join: Join, recipe: Recipe) -> None:
    """Raise a DataError unless the user, its name or a header shows that a sheet holds records."""
    if join.label in recipe.table_roles or roles_by_hand(recipe, join.label, sheet):
        return
    if _has_same_columns(as_read, sheet, join):
        raise DataError(say("It has the same columns as the measurements."))
    has_a_topic = topic_for(sheet, join, recipe) or quantity(english(join.sheet or ""))
    if not has_a_topic and not any(map(_names_a_record, number_columns(sheet))):
        raise DataError(say("None of its headers is known."))


def _time_of_records(other: _KeyedTable, topic: str | None, recipe: Recipe) -> Column | None:
    """Find the column that dates a sheet's records. For stockings, it is the stocking date."""
    is_date_chosen = "date" in roles_by_hand(recipe, other.join.label, other.table).values()
    if topic == "stocking" and not is_date_chosen:
        return other.table.columns.get(_start_column(other.table))
    if other.time is not None:
        return other.time
    return next((column for column in other.table.with_values() if column.kind == "date"), None)


def _names_a_record(column: Column) -> bool:
    """Whether a header names something that a farm records, such as oxygen or a harvest."""
    return bool(quantity(column.meaning) or topic_named(column.name))


def _guess_role(
    measurements: Table, other: Table, keys: Keys, time: Column | None, topic: str | None
) -> JoinRole:
    """Tell a log, which has many rows for each pond, from a stocking table, which has few."""
    if topic in ("moves", "prices"):
        return "ledger"
    if time is None:
        return "stocking"
    if topic in ("feed", "deaths", "harvests"):
        return "log"
    _, ponds = key_values(measurements, other, keys)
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


def _as_stocking(join: Join, measurements: Table, other: Table) -> Join:
    """Fill in a stocking table's join with its column of dates, and that of the measurements."""
    if not join.keys:
        raise DataError(
            say(
                "Choose the columns that name the pond, in {table} and the measurements.",
                table=quoted(join.label),
            )
        )
    sampled = join.sampled
    if not sampled:
        time = _time_column(measurements)
        sampled = time.name if time else None
    start = _start_column(other) if join.start is None else join.start
    return replace(join, time=None, start=start, sampled=sampled)


def _start_column(stocking: Table) -> str:
    """Name the column of stocking dates. Dates of other events, such as harvests, will not do."""
    dates = [column for column in stocking.with_values() if column.kind == "date"]
    named_starts = [column for column in dates if vocabulary.names_a_start(column.meaning)]
    plain_dates = [
        column for column in dates if vocabulary.as_a_time(column) > vocabulary.RULED_OUT
    ]
    likely = named_starts or plain_dates
    return max(likely, key=vocabulary.as_a_time).name if likely else NONE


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
