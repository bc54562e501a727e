"""Questions about the farm, for a reading that may be wrong."""

from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

import numpy as np

from growthcore.reading.building import vocabulary
from growthcore.reading.building.caveats import RESTARTING_SHARE
from growthcore.reading.building.columns import size_kind_of
from growthcore.reading.building.headers import has_any_word
from growthcore.reading.building.ledger.crops import ROWS_OF_A_MEAN
from growthcore.reading.building.ledger.naming import topic_named
from growthcore.reading.building.recipe import LAYOUTS, Recipe
from growthcore.reading.describing import source_of, sources_of, stacked_into
from growthcore.reading.guessing import evidence
from growthcore.reading.guessing.candidate import SURE_RISE, GrowthCandidate
from growthcore.reading.guessing.grouping import codes_for
from growthcore.reading.guessing.layouts.recaptures import names_an_interval
from growthcore.reading.guessing.patterns import (
    combined_codes,
    count_distinct,
    deviations_within,
    restarts,
    sampling_means,
)
from growthcore.reading.guessing.profile import ABBREVIATED, NUMBERED, Field
from growthcore.reading.tables.columns import unreadable
from growthcore.reading.words import whole_words
from growthcore.records.phrases import time_unit_plural
from growthcore.text import Text, listed, quoted, say, some

_START_OR_END = frozenset().union(*map(whole_words, ("at_start", "at_end", "earlier", "later")))
# Below this rank correlation with time, sizes cannot be said to grow.
_HARDLY_RISING = 0.15
# Headers that say "initial" and "final" leave no doubt, unless the animals clearly shrank.
_CLEARLY_FALLING = -0.3
# Unreadable cells are slips of the pen up to these shares, and beyond them a misreading.
_SHARE_OF_BAD_TIMES = 0.02
_SHARE_OF_BAD_SIZES = 0.2
# At least this share of the sizes should have a time.
_SHARE_WITH_A_TIME = 0.8
# So few rows are no cause for a question, however small the table.
_TOLERATED_ROWS = 2
# A column of means may be rounded by this share.
_MEAN_TOLERANCE = 0.03
# With more samplings than this and no ponds, rows are single animals whose sizes go up and down.
_MOST_SAMPLINGS_OF_ONE_STOCK = 60
# A few places are enough for the user to find the tables that were not read.
_MOST_PLACES_NAMED = 3
# Numbers within this factor of the sizes may be sizes too.
_ALIKE_RATIO = 2
# An undated size may be from somewhat before the first sampling, or from well after the last. The
# animals may have grown this many times in between.
_GROWTH_BEFORE_THE_FIRST = 2
_GROWTH_AFTER_THE_LAST = 3


Role = Literal["size", "time", "pond", "treatment"]
"""What the user can be asked to pick a column for."""


class Question(NamedTuple):
    """One doubt about a reading."""

    text: Text
    role: Role | None
    """The role whose choice answers it. With None, only confirming a whole reading does."""


def about(growth: GrowthCandidate, recipe: Recipe, chosen: Recipe) -> Iterator[Question]:
    """Ask about each weak point of a reading. Nothing that the user has settled is doubted."""
    time = source_of(recipe, growth.time.name)
    size = source_of(recipe, growth.size.name)
    if chosen.time is None:
        yield from (Question(text, "time") for text in _about_the_time(growth, recipe, time))
    if chosen.size is None and _may_be_no_size(growth, recipe):
        yield Question(say("Is the animals' length or weight in {source}?", source=size), "size")
    if chosen.pond is None and recipe.pond and not _has_pond_header(growth, recipe.pond):
        source = source_of(recipe, recipe.pond[-1])
        yield Question(say("Are the ponds told apart by {source}?", source=source), "pond")
    if chosen.dragged is None and recipe.dragged:
        text = say(
            "Was the date in {source} dragged down over the animals of one sampling?", source=time
        )
        yield Question(text, None)
    if chosen.carried is None and recipe.carried:
        text = say(
            "Were the animals measured only on the days when the size in {source} changes?",
            source=size,
        )
        yield Question(text, None)
    if chosen.interval is None and chosen.parts is None and _has_unnamed_interval(growth, recipe):
        yield Question(say("Is the time between the two sizes in {source}?", source=time), None)
    if chosen.time is None or chosen.size is None:
        still_open: Role = "size" if chosen.size is None else "time"
        for text in _about_the_growth(growth, recipe, time, size):
            yield Question(text, still_open)
    for text in _about_the_layout(growth, recipe, chosen):
        yield Question(text, "size" if chosen.size is None else None)


def about_the_sheet(recipe: Recipe, chosen: Recipe, sheets: Collection[str]) -> Iterator[Question]:
    """Ask before a farm's harvests are taken for its samplings, as when those have no sizes yet."""
    is_guessed = chosen.sheet is None and chosen.size is None and len(sheets) > 1
    if is_guessed and topic_named(recipe.sheet or "") in ("harvests", "prices"):
        text = say(
            "Are the sizes on the sheet {sheet} the ones to use? It seems to list harvests, and "
            "not samplings.",
            sheet=quoted(recipe.sheet or ""),
        )
        yield Question(text, "size")


