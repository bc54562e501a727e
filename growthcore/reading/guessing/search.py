"""Propose, weigh and doubt: from files and what the user has settled to readings, best first."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from growthcore.errors import DataError
from growthcore.reading.building.assembling import spread_name
from growthcore.reading.building.files import Files
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.guessing import doubts, layouts, roles, sheets, weights
from growthcore.reading.guessing.candidate import GrowthCandidate
from growthcore.reading.guessing.doubts import Question
from growthcore.reading.guessing.enclosures import pond_options
from growthcore.reading.guessing.first_version import is_first_version, upgrade_recipe
from growthcore.reading.guessing.joins import guess_joins
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts import Proposal
from growthcore.reading.guessing.pairing import ScoredPair, weighed_pairs
from growthcore.reading.guessing.profile import Field
from growthcore.reading.guessing.ranking import rank_by_result
from growthcore.reading.guessing.treatments import treatments_in_names
from growthcore.reading.tables.dates import DateOrder, read_dates
from growthcore.text import Text, verbatim

# Limits that keep the search to a second or two, however large the workbook.
_MOST_LAYOUTS = 40
_MOST_JOINED = 3
# Limits on what the user is offered and asked.
_MOST_READINGS = 6
_MOST_RIVALS_ASKED = 2
_MOST_VARIANTS = 2
# Growth shows the order of day and month only over this many dates, and with this rise.
_FEWEST_DATES = 4
_CLEAR_RISE = 0.7
# The wrong order must also fall short of a perfect rise by twice as much, and by this margin.
_WRONG_ORDER_MARGIN = 0.15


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
        """The recipe with every field settled."""
        return roles.complete_recipe(self.growth, self.partial_recipe)


@dataclass(frozen=True, eq=False)
class Search:
    """The readings that were found, best first."""

    options: list[Option]
    questions: tuple[Question, ...]
    """The doubts about the first option."""
    fallback: LayoutCandidate
    """Where to begin by hand, if there is no option."""
    pairs: tuple[ScoredPair, ...] = ()
    """Every time and size that was weighed, best first, and not only those that are offered."""

    @property
    def doubts(self) -> tuple[Text, ...]:
        """The questions, as users read them."""
        return tuple(dict.fromkeys(question.text for question in self.questions))


def search_readings(files: Files, chosen: Recipe) -> Search:
    """Weigh every way to read the files that fits the user's choices."""
    if is_first_version(chosen):
        chosen = upgrade_recipe(files, chosen)
    proposals = _proposals(files, chosen)
    fallback = max(proposals, key=_has_all_named).layout
    if chosen.joins:
        proposals = _with_joins(files, proposals)
        fallback = proposals[0].layout
    results = _ranked_results(filter(_has_all_named, proposals))
    if not results:
        return Search([], (), fallback)
    leader = results[0][0]
    if chosen.date_order is None and (order := _date_order_shown(leader.growth)):
        return search_readings(files, replace(chosen, date_order=order))

    best, *others = _options(results, chosen)
    questions = [Question(verbatim(saved), None) for saved in chosen.doubts]
    questions += doubts.about_the_sheet(best.recipe, chosen, files.main.sheets_in_view(chosen))
    questions += doubts.about(best.growth, best.recipe, chosen)
    # A question about the reading itself says more than one that only names a rival.
    if all(question.role == "pond" for question in questions):
        asked = {question.role for question in questions}
        for rival in [other for other in others if other.is_rival][:_MOST_RIVALS_ASKED]:
            question = doubts.between(best.partial_recipe, rival.partial_recipe)
            if question.role not in asked:
                questions.append(question)
    options = [best, *_with_treatments_in_names(best, chosen, others)][:_MOST_READINGS]
    pairs = tuple(pair for result in results for pair in result)
    return Search(options, tuple(dict.fromkeys(questions)), fallback, pairs)


def _with_treatments_in_names(best: Option, chosen: Recipe, others: list[Option]) -> list[Option]:
    """Offer a part of the ponds' names as the treatment, after the rivals, if there is none."""
    if chosen.treatment is not None or best.recipe.treatment:
        return others
    from_names = []
    for name in treatments_in_names(best.growth, best.recipe):
        profile = best.growth.profile
        with_the_part = replace(profile, recipe=replace(profile.recipe, treatment=name))
        recipe = replace(best.partial_recipe, treatment=name)
        from_names.append(Option(best.growth.seen_in(with_the_part), best.points, recipe))
    rivals = [other for other in others if other.is_rival]
    return [*rivals, *from_names, *(other for other in others if not other.is_rival)]


