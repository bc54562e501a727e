"""From a file to a study, in one call."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from growthcore.study.building import build_study
from growthcore.study.recipe import Recipe
from growthcore.study.roles import complete, names_a_size, time_score
from growthcore.study.study import Study
from growthcore.tables.grid import quoted
from growthcore.tables.reading import file_content, sheets_of, tables_in
from growthcore.tables.table import Table
from growthcore.text import count, listed, number


@dataclass(frozen=True, eq=False)
class Source:
    """A file as it was given."""

    name: str
    content: bytes
    simulated: bool = False


def load_study(path: str | os.PathLike[str], recipe: Recipe | None = None) -> tuple[Study, str]:
    """The study in a file, and a sentence that says which columns were used."""
    recipe = recipe or Recipe()
    table = choose_table(file_content(path), recipe)
    recipe = complete(table, recipe)
    study = build_study(table, recipe, Path(path).name)
    return study, f"{describe_columns(recipe)} {describe_rows(study)}"


def choose_table(content: bytes, recipe: Recipe) -> Table:
    """The table on the recipe's sheet, or else on the first that names a time and a size."""
    passed_over = []
    for table in tables_in(content, recipe.sheet, recipe.decimal, recipe.date_order):
        if _holds_growth(table, recipe):
            break
        passed_over.append(table)
    else:
        table = passed_over[0]
    if recipe.sheet is None and table.sheet and (others := len(sheets_of(content)) - 1):
        note = f"Only the sheet {quoted(table.sheet)} is used; the workbook has {others} more."
        return replace(table, notes=(*table.notes, note))
    return table


def _holds_growth(table: Table, recipe: Recipe) -> bool:
    columns = table.with_values()
    return all(
        any(c.name.casefold() == name.casefold() if name else fits(c) for c in columns)
        for name, fits in ((recipe.time, lambda c: time_score(c) > 1), (recipe.size, names_a_size))
    )


def describe_columns(recipe: Recipe) -> str:
    """A complete recipe in words."""
    time_unit = f"{recipe.time_unit}s" if recipe.time_unit else "unit not stated"
    parts = [
        f"time from {quoted(recipe.time or '')} ({time_unit})",
        f"{recipe.size_kind or 'size'} from {quoted(recipe.size or '')} "
        f"({recipe.size_unit or 'unit not stated'})",
    ]
    if recipe.group:
        parts.append(f"groups from {quoted(recipe.group)}")
    if recipe.subject and recipe.subject != (recipe.group,):
        parts.append(f"repeated measurements of each {quoted(recipe.subject[-1])}")
    return f"Read {listed(parts)}."


def describe_rows(study: Study) -> str:
    """How many rows are used, and how many are left out for each reason."""
    used = f"{count(len(study.measurements), 'row')} used"
    if study.left_out.empty:
        return f"{used}."
    return f"{used}, {len(study.left_out):,} left out ({describe_left_out(study)})."


def describe_left_out(study: Study) -> str:
    """'no size: rows 4, 9 and 530 more; a total or a summary: row 90'."""
    parts = []
    for reason, rows in study.left_out.groupby("reason"):
        shown = [str(row) for row in rows.index[:3]]
        more = [f"{len(rows) - len(shown):,} more"] if len(rows) > len(shown) else []
        parts.append(f"{str(reason).lower()}: row{'s' * (len(rows) > 1)} {listed(shown + more)}")
    return "; ".join(parts)


def describe_study(study: Study) -> str:
    """'156 weights from 0.8 to 21 g, at 13 times over 84 days, in 3 groups.'"""
    rows, units = study.measurements, study.units
    sizes = f"{number(rows['size'].min(), 3)} to {number(rows['size'].max(), 3)} {units.size or ''}"
    span = number(rows["time"].max() - rows["time"].min(), 3)
    period = f" over {span} {units.time}{'s' * (span != '1')}" if units.time else ""
    groups = f", in {count(rows['group'].nunique(), 'group')}" if "group" in rows else ""
    return (
        f"{count(len(rows), units.noun)} from {sizes.strip()}, "
        f"at {count(rows['time'].nunique(), 'time')}{period}{groups}."
    )
