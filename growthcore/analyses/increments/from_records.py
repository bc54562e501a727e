"""The increments between a farm's samplings, with the conditions over each."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from growthcore.analyses.increments.scale import Scale
from growthcore.errors import DataError
from growthcore.records.design import places_of, ponds_of, series_of
from growthcore.records.logs import logged
from growthcore.records.recaptures import has_recaptures, releases_and_recaptures
from growthcore.records.records import Records
from growthcore.records.rows import row_numbers, rows_named
from growthcore.records.samplings import (
    WholeSamplings,
    average_gains,
    periods,
    require_samplings,
    samplings,
    spaced,
    whole_samplings,
)
from growthcore.text import Text, listed, quoted, say, say_plural

_CONDITIONS = ("density", "temperature", "oxygen", "salinity", "pH", "area", "other")
# A condition is suggested only if it would cost few increments, and only the first few are.
_LEAST_SHARE_RECORDED = 0.8
_MOST_SUGGESTED = 5
# The mean of an interval with readings on fewer of its days than this is rough.
_THIN_COVER = 0.5


@dataclass(frozen=True, eq=False)
class Steps:
    """The growth from each sampling to the next."""

    table: pd.DataFrame
    """The columns row, series, pond, start, l1, l2 and dt."""
    conditions: pd.DataFrame
    """The covariates over each step, row for row."""
    labels: pd.DataFrame
    """Whichever of the group, the treatment and the pond each step has, row for row."""
    average_gain: float
    """The mean over the series, from first sampling to last, in the units that are shown."""
    notes: tuple[Text, ...]
    """Sentences on how the steps were made."""

    def where(self, is_kept: pd.Series) -> "Steps":
        """Only some of the steps, without the conditions that are the same in all of those."""
        table, conditions, labels = (
            part[is_kept].reset_index(drop=True)
            for part in (self.table, self.conditions, self.labels)
        )
        varying = conditions.loc[:, conditions.nunique() > 1]
        return replace(self, table=table, conditions=varying, labels=labels)


class _Pairs(NamedTuple):
    """The samplings at the start and at the end of each step, row for row."""

    records: Records
    start: pd.DataFrame
    end: pd.DataFrame
    average_gain: float
    notes: tuple[Text | None, ...]


def offered(records: Records) -> list[str]:
    """The covariates that a user may choose from."""
    names = [name for name, variable in records.variables.items() if variable.quantity != "yield"]
    if records.treatment_name and records.treatment_name not in names:
        names.append(records.treatment_name)
    return names


def suggested(records: Records) -> list[str]:
    """The conditions in the table itself, and the log's first temperature and oxygen."""
    names = [
        str(name)
        for name, values in records.covariates.items()
        if records.variables[str(name)].quantity in _CONDITIONS
        and values.notna().mean() > _LEAST_SHARE_RECORDED
        and values.nunique() > 1
    ][:_MOST_SUGGESTED]
    for quantity in ("temperature", "oxygen"):
        in_the_log = [name for name in records.measuring(quantity) if name in records.log]
        names += in_the_log[:1]
    return names


def steps_of(records: Records, scale: Scale, covariates: Sequence[str]) -> Steps:
    """Pair each release with its recapture, or each sampling of a series with its next."""
    _check_names(covariates, offered(records))
    require_samplings(records.measurements)
    if has_recaptures(records.measurements):
        pairs = _from_recaptures(records, scale)
    else:
        pairs = _from_samplings(records, scale)
    start, end = pairs.start, pairs.end
    rows = pairs.records.measurements
    # Tagged animals of one group, such as a sex, need not have shared a pond.
    has_no_ponds = records.tagged and "pond" not in rows
    ponds = pd.Series("All", rows.index) if has_no_ponds else places_of(pairs.records)
    table = pd.DataFrame(
        {
            "row": row_numbers(pd.Index(end["row"])),
            "series": start["series"].astype(str),
            "pond": ponds[start["row"]].reset_index(drop=True),
            "start": start["time"],
            "l1": scale.length(start["size"]),
            "l2": scale.length(end["size"]),
            "dt": end["time"] - start["time"],
        }
    )
    labels = rows.filter(["group", "treatment", "pond"]).loc[start["row"]].reset_index(drop=True)

    notes = [scale.note, *pairs.notes]
    conditions = pd.DataFrame(index=table.index)
    for name in covariates:
        if name in records.variables and name not in records.covariates:
            entries = logged(records, name, start["pond"], start["time"], end["time"])
            conditions[name] = entries["mean"]
            notes += _about_the_log(name, entries["covered"])
        else:
            conditions[name] = _at_both_ends(pairs, name)
        notes += _about_impossible_readings(records, name)
    return Steps(table, conditions, labels, pairs.average_gain, tuple(filter(None, notes)))


