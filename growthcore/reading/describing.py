"""An import in words: which columns were read, which rows were left out, and what was found."""

from collections.abc import Iterator, Sequence

import pandas as pd

from growthcore.reading.building.ledger.roles import UNUSED
from growthcore.reading.building.name_parts import name_part_called
from growthcore.reading.building.recipe import ASKED, Recipe
from growthcore.reading.building.reshaping import DATE, ELAPSED, ROW
from growthcore.reading.tables.blocks import HEADINGS, SHEET
from growthcore.reading.tables.dates import ORDER_NAMES
from growthcore.records.findings import KINDS, counted
from growthcore.records.phrases import duration, time_unit_plural, with_unit
from growthcore.records.records import Records
from growthcore.records.rows import rows_named
from growthcore.records.units import Units
from growthcore.text import Text, listed, number, paragraph, quoted, say, say_plural, some

# Three columns are named in full. A longer list is cut to two names and a count.
_MOST_COLUMNS_NAMED = 3


def describe_import(recipe: Recipe, records: Records) -> list[Text]:
    """List everything that was guessed, assumed, left out or found."""
    summary = paragraph(describe_columns(recipe), describe_rows(records))
    return [summary, *describe_doubts(records), *records.notes, *describe_findings(records)]


def describe_doubts(records: Records) -> list[Text]:
    """Give the open questions as one paragraph, or nothing if the reading is sure."""
    if not records.doubts:
        return []
    return [paragraph(say("This reading is unconfirmed."), *records.doubts)]


def describe_columns(recipe: Recipe) -> Text:
    """Say where a complete recipe finds each role, naming only the file's own columns."""
    sentences = [_describe_time(recipe), _describe_size(recipe), *_describe_labels(recipe)]
    if recipe.every_sheet:
        sentences.append(say("Several sheets are read."))
    elif recipe.sheet:
        sentences.append(say("The sheet is {sheet}.", sheet=quoted(recipe.sheet)))
    return paragraph(*sentences)


def _describe_time(recipe: Recipe) -> Text:
    details = [time_unit_plural(recipe.time_unit) if recipe.time_unit else say("unit not stated")]
    if recipe.date_order:
        details.append(ORDER_NAMES[recipe.date_order])
    source = source_of(recipe, recipe.time or "")
    return say("Time is from {source} ({unit}).", source=source, unit=listed(details, ","))


def _describe_size(recipe: Recipe) -> Text:
    source = source_of(recipe, recipe.size or "")
    unit = recipe.size_unit or say("unit not stated")
    if recipe.size_kind == "weight":
        return say("Weight is from {source} ({unit}).", source=source, unit=unit)
    if recipe.size_kind == "length":
        return say("Length is from {source} ({unit}).", source=source, unit=unit)
    return say("Size is from {source} ({unit}).", source=source, unit=unit)


def _describe_labels(recipe: Recipe) -> Iterator[Text]:
    """Say where the ponds, treatments, tags and groups are. Columns in two roles come once."""
    columns_by_role = recipe.roles()
    described = set()
    for role in ("pond", "treatment", "tag", "group"):
        names = columns_by_role.get(role)
        if names is None or names in described:
            continue
        described.add(names)
        source = sources_of(recipe, names)
        match role:
            case "pond":
                yield say("Ponds are from {source}.", source=source)
            case "treatment":
                yield say("Treatments are from {source}.", source=source)
            case "tag":
                yield say("Tags are from {source}.", source=source)
            case "group":
                yield say("Groups are from {source}.", source=source)


def sources_of(recipe: Recipe, names: Sequence[str]) -> Text:
    """Name the places in the file that several columns come from, each place once."""
    return listed(dict.fromkeys(source_of(recipe, name) for name in names))


def source_of(recipe: Recipe, name: str) -> Text:
    """Name the place in the file that a column of the reshaped table comes from."""
    return _made_from(recipe, name) or quoted(name)


def is_the_files_own(recipe: Recipe, name: str) -> bool:
    """Whether a column of the reshaped table is one of the file's, and not made by the layout."""
    return _made_from(recipe, name) is None


def _made_from(recipe: Recipe, name: str) -> Text | None:
    """Name what the layout made a column from, or give None if the layout did not make it."""
    labels = [part.labels[name] for part in recipe.parts or () if name in part.labels]
    if columns := stacked_into(recipe, name):
        is_long = len(columns) > _MOST_COLUMNS_NAMED
        names = some(columns, _MOST_COLUMNS_NAMED - 1 if is_long else _MOST_COLUMNS_NAMED)
        # A start is given the time 0 by the layout itself, and not by any header.
        if any(label != "0" for label in labels):
            return say("the headers and {columns}", columns=names)
        return names
    if ASKED in labels:
        return say("the days that you give")
    if labels:
        return say("the headers")
    return _source_of_added(recipe, name)


