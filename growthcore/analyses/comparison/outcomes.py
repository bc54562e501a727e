"""Each replicate's measured sizes, over the period that the trial ran."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.records.phrases import when
from growthcore.records.units import Units
from growthcore.text import Text, paragraph, quoted, say, some

FIRST = "f0"
"""The column of the factor that is compared. Further factors are f1, f2 and so on.

The user's own headers are not used, because one might be "time" or "pond".
"""

NO_TRIAL = say(
    "A comparison needs two treatments, each with a pond that was sampled over the same "
    "period. Check the columns of treatments and ponds."
)

# Each further time widens the band that has to hold at all of them.
_MOST_TIMES = 12
# A pond may be sampled early or late by this share of the trial, and by under half a usual step.
_SLACK_IN_TRIAL = 0.1
_SLACK_IN_STEP = 0.49
# If more than this share of the replicates is lost, those that lasted may not be typical.
_SHARE_LOST = 1 / 4
# With no start, a size cannot be interpolated. So a final size may be off by only this share.
_SLACK_WITH_NO_START = 0.025
# A pond whose sizes all lie within this share of the records' span was sampled only once.
_LENGTH_OF_ONE_SAMPLING = 0.05


@dataclass(frozen=True, eq=False)
class Outcomes:
    """The sizes that a trial's tests are made on.

    A plot is a pond, or those of its animals that share a factor within it, such as sex.
    """

    ponds: pd.DataFrame
    """Every replicate's labels and `is_kept`, indexed by its number."""
    plots: pd.DataFrame
    """The labels of each plot of the kept ponds. `replicate` is its pond's number."""
    times: Floats
    logs: Floats
    """The log of the mean size, with a row for each plot and a column for each time."""
    warnings: tuple[FitWarning, ...]

    @property
    def period(self) -> tuple[float, float]:
        """The times at which the trial starts and ends."""
        return float(self.times[0]), float(self.times[-1])

    @property
    def has_start(self) -> bool:
        """Whether there are sizes from before the end. If not, the period is a single time."""
        return len(self.times) > 1

    @property
    def log_start(self) -> Floats:
        """The log of each plot's size at the start."""
        return self.logs[:, 0]

    @property
    def log_end(self) -> Floats:
        """The log of each plot's size at the end."""
        return self.logs[:, -1]

    @property
    def kept_ponds(self) -> pd.DataFrame:
        """The labels of the replicates that are tested, indexed by their numbers."""
        return self.plots.groupby("replicate").first()


def outcomes_of(
    rows: pd.DataFrame, between: list[str], within: list[str], units: Units
) -> Outcomes:
    """Find the period of a trial, and read each plot's size at the same times in it.

    `rows` has time, size, n, replicate, pond, and the labels that vary `between` the replicates
    and `within` them.
    """
    means = _mean_sizes(rows, ["replicate"])
    ponds = rows.groupby("replicate")[["pond", *between]].first()
    spans = (
        means.reset_index().groupby("replicate").agg(first=("time", "min"), last=("time", "max"))
    )
    spans = spans.reindex(ponds.index)
    treatments = ponds.groupby(between).ngroup() if between else pd.Series(0, ponds.index)
    if means.empty:
        raise DataError(NO_TRIAL)

    whole_span = spans["last"].max() - spans["first"].min()
    is_followed = spans["last"] - spans["first"] > _LENGTH_OF_ONE_SAMPLING * whole_span
    treatments_followed = treatments[is_followed].nunique()
    has_start = treatments_followed >= min(2, treatments.nunique())
    if has_start:
        start, end = _planned_period(spans, treatments)
        usual_step = means.reset_index().groupby("replicate")["time"].diff().median()
        slack = min(_SLACK_IN_TRIAL * (end - start), _SLACK_IN_STEP * usual_step)
    else:
        start = end = _time_of_final_sizes(spans["last"], treatments)
        slack = _SLACK_WITH_NO_START * abs(end)
    is_kept = (spans["first"] <= start + slack) & (spans["last"] >= end - slack)
    ponds["is_kept"] = is_kept
    times = np.array([end], dtype=float)
    if has_start:
        # The period shrinks to what every kept pond covers, so that no size is extrapolated.
        start, end = spans["first"][is_kept].max(), spans["last"][is_kept].min()
        if not start < end:
            raise DataError(NO_TRIAL)
        times = _common_times(means, start, end)

    logs: dict[tuple[object, ...], Floats] = {
        (replicate,): _logs_at(times, sizes)
        for replicate, sizes in means.groupby("replicate")
        if is_kept[replicate]
    }
    if within:
        logs = _logs_of_plots(rows[rows["replicate"].map(is_kept)], within, logs, times, slack)
    plots = pd.DataFrame(list(logs), columns=["replicate", *within]).join(ponds, on="replicate")
    warnings = _about_those_left_out(ponds.join(spans), between[:1], start, end, units)
    return Outcomes(ponds, plots, times, np.array(list(logs.values())), tuple(warnings))


