"""A column for each date or day, which is written in the header."""

import re
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from growthcore.reading.building import headers
from growthcore.reading.building.columns import (
    find_column,
    number_columns,
    quantity_of,
    size_kind_of,
)
from growthcore.reading.building.recipe import Part
from growthcore.reading.building.text_times import date_in, day_of_year
from growthcore.reading.guessing import vocabulary
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts.wide import SIZE, in_parts, unnamed_size
from growthcore.reading.tables.columns import typed_column
from growthcore.reading.tables.dates import EXCEL_EPOCH
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import MONTHS, english, is_month, unaccented, word_set

Families = dict[str, dict[str, Column]]
"""For each thing measured, its column at each time. Times are text, as a cell would hold them."""
Splitter = Callable[[str], tuple[str, str] | None]

_NUMBERED = re.compile(r"([A-Z]?[^\W\dA-Z_]*|[A-Z]+)[ _.]?(\d+(?:\.\d+)?)[ _]?([^\W\d_]*)")
_NO_YEAR = re.compile(r"\d\d?[-/ ]?[^\W\d_]{3,}|[^\W\d_]{3,}[-/ .]+\d\d?|\d\d?[/月]\d\d?日?")
_AT_START = frozenset(word for word in word_set("at_start") if len(word) > 2)


def proposals(layout: LayoutCandidate, table: Table) -> Iterator[LayoutCandidate]:
    if names := layout.recipe.stacked:
        columns = [find_column(table, name) for name in names]
        stamps = [(_no_year(c.name) or _stamped(c.name) or ("", ""))[1] for c in columns]
        if not all(stamps) or len(set(stamps)) < len(stamps):
            stamps = [str(n) for n in range(1, len(columns) + 1)]
        yield in_times(layout, table, {"": dict(zip(stamps, columns, strict=True))})
        return
    found = _by(table, _no_year) or families(table, layout.recipe.layout == "times")
    if found and (is_timed(found) or layout.recipe.layout or max(map(len, found.values())) > 2):
        yield in_times(layout, table, _with_the_start(table, found))


def families(table: Table, insist: bool = False) -> Families:
    found = _by(table, _stamped, insist)
    return found | {"": months} if len(months := _month_names(table)) > 2 else found


def _by(table: Table, split: Splitter, insist: bool = False) -> Families:
    found: Families = {}
    for column in number_columns(table):
        if parts := split(column.name):
            name = " ".join(parts[0].replace("_", " ").replace("()", "").split()).strip("-.,: ")
            found.setdefault(re.sub(r" (?:at|on)$", "", name), {})[parts[1]] = column
    several = {name: family for name, family in found.items() if len(family) > 1}
    is_counted = any(headers.is_count(english(name)) for name in several)
    may_be_sizes = any(map(_is_size, several)) or (is_timed(several) and len(several) == 1)
    return several if may_be_sizes or is_counted or insist else {}


def _month_names(table: Table) -> dict[str, Column]:
    """Nov, Dec and Jan, with no year, are months 0, 1 and 2."""
    found = {}
    elapsed = 0
    last = 0
    for column in number_columns(table):
        if is_month(name := unaccented(column.name).rstrip(".")):
            month = MONTHS[name]
            elapsed += ((month - last) % 12 or 12) if last else 0
            found[f"{elapsed} month"] = column
            last = month
    return found


def _is_size(name: str) -> bool:
    return not name or vocabulary.size_score(english(name)) >= vocabulary.UNIT_ONLY


def is_timed(found: Families) -> bool:
    """Whether the headers say that they are times, and are not just numbered."""
    return any(not re.fullmatch(r"[\d.]+", time) for family in found.values() for time in family)


def _dated(header: str) -> tuple[str, str] | None:
    if re.fullmatch(r"[34]\d{4}", header):
        return "", f"{EXCEL_EPOCH + pd.Timedelta(days=int(header)):%Y-%m-%d}"
    return date_in(header)


