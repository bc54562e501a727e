"""From a table and a complete recipe to a study."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building import headers
from growthcore.reading.building.caveats import caveats
from growthcore.reading.building.checks import check_readings, check_sizes
from growthcore.reading.building.columns import recorded
from growthcore.reading.building.decisions import decisions
from growthcore.reading.building.files import Files
from growthcore.reading.building.joining import table_to_join
from growthcore.reading.building.labels import ordered_labels
from growthcore.reading.building.logs import Log, in_its_unit, read_log, variable
from growthcore.reading.building.measuring import measure
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.headings import heading_of
from growthcore.reading.tables.columns import labels
from growthcore.reading.tables.table import AmbiguityError, Column, Table
from growthcore.records.findings import KINDS, Finding
from growthcore.records.records import Records, Variable
from growthcore.records.rows import row_numbers
from growthcore.records.units import Units
from growthcore.text import quoted, titled

Decided = Mapping[Finding, bool | None]


def build_records(files: Files, table: Table, recipe: Recipe) -> Records:
    time, size = table.columns[recipe.time or ""], table.columns[recipe.size or ""]
    units = Units(recipe.time_unit or None, recipe.size_unit or None, recipe.size_kind)
    rows, reasons = measure(table, recipe, units)
    rows = _remaining(rows, reasons, recipe)
    covariates, variables = _covariates(table, recipe, rows.index)
    logs: list[Log] = []
    for join in (join for join in recipe.joins if join.role == "log"):
        taken = {"pond", "time", *variables}
        other = table_to_join(files, join, recipe)
        logs.append(read_log(table, other, join, rows, units.time, taken))
        variables |= logs[-1].variables

    from_stocking = bool(recipe.start) or "doc" in headers.words(time.meaning)
    found = check_sizes(table, rows, from_stocking)
    found += check_readings(covariates.select_dtypes("number"), variables)
    for log in logs:
        used = log.values.loc[log.places.index.unique().sort_values()]
        found += check_readings(used, variables, f" in {quoted(log.join.label)}")
    findings = dict(zip(found, decisions(found, recipe), strict=True))
    if recipe.doubts:
        # Checks on a wrong reading would invite the user to delete good rows.
        findings = {finding: taken for finding, taken in findings.items() if taken is not None}
    rows, removed = _mended(rows, findings)
    rows = _remaining(rows, removed, recipe)

    subject = recipe.tag or recipe.pond
    records = Records(
        name=files.main.name,
        measurements=rows,
        units=units,
        time_label=_time_label(time, units.time, recipe),
        size_label=titled(units.noun.capitalize(), units.size),
        left_out=_left_out(table, pd.concat([reasons, removed])),
        group_name=recipe.group or None,
        subject_name=_name(table, subject),
        pond_name=_name(table, recipe.pond),
        treatment_name=recipe.treatment or None,
        block_name=recipe.block or None,
        factors=_factors(table, recipe, rows.index),
        headings={name: heading_of(name) for names in recipe.roles().values() for name in names},
        tagged=bool(recipe.tag),
        individuals=recipe.individuals and "count" in rows and "sd" in rows,
        other_unit=recipe.other_unit or None,
        variables=variables,
        covariates=_without_impossible(covariates, findings),
        log=_one_log(logs, findings),
        findings=findings,
        notes=(*caveats(table, recipe, time, size, rows), *(log.note for log in logs)),
        doubts=recipe.doubts,
        simulated=files.main.simulated,
    )
    return records.excluding(recipe.excluded) if recipe.excluded else records


def _remaining(rows: pd.DataFrame, reasons: pd.Series, recipe: Recipe) -> pd.DataFrame:
    if len(reasons) == len(rows):
        raise DataError(
            f"No row is left with a time in {quoted(recipe.time or '')} and a size in "
            f"{quoted(recipe.size or '')}. The commonest reason: {reasons.mode()[0].lower()}."
        )
    rows = rows.drop(index=reasons.index).rename_axis("row")
    for role in rows.select_dtypes("category"):
        rows[role] = rows[role].cat.remove_unused_categories()
    return rows


def _name(table: Table, key: tuple[str, ...] | None) -> str | None:
    return next((n for n in reversed(key or ()) if table.columns[n].kind != "date"), None)


def _factors(table: Table, recipe: Recipe, index: pd.Index) -> pd.DataFrame:
    names = dict.fromkeys(filter(None, (recipe.treatment, *(recipe.factors or ()))))
    return pd.DataFrame({name: ordered_labels([table.columns[name]]) for name in names}, index)


def _covariates(
    table: Table, recipe: Recipe, index: pd.Index
) -> tuple[pd.DataFrame, dict[str, Variable]]:
    values, variables = {}, {}
    for column in (table.columns[name] for name in recipe.covariates or ()):
        if column.doubt:
            raise AmbiguityError(column.doubt)
        is_number, what = column.kind == "number", recorded(column)
        values[column.name] = in_its_unit(column, what) if is_number else labels(column.cells)
        variables[column.name] = variable(column.name, column, what)
    return pd.DataFrame(values, index), variables


def _mended(rows: pd.DataFrame, findings: Decided) -> tuple[pd.DataFrame, pd.Series]:
    """The rows with the accepted corrections made, and the reason for each that is to go."""
    removed, factors = {}, {}
    for finding, accepted in findings.items():
        if accepted and finding.factor:
            factors.update(dict.fromkeys(finding.rows, finding.factor))
        elif accepted and not finding.variable:
            removed.update(dict.fromkeys(finding.rows, f"Data check: {KINDS[finding.kind]}"))
    if factors:
        scale = pd.Series(factors).reindex(rows.index, fill_value=1.0)
        rows = rows.assign(size=rows["size"] * scale)
    return rows, pd.Series(removed, pd.Index(removed, dtype=int), dtype="str")


def _without_impossible(values: pd.DataFrame, findings: Decided) -> pd.DataFrame:
    wrong: dict[str, list[int]] = {}
    for finding, accepted in findings.items():
        if accepted and finding.variable and finding.variable in values:
            wrong.setdefault(finding.variable, []).append(finding.rows[0])
    values = values.copy()
    for name, rows in wrong.items():
        values.loc[rows, name] = np.nan
    return values


def _one_log(logs: list[Log], findings: Decided) -> pd.DataFrame:
    entries = [log.places.join(_without_impossible(log.values, findings)) for log in logs]
    return pd.concat(entries, ignore_index=True) if entries else pd.DataFrame()


def _left_out(table: Table, reasons: pd.Series) -> pd.DataFrame:
    cells = pd.concat([table.cells().loc[reasons.index], table.set_aside]).fillna("")
    cells = cells.rename(columns={"reason": "reason (in the file)"})
    why = pd.concat([reasons, table.reasons]).to_numpy()
    cells.insert(0, "reason", why, allow_duplicates=True)
    return cells.set_axis(row_numbers(cells.index)).sort_index(kind="stable").rename_axis("row")


def _time_label(time: Column, unit: str | None, recipe: Recipe) -> str:
    if time.kind == "date":
        origin = "stocking" if recipe.start else "first sampling"
        return f"{(unit or 'day').capitalize()}s since {origin}"
    noun = "Age" if "age" in headers.words(time.meaning) else "Time"
    return f"{noun} ({unit}s)" if unit else noun
