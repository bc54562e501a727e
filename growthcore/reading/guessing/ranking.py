"""The pairs of a time and a size that a layout offers, with their points, best first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthcore.reading.building.columns import size_kind_of, size_unit_of, time_unit_of
from growthcore.reading.building.headers import words
from growthcore.reading.guessing import evidence, weights
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.patterns import correlation
from growthcore.reading.guessing.profile import NUMBERED, Field, Profile
from growthcore.reading.guessing.vocabulary import MEASURES
from growthcore.reading.guessing.weights import weigh
from growthcore.reading.tables.blocks import SHEET
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS

_MOST_TIMES, _MOST_SIZES, _MOST_COMPARED = 5, 6, 40
_MOST_CONDITIONS = 5
"""With more columns of water and feed than this, a table is likely to be a log of those."""
_RISING = 0.45
"""The least rise at which numbers alone make a column the time or the size."""


@dataclass(frozen=True, eq=False)
class ScoredPair:
    growth: GrowthCandidate
    points: float


def weighed_pairs(layout: LayoutCandidate, profile: Profile) -> Iterator[ScoredPair]:
    recipe = layout.recipe
    taken = {name for role, names in recipe.roles().items() for name in names if role != "group"}
    times = []
    sizes = []
    for field in profile.fields.values():
        is_free = field.name not in taken and field.name != recipe.group
        if _is_it(field, recipe.time, profile, is_free) and (time := field.as_time):
            times += [time] if recipe.time or _may_be_the_time(time, layout) else []
        is_free &= field.kind == "number" and (
            field.quantity in (None, "area") or field.size_score > 4
        )
        if _is_it(field, recipe.size, profile, is_free) and (size := field.as_size):
            is_offered = len(size.known) and (recipe.size or _fills(size, layout))
            sizes += [profile.in_row_units(size)] if is_offered else []
    times = _best({time: weigh(time, weights.TIME) for time in times}, _MOST_TIMES)
    if not times:
        return
    alone = {
        size: weigh(GrowthCandidate(layout, profile, times[0], size), weights.SIZE)
        for size in sizes
    }
    for time in times:
        for size in _best(alone, _MOST_SIZES):
            growth = GrowthCandidate(layout, profile, time, size)
            if time.name != size.name and len(growth.used) and _is_plausible(growth):
                points = weigh(time, weights.TIME) + alone[size] + weigh(growth, weights.GROWTH)
                yield ScoredPair(growth, round(points, 6))


def _is_it(field: Field, given: str | None, profile: Profile, is_free: bool) -> bool:
    return field is profile.find(given) if given else is_free


def _may_be_the_time(time: Field, layout: LayoutCandidate) -> bool:
    recipe = layout.recipe
    if recipe.layout in ("times", "start_end") and time.name in (recipe.beside or ()):
        return False
    is_made = any(time.name in part.columns for part in recipe.parts or ()) and not time.time_score
    return not is_made and (len(time.distinct) > 1 or time.time_score > NUMBERED)


def _fills(size: Field, layout: LayoutCandidate) -> bool:
    """A wide layout is proposed for its sizes, and not for a column beside them."""
    return size.name not in (layout.recipe.beside or ())


def _best(points: dict[Field, float], most: int) -> list[Field]:
    return sorted(points, key=lambda field: (-round(points[field], 6), field.name))[:most]


def _is_plausible(growth: GrowthCandidate) -> bool:
    """Each of the two needs a header, the user or the numbers to speak for it."""
    recipe = growth.layout.recipe
    time = growth.time
    size_is_said = bool(recipe.size) or growth.size_is_named
    # Columns that are headed by times are repeated measures of something, however it grows.
    needed = 0.0 if recipe.layout in ("times", "start_end") else _RISING
    is_a_log = sum(bool(f.quantity) for f in growth.profile.numbers[:50]) > _MOST_CONDITIONS
    needed = 0.8 if is_a_log or evidence.header_names_no_size(growth) else needed
    if not size_is_said and (growth.rise <= needed or evidence.numbers_the_rows(growth.size)):
        return False
    if recipe.time or evidence.header_names_a_time(time):
        return True
    if evidence.header_names_no_time(time):
        return growth.rise > 0.8 and time.time_score > 0 and not time.is_at_one_time
    is_likely = size_is_said and evidence.looks_like_times(time) > 0.6
    return growth.rise > (0.05 if is_likely else _RISING)


def ranked(pairs: Sequence[ScoredPair]) -> list[list[ScoredPair]]:
    """Pairs with the same result are together. The first of each is the one to take."""
    pairs = sorted(pairs, key=lambda pair: -pair.points)[:_MOST_COMPARED]
    pairs = [
        ScoredPair(pair.growth, pair.points + weights.LEAVES_SIZES_UNREAD)
        if any(_holds_all_of(other, pair) for other in pairs)
        else pair
        for pair in pairs
    ]
    results: list[list[ScoredPair]] = []
    for pair in sorted(pairs, key=lambda pair: -pair.points):
        alike = (each for each in results if any(_agree(p.growth, pair.growth) for p in each[:3]))
        same = next(alike, None)
        results.append([pair]) if same is None else same.append(pair)
    return [_by_preference(each) for each in results]


def _holds_all_of(larger: ScoredPair, smaller: ScoredPair) -> bool:
    big = larger.growth
    small = smaller.growth
    if big.layout is small.layout or larger.points < smaller.points + weights.LEAVES_SIZES_UNREAD:
        return False
    mine = big.layout.sources(big.size.name)
    theirs = small.layout.sources(small.size.name)
    if big.layout.recipe.tally or bool(big.layout.recipe.measures) < bool(
        small.layout.recipe.measures
    ):
        return False
    if big.layout.as_read is small.layout.as_read:
        return theirs < mine
    sheets = big.layout.as_read.columns.get(SHEET) if big.layout.recipe.every_sheet else None
    is_among = sheets and (sheets.cells == small.layout.recipe.sheet).any()
    if is_among and not small.layout.recipe.every_sheet and theirs <= mine:
        return True
    is_larger = len(big.used) > 1.03 * len(small.used)
    return is_larger and bool(np.isin(small.used, big.used).mean() > 0.98)


def _agree(one: GrowthCandidate, other: GrowthCandidate) -> bool:
    """A length and a weight of the same animals agree, as do a date and an age."""
    if _have_the_same_means(one, other):
        return True
    if one.profile is not other.profile:
        mine, theirs = (np.sort(each.used) for each in (one, other))
        is_alike = np.array_equal(mine, theirs) or (
            one.size.name == other.size.name and one.layout.as_read is other.layout.as_read
        )
        same_times = len(one.time.distinct) == len(other.time.distinct)
        same_clock = one.time.name == other.time.name or abs(one.rise - other.rise) < 0.01
        return is_alike and same_times and same_clock
    measures = [MEASURES.intersection(words(each.size.meaning)) for each in (one, other)]
    # Two columns for the very same measure, raw and corrected perhaps, cannot both be right.
    same_size = one.size_is_named and other.size_is_named and measures[0] != measures[1]
    same_size = (
        same_size
        or one.size is other.size
        or correlation(one.size.values, other.size.values) > 0.9999
    )
    return same_size and (one.time is other.time or one.keeps_step_with(other.time))


def _have_the_same_means(one: GrowthCandidate, other: GrowthCandidate) -> bool:
    """As the sheets of a trial's animals, of its tanks' means and of its diets' means have."""
    if one.layout.recipe.sheet == other.layout.recipe.sheet or len(one.used) == len(other.used):
        return False
    if not (one.size_is_named and other.size_is_named and one.rise > 0.5):
        return False
    mine, theirs = (
        pd.Series(c.size.values).groupby(c.time.values).mean().dropna() for c in (one, other)
    )
    return mine.index.equals(theirs.index) and bool(np.allclose(mine, theirs, rtol=0.015, atol=0))