def _about_the_time(growth: GrowthCandidate, recipe: Recipe, source: Text) -> Iterator[Text]:
    time = growth.time
    if time.time_score == ABBREVIATED:
        unit = time_unit_plural(time.short_for_unit)
        yield say("Is {source} the time, in {unit}?", source=source, unit=unit)
    elif time.time_score == NUMBERED:
        yield say("Were the samplings that are numbered in {source} evenly spaced?", source=source)
    elif not evidence.header_names_a_time(time):
        yield say("Is the time, such as an age or a day number, in {source}?", source=source)
    bad_cells = unreadable(time.column)
    if not recipe.dragged and len(bad_cells) > _SHARE_OF_BAD_TIMES * len(time.values):
        yield say(
            "When is {cell} in {source}? Its rows are left out.",
            cell=quoted(bad_cells.iloc[0]),
            source=source,
        )


def _about_the_growth(
    growth: GrowthCandidate, recipe: Recipe, time: Text, size: Text
) -> Iterator[Text]:
    is_explicit = recipe.layout == "start_end" and growth.size_is_named
    # A trial may have only its final sizes, which can be compared though they show no growth.
    is_one_sampling = len(growth.time.distinct) == 1 and growth.size_is_named
    if growth.rise < (_CLEARLY_FALLING if is_explicit else _HARDLY_RISING) and not is_one_sampling:
        yield say(
            "Did the animals grow? The sizes in {size} hardly rise with the time in {time}.",
            size=size,
            time=time,
        )
    elif _starts_again(growth, recipe):
        yield say(
            "Are there several crops here? The sizes in {source} fall, and then grow again.",
            source=size,
        )
    sizes = len(growth.size.known)
    if len(growth.used) < _SHARE_WITH_A_TIME * sizes - _TOLERATED_ROWS:
        yield say(
            "When were the sizes that have no time in {source} measured? They are left out.",
            source=time,
        )
    bad_cells = unreadable(growth.size.column)
    if len(bad_cells) > _SHARE_OF_BAD_SIZES * sizes + _TOLERATED_ROWS:
        yield say("What size is {cell} in {source}?", cell=quoted(bad_cells.iloc[0]), source=size)


def _about_the_layout(growth: GrowthCandidate, recipe: Recipe, chosen: Recipe) -> Iterator[Text]:
    """Ask about a layout that no header supports, and about sizes that it may leave unread."""
    if chosen.headers is None and (unread := growth.layout.as_read.unread):
        yield say(
            "Does the table at {places}, which is not read, hold more sizes?",
            places=listed(unread[:_MOST_PLACES_NAMED]),
        )
    if chosen.layout is None and growth.layout.is_tentative:
        yield say("Does the table have {layout}?", layout=LAYOUTS[recipe.layout or "long"])
    if chosen.stacked is None and recipe.stacked:
        usual = np.median(growth.size.known)
        alike = [
            field.name
            for field in _unexplained_numbers(growth, recipe)
            if 1 / _ALIKE_RATIO < np.median(field.known) / usual < _ALIKE_RATIO
        ]
        if alike:
            yield say(
                "Are there more sizes in {columns}, which is not read?", columns=some(alike, 2)
            )
    if chosen.parts is None and recipe.layout in ("times", "start_end"):
        undated = [name for name in recipe.beside or () if _is_an_undated_size(growth, name)]
        if undated:
            yield say(
                "When was {columns} measured? It is not used, since it has no time.",
                columns=some(undated, 2),
            )


def _may_be_no_size(growth: GrowthCandidate, recipe: Recipe) -> bool:
    """Whether no header names the size, and the numbers do not settle it either."""
    if growth.size_is_named or recipe.size_is == "total":
        return False
    return bool(
        growth.rise < SURE_RISE
        or evidence.header_names_no_size(growth)
        or _unexplained_numbers(growth, recipe)
    )


def _has_unnamed_interval(growth: GrowthCandidate, recipe: Recipe) -> bool:
    """Whether only the numbers speak for the time between a start and an end."""
    columns = growth.layout.as_read.columns
    sources = [name for name in stacked_into(recipe, growth.time.name) if name in columns]
    fields = [Field(columns[name], recipe) for name in sources]
    is_named = any(field.kind == "date" or names_an_interval(field) for field in fields)
    has_marks = any(has_any_word(field.meaning, _START_OR_END) for field in fields)
    return recipe.layout == "start_end" and bool(fields) and not (is_named or has_marks)


def _has_pond_header(growth: GrowthCandidate, names: tuple[str, ...]) -> bool:
    return any(growth.profile.fields[name].enclosure_score for name in names)


