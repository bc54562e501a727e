"""Ranking pairs of a time and a size, with those that give the same result taken together."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from growthcore.reading.building.columns import (
    size_kind_of,
    size_unit_of,
    time_unit_of,
    to_grams_or_centimetres,
)
from growthcore.reading.building.headers import words
from growthcore.reading.building.vocabulary import MEASURES
from growthcore.reading.guessing import evidence, weights
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.pairing import ScoredPair
from growthcore.reading.guessing.patterns import correlation
from growthcore.reading.tables.blocks import SHEET
from growthcore.reading.tables.table import Column

# Pairs are compared with one another, so only the best are kept.
_MOST_COMPARED = 40
# A pair is compared with this many of the pairs that already share a result.
_MOST_TRIED = 3
# One reading holds another if it has this many times its sizes, with this share of them among its
# own.
_MORE_SIZES = 1.03
_SHARE_CONTAINED = 0.98
# Two clocks are one if the sizes rise with them alike, to within this.
_SAME_RISE = 0.01
# Only a size and its copy in another unit are correlated this well.
_SAME_NUMBERS = 0.9999
# Means on another sheet are rounded by this share. They are compared only if the sizes rise so
# much.
_SAME_MEANS = 0.015
_CLEAR_RISE = 0.5
# A pair that has less than this share of the fullest one's sizes is taken last.
_SHARE_OF_FULLEST = 0.6


def rank_by_result(pairs: Sequence[ScoredPair]) -> list[list[ScoredPair]]:
    """Sort pairs into different results, best first. The first pair of each is the one to take."""
    best = sorted(pairs, key=lambda pair: -pair.points)[:_MOST_COMPARED]
    penalised = []
    for pair in best:
        if any(_holds_all_of(other, pair) for other in best):
            penalised.append(ScoredPair(pair.growth, pair.points + weights.LEAVES_SIZES_UNREAD))
        else:
            penalised.append(pair)

    results: list[list[ScoredPair]] = []
    for pair in sorted(penalised, key=lambda pair: -pair.points):
        for result in results:
            if any(_agree(member.growth, pair.growth) for member in result[:_MOST_TRIED]):
                result.append(pair)
                break
        else:
            results.append([pair])
    return [_by_preference(result) for result in results]


def _holds_all_of(larger: ScoredPair, smaller: ScoredPair) -> bool:
    """Whether another layout, not far behind in points, reads all of a pair's sizes and more."""
    big = larger.growth
    small = smaller.growth
    if big.layout is small.layout or larger.points < smaller.points + weights.LEAVES_SIZES_UNREAD:
        return False
    # Tallies multiply the rows, and a column of mixed measures holds more than sizes.
    if big.layout.recipe.tally or (small.layout.recipe.measures and not big.layout.recipe.measures):
        return False
    big_columns = big.layout.sources(big.size.name)
    small_columns = small.layout.sources(small.size.name)
    if big.layout.as_read is small.layout.as_read:
        return small_columns < big_columns
    if _reads_the_sheet_of(big.layout, small.layout) and small_columns <= big_columns:
        return True
    has_more = len(big.used) > _MORE_SIZES * len(small.used)
    return has_more and bool(np.isin(small.used, big.used).mean() > _SHARE_CONTAINED)


def _reads_the_sheet_of(many: LayoutCandidate, single: LayoutCandidate) -> bool:
    """Whether a layout of many sheets takes in the one sheet of another layout."""
    if not many.recipe.every_sheet or single.recipe.every_sheet:
        return False
    sheets = many.as_read.columns.get(SHEET)
    return sheets is not None and bool((sheets.cells == single.recipe.sheet).any())


def _agree(one: GrowthCandidate, other: GrowthCandidate) -> bool:
    """Whether two pairs give the same result, as a length and a weight or a date and an age do."""
    if _have_the_same_means(one, other):
        return True
    if one.profile is not other.profile:
        return _agree_across_layouts(one, other)
    # Two columns for the very same measure, raw and corrected perhaps, cannot both be right.
    are_two_measures = (
        one.size_is_named and other.size_is_named and _measure_words(one) != _measure_words(other)
    )
    sizes_agree = (
        are_two_measures
        or one.size is other.size
        or correlation(one.size.values, other.size.values) > _SAME_NUMBERS
    )
    return sizes_agree and (one.time is other.time or one.keeps_step_with(other.time))


