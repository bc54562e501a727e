"""The data check on dates and day numbers: a wrong year, or a day and a month that are swapped.

Four signs speak for a sampling's time. It is in its place in the file. It is near other samplings.
It keeps the farm's schedule. And the size fits it. A time is blamed only where a likely slip of the
pen would gain at least two of these.
"""

import datetime
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from growthcore.arrays import Floats, Ints, Mask, shifted_within
from growthcore.reading.tables.table import Column
from growthcore.records.dates import day_number
from growthcore.records.design import series_of
from growthcore.records.findings import Finding, Offer, written_value
from growthcore.text import Text, paragraph, quoted, say

_FIRST_DAY = datetime.date(1970, 1, 1)
# A series needs this many samplings for the others to say anything of one.
_FEWEST_SAMPLINGS = 4
# With this many times in one series, the rows are animals that each have an age of their own.
_MOST_SAMPLINGS = 2_000
# The file's order says something if this share of its steps go one way in time.
_SHARE_IN_ORDER = 0.75
# A sampling is far from the others beyond this many usual steps.
_STEPS_OF_FAR = 2.5
# A step is the usual one to within this share of it.
_SLACK_OF_A_STEP = 0.15
# A size may miss its neighbours by this much in logs, or else by this many times its noise.
_LEAST_SLACK = 0.06
_NOISES_OF_SLACK = 4
# Between two neighbours, it may miss the straight line by this share of the growth between them.
_MOST_BEND = 0.25
# Beyond its last neighbour, a size may have changed at between these multiples of the last pace.
_SLOWEST_PACE = 0.3
_FASTEST_PACE = 2.5
# The signs that a likely slip must gain, and those that any other time must.
_GAIN_OF_A_LIKELY_SLIP = 2
_GAIN_OF_ANY_TIME = 3
# With more suspects than this, they are the nature of the data.
_MOST_SUSPECTS = 200


@dataclass(frozen=True, eq=False)
class _Samplings:
    """Every sampling, by series and then in the file's order."""

    series: Ints
    time: Floats
    """A day number for a date."""
    log_size: Floats
    """The mean of its rows' logs, or NaN where it has no size."""
    rows: Ints
    """How many rows it has."""
    direction: int
    """1 if the file runs forwards in time, −1 if backwards, and 0 if it has no order."""
    step: float
    """The usual time between two samplings of a series."""
    scatter: float
    """The SD of the logs within a sampling, or 0 where the rows are means."""
    shared_times: Floats
    """The times at which more than one series was sampled, in rising order."""


def misdated(rows: pd.DataFrame, time: Column) -> Iterator[Finding]:
    """Find the times that are probably mistyped. `rows` are the table's, as `measure` gives."""
    is_dated = time.kind == "date"
    times = day_number(time.values) if is_dated else time.values.to_numpy(dtype=float)
    is_known = np.isfinite(times)
    if time.cell_units is not None or is_known.sum() < _FEWEST_SAMPLINGS:
        return
    rows, times = rows[is_known], times[is_known]
    samplings, sampling_of_row = _samplings_of(rows, times)
    suspects = np.flatnonzero(_are_suspect(samplings))
    if len(suspects) > _MOST_SUSPECTS:
        return

    # A date that was typed once for all the ponds is one slip.
    slips: dict[tuple[float, float], list[int]] = {}
    for suspect in suspects.tolist():
        mended = _better_time(samplings, suspect, is_dated)
        if mended is not None:
            slips.setdefault((samplings.time[suspect], mended), []).append(suspect)
    for (typed, mended), slipped in slips.items():
        offer = Offer(_as_date(typed), _as_date(mended)) if is_dated else Offer(typed, mended)
        its_rows = tuple(rows.index[np.isin(sampling_of_row, slipped)])
        yield Finding("date", its_rows, typed, _problem(time, offer), offer=offer)


def with_times_mended(time: Column, findings: list[Finding]) -> Column:
    """Give the column of times with these findings' offers in it."""
    values = time.values.copy()
    for finding in findings:
        assert finding.offer is not None
        typed, mended = finding.offer
        # A date is moved by whole days, and so keeps its hour and its time zone.
        values[list(finding.rows)] += mended - typed  # type: ignore[operator]
    return replace(time, values=values)


def _problem(time: Column, offer: Offer) -> Text:
    return paragraph(
        say(
            "{column} is {typed}, which does not fit the rows around it.",
            column=quoted(time.name),
            typed=written_value(offer.typed),
        ),
        say("Should it be {mended}?", mended=written_value(offer.mended)),
    )


def _as_date(day: float) -> datetime.date:
    return _FIRST_DAY + datetime.timedelta(days=math.floor(day))


