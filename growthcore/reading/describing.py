"""An import in words."""

from growthcore.reading.building.recipe import ASKED, Recipe
from growthcore.reading.building.reshaping import DATE, ELAPSED, ROW
from growthcore.reading.tables.blocks import HEADING, SHEET
from growthcore.reading.tables.dates import ORDER_NAMES
from growthcore.records.findings import KINDS, Finding, counted
from growthcore.records.records import Records
from growthcore.records.rows import rows_named
from growthcore.text import count, listed, number, quoted, some


def describe_import(recipe: Recipe, records: Records) -> list[str]:
    """Everything that was guessed, assumed, left out or found."""
    columns = f"{describe_columns(recipe)} {describe_rows(records)}"
    return [columns, *describe_doubts(records), *records.notes, *describe_findings(records)]


def describe_doubts(records: Records) -> list[str]:
    return [f"This reading is unconfirmed. {' '.join(records.doubts)}"] if records.doubts else []


def describe_columns(recipe: Recipe) -> str:
    """A complete recipe in one sentence, which names only the file's own columns."""
    time_unit = f"{recipe.time_unit}s" if recipe.time_unit else "unit not stated"
    time_unit += f", {ORDER_NAMES[recipe.date_order]}" if recipe.date_order else ""
    parts = [
        f"time from {source_of(recipe, recipe.time or '')} ({time_unit})",
        f"{recipe.size_kind or 'size'} from {source_of(recipe, recipe.size or '')} "
        f"({recipe.size_unit or 'unit not stated'})",
    ]
    named, said = recipe.roles(), []
    for role in ("pond", "treatment", "tag", "group"):
        if role in named and named[role] not in said:
            said.append(named[role])
            sources = dict.fromkeys(source_of(recipe, name) for name in named[role])
            parts.append(f"{role}s from {' with '.join(sources)}")
    sheet = f", on the sheet {quoted(recipe.sheet)}" if recipe.sheet else ""
    return f"Read {listed(parts)}{', on several sheets' if recipe.every_sheet else sheet}."


def source_of(recipe: Recipe, name: str) -> str:
    """Where in the file a column of the reshaped table comes from."""
    parts = recipe.parts or ()
    if columns := _sources(recipe, name):
        headed = any(part.labels.get(name, "0") != "0" for part in parts)
        return "the headers and " * headed + some(columns, 2 if len(columns) > 3 else 3)
    if any(part.labels.get(name) == ASKED for part in parts):
        return "the number of days between them"
    if any(name in part.labels for part in parts):
        return "the headers"
    if recipe.date_from and name in (DATE, ELAPSED):
        return some(list(recipe.date_from.values()))
    if recipe.headers and name in (SHEET, HEADING):
        return "the sheets' names" if name == SHEET else "the tables' headings"
    return "the rows" if parts and name == ROW else quoted(name)


def roles_of_columns(recipe: Recipe) -> dict[str, str]:
    """The first role of each of the file's own columns that has one."""
    found: dict[str, str] = {}
    for role, names in recipe.roles().items():
        for name in names:
            for source in _sources(recipe, name) or [name]:
                found.setdefault(source, role)
    found |= dict.fromkeys((recipe.date_from or {}).values(), "time")
    for values in (recipe.measures or ())[1:2]:
        found |= dict.fromkeys(_sources(recipe, values) or [values], "size")
    return found


def _sources(recipe: Recipe, name: str) -> list[str]:
    return list(dict.fromkeys(p.columns[name] for p in recipe.parts or () if name in p.columns))


def describe_rows(records: Records) -> str:
    """How many rows are used, and how many are left out for each reason."""
    used = f"{count(len(records.measurements), 'row')} used"
    if len(records.excluded):
        used += (
            f", {len(records.excluded):,} excluded by hand ({rows_named(records.excluded.index)})"
        )
    if records.left_out.empty:
        return f"{used}."
    return f"{used}, {len(records.left_out):,} left out ({describe_left_out(records)})."


def describe_left_out(records: Records) -> str:
    """'no size: rows 4, 9 and 530 more; a total or a summary: row 90'."""
    reasons = records.left_out.iloc[:, 0]
    return "; ".join(
        f"{str(why)[0].lower()}{str(why)[1:]}: {rows_named(rows.index)}"
        for why, rows in reasons.groupby(reasons.to_numpy())
    )


def describe_findings(records: Records) -> list[str]:
    """A sentence each for the findings that are undecided, accepted and rejected."""
    leads = {
        None: "Data checks found, and nothing was changed for",
        True: "Data checks set aside or corrected",
        False: "Kept in spite of the data checks",
    }
    sentences = []
    for decision, lead in leads.items():
        by_kind: dict[str, list[Finding]] = {kind: [] for kind in KINDS}
        for finding in (f for f, decided in records.findings.items() if decided is decision):
            by_kind[finding.kind].append(finding)
        if parts := [
            f"{counted(kind, len(found))} ({rows_named(row for f in found for row in f.rows)})"
            for kind, found in by_kind.items()
            if found
        ]:
            sentences.append(f"{lead}: {listed(parts)}.")
    return sentences


def describe_records(records: Records) -> str:
    """'156 weights from 0.8 to 21 g, at 13 times over 84 days, in 3 groups.'"""
    rows, units = records.measurements, records.units
    sizes = f"{number(rows['size'].min(), 3)} to {number(rows['size'].max(), 3)} {units.size or ''}"
    span = number(rows["time"].max() - rows["time"].min(), 3)
    period = f" over {span} {units.time}{'s' * (span != '1')}" if units.time else ""
    groups = f", in {count(rows['group'].nunique(), 'group')}" if "group" in rows else ""
    return (
        f"{count(len(rows), units.noun)} from {sizes.strip()}, "
        f"at {count(rows['time'].nunique(), 'time')}{period}{groups}."
    )
