"""Measures of pattern in arrays. Codes number the labels, and −1 is no label."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from growthcore.arrays import Floats
from growthcore.reading.building.caveats import LARGEST_FALL, RESTART_EARLIER_FALL, RESTART_FALL

Codes = NDArray[np.intp]

# A correlation within labels means little unless this share of the rows have fellows.
_SHARE_WITH_FELLOWS = 0.25
# Any smaller spread is only rounding error.
_NO_SPREAD = 1e-9
# On a scale with this few values, any two columns share them.
_COARSE_SCALE = 6
# A column that lags another is below it in most rows, and most of its values are the other's.
_SHARE_BELOW = 0.8
_SHARE_REPEATED = 0.75
# Any numbers fall and rise now and then. Crops have at least this many samplings on average.
_SAMPLINGS_OF_A_CROP = 4


def ranks(x: Floats) -> Floats:
    """Rank values, giving ties their mean rank. A missing value stays missing."""
    known = np.isfinite(x)
    ranked = np.full(len(x), np.nan)
    _, inverse, counts = np.unique(x[known], return_inverse=True, return_counts=True)
    ranked[known] = (np.cumsum(counts) - counts / 2)[inverse]
    return ranked


def medians(rows: Floats) -> Floats:
    """Give the median of each row's known values, or NaN for a row that has none."""
    result = np.full(len(rows), np.nan)
    has_any = np.isfinite(rows).any(axis=1)
    result[has_any] = np.nanmedian(rows[has_any], axis=1)
    return result


def codes_of(x: Floats) -> Codes:
    """Number the different values."""
    return pd.factorize(x)[0]


def combined_codes(keys: Sequence[Codes], rows: int) -> Codes:
    """Number each combination of several labels. A missing label counts as one more label."""
    codes = np.zeros(rows, dtype=np.intp)
    for key in keys:
        codes = pd.factorize(codes * (int(key.max(initial=0)) + 2) + key + 1)[0]
    return codes


def count_distinct(codes: Codes) -> int:
    """Count the different labels."""
    return int(np.count_nonzero(np.bincount(codes[codes >= 0])))


def deviations_within(x: Floats, key: Codes) -> Floats:
    """Subtract from each value the mean of those that share its key. Neither may be missing."""
    return np.asarray(x - (np.bincount(key, x) / np.maximum(np.bincount(key), 1))[key])


def correlation(a: Floats, b: Floats, within: Codes | None = None) -> float:
    """Give the correlation, in all rows or within each label. It is 0 where it has no meaning."""
    known = np.isfinite(a) & np.isfinite(b)
    if within is not None:
        known &= within >= 0
    key = np.zeros(known.sum(), dtype=np.intp) if within is None else within[known]
    if len(key) < 2 or len(key) - count_distinct(key) < _SHARE_WITH_FELLOWS * len(key):
        return 0.0
    a = deviations_within(a[known], key)
    b = deviations_within(b[known], key)
    spread = np.sqrt((a @ a) * (b @ b))
    return float(a @ b / spread) if spread > _NO_SPREAD else 0.0


def lags(earlier: Floats, later: Floats) -> bool:
    """Whether the first column only repeats the second's values of an earlier sampling."""
    known = earlier[np.isfinite(earlier)]
    if len(np.unique(known)) <= max(_COARSE_SCALE, len(known) / 2):
        return False
    return bool(
        (earlier < later).mean() > _SHARE_BELOW and np.isin(known, later).mean() > _SHARE_REPEATED
    )


def distinct_within(values: Codes, key: Codes) -> Codes:
    """Count the different values under each key. Keys that have none are left out."""
    known = (values >= 0) & (key >= 0)
    # Each pair of a key and a value becomes one number, so that repeats can be dropped.
    step = int(values.max(initial=0)) + 1
    counts = np.bincount(pd.unique(key[known] * step + values[known]) // step)
    return counts[counts > 0]


def varies_within(values: Codes, key: Codes) -> float:
    """Give the share of keys that have more than one value."""
    counts = distinct_within(values, key)
    return float((counts > 1).mean()) if len(counts) else 0.0


def is_same_split(one: Codes, other: Codes) -> bool:
    """Whether two labels sort the rows into the same sets."""
    return not varies_within(one + 1, other + 1) and not varies_within(other + 1, one + 1)


def steps(series: Codes, time: Floats, *columns: Floats) -> tuple[Codes, Codes]:
    """Give the row before and the row after each step in time within a series.

    Rows with a missing time, or a missing value in one of `columns`, are skipped.
    """
    rows = np.flatnonzero(np.isfinite([time, *columns]).all(axis=0) & (series >= 0))
    rows = rows[np.lexsort((time[rows], series[rows]))]
    same = series[rows[1:]] == series[rows[:-1]]
    return rows[:-1][same], rows[1:][same]


def sampling_means(series: Codes, time: Floats, size: Floats) -> tuple[Codes, Floats, Floats]:
    """Give the series, the time and the geometric mean size of each sampling."""
    known = np.isfinite(time) & (size > 0)
    series = series[known]
    time = time[known]
    sampling = combined_codes([series, codes_of(time)], len(time))
    first = np.unique(sampling, return_index=True)[1]
    logs = np.bincount(sampling, np.log(size[known])) / np.bincount(sampling)
    return series[first], time[first], np.exp(logs)


def restarts(series: Codes, time: Floats, size: Floats) -> tuple[Codes, Floats]:
    """Give the series and the time of each sampling whose size falls steeply and then grows again.

    That is how a pond looks when it is restocked.
    """
    series, time, size = sampling_means(series, time, size)
    # Take every four samplings in a row of one series: earlier, high, low and later.
    before, after = steps(series, time)
    in_a_row = (after[:-2] == before[1:-1]) & (after[1:-1] == before[2:])
    earlier = size[before[:-2]]
    high = size[before[1:-1]]
    low = size[after[1:-1]]
    later = size[after[2:]]
    falls = (low < high / RESTART_FALL) & (low < earlier / RESTART_EARLIER_FALL)
    # After a slip of the pen, the next size would be back up.
    grows_from_there = (later > low) & (later < high)
    first = after[1:-1][in_a_row & falls & grows_from_there & (low > high / LARGEST_FALL)]
    return series[first], time[first]


def crops_within(series: Codes, time: Floats, size: Floats) -> Codes | None:
    """Number each series anew at each of its restarts. Give None if there are no such crops."""
    restarted, since = restarts(series, time, size)
    if not len(restarted):
        return None
    starts = pd.DataFrame({"series": restarted, "time": since, "crop": np.arange(len(since))})
    rows = pd.DataFrame({"series": series, "time": time}).dropna().sort_values("time")
    matched = pd.merge_asof(rows, starts.sort_values("time"), on="time", by="series")
    crop = matched["crop"].set_axis(rows.index).reindex(range(len(time))).fillna(-1)
    crops = combined_codes([series, crop.to_numpy(dtype=np.intp)], len(time))
    times_sampled = distinct_within(np.where(size > 0, codes_of(time), -1), crops)
    return crops if times_sampled.mean() >= _SAMPLINGS_OF_A_CROP else None
