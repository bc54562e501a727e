"""Questions about the farm, for a reading that may be wrong."""

from collections.abc import Iterator

import numpy as np

from growthcore.reading.building.columns import size_kind
from growthcore.reading.building.headers import says
from growthcore.reading.building.recipe import LAYOUTS, Recipe
from growthcore.reading.describing import source_of
from growthcore.reading.guessing import vocabulary
from growthcore.reading.guessing.candidate import Candidate
from growthcore.reading.guessing.evidence import header_names_a_time, header_names_no_size
from growthcore.reading.guessing.grouping import codes_for
from growthcore.reading.guessing.patterns import centred, crossed, n_of, sampling_means, steps
from growthcore.reading.guessing.profile import ABBREVIATED, NUMBERED, Field
from growthcore.reading.tables.columns import unreadable
from growthcore.reading.words import word_set
from growthcore.text import listed, quoted, some

_MOMENTS = word_set("at_start") | word_set("at_end") | word_set("earlier") | word_set("later")
_ENDS = frozenset(word for word in _MOMENTS if len(word) > 2)
_HARDLY_RISING = 0.15


def about(growth: Candidate, recipe: Recipe, chosen: Recipe) -> Iterator[str]:
    """What is weak in the reading itself. Nothing that the user has settled is doubted."""
    time, size = (source_of(recipe, name) for name in growth.names)
    if chosen.time is None:
        yield from _about_the_time(growth, recipe, time)
    is_unnamed = chosen.size is None and not growth.size_is_named and recipe.size_is != "total"
    if is_unnamed and (
        growth.rise < 0.8 or header_names_no_size(growth) or _left_over(growth, recipe)
    ):
        yield f"Is the animals' length or weight in {size}?"
    if chosen.pond is None and recipe.pond and not _is_named(growth, recipe.pond):
        yield f"Are the ponds told apart by {source_of(recipe, recipe.pond[-1])}?"
    if chosen.dragged is None and recipe.dragged:
        yield f"Was the date in {time} dragged down over the animals of one sampling?"
    if chosen.carried is None and recipe.carried:
        yield f"Were the animals measured only on the days when the size in {size} changes?"
    if chosen.time is None or chosen.size is None:
        yield from _about_the_growth(growth, recipe, time, size)
    if chosen.headers is None and (unread := growth.shape.as_read.unread):
        yield f"Does the table at {listed(unread[:3])}, which is not read, hold more sizes?"
    if chosen.layout is None and growth.shape.is_tentative:
        yield f"Does the table have {LAYOUTS[recipe.layout or 'long']}?"
    if chosen.stacked is None and recipe.stacked:
        usual = np.median(growth.size.known)
        alike = [f.name for f in _left_over(growth, recipe) if 0.5 < np.median(f.known) / usual < 2]
        if alike:
            yield f"Are there more sizes in {some(alike, 2)}, which is not read?"
    if chosen.parts is None and recipe.layout in ("times", "start_end"):
        fields = (growth.profile.fields.get(name) for name in recipe.beside or ())
        late = [f.name for f in fields if f and f.kind == "number" and _is_undated(growth, f.name)]
        if late:
            yield f"When was {some(late, 2)} measured? It is not used, since it has no time."


def _is_undated(growth: Candidate, name: str) -> bool:
    column = growth.shape.as_read.columns.get(name)
    if column is None or not says(column.meaning, _ENDS):
        return False
    if size_kind(column) not in (None, size_kind(growth.size.column)):
        return False
    sizes = growth.size.known
    return bool(sizes.min() / 2 <= column.values.median() <= sizes.max() * 3) and (
        not growth.profile.fields[name].quantity
    )


def _is_named(growth: Candidate, names: tuple[str, ...]) -> bool:
    return any(growth.profile.fields[name].enclosure_score for name in names)


def _about_the_time(growth: Candidate, recipe: Recipe, time: str) -> Iterator[str]:
    field = growth.time
    if field.time_score == ABBREVIATED:
        yield f"Is {time} the {field.short_for_unit}?"
    elif field.time_score == NUMBERED:
        yield f"Were the samplings that are numbered in {time} evenly spaced?"
    elif not header_names_a_time(field):
        yield f"Is the time, such as an age or a day number, in {time}?"
    if not recipe.dragged and len(unreadable(field.column)) > 0.02 * len(field.x):
        example = quoted(unreadable(field.column).iloc[0])
        yield f"When is {example} in {time}? Its rows are left out."


