"""Sizes at release and at recapture, and the time between them, recognised from the numbers.

They are two columns of like sizes. The second is mostly the larger, and by more when the animal was
at liberty for longer. Headers only add to that evidence.
"""

import math
from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np

from growthcore.arrays import Floats
from growthcore.reading.building import vocabulary
from growthcore.reading.building.columns import size_kind_of
from growthcore.reading.building.headers import has_any_word, words
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.guessing.patterns import codes_of, correlation, ranks, varies_within
from growthcore.reading.guessing.profile import Field
from growthcore.reading.tables.table import Column, Table
from growthcore.reading.words import word_set

_INTERVALS = word_set("intervals")
# Every pair of this many columns is tried, so a wide table is not searched to its end.
_MOST_COLUMNS = 12
_MOST_DATES = 5
# Among more columns than this whose headers say nothing, some pair fits by chance.
_MOST_UNNAMED = 5
_FEWEST_ANIMALS = 6
_MANY_VALUES = 12
# Whole numbers in this range are years of the calendar, and not lengths of time.
_CALENDAR_YEARS = (1900, 2100)
# After the same time, the animals that were larger still are, with at least this correlation.
_KEEP_THEIR_ORDER = 0.4
# Some animals seem to shrink, and some have not grown.
_SHARE_NOT_SMALLER = 0.7
_SHARE_LARGER = 0.4
# Sizes are alike if the usual animal has grown by less than this many times.
_MOST_GROWTH = 4
# All but a few slips of the pen are recaptured after their release.
_SHARE_IN_ORDER = 0.9
# If the first size rises with the time this well, that time is an age.
_RISE_WITH_AGE = 0.5
# Gains must follow the time at least this well. Beyond the second figure, the column was
# worked out from the two sizes.
_LEAST_CORRELATION = 0.25
_WORKED_OUT = 0.995
# Evidence is counted in standard errors. A header that speaks for the reading adds some.
_ENOUGH_EVIDENCE = 3.0
_EVIDENCE_OF_A_HEADER = 1.5
# A name with this many rows, and one first size on all of them, is a stock that was followed.
_ROWS_OF_A_SERIES = 2.5


class Interval(NamedTuple):
    """The time between two sizes: the column that holds it, or those of its start and its end."""

    start: Column | None
    end: Column
    lengths: Floats
    is_named: bool


class Recaptures(NamedTuple):
    """The columns of a tag file, and how much speaks for them."""

    evidence: float
    release: Column
    recapture: Column
    interval: Interval
    are_named: bool
    """Whether both headers name a size."""


def recaptures_in(table: Table) -> Recaptures | None:
    """Find the likeliest release and recapture sizes, if there is enough evidence for any."""
    fields = _fields_of(table)
    sizes = [field for field in fields if _may_be_sizes(field)]
    if len(sizes) > _MOST_UNNAMED:
        sizes = list(filter(_names_a_size, sizes))[:_MOST_COLUMNS]
    found = [
        candidate
        for first, second in permutations(sizes, 2)
        if _are_like_sizes(first, second) and not _is_a_stocking_size(first, fields)
        for candidate in _with_each_interval(first, second, fields)
    ]
    return _best_of(found)


def interval_between(table: Table, release: Column, recapture: Column) -> Interval | None:
    """Find the time between two sizes that are known, if there is enough evidence for any."""
    fields = _fields_of(table)
    first, second = (Field(column, Recipe()) for column in (release, recapture))
    best = _best_of(list(_with_each_interval(first, second, fields)))
    return best.interval if best else None


def _fields_of(table: Table) -> list[Field]:
    return [Field(column, Recipe()) for column in table.columns.values()]


def _best_of(found: list[Recaptures]) -> Recaptures | None:
    enough = [each for each in found if each.evidence >= _ENOUGH_EVIDENCE]
    return max(enough, key=lambda each: each.evidence, default=None)


def _may_be_sizes(field: Field) -> bool:
    if field.kind != "number" or len(field.known) < _FEWEST_ANIMALS or (field.known < 0).any():
        return False
    if field.size_score == vocabulary.RULED_OUT or not _has_many_values(field.values):
        return False
    has_other_role = field.is_label or field.quantity or field.is_derived or field.time_score
    return _names_a_size(field) or not has_other_role


def _names_a_size(field: Field) -> bool:
    return field.size_score > vocabulary.UNIT_ONLY


def _has_many_values(values: Floats) -> bool:
    """Whether values differ from animal to animal, as a dose or a position does not."""
    known = values[np.isfinite(values)]
    return len(np.unique(known)) >= min(len(known) / 2, _MANY_VALUES)