def _detail(growth: GrowthCandidate) -> tuple[bool, int]:
    """A trial needs its treatments, and then as many rows as there are."""
    return any(field.treatment_score for field in growth.profile.fields.values()), len(growth.used)


def _by_preference(same: list[ScoredPair]) -> list[ScoredPair]:
    """Among near equals, the choice rests on nothing that noise or the columns' order can tip."""
    sheets = [pair for pair in same if _have_the_same_means(same[0].growth, pair.growth)]
    top = max([same[0], *sheets], key=lambda pair: _detail(pair.growth))
    close = [
        pair
        for pair in same
        if pair.points > top.points - weights.NEAR and pair.growth.profile is top.growth.profile
    ]
    most = max(len(pair.growth.used) for pair in close)

    def largest(growth: GrowthCandidate) -> tuple[float, float]:
        """In one unit, if all state theirs. Of one size in two units, the larger unit leads."""
        column = growth.size.column
        median = float(np.median(growth.size.known))
        rivals = (pair.growth.size.column for pair in close)
        are_stated = all(size_unit_of(c) for c in rivals if size_kind_of(c) == size_kind_of(column))
        factor = (IN_CENTIMETRES | IN_GRAMS).get(size_unit_of(column) or "", 1) if are_stated else 1
        return -float(f"{median * factor:.3g}"), median

    def preference(pair: ScoredPair) -> tuple[object, ...]:
        growth = pair.growth
        time = growth.time
        size = growth.size
        # Wild fish, which are aged in years, are measured by length, and farmed ones by weight.
        is_wild = time.kind != "date" and time_unit_of(time.column) in ("year", None)
        is_wild &= "age" in time.meaning
        return (
            len(growth.used) < 0.6 * most,
            -time.time_score,
            -growth.size_score,
            size_kind_of(size.column) != ("length" if is_wild else "weight"),
            # Of several lengths or weights, the largest is the whole animal's.
            (evidence.header_names_another_weight(growth), *largest(growth))
            if growth.size_is_named
            else (-round(pair.points, 1), float(np.median(size.known))),
            size.name,
            time.name,
        )

    first = min(close, key=preference)
    return [ScoredPair(first.growth, same[0].points), *(pair for pair in same if pair is not first)]
