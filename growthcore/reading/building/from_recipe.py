"""From a table and a complete recipe to `Records`."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building import headers, reasons
from growthcore.reading.building.caveats import caveats
from growthcore.reading.building.checks import check_readings, check_sizes
from growthcore.reading.building.columns import quantity_of
from growthcore.reading.building.decisions import decisions, shown
from growthcore.reading.building.files import Files
from growthcore.reading.building.headings import heading_of, with_ponds_named
from growthcore.reading.building.joining import table_to_join
from growthcore.reading.building.labels import ordered_labels
from growthcore.reading.building.ledger.book import with_book
from growthcore.reading.building.ledger.farm import Farm, Joined, read_farm
from growthcore.reading.building.ledger.roles import CONDITION, UNUSED, WATER
from growthcore.reading.building.ledger.tables import MAIN, roles_by_hand
from growthcore.reading.building.logs import Log, in_its_unit, on_kelvin, read_log, variable
from growthcore.reading.building.measuring import measure, outside_the_period
from growthcore.reading.building.misdated import misdated, with_times_mended
from growthcore.reading.building.recipe import Join, Recipe, none_if_blank
from growthcore.reading.tables.columns import labels
from growthcore.reading.tables.table import AmbiguityError, Column, Table
from growthcore.records.design import ponds_of
from growthcore.records.findings import Finding
from growthcore.records.phrases import size_label, time_unit_plural
from growthcore.records.records import ColumnUse, Records, Variable
from growthcore.records.rows import row_numbers
from growthcore.records.units import Units
from growthcore.text import Text, quoted, say, titled

Decisions = Mapping[Finding, bool | None]
"""Each finding, and whether it is accepted, rejected or undecided."""
Measured = tuple[pd.DataFrame, pd.Series]
"""Every row's time, size and labels, and the reason for each row that is unusable."""


def build_records(
    files: Files, table: Table, recipe: Recipe, doubts: tuple[Text, ...], found: Sequence[Join] = ()
) -> Records:
    """Measure the rows, read the other tables, run the data checks, and apply the decisions.

    `found` are the sheets that were found to belong, beyond those that the recipe joins.
    """
    units = Units(
        none_if_blank(recipe.time_unit), none_if_blank(recipe.size_unit), recipe.size_kind
    )
    joins = [join for join in (*recipe.joins, *found) if join.role != "more"]
    joined = [(join, table_to_join(files, join, recipe)) for join in joins]
    table, measured, dates = _measure_with_dates_checked(table, recipe, units)
    time = table.columns[recipe.time or ""]
    size = table.columns[recipe.size or ""]
    farm, unusable = _farm(table, measured, joined, recipe)
    rows = _drop_rows(farm.rows, unusable, recipe)

    table, covariate_names = _conditions(table, MAIN, recipe.covariates or (), recipe)
    covariates, variables = _covariates(table, covariate_names, rows.index)
    logs = _read_logs(table, rows, joined, found, recipe, set(variables))
    for log in logs:
        variables |= log.variables

    from_stocking = bool(recipe.start) or "doc" in headers.words(time.meaning)
    # A size is not blamed for being out of place while its date may be to blame.
    in_question = [row for finding in dates if dates[finding] is None for row in finding.rows]
    sound = rows.drop(index=in_question, errors="ignore")
    findings = check_sizes(table, sound, recipe, from_stocking)
    findings += _check_all_readings(rows, covariates, logs, variables)
    decided = shown(dates | decisions(findings, recipe), bool(doubts))
    rows, removed = _apply_corrections(rows, decided)
    rows = _drop_rows(rows, removed, recipe)

    records = Records(
        name=files.main.name,
        measurements=rows,
        units=units,
        time_label=_time_label(time, units.time, recipe, farm),
        size_label=titled(size_label(units), units.size),
        left_out=_table_of_left_out_rows(table, pd.concat([_not_entries(unusable, farm), removed])),
        group_name=none_if_blank(recipe.group),
        subject_name=_main_header(table, recipe.tag or recipe.pond),
        pond_name=_main_header(table, recipe.pond),
        treatment_name=none_if_blank(recipe.treatment),
        block_name=none_if_blank(recipe.block),
        factors=_factors(table, recipe, rows.index),
        headings={name: heading_of(name) for name in recipe.named_columns()},
        tagged=bool(recipe.tag),
        counts_from_a_start=time.kind != "date" or bool(recipe.start) or farm.is_retimed,
        times_are_ages=_holds_ages(time),
        individuals=recipe.individuals and "count" in rows and "sd" in rows,
        other_unit=none_if_blank(recipe.other_unit),
        variables=variables,
        covariates=_without_impossible(covariates, decided),
        log=_one_log(logs, decided),
        findings=decided,
        notes=(
            *caveats(table, recipe, time, size, rows, farm.is_retimed),
            *on_kelvin(table, covariate_names),
        ),
        doubts=doubts,
        simulated=files.main.simulated,
    )
    records = _with_logs_named(with_book(records, farm, recipe), logs)
    records = with_ponds_named(records, table, recipe)
    return records.excluding(recipe.excluded) if recipe.excluded else records