def _measure_words(growth: GrowthCandidate) -> frozenset[str]:
    return MEASURES.intersection(words(growth.size.meaning))


def _agree_across_layouts(one: GrowthCandidate, other: GrowthCandidate) -> bool:
    same_column = one.size.name == other.size.name and one.layout.as_read is other.layout.as_read
    same_sizes = same_column or np.array_equal(np.sort(one.used), np.sort(other.used))
    same_times = len(one.time.distinct) == len(other.time.distinct)
    same_clock = one.time.name == other.time.name or abs(one.rise - other.rise) < _SAME_RISE
    return same_sizes and same_times and same_clock


def _have_the_same_means(one: GrowthCandidate, other: GrowthCandidate) -> bool:
    """Whether one sheet sums up another, as a sheet of tanks' means does a sheet of animals."""
    if one.layout.recipe.sheet == other.layout.recipe.sheet or len(one.used) == len(other.used):
        return False
    if not (one.size_is_named and other.size_is_named and one.rise > _CLEAR_RISE):
        return False
    means = _mean_at_each_time(one)
    other_means = _mean_at_each_time(other)
    return means.index.equals(other_means.index) and bool(
        np.allclose(means, other_means, rtol=_SAME_MEANS, atol=0)
    )


def _mean_at_each_time(growth: GrowthCandidate) -> pd.Series:
    return pd.Series(growth.size.values).groupby(growth.time.values).mean().dropna()


def _by_preference(result: list[ScoredPair]) -> list[ScoredPair]:
    """Of pairs with one result, put the preferred pair first, and give it the best points."""
    best = result[0]
    summaries = [pair for pair in result if _have_the_same_means(best.growth, pair.growth)]
    fullest = max([best, *summaries], key=lambda pair: _detail(pair.growth))
    close = [
        pair
        for pair in result
        if pair.points > fullest.points - weights.NEAR
        and pair.growth.profile is fullest.growth.profile
    ]
    first = min(close, key=lambda pair: _preference(pair, close))
    return [ScoredPair(first.growth, best.points), *(pair for pair in result if pair is not first)]


def _detail(growth: GrowthCandidate) -> tuple[bool, int]:
    """Order the sheets of one trial: first by having its treatments, and then by their rows."""
    return any(field.treatment_score for field in growth.profile.fields.values()), len(growth.used)


def _preference(pair: ScoredPair, close: list[ScoredPair]) -> tuple[object, ...]:
    """Order near equals, lowest first, by nothing that noise or the columns' order can tip."""
    growth = pair.growth
    time = growth.time
    size = growth.size
    is_sparse = len(growth.used) < _SHARE_OF_FULLEST * max(
        len(rival.growth.used) for rival in close
    )
    # Wild fish, which are aged in years, are measured by length, and farmed ones by weight.
    is_wild = (
        time.kind != "date"
        and time_unit_of(time.column) in ("year", None)
        and "age" in time.meaning
    )
    is_unusual_kind = size_kind_of(size.column) != ("length" if is_wild else "weight")

    median = float(np.median(size.known))
    tie_break: tuple[float, ...]
    if growth.size_is_named:
        # Of several lengths or weights, the largest is the whole animal's.
        # Of one size in two units, the one in the larger unit has the smaller numbers, and leads.
        tie_break = (
            evidence.header_names_another_weight(growth),
            -_in_common_unit(median, size.column, close),
            median,
        )
    else:
        tie_break = (-round(pair.points, 1), median)
    # A clock that is blank at the first sampling would lose that sampling.
    most_timed = max(len(rival.growth.used) for rival in close if rival.growth.size is size)
    loses_sizes = _MORE_SIZES * len(growth.used) < most_timed
    return (
        is_sparse,
        loses_sizes,
        -time.time_score,
        -growth.size_score,
        is_unusual_kind,
        tie_break,
        size.name,
        time.name,
    )


def _in_common_unit(size: float, column: Column, close: list[ScoredPair]) -> float:
    """Convert a size to g or cm, to three digits, if all its rivals of that kind have units."""
    rivals = [pair.growth.size.column for pair in close]
    if all(size_unit_of(rival) for rival in rivals if size_kind_of(rival) == size_kind_of(column)):
        size *= to_grams_or_centimetres(column)
    return float(f"{size:.3g}")
