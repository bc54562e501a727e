"""Data checks on each sampling against those before and after it.

Sizes are compared as natural logs, so a difference stands for a ratio.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from growthcore.arrays import Floats, shifted_within
from growthcore.records.design import series_of
from growthcore.records.findings import Finding
from growthcore.records.units import GRAMS_IN_A_KG
from growthcore.text import Text, number, paragraph, say

SD_PER_MEDIAN_DEVIATION = 1.48
"""For normal scatter, the SD is this many median absolute deviations."""
# Likewise, a median's variance is this many times a mean's,
_VARIANCE_OF_A_MEDIAN = 1.57
# and the scatter is taken as this many times the lower quartile of the absolute deviations.
_SCATTER_PER_QUARTILE = 2.6

_TENFOLD = np.log(10)
# No animal is four times larger or smaller than at the samplings on both sides.
_LEAP = np.log(4)
# Samples of a growing crop can still differ by this much the wrong way.
_SLACK = np.log(1.35)
# A fall is reported only if it is about 12% or more, and this many SDs.
_SMALLEST_FALL = 0.12
_FALL_SDS = 4
# With more times than this and no ponds or tags, the rows are different animals, and may fall.
_MOST_TIMES_OF_A_SERIES = 60
# With this many findings, they are the nature of the data, and not slips in it.
_MOST_FINDINGS = 2_000

# It takes this many series to know what size is usual at a time.
_FEWEST_PEER_SERIES = 20
# Samplings are compared within bands of time that each hold about this many.
_SAMPLINGS_PER_BAND = 60
_MOST_BANDS = 30
# An outlier is this far (2.7 times) above this quantile of its band.
_PEER_MARGIN = 1
_PEER_QUANTILE = 0.9

# From g to kg is 3 powers of ten, less the growth since the last sampling.
_THOUSANDFOLD = (2.5, 3.2)
# A series is in another unit if at this many times, each shared by this many series,
_FEWEST_COMPARISONS = 3
# it is always within this of one power of ten from the others, and this many SDs from them.
_POWER_TOLERANCE = 0.25
_UNIT_SDS = 6
# The noise is judged on this share of the samplings, which lie nearest to their neighbours' line.
_SMOOTHEST_SHARE = 0.25


class _Samplings:
    """The log of the median size at each sampling, in order of time within each series."""

    def __init__(self, rows: pd.DataFrame) -> None:
        logs = pd.Series(np.log(rows["size"]), rows.index)
        grouped = logs.groupby([series_of(rows), rows["time"]], observed=True)
        self._row_numbers = rows.index
        self._sampling_of_row = grouped.ngroup().to_numpy()

        table = grouped.agg(["median", "std", "size"])
        self._series_codes = pd.factorize(table.index.get_level_values(0))[0]
        self.series = pd.Series(self._series_codes)
        self.time = pd.Series(table.index.get_level_values(1))
        self.log = table["median"].reset_index(drop=True)
        # A sampling of one animal has no SD, and borrows the usual one if there is any.
        usual_sd = table["std"].median() if table["size"].median() > 1 else 0
        sd = table["std"].fillna(usual_sd)
        self.variance = (_VARIANCE_OF_A_MEDIAN * sd**2 / table["size"]).reset_index(drop=True)

    def ahead(self, step: int, values: pd.Series | None = None) -> pd.Series:
        """Give the log size, or another value, `step` samplings later.

        Beyond a series it is NaN.
        """
        values = self.log if values is None else values
        return pd.Series(self._ahead(step, values))

    def _ahead(self, step: int, values: pd.Series) -> Floats:
        return shifted_within(self._series_codes, values.to_numpy(dtype=float), step)

    def line(self, one: int, other: int, at: int = 0) -> pd.Series:
        """Read the line through two samplings at a third. Each is given as steps ahead."""
        t, t1, t2 = (self._ahead(step, self.time) for step in (at, one, other))
        y1, y2 = (self._ahead(step, self.log) for step in (one, other))
        return pd.Series(y1 + (y2 - y1) * (t - t1) / (t2 - t1))

    def size(self, position: int) -> float:
        """Give one sampling's median size."""
        return float(np.exp(self.log[position]))

    def rows(self, first: int, last: int | None = None) -> tuple[int, ...]:
        """Give the rows of one sampling, or of a run of them."""
        is_within = (self._sampling_of_row >= first) & (self._sampling_of_row <= (last or first))
        return tuple(self._row_numbers[is_within])


