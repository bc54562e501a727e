"""A column for each date or day, which is written in the header."""

import re
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from growthcore.reading.building import headers, vocabulary
from growthcore.reading.building.columns import (
    find_column,
    number_columns,
    quantity_of,
    size_kind_of,
)
from growthcore.reading.building.headers import has_any_word
from growthcore.reading.building.recipe import Part
from growthcore.reading.building.text_times import date_in, day_of_year
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts.wide import SIZE, in_parts, unnamed_size
from growthcore.reading.tables.columns import typed_column
from growthcore.reading.tables.dates import EXCEL_EPOCH
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import MONTHS, english, is_month, unaccented, whole_words
from growthcore.records.units import MONTHS_IN_A_YEAR

Families = dict[str, dict[str, Column]]
"""For each thing measured, its column at each time. Times are text, as a cell would hold them."""
Splitter = Callable[[str], tuple[str, str] | None]
"""A function that splits a header into what was measured and when, or gives None."""

_NUMBERED = re.compile(
    r"(?P<before>[A-Z]?[^\W\dA-Z_]*|[A-Z]+)[ _.]?(?P<number>\d+(?:\.\d+)?)[ _]?(?P<after>[^\W\d_]*)"
)
_NO_YEAR = re.compile(r"\d\d?[-/ ]?[^\W\d_]{3,}|[^\W\d_]{3,}[-/ .]+\d\d?|\d\d?[/月]\d\d?日?")
_AT_START = whole_words("at_start")
# Excel's numbers for the dates from 1982 to 2036.
_SERIAL_DATE = re.compile(r"[34]\d{4}")
# A last sampling follows the dated ones in this share of the rows.
_SHARE_LATER = 0.8
# Its sizes are between these multiples of the sizes before.
_LEAST_GROWTH = 0.8
_MOST_GROWTH = 8


def proposals(layout: LayoutCandidate, table: Table) -> Iterator[LayoutCandidate]:
    """Propose the columns that the user chose, or else those whose headers hold times."""
    if names := layout.recipe.stacked:
        yield in_times(
            layout, table, {"": _chosen_family([find_column(table, name) for name in names])}
        )
        return
    candidates = _families_by(table, _split_off_yearless_date) or families_in(
        table, layout.recipe.layout == "times"
    )
    # Two headers that are merely numbered are a start and an end, or two ponds.
    if candidates and (
        is_timed(candidates) or layout.recipe.layout or max(map(len, candidates.values())) > 2
    ):
        yield in_times(layout, table, _with_the_start(table, candidates))


def _chosen_family(columns: list[Column]) -> dict[str, Column]:
    """Give each column the time in its header. Unless all have their own, number them instead."""
    family = {}
    for column in columns:
        _name, stamp = (
            _split_off_yearless_date(column.name) or _split_off_time(column.name) or ("", "")
        )
        family[stamp] = column
    if "" in family or len(family) < len(columns):
        return {str(position): column for position, column in enumerate(columns, 1)}
    return family


def families_in(table: Table, insist: bool = False) -> Families:
    """Sort columns by what they measure and when. With `insist`, they need not look like sizes."""
    stamped = _families_by(table, _split_off_time, insist)
    months = _month_names(table)
    return stamped | {"": months} if len(months) > 2 else stamped


def _families_by(table: Table, split: Splitter, insist: bool = False) -> Families:
    """Sort the columns whose headers `split` can part, and keep what is measured more than once."""
    by_name: Families = {}
    for column in number_columns(table):
        if parted := split(column.name):
            rest, stamp = parted
            name = " ".join(rest.replace("_", " ").replace("()", "").split()).strip("-.,: ")
            by_name.setdefault(re.sub(r" (?:at|on)$", "", name), {})[stamp] = column
    repeated = {name: family for name, family in by_name.items() if len(family) > 1}
    are_counts = any(headers.is_count(english(name)) for name in repeated)
    may_be_sizes = any(map(_is_size, repeated)) or (is_timed(repeated) and len(repeated) == 1)
    return repeated if may_be_sizes or are_counts or insist else {}


def _month_names(table: Table) -> dict[str, Column]:
    """Take headers such as Nov, Dec and Jan, which have no year, as months 0, 1 and 2."""
    months = {}
    elapsed = 0
    last = 0
    for column in number_columns(table):
        if is_month(name := unaccented(column.name).rstrip(".")):
            month = MONTHS[name]
            if last:
                months_on = (month - last) % MONTHS_IN_A_YEAR
                # The same month again is a year later.
                elapsed += MONTHS_IN_A_YEAR if months_on == 0 else months_on
            months[f"{elapsed} month"] = column
            last = month
    return months


def _is_size(name: str) -> bool:
    """Whether what is left of a header, without its time, may name a size. A blank may."""
    return not name or vocabulary.size_score(english(name)) >= vocabulary.UNIT_ONLY


def is_timed(families: Families) -> bool:
    """Whether the headers say that they are times, and are not just numbered."""
    return any(not re.fullmatch(r"[\d.]+", time) for family in families.values() for time in family)