def _is_an_undated_size(growth: GrowthCandidate, name: str) -> bool:
    """Whether a column beside the layout is a size with no day, such as "Final weight"."""
    field = growth.profile.fields.get(name)
    column = growth.layout.as_read.columns.get(name)
    if field is None or column is None or field.kind != "number" or field.quantity:
        return False
    if not has_any_word(column.meaning, _START_OR_END):
        return False
    if size_kind_of(column) not in (None, size_kind_of(growth.size.column)):
        return False
    sizes = growth.size.known
    smallest = sizes.min() / _GROWTH_BEFORE_THE_FIRST
    largest = sizes.max() * _GROWTH_AFTER_THE_LAST
    return bool(smallest <= column.values.median() <= largest)


def _unexplained_numbers(growth: GrowthCandidate, recipe: Recipe) -> list[Field]:
    """List the columns of numbers that have no role, and whose headers do not say what they are."""
    used = set(recipe.named_columns())

    def is_explained(field: Field) -> bool:
        if field.time_score or field.is_label or field.is_derived or field.quantity:
            return True
        if has_any_word(field.meaning, vocabulary.MEANS) or field.size_score > vocabulary.UNIT_ONLY:
            return True
        return _is_the_mean_size(growth, field)

    return [
        field
        for field in growth.profile.numbers
        if field.name not in used and len(field.known) and not is_explained(field)
    ]


def _is_the_mean_size(growth: GrowthCandidate, field: Field) -> bool:
    """Whether a column only repeats the mean of the sizes of each sampling."""
    known = np.isfinite(growth.size.values) & np.isfinite(field.values)
    sizes = growth.size.values[known]
    samplings = combined_codes([growth.times, field.codes], len(known))[known]
    means = sizes - deviations_within(sizes, samplings)
    return bool(known.any() and np.allclose(means, field.values[known], rtol=_MEAN_TOLERANCE))


def _starts_again(growth: GrowthCandidate, recipe: Recipe) -> bool:
    """Whether sizes fall steeply and then grow again, where the crops cannot be told apart.

    They can be in ponds, and in one dated series of means.
    """
    if recipe.pond and (growth.time.kind == "date" or not recipe.tag):
        return False
    groups = codes_for(growth, recipe.tag or [recipe.group])
    if groups is None:
        groups = np.zeros_like(growth.times)
    series, _time, _size = sampling_means(groups, growth.time.values, growth.sizes)
    are_means = len(series) >= len(growth.used) / ROWS_OF_A_MEAN
    are_single_animals = len(series) > max(len(growth.used) / 2, _MOST_SAMPLINGS_OF_ONE_STOCK)
    if not recipe.tag and (are_single_animals or (are_means and growth.time.kind == "date")):
        return False
    restarted, _since = restarts(groups, growth.time.values, growth.sizes)
    return count_distinct(restarted) >= max(1, RESTARTING_SHARE * count_distinct(series))


def between(one: Recipe, other: Recipe) -> Question:
    """Give the question whose answer tells two readings apart."""
    if text := _between_layouts(one, other):
        return Question(text, "size")
    if question := _between_columns(one, other):
        return question
    if (one.dragged, one.carried) != (other.dragged, other.carried):
        return Question(say("Is every date and size meant as it was typed?"), None)
    if other.treatment and one.treatment != other.treatment:
        source = source_of(other, other.treatment)
        return Question(say("Is the treatment in {source}?", source=source), "treatment")
    return Question(say("Do all of the tables on the sheet belong together?"), None)


def _between_layouts(one: Recipe, other: Recipe) -> Text | None:
    if one.every_sheet != other.every_sheet:
        single = other if one.every_sheet else one
        return say(
            "Are all the sizes on the sheet {sheet}, or is there a sheet for each part?",
            sheet=quoted(single.sheet or ""),
        )
    if one.sheet != other.sheet:
        return say(
            "Are the sizes on the sheet {one}, or on {other}?",
            one=quoted(one.sheet or ""),
            other=quoted(other.sheet or ""),
        )
    if one.layout != other.layout:
        return say(
            "Does the table have {one}, or {other}?",
            one=LAYOUTS[one.layout or "long"],
            other=LAYOUTS[other.layout or "long"],
        )
    if bool(one.tally) != bool(other.tally):
        tallied = one if one.tally else other
        return say(
            "Are the numbers in {source} the animals in each class of size?",
            source=source_of(tallied, tallied.tally or ""),
        )
    return None


def _between_columns(one: Recipe, other: Recipe) -> Question | None:
    first, second = source_of(one, one.size or ""), source_of(other, other.size or "")
    if first != second:
        text = say("Is the animals' size in {one}, or in {other}?", one=first, other=second)
        return Question(text, "size")
    first, second = source_of(one, one.time or ""), source_of(other, other.time or "")
    if first != second:
        return Question(
            say("Is the time in {one}, or in {other}?", one=first, other=second), "time"
        )
    if one.pond == other.pond:
        return None
    first, second = sources_of(one, one.pond or ()), sources_of(other, other.pond or ())
    if first and second:
        text = say("Are the ponds told apart by {one}, or by {other}?", one=first, other=second)
    else:
        text = say("Are the ponds told apart by {source}?", source=first or second)
    return Question(text, "pond")
