"""The layouts that a table may have, each as a shape to be weighed."""

from collections.abc import Iterator
from dataclasses import replace

from growthcore.errors import DataError
from growthcore.reading.building.assembling import a_row_for_each_animal
from growthcore.reading.building.recipe import Layout
from growthcore.reading.building.reshaping import reshaped, with_date
from growthcore.reading.guessing.layouts import (
    calendars,
    measures,
    ponds,
    repeats,
    start_end,
    tallies,
    times,
)
from growthcore.reading.guessing.profile import SAMPLE_ROWS, Profile, sampled
from growthcore.reading.guessing.shape import LayoutCandidate
from growthcore.reading.tables.table import Table

_ADVICE: dict[Layout | None, str] = {
    "ponds": "Choose at least two columns of sizes, or another layout.",
    "times": "No headers hold dates or day numbers, as “Weight 2025-03-10” or “Day 30” do. Choose "
    "the columns of sizes in order, or another layout.",
    "start_end": "No two headers name a size at a start and at an end, as “Initial weight” and "
    "“Final weight” do. Choose those two columns, or another layout.",
}


def proposals(shape: LayoutCandidate) -> Iterator[tuple[LayoutCandidate, Profile]]:
    """There is one at least, or a DataError."""
    recipe, sample, found = shape.recipe, sampled(shape.as_read), False
    dates = calendars.proposals(sample) if recipe.date_from is None else [recipe.date_from]
    for date_from in dates:
        try:
            dated = shape.having(date_from=date_from)
            table = shape.hinted(with_date(sample, date_from))
        except DataError:
            if found:
                continue
            raise
        for each, profile in _layouts(dated, Profile(table, recipe, _whole(dated))):
            found = True
            yield from _within(each, profile)
    if not found:
        raise DataError(_ADVICE[recipe.layout or "ponds"])


def _whole(shape: LayoutCandidate) -> Table | None:
    return None if shape.recipe.date_from else shape.hinted(shape.as_read)


def _layouts(shape: LayoutCandidate, profile: Profile) -> Iterator[tuple[LayoutCandidate, Profile]]:
    recipe = shape.recipe
    if recipe.parts:
        yield (shape := _with_new_columns(shape, profile)), profile_of(shape)
        return
    if recipe.layout in (None, "long") and not (recipe.stacked and recipe.layout is None):
        yield shape.having(layout="long", parts=(), beside=()), profile
    for each in wide_shapes(shape, profile):
        yield each, profile_of(each.having(measures=()))


def wide_shapes(shape: LayoutCandidate, profile: Profile) -> Iterator[LayoutCandidate]:
    recipe, table = shape.recipe, profile.table
    layout = recipe.layout or ("ponds" if recipe.stacked else None)
    if layout == "long" or len(recipe.stacked or ()) == 1 or len(profile.numbers) < 2:
        return
    found: list[LayoutCandidate] = []
    if layout in (None, "start_end"):
        found += start_end.proposals(shape, table)
    repeated = [] if recipe.stacked else list(repeats.proposals(shape, table))
    if layout in (None, "times"):
        found += times.proposals(shape, table)
    if layout in (None, "ponds"):
        found += [*ponds.proposals(shape, profile), *tallies.across(shape, profile)]
    seen = set()
    for each in (*found, *repeated):
        split = frozenset(frozenset(part.columns.values()) for part in each.recipe.parts or ())
        key = (each.recipe.layout, each.recipe.tally, split)
        if layout in (None, each.recipe.layout) and key not in seen:
            seen.add(key)
            yield each


def _within(shape: LayoutCandidate, profile: Profile) -> Iterator[tuple[LayoutCandidate, Profile]]:
    """The shape as it is, and with its rows taken as measures or as tallies."""
    recipe = shape.recipe
    plain = shape.having(measures=recipe.measures or ())
    yield plain, profile_of(plain) if recipe.measures or recipe.tally else profile
    others = [*measures.proposals(shape, profile)] if recipe.measures is None else []
    others += tallies.down(plain, profile) if recipe.tally is None else ()
    for other in others:
        try:
            yield other, profile_of(other)
        except DataError:
            continue


def _with_new_columns(shape: LayoutCandidate, profile: Profile) -> LayoutCandidate:
    """A saved import also takes in the ponds and the dates that a newer file has gained."""
    recipe, parts = shape.recipe, shape.recipe.parts or ()
    known = {*(recipe.beside or ()), *(name for part in parts for name in part.columns.values())}
    new = [name for name in profile.fields if name not in known]
    if not new:
        return shape
    for other in wide_shapes(shape.having(parts=None, stacked=None), profile):
        proposed = other.recipe.parts or ()
        kept = [p for p in proposed if p in parts or set(p.columns.values()) <= set(new)]
        if all(part in kept for part in parts):
            parts = tuple(kept)
            break
    used = {name for part in parts for name in part.columns.values()}
    stacked = recipe.stacked and tuple(next(iter(part.columns.values())) for part in parts)
    beside = (*(recipe.beside or ()), *(name for name in new if name not in used))
    return shape.having(parts=parts, beside=beside, stacked=stacked)


def profile_of(shape: LayoutCandidate, whole: Table | None = None) -> Profile:
    """Of a sample of the shape's rows. `whole` is all of them, if they have been worked out."""
    recipe = shape.recipe
    if whole is None:
        rows = max(2 * SAMPLE_ROWS // len(recipe.parts or [1, 1]), 40)
        table = reshaped(sampled(shape.as_read, rows), recipe)
    else:
        table = sampled(whole := shape.hinted(whole))
    if tally := table.columns.get(recipe.tally or ""):
        # Only the proportions matter here.
        scale = max(1.0, tally.values.sum() / SAMPLE_ROWS) if tally.kind == "number" else 1
        tally = replace(tally, values=-(-tally.values // scale)) if scale > 1 else tally
        table, whole = a_row_for_each_animal(table, tally), None
    return Profile(shape.hinted(table), recipe, whole)
