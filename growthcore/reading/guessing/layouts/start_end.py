"""Sizes at a start and at an end, side by side."""

import re
from collections.abc import Iterator

from growthcore.errors import DataError
from growthcore.reading.building.columns import find_column, number_columns, size_kind_of
from growthcore.reading.building.headers import has_any_word, is_count, words
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import ASKED, Part
from growthcore.reading.guessing import vocabulary
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts.wide import SIZE, in_parts, unnamed_size
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import UNITS, word_set
from growthcore.text import say

Pairs = dict[str, dict[str, Column]]
"""For each thing measured, its column at the "start" and at the "end"."""

_SIDES = {mark: side for side in ("start", "end") for mark in word_set(f"at_{side}")}
_LOOSE_SIDES = _SIDES | dict.fromkeys(word_set("earlier"), "start")
_LOOSE_SIDES |= dict.fromkeys(word_set("later"), "end")
_SHORT = re.compile(r"\b(p|w|l|bw|tl|sl|fl)([ifot])\b")
_NAMES = {"p": "weight", "w": "weight", "l": "length", "long": "length"}
_INTERVALS = word_set("intervals")


def proposals(layout: LayoutCandidate, table: Table) -> Iterator[LayoutCandidate]:
    if names := layout.recipe.stacked:
        if len(names) != 2:
            raise DataError(
                say("Choose two columns of sizes: the one at the start, then the other.")
            )
        start, end = (find_column(table, name) for name in names)
        kind = size_kind_of(start) or size_kind_of(end) or ""
        yield in_pairs(layout, table, {kind: {"start": start, "end": end}})
    elif found := sizes(table) or sizes(table, _LOOSE_SIDES) or _unnamed(table):
        yield in_pairs(layout, table, found)


def sizes(table: Table, sides: dict[str, str] = _SIDES) -> Pairs:
    return {
        stem: pair
        for stem, pair in _all_pairs(table, sides).items()
        if pair["start"].kind == "number" and vocabulary.size_score(stem) > vocabulary.UNIT_ONLY
    }


def _unnamed(table: Table) -> Pairs:
    """'Initial' and 'Final', which do not say of what."""
    return {
        stem: pair
        for stem, pair in _all_pairs(table).items()
        if pair["start"].kind == "number"
        and not (vocabulary.time_score(stem) or quantity(stem) or is_count(stem))
        and not any(word.isdecimal() for word in words(pair["end"].meaning))
    }


def _all_pairs(table: Table, known: dict[str, str] = _SIDES) -> Pairs:
    marked: Pairs = {}
    for column in table.with_values():
        said = words(_SHORT.sub(r"\1 \2", column.meaning))
        marks = [word for word in said[1:] + said[:1] if word in known or word.isdecimal()]
        rest = [w for w in said if w not in (*marks[:1], "at") and (w not in UNITS or w == said[0])]
        # The P of "DO P1" and "DO P2" is a pond, and not a peso.
        names = {} if rest and quantity(rest[0]) else _NAMES
        stem = "date" if column.kind == "date" else " ".join(names.get(w, w) for w in rest)
        if marks:
            marked.setdefault(stem, {})[marks[0]] = column
    found = {}
    for stem, columns in marked.items():
        one = "end" if "0" in columns else "start"
        sides = {known.get(mark, one if mark == "1" else mark): c for mark, c in columns.items()}
        if len(columns) == 2 and set(sides) == {"start", "end"}:
            found[stem] = sides
    return found


def in_pairs(layout: LayoutCandidate, table: Table, pairs: Pairs) -> LayoutCandidate:
    times = {} if layout.recipe.duration is not None else _times(table, pairs)
    is_dated = "start" in times and times["start"].kind == "date"
    title = "Date" if is_dated else "Time"
    parts = []
    for side, label in (("start", "0"), ("end", ASKED)):
        columns = {table.free_name(s.capitalize() or SIZE): p[side].name for s, p in pairs.items()}
        if side in times:
            parts.append(Part(columns | {title: times[side].name}))
        else:
            parts.append(Part(columns, {title: label}))
    hints = {SIZE: unnamed_size(table, pairs[""]["start"])} if "" in pairs else {}
    ponds = [c.cells for c in table.columns.values() if vocabulary.enclosure_score(c.meaning)]
    # Each row begins its own clock, unless it carries on from an earlier row of its pond.
    if is_dated and not (ponds and times["start"].cells.groupby(ponds).nunique().max() > 1):
        start = times["start"].name
        return in_parts(
            layout, table, "start_end", parts, hints | {start: "stocking date"}, [start]
        )
    return in_parts(layout, table, "start_end", parts, hints)


def _times(table: Table, pairs: Pairs) -> dict[str, Column]:
    """The columns of the two times, or that of the time between them."""
    for stem, pair in _all_pairs(table).items():
        if stem == "date" or vocabulary.time_score(stem) > 1:
            return pair
    for column in number_columns(table):
        is_interval = has_any_word(column.meaning, _INTERVALS) or (
            vocabulary.as_a_time(column) > 1
            and not has_any_word(column.meaning, frozenset({"age", "per", "year"}))
        )
        is_a_size = any(column in pair.values() for pair in pairs.values())
        if is_interval and "/" not in column.meaning and not is_a_size:
            return {"end": column}
    dates = [column for column in table.with_values() if column.kind == "date"]
    if len(dates) != 2:
        return {}
    return dict(zip(("start", "end"), sorted(dates, key=lambda c: c.values.mean()), strict=True))
