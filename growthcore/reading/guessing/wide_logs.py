"""Logs that have a column for each pond or for each day, and perhaps a block for each measure."""

import re
from dataclasses import replace
from pathlib import PurePath

from growthcore.reading.building.columns import number_columns
from growthcore.reading.building.files import Files
from growthcore.reading.building.joining import table_to_join
from growthcore.reading.building.labels import labels_in
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import Join, Part, Recipe
from growthcore.reading.guessing import vocabulary
from growthcore.reading.guessing.keys import guess_keys
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts import calendars, times
from growthcore.reading.guessing.layouts.wide import TOKEN, without_unit
from growthcore.reading.tables.blocks import HEADING, is_like
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english

_MOST_CELLS_SEARCHED = 300_000


def laid_out(files: Files, table: Table, join: Join, recipe: Recipe) -> Join:
    """`join`, with the layout of its table settled. `table` holds the measurements."""
    if join.keys is not None:
        return replace(join, parts=(), beside=(), date_from={})
    source = files.source_for(join)
    is_small = source.book.grid(join.sheet).cells.size <= _MOST_CELLS_SEARCHED
    blocks = source.book.blocks(join.sheet) if is_small else []
    if sum(bool(b.above) and is_like(b.headers, blocks[0].headers) for b in blocks) > 1:
        join = replace(join, headers=blocks[0].headers)
    other = table_to_join(files, join, recipe)
    texts = (other.title, other.sheet or "", PurePath(source.name).stem)
    name = next((text for text in texts if quantity(english(text))), "Reading")
    join = replace(join, parts=(), beside=(), date_from=calendars.whole_date(other))
    join = _with_days_across(table, other, join, name) or _with_ponds_across(
        table, other, join, name
    )
    return _with_measures(table_to_join(files, join, recipe), join, name)


def _ponds(table: Table) -> list[Column]:
    return [c for c in table.columns.values() if vocabulary.enclosure_score(c.meaning)]


def _with_days_across(table: Table, other: Table, join: Join, name: str) -> Join | None:
    found = times.families(other, insist=True)
    found = {own or name: family for own, family in found.items() if len(family) > 2}
    if not times.is_timed(found):
        return None
    recipe = times.in_times(LayoutCandidate(other, Recipe()), other, found).recipe
    first, *rest = [n for n in recipe.beside or () if n in other.columns] or [""]
    beside = tuple(filter(None, (first, *(n for n in rest if other.columns[n].kind == "text"))))
    keys = guess_keys(table, other) or tuple(
        (p.name, n) for p in _ponds(table)[:1] for n in beside[:1]
    )
    return replace(join, parts=recipe.parts, beside=beside, keys=keys)


def _with_ponds_across(table: Table, other: Table, join: Join, name: str) -> Join:
    for pond in _ponds(table) if not guess_keys(table, other) else ():
        if parts := _by_pond(other, pond, name):
            used = {column for part in parts for column in part.columns.values()}
            kept = [column for column in other.columns.values() if column.name not in used]
            beside = (c.name for c in kept if c is kept[0] or not c.name.startswith("Column "))
            return replace(join, parts=parts, beside=tuple(beside), keys=((pond.name, pond.name),))
    return join


def _with_measures(other: Table, join: Join, name: str) -> Join:
    """Where a heading or a column says what each row is a reading of."""
    numbers = [
        column.name for column in number_columns(other) if not vocabulary.is_label(column.meaning)
    ]
    values = name if name in numbers else next((n for n in numbers if english(n) == "value"), None)
    texts = [column for column in other.columns.values() if column.kind == "text"]
    for names in texts if values else ():
        said = names.values.dropna().unique()[:50]
        is_named = sum(bool(quantity(english(text))) for text in said) > len(said) / 2
        if is_named or (names.name == HEADING and not vocabulary.is_label(names.meaning)):
            keys = [n for n, c in other.columns.items() if c is not names and n != values]
            keys = [key for key in keys if english(key) not in vocabulary.REMARKS]
            return replace(join, measures=(names.name, values or "", *keys))
    return join


def _by_pond(other: Table, pond: Column, unnamed: str) -> tuple[Part, ...]:
    """The columns whose headers hold a pond's name, or its number."""
    labels = labels_in(pond)
    names = {re.sub(r"[\W_]", "", label).lower(): label for label in labels}
    numbers = {re.sub(r"^\D*0*(?=\d)", "", name): label for name, label in names.items()}
    columns: dict[str, dict[str, str]] = {}
    for column in number_columns(other):
        tokens = [t for t in TOKEN.findall(without_unit(column.name)) if t[0].isalnum()][:12]
        spans = [(a, b) for a in range(len(tokens)) for b in range(len(tokens), a, -1)]
        for known in (names, numbers) if len(numbers) == len(names) else (names,):
            found = ((a, b, known.get("".join(tokens[a:b]).lower())) for a, b in spans)
            if match := next((each for each in found if each[2]), None):
                rest = [*tokens[: match[0]], *tokens[match[1] :]]
                said = [t for t in rest if len(t) > 1 and not vocabulary.is_label(english(t))]
                name = " ".join(said) or unnamed
                columns.setdefault(match[2] or "", {})[name] = column.name
                break
    parts = tuple(Part(own, {pond.name: label}) for label, own in columns.items())
    return parts if len(parts) >= max(2, len(labels) / 2) else ()
