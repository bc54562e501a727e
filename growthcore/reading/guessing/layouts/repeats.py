"""Groups of columns that each have a time of their own: Date 1, Weight 1, Date 2, Weight 2."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from growthcore.reading.building import vocabulary
from growthcore.reading.building.recipe import Part
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts.wide import (
    by_label,
    in_parts,
    label_word_in,
    split_headers,
)
from growthcore.reading.guessing.profile import NUMBERED
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english
from growthcore.records.labels import natural

# Each set of times is a layout to weigh, so only the first few are tried.
_MOST_SETS = 3
# Times are in turn if this share of them follow the one before, which leaves room for slips.
_SHARE_LATER = 0.9
# What this package, or pandas, adds to a header that comes again.
_REPEATED = re.compile(r"( \(column [A-Z]+\))+$|\.\d+$")
# Fewer times than this may run down a column in order by chance.
_FEWEST_CALENDAR_ROWS = 4


def proposals(layout: LayoutCandidate, table: Table) -> Iterator[LayoutCandidate]:
    """Propose a layout for each set of time columns that has columns of numbers to go with it."""
    names = _numbered_apart(table)
    for times in _sets_of_times(names):
        shared, labels = split_headers([names[column] for column in times])
        if not all(labels) or len(set(labels)) < len(labels):
            continue
        label_word = label_word_in(shared)
        others = {column: name for column, name in names.items() if column not in times}
        families = {
            name: family
            for name, family in by_label(others, labels, label_word).items()
            if name and len(family) > 1
        }
        if not any(
            column.kind == "number" for family in families.values() for column in family.values()
        ):
            continue

        time_name = table.free_name("Date" if times[0].kind == "date" else "Time")
        time_by_label = dict(zip(labels, times, strict=True))
        labels = sorted(labels, key=natural)
        # The groups are samplings of each row's animal if they follow one another, or else ponds.
        are_ponds = bool(label_word) or not _are_in_turn([time_by_label[label] for label in labels])
        parts = []
        for label in labels:
            columns = {
                name: family[label].name for name, family in families.items() if label in family
            }
            pond = {label_word or "Pond": label} if are_ponds else {}
            parts.append(Part({time_name: time_by_label[label].name} | columns, pond))
        hints = {time_name: english(shared)} if times[0].kind == "number" else {}
        yield in_parts(layout, table, "ponds" if are_ponds else "times", parts, hints)


def _numbered_apart(table: Table) -> dict[Column, str]:
    """Give each column's header, with a number in front where the same header comes again."""
    stems = {column: _REPEATED.sub("", name) for name, column in table.columns.items()}
    counts = Counter(stems.values())
    seen = Counter[str]()
    names = {}
    for column, stem in stems.items():
        seen[stem] += 1
        is_repeated = counts[stem] > 1 and stem in table.columns
        names[column] = f"{seen[stem]} {stem}" if is_repeated else column.name
    return names


def _sets_of_times(names: dict[Column, str]) -> list[list[Column]]:
    """Find the time columns whose headers differ only by a number or letter, or else all dates."""
    by_stem: dict[tuple[str, str], list[Column]] = {}
    for column, name in names.items():
        stem = re.sub(r"\d+|\b[a-z]$", "", english(name)).strip()
        # "Day 0" and "Day 30" may also head sizes, but then no other family has their numbers.
        if column.kind == "date" or (
            column.kind == "number" and vocabulary.time_score(stem) > NUMBERED
        ):
            by_stem.setdefault((column.kind, stem), []).append(column)
    if sets := [times for times in by_stem.values() if len(times) > 1]:
        return sets[:_MOST_SETS]
    dates = [column for column in names if column.kind == "date"]
    return [dates] if len(dates) > 1 else []


def _are_in_turn(times: list[Column]) -> bool:
    """Whether each row's times follow one another, as those of one animal do."""
    later = 0
    total = 0
    for before, after in pairwise(column.values for column in times):
        # Two calendars side by side, each running down its column, overlap.
        runs_down = (
            len(before) >= _FEWEST_CALENDAR_ROWS
            and before.is_monotonic_increasing
            and before.is_unique
        )
        if runs_down and after.min() < before.median():
            return False
        later += int((after > before).sum())
        total += int((before.notna() & after.notna()).sum())
    return later > _SHARE_LATER * total
