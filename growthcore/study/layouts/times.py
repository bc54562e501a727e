"""A column for each date or day, which is written in the header."""

import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from growthcore.errors import DataError
from growthcore.study import columns as of
from growthcore.study import vocabulary
from growthcore.study.layouts.stacking import beside, stacked, unnamed_size
from growthcore.study.recipe import Recipe
from growthcore.tables.columns import type_columns
from growthcore.tables.dates import EXCEL_EPOCH, MONTHS, read_dates
from growthcore.tables.grid import quoted
from growthcore.tables.languages import english
from growthcore.tables.table import Column, Table
from growthcore.text import listed

Families = dict[str, dict[str, Column]]
"""For each thing measured, its column at each time. Times are text, as a cell would hold them."""

_MONTH = r"[^\W\d_]{3,10}\.?"
_DATES = [
    re.compile(rf"(?<!\d)(?:{pattern})(?!\d)")
    for pattern in (
        r"\d{1,4}[-/._ ]\d{1,2}[-/._ ]\d{2,4}",
        rf"\d{{1,2}}[-/._ ]?{_MONTH}[-/._ ]?(?:\d{{4}}|\d{{2}})",
        rf"{_MONTH}[-_ ]\d{{1,2}},?[-_ ]\d{{4}}",
        r"\d{8}|\d{6}",
        rf"{_MONTH}[-_ ]\d{{4}}",
    )
]
_NUMBERED = re.compile(r"([A-Z]?[^\W\dA-Z_]*|[A-Z]+)[ _.]?(\d+(?:\.\d+)?)[ _]?([^\W\d_]*)")


def families(table: Table) -> Families:
    found: Families = {}
    for column in of.numeric(table):
        if split := _dated(column.name) or _numbered(column.name):
            rest, time = split
            name = " ".join(rest.replace("_", " ").replace("()", "").split()).strip("-.,: ")
            found.setdefault(re.sub(r" (?:at|on)$", "", name), {})[time] = column
    if len(months := _month_names(table)) > 2:
        found[""] = months
    several = {name: family for name, family in found.items() if len(family) > 1}
    return several if any(map(_is_size, several)) else {}


def _month_names(table: Table) -> dict[str, Column]:
    """Nov, Dec and Jan, with no year, are months 0, 1 and 2."""
    found, elapsed, last = {}, 0, 0
    for column in of.numeric(table):
        if month := MONTHS.get(column.name.lower().rstrip(".")):
            elapsed += ((month - last) % 12 or 12) if last else 0
            found[f"{elapsed} month"], last = column, month
    return found


def _is_size(name: str) -> bool:
    return not name or vocabulary.size_score(english(name)) >= vocabulary.UNIT_ONLY


def timed(found: Families) -> bool:
    """Whether the headers say that they are times, and are not just numbered."""
    return any(not re.fullmatch(r"[\d.]+", time) for family in found.values() for time in family)


def _dated(header: str) -> tuple[str, str] | None:
    if re.fullmatch(r"[34]\d{4}", header):
        return "", f"{EXCEL_EPOCH + pd.Timedelta(days=int(header)):%Y-%m-%d}"
    for found in (found for pattern in _DATES for found in pattern.finditer(header)):
        text = found[0].replace("_", "-")
        spellings = [text]
        if text.isdecimal():
            spellings = [f"{text[:2]}/{text[2:4]}/{text[4:]}"]
            spellings[:0] = [f"{text[:4]}-{text[4:6]}-{text[6:]}"] * (len(text) == 8)
        readable = read_dates(pd.Series(spellings, dtype="str")).notna().any(axis="columns")
        if readable.any():
            rest = f"{header[: found.start()]} {header[found.end() :]}"
            return rest, spellings[int(readable.argmax())]
    return None


def _numbered(header: str) -> tuple[str, str] | None:
    """'Weight day 30', 'TL 4 weeks', 'D14', 'W3' or just '30'."""
    found = _NUMBERED.search(header)
    if found is None:
        return None
    for side, (start, end) in (
        (1, (found.start(1), found.end(2))),
        (3, (found.start(2), found.end())),
    ):
        word = english(found[side])
        unit = "day" if word == "d" else vocabulary.time_unit(word)
        if unit or word in ("t", "time", "age"):
            return f"{header[:start]} {header[end:]}", f"{found[2]} {unit or ''}".strip()
    return f"{header[: found.start(2)]} {header[found.end(2) :]}", found[2]