def _measure_with_dates_checked(
    table: Table, recipe: Recipe, units: Units
) -> tuple[Table, Measured, dict[Finding, bool | None]]:
    """Measure the rows, with the accepted dates put in first, since all else rests on the dates."""
    rows, unusable = measure(table, recipe, units)
    time = table.columns[recipe.time or ""]
    dates = {} if recipe.has_recaptures else decisions(misdated(rows, time), recipe)
    if accepted := [finding for finding, is_accepted in dates.items() if is_accepted]:
        table = table.with_columns(with_times_mended(time, accepted))
        rows, unusable = measure(table, recipe, units)
    return table, (rows, unusable), dates


def _farm(
    table: Table, measured: Measured, joined: Joined, recipe: Recipe
) -> tuple[Farm, pd.Series]:
    """Tell the rows' crops apart. Also give the reason for each row that is still unusable."""
    rows, unusable = measured
    lacks_a_start = unusable == reasons.NO_STOCKING_DATE
    sizes = rows["size"].drop(index=unusable.index[~lacks_a_start])
    if sizes.empty:
        _drop_rows(rows, unusable, recipe)  # This raises the reason.
    farm = read_farm(table, rows.assign(size=sizes), joined, recipe)
    rows = farm.rows.assign(size=rows["size"])

    # A crop that was moved in has a start, although no stocking names it.
    unusable = unusable[~lacks_a_start | rows["time"][unusable.index].isna()]
    outside = outside_the_period(rows, table.columns[recipe.time or ""], recipe)
    filtered = pd.Series([reasons.OUTSIDE_THE_PERIOD] * len(outside), outside, dtype=object)
    unusable = pd.concat([unusable.drop(index=outside, errors="ignore"), filtered])
    return replace(farm, rows=rows), unusable


def _read_logs(
    table: Table,
    rows: pd.DataFrame,
    joined: Joined,
    found: Sequence[Join],
    recipe: Recipe,
    covariate_names: set[str],
) -> list[Log]:
    """Read the joined tables that are logs. No two of their variables get the same name."""
    time_unit = none_if_blank(recipe.time_unit)
    taken = {"pond", "time", *covariate_names}
    logs = []
    for join, other in joined:
        if join.role != "log":
            continue
        other, names = _conditions(other, join.label, join.columns or (), recipe)
        try:
            log = read_log(table, other, replace(join, columns=names), rows, time_unit, taken)
        except DataError:
            # A sheet that nobody asked for must not stand in the way of the import.
            if join in found or not names:
                continue
            raise
        logs.append(log)
        taken |= set(log.variables)
    return logs


