"""One way to read a file, as users hold it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from growthcore.reading.building.recipe import Recipe
from growthcore.reading.building.requirements import total_or_mean
from growthcore.reading.describing import describe_columns
from growthcore.reading.guessing import doubts
from growthcore.reading.guessing.search import Option, Search
from growthcore.reading.tables.table import Doubt
from growthcore.text import Text


@dataclass(frozen=True, repr=False)
class Reading:
    """One way to read a file. Printed, it says what was read from where."""

    recipe: Recipe
    doubts: tuple[Text, ...]
    """Questions about the farm. There are none if the reading is sure."""

    @property
    def choices(self) -> dict[str, Any]:
        """Keyword arguments for `read_measurements`."""
        return replace(self.recipe, doubts=()).settled()

    def __str__(self) -> str:
        return str(describe_columns(self.recipe))

    def __repr__(self) -> str:
        return f"<Reading: {' '.join((str(self), *self.doubts))}>"


def readings_in(search: Search) -> list[Reading]:
    """List a search's readings. Where the cells can be read in two ways, each way is one."""
    best, *others = search.options
    readings = list(_readings_of(best, search.doubts))
    for other in others:
        readings += _readings_of(
            other, (doubts.between(best.partial_recipe, other.partial_recipe).text,)
        )
    return readings


def _readings_of(option: Option, questions: tuple[Text, ...]) -> Iterator[Reading]:
    """Give an option's reading, or one for each answer to a question that its cells leave open."""
    doubt = _open_question(option)
    if doubt is None:
        yield Reading(option.recipe, questions)
        return
    questions = (doubt.question, *questions)
    if not doubt.answers:
        yield Reading(option.recipe, questions)
    for value in doubt.answers:
        answer: dict[str, Any] = {doubt.option: value}
        yield Reading(replace(option.recipe, **answer), questions)


def _open_question(option: Option) -> Doubt | None:
    """Find the first thing about the columns in use that only the file's owner can settle."""
    growth = option.growth
    recipe = option.recipe
    fields = growth.profile.fields
    others = [recipe.other_size, recipe.count, recipe.spread]
    if growth.time.kind == "date":
        others.append(recipe.start)
    used = [growth.time, growth.size, *(fields[name] for name in others if name and name in fields)]
    for field in used:
        if field.column.doubt:
            return field.column.doubt
    if recipe.size_is is None and recipe.count:
        return total_or_mean(growth.size.column, fields[recipe.count].column)
    return None