def out_of_line(rows: pd.DataFrame) -> Iterator[Finding]:
    """Find the samplings that leap, fall, change their unit, or are unlike the other series."""
    if rows.empty:
        return
    samplings = _Samplings(rows)
    leaps, power = _leaps(samplings)
    leap_flags = leaps.astype(float)
    near_a_leap = (samplings.ahead(-1, leap_flags) == 1) | (samplings.ahead(1, leap_flags) == 1)
    follows_one_stock = (
        "subject" in rows or samplings.series.value_counts().max() <= _MOST_TIMES_OF_A_SERIES
    )
    falls = _falls(samplings) & ~near_a_leap & follows_one_stock

    before = np.exp(samplings.ahead(-1))
    after = np.exp(samplings.ahead(1))
    for position in np.flatnonzero(leaps | falls)[:_MOST_FINDINGS].tolist():
        size = samplings.size(position)
        problem = _beside_neighbours(
            size, samplings.time[position], before[position], after[position]
        )
        if power[position]:
            yield Finding(
                "scale", samplings.rows(position), size, problem, factor=10.0 ** -power[position]
            )
        else:
            problem = paragraph(problem, say("Is its date or size wrong?"))
            yield Finding("outlier", samplings.rows(position), size, problem)

    yield from _switches_to_kilograms(samplings, explained=leaps | near_a_leap)
    yield from _series_in_another_unit(samplings)
    is_an_end = pd.isna(before) | pd.isna(after)
    yield from _unlike_peers(samplings, unchecked=~(leaps | falls) & is_an_end)


def _beside_neighbours(size: float, time: float, before: float, after: float) -> Text:
    """Give a size with those before and after it. One of the two may be NaN."""
    blanks = {
        "size": number(size, 3),
        "time": number(time),
        "before": number(before, 3),
        "after": number(after, 3),
    }
    if np.isnan(before):
        return say("The size is {size} at time {time}, but {after} at the next sampling.", **blanks)
    if np.isnan(after):
        return say(
            "The size is {size} at time {time}, but {before} at the sampling before.", **blanks
        )
    return say(
        "The size is {size} at time {time}, but {before} before and {after} after.", **blanks
    )


def _leaps(samplings: _Samplings) -> tuple[pd.Series, pd.Series]:
    """Find the samplings that are several times too large or too small.

    Also give the power of ten that corrects each, or 0 where none does.
    """
    before = samplings.ahead(-1)
    after = samplings.ahead(1)
    rises_before = before >= samplings.ahead(-2) - _SLACK
    rises_after = samplings.ahead(2) >= after - _SLACK
    # At an end, the missing neighbour is as far as the trend could have reached.
    low = before.fillna(samplings.line(1, 2).clip(upper=after).where(rises_after))
    high = after.fillna(samplings.line(-2, -1).clip(lower=before).where(rises_before))

    too_large = samplings.log > high + _LEAP
    # A first sampling may truly be tiny, as fry are.
    too_small = (samplings.log < low - _LEAP) & before.notna()
    leaps = (too_large | too_small) & (high >= low - _SLACK)
    # Beside a slip, a first or last sampling only seems to leap.
    is_an_end = before.isna() | after.isna()
    within = (leaps & ~is_an_end).astype(float)
    leaps &= ~(is_an_end & ((samplings.ahead(-1, within) == 1) | (samplings.ahead(1, within) == 1)))

    power = ((samplings.log - (low + high) / 2) / _TENFOLD).round()
    corrected = samplings.log - power * _TENFOLD
    # Young animals grow fastest, so a first sampling may lie well below the later trend.
    lowest = low.mask(before.isna(), low - _SLACK)
    fits = corrected.between(lowest - _SLACK / 2, high + _SLACK / 2)
    return leaps, power.where(leaps & fits, 0)


def _falls(samplings: _Samplings) -> pd.Series:
    """Where the size drops beyond noise, mark the one of the two that the rest disagree with."""
    allowed = _allowed_fall(samplings)
    after = samplings.ahead(1)
    falls = samplings.log - after > allowed
    this_miss = _miss_from_trend(samplings, 0)
    next_miss = _miss_from_trend(samplings, 1)
    # A drop that lasts is a partial harvest or a new crop, and no one row is to blame.
    this_is_high = falls & (this_miss > next_miss) & ~(samplings.ahead(-1) - after > allowed)
    next_is_low = falls & (this_miss <= next_miss) & ~(samplings.log - samplings.ahead(2) > allowed)
    blamed: pd.Series = this_is_high | next_is_low.shift(1, fill_value=False)
    return blamed


