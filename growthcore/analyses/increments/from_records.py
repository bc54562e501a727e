"""A study's increments, with the conditions over each."""

from collections.abc import Sequence

import pandas as pd

from growthcore.analyses.increments.scale import Scale
from growthcore.errors import DataError
from growthcore.records.design import series_of
from growthcore.records.records import Records
from growthcore.records.rows import row_numbers, rows_named
from growthcore.records.samplings import logged, periods, require_samplings, samplings, spaced
from growthcore.text import count, listed, quoted

_CONDITIONS = ("density", "temperature", "oxygen", "salinity", "pH", "area", "other")


def offered(records: Records) -> list[str]:
    """The covariates that a user may choose from."""
    names = [name for name, variable in records.variables.items() if variable.quantity != "yield"]
    names += [records.treatment_name] if records.treatment_name else []
    return list(dict.fromkeys(names))


def suggested(records: Records) -> list[str]:
    """The conditions in the table itself, and the log's first temperature and oxygen."""
    own = [n for n in records.covariates.columns if records.variables[n].quantity in _CONDITIONS]
    from_log = [
        next((name for name in records.measuring(quantity) if name in records.log), None)
        for quantity in ("temperature", "oxygen")
    ]
    own = [
        n
        for n in own
        if records.covariates[n].notna().mean() > 0.8 and records.covariates[n].nunique() > 1
    ]
    return [*own[:5], *filter(None, from_log)]


def increments_of(
    records: Records, scale: Scale, covariates: Sequence[str]
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The increments, their covariates, and sentences on how they were made."""
    rows = records.measurements
    if unknown := [name for name in covariates if name not in offered(records)]:
        choices = listed(map(quoted, offered(records)), "or") if offered(records) else "none"
        raise DataError(f"{quoted(unknown[0])} is not among the covariates. Choose {choices}.")
    require_samplings(rows)
    series = series_of(rows)
    every = samplings(rows, series, scale.column)
    table = every if records.tagged else spaced(every)
    start, end = periods(table)
    increments = pd.DataFrame(
        {
            "row": row_numbers(pd.Index(end["row"])),
            "series": start["series"].astype(str),
            "pond": start["pond"].astype(str),
            "start": start["time"],
            "l1": scale.length(start["size"]),
            "l2": scale.length(end["size"]),
            "dt": end["time"] - start["time"],
        }
    )
    each = quoted(records.subject_name or records.group_name or "")
    source = f"each {each}" if records.subject_name or records.group_name else "the mean size"
    notes = [f"{count(len(increments), 'increment')} between successive samplings of {source}."]
    if skipped := len(every) - len(table):
        notes.append(f"Passed over: {count(skipped, 'sampling')} soon after the one before.")
    conditions = pd.DataFrame(index=increments.index)
    for name in covariates:
        if name in records.variables and name not in records.covariates:
            over = logged(records, name, start["pond"], start["time"], end["time"])
            conditions[name] = over["mean"]
            notes.append(_gaps(name, over["covered"]))
        else:
            conditions[name] = _at_both_ends(records, name, series, start, end)
        if wrong := [
            f.rows[0] for f, out in records.findings.items() if out and f.variable == name
        ]:
            found = count(len(wrong), "impossible reading")
            notes.append(f"Set aside in {quoted(name)}: {found} ({rows_named(wrong)}).")
    return increments, conditions, [note for note in (scale.note, *notes) if note]


def _at_both_ends(
    records: Records, name: str, series: pd.Series, start: pd.DataFrame, end: pd.DataFrame
) -> pd.Series:
    """The mean of a number at the two samplings; a category as it was at the first."""
    rows = records.measurements
    values = (
        records.covariates[name][rows.index] if name in records.covariates else rows["treatment"]
    )
    is_number = values.dtype.kind == "f"
    grouped = values.groupby([series, rows["time"]], observed=True)
    each = grouped.transform("mean" if is_number else "first")
    first, second = (each[side["row"]].reset_index(drop=True) for side in (start, end))
    return pd.concat([first, second], axis="columns").mean(axis="columns") if is_number else first


def _gaps(name: str, covered: pd.Series) -> str:
    none, thin = int((covered == 0).sum()), int(covered.between(0, 0.5, "neither").sum())
    gaps = [f"{none:,} with no reading"] * bool(none)
    gaps += [f"{thin:,} with readings on under half of the days"] * bool(thin)
    return f"{quoted(name)} is averaged over each interval{'; ' + listed(gaps) if gaps else ''}."