def _samplings_of(rows: pd.DataFrame, times: Floats) -> tuple[_Samplings, Ints]:
    """Gather the rows into samplings. Also give the position of each row's sampling."""
    series_of_row = pd.factorize(series_of(rows), use_na_sentinel=False)[0]
    time_of_row, distinct_times = pd.factorize(times)
    # These numbers go by first appearance, and a stable sort by series keeps that order.
    numbers, keys = pd.factorize(series_of_row * len(distinct_times) + time_of_row)
    order = np.argsort(keys // len(distinct_times), kind="stable")
    sampling_of_row = np.argsort(order)[numbers]
    series, time_codes = np.divmod(keys[order], len(distinct_times))
    time = distinct_times[time_codes]

    sizes = rows["size"].to_numpy(dtype=float)
    has_size = sizes > 0
    logs, sized_sampling = np.log(sizes[has_size]), sampling_of_row[has_size]
    sized = np.bincount(sized_sampling, minlength=len(time))
    log_size = np.bincount(sized_sampling, logs, len(time)) / np.where(sized, sized, np.nan)
    df = len(logs) - np.count_nonzero(sized)
    squares = np.square(logs - log_size[sized_sampling]).sum()

    steps = np.diff(time)[np.diff(series) == 0]
    forwards = (steps > 0).mean() if len(steps) else 0.5
    samplings = _Samplings(
        series=series,
        time=time,
        log_size=log_size,
        rows=np.bincount(sampling_of_row),
        direction=int(forwards >= _SHARE_IN_ORDER) - int(forwards <= 1 - _SHARE_IN_ORDER),
        step=_usual_step(series, time),
        scatter=math.sqrt(squares / df) if df > len(logs) / 2 else 0.0,
        shared_times=np.sort(distinct_times[np.bincount(time_codes) > 1]),
    )
    return samplings, sampling_of_row


def _usual_step(series: Ints, time: Floats) -> float:
    by_time = np.lexsort((time, series))
    steps = np.diff(time[by_time])[np.diff(series[by_time]) == 0]
    return float(np.median(steps)) if len(steps) else math.nan


def _are_suspect(samplings: _Samplings) -> Mask:
    """Tell quickly which samplings could lack two of the signs, so that only those are tried."""
    series, time = samplings.series, samplings.time
    before, after = (shifted_within(series, time, by) for by in (-1, 1))
    way = samplings.direction
    is_out_of_order = (way * (time - before) < 0) | (way * (after - time) < 0)

    by_time = np.lexsort((time, series))
    back = np.argsort(by_time)
    gaps = [
        np.abs(shifted_within(series, time[by_time], by) - time[by_time])[back] for by in (-1, 1)
    ]
    is_far = np.fmin(*gaps) > _STEPS_OF_FAR * samplings.step
    is_regular = np.any([_is_usual_step(samplings, gap) for gap in gaps], axis=0)
    is_off_schedule = ~is_regular & ~np.isin(time, samplings.shared_times)

    length = np.bincount(series)[series]
    can_be_judged = (length >= _FEWEST_SAMPLINGS) & (length <= _MOST_SAMPLINGS)
    sizes = samplings.log_size[by_time]
    falls_before, falls_after = (
        by * (sizes - shifted_within(series, sizes, by))[back] > _LEAST_SLACK for by in (-1, 1)
    )
    may_not_fit = falls_before | falls_after | np.isnan(gaps).any(axis=0)
    lacking = np.sum([is_out_of_order, is_far, is_off_schedule, may_not_fit], axis=0)
    return np.asarray(can_be_judged & (lacking >= _GAIN_OF_A_LIKELY_SLIP))


def _is_usual_step(samplings: _Samplings, gap: Floats) -> Mask:
    return np.abs(gap - samplings.step) <= _SLACK_OF_A_STEP * samplings.step


class _Suspect:
    """One sampling among the others of its series, to be tried at any time."""

    def __init__(self, samplings: _Samplings, position: int) -> None:
        self._samplings = samplings
        self._log_size = samplings.log_size[position]
        first, end = samplings.series.searchsorted(samplings.series[position] + np.arange(2))
        others = np.delete(np.arange(first, end), position - first)
        self._place_in_file = position - first
        self._times_in_file = samplings.direction * samplings.time[others]

        others = others[np.argsort(samplings.time[others])]
        self.other_times = samplings.time[others]
        sized = others[np.isfinite(samplings.log_size[others])]
        self._sized_times = samplings.time[sized]
        self._other_sizes = samplings.log_size[sized]
        noise = samplings.scatter * math.sqrt(
            1 / samplings.rows[position] + 1 / np.median(samplings.rows[others])
        )
        self._slack = max(_LEAST_SLACK, _NOISES_OF_SLACK * noise)

    def signs_at(self, time: float) -> int:
        """Count the signs that speak for a time."""
        return sum(
            (self._is_in_order(time), self.is_near(time), self._is_due(time), self.fits(time))
        )

    def _is_in_order(self, time: float) -> bool:
        """Whether it lies between its neighbours in the file, or those are not in order."""
        place, times = self._place_in_file, self._times_in_file
        before = times[place - 1] if place else -math.inf
        after = times[place] if place < len(times) else math.inf
        return bool(before > after or before <= self._samplings.direction * time <= after)

    def is_near(self, time: float) -> bool:
        """Whether another sampling of the series is only a step or two away."""
        return bool(np.abs(self.other_times - time).min() <= _STEPS_OF_FAR * self._samplings.step)

    def _is_due(self, time: float) -> bool:
        """Whether others were sampled then, or it is a usual step from the nearest sampling."""
        gap = np.abs(self.other_times - time).min()
        is_regular = gap == 0 or _is_usual_step(self._samplings, gap)
        return bool(is_regular or time in self._samplings.shared_times)

    def fits(self, time: float) -> bool:
        """Whether the size suits this time. One that is missing suits any."""
        times, sizes = self._sized_times, self._other_sizes
        if math.isnan(self._log_size) or len(times) < 2:
            return True
        after = int(times.searchsorted(time))
        if 0 < after < len(times) and sizes[after] >= sizes[after - 1] - self._slack:
            expected = float(np.interp(time, times, sizes))
            bend = _MOST_BEND * abs(sizes[after] - sizes[after - 1])
            return self._is_within(expected - bend, expected + bend)
        # It lies at an end of the series, or between two crops.
        follows = after >= 2 and self._carries_on(time, after - 1, after - 2)
        return follows or (after + 1 < len(times) and self._carries_on(time, after, after + 1))

    def _carries_on(self, time: float, nearest: int, next_nearest: int) -> bool:
        """Whether the size continues, forwards or backwards, the growth between two samplings."""
        times, sizes = self._sized_times, self._other_sizes
        steps = (time - times[nearest]) / abs(times[nearest] - times[next_nearest])
        gain = (sizes[nearest] - sizes[next_nearest]) * np.sign(
            times[nearest] - times[next_nearest]
        )
        # Part of that gain may be noise.
        slowest = _SLOWEST_PACE * max(gain - self._slack, 0) * steps
        fastest = _FASTEST_PACE * max(gain, 0) * steps
        return self._is_within(sizes[nearest] + slowest, sizes[nearest] + fastest)

    def _is_within(self, one: float, other: float) -> bool:
        lowest, highest = sorted((one, other))
        return bool(lowest - self._slack <= self._log_size <= highest + self._slack)


def _better_time(samplings: _Samplings, position: int, is_dated: bool) -> float | None:
    """Give the time that explains a sampling best, if one does so far better than its own."""
    suspect = _Suspect(samplings, position)
    typed = float(samplings.time[position])
    as_typed = suspect.signs_at(typed)
    likely = _likely_dates(typed, suspect.other_times) if is_dated else [typed / 10, typed * 10]
    gains_needed = {
        **dict.fromkeys(_missed_times(samplings, suspect), _GAIN_OF_ANY_TIME),
        **dict.fromkeys(likely, _GAIN_OF_A_LIKELY_SLIP),
    }
    leads = {}
    for time, needed in gains_needed.items():
        # A stray animal can join a sample, but a pond has only one mean on a day.
        is_taken = not samplings.scatter and time in suspect.other_times
        if not is_taken and suspect.is_near(time) and suspect.fits(time):
            leads[time] = suspect.signs_at(time) - as_typed - needed
    best = max(leads.values(), default=-1)
    winners = [time for time, lead in leads.items() if lead == best]
    return winners[0] if best >= 0 and len(winners) == 1 else None


def _likely_dates(typed: float, other_times: Floats) -> list[float]:
    """List the date with its day and month swapped, and in the other years of its series."""
    date = _as_date(typed)
    first, last = (_as_date(day).year for day in other_times[[0, -1]])
    changes = [{"year": year} for year in range(first - 1, last + 2)]
    changes.append({"day": date.month, "month": date.day})
    days = []
    for change in changes:
        with suppress(ValueError):
            days.append(typed + (date.replace(**change) - date).days)
    return [day for day in days if day != typed]


def _missed_times(samplings: _Samplings, suspect: _Suspect) -> list[float]:
    """List the times at which other ponds were sampled, within or just beside this series."""
    reach = _STEPS_OF_FAR * samplings.step
    times = samplings.shared_times
    is_close = (times > suspect.other_times[0] - reach) & (times < suspect.other_times[-1] + reach)
    return list(np.setdiff1d(times[is_close], suspect.other_times)[:_MOST_SUSPECTS].tolist())