def _not_entries(unusable: pd.Series, farm: Farm) -> pd.Series:
    """Keep the unusable rows, less those that have no size but record feed, deaths or the like."""
    entries = farm.entries
    recording = entries["row"][(entries["table"] == MAIN) & entries["crop"].notna()]
    return unusable[~(unusable.index.isin(recording) & (unusable == reasons.NO_SIZE))]


def _conditions(
    table: Table, name: str, guessed: Sequence[str], recipe: Recipe
) -> tuple[Table, tuple[str, ...]]:
    """Add to a table's columns of readings those that the user named, less those turned off."""
    by_hand = roles_by_hand(recipe, name, table)
    named = [table.columns[column] for column, role in by_hand.items() if role in WATER]
    for column in named:
        if by_hand[column.name] != CONDITION:
            table = table.with_columns(replace(column, known_meaning=by_hand[column.name]))
    kept = [column for column in guessed if by_hand.get(column) != UNUSED]
    return table, tuple(dict.fromkeys([*kept, *(column.name for column in named)]))


def _with_logs_named(records: Records, logs: list[Log]) -> Records:
    """Say what becomes of the logs' columns that the ledger has not taken."""
    notes = list(records.notes)
    uses = list(records.uses)
    for log in logs:
        name = log.join.label
        taken = {use.column for use in uses if use.table == name and use.role != UNUSED}
        others = [column for column in log.join.columns or () if column not in taken]
        uses = [use for use in uses if use.table != name or use.column not in others]
        uses += [ColumnUse(name, column, CONDITION) for column in others]
        if others:
            notes.append(log.note_on(others))
    return replace(records, notes=tuple(notes), uses=tuple(uses))


def _check_all_readings(
    rows: pd.DataFrame, covariates: pd.DataFrame, logs: list[Log], variables: Mapping[str, Variable]
) -> list[Finding]:
    """Check the readings beside the sizes, and those rows of each log that are used."""
    findings = list(check_readings(covariates.select_dtypes("number"), ponds_of(rows), variables))
    for log in logs:
        # A row that serves several ponds is judged with the first of them.
        ponds = log.places["pond"][~log.places.index.duplicated()].sort_index()
        findings += check_readings(log.values.loc[ponds.index], ponds, variables, log.join.label)
    return findings


def _drop_rows(rows: pd.DataFrame, why_dropped: pd.Series, recipe: Recipe) -> pd.DataFrame:
    """Drop the rows that have a reason to go. Raise a DataError if none is left."""
    if len(why_dropped) == len(rows):
        commonest, _count = Counter(why_dropped).most_common(1)[0]
        raise DataError(
            say(
                "No row is left with a time in {time} and a size in {size}. The commonest reason: "
                "{reason}.",
                time=quoted(recipe.time or ""),
                size=quoted(recipe.size or ""),
                reason=commonest,
            )
        )
    rows = rows.drop(index=why_dropped.index).rename_axis("row")
    for role in rows.select_dtypes("category"):
        rows[role] = rows[role].cat.remove_unused_categories()
    return rows


def _main_header(table: Table, names: tuple[str, ...] | None) -> str | None:
    """Give the header that names the ponds or animals: the last that is not a stocking date."""
    for name in reversed(names or ()):
        if table.columns[name].kind != "date":
            return name
    return None


def _factors(table: Table, recipe: Recipe, index: pd.Index) -> pd.DataFrame:
    """Give every column of treatments, as ordered labels."""
    names = [name for name in (recipe.treatment, *(recipe.factors or ())) if name]
    return pd.DataFrame({name: ordered_labels([table.columns[name]]) for name in names}, index)


def _covariates(
    table: Table, names: Sequence[str], index: pd.Index
) -> tuple[pd.DataFrame, dict[str, Variable]]:
    """Give the covariates' values, and what each header says about its values."""
    values = {}
    variables = {}
    for name in names:
        column = table.columns[name]
        if column.doubt:
            raise AmbiguityError(column.doubt)
        quantity = quantity_of(column)
        if column.kind == "number":
            values[column.name] = in_its_unit(column, quantity)
        else:
            values[column.name] = labels(column.cells)
        variables[column.name] = variable(column.name, column, quantity)
    return pd.DataFrame(values, index), variables


