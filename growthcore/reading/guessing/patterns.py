"""Measures of pattern in arrays. Codes number the labels, and −1 is no label."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from growthcore.arrays import Floats

Codes = NDArray[np.intp]


def ranks(x: Floats) -> Floats:
    known = np.isfinite(x)
    ranked = np.full(len(x), np.nan)
    _, inverse, counts = np.unique(x[known], return_inverse=True, return_counts=True)
    ranked[known] = (np.cumsum(counts) - counts / 2)[inverse]
    return ranked


def medians(rows: Floats) -> Floats:
    """Of each row's known values, and NaN for a row that has none."""
    found = np.full(len(rows), np.nan)
    has_any = np.isfinite(rows).any(axis=1)
    found[has_any] = np.nanmedian(rows[has_any], axis=1)
    return found


def codes_of(x: Floats) -> Codes:
    return pd.factorize(x)[0]


def crossed(keys: Sequence[Codes], rows: int) -> Codes:
    """A code for each combination. A missing label is one more label."""
    codes = np.zeros(rows, dtype=np.intp)
    for key in keys:
        codes = pd.factorize(codes * (int(key.max(initial=0)) + 2) + key + 1)[0]
    return codes


def count_distinct(codes: Codes) -> int:
    return int(np.count_nonzero(np.bincount(codes[codes >= 0])))


def centred(x: Floats, key: Codes) -> Floats:
    """Each value less the mean of those with its key. Neither may be missing."""
    return np.asarray(x - (np.bincount(key, x) / np.maximum(np.bincount(key), 1))[key])


def correlation(a: Floats, b: Floats, within: Codes | None = None) -> float:
    """0 where it has no meaning, as when few rows share a key."""
    known = np.isfinite(a) & np.isfinite(b)
    known &= True if within is None else within >= 0
    key = np.zeros(known.sum(), dtype=np.intp) if within is None else within[known]
    if len(key) < 2 or len(key) - count_distinct(key) < len(key) / 4:
        return 0.0
    a = centred(a[known], key)
    b = centred(b[known], key)
    spread = np.sqrt((a @ a) * (b @ b))
    return float(a @ b / spread) if spread > 1e-9 else 0.0


def lags(earlier: Floats, later: Floats) -> bool:
    """Whether the first is mostly the smaller, and only repeats other rows of the second."""
    own = earlier[np.isfinite(earlier)]
    # On a coarse scale, any two columns share their values.
    is_fine = len(np.unique(own)) > max(6, len(own) / 2)
    return bool(is_fine and (earlier < later).mean() > 0.8 and np.isin(own, later).mean() > 0.75)


def distinct_within(values: Codes, key: Codes) -> Codes:
    """For each key that has any, the number of its different values."""
    known = (values >= 0) & (key >= 0)
    step = int(values.max(initial=0)) + 1
    counts = np.bincount(pd.unique(key[known] * step + values[known]) // step)
    return counts[counts > 0]


def varies_within(values: Codes, key: Codes) -> float:
    """The share of keys that have several values."""
    counts = distinct_within(values, key)
    return float((counts > 1).mean()) if len(counts) else 0.0


def is_same_split(one: Codes, other: Codes) -> bool:
    return not varies_within(one + 1, other + 1) and not varies_within(other + 1, one + 1)


def steps(series: Codes, time: Floats, *columns: Floats) -> tuple[Codes, Codes]:
    """The rows before and after each step in time within a series, where nothing is missing."""
    rows = np.flatnonzero(np.isfinite([time, *columns]).all(axis=0) & (series >= 0))
    rows = rows[np.lexsort((time[rows], series[rows]))]
    same = series[rows[1:]] == series[rows[:-1]]
    return rows[:-1][same], rows[1:][same]


def sampling_means(series: Codes, time: Floats, size: Floats) -> tuple[Codes, Floats, Floats]:
    """The series, the time and the geometric mean of the sizes of each sampling."""
    known = np.isfinite(time) & (size > 0)
    series = series[known]
    time = time[known]
    sampling = crossed([series, codes_of(time)], len(time))
    first = np.unique(sampling, return_index=True)[1]
    logs = np.bincount(sampling, np.log(size[known])) / np.bincount(sampling)
    return series[first], time[first], np.exp(logs)
