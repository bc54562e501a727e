"""Logs that have a column for each pond or for each day, and perhaps a block for each measure."""

import re
from dataclasses import replace
from pathlib import PurePath

from growthcore.reading.building import vocabulary
from growthcore.reading.building.columns import number_columns
from growthcore.reading.building.files import Files
from growthcore.reading.building.joining import table_to_join
from growthcore.reading.building.labels import labels_in
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import Join, Part, Recipe
from growthcore.reading.guessing.keys import guess_keys
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts import calendars, times
from growthcore.reading.guessing.layouts.wide import TOKEN, without_unit
from growthcore.reading.guessing.sheets import MOST_CELLS_SEARCHED
from growthcore.reading.tables.blocks import HEADING, is_like
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english

# A column of measures is recognised by this many of its different cells.
_MOST_NAMES_TRIED = 50
# A pond's name is sought in this many pieces of a header, since every run of them is tried.
_MOST_TOKENS = 12


def guess_log_layout(files: Files, table: Table, join: Join, recipe: Recipe) -> Join:
    """Fill in how a joined table is put into rows. `table` holds the measurements."""
    if join.keys is not None:
        return replace(join, parts=(), beside=(), date_from={})
    source = files.source_for(join)
    is_small = source.book.grid(join.sheet).cells.size <= MOST_CELLS_SEARCHED
    blocks = source.book.blocks(join.sheet) if is_small else []
    if sum(bool(block.above) and is_like(block.headers, blocks[0].headers) for block in blocks) > 1:
        join = replace(join, headers=blocks[0].headers)
    other = table_to_join(files, join, recipe)
    titles = (other.title, other.sheet or "", PurePath(source.name).stem)
    measure = next((title for title in titles if quantity(english(title))), "Reading")
    join = replace(join, parts=(), beside=(), date_from=calendars.whole_date(other))
    by_day = _with_days_across(table, other, join, measure)
    join = by_day or _with_ponds_across(table, other, join, measure)
    return _with_measures(table_to_join(files, join, recipe), join, measure)


def _ponds(table: Table) -> list[Column]:
    return [
        column for column in table.columns.values() if vocabulary.enclosure_score(column.meaning)
    ]


def _with_days_across(table: Table, log: Table, join: Join, measure: str) -> Join | None:
    """Lay out a log that has a column for each day. `measure` names what no header does."""
    families = {
        name or measure: family
        for name, family in times.families_in(log, insist=True).items()
        if len(family) > 2
    }
    if not times.is_timed(families):
        return None
    recipe = times.in_times(LayoutCandidate(log, Recipe()), log, families).recipe
    # The first column may number the ponds. Any other numbers are totals and the like.
    others = [name for name in recipe.beside or () if name in log.columns]
    beside = (*others[:1], *(name for name in others[1:] if log.columns[name].kind == "text"))
    keys = guess_keys(table, log)
    ponds = _ponds(table)
    if not keys and ponds and beside:
        keys = ((ponds[0].name, beside[0]),)
    return replace(join, parts=recipe.parts, beside=beside, keys=keys)


def _with_ponds_across(table: Table, log: Table, join: Join, measure: str) -> Join:
    """Lay out a log that has a column for each pond. Any other log's join is left as it is."""
    if guess_keys(table, log):
        return join
    for pond in _ponds(table):
        if parts := _parts_by_pond(log, pond, measure):
            used = {name for part in parts for name in part.columns.values()}
            others = [name for name in log.columns if name not in used]
            # Only the first column, which holds the dates, may lack a header.
            beside = (*others[:1], *(name for name in others[1:] if not name.startswith("Column ")))
            return replace(join, parts=parts, beside=beside, keys=((pond.name, pond.name),))
    return join


def _with_measures(log: Table, join: Join, measure: str) -> Join:
    """Lay out a log in which a heading or a column says what each row is a reading of."""
    numbers = [
        column.name for column in number_columns(log) if not vocabulary.is_label(column.meaning)
    ]
    values = (
        measure
        if measure in numbers
        else next((name for name in numbers if english(name) == "value"), None)
    )
    if not values:
        return join
    for column in log.columns.values():
        if column.kind == "text" and _names_readings(column):
            keys = [
                name
                for name in log.columns
                if name not in (column.name, values) and english(name) not in vocabulary.REMARKS
            ]
            return replace(join, measures=(column.name, values, *keys))
    return join


def _names_readings(column: Column) -> bool:
    """Whether a column's cells are the names of readings, such as "Temperature" and "Oxygen"."""
    if column.name == HEADING and not vocabulary.is_label(column.meaning):
        return True
    names = column.values.dropna().unique()[:_MOST_NAMES_TRIED]
    return sum(bool(quantity(english(name))) for name in names) > len(names) / 2


def _parts_by_pond(log: Table, pond: Column, unnamed: str) -> tuple[Part, ...]:
    """Make a part for each pond whose name or number is in a header, if half the ponds have one."""
    labels = labels_in(pond)
    by_name = {re.sub(r"[\W_]", "", label).lower(): label for label in labels}
    by_number = {re.sub(r"^\D*0*(?=\d)", "", name): label for name, label in by_name.items()}
    # Numbers alone will do only if no two ponds share one.
    spellings = [by_name, by_number] if len(by_number) == len(by_name) else [by_name]

    columns_by_pond: dict[str, dict[str, str]] = {}
    for column in number_columns(log):
        if pond_and_measure := _pond_in_header(column.name, spellings):
            label, measure = pond_and_measure
            columns_by_pond.setdefault(label, {})[measure or unnamed] = column.name
    parts = tuple(Part(columns, {pond.name: label}) for label, columns in columns_by_pond.items())
    return parts if len(parts) >= max(2, len(labels) / 2) else ()


def _pond_in_header(header: str, spellings: list[dict[str, str]]) -> tuple[str, str] | None:
    """Split a header such as "Temp P1" into the pond's label and what was measured."""
    tokens = [token for token in TOKEN.findall(without_unit(header)) if token[0].isalnum()]
    tokens = tokens[:_MOST_TOKENS]
    # Runs of tokens are tried from the left, and the longest first.
    runs = [(start, stop) for start in range(len(tokens)) for stop in range(len(tokens), start, -1)]
    for labels in spellings:
        for start, stop in runs:
            if label := labels.get("".join(tokens[start:stop]).lower()):
                rest = [*tokens[:start], *tokens[stop:]]
                measure = [
                    word
                    for word in rest
                    if len(word) > 1 and not vocabulary.is_label(english(word))
                ]
                return label, " ".join(measure)
    return None