def _are_like_sizes(first: Field, second: Field) -> bool:
    """Whether two columns could be one measure of the same animals, the second taken later."""
    kinds = {size_kind_of(field.column) for field in (first, second)} - {None}
    measures = [vocabulary.MEASURES.intersection(words(f.meaning)) for f in (first, second)]
    if len(kinds) > 1 or (all(measures) and measures[0] != measures[1]):
        return False
    if _names_a_size(first) != _names_a_size(second):
        return False
    has_both = (first.values > 0) & (second.values > 0)
    if has_both.sum() < _FEWEST_ANIMALS:
        return False
    growth = second.values[has_both] / first.values[has_both]
    return bool(
        (growth >= 1).mean() >= _SHARE_NOT_SMALLER
        and (growth > 1).mean() >= _SHARE_LARGER
        and np.median(growth) < _MOST_GROWTH
    )


def _is_a_stocking_size(first: Field, fields: list[Field]) -> bool:
    """Whether the first size is only written again beside each of a pond's later samplings."""
    most_names = len(first.values) / _ROWS_OF_A_SERIES
    return len(first.distinct) <= most_names and any(
        len(field.levels) <= most_names and not varies_within(codes_of(first.values), field.codes)
        for field in fields
        if field.is_label or field.kind == "text"
    )


def _with_each_interval(first: Field, second: Field, fields: list[Field]) -> Iterator[Recaptures]:
    others = [field for field in fields if field.name not in (first.name, second.name)]
    are_named = _names_a_size(first) and _names_a_size(second)
    for interval in _intervals_in(others):
        is_in_order = interval.lengths[np.isfinite(interval.lengths)] > 0
        if len(is_in_order) < _FEWEST_ANIMALS or is_in_order.mean() < _SHARE_IN_ORDER:
            continue
        in_the_numbers = _evidence_in(first.values, second.values, interval.lengths)
        if in_the_numbers > 0:
            in_the_headers = _EVIDENCE_OF_A_HEADER * (are_named + interval.is_named)
            evidence = in_the_numbers + in_the_headers
            yield Recaptures(evidence, first.column, second.column, interval, are_named)


def _intervals_in(fields: list[Field]) -> Iterator[Interval]:
    """Propose each pair of dates, each column of times, and each pair of such columns.

    Columns whose headers say nothing are tried only if the table has no other.
    """
    dates = [field for field in fields if field.kind == "date"][:_MOST_DATES]
    for start, end in permutations(dates, 2):
        yield Interval(start.column, end.column, end.values - start.values, is_named=True)
    numbers = [field for field in fields if _may_be_a_time(field)]
    named = [field for field in numbers if names_an_interval(field)]
    if not named and len(dates) < 2:
        numbers = [field for field in numbers if _has_many_values(field.values)]
    else:
        numbers = named
    first_year, last_year = _CALENDAR_YEARS
    for field in numbers[:_MOST_COLUMNS]:
        if not ((field.known >= first_year) & (field.known <= last_year)).all():
            yield Interval(None, field.column, field.values, bool(named))
    for start, end in permutations(numbers[:_MOST_DATES], 2):
        yield Interval(start.column, end.column, end.values - start.values, bool(named))


def names_an_interval(field: Field) -> bool:
    """Whether a header names a time, or the time between two others."""
    is_a_time = vocabulary.as_a_time(field.column) > vocabulary.RULED_OUT
    return is_a_time or has_any_word(field.meaning, _INTERVALS)


def _may_be_a_time(field: Field) -> bool:
    if field.kind != "number":
        return False
    has_other_role = field.is_label or field.quantity or field.is_derived or field.size_score
    return names_an_interval(field) or not has_other_role


def _evidence_in(first: Floats, second: Floats, time: Floats) -> float:
    """Give by how many standard errors the gains behave like growth in this time, or else 0.

    Animals of one size gain more in a longer time. In one time, the larger animals gain less.
    """
    is_known = (first > 0) & (second > 0) & (time > 0)
    if is_known.sum() < _FEWEST_ANIMALS:
        return 0.0
    first, second, time = first[is_known], second[is_known], time[is_known]
    size, gain, duration = ranks(first), ranks(second - first), ranks(time)
    if correlation(size, duration) > _RISE_WITH_AGE:
        return 0.0
    for figure in (second - first, second / first, np.log(second / first), first + second):
        if correlation(figure, time) > _WORKED_OUT:
            return 0.0
    if (
        correlation(_apart_from(duration, size), _apart_from(duration, ranks(second)))
        < _KEEP_THEIR_ORDER
    ):
        return 0.0
    if np.ptp(time) == 0:
        strength = -correlation(size, gain)
    else:
        strength = correlation(_apart_from(size, gain), _apart_from(size, duration))
    if strength < _LEAST_CORRELATION:
        return 0.0
    # Fisher's transform of a partial correlation has a variance of 1/(n − 4).
    return math.atanh(min(strength, _WORKED_OUT)) * math.sqrt(len(time) - 4)


def _apart_from(known: Floats, values: Floats) -> Floats:
    """Give what a straight line on `known` leaves of the values."""
    design = np.column_stack([np.ones(len(known)), known])
    return np.asarray(values - design @ np.linalg.lstsq(design, values)[0])