def _ranked_results(proposals: Iterable[Proposal]) -> list[list[ScoredPair]]:
    """Weigh the pairs of a time and a size in every proposal, and rank them by result."""
    return rank_by_result(
        [pair for layout, profile in proposals for pair in weighed_pairs(layout, profile)]
    )


def _proposals(files: Files, chosen: Recipe) -> list[Proposal]:
    """Propose the layouts of every likely table. If there is none, raise the first DataError."""
    proposals: list[Proposal] = []
    errors = []
    for table in sheets.proposals(files.main, chosen):
        if len(proposals) >= _MOST_LAYOUTS:
            break
        try:
            proposals.extend(layouts.proposals(table))
        except DataError as error:
            errors.append(error)
    if not proposals:
        raise errors[0]
    return proposals


def _has_all_named(proposal: Proposal) -> bool:
    """Whether a layout has every column that the user named."""
    layout, profile = proposal
    size = profile.find(layout.recipe.size or "")
    # A spread that is typed after ± in the size's cells becomes a column only later.
    later_column = spread_name(size.column) if size else None
    return all(profile.find(name) or name == later_column for name in layout.recipe.named_columns())


def _with_joins(files: Files, proposals: list[Proposal]) -> list[Proposal]:
    """Join the other tables to the few layouts that do best alone, since a join reads every row."""
    leaders = [result[0] for result in _ranked_results(proposals)]
    near = [
        pair.growth.layout for pair in leaders if pair.points > leaders[0].points - weights.NEAR
    ]
    best_layouts = list(dict.fromkeys(near))[:_MOST_JOINED] or [proposals[0].layout]
    joined_proposals = []
    errors = []
    for layout in best_layouts:
        try:
            settled, table = guess_joins(files, layout)
            joined_proposals.append(Proposal(settled, layouts.profile_of(settled, table)))
        except DataError as error:
            errors.append(error)
    if not joined_proposals:
        raise errors[0]
    return joined_proposals


def _date_order_shown(growth: GrowthCandidate) -> DateOrder | None:
    """Choose day first or month first, if the animals grow with only one of them."""
    column = growth.time.column
    if column.kind != "date" or not column.doubt or len(growth.time.distinct) < _FEWEST_DATES:
        return None
    dates = read_dates(column.cells)
    rises: dict[Any, float] = {}
    for order in column.doubt.answers:
        rises[order] = growth.rise_with(Field(replace(column, values=dates[order]), Recipe()).rank)
    best, second = sorted(rises, key=lambda order: -rises[order])[:2]
    is_far_better = 1 - rises[second] > _WRONG_ORDER_MARGIN + 2 * (1 - rises[best])
    return best if rises[best] > _CLEAR_RISE and is_far_better else None


def _options(results: list[list[ScoredPair]], chosen: Recipe) -> list[Option]:
    """List the readings to offer: the best, then its rivals, then the others by their points."""
    leader, *alike = results[0]
    near = leader.points - weights.NEAR
    best, *others = _variants(leader, chosen)
    for pair, *_ in results[1:_MOST_READINGS]:
        if pair.points > leader.points - weights.OFFERED:
            others.append(replace(next(_variants(pair, chosen)), is_rival=pair.points > near))
    # The same animals' other size, or their other clock, is no rival, but may be what is wanted.
    for pair in alike[:_MOST_VARIANTS]:
        if pair.growth.profile is best.growth.profile and pair.points > near:
            others.append(next(_variants(ScoredPair(pair.growth, near), chosen)))
    return [best, *sorted(others, key=lambda option: (not option.is_rival, -option.points))]


def _variants(pair: ScoredPair, chosen: Recipe) -> Iterator[Option]:
    """Offer a pair with its likeliest ponds, then without each repair, then with other ponds."""
    growth = pair.growth
    recipe = roles.with_time_and_size(growth)
    best_ponds, *other_ponds = pond_options(growth, recipe)
    first = Option(growth, pair.points, replace(recipe, pond=best_ponds.names))
    yield first

    if chosen.dragged is None and first.recipe.dragged:
        yield Option(
            growth, pair.points, replace(first.partial_recipe, dragged=False), is_rival=True
        )
    if chosen.carried is None and first.recipe.carried:
        yield Option(
            growth, pair.points, replace(first.partial_recipe, carried=False), is_rival=True
        )
    for ponds in other_ponds[:_MOST_VARIANTS]:
        if ponds.points > best_ponds.points - 2 * weights.NEAR:
            is_rival = ponds.points > max(0, best_ponds.points - weights.NEAR_FOR_PONDS)
            points = pair.points + ponds.points - best_ponds.points
            yield Option(growth, points, replace(recipe, pond=ponds.names), is_rival)