def _mean_sizes(rows: pd.DataFrame, keys: list[str]) -> pd.Series:
    """The mean size for these keys at each time. A mean of 0 has no log, and is left out."""
    totals = rows.assign(total=rows["size"] * rows["n"])
    sums = totals.groupby([*keys, "time"])[["total", "n"]].sum()
    means = sums["total"] / sums["n"]
    return means[means > 0]


def _planned_period(spans: pd.DataFrame, treatments: pd.Series) -> tuple[float, float]:
    """The start and the end of the trial, whatever ponds were added late or lost early.

    It lasts as long as half of all ponds do. It lasts longer if every treatment still has a third
    of its ponds then, and at least two.
    """
    sampled_twice = spans[spans["last"] > spans["first"]]

    def end_of_treatment(ends: pd.Series) -> float:
        return float(ends.nlargest(max(2, math.ceil(len(ends) / 3))).min())

    start = sampled_twice["first"].quantile(0.5, "lower")
    end_of_half = sampled_twice["last"].quantile(0.5, "higher")
    end_of_every_treatment = sampled_twice["last"].groupby(treatments).agg(end_of_treatment).min()
    return start, max(end_of_half, end_of_every_treatment)


def _time_of_final_sizes(last_times: pd.Series, treatments: pd.Series) -> float:
    """The last time at which two treatments have replicates; or else the most have a pond."""
    ponds = last_times.groupby([last_times.rename("time"), treatments]).size()
    counts = pd.DataFrame({"measured": ponds > 0, "replicated": ponds > 1}).groupby("time").sum()
    with_replicates = counts.index[counts["replicated"] > 1]
    if len(with_replicates):
        # The last sampling may have taken a few days, of which the fullest stands for it.
        last = with_replicates.max()
        counts = counts[np.abs(counts.index - last) <= _SLACK_WITH_NO_START * abs(last)]
    return float(counts.sort_values(["measured", "replicated", "time"]).index[-1])


def _common_times(means: pd.Series, start: float, end: float) -> Floats:
    """The times of the samplings if the ponds share them, or else evenly spaced times."""
    sampled = np.unique(means.index.get_level_values("time").to_numpy().clip(start, end))
    usual_count = int(np.clip(means.groupby("replicate").size().median(), 2, _MOST_TIMES))
    return sampled if len(sampled) <= usual_count + 1 else np.linspace(start, end, usual_count)


def _logs_at(times: Floats, sizes: pd.Series) -> Floats:
    """The log of the size at these times, on straight lines between the samplings."""
    return np.asarray(np.interp(times, sizes.index.get_level_values("time"), np.log(sizes)))


def _logs_of_plots(
    rows: pd.DataFrame,
    within: list[str],
    logs_of_ponds: dict[tuple[object, ...], Floats],
    times: Floats,
    slack: float,
) -> dict[tuple[object, ...], Floats]:
    """The log sizes of each plot that lasted to the end, by its pond's number and its labels."""
    logs: dict[tuple[object, ...], Floats] = {}
    keys = ["replicate", *within]
    for plot, sizes in _mean_sizes(rows, keys).groupby(keys):
        sampled = sizes.index.get_level_values("time")
        if sampled.max() >= times[-1] - slack:
            # Sexes are often told only when grown, and share their pond's sizes until then.
            is_before_first = times < sampled.min() - slack
            logs[plot] = np.where(is_before_first, logs_of_ponds[plot[:1]], _logs_at(times, sizes))
    return logs


def _about_those_left_out(
    ponds: pd.DataFrame, treatment: list[str], start: float, end: float, units: Units
) -> list[FitWarning]:
    """Name each treatment that has no pond left, and then the other ponds that are left out."""
    warnings = []
    is_lost = ~ponds["is_kept"]
    treatments = ponds.groupby(treatment[0]) if treatment else ()
    for level, its_ponds in treatments:
        if not its_ponds["is_kept"].any():
            message = _why_not_compared(str(level), its_ponds, start, end, units)
            warnings.append(FitWarning("short_treatment", message, voids=()))
            is_lost[its_ponds.index] = False
    if is_lost.any():
        message = say(
            "Left out, as not sampled from {start} to {end}: {ponds}.",
            start=when(start, units),
            end=when(end, units),
            ponds=some(list(ponds["pond"][is_lost]), 5),
        )
        if start == end:
            message = say(
                "Left out, as not sampled at {end}: {ponds}.",
                end=when(end, units),
                ponds=some(list(ponds["pond"][is_lost]), 5),
            )
        if is_lost.mean() > _SHARE_LOST:
            caveat = say("The result is only for the rest, which may be stronger.")
            message = paragraph(message, caveat)
        warnings.append(FitWarning("short_series", message, voids=()))
    return warnings


def _why_not_compared(
    level: str, ponds: pd.DataFrame, start: float, end: float, units: Units
) -> Text:
    first, last = ponds["first"].min(), ponds["last"].max()
    if first - start > end - last:
        cause = say(
            "{level} is not compared, because it was not measured before {time}.",
            level=quoted(level),
            time=when(first, units),
        )
    else:
        cause = say(
            "{level} is not compared, because it was not measured after {time}.",
            level=quoted(level),
            time=when(last, units),
        )
    return paragraph(
        cause, say("To include it, use Filter on the Data page to keep a shorter period.")
    )
