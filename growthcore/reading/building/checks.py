"""Data checks on single rows. They only find: nothing is changed here."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from growthcore.reading.building.neighbours import out_of_line
from growthcore.reading.tables.table import Table
from growthcore.records.conditions import possible_range
from growthcore.records.design import series_of
from growthcore.records.findings import Finding
from growthcore.records.records import Variable
from growthcore.records.rows import PART
from growthcore.text import number, quoted

_FELLOWS = 5


def check_sizes(table: Table, rows: pd.DataFrame, from_stocking: bool) -> list[Finding]:
    found = [*_duplicates(table, rows), *_impossible(rows, from_stocking)]
    sound = rows.drop(index=[row for finding in found for row in finding.rows], errors="ignore")
    if sound.empty:
        return found
    slips = list(_slips_among_fellows(sound))
    return [*found, *slips, *out_of_line(sound.drop(index=[slip.rows[0] for slip in slips]))]


def _duplicates(table: Table, rows: pd.DataFrame) -> Iterator[Finding]:
    """Two fish of one size are no mistake; a pond's mean entered twice is, or a pasted block."""
    sampling = rows["time"].groupby([series_of(rows), rows["time"]], observed=True).ngroup()
    sizes = rows["size"].groupby(sampling)
    copies = rows["size"].groupby([sampling, rows["size"]]).transform("size")
    distinct = sizes.transform("nunique")
    one_each = (sizes.nunique() == 1).mean() >= 0.8 and ("subject" in rows or sizes.ngroups <= 60)
    pasted = (distinct >= _FELLOWS) & (copies % 2 == 0).groupby(sampling).transform("all")
    suspects = rows.index[(copies > 1) & (one_each | pasted)]
    cells = table.cells().loc[suspects]
    # A running number differs even between copies.
    counters = [n for n, c in table.columns.items() if len(suspects) and c.cells.is_unique]
    alike = cells.drop(columns=counters).assign(_=0)
    same = pd.Series(suspects, suspects).groupby([alike[name] for name in alike], sort=False)
    place, first = same.cumcount(), same.transform("first")
    extra = (place > 0) & (one_each | (place >= same.transform("size") / 2))
    for row, original, size in zip(
        suspects[extra], first[extra], rows["size"][suspects[extra]], strict=True
    ):
        yield Finding("duplicate", (row,), size, f"Repeats row {original % PART}.")


def _impossible(rows: pd.DataFrame, from_stocking: bool) -> Iterator[Finding]:
    for row in rows.index[rows["size"] == 0]:
        yield Finding("impossible", (row,), 0, "The size is 0, which often stands for no sample.")
    early = rows[(rows["time"] < 0) & from_stocking]
    for row, time, size in zip(early.index, early["time"], early["size"], strict=True):
        yield Finding("early", (row,), size, f"Dated before its stocking, at time {number(time)}.")


def _slips_among_fellows(rows: pd.DataFrame) -> Iterator[Finding]:
    holder = rows.get("pond", rows.get("group", pd.Series(0, rows.index)))
    logs = pd.Series(np.log10(rows["size"]), rows.index)
    sampling = logs.groupby([holder, rows["time"]], observed=True).ngroup()
    gap = logs - logs.groupby(sampling).transform("median")
    far = gap.abs() > 0.65
    if not far.any():
        return
    scatter = 1.48 * gap.abs().groupby(sampling).transform("median")
    power = gap.round()
    slipped = far & (gap.groupby(sampling).transform("size") >= _FELLOWS)
    slipped &= (gap.abs() > 6 * scatter) & ((gap - power).abs() < (3 * scatter).clip(0.15, 0.35))
    for row in rows.index[slipped]:
        size = rows["size"][row]
        problem = f"{number(size)}, where the others sampled with it are near "
        problem += f"{number(size / 10 ** gap[row], 3)}."
        yield Finding("scale", (row,), size, problem, 10.0 ** -power[row])


def check_readings(
    values: pd.DataFrame, variables: Mapping[str, Variable], where: str = ""
) -> Iterator[Finding]:
    for name, readings in values.items():
        readings = readings.dropna()
        if readings.empty:
            continue
        low, high = possible_range(readings, variables[str(name)].quantity)
        usual = number(readings.median(), 3)
        wrong = readings[(readings < low) | (readings > high)]
        for row, value in zip(wrong.index, wrong, strict=True):
            problem = f"{quoted(str(name))}{where} is {number(value, 6)}, and usually {usual}."
            yield Finding("reading", (row,), value, problem, variable=str(name))
