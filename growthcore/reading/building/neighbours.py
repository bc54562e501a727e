"""Data checks on each sampling against those before and after it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from growthcore.records.design import series_of
from growthcore.records.findings import Finding
from growthcore.text import number

_SMALLEST_FALL = 0.12
_LEAP = np.log(4)
_SLACK = np.log(1.35)
_MOST_TIMES_OF_A_SERIES = 60


class _Samplings:
    """The log of the median size at each sampling, in order within each series."""

    def __init__(self, rows: pd.DataFrame) -> None:
        logs = pd.Series(np.log(rows["size"]), rows.index)
        self.grouped = logs.groupby([series_of(rows), rows["time"]], observed=True)
        self.index, self.of_row = rows.index, self.grouped.ngroup().to_numpy()
        table = self.grouped.agg(["median", "std", "size"])
        self.series = pd.Series(pd.factorize(table.index.get_level_values(0))[0])
        self.time = pd.Series(table.index.get_level_values(1))
        self.log = table["median"].reset_index(drop=True)
        scatter = table["std"].fillna(table["std"].median() if table["size"].median() > 1 else 0)
        self.variance = (1.57 * scatter**2 / table["size"]).reset_index(drop=True)

    def at(self, step: int, values: pd.Series | None = None) -> pd.Series:
        """The value `step` samplings later, NaN beyond the series."""
        values = self.log if values is None else values
        return values.shift(-step).where(self.series.shift(-step) == self.series)

    def line(self, one: int, other: int, at: int = 0) -> pd.Series:
        """The line through two other samplings, read at a third."""
        t, t1, t2 = (self.at(step, self.time) for step in (at, one, other))
        return self.at(one) + (self.at(other) - self.at(one)) * (t - t1) / (t2 - t1)

    def rows(self, first: int, last: int | None = None) -> tuple[int, ...]:
        return tuple(self.index[(self.of_row >= first) & (self.of_row <= (last or first))])


def out_of_line(rows: pd.DataFrame) -> Iterator[Finding]:
    if rows.empty:
        return
    s = _Samplings(rows)
    leaps, power = _leaps(s)
    is_series = "subject" in rows or s.series.value_counts().max() <= _MOST_TIMES_OF_A_SERIES
    near_a_leap = (s.at(-1, leaps * 1.0) == 1) | (s.at(1, leaps * 1.0) == 1)
    falls = _falls(s) & ~near_a_leap & is_series
    before, after = s.at(-1), s.at(1)
    # With this many, they are the nature of the data, and not slips in it.
    for at in np.flatnonzero(leaps | falls)[:2_000]:
        size = float(np.exp(s.log[at]))
        sides = (("before", before[at]), ("after", after[at]))
        others = " and ".join(f"{number(np.exp(v), 3)} {side}" for side, v in sides if v == v)
        problem = f"{number(size, 3)} at time {number(s.time[at])}, with {others} it."
        if power[at]:
            yield Finding("scale", s.rows(at), size, problem, 10.0 ** -power[at])
        else:
            yield Finding("outlier", s.rows(at), size, f"{problem} Is its date or size wrong?")
    yield from _changes_of_unit(s, leaps | near_a_leap)
    yield from _unlike_peers(s, ~(leaps | falls) & (before.isna() | after.isna()))


def _leaps(s: _Samplings) -> tuple[pd.Series, pd.Series]:
    """The samplings several times too large or too small, and the power of 10 that mends each."""
    before, after = s.at(-1), s.at(1)
    rising = s.at(-1) >= s.at(-2) - _SLACK, s.at(2) >= after - _SLACK
    # At an end, the missing neighbour is as far as the trend could have reached.
    low = before.fillna(s.line(1, 2).clip(upper=after).where(rising[1]))
    high = after.fillna(s.line(-2, -1).clip(lower=before).where(rising[0]))
    too_small = (s.log < low - _LEAP) & before.notna()
    leaps = ((s.log > high + _LEAP) | too_small) & (high >= low - _SLACK)
    power = ((s.log - (low + high) / 2) / np.log(10)).round()
    mended = s.log - power * np.log(10)
    fits = mended.between(low - _SLACK / 2, high + _SLACK / 2)
    return leaps, power.where(leaps & fits, 0)


def _falls(s: _Samplings) -> pd.Series:
    """Where the size drops beyond noise, the one of the two that the rest disagree with."""
    # From the smoothest stretches, since elsewhere the curve bends as well.
    noise = 2.6 * float((s.log - s.line(-1, 1)).abs().quantile(0.25))
    chance = 4 * (s.variance + s.at(1, s.variance)) ** 0.5
    allowed = np.maximum(chance, max(_SMALLEST_FALL, 4 * noise if noise == noise else np.inf))
    falls = s.log - s.at(1) > allowed
    misses = [
        (s.at(at) - s.line(-1, 2, at).fillna(s.line(-2, -1, at)).fillna(s.line(2, 3, at))).abs()
        for at in (0, 1)
    ]
    # A drop that lasts is a partial harvest or a new crop, and no one row is to blame.
    this = falls & (misses[0] > misses[1]) & ~(s.at(-1) - s.at(1) > allowed)
    following = falls & (misses[0] <= misses[1]) & ~(s.log - s.at(2) > allowed)
    blamed: pd.Series = this | following.shift(1, fill_value=False)
    return blamed


def _unlike_peers(s: _Samplings, unchecked: pd.Series) -> Iterator[Finding]:
    """A first or last sampling, several times the size of the other series at about its time."""
    if s.series.nunique() < 20:
        return
    peers = s.log.groupby(
        pd.qcut(s.time, max(min(len(s.time) // 60, 30), 1), duplicates="drop"), observed=True
    )
    usual, high = peers.transform("median"), peers.transform("quantile", 0.9)
    for at in np.flatnonzero(unchecked & (s.log > high + 1))[:2_000]:
        size = float(np.exp(s.log[at]))
        problem = f"{number(size, 3)} at time {number(s.time[at])}, when others are near "
        yield Finding("outlier", s.rows(at), size, f"{problem}{number(np.exp(usual[at]), 3)}.")


def _changes_of_unit(s: _Samplings, explained: pd.Series) -> Iterator[Finding]:
    """A series that switches from g to kg, or is in another unit than its peers throughout."""
    ends = s.series.index.to_series().groupby(s.series).transform("max")
    switches = ((s.at(-1) - s.log) / np.log(10)).between(2.5, 3.2) & ~explained
    for at in np.flatnonzero(switches).tolist():
        size = float(np.exp(s.log[at]))
        problem = f"From time {number(s.time[at])} on, the sizes are a thousand times smaller."
        yield Finding("scale", s.rows(at, ends[at]), size, problem, 1000.0)
    peers = s.log.groupby(s.time)
    gap = ((s.log - peers.transform("median")) / np.log(10))[peers.transform("size") >= 3]
    by_series = gap.groupby(s.series).agg(["min", "max", "median", "size"])
    power = by_series["median"].round()
    apart = (by_series["min"] > power - 0.25) & (by_series["max"] < power + 0.25) & (power != 0)
    apart &= (by_series["size"] >= 3) & (6 * 1.48 * gap.abs().median() < power.abs())
    for series in by_series.index[apart][:2_000]:
        at = int((s.series == series).argmax())
        way = "larger" if power[series] > 0 else "smaller"
        problem = f"Every size is about {10 ** abs(power[series]):,.0f} times {way} than its peers."
        yield Finding(
            "scale", s.rows(at, ends[at]), np.exp(s.log[at]), problem, 10.0 ** -power[series]
        )
