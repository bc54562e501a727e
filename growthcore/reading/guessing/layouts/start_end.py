"""Sizes at a start and at an end, side by side."""

import re
from collections.abc import Iterator
from dataclasses import replace

from growthcore.errors import DataError
from growthcore.reading.building import vocabulary
from growthcore.reading.building.columns import find_column, number_columns, size_kind_of
from growthcore.reading.building.headers import has_any_word, is_count, words
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import ASKED, Part
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts.recaptures import Interval, interval_between, recaptures_in
from growthcore.reading.guessing.layouts.wide import SIZE, in_parts, unnamed_size
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import UNITS, word_set
from growthcore.text import say

Pairs = dict[str, dict[str, Column]]
"""For each thing measured, its column at the "start" and at the "end"."""
Times = dict[str, Column]
"""The columns of the times at the "start" and at the "end". With no start, that is 0."""

# The words that mark a header as that of the start or the end. The loose ones are tried second.
_SIDES = {mark: side for side in ("start", "end") for mark in word_set(f"at_{side}")}
_LOOSE_SIDES = _SIDES | dict.fromkeys(word_set("earlier"), "start")
_LOOSE_SIDES |= dict.fromkeys(word_set("later"), "end")
# Abbreviations such as Pi and Pf (peso inicial and final), or Wo and Wt.
_SHORT = re.compile(r"\b(p|w|l|bw|tl|sl|fl)([ifot])\b")
_NAMES = {"p": "weight", "w": "weight", "l": "length", "long": "length"}
_INTERVALS = word_set("intervals")
# Two of several dates mark out a trial if this share of its rows have the same days between them.
_SHARE_OF_ONE_PERIOD = 0.8


def proposals(layout: LayoutCandidate, table: Table) -> Iterator[LayoutCandidate]:
    """Propose the two columns that the user chose, or that their headers or numbers pair."""
    if names := layout.recipe.stacked:
        if len(names) != 2:
            raise DataError(
                say("Choose two columns of sizes: the one at the start, then the other.")
            )
        start, end = (find_column(table, name) for name in names)
        yield in_pairs(layout, table, _as_pairs(start, end))
    elif pairs := sizes(table) or sizes(table, _LOOSE_SIDES):
        yield in_pairs(layout, table, pairs)
    elif found := recaptures_in(table):
        pairs = _as_pairs(found.release, found.recapture)
        proposal = in_pairs(layout, table, pairs, _as_times(found.interval))
        yield replace(proposal, is_tentative=not found.are_named)
    elif pairs := _unnamed_pairs(table):
        yield in_pairs(layout, table, pairs)


def _as_pairs(start: Column, end: Column) -> Pairs:
    return {size_kind_of(start) or size_kind_of(end) or "": {"start": start, "end": end}}


def _as_times(interval: Interval) -> Times:
    if interval.start is None:
        return {"end": interval.end}
    return {"start": interval.start, "end": interval.end}


def sizes(table: Table, sides: dict[str, str] = _SIDES) -> Pairs:
    """Find the pairs of columns whose headers name a size at the start and at the end."""
    return {
        stem: pair
        for stem, pair in _all_pairs(table, sides).items()
        if pair["start"].kind == "number" and vocabulary.size_score(stem) > vocabulary.UNIT_ONLY
    }


def _unnamed_pairs(table: Table) -> Pairs:
    """Find pairs such as "Initial" and "Final", which do not say what was measured."""
    return {
        stem: pair
        for stem, pair in _all_pairs(table).items()
        if pair["start"].kind == "number"
        and not (vocabulary.time_score(stem) or quantity(stem) or is_count(stem))
        and not any(word.isdecimal() for word in words(pair["end"].meaning))
    }


def _all_pairs(table: Table, sides: dict[str, str] = _SIDES) -> Pairs:
    """Pair the columns whose headers differ only in a mark for the start and one for the end."""
    by_stem: dict[str, dict[str, Column]] = {}
    for column in table.with_values():
        if marked := _mark_and_stem(column, sides):
            mark, stem = marked
            by_stem.setdefault(stem, {})[mark] = column

    pairs = {}
    for stem, columns in by_stem.items():
        # A 1 is the end after a 0, and the start before a 2.
        side_of = {"1": "end" if "0" in columns else "start"} | sides
        pair = {side_of.get(mark, mark): column for mark, column in columns.items()}
        if len(columns) == 2 and set(pair) == {"start", "end"}:
            pairs[stem] = pair
    return pairs


