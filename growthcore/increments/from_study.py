"""A study's increments, with the conditions over each."""

from collections.abc import Sequence

import pandas as pd

from growthcore.errors import DataError
from growthcore.increments.scale import Scale
from growthcore.study.describing import rows_named
from growthcore.study.neighbours import series_of
from growthcore.study.periods import logged, periods, require_samplings, samplings, spaced
from growthcore.study.study import Study
from growthcore.tables.grid import quoted
from growthcore.tables.table import row_numbers
from growthcore.text import count, listed

_CONDITIONS = ("density", "temperature", "oxygen", "salinity", "pH", "area", "other")


def offered(study: Study) -> list[str]:
    """The covariates that a user may choose from."""
    names = [name for name, variable in study.variables.items() if variable.quantity != "yield"]
    names += [study.treatment_name] if study.treatment_name else []
    return list(dict.fromkeys(names))


def suggested(study: Study) -> list[str]:
    """The conditions in the table itself, and the log's first temperature and oxygen."""
    own = [n for n in study.covariates.columns if study.variables[n].quantity in _CONDITIONS]
    from_log = [
        next((name for name in study.measuring(quantity) if name in study.log), None)
        for quantity in ("temperature", "oxygen")
    ]
    own = [
        n
        for n in own
        if study.covariates[n].notna().mean() > 0.8 and study.covariates[n].nunique() > 1
    ]
    return [*own[:5], *filter(None, from_log)]


def increments_of(
    study: Study, scale: Scale, covariates: Sequence[str]
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The increments, their covariates, and sentences on how they were made."""
    rows = study.measurements
    if unknown := [name for name in covariates if name not in offered(study)]:
        choices = listed(map(quoted, offered(study)), "or") if offered(study) else "none"
        raise DataError(f"{quoted(unknown[0])} is not among the covariates. Choose {choices}.")
    require_samplings(rows)
    series = series_of(rows)
    every = samplings(rows, series, scale.column)
    table = every if study.tagged else spaced(every)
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
    each = quoted(study.subject_name or study.group_name or "")
    source = f"each {each}" if study.subject_name or study.group_name else "the mean size"
    notes = [f"{count(len(increments), 'increment')} between successive samplings of {source}."]
    if skipped := len(every) - len(table):
        notes.append(f"Passed over: {count(skipped, 'sampling')} soon after the one before.")
    conditions = pd.DataFrame(index=increments.index)
    for name in covariates:
        if name in study.variables and name not in study.covariates:
            over = logged(study, name, start["pond"], start["time"], end["time"])
            conditions[name] = over["mean"]
            notes.append(_gaps(name, over["covered"]))
        else:
            conditions[name] = _at_both_ends(study, name, series, start, end)
        if wrong := [f.rows[0] for f, out in study.findings.items() if out and f.variable == name]:
            found = count(len(wrong), "impossible reading")
            notes.append(f"Set aside in {quoted(name)}: {found} ({rows_named(wrong)}).")
    return increments, conditions, [note for note in (scale.note, *notes) if note]


def _at_both_ends(
    study: Study, name: str, series: pd.Series, start: pd.DataFrame, end: pd.DataFrame
) -> pd.Series:
    """The mean of a number at the two samplings; a category as it was at the first."""
    rows = study.measurements
    values = study.covariates[name][rows.index] if name in study.covariates else rows["treatment"]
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