def _stamped(header: str) -> tuple[str, str] | None:
    """A date; or 'Weight day 30', 'TL 4 weeks', 'D14', 'W3' or just '30'."""
    if (dated := _dated(header)) or (found := _NUMBERED.search(header)) is None:
        return dated
    for side, (start, end) in (
        (1, (found.start(1), found.end(2))),
        (3, (found.start(2), found.end())),
    ):
        word = english(found[side])
        unit = "day" if word in ("d", "j") else headers.time_unit(word)
        if unit or word in ("t", "time", "age"):
            return f"{header[:start]} {header[end:]}", f"{found[2]} {unit or ''}".strip()
    return f"{header[: found.start(2)]} {header[found.end(2) :]}", found[2]


def _no_year(header: str) -> tuple[str, str] | None:
    """'Weight 17-Mar', or 'Length in March'."""
    if _dated(header):
        return None
    header = header.replace("_", " ")
    for at in (0, *(space.end() for space in re.finditer(" ", header))):
        found = _NO_YEAR.match(header, at)
        if found and np.isfinite([day_of_year(found[0], o) for o in ("dmy", "mdy")]).any():
            return f"{header[:at]} {header[found.end() :]}", found[0]
    month = next((word for word in header.split() if unaccented(word) in MONTHS), None)
    rest = month and header.replace(month, " ").strip().removesuffix(" in")
    return (rest, month) if rest and month and _is_size(rest) else None


def _with_the_start(table: Table, found: Families) -> Families:
    """'Initial', before 'Week 4' and 'Week 8', is week 0."""
    stamps = [stamp.split() for family in found.values() for stamp in family]
    if any(len(stamp) != 2 or not re.fullmatch(r"0*[1-9][\d.]*", stamp[0]) for stamp in stamps):
        return found
    for column in number_columns(table):
        said = set(headers.words(column.meaning))
        for name, family in found.items() if said & _AT_START else ():
            kind = headers.size_kind(english(name))
            is_alike = size_kind_of(column) == kind if kind else not name
            if is_alike and not quantity_of(column) and column not in family.values():
                found = found | {name: {f"0 {stamps[0][1]}": column, **family}}
    return found


def in_times(layout: LayoutCandidate, table: Table, found: Families) -> LayoutCandidate:
    hints = {SIZE: unnamed_size(table, next(iter(found[""].values())))} if "" in found else {}
    found = {name or SIZE: family for name, family in found.items()}
    stamps = list(dict.fromkeys(time for family in found.values() for time in family))
    is_dated = any(_dated(column.name) for family in found.values() for column in family.values())
    title = table.free_name("Date" if is_dated else "Time")
    parts = [
        Part({name: f[stamp].name for name, f in found.items() if stamp in f}, {title: stamp})
        for stamp in stamps
    ]
    if is_dated and (last := _undated_sampling(table, found, stamps, layout)):
        parts.append(Part({title: last[0].name, **{n: c.name for n, c in last[1].items()}}))
    if not is_timed(found) and (np.diff(sorted(map(float, stamps))) == 1).all():
        hints[title] = "sampling"
    return in_parts(layout, table, "times", parts, hints)


def _undated_sampling(
    table: Table, found: Families, stamps: list[str], layout: LayoutCandidate
) -> tuple[Column, dict[str, Column]] | None:
    """Sizes at harvest or dissection, whose date differs by row and has a column of its own."""
    dates = [column for column in table.with_values() if column.kind == "date"]
    times = dates and typed_column("Date", pd.Series(stamps, dtype="str"), layout.recipe.date_order)
    if not times or times.kind != "date":
        return None
    later = [column for column in dates if (column.values > times.values.max()).mean() > 0.8]
    stamp = stamps[int(times.values.argmax())]
    members = {column for family in found.values() for column in family.values()}
    free = [c for c in number_columns(table) if c not in members and vocabulary.as_a_size(c) >= 8]
    sizes: dict[str, Column] = {}
    for name, family in found.items():
        before = family.get(stamp)
        kind = headers.size_kind(english(name))
        for column in free if before and kind and len(later) == 1 else ():
            if before and size_kind_of(column) == kind:
                sizes |= (
                    {name: column} if 0.8 < (column.values / before.values).median() < 8 else {}
                )
    return (later[0], sizes) if sizes else None
