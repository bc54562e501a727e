"""Array-likes to checked rows, shared by every model that is fitted to them."""

import datetime
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.arrays import Floats, Ints, Mask
from growthcore.errors import DataError
from growthcore.models.forms.frame import DataScale
from growthcore.numerics.inference.decline import fall_begins
from growthcore.numerics.solver.sample import Error, Sample
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, Units, kind_of
from growthcore.text import count, listed


@dataclass(frozen=True, eq=False)
class Observations:
    """The usable rows, in the order given."""

    time: Floats
    size: Floats
    weights: Floats | None
    units: Units
    usable: Mask
    """Which of the rows that were given are here."""
    origin: pd.Timestamp | None = None
    """Day 0, where the times were dates."""
    reference_times: tuple[float, float] | None = None
    within: float | None = None
    """Where every animal behind the means counts: their sum of squares about those means."""
    common_frame: DataScale | None = None
    """For one of several groups, whose parameters must mean the same in all."""

    @property
    def dropped(self) -> int:
        return len(self.usable) - len(self.time)

    def part(self, rows: Ints, frame: DataScale | None = None) -> "Observations":
        """Without `frame`, the part has a frame of its own."""
        weights = None if self.weights is None else self.weights[rows]
        kept = np.ones(len(rows), dtype=bool)
        time, size = self.time[rows], self.size[rows]
        return Observations(time, size, weights, self.units, kept, self.origin, common_frame=frame)

    def used(self, values: ArrayLike, name: str) -> pd.Series:
        """Of one value for each row that was given, those of the usable rows."""
        column = as_column(values, name)
        if len(column) != len(self.usable):
            raise DataError(
                f"{name} needs one value for each of the {len(self.usable):,} rows given to the "
                f"fit, and has {len(column):,}."
            )
        return column[self.usable]

    @cached_property
    def distinct(self) -> tuple[Floats, Ints]:
        """The distinct times in ascending order, and each row's place among them."""
        first, span = self.time.min(), np.ptp(self.time)
        # Counting wins for whole days or years, hashing where times repeat, and else sorting.
        if span < 10 * len(self.time):
            whole = (self.time - first).astype(np.intp)
            if np.array_equal(whole + first, self.time):
                present = np.bincount(whole) > 0
                return first + np.flatnonzero(present), (np.cumsum(present) - 1).take(whole)
        if len(pd.unique(self.time[:: max(len(self.time) // 400, 1)])) > 380:
            return np.unique(self.time, return_inverse=True)
        codes, times = pd.factorize(self.time, size_hint=64)
        order = np.argsort(times)
        return times[order], np.argsort(order).take(codes)

    @cached_property
    def frame(self) -> DataScale:
        if self.common_frame:
            return self.common_frame
        times = self.distinct[0]
        t1, t2 = self.reference_times or (float(times[0]), float(times[-1]))
        scale = float(np.abs(self.additive.pooled(48).mean).max() or self.size.max())
        year = PER_YEAR.get(self.units.time or "")
        return DataScale(times, scale, t1, t2, len(times), year)

    @cached_property
    def additive(self) -> Sample:
        sample = Sample.collapse(*self.distinct, self.size, self.weights, "additive")
        if self.within is None:
            return sample
        return replace(sample, within=sample.within + self.within, n=round(sample.weight.sum()))

    @cached_property
    def multiplicative(self) -> Sample:
        if self.within is not None:
            raise DataError(
                "Means and SDs cannot rebuild a fit with multiplicative error. Use additive error, "
                "or weight the means by their counts alone."
            )
        zeros, negatives = int((self.size == 0).sum()), int((self.size < 0).sum())
        if zeros or negatives:
            found = [
                count(n, f"{kind} size")
                for n, kind in ((zeros, "zero"), (negatives, "negative"))
                if n
            ]
            raise DataError(
                f"Multiplicative error takes the logarithm of each size, and the data has "
                f"{listed(found)}. Use additive error, or remove the zeros and negative sizes "
                "if they stand for missing measurements."
            )
        return Sample.collapse(*self.distinct, self.size, self.weights, "multiplicative")

    def sample(self, error: Error) -> Sample:
        return self.additive if error == "additive" else self.multiplicative

    @cached_property
    def fall_begins(self) -> float | None:
        return fall_begins(self.additive)

    def as_times(self, t: ArrayLike) -> Floats:
        return times_to_read(t, self.origin)


def observe(
    time: ArrayLike,
    size: ArrayLike,
    weights: ArrayLike | None = None,
    units: Units | None = None,
    reference_times: tuple[float, float] | None = None,
    sd: ArrayLike | None = None,
) -> Observations:
    """Check the arguments of a fit, and drop the rows that lack a value."""
    units = units or Units()
    t, origin = as_days(time, None, dates=True)
    if origin is not None or (not _plain(time) and as_column(time, "time").dtype.kind == "m"):
        if units.time not in (None, "day"):
            raise DataError(f"Dates are counted in days, so time_unit cannot be {units.time!r}.")
        units = Units("day", units.size, units.kind)
    columns = {"time": t, "size": as_numbers(size, "size")}
    if weights is not None:
        columns["weights"] = as_numbers(weights, "weights")
    if len({len(values) for values in columns.values()}) > 1:
        lengths = listed(f"{name} has {len(values):,}" for name, values in columns.items())
        raise DataError(f"Each row needs one value of each, but {lengths} values.")

    usable = np.logical_and.reduce([np.isfinite(values) for values in columns.values()])
    if weights is not None:
        if (columns["weights"] < 0).any():
            raise DataError("Some weights are negative. A weight is a count or 1/variance.")
        usable &= columns["weights"] != 0
    if not usable.all():
        for name, values in columns.items():
            if np.isinf(values).any():
                raise DataError(f"{name} has an infinite value. Correct it, or make it NaN.")
        columns = {name: values[usable] for name, values in columns.items()}
    t, y = columns["time"], columns["size"]
    if not len(t):
        raise DataError("No row has both a time and a size, so there is nothing to fit.")
    if t.min() == t.max():
        raise DataError("Every size has the same time. Growth needs sizes from two times or more.")
    if y.max() <= 0:
        raise DataError("No size is above 0. Check that this is the column of lengths or weights.")
    references = None if reference_times is None else _references(reference_times)
    data = Observations(t, y, columns.get("weights"), units, usable, origin, references)
    return data if sd is None else replace(data, within=_within(data, sd))


def _within(data: Observations, sd: ArrayLike) -> float:
    """A missing SD is taken from the others, in proportion to the mean."""
    counts, spread = data.weights, as_numbers(data.used(sd, "sd"), "sd")
    if counts is None or (counts % 1 != 0).any():
        raise DataError("With sd, weights must be the whole number of animals behind each mean.")
    known = np.isfinite(spread) & (data.size > 0)
    if (spread < 0).any() or not known.any():
        raise DataError("sd must hold standard deviations, which are 0 or more.")
    spread = np.where(known, spread, np.median(spread[known] / data.size[known]) * data.size)
    return float((counts - 1) @ spread**2)


def checked_units(time_unit: str | None, size_unit: str | None) -> Units:
    size_unit = {"um": "µm", "ug": "µg", "μm": "µm", "μg": "µg"}.get(str(size_unit), size_unit)
    for name, unit, known in (
        ("time_unit", time_unit, [*PER_YEAR]),
        ("size_unit", size_unit, [*IN_CENTIMETRES, *IN_GRAMS]),
    ):
        if unit is not None and unit not in known:
            raise DataError(f"{name} cannot be {unit!r}. Use {listed(map(repr, known), 'or')}.")
    return Units(time_unit, size_unit, kind_of(size_unit))


def _references(times: tuple[float, float]) -> tuple[float, float]:
    values = as_numbers(times, "reference_times")
    if len(values) != 2 or not np.isfinite(values).all() or values[0] >= values[1]:
        raise DataError("reference_times must be two times, the earlier one first.")
    return float(values[0]), float(values[1])


def as_column(values: ArrayLike, name: str) -> pd.Series:
    if isinstance(values, pd.Series):
        return values
    try:
        if np.ndim(values) == 2 and np.shape(values)[1] == 1:
            values = np.asarray(values)[:, 0]
        if np.ndim(values) == 1:
            return pd.Series(values)
    except ValueError:
        pass
    raise DataError(f"{name} must be one list or column of values, with one for each row.")


def _plain(values: ArrayLike) -> bool:
    """An array of numbers, which needs none of pandas' inference or its time."""
    return type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "fiu"


def as_numbers(values: ArrayLike, name: str) -> Floats:
    if _plain(values):
        return np.array(values, dtype=float)
    column = as_column(values, name)
    if column.dtype.kind in "Mmbc":
        raise DataError(f"{name} must hold numbers, not values of type {column.dtype}.")
    if column.dtype.kind not in "fiu":
        numbers = pd.to_numeric(column.astype(object), errors="coerce")
        text = column[numbers.isna() & column.notna()]
        if len(text):
            raise DataError(
                f"{name} holds {text.iloc[0]!r}, which is not a number. Correct it, make it "
                "NaN, or read the file with read_table, which types numbers and dates."
            )
        column = numbers
    return column.to_numpy(dtype=float, na_value=np.nan, copy=True)


def times_to_read(t: ArrayLike, origin: pd.Timestamp | None) -> Floats:
    """Times to read a curve at. Dates are allowed if it was made from dates, and has an origin."""
    return as_days(np.ravel(t) if np.ndim(t) != 1 else t, origin, dates=origin is not None)[0]


def as_days(
    values: ArrayLike, origin: pd.Timestamp | None, dates: bool
) -> tuple[Floats, pd.Timestamp | None]:
    """Numbers as they are; dates as days since `origin`, or since the first of them."""
    if _plain(values):
        return as_numbers(values, "time"), origin
    column = as_column(values, "time")
    if column.dtype == object and all(isinstance(v, datetime.date) for v in column.dropna()):
        column = pd.to_datetime(column) if column.notna().any() else column
    if column.dtype.kind == "M" and dates:
        origin = column.min() if origin is None else origin
        column = column - origin
    if column.dtype.kind == "m":
        column = column.dt.total_seconds() / 86_400
    return as_numbers(column, "time"), origin
