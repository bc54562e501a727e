"""Each replicate's measured sizes, over the period that the trial ran."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.records.phrases import when
from growthcore.records.units import Units
from growthcore.text import quoted, some

_MOST_TIMES = 12


@dataclass(frozen=True, eq=False)
class Outcomes:
    """A plot is a pond, or those of its animals that share a factor within it, such as sex."""

    ponds: pd.DataFrame
    """Every pond's labels, by its number, with `is_kept`."""
    plots: pd.DataFrame
    """The labels of the plots of the ponds that are kept, with their pond's number as `unit`."""
    times: Floats
    logs: Floats
    """(plots, times): the log of the mean size."""
    warnings: tuple[FitWarning, ...]

    @property
    def period(self) -> tuple[float, float]:
        return float(self.times[0]), float(self.times[-1])


def outcomes_of(
    rows: pd.DataFrame, between: list[str], within: list[str], units: Units, noun: str
) -> Outcomes:
    """`rows` has time, size, n, unit, pond and the labels. The treatment leads `between`."""
    rows = rows.assign(total=rows["size"] * rows["n"])
    means = _means(rows, ["unit"])
    ponds = rows.groupby("unit")[["pond", *between]].first()
    spans = means.reset_index().groupby("unit")["time"].agg(["min", "max"]).reindex(ponds.index)
    cells = ponds.groupby(between).ngroup() if between else pd.Series(0, ponds.index)
    first, last, slack = _period(spans, cells, means)
    ponds["is_kept"] = is_kept = (spans["min"] <= first + slack) & (spans["max"] >= last - slack)
    first, last = spans["min"][is_kept].max(), spans["max"][is_kept].min()
    if not first < last:
        raise DataError(NO_TRIAL)
    sampled = np.unique(means.index.get_level_values("time").to_numpy().clip(first, last))
    steps = int(np.clip(means.groupby("unit").size().median(), 2, _MOST_TIMES))
    times = sampled if len(sampled) <= steps + 1 else np.linspace(first, last, steps)

    def read(series: pd.Series) -> Floats:
        own = series.index.get_level_values("time")
        return np.asarray(np.interp(times, own, np.log(series)))

    whole: dict[object, Floats] = {
        unit: read(own) for unit, own in means.groupby("unit") if is_kept[unit]
    }
    found: dict[tuple[object, ...], Floats] = {(unit,): logs for unit, logs in whole.items()}
    if within:
        found, parts = {}, _means(rows[rows["unit"].map(is_kept)], ["unit", *within])
        for key, own in parts.groupby(["unit", *within]):
            seen = own.index.get_level_values("time")
            if seen.max() >= last - slack:
                # Sexes are often told only when grown, and share their pond's sizes until then.
                found[key] = np.where(times < seen.min() - slack, whole[key[0]], read(own))
    plots = pd.DataFrame(list(found), columns=["unit", *within]).join(ponds, on="unit")
    left_out = _left_out(ponds, spans, between[:1], (first, last), units, noun)
    return Outcomes(ponds, plots, times, np.array(list(found.values())), tuple(left_out))


NO_TRIAL = (
    "A comparison needs two treatments, each with a pond that was sampled at least twice over the "
    "same period. Check the columns of treatments and ponds."
)


def _means(rows: pd.DataFrame, keys: list[str]) -> pd.Series:
    sums = rows.groupby([*keys, "time"])[["total", "n"]].sum()
    means = sums["total"] / sums["n"]
    return means[means > 0]


def _period(spans: pd.DataFrame, cells: pd.Series, means: pd.Series) -> tuple[float, float, float]:
    """The start, the end, and how much earlier or later a pond may have been sampled.

    The trial lasts as long as half of its ponds do, or a third and two of every treatment's.
    """
    twice = spans[spans["max"] > spans["min"]]
    if twice.empty:
        raise DataError(NO_TRIAL)
    first, last = twice["min"].quantile(0.5, "lower"), twice["max"].quantile(0.5, "higher")
    latest = (
        twice["max"]
        .groupby(cells)
        .agg(lambda ends: ends.nlargest(max(2, -(-len(ends) // 3))).min())
    )
    last = max(last, latest.min())
    steps = means.reset_index().groupby("unit")["time"].diff()
    return first, last, min(0.1 * (last - first), 0.49 * steps.median())


def _left_out(
    ponds: pd.DataFrame,
    spans: pd.DataFrame,
    treatment: list[str],
    period: tuple[float, float],
    units: Units,
    noun: str,
) -> list[FitWarning]:
    found, is_told = [], ponds["is_kept"].copy()
    for (level,), own in ponds.groupby(treatment) if treatment else ():
        if not own["is_kept"].any():
            begin, end = spans["min"][own.index].min(), spans["max"][own.index].max()
            is_late = begin - period[0] > period[1] - end
            cause = f"begin at {when(begin, units)}" if is_late else f"end at {when(end, units)}"
            message = (
                f"{quoted(str(level))} is not compared: its samples {cause}. Filter the period to "
                "one that it shares."
            )
            found.append(FitWarning("short_treatment", message, voids=()))
            is_told[own.index] = True
    if lost := list(ponds["pond"][~is_told]):
        message = (
            f"Left out, as not sampled from {when(period[0], units)} to {when(period[1], units)}: "
            f"{some(lost, 5)}."
        )
        if len(lost) > len(ponds) / 4:
            message += f" The result holds for the {noun}s that lasted, which may be the hardier."
        found.append(FitWarning("short_series", message, voids=()))
    return found