def _split_off_date(header: str) -> tuple[str, str] | None:
    """Split off a whole date, which a spreadsheet may have left as its serial number."""
    if _SERIAL_DATE.fullmatch(header):
        return "", f"{EXCEL_EPOCH + pd.Timedelta(days=int(header)):%Y-%m-%d}"
    return date_in(header)


def _split_off_time(header: str) -> tuple[str, str] | None:
    """Split off a date, or a time as in 'Weight day 30', 'TL 4 weeks', 'D14', 'W3' or just '30'."""
    if dated := _split_off_date(header):
        return dated
    match = _NUMBERED.search(header)
    if match is None:
        return None
    digits = match["number"]
    # The word for the time may stand on either side of the number, and is cut out with it.
    spans = {
        "before": (match.start(), match.end("number")),
        "after": (match.start("number"), match.end()),
    }
    for side, (start, end) in spans.items():
        word = english(match[side])
        unit = "day" if word in ("d", "j") else headers.time_unit(word)
        if unit or word in ("t", "time", "age"):
            return f"{header[:start]} {header[end:]}", f"{digits} {unit or ''}".strip()
    start, end = match.span("number")
    return f"{header[:start]} {header[end:]}", digits


def _split_off_yearless_date(header: str) -> tuple[str, str] | None:
    """Split off a date that has no year, as in 'Weight 17-Mar' or 'Length in March'."""
    if _split_off_date(header):
        return None
    header = header.replace("_", " ")
    for start in (0, *(space.end() for space in re.finditer(" ", header))):
        match = _NO_YEAR.match(header, start)
        if match and np.isfinite([day_of_year(match[0], order) for order in ("dmy", "mdy")]).any():
            return f"{header[:start]} {header[match.end() :]}", match[0]
    month = next((word for word in header.split() if unaccented(word) in MONTHS), None)
    rest = month and header.replace(month, " ").strip().removesuffix(" in")
    return (rest, month) if rest and month and _is_size(rest) else None


def _with_the_start(table: Table, families: Families) -> Families:
    """Add a column such as 'Initial' as week 0, where the others are 'Week 4' and 'Week 8'."""
    stamps = [stamp.split() for family in families.values() for stamp in family]
    if not all(len(stamp) == 2 and re.fullmatch(r"0*[1-9][\d.]*", stamp[0]) for stamp in stamps):
        return families
    _number, unit = stamps[0]
    families = dict(families)
    for column in number_columns(table):
        if not has_any_word(column.meaning, _AT_START) or quantity_of(column):
            continue
        for name, family in families.items():
            kind = headers.size_kind(english(name))
            is_alike = size_kind_of(column) == kind if kind else not name
            if is_alike and column not in family.values():
                families[name] = {f"0 {unit}": column, **family}
    return families


def in_times(layout: LayoutCandidate, table: Table, families: Families) -> LayoutCandidate:
    """Make a layout with a part for each time."""
    hints = {SIZE: unnamed_size(table, next(iter(families[""].values())))} if "" in families else {}
    families = {name or SIZE: family for name, family in families.items()}
    stamps = list(dict.fromkeys(time for family in families.values() for time in family))
    is_dated = any(
        _split_off_date(column.name) for family in families.values() for column in family.values()
    )
    time_name = table.free_name("Date" if is_dated else "Time")
    parts = [
        Part(
            {name: family[stamp].name for name, family in families.items() if stamp in family},
            {time_name: stamp},
        )
        for stamp in stamps
    ]
    if is_dated and (last := _undated_sampling(table, families, stamps, layout)):
        date, sizes = last
        parts.append(
            Part({time_name: date.name} | {name: size.name for name, size in sizes.items()})
        )
    if not is_timed(families) and (np.diff(sorted(map(float, stamps))) == 1).all():
        hints[time_name] = "sampling"
    return in_parts(layout, table, "times", parts, hints)


def _undated_sampling(
    table: Table, families: Families, stamps: list[str], layout: LayoutCandidate
) -> tuple[Column, dict[str, Column]] | None:
    """Find a last sampling, such as a harvest, whose date differs by row.

    Give its date and its sizes.
    """
    dates = [column for column in table.with_values() if column.kind == "date"]
    if not dates:
        return None
    times = typed_column("Date", pd.Series(stamps, dtype="str"), layout.recipe.date_order)
    if times.kind != "date":
        return None
    later = [
        column for column in dates if (column.values > times.values.max()).mean() > _SHARE_LATER
    ]
    if len(later) != 1:
        return None

    last_stamp = stamps[int(times.values.argmax())]
    members = {column for family in families.values() for column in family.values()}
    free = [
        column
        for column in number_columns(table)
        if column not in members and vocabulary.as_a_size(column) >= vocabulary.CLEAR
    ]
    sizes = {}
    for name, family in families.items():
        before = family.get(last_stamp)
        kind = headers.size_kind(english(name))
        if before is None or kind is None:
            continue
        for column in free:
            if (
                size_kind_of(column) == kind
                and _LEAST_GROWTH < (column.values / before.values).median() < _MOST_GROWTH
            ):
                sizes[name] = column
    return (later[0], sizes) if sizes else None
