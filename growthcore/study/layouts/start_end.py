"""Sizes at a start and at an end, side by side."""

import re
from dataclasses import replace

import pandas as pd

from growthcore.errors import DataError
from growthcore.study import columns as of
from growthcore.study import vocabulary
from growthcore.study.layouts.stacking import beside, stacked
from growthcore.study.layouts.times import row_names
from growthcore.tables.grid import quoted
from growthcore.tables.markers import UNITS
from growthcore.tables.table import Column, Doubt, Table

_MARKS = {
    "start": "initial start started stocking stocked release released tagging tagged first i 0 o",
    "end": "final end ending finished harvest harvested recapture recaptured recap last f t 2",
}
_SIDES = {mark: side for side, marks in _MARKS.items() for mark in marks.split()}
_SHORT = re.compile(r"\b(p|w|l|bw|tl|sl|fl)([ifot])\b")
_NAMES = {"p": "weight", "w": "weight", "l": "length", "long": "length"}
_INTERVALS = frozenset({"dt", "deltat", "interval", "duration", "liberty", "elapsed", "period"})


def pairs(table: Table) -> dict[str, dict[str, Column]]:
    """Each size's column at the start and at the end."""
    return {
        stem: pair
        for stem, pair in _all_pairs(table).items()
        if pair["start"].kind == "number" and vocabulary.size_score(stem) > vocabulary.UNIT_ONLY
    }


def _all_pairs(table: Table) -> dict[str, dict[str, Column]]:
    marked: dict[str, dict[str, Column]] = {}
    for column in table.with_values():
        said = vocabulary.words(_SHORT.sub(r"\1 \2", column.meaning))
        marks = [word for word in said[1:] + said[:1] if word in _SIDES or word.isdecimal()]
        rest = [w for w in said if w not in (*marks[:1], "at") and (w not in UNITS or w == said[0])]
        stem = "date" if column.kind == "date" else " ".join(_NAMES.get(w, w) for w in rest)
        if marks:
            marked.setdefault(stem, {})[marks[0]] = column
    found = {}
    for stem, columns in marked.items():
        one = "end" if "0" in columns else "start"
        sides = {_SIDES.get(mark, one if mark == "1" else mark): c for mark, c in columns.items()}
        if len(columns) == 2 and set(sides) == {"start", "end"}:
            found[stem] = sides
    return found


def is_worded(column: Column) -> bool:
    """Whether it says 'initial' or 'final', where W1 and W2 could as well be two ponds."""
    return not any(word.isdecimal() for word in vocabulary.words(column.meaning))


def stack(table: Table, duration: float | None) -> Table:
    sizes = pairs(table)
    if not sizes:
        raise DataError(
            "No two headers name a size at a start and at an end, as “Initial weight” and “Final "
            "weight” or “L1” and “L2” do. Choose another layout."
        )
    first = next(iter(sizes.values()))
    names = [quoted(first[side].name) for side in ("start", "end")]
    times = _times(table, duration, f"How many days passed between {names[0]} and {names[1]}?")
    title = "Date" if times["start"].kind == "date" else "Time"
    kept = beside(table, [*sizes.values(), times], title)
    kept = {
        name: replace(c, says=vocabulary.demoted(c.meaning)) if of.time_score(c) > 1 else c
        for name, c in kept.items()
    }
    ponds = [c.cells for c in kept.values() if vocabulary.enclosure_score(c.meaning)]
    # Each row begins its own clock, unless it carries on from an earlier row of its pond.
    if title == "Date" and not (ponds and times["start"].cells.groupby(ponds).nunique().max() > 1):
        kept[times["start"].name] = replace(times["start"], says="stocking date")
    parts = [
        {
            title: replace(times[side], says=title.lower(), unit=of.time_unit(times["end"])),
            **{table.free_name(stem.capitalize()): pair[side] for stem, pair in sizes.items()},
            **kept,
            **row_names(table),
        }
        for side in ("start", "end")
    ]
    return stacked(table, parts, f"Each row gives two sizes, {names[0]} and then {names[1]}.")


def _times(table: Table, duration: float | None, question: str) -> dict[str, Column]:
    found = _all_pairs(table)
    for stem, pair in found.items() if duration is None else ():
        if stem == "date" or vocabulary.time_score(stem, False) > 1:
            return pair
    intervals = [
        column
        for column in of.numeric(table)
        if vocabulary.says(column.meaning, _INTERVALS) or of.time_score(column) > 1
        if not vocabulary.says(column.meaning, frozenset({"age", "per", "year"}))
        or vocabulary.says(column.meaning, _INTERVALS)
        if "/" not in column.meaning
    ]
    dates = [column for column in table.with_values() if column.kind == "date"]
    if duration is None and not intervals and len(dates) == 2:
        return dict(
            zip(("start", "end"), sorted(dates, key=lambda c: c.values.mean()), strict=True)
        )
    if duration is not None and not 0 < duration < 1e6:
        raise DataError("The number of days between the two sizes must be above 0.")
    if duration is None and intervals:
        end = intervals[0]
    else:
        end = replace(_number(duration or 1.0, table.index), unit="day")
        end = end if duration else replace(end, doubt=Doubt("duration", question, {}))
    return {"start": _number(0.0, table.index), "end": end}


def _number(value: float, index: pd.Index) -> Column:
    return Column("Time", "number", pd.Series(f"{value:g}", index, "str"), pd.Series(value, index))