def stack(table: Table, recipe: Recipe) -> Table:
    found = families(table)
    if not found:
        raise DataError(
            "No headers hold dates or day numbers, as “Weight 2025-03-10” or “Day 30” do. "
            "Choose another layout."
        )
    is_unnamed = "" in found
    found = {name or "Size": family for name, family in found.items()}
    stamps = list(dict.fromkeys(time for family in found.values() for time in family))
    is_dated = any(_dated(column.name) for family in found.values() for column in family.values())
    title = table.free_name("Date" if is_dated else "Time")
    cells = pd.Series(stamps, dtype="str")
    times = type_columns({title: cells}, {}, True, "point", recipe.date_order)[title]
    if times.doubt:
        question = re.sub(r"in row \d+ of .*", "in the headers?", times.doubt.question)
        times = replace(times, doubt=replace(times.doubt, question=question))

    columns = {stamp: _everywhere(times, at, table.index) for at, stamp in enumerate(stamps)}
    note = f"The times are taken from the headers: {of.some(stamps, 4)}."
    if is_dated and (last := _undated_sampling(table, found, columns)):
        date, sizes = last
        columns[date.name] = replace(date, says="date")
        found = {
            n: {**f, **({date.name: sizes[n]} if n in sizes else {})} for n, f in found.items()
        }
        headers = listed(quoted(column.name) for column in sizes.values())
        note += f" One more sampling is {headers}, on the date in {quoted(date.name)}."
    kept = beside(table, [*found.values(), columns], "")
    kept = {name: _in_the_background(c) for name, c in kept.items() if name not in found}
    found |= {"Size": unnamed_size(table, found["Size"])} if is_unnamed else {}
    parts = [
        {title: time, **{n: f[stamp] for n, f in found.items() if stamp in f}}
        | kept
        | row_names(table)
        for stamp, time in columns.items()
    ]
    return stacked(table, parts, note)


def row_names(table: Table) -> dict[str, Column]:
    """Where nothing else names the animal on each row, the row does."""
    if any(vocabulary.tag_score(column.meaning) for column in table.columns.values()):
        return {}
    index, name = table.index, table.free_name("Row")
    cells = pd.Series(index.astype("str"), index, dtype="str")
    return {name: Column(name, "text", cells, cells, says="tag")}


def _in_the_background(column: Column) -> Column:
    """A column that is the same at every time is neither the time nor the size."""
    if vocabulary.names_a_start(column.meaning) or vocabulary.is_label(column.meaning):
        return column
    is_rival = column.kind != "text" and (of.time_score(column) or of.size_score(column))
    return replace(column, says=vocabulary.demoted(column.meaning)) if is_rival else column


def _everywhere(times: Column, at: int, index: pd.Index) -> Column:
    unit = None if times.cell_units is None else times.cell_units.iloc[at]
    return replace(
        times,
        cells=pd.Series(times.cells.iloc[at], index, dtype="str"),
        values=pd.Series(times.values.iloc[at], index, dtype=times.values.dtype),
        cell_units=None,
        unit=unit if isinstance(unit, str) else None,
    )


def _undated_sampling(
    table: Table, found: Families, times: Mapping[str, Column]
) -> tuple[Column, dict[str, Column]] | None:
    """Sizes at harvest or dissection, whose date differs by row and has a column of its own."""
    if any(time.kind != "date" for time in times.values()):
        return None
    stamp = max(times, key=lambda stamp: times[stamp].values.max())
    later = [
        column
        for column in table.with_values()
        if column.kind == "date" and (column.values > times[stamp].values).mean() > 0.8
    ]
    free = beside(table, list(found.values()), "").values()
    sizes = {}
    for name, family in found.items():
        before, kind = family.get(stamp), vocabulary.size_kind(english(name))
        for column in free if before and kind and len(later) == 1 else ():
            if before and column.kind == "number" and of.size_score(column) >= 8:
                growth = (column.values / before.values).median()
                if of.size_kind(column) == kind and 0.8 < growth < 8:
                    sizes[name] = column
    return (later[0], sizes) if sizes else None