def _left_over(growth: Candidate, recipe: Recipe) -> list[Field]:
    """The numbers that nothing explains."""
    used = {name for names in recipe.roles().values() for name in names}
    return [
        field
        for field in growth.profile.numbers
        if field.name not in used and len(field.known)
        if not (field.time_score or field.is_label or field.is_derived or field.quantity)
        if not says(field.meaning, vocabulary.MEANS) and field.size_score <= vocabulary.UNIT_ONLY
        if not _is_their_mean(growth, field)
    ]


def _is_their_mean(growth: Candidate, field: Field) -> bool:
    known = np.isfinite(growth.size.x) & np.isfinite(field.x)
    sizes, rows = growth.size.x[known], crossed([growth.times, field.codes], len(known))[known]
    return bool(known.any() and np.allclose(sizes - centred(sizes, rows), field.x[known], 0.03))


def _about_the_growth(growth: Candidate, recipe: Recipe, time: str, size: str) -> Iterator[str]:
    # Headers that say "initial" and "final" leave no doubt, even of animals that did not grow.
    is_explicit = recipe.layout == "start_end" and growth.size_is_named
    if growth.rise < (-2 * _HARDLY_RISING if is_explicit else _HARDLY_RISING):
        yield f"Did the animals grow? The sizes in {size} hardly rise with the time in {time}."
    elif _starts_again(growth, recipe):
        yield f"Are there several crops here? The sizes in {size} fall, and then grow again."
    if len(growth.used) < 0.8 * len(growth.size.known) - 2:
        yield f"When were the sizes that have no time in {time} measured? They are left out."
    if len(unreadable(growth.size.column)) > 0.2 * len(growth.size.known) + 2:
        yield f"What size is {quoted(unreadable(growth.size.column).iloc[0])} in {size}?"


def _starts_again(growth: Candidate, recipe: Recipe) -> bool:
    ponds = codes_for(growth, recipe.tag or recipe.pond or [recipe.group])
    ponds = np.zeros_like(growth.times) if ponds is None else ponds
    series, time, size = sampling_means(ponds, growth.time.x, growth.sizes)
    if len(size) > len(growth.used) / 2 and not (recipe.tag or recipe.pond) and len(size) > 60:
        return False
    before, after = steps(series, time)
    # The fall lasts, and follows a rise, where a slip of the pen would do neither.
    middle = (after[:-2] == before[1:-1]) & (after[1:-1] == before[2:])
    earlier, high, low, later = before[:-2], before[1:-1], after[1:-1], after[2:]
    falls = middle & (size[low] < size[high] / 2) & (size[low] < size[earlier] / 1.5)
    falls &= (size[later] > size[low]) & (size[later] < size[high])
    # A thousandfold fall is a change from g to kg, which the data checks find.
    falls &= size[low] > size[high] / 400
    return n_of(series[low[falls]]) >= max(1, n_of(series) / 4)


def between(one: Recipe, other: Recipe) -> str:
    """The question whose answer tells two readings apart."""
    if one.every_sheet != other.every_sheet:
        alone = quoted((other if one.every_sheet else one).sheet or "")
        return f"Are all the sizes on the sheet {alone}, or is there a sheet for each part?"
    if one.sheet != other.sheet:
        sheets = (quoted(each.sheet or "") for each in (one, other))
        return f"Are the sizes on the sheet {', or on '.join(sheets)}?"
    if one.layout != other.layout:
        layouts = (LAYOUTS[each.layout or "long"] for each in (one, other))
        return f"Does the table have {', or '.join(layouts)}?"
    if bool(one.tally) != bool(other.tally):
        counts = source_of(*((one, one.tally) if one.tally else (other, other.tally or "")))
        return f"Are the numbers in {counts} the animals in each class of size?"
    for role, what in (("size", "the animals' size"), ("time", "the time")):
        mine, theirs = (source_of(each, getattr(each, role)) for each in (one, other))
        if mine != theirs:
            return f"Is {what} in {mine}, or in {theirs}?"
    if one.pond == other.pond and (one.dragged, one.carried) != (other.dragged, other.carried):
        return "Is every date and size meant as it was typed?"
    if one.pond != other.pond:
        mine, theirs = (
            " with ".join(source_of(each, name) for name in each.pond or ())
            for each in (one, other)
        )
        if mine and theirs:
            return f"Are the ponds told apart by {mine}, or by {theirs}?"
        return f"Are the ponds told apart by {mine or theirs}?"
    return "Do all of the tables on the sheet belong together?"
