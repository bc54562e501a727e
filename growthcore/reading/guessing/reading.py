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
    """Printed, it says what was read from where."""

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


def readings_in(found: Search) -> list[Reading]:
    """Where the cells themselves can be read in two ways, each way is a reading."""
    best, *others = found.options
    readings = list(_answered(best, found.doubts))
    for other in others:
        readings += _answered(other, (doubts.between(other.partial_recipe, best.partial_recipe),))
    return readings


def _answered(option: Option, questions: tuple[Text, ...]) -> Iterator[Reading]:
    doubt = _open_question(option)
    if doubt is None:
        yield Reading(option.recipe, questions)
        return
    answers: list[dict[str, Any]] = [{doubt.option: value} for value in doubt.answers]
    for answer in answers or [{}]:
        yield Reading(replace(option.recipe, **answer), (doubt.question, *questions))


def _open_question(option: Option) -> Doubt | None:
    growth = option.growth
    recipe = option.recipe
    fields = growth.profile.fields
    others = [recipe.other_size, recipe.count, recipe.spread]
    others += [recipe.start] if growth.time.kind == "date" else []
    used = [growth.time, growth.size, *(fields[name] for name in others if name and name in fields)]
    if doubt := next((each.column.doubt for each in used if each.column.doubt), None):
        return doubt
    if recipe.size_is is None and recipe.count:
        return total_or_mean(growth.size.column, fields[recipe.count].column)
    return None
