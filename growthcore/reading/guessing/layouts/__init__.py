"""The layouts that a table may have, each as a candidate to be weighed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from growthcore.errors import DataError
from growthcore.reading.building.assembling import a_row_for_each_animal
from growthcore.reading.building.recipe import Layout, Recipe
from growthcore.reading.building.reshaping import reshape_table, with_date
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.layouts import (
    calendars,
    measures,
    ponds,
    repeats,
    start_end,
    tallies,
    times,
)
from growthcore.reading.guessing.profile import SAMPLE_ROWS, Profile, sample_of
from growthcore.reading.tables.table import Column, Table
from growthcore.text import Text, say

# A wide table is sampled down to no fewer rows than this, however many columns it has.
_FEWEST_ROWS_SAMPLED = 40
_ADVICE: dict[Layout, Text] = {
    "ponds": say("Choose at least two columns of sizes, or another layout."),
    "times": say(
        "No headers hold dates or day numbers, as “Weight 2025-03-10” or “Day 30” do. Choose "
        "the columns of sizes in order, or another layout."
    ),
    "start_end": say(
        "No two headers name a size at a start and at an end, as “Initial weight” and "
        "“Final weight” do. Choose those two columns, or another layout."
    ),
}


class Proposal(NamedTuple):
    """A layout, and a sample of the rows that it gives."""

    layout: LayoutCandidate
    profile: Profile


def proposals(layout: LayoutCandidate) -> Iterator[Proposal]:
    """Propose every way to put a table's cells into rows. Raise a DataError if there is none."""
    recipe = layout.recipe
    sample = sample_of(layout.as_read)
    has_proposed = False
    date_options = calendars.proposals(sample) if recipe.date_from is None else [recipe.date_from]
    for date_from in date_options:
        try:
            table = layout.with_hints(with_date(sample, date_from))
        except DataError:
            if has_proposed:
                continue
            raise
        # The whole table lacks a date that is put together, so it cannot stand in for the sample.
        whole = None if date_from else layout.with_hints(layout.as_read)
        for proposal in _long_and_wide(
            layout.with_choices(date_from=date_from), Profile(table, recipe, whole)
        ):
            has_proposed = True
            yield from _with_measures_and_tallies(*proposal)
    if not has_proposed:
        raise DataError(_ADVICE[_layout_asked_for(recipe) or "ponds"])


def _long_and_wide(layout: LayoutCandidate, profile: Profile) -> Iterator[Proposal]:
    """Propose the table as it stands and each wide layout, or only the one that is settled."""
    recipe = layout.recipe
    if recipe.parts:
        settled = _with_new_columns(layout, profile)
        yield Proposal(settled, profile_of(settled))
        return
    if _layout_asked_for(recipe) in (None, "long"):
        yield Proposal(layout.with_choices(layout="long", parts=(), beside=()), profile)
    for wide in _wide_layouts(layout, profile):
        yield Proposal(wide, profile_of(wide.with_choices(measures=())))


def _layout_asked_for(recipe: Recipe) -> Layout | None:
    """Give the layout that the user chose, or that their choice of columns implies."""
    if recipe.layout:
        return recipe.layout
    if recipe.interval:
        return "start_end"
    return "ponds" if recipe.stacked else None


def _wide_layouts(layout: LayoutCandidate, profile: Profile) -> Iterator[LayoutCandidate]:
    """Propose each different way in which the sizes may be spread over several columns."""
    recipe = layout.recipe
    table = profile.table
    wanted = _layout_asked_for(recipe)
    if wanted == "long" or len(recipe.stacked or ()) == 1 or len(profile.numbers) < 2:
        return
    candidates: list[LayoutCandidate] = []
    if wanted in (None, "start_end"):
        candidates += start_end.proposals(layout, table)
    if wanted in (None, "times"):
        candidates += times.proposals(layout, table)
    if wanted in (None, "ponds"):
        candidates += ponds.proposals(layout, profile)
        candidates += tallies.across(layout, profile)
    if not recipe.stacked:
        candidates += repeats.proposals(layout, table)

    seen = set()
    for candidate in candidates:
        proposed = candidate.recipe
        columns = frozenset(frozenset(part.columns.values()) for part in proposed.parts or ())
        key = (proposed.layout, proposed.tally, columns)
        if wanted in (None, proposed.layout) and key not in seen:
            seen.add(key)
            yield candidate


def _with_measures_and_tallies(layout: LayoutCandidate, profile: Profile) -> Iterator[Proposal]:
    """Propose a layout as it is, and then with its rows taken as measures or as tallies."""
    recipe = layout.recipe
    as_it_is = layout.with_choices(measures=recipe.measures or ())
    yield Proposal(as_it_is, profile_of(as_it_is) if recipe.measures or recipe.tally else profile)
    others: list[LayoutCandidate] = []
    if recipe.measures is None:
        others += measures.proposals(layout, profile)
    if recipe.tally is None:
        others += tallies.down(as_it_is, profile)
    for other in others:
        try:
            yield Proposal(other, profile_of(other))
        except DataError:
            continue


def _with_new_columns(layout: LayoutCandidate, profile: Profile) -> LayoutCandidate:
    """Extend a saved layout to the ponds and the dates that a newer file has gained."""
    recipe = layout.recipe
    parts = layout.recipe.parts or ()
    known = {*(recipe.beside or ()), *(name for part in parts for name in part.columns.values())}
    new = [name for name in profile.fields if name not in known]
    if not new:
        return layout
    for other in _wide_layouts(layout.with_choices(parts=None, stacked=None), profile):
        proposed = other.recipe.parts or ()
        kept = [
            part for part in proposed if part in parts or set(part.columns.values()) <= set(new)
        ]
        if all(part in kept for part in parts):
            parts = tuple(kept)
            break
    used = {name for part in parts for name in part.columns.values()}
    stacked = recipe.stacked and tuple(part.first_source for part in parts)
    beside = (*(recipe.beside or ()), *(name for name in new if name not in used))
    return layout.with_choices(parts=parts, beside=beside, stacked=stacked)


def profile_of(layout: LayoutCandidate, whole: Table | None = None) -> Profile:
    """Profile a sample of a layout's rows. Give `whole` if all of them are worked out already."""
    recipe = layout.recipe
    if whole is None:
        # Each row of a wide table becomes a row for every part.
        rows = 2 * SAMPLE_ROWS // len(recipe.parts) if recipe.parts else SAMPLE_ROWS
        table = reshape_table(sample_of(layout.as_read, max(rows, _FEWEST_ROWS_SAMPLED)), recipe)
    else:
        whole = layout.with_hints(whole)
        table = sample_of(whole)
    if tally := table.columns.get(recipe.tally or ""):
        table = a_row_for_each_animal(table, _smaller_tally(tally))
        whole = None
    return Profile(layout.with_hints(table), recipe, whole)


def _smaller_tally(tally: Column) -> Column:
    """Shrink large counts to about a sample's worth, rounding up. Only their proportions matter."""
    if tally.kind != "number" or tally.values.sum() <= SAMPLE_ROWS:
        return tally
    scale = tally.values.sum() / SAMPLE_ROWS
    # Floor division of the negated counts rounds them up.
    return replace(tally, values=-(-tally.values // scale))
