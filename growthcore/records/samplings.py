"""A study's samplings, the periods between them, and what the logs say about each."""

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.records.design import ponds_of
from growthcore.records.records import Records
from growthcore.records.units import PER_YEAR

_MOST_TIMES_WITHOUT_PONDS = 60


def require_samplings(rows: pd.DataFrame) -> None:
    if "subject" not in rows and rows["time"].nunique() > _MOST_TIMES_WITHOUT_PONDS:
        raise DataError(
            "This needs ponds or tagged animals that were measured time after time, and here each "
            "animal has an age of its own. Fit a curve to them instead."
        )


def days_per_unit(records: Records) -> float:
    """1 where the unit of time is not known."""
    return PER_YEAR["day"] / PER_YEAR[records.units.time or "day"]


def samplings(rows: pd.DataFrame, series: pd.Series, column: str = "size") -> pd.DataFrame:
    """The mean of `column` at each time of each series, with its pond and its first row."""
    rows = rows[rows[column].notna()]
    weights = rows.get("count", pd.Series(1.0, rows.index))
    parts = {
        "series": series[rows.index],
        "time": rows["time"],
        "pond": ponds_of(rows),
        "row": rows.index,
    }
    frame = pd.DataFrame({**parts, "n": weights, "sum": rows[column] * weights})
    table = frame.groupby(["series", "time"], observed=True).agg(
        pond=("pond", "first"), row=("row", "first"), n=("n", "sum"), size=("sum", "sum")
    )
    return table.assign(size=table["size"] / table["n"]).reset_index()


def periods(table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The samplings at the start and at the end of each period, row for row."""
    follows = (table["series"] == table["series"].shift(-1)).to_numpy()
    ends = table.iloc[np.flatnonzero(follows) + 1]
    return table[follows].reset_index(drop=True), ends.reset_index(drop=True)


def spaced(table: pd.DataFrame) -> pd.DataFrame:
    """Without samplings that follow another within a third of the usual period.

    Over a day or two, the gain is all sampling noise.
    """
    start, end = periods(table)
    shortest = (end["time"] - start["time"]).median() / 3
    gap = table.groupby("series", observed=True)["time"].diff()
    if not (gap < shortest).any():
        return table
    kept, last = np.ones(len(table), dtype=bool), 0.0
    for at, (time, is_first) in enumerate(zip(table["time"], gap.isna(), strict=True)):
        kept[at] = is_first or time - last >= shortest
        last = time if kept[at] else last
    return table[kept].reset_index(drop=True)


def logged(
    records: Records, variable: str, ponds: pd.Series, start: pd.Series, end: pd.Series
) -> pd.DataFrame:
    """The `sum` and `mean` of a log from each start up to its end, and the share `covered`."""
    entries = records.log[["pond", "time", variable]].dropna()
    names = pd.Index(ponds.astype(str).unique())
    low, high = records.log["time"].min() - 1, records.log["time"].max() + 1

    def place(pond: pd.Series, time: pd.Series) -> Floats:
        """One number that sorts by pond, then by time."""
        within = time.clip(low, high).to_numpy(dtype=float).round(6)
        return np.asarray(names.get_indexer(pd.Index(pond.astype(str))) * (high - low + 1) + within)

    places = place(entries["pond"], entries["time"])
    order = np.argsort(places, kind="stable")
    first, last = (np.searchsorted(places[order], place(ponds, time)) for time in (start, end))
    sums = np.concatenate([[0], np.cumsum(entries[variable].to_numpy()[order])])
    total = pd.Series(sums[last] - sums[first], ponds.index).where(last > first)
    days = (end - start) * days_per_unit(records)
    covered = ((last - first) / days).clip(upper=1)
    return pd.DataFrame({"sum": total, "mean": total / (last - first), "covered": covered})


def yields(records: Records) -> tuple[str, pd.Series] | None:
    """A label, and each pond's yield: the sum of its harvests, or the last value in its rows."""
    ponds = ponds_of(records.measurements).astype(str)
    for name in records.measuring("yield"):
        if name in records.covariates:
            return name, records.covariates[name].groupby(ponds).last().dropna()
        totals = (
            records.log.groupby(records.log["pond"].astype(str))[name].sum(min_count=1).dropna()
        )
        for area in (area for area in records.measuring("area") if area in records.covariates):
            areas = records.covariates[area].groupby(ponds).last()
            return f"Harvested {name} per {area}", (totals / areas[areas > 0]).dropna()
        return f"Harvested {name}", totals
    return None