def _apply_corrections(rows: pd.DataFrame, decided: Decisions) -> tuple[pd.DataFrame, pd.Series]:
    """Make the accepted corrections. Also give the reason for each row that is to go."""
    removed = {}
    of_sizes = {}
    of_counts = {}
    for finding, is_accepted in decided.items():
        if not is_accepted or finding.kind in ("date", "reading"):
            continue
        if finding.factor is None:
            removed.update(dict.fromkeys(finding.rows, reasons.BY_FINDING[finding.kind]))
        elif finding.kind == "amount":
            # The size is a total over this count.
            of_counts.update(dict.fromkeys(finding.rows, finding.factor))
            of_sizes.update(dict.fromkeys(finding.rows, 1 / finding.factor))
        else:
            of_sizes.update(dict.fromkeys(finding.rows, finding.factor))
    for column, factors in (("size", of_sizes), ("count", of_counts)):
        if factors:
            scale = pd.Series(factors).reindex(rows.index, fill_value=1.0)
            rows = rows.assign(**{column: rows[column] * scale})
    return rows, pd.Series(list(removed.values()), pd.Index(removed, dtype=int), dtype=object)


def _without_impossible(values: pd.DataFrame, decided: Decisions) -> pd.DataFrame:
    """Blank the readings whose findings are accepted."""
    impossible_rows: dict[str, list[int]] = {}
    for finding, is_accepted in decided.items():
        if is_accepted and finding.variable and finding.variable in values:
            impossible_rows.setdefault(finding.variable, []).append(finding.rows[0])
    values = values.copy()
    for name, rows in impossible_rows.items():
        values.loc[rows, name] = np.nan
    return values


def _one_log(logs: list[Log], decided: Decisions) -> pd.DataFrame:
    """Put the entries of all the logs into one table, each with its pond and its time."""
    entries = [log.places.join(_without_impossible(log.values, decided)) for log in logs]
    return pd.concat(entries, ignore_index=True) if entries else pd.DataFrame()


def _table_of_left_out_rows(table: Table, why_dropped: pd.Series) -> pd.DataFrame:
    """List every row that is not used, with its reason and then its own cells."""
    cells = pd.concat([table.cells().loc[why_dropped.index], table.set_aside]).fillna("")
    cells = cells.rename(columns={"reason": "reason (in the file)"}).set_axis(
        row_numbers(cells.index)
    )
    why = [*why_dropped.tolist(), *(reasons.BY_TABLE[code] for code in table.reasons)]
    # As objects, the reasons stay Text and can be translated.
    cells.insert(0, "reason", pd.Series(why, cells.index, dtype=object), allow_duplicates=True)
    return cells.sort_index(kind="stable").rename_axis("row")


def _holds_ages(time: Column) -> bool:
    return time.kind != "date" and "age" in headers.words(time.meaning)


def _time_label(time: Column, unit: str | None, recipe: Recipe, farm: Farm) -> Text:
    """Give the title of the time axis."""
    if time.kind != "date":
        label = say("Age") if _holds_ages(time) else say("Time")
        return titled(label, time_unit_plural(unit) if unit else None)
    if recipe.start and recipe.has_recaptures:
        return titled(say("Time since the first size"), time_unit_plural(unit or "day"))
    if recipe.start or farm.crops["counts_from_stocking"].all():
        labels_by_unit = {
            "day": say("Days since stocking"),
            "week": say("Weeks since stocking"),
            "month": say("Months since stocking"),
            "year": say("Years since stocking"),
        }
    else:
        labels_by_unit = {
            "day": say("Days since first sampling"),
            "week": say("Weeks since first sampling"),
            "month": say("Months since first sampling"),
            "year": say("Years since first sampling"),
        }
    return labels_by_unit[unit or "day"]
