"""Means with error bars, which a figure for a paper may draw in place of the measurements."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.figure_choices import Spread
from growthcore.records.samplings import MOST_SAMPLING_TIMES

Unit = Literal["ponds", "animals", "samples"]
"""What a mean and its bar are taken over."""

_SPREAD: ContextVar[Spread | None] = ContextVar("spread", default=None)


@contextmanager
def drawing_means(spread: Spread | None) -> Iterator[None]:
    """Have the plots that are drawn in this block show means, with bars of this kind."""
    token = _SPREAD.set(spread)
    try:
        yield
    finally:
        _SPREAD.reset(token)


def are_drawn_as_means(rows: pd.DataFrame) -> bool:
    """Whether means are asked for, and these are measurements at times that can have means."""
    if _SPREAD.get() is None or not {"time", "size"} <= set(rows.columns):
        return False
    return rows["time"].nunique() <= MOST_SAMPLING_TIMES


def means_of(rows: pd.DataFrame, points: go.Scatter) -> go.Scatter:
    """A trace of the rows' mean at each time, with the name and looks of their `points`."""
    table, unit = summary_at_each_time(rows)
    reach = table["sd"] if _SPREAD.get() == "sd" else table["sd"] / np.sqrt(table["n"])
    counts = table["n"][reach.notna()]
    return go.Scatter(
        x=table.index.to_numpy(),
        y=table["mean"].to_numpy(),
        error_y={"array": reach.to_numpy(), "color": points.marker.color},
        mode="markers",
        marker=points.marker,
        name=points.name,
        legendgroup=points.legendgroup,
        meta={"unit": unit, "counts": sorted({int(n) for n in counts})},
    ).update(marker={"size": 8, "opacity": 1})


def summary_at_each_time(rows: pd.DataFrame) -> tuple[pd.DataFrame, Unit]:
    """The mean, SD and n at each time, and what they are taken over.

    Animals in one pond are not independent. So where several ponds share a time, the ponds' means
    are the values, and an SE counts ponds.
    """
    count = rows["count"] if "count" in rows else pd.Series(1.0, rows.index)
    if "pond" in rows and rows.groupby("time")["pond"].nunique().max() > 1:
        sums = pd.DataFrame({"total": rows["size"] * count, "count": count})
        sums = sums.groupby([rows["time"], rows["pond"]], observed=True).sum()
        return _summary(sums["total"] / sums["count"]), "ponds"
    if "count" not in rows:
        return _summary(rows.set_index("time")["size"]), "samples"
    if "sd" not in rows or rows["sd"].isna().any():
        return _summary(rows.set_index("time")["size"]), "samples"
    # Each row is a mean with its SD and count, which together give back the animals' own SD.
    n = count.groupby(rows["time"]).sum()
    mean = (rows["size"] * count).groupby(rows["time"]).sum() / n
    squares = (count - 1) * rows["sd"] ** 2 + count * (rows["size"] - rows["time"].map(mean)) ** 2
    sd = np.sqrt(squares.groupby(rows["time"]).sum() / (n - 1).where(n > 1))
    return pd.DataFrame({"mean": mean, "sd": sd, "n": n}), "animals"


def _summary(values: pd.Series) -> pd.DataFrame:
    by_time = values.groupby(level="time")
    return pd.DataFrame({"mean": by_time.mean(), "sd": by_time.std(), "n": by_time.count()})