def _from_samplings(records: Records, scale: Scale) -> _Pairs:
    # A tagged animal is a series by itself, so its own dates stand, however close they are.
    whole = WholeSamplings(records) if records.tagged else whole_samplings(records)
    rows = whole.records.measurements
    every = samplings(rows, series_of(rows), scale.column)
    used = every if records.tagged else spaced(every)
    start, end = periods(used)
    gains = average_gains(every.assign(size=scale.to_shown(scale.length(every["size"]))))
    notes = (*_about_the_samplings(records, len(start), len(every) - len(used)), whole.note)
    return _Pairs(whole.records, start, end, float(gains.mean()), notes)


def _from_recaptures(records: Records, scale: Scale) -> _Pairs:
    """Each row of a tag file is an increment, even where an animal has several rows."""
    rows = records.measurements
    rows = rows.assign(series=rows["subject"], pond=ponds_of(rows), size=rows[scale.column])
    start, end = releases_and_recaptures(rows)
    is_in_order = end["time"] > start["time"]
    notes = [
        say_plural(
            "{n} increment from a start to an end on one row.",
            "{n} increments, each from a start to an end on one row.",
            int(is_in_order.sum()),
        )
    ]
    if not is_in_order.all():
        unusable = rows_named(end["row"][~is_in_order])
        notes.append(say("Not used, as the end is not after the start: {rows}.", rows=unusable))
    start, end = (side[is_in_order].reset_index(drop=True) for side in (start, end))
    first, last = (scale.to_shown(scale.length(side["size"])) for side in (start, end))
    time = float((end["time"] - start["time"]).sum())
    average_gain = float((last - first).sum()) / time if time else math.nan
    return _Pairs(records, start, end, average_gain, tuple(notes))


def _check_names(covariates: Sequence[str], known: list[str]) -> None:
    for name in covariates:
        if name not in known:
            raise DataError(
                say(
                    "{name} is not among the covariates. Choose {names}.",
                    name=quoted(name),
                    names=listed(map(quoted, known), "or") if known else say("none"),
                )
            )


def _at_both_ends(pairs: _Pairs, name: str) -> pd.Series:
    """The mean of a number at the two samplings, or a category as it was at the first."""
    records = pairs.records
    rows = records.measurements
    is_covariate = name in records.covariates
    values = records.covariates[name][rows.index] if is_covariate else rows["treatment"]
    is_number = values.dtype.kind == "f"
    series = rows["increment"] if has_recaptures(rows) else series_of(rows)
    by_sampling = values.groupby([series, rows["time"]], observed=True)
    of_sampling = by_sampling.transform("mean" if is_number else "first")
    first = of_sampling[pairs.start["row"]].reset_index(drop=True)
    if not is_number:
        return first
    second = of_sampling[pairs.end["row"]].reset_index(drop=True)
    return pd.concat([first, second], axis="columns").mean(axis="columns")


def _about_the_samplings(records: Records, steps: int, passed_over: int) -> Iterator[Text]:
    if header := records.subject_name or records.group_name:
        yield say_plural(
            "{n} increment between successive samplings, by {column}.",
            "{n} increments between successive samplings, by {column}.",
            steps,
            column=quoted(header),
        )
    else:
        yield say_plural(
            "{n} increment between successive samplings of the mean size.",
            "{n} increments between successive samplings of the mean size.",
            steps,
        )
    if passed_over:
        yield say_plural(
            "Passed over: {n} sampling soon after the one before.",
            "Passed over: {n} samplings soon after the one before.",
            passed_over,
        )


def _about_the_log(name: str, covered: pd.Series) -> Iterator[Text]:
    yield say("{name} is averaged over each interval.", name=quoted(name))
    if empty := int((covered == 0).sum()):
        yield say_plural("{n} interval has no reading.", "{n} intervals have no reading.", empty)
    if thin := int(covered.between(0, _THIN_COVER, "neither").sum()):
        yield say_plural(
            "{n} interval has readings on under half of its days.",
            "{n} intervals have readings on under half of their days.",
            thin,
        )


def _about_impossible_readings(records: Records, name: str) -> Iterator[Text]:
    rows = [
        finding.rows[0]
        for finding, is_set_aside in records.findings.items()
        if is_set_aside and finding.variable == name
    ]
    if rows:
        yield say_plural(
            "Set aside in {name}: {n} impossible reading ({rows}).",
            "Set aside in {name}: {n} impossible readings ({rows}).",
            len(rows),
            name=quoted(name),
            rows=rows_named(rows),
        )