def _source_of_added(recipe: Recipe, name: str) -> Text | None:
    """Name the source of a column that was added beside the file's own."""
    if part := name_part_called(name):
        if part.is_first:
            return say("the first part of each name in {column}", column=quoted(part.column))
        return say("the last part of each name in {column}", column=quoted(part.column))
    if recipe.date_from and name in (DATE, ELAPSED):
        return some(list(recipe.date_from.values()))
    if recipe.headers and name == SHEET:
        return say("the sheets' names")
    if recipe.headers and name in HEADINGS:
        return say("the tables' headings")
    if recipe.parts and name == ROW:
        return say("the rows")
    return None


def roles_of_columns(recipe: Recipe) -> dict[str, str]:
    """Give the first role of each of the file's own columns that has one."""
    roles: dict[str, str] = {}
    for role, names in recipe.roles().items():
        for name in names:
            for source in stacked_into(recipe, name) or [name]:
                roles.setdefault(source, role)
    roles |= dict.fromkeys((recipe.date_from or {}).values(), "time")
    if recipe.measures and len(recipe.measures) > 1:
        values_column = recipe.measures[1]
        roles |= dict.fromkeys(stacked_into(recipe, values_column) or [values_column], "size")
    return roles


def tables_in_use(records: Records) -> set[str]:
    """Name the tables that have given the records anything beside the measurements."""
    return {use.table for use in records.uses if use.role != UNUSED}


def stacked_into(recipe: Recipe, name: str) -> list[str]:
    """List the file's columns that a wide layout stacks to make the column `name`."""
    sources = (part.columns[name] for part in recipe.parts or () if name in part.columns)
    return list(dict.fromkeys(sources))


def describe_rows(records: Records) -> Text:
    """Say how many rows are used, and how many are left out for each reason."""
    sentences = [say_plural("{n} row is used.", "{n} rows are used.", len(records.measurements))]
    if len(records.excluded):
        sentences.append(
            say_plural(
                "{n} is excluded by hand: {rows}.",
                "{n} are excluded by hand: {rows}.",
                len(records.excluded),
                rows=rows_named(records.excluded.index),
            )
        )
    if len(records.left_out):
        sentences.append(say_plural("{n} is left out.", "{n} are left out.", len(records.left_out)))
        sentences.append(describe_left_out(records))
    return paragraph(*sentences)


def describe_left_out(records: Records) -> Text:
    """Give a sentence for each reason: 'No size: rows 4, 9, 11 and 530 more.'"""
    rows_by_reason: dict[Text, list[int]] = {}
    # By position, since the file may have a column called "reason" too.
    for row, reason in zip(records.left_out.index, records.left_out.iloc[:, 0], strict=True):
        rows_by_reason.setdefault(reason, []).append(row)
    sentences = [
        say("{reason}: {rows}.", reason=reason, rows=rows_named(rows))
        for reason, rows in rows_by_reason.items()
    ]
    return paragraph(*sentences)


def describe_findings(records: Records) -> list[Text]:
    """Give a sentence each for the findings that are undecided, accepted and rejected."""
    sentences = []
    if undecided := _findings_with(records, None):
        sentences.append(
            say("Data checks found: {findings}. Nothing was changed.", findings=undecided)
        )
    if accepted := _findings_with(records, True):
        sentences.append(say("Data checks set aside or corrected: {findings}.", findings=accepted))
    if rejected := _findings_with(records, False):
        sentences.append(say("Kept in spite of the data checks: {findings}.", findings=rejected))
    return sentences


def _findings_with(records: Records, decision: bool | None) -> Text | None:
    """List the findings that have this decision, by kind and with their rows."""
    matching = [finding for finding, decided in records.findings.items() if decided is decision]
    entries = []
    for kind in KINDS:
        if findings := [finding for finding in matching if finding.kind == kind]:
            rows = rows_named(row for finding in findings for row in finding.rows)
            entries.append(
                say("{findings} ({rows})", findings=counted(kind, len(findings)), rows=rows)
            )
    return listed(entries) if entries else None


def describe_records(records: Records) -> Text:
    """Sum the measurements up: '156 weights from 0.8 to 21 g. 13 times over 84 days. 3 groups.'"""
    rows = records.measurements
    sentences = [
        _describe_sizes(rows["size"], records.units),
        _describe_times(rows["time"], records.units),
    ]
    if "group" in rows:
        sentences.append(say_plural("{n} group.", "{n} groups.", rows["group"].nunique()))
    return paragraph(*sentences)


def _describe_sizes(sizes: pd.Series, units: Units) -> Text:
    ends = {"low": number(sizes.min(), 3), "high": with_unit(number(sizes.max(), 3), units.size)}
    n = len(sizes)
    if units.kind == "weight":
        return say_plural(
            "{n} weight from {low} to {high}.", "{n} weights from {low} to {high}.", n, **ends
        )
    if units.kind == "length":
        return say_plural(
            "{n} length from {low} to {high}.", "{n} lengths from {low} to {high}.", n, **ends
        )
    return say_plural(
        "{n} size from {low} to {high}.", "{n} sizes from {low} to {high}.", n, **ends
    )


def _describe_times(times: pd.Series, units: Units) -> Text:
    if not units.time:
        return say_plural("{n} time.", "{n} times.", times.nunique())
    span = duration(times.max() - times.min(), units)
    return say_plural("{n} time over {span}.", "{n} times over {span}.", times.nunique(), span=span)
