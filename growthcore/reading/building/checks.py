"""Data checks on single rows. They only find: nothing is changed here."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.reading.building.neighbours import SD_PER_MEDIAN_DEVIATION, out_of_line
from growthcore.reading.building.recapture_checks import check_recaptures
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.tables.table import Table
from growthcore.records.conditions import possible_readings
from growthcore.records.design import series_of
from growthcore.records.findings import Finding, scaled, written_value
from growthcore.records.recaptures import has_recaptures
from growthcore.records.records import Variable
from growthcore.records.rows import PART
from growthcore.records.units import IN_GRAMS
from growthcore.text import number, paragraph, quoted, say

# With fewer sizes than this in a sampling, chance could explain any pattern among them.
_FEWEST_IN_A_SAMPLE = 5
# If this share of the samplings have a single size, the file holds one mean for each.
_MOSTLY_SINGLE = 0.8
# With more samplings than this and no ponds or tags, the rows are animals of many ages.
_MOST_SAMPLINGS_OF_MEANS = 60
# A slipped size is at least this far from its sampling's median, in powers of ten (4.5 times),
_SLIP_GAP = 0.65
# and at least this many SDs.
_SLIP_SDS = 6
# Once corrected, it is within this many SDs, but within these bounds in powers of ten.
_CORRECTED_SDS = 3
_CORRECTED_BOUNDS = (0.15, 0.35)


def check_sizes(
    table: Table, rows: pd.DataFrame, recipe: Recipe, from_stocking: bool
) -> list[Finding]:
    """Run every check on the sizes. Each sees only the rows that the checks before it passed.

    `from_stocking` says that time 0 is the stocking, so that a negative time is a mistake.
    """
    if has_recaptures(rows):
        return [*_zero_sizes(rows), *check_recaptures(rows, recipe.size_kind)]
    # The animals of one class of sizes are rows that were made alike.
    findings = [] if recipe.tally else list(_duplicates(table, rows))
    findings += _zero_sizes(rows)
    if from_stocking:
        findings += _before_stocking(rows)
    sound = rows.drop(index=[row for finding in findings for row in finding.rows], errors="ignore")
    if sound.empty:
        return findings
    slips = list(_slipped_decimals(sound))
    sound = sound.drop(index=[slip.rows[0] for slip in slips])
    findings += [*slips, *out_of_line(sound)]
    blamed = (_with_one_cell_blamed(finding, rows, recipe) for finding in findings)
    return [_with_its_offer_said(finding, recipe) for finding in blamed]


def _with_its_offer_said(finding: Finding, recipe: Recipe) -> Finding:
    if finding.offer is None:
        return finding
    question = say(
        "Should {column} be {mended}, and not {typed}?",
        column=quoted((recipe.count if finding.kind == "amount" else recipe.size) or ""),
        mended=written_value(finding.offer.mended),
        typed=written_value(finding.offer.typed),
    )
    return replace(finding, problem=paragraph(finding.problem, question))


def _with_one_cell_blamed(finding: Finding, rows: pd.DataFrame, recipe: Recipe) -> Finding:
    """Say which cell of a slipped row to change: the size, or the count that it was divided by."""
    if finding.factor is None or len(finding.rows) > 1:
        return finding
    row = {name: float(rows[name][finding.rows[0]]) for name in ("size", "count") if name in rows}
    if recipe.size_is in ("per_kg", "per_lb"):
        per_weight = IN_GRAMS[recipe.size_is.removeprefix("per_")] / row["size"]
        return replace(finding, offer=scaled(per_weight, 1 / finding.factor))
    if recipe.size_is != "total":
        return replace(finding, offer=scaled(row["size"], finding.factor))
    usual_count = rows["count"].median()
    if abs(np.log10(row["count"] / usual_count / finding.factor)) > max(_CORRECTED_BOUNDS):
        return replace(finding, offer=scaled(row["size"] * row["count"], finding.factor))
    problem = say(
        "{column} is {count}, and usually {usual}. That puts the mean size far out of line.",
        column=quoted(recipe.count or ""),
        count=number(row["count"]),
        usual=number(usual_count),
    )
    factor = 1 / finding.factor
    offer = scaled(row["count"], factor)
    return Finding("amount", finding.rows, row["count"], problem, factor, offer=offer)


def _duplicates(table: Table, rows: pd.DataFrame) -> Iterator[Finding]:
    """Find a pond's mean that was entered twice, and a block of rows that was pasted twice.

    Two fish of one size are no mistake.
    """
    sampling = rows["time"].groupby([series_of(rows), rows["time"]], observed=True).ngroup()
    sizes = rows["size"].groupby(sampling)
    copies = rows["size"].groupby([sampling, rows["size"]]).transform("size")
    rows_are_means = (sizes.nunique() == 1).mean() >= _MOSTLY_SINGLE and (
        "subject" in rows or sizes.ngroups <= _MOST_SAMPLINGS_OF_MEANS
    )
    all_come_in_pairs = (copies % 2 == 0).groupby(sampling).transform("all")
    is_pasted = (sizes.transform("nunique") >= _FEWEST_IN_A_SAMPLE) & all_come_in_pairs
    suspects = rows.index[(copies > 1) & (rows_are_means | is_pasted)]
    if suspects.empty:
        return

    # A running number differs even between copies. The constant leaves something to group by.
    counters = [name for name, column in table.columns.items() if column.cells.is_unique]
    cells = table.cells().loc[suspects].drop(columns=counters).assign(_=0)
    identical = pd.Series(suspects, suspects).groupby([cells[name] for name in cells], sort=False)
    copy_number = identical.cumcount()
    # Of a pasted block, only the second half is extra: the first may hold equal fish.
    in_second_half = copy_number >= identical.transform("size") / 2
    is_extra = (copy_number > 0) & (rows_are_means | in_second_half)

    extra = suspects[is_extra]
    originals = identical.transform("first")[is_extra]
    for row, original, size in zip(extra, originals, rows["size"][extra], strict=True):
        yield Finding(
            "duplicate", (row,), size, say("Repeats row {row}.", row=str(original % PART))
        )


def _zero_sizes(rows: pd.DataFrame) -> Iterator[Finding]:
    problem = say("The size is 0, which often stands for no sample.")
    for row in rows.index[rows["size"] == 0]:
        yield Finding("impossible", (row,), 0, problem)


def _before_stocking(rows: pd.DataFrame) -> Iterator[Finding]:
    early = rows[rows["time"] < 0]
    for row, time, size in zip(early.index, early["time"], early["size"], strict=True):
        problem = say("Dated before its stocking, at time {time}.", time=number(time))
        yield Finding("early", (row,), size, problem)


def _slipped_decimals(rows: pd.DataFrame) -> Iterator[Finding]:
    """Find sizes that are a power of ten away from the others that were sampled with them."""
    ponds = rows.get("pond", rows.get("group", pd.Series(0, rows.index)))
    logs = pd.Series(np.log10(rows["size"]), rows.index)
    sampling = logs.groupby([ponds, rows["time"]], observed=True).ngroup()
    gap = logs - logs.groupby(sampling).transform("median")
    is_far = gap.abs() > _SLIP_GAP
    if not is_far.any():
        return

    sd = SD_PER_MEDIAN_DEVIATION * gap.abs().groupby(sampling).transform("median")
    power = gap.round()
    has_enough_others = gap.groupby(sampling).transform("size") >= _FEWEST_IN_A_SAMPLE
    fits_once_corrected = (gap - power).abs() < (_CORRECTED_SDS * sd).clip(*_CORRECTED_BOUNDS)
    is_slipped = is_far & has_enough_others & (gap.abs() > _SLIP_SDS * sd) & fits_once_corrected
    for row in rows.index[is_slipped]:
        size = rows["size"][row]
        problem = say(
            "{size}, where the others sampled with it are near {usual}.",
            size=number(size),
            usual=number(size / 10 ** gap[row], 3),
        )
        yield Finding("scale", (row,), size, problem, factor=10.0 ** -power[row])


def check_readings(
    values: pd.DataFrame,
    ponds: pd.Series,
    variables: Mapping[str, Variable],
    log_name: str | None = None,
) -> Iterator[Finding]:
    """Find impossible readings of the water, the feed and the like, in the main table or a log.

    `ponds` names the pond of each row of `values`.
    """
    for name in map(str, values):
        readings = values[name].dropna()
        if readings.empty:
            continue
        its_ponds = ponds.loc[readings.index].factorize()[0]
        possible = possible_readings(readings, variables[name].quantity, its_ponds)
        column = quoted(name)
        if log_name is not None:
            column = say("{column} in {table}", column=column, table=quoted(log_name))
        impossible = readings[(readings < possible["lowest"]) | (readings > possible["highest"])]
        for row, value in zip(impossible.index, impossible, strict=True):
            problem = say(
                "{column} is {value}, and usually {usual}.",
                column=column,
                value=number(value, 6),
                usual=number(possible["usual"][row], 3),
            )
            yield Finding("reading", (row,), value, problem, variable=name)
