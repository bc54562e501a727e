"""The pairs of a time and a size that a layout offers, each with its points."""

from collections.abc import Iterator
from dataclasses import dataclass

from growthcore.reading.building.recipe import Recipe
from growthcore.reading.building.vocabulary import UNIT_ONLY
from growthcore.reading.guessing import evidence, weights
from growthcore.reading.guessing.candidate import SURE_RISE, GrowthCandidate
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.profile import MOST_FIELDS, NUMBERED, Field, Profile
from growthcore.reading.guessing.weights import weigh

# Only the best few columns are paired, since each pair is weighed on every sign.
_MOST_TIMES = 5
_MOST_SIZES = 6
# With more columns of water and feed than this, a table is likely to be a log of those.
_MOST_CONDITIONS = 5
# The least rise at which numbers alone make a column the time or the size.
_RISING = 0.45
# Beside a named size, a column that looks this much like times needs hardly any rise.
_LOOKS_LIKE_TIMES = 0.6
_BARELY_RISING = 0.05


@dataclass(frozen=True, eq=False)
class ScoredPair:
    """A time and a size, and the points for them."""

    growth: GrowthCandidate
    points: float


def weighed_pairs(layout: LayoutCandidate, profile: Profile) -> Iterator[ScoredPair]:
    """Weigh each plausible pair of a time and a size."""
    time_points = {time: weigh(time, weights.TIME) for time in _possible_times(layout, profile)}
    times = _best(time_points, _MOST_TIMES)
    if not times:
        return
    # These signs are about the size alone, so any time will do for them.
    size_points = {
        size: weigh(GrowthCandidate(layout, profile, times[0], size), weights.SIZE)
        for size in _possible_sizes(layout, profile)
    }
    for time in times:
        for size in _best(size_points, _MOST_SIZES):
            growth = GrowthCandidate(layout, profile, time, size)
            if time.name != size.name and len(growth.used) and _is_plausible(growth):
                points = time_points[time] + size_points[size] + weigh(growth, weights.GROWTH)
                yield ScoredPair(growth, round(points, weights.POINT_DECIMALS))


def _open_fields(recipe: Recipe, profile: Profile, chosen: str | None) -> list[Field]:
    """List the field that the user chose for a role, or else every field that has no role yet."""
    if chosen:
        field = profile.find(chosen)
        return [field] if field else []
    taken = set(recipe.named_columns())
    return [field for field in profile.fields.values() if field.name not in taken]


def _possible_times(layout: LayoutCandidate, profile: Profile) -> Iterator[Field]:
    recipe = layout.recipe
    for field in _open_fields(recipe, profile, recipe.time):
        time = field.as_time
        if time and (recipe.time or _may_be_the_time(time, recipe)):
            yield time


def _may_be_the_time(time: Field, recipe: Recipe) -> bool:
    # These layouts make the time themselves, so a column beside them is not it.
    if recipe.layout in ("times", "start_end") and time.name in (recipe.beside or ()):
        return False
    is_stacked = any(time.name in part.columns for part in recipe.parts or ())
    if is_stacked and not time.time_score:
        return False
    return len(time.distinct) > 1 or time.time_score > NUMBERED


def _possible_sizes(layout: LayoutCandidate, profile: Profile) -> Iterator[Field]:
    recipe = layout.recipe
    for field in _open_fields(recipe, profile, recipe.size):
        if recipe.size or _may_be_the_size(field, recipe):
            size = field.as_size
            if size and len(size.known):
                yield profile.in_row_units(size)


def _may_be_the_size(field: Field, recipe: Recipe) -> bool:
    # A wide layout is proposed for its sizes, and not for a column beside them.
    if field.kind != "number" or field.name in (recipe.beside or ()):
        return False
    # An area may be that of a shell or a colony, and not of the pond.
    return field.quantity in (None, "area") or field.size_score > UNIT_ONLY


def _best(points: dict[Field, float], most: int) -> list[Field]:
    return sorted(
        points, key=lambda field: (-round(points[field], weights.POINT_DECIMALS), field.name)
    )[:most]


def _is_plausible(growth: GrowthCandidate) -> bool:
    """Whether a header, the user or the numbers speak for the size, and also for the time."""
    recipe = growth.layout.recipe
    time = growth.time
    size_is_known = bool(recipe.size) or growth.size_is_named
    if not size_is_known and (
        growth.rise <= _rise_needed(growth) or evidence.numbers_the_rows(growth.size)
    ):
        return False
    if recipe.time or evidence.header_names_a_time(time):
        return True
    if evidence.header_names_no_time(time):
        return growth.rise > SURE_RISE and time.time_score > 0 and not time.is_at_one_time
    if size_is_known and evidence.looks_like_times(time) > _LOOKS_LIKE_TIMES:
        return growth.rise > _BARELY_RISING
    return growth.rise > _RISING


def _rise_needed(growth: GrowthCandidate) -> float:
    """Give the rise that makes a column the size, although its header does not name one."""
    conditions = [field for field in growth.profile.numbers[:MOST_FIELDS] if field.quantity]
    if len(conditions) > _MOST_CONDITIONS or evidence.header_names_no_size(growth):
        return SURE_RISE
    # Columns that are headed by times are repeated measures of something, however it grows.
    return 0.0 if growth.layout.recipe.layout in ("times", "start_end") else _RISING
