"""Turns the arguments of a fit into checked rows, which every model fitted to them shares."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.arrays import Floats, Ints, Mask
from growthcore.errors import DataError
from growthcore.models.forms.data_scale import DataScale
from growthcore.numerics.fitting.columns import (
    as_column,
    as_days,
    as_numbers,
    check_same_length,
    holds_durations,
    times_to_read,
)
from growthcore.numerics.inference.decline import fall_begins
from growthcore.numerics.solver.sample import Error, Sample
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR, Units, kind_of
from growthcore.text import Text, listed, paragraph, say, say_plural

COARSE_TIMES = 48
"""Pooled to this many times, the means show the shape of growth and little of its scatter."""

# Counting whole times needs an array as long as their span, which pays up to this many per row.
_LONGEST_SPAN_PER_ROW = 10
# Times hardly repeat if nearly all of a sample of them differ. Sorting then beats hashing.
_TIMES_SAMPLED = 400
_NEARLY_ALL_SAMPLED = 380
# The micro sign is typed as "u" or as the Greek letter mu.
_MICRO_SPELLINGS = {"um": "µm", "ug": "µg", "μm": "µm", "μg": "µg"}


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
    common_scale: DataScale | None = None
    """For one of several groups, whose parameters must mean the same in all."""

    @property
    def dropped(self) -> int:
        """How many of the given rows were left out for a missing value."""
        return len(self.usable) - len(self.time)

    def part(self, rows: Ints, scale: DataScale | None = None) -> "Observations":
        """Some of the rows, such as one group's. Give `scale` to share one with other parts."""
        weights = None if self.weights is None else self.weights[rows]
        kept = np.ones(len(rows), dtype=bool)
        time = self.time[rows]
        size = self.size[rows]
        return Observations(time, size, weights, self.units, kept, self.origin, common_scale=scale)

    def used(self, values: ArrayLike, name: str) -> pd.Series:
        """Take one value for each given row, and keep those of the usable rows.

        `name` is the argument that the values came from, for the message if their count is wrong.
        """
        column = as_column(values, name)
        if len(column) != len(self.usable):
            raise DataError(
                say(
                    "{name} needs one value for each of the {rows} rows given to the fit, and has "
                    "{values}.",
                    name=name,
                    rows=len(self.usable),
                    values=len(column),
                )
            )
        return column[self.usable]

    @cached_property
    def distinct(self) -> tuple[Floats, Ints]:
        """The distinct times in ascending order, and each row's place among them."""
        first = self.time.min()
        span = np.ptp(self.time)
        # Counting wins for whole days or years, hashing where times repeat, and else sorting.
        if span < _LONGEST_SPAN_PER_ROW * len(self.time):
            whole = (self.time - first).astype(np.intp)
            if np.array_equal(whole + first, self.time):
                present = np.bincount(whole) > 0
                return first + np.flatnonzero(present), (np.cumsum(present) - 1).take(whole)
        sampled = self.time[:: max(len(self.time) // _TIMES_SAMPLED, 1)]
        if len(pd.unique(sampled)) > _NEARLY_ALL_SAMPLED:
            return np.unique(self.time, return_inverse=True)
        codes, times = pd.factorize(self.time, size_hint=64)
        order = np.argsort(times)
        return times[order], np.argsort(order).take(codes)

    @cached_property
    def scale(self) -> DataScale:
        """The range of times and the scale of sizes, by which every search is scaled."""
        if self.common_scale:
            return self.common_scale
        times, _ = self.distinct
        t1, t2 = self.reference_times or (float(times[0]), float(times[-1]))
        largest_size = float(
            np.abs(self.additive.pooled(COARSE_TIMES).mean).max() or self.size.max()
        )
        year = PER_YEAR.get(self.units.time or "")
        return DataScale(times, largest_size, t1, t2, len(times), year)

    @cached_property
    def additive(self) -> Sample:
        """The mean size at each time, for fits with additive error."""
        sample = Sample.collapse(*self.distinct, self.size, self.weights, "additive")
        if self.within is None:
            return sample
        return replace(sample, within=sample.within + self.within, n=round(sample.weight.sum()))

    @cached_property
    def multiplicative(self) -> Sample:
        """The mean log of the size at each time. It is refused where there are no such logs."""
        if self.within is not None:
            raise DataError(
                say(
                    "Means and SDs cannot rebuild a fit with multiplicative error. Use additive "
                    "error, or weight the means by their counts alone."
                )
            )
        if (self.size <= 0).any():
            raise DataError(_no_logarithm(self.size))
        return Sample.collapse(*self.distinct, self.size, self.weights, "multiplicative")

    def sample(self, error: Error) -> Sample:
        """The means at each time, on the scale of this kind of error."""
        return self.additive if error == "additive" else self.multiplicative

    @cached_property
    def fall_begins(self) -> float | None:
        """The time from which the sizes clearly fall, or None if they never do."""
        return fall_begins(self.additive)

    def as_times(self, t: ArrayLike) -> Floats:
        """Turn the times or dates at which a curve is to be read into this data's times."""
        return times_to_read(t, self.origin)


def _no_logarithm(sizes: Floats) -> Text:
    """Explain why sizes of 0 or less rule out multiplicative error."""
    zeros = int((sizes == 0).sum())
    negatives = int((sizes < 0).sum())
    sentences = [say("Multiplicative error takes the logarithm of each size.")]
    if zeros:
        sentences.append(
            say_plural("The data has {n} zero size.", "The data has {n} zero sizes.", zeros)
        )
    if negatives:
        sentences.append(
            say_plural(
                "The data has {n} negative size.", "The data has {n} negative sizes.", negatives
            )
        )
    cure = say(
        "Use additive error, or remove the zeros and negative sizes if they stand for missing "
        "measurements."
    )
    return paragraph(*sentences, cure)


def observe(
    time: ArrayLike,
    size: ArrayLike,
    weights: ArrayLike | None = None,
    units: Units | None = None,
    reference_times: tuple[float, float] | None = None,
    sd: ArrayLike | None = None,
    *,
    needs_growth: bool = True,
) -> Observations:
    """Check the arguments of a fit, and drop the rows that lack a value.

    Without `needs_growth` they may all have one time, as the final sizes of a trial do.
    """
    units = units or Units()
    times, origin = as_days(time, None, dates=True)
    if origin is not None or holds_durations(time):
        units = _in_days(units)
    columns = {"time": times, "size": as_numbers(size, "size")}
    if weights is not None:
        columns["weights"] = as_numbers(weights, "weights")
    check_same_length(columns)
    usable = _usable_rows(columns)
    if not usable.all():
        columns = {name: values[usable] for name, values in columns.items()}
    _check_sizes(columns["time"], columns["size"], needs_growth)
    references = None if reference_times is None else _checked_references(reference_times)
    data = Observations(
        columns["time"], columns["size"], columns.get("weights"), units, usable, origin, references
    )
    return data if sd is None else replace(data, within=_squares_within(data, sd))


def _in_days(units: Units) -> Units:
    """The units for times that were given as dates or durations, which are counted in days."""
    if units.time not in (None, "day"):
        raise DataError(
            say(
                "Dates are counted in days, so time_unit cannot be {given}.", given=repr(units.time)
            )
        )
    return Units("day", units.size, units.kind)


def _usable_rows(columns: dict[str, Floats]) -> Mask:
    """Mark the rows with every value and some weight. Impossible values are refused."""
    usable: Mask = np.logical_and.reduce([np.isfinite(values) for values in columns.values()])
    if "weights" in columns:
        if (columns["weights"] < 0).any():
            raise DataError(say("Some weights are negative. A weight is a count or 1/variance."))
        usable &= columns["weights"] != 0
    if not usable.all():
        for name, values in columns.items():
            if np.isinf(values).any():
                raise DataError(
                    say("{name} has an infinite value. Correct it, or make it NaN.", name=name)
                )
    return usable


def _check_sizes(times: Floats, sizes: Floats, needs_growth: bool) -> None:
    """Refuse rows that hold no sizes, or that show no growth where it is needed."""
    if not len(times):
        raise DataError(say("No row has both a time and a size, so there is nothing to fit."))
    if needs_growth and times.min() == times.max():
        raise DataError(
            say("Every size has the same time. Growth needs sizes from two times or more.")
        )
    if sizes.max() <= 0:
        raise DataError(
            say("No size is above 0. Check that this is the column of lengths or weights.")
        )


def _squares_within(data: Observations, sd: ArrayLike) -> float:
    """The animals' sum of squares about their means, from each mean's count and SD.

    A missing SD is taken from the others, in proportion to the mean.
    """
    counts = data.weights
    spread = as_numbers(data.used(sd, "sd"), "sd")
    if counts is None or (counts % 1 != 0).any():
        raise DataError(
            say("With sd, weights must be the whole number of animals behind each mean.")
        )
    known = np.isfinite(spread) & (data.size > 0)
    if (spread < 0).any() or not known.any():
        raise DataError(say("sd must hold standard deviations, which are 0 or more."))
    usual_cv = np.median(spread[known] / data.size[known])
    spread = np.where(known, spread, usual_cv * data.size)
    return float((counts - 1) @ spread**2)


def checked_units(time_unit: str | None, size_unit: str | None) -> Units:
    """Turn the arguments `time_unit` and `size_unit` into Units. An unknown unit is refused."""
    size_unit = _MICRO_SPELLINGS.get(str(size_unit), size_unit)
    _check_unit("time_unit", time_unit, [*PER_YEAR])
    _check_unit("size_unit", size_unit, [*IN_CENTIMETRES, *IN_GRAMS])
    return Units(time_unit, size_unit, kind_of(size_unit))


def _check_unit(name: str, unit: str | None, known: list[str]) -> None:
    if unit is not None and unit not in known:
        raise DataError(
            say(
                "{name} cannot be {given}. Use {choices}.",
                name=name,
                given=repr(unit),
                choices=listed(map(repr, known), "or"),
            )
        )


def _checked_references(times: tuple[float, float]) -> tuple[float, float]:
    values = as_numbers(times, "reference_times")
    if len(values) != 2 or not np.isfinite(values).all() or values[0] >= values[1]:
        raise DataError(say("reference_times must be two times, the earlier one first."))
    return float(values[0]), float(values[1])