def _mark_and_stem(column: Column, sides: dict[str, str]) -> tuple[str, str] | None:
    """Split a header such as "Initial weight (g)" into its mark, "initial", and "weight"."""
    header_words = words(_SHORT.sub(r"\1 \2", column.meaning))
    # The first word is tried last: in "t final" it is the time, and not a mark.
    marks = [
        word for word in header_words[1:] + header_words[:1] if word in sides or word.isdecimal()
    ]
    if not marks:
        return None
    if column.kind == "date":
        return marks[0], "date"
    rest = [
        word
        for word in header_words
        if word not in (marks[0], "at") and (word not in UNITS or word == header_words[0])
    ]
    # The P of "DO P1" and "DO P2" is a pond, and not a peso.
    if not (rest and quantity(rest[0])):
        rest = [_NAMES.get(word, word) for word in rest]
    return marks[0], " ".join(rest)


def in_pairs(
    layout: LayoutCandidate, table: Table, pairs: Pairs, found: Times | None = None
) -> LayoutCandidate:
    """Make a layout with one part for the start and one for the end.

    `found` are the columns of the times, if they were found together with the sizes.
    """
    if layout.recipe.interval:
        times = _times_by_hand(table, layout.recipe.interval)
    elif layout.recipe.duration is not None:
        times = {}
    else:
        times = found or _times_by_headers(table, pairs) or _times_by_numbers(table, pairs)
    is_dated = "start" in times and times["start"].kind == "date"
    time_name = "Date" if is_dated else "Time"
    parts = []
    for side, label in (("start", "0"), ("end", ASKED)):
        columns = {
            table.free_name(stem.capitalize() or SIZE): pair[side].name
            for stem, pair in pairs.items()
        }
        if side in times:
            parts.append(Part(columns | {time_name: times[side].name}))
        else:
            parts.append(Part(columns, {time_name: label}))
    hints = {SIZE: unnamed_size(table, pairs[""]["start"])} if "" in pairs else {}
    ponds = [
        column.cells
        for column in table.columns.values()
        if vocabulary.enclosure_score(column.meaning)
    ]
    # Each row begins its own clock, unless it carries on from an earlier row of its pond.
    if is_dated and not (ponds and times["start"].cells.groupby(ponds).nunique().max() > 1):
        start = times["start"].name
        return in_parts(
            layout, table, "start_end", parts, hints | {start: "stocking date"}, [start]
        )
    return in_parts(layout, table, "start_end", parts, hints)


def _times_by_hand(table: Table, names: tuple[str, ...]) -> Times:
    """Take the column of the time between the sizes, or the two of their dates."""
    columns = [find_column(table, name) for name in names]
    match [column.kind for column in columns]:
        case ["number"]:
            return {"end": columns[0]}
        case ["number", "number"] | ["date", "date"]:
            return {"start": columns[0], "end": columns[1]}
    raise DataError(
        say(
            "Choose one column of numbers for the time between the two sizes. Or choose two "
            "columns of dates: that of the start, then that of the end."
        )
    )


def _times_by_numbers(table: Table, pairs: Pairs) -> Times:
    """Find the times that the gains follow, or else the last two dates if they differ alike."""
    first_pair = next(iter(pairs.values()))
    if interval := interval_between(table, first_pair["start"], first_pair["end"]):
        return _as_times(interval)
    dates = [column for column in table.with_values() if column.kind == "date"]
    if len(dates) < 2:
        return {}
    *_earlier, start, end = sorted(dates, key=lambda column: column.values.mean())
    days = (end.values - start.values).dropna()
    is_one_period = (days == days.median()).mean() > _SHARE_OF_ONE_PERIOD
    return {"start": start, "end": end} if is_one_period else {}


def _times_by_headers(table: Table, pairs: Pairs) -> Times:
    """Find the columns of the two times. A column of the time between them serves as the end."""
    for stem, pair in _all_pairs(table).items():
        if stem == "date" or vocabulary.time_score(stem) > vocabulary.RULED_OUT:
            return pair
    for column in number_columns(table):
        is_interval = has_any_word(column.meaning, _INTERVALS) or (
            vocabulary.as_a_time(column) > vocabulary.RULED_OUT
            and not has_any_word(column.meaning, frozenset({"age", "per", "year"}))
        )
        is_a_size = any(column in pair.values() for pair in pairs.values())
        if is_interval and "/" not in column.meaning and not is_a_size:
            return {"end": column}
    dates = [column for column in table.with_values() if column.kind == "date"]
    if len(dates) != 2:
        return {}
    return dict(
        zip(("start", "end"), sorted(dates, key=lambda column: column.values.mean()), strict=True)
    )
