"""Turns a caller's lists, arrays and dates into columns of numbers."""

import datetime
from collections.abc import Mapping, Sized

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.text import listed, say

_SECONDS_PER_DAY = 86_400


def holds_durations(time: ArrayLike) -> bool:
    """Whether the times were given as durations, and not as numbers or dates."""
    return not _is_plain_array(time) and as_column(time, "time").dtype.kind == "m"


def check_same_length(columns: Mapping[str, Sized]) -> None:
    """Refuse arguments, given by name, that do not have one value for each row."""
    if len({len(values) for values in columns.values()}) > 1:
        lengths = [say("{name}: {n}", name=name, n=len(values)) for name, values in columns.items()]
        raise DataError(
            say(
                "Each row needs one value of each, but the numbers of values differ ({lengths}).",
                lengths=listed(lengths, ","),
            )
        )


def as_column(values: ArrayLike, name: str) -> pd.Series:
    """Turn a list, an array or a table of one column into a Series. `name` is the argument's."""
    if isinstance(values, pd.Series):
        return values
    try:
        if np.ndim(values) == 2 and np.shape(values)[1] == 1:
            values = np.asarray(values)[:, 0]
        if np.ndim(values) == 1:
            return pd.Series(values)
    except ValueError:
        pass
    raise DataError(
        say("{name} must be one list or column of values, with one for each row.", name=name)
    )


def _is_plain_array(values: ArrayLike) -> bool:
    """Whether this is a flat array of numbers, which can skip pandas' slow inference of types."""
    return type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "fiu"


def as_numbers(values: ArrayLike, name: str) -> Floats:
    """Copy an argument into an array of floats, with NaN for what is missing. Text is refused."""
    if _is_plain_array(values):
        return np.array(values, dtype=float)
    column = as_column(values, name)
    # NumPy's codes for dates, durations, booleans and complex numbers.
    if column.dtype.kind in "Mmbc":
        raise DataError(
            say(
                "{name} must hold numbers, not values of type {kind}.",
                name=name,
                kind=str(column.dtype),
            )
        )
    if column.dtype.kind not in "fiu":
        numbers = pd.to_numeric(column.astype(object), errors="coerce")
        unreadable = column[numbers.isna() & column.notna()]
        if len(unreadable):
            raise DataError(
                say(
                    "{name} holds {given}, which is not a number. Correct it, make it NaN, or "
                    "read the file with read_table, which types numbers and dates.",
                    name=name,
                    given=repr(unreadable.iloc[0]),
                )
            )
        column = numbers
    return column.to_numpy(dtype=float, na_value=np.nan, copy=True)


def times_to_read(t: ArrayLike, origin: pd.Timestamp | None) -> Floats:
    """Flatten the times at which to read a curve. They may be dates if the curve has an origin."""
    flat = t if np.ndim(t) == 1 else np.ravel(t)
    times, _ = as_days(flat, origin, dates=origin is not None)
    return times


def as_days(
    values: ArrayLike, origin: pd.Timestamp | None, dates: bool
) -> tuple[Floats, pd.Timestamp | None]:
    """Turn times into floats, and return them with the date of time 0, if there is one.

    Numbers stay as they are. Dates, where `dates` allows them, become days since `origin`, or
    since the first of them.
    """
    if _is_plain_array(values):
        return as_numbers(values, "time"), origin
    column = as_column(values, "time")
    if column.dtype == object and _are_all_dates(column.dropna()):
        column = pd.to_datetime(column)
    if column.dtype.kind == "M" and dates:
        origin = column.min() if origin is None else origin
        column = column - origin
    if column.dtype.kind == "m":
        column = column.dt.total_seconds() / _SECONDS_PER_DAY
    return as_numbers(column, "time"), origin


def _are_all_dates(values: pd.Series) -> bool:
    return len(values) > 0 and all(isinstance(value, datetime.date) for value in values)