def _allowed_fall(samplings: _Samplings) -> pd.Series:
    """Give the largest fall to the next sampling that chance could explain."""
    # The noise is judged on the smoothest stretches, since elsewhere the curve bends as well.
    deviations = (samplings.log - samplings.line(-1, 1)).abs()
    noise = _SCATTER_PER_QUARTILE * float(deviations.quantile(_SMOOTHEST_SHARE))
    between_samplings = np.inf if np.isnan(noise) else max(_SMALLEST_FALL, _FALL_SDS * noise)
    variance = samplings.variance + samplings.ahead(1, samplings.variance)
    return pd.Series(np.maximum(_FALL_SDS * variance**0.5, between_samplings))


def _miss_from_trend(samplings: _Samplings, step: int) -> pd.Series:
    """Give how far a sampling (step 0) or the next (step 1) is from the line around the two."""
    trend = (
        samplings.line(-1, 2, step)
        .fillna(samplings.line(-2, -1, step))
        .fillna(samplings.line(2, 3, step))
    )
    return (samplings.ahead(step) - trend).abs()


def _unlike_peers(samplings: _Samplings, unchecked: pd.Series) -> Iterator[Finding]:
    """Find first or last samplings that are several times the other series' size at that time."""
    if samplings.series.nunique() < _FEWEST_PEER_SERIES:
        return
    bands = max(min(len(samplings.time) // _SAMPLINGS_PER_BAND, _MOST_BANDS), 1)
    peers = samplings.log.groupby(pd.qcut(samplings.time, bands, duplicates="drop"), observed=True)
    usual = peers.transform("median")
    is_large = samplings.log > peers.transform("quantile", _PEER_QUANTILE) + _PEER_MARGIN
    for position in np.flatnonzero(unchecked & is_large)[:_MOST_FINDINGS].tolist():
        size = samplings.size(position)
        problem = say(
            "The size is {size} at time {time}, when others are near {usual}.",
            size=number(size, 3),
            time=number(samplings.time[position]),
            usual=number(np.exp(usual[position]), 3),
        )
        yield Finding("outlier", samplings.rows(position), size, problem)


def _last_of_series(samplings: _Samplings) -> pd.Series:
    """Give for each sampling the position of the last in its series."""
    return samplings.series.index.to_series().groupby(samplings.series).transform("max")


def _switches_to_kilograms(samplings: _Samplings, explained: pd.Series) -> Iterator[Finding]:
    """Find series whose sizes change from g to kg part of the way through."""
    powers_fallen = (samplings.ahead(-1) - samplings.log) / _TENFOLD
    for position in np.flatnonzero(powers_fallen.between(*_THOUSANDFOLD) & ~explained).tolist():
        problem = say(
            "From time {time} on, the sizes are a thousand times smaller.",
            time=number(samplings.time[position]),
        )
        rows = samplings.rows(position, _last_of_series(samplings)[position])
        yield Finding("scale", rows, samplings.size(position), problem, factor=float(GRAMS_IN_A_KG))


def _series_in_another_unit(samplings: _Samplings) -> Iterator[Finding]:
    """Find series that are a power of ten away from the other series throughout."""
    peers = samplings.log.groupby(samplings.time)
    gaps = (samplings.log - peers.transform("median")) / _TENFOLD
    gaps = gaps[peers.transform("size") >= _FEWEST_COMPARISONS]
    if not (gaps.abs() > 1 - _POWER_TOLERANCE).any():
        return
    by_series = gaps.groupby(samplings.series).agg(["min", "max", "median", "size"])
    power = by_series["median"].round()
    is_steady = (by_series["min"] > power - _POWER_TOLERANCE) & (
        by_series["max"] < power + _POWER_TOLERANCE
    )
    is_clear = _UNIT_SDS * SD_PER_MEDIAN_DEVIATION * gaps.abs().median() < power.abs()
    is_apart = is_steady & is_clear & (by_series["size"] >= _FEWEST_COMPARISONS)

    last = _last_of_series(samplings)
    for series in by_series.index[is_apart][:_MOST_FINDINGS]:
        first = int((samplings.series == series).argmax())
        ratio = 10 ** abs(int(power[series]))
        if power[series] > 0:
            problem = say("Every size is about {ratio} times larger than its peers.", ratio=ratio)
        else:
            problem = say("Every size is about {ratio} times smaller than its peers.", ratio=ratio)
        rows = samplings.rows(first, last[first])
        yield Finding("scale", rows, samplings.size(first), problem, factor=10.0 ** -power[series])
