"""Groups of columns that each have a time of their own: Date 1, Weight 1, Date 2, Weight 2."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from growthcore.reading.building.recipe import Part
from growthcore.reading.guessing import vocabulary
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts.wide import by_label, in_parts, shared_and_own
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import english
from growthcore.records.labels import natural

_REPEATED = re.compile(r"( \(column [A-Z]+\))+$|\.\d+$")


def proposals(layout: LayoutCandidate, table: Table) -> Iterator[LayoutCandidate]:
    names = _numbered_apart(table)
    for times in _sets_of_times(names):
        shared, labels = shared_and_own([names[column] for column in times])
        if not all(labels) or len(set(labels)) < len(labels):
            continue
        what = next((word for word in shared.split() if vocabulary.is_label(english(word))), None)
        others = {column: name for column, name in names.items() if column not in times}
        families = {n: f for n, f in by_label(others, labels, what).items() if n and len(f) > 1}
        if not any(c.kind == "number" for family in families.values() for c in family.values()):
            continue
        title = table.free_name("Date" if times[0].kind == "date" else "Time")
        own = sorted(zip(labels, times, strict=True), key=lambda pair: natural(pair[0]))
        pond = {} if _are_in_turn([time for _, time in own]) and not what else {what or "Pond"}
        parts = [
            Part(
                {title: time.name} | {n: f[label].name for n, f in families.items() if label in f},
                dict.fromkeys(pond, label),
            )
            for label, time in own
        ]
        hints = {title: english(shared)} if times[0].kind == "number" else {}
        yield in_parts(layout, table, "ponds" if pond else "times", parts, hints)


def _numbered_apart(table: Table) -> dict[Column, str]:
    """Each header, with a number where the same one comes again."""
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
    sets: dict[tuple[str, str], list[Column]] = {}
    for column, name in names.items():
        stem = re.sub(r"\d+|\b[a-z]$", "", english(name)).strip()
        if column.kind == "date" or (column.kind == "number" and vocabulary.time_score(stem) > 4):
            sets.setdefault((column.kind, stem), []).append(column)
    dates = [column for column in names if column.kind == "date"]
    found = [times for times in sets.values() if len(times) > 1]
    # "Day 0" and "Day 30" may also head sizes, but then no other family has their numbers.
    return (found or [dates] * (len(dates) > 1))[:3]


def _are_in_turn(times: list[Column]) -> bool:
    """Whether each row's times follow one another, as those of one animal do."""
    steps = [(after.values - before.values).dropna() for before, after in pairwise(times)]
    later = sum(int((step > step * 0).sum()) for step in steps)
    overlaps = any(
        before.values.is_monotonic_increasing
        and before.values.is_unique
        and after.values.min() < before.values.median()
        and len(before.values) > 3
        for before, after in pairwise(times)
    )
    return later > 0.9 * sum(map(len, steps)) and not overlaps
