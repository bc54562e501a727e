"""Propose, weigh and doubt: from files and what the user has settled to readings, best first."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from growthcore.errors import DataError
from growthcore.reading.building.assembling import spread_name
from growthcore.reading.building.files import Files
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.guessing import doubts, layouts, roles, sheets, weights
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.first_version import is_first_version, migrated
from growthcore.reading.guessing.grouping import pond_options
from growthcore.reading.guessing.joins import joined
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.patterns import ranks
from growthcore.reading.guessing.profile import Field, Profile
from growthcore.reading.guessing.ranking import ScoredPair, ranked, weighed_pairs
from growthcore.reading.tables.dates import DateOrder, read_dates
from growthcore.text import Text, verbatim

_MOST_SHAPES, _MOST_JOINED, _MOST_READINGS = 40, 3, 6


@dataclass(frozen=True, eq=False)
class Option:
    """One reading. Its recipe is completed only if it is asked for."""

    growth: GrowthCandidate
    points: float
    partial_recipe: Recipe
    """With its time, size and ponds."""
    is_rival: bool = False
    """Whether it is near enough to the best to put that in doubt."""

    @cached_property
    def recipe(self) -> Recipe:
        return roles.completed(self.growth, self.partial_recipe)


@dataclass(frozen=True, eq=False)
class Search:
    options: list[Option]
    doubts: tuple[Text, ...]
    """About the first option."""
    fallback: LayoutCandidate
    """Where to begin by hand, if there is no option."""


def search_readings(files: Files, chosen: Recipe) -> Search:
    if is_first_version(chosen):
        chosen = migrated(files, chosen)
    shapes = _shapes(files, chosen)
    fallback = max(shapes, key=lambda each: _has_all_named(*each))[0]
    if chosen.joins:
        shapes = _with_joins(files, shapes)
        fallback = shapes[0][0]
    results = ranked([p for each in shapes if _has_all_named(*each) for p in weighed_pairs(*each)])
    if not results:
        return Search([], (), fallback)
    if chosen.date_order is None and (order := _order_shown(results[0][0].growth)):
        return search_readings(files, replace(chosen, date_order=order))
    best, *others = _options(results, chosen)
    questions = [*map(verbatim, chosen.doubts), *doubts.about(best.growth, best.recipe, chosen)]
    # A question about the reading itself says more than one that only names a rival.
    rivals = [] if questions else [other for other in others if other.is_rival]
    questions += [doubts.between(best.partial_recipe, rival.partial_recipe) for rival in rivals[:2]]
    return Search([best, *others][:_MOST_READINGS], tuple(dict.fromkeys(questions)), fallback)


def _shapes(files: Files, chosen: Recipe) -> list[tuple[LayoutCandidate, Profile]]:
    found: list[tuple[LayoutCandidate, Profile]] = []
    errors = []
    for layout in sheets.proposals(files.main, chosen):
        try:
            if len(found) < _MOST_SHAPES:
                found.extend(layouts.proposals(layout))
        except DataError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    return found


def _has_all_named(layout: LayoutCandidate, profile: Profile) -> bool:
    size = profile.find(layout.recipe.size or "")
    return all(
        profile.find(name) or (size and name == spread_name(size.column))
        for names in layout.recipe.roles().values()
        for name in names
    )


def _with_joins(
    files: Files, shapes: list[tuple[LayoutCandidate, Profile]]
) -> list[tuple[LayoutCandidate, Profile]]:
    """Joining takes every row, so it is done for the few shapes that do best without it."""
    results = ranked([pair for each in shapes for pair in weighed_pairs(*each)])
    near = [each[0] for each in results if each[0].points > results[0][0].points - weights.NEAR]
    found = []
    errors = []
    for layout in list(dict.fromkeys(p.growth.layout for p in near))[:_MOST_JOINED] or [
        shapes[0][0]
    ]:
        try:
            layout, table = joined(files, layout)
            found.append((layout, layouts.profile_of(layout, table)))
        except DataError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    return found


def _order_shown(growth: GrowthCandidate) -> DateOrder | None:
    """Day first or month first, if the animals grow with only one of them."""
    column = growth.time.column
    if column.kind != "date" or not column.doubt or len(growth.time.distinct) < 4:
        return None
    dates = read_dates(column.cells)
    rises: dict[Any, float] = {
        order: growth.rise_with(ranks(Field(replace(column, values=dates[order]), Recipe()).values))
        for order in column.doubt.answers
    }
    best, second = sorted(rises, key=lambda order: -rises[order])[:2]
    return best if rises[best] > 0.7 and 1 - rises[second] > 0.15 + 2 * (1 - rises[best]) else None


def _options(results: list[list[ScoredPair]], chosen: Recipe) -> list[Option]:
    top = results[0][0].points
    best, *others = _variants(results[0][0], chosen)
    for result in results[1:_MOST_READINGS]:
        if result[0].points > top - weights.OFFERED:
            is_rival = result[0].points > top - weights.NEAR
            others.append(replace(next(_variants(result[0], chosen)), is_rival=is_rival))
    # The same animals' other size, or their other clock, is no rival, but may be what is wanted.
    for pair in results[0][1:3]:
        if pair.growth.profile is best.growth.profile and pair.points > top - weights.NEAR:
            others.append(next(_variants(ScoredPair(pair.growth, top - weights.NEAR), chosen)))
    return [best, *sorted(others, key=lambda option: (not option.is_rival, -option.points))]


def _variants(pair: ScoredPair, chosen: Recipe) -> Iterator[Option]:
    """The pair with its likeliest ponds, and then with others."""
    growth = pair.growth
    recipe = roles.with_time_and_size(pair.growth)
    (most, ponds), *others = pond_options(growth, recipe)
    yield (first := Option(growth, pair.points, replace(recipe, pond=ponds)))
    for mended in ("dragged", "carried"):
        if getattr(chosen, mended) is None and getattr(first.recipe, mended):
            as_typed: dict[str, Any] = {mended: False}
            yield Option(
                growth, pair.points, replace(first.partial_recipe, **as_typed), is_rival=True
            )
    for points, ponds in others[:2]:
        if points > most - 2 * weights.NEAR:
            is_rival = points > max(0, most - weights.NEAR_FOR_PONDS)
            yield Option(growth, pair.points + points - most, replace(recipe, pond=ponds), is_rival)
