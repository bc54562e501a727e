"""The answers to a question about one role, each with the import that it would give."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building.recipe import NONE, Recipe
from growthcore.reading.describing import source_of, sources_of
from growthcore.reading.guessing.doubts import Role
from growthcore.reading.guessing.enclosures import pond_options
from growthcore.reading.guessing.grouping import label_fields
from growthcore.reading.guessing.search import search_readings
from growthcore.reading.guessing.treatments import treatments_in_names
from growthcore.reading.import_state import ImportState
from growthcore.text import Text, quoted, say

QUESTIONS: dict[Role, Text] = {
    "size": say("Which column is the size of the animals?"),
    "time": say("Which column is the time?"),
    "pond": say("What is a pond or a tank?"),
    "treatment": say("What is compared?"),
}
"""In the order in which they are asked, since each rests on those before it."""

# Each answer is a whole import with a plot, so only so many are tried, and fewer are shown.
_MOST_TRIED = 10
_MOST_ANSWERS = 6
# A column with more different names than this is not what a trial compares.
_MOST_TREATMENTS = 24


@dataclass(frozen=True, eq=False)
class Answer:
    """One answer, and the import that taking it gives."""

    label: Text
    state: ImportState


def weakest_role(state: ImportState) -> Role | None:
    """Give the role to ask about first, or None if no doubt is about a single role."""
    doubted = {question.role for question in state.search.questions} if state.search else set()
    return next((role for role in QUESTIONS if role in doubted), None)


def answers_for(state: ImportState, role: Role, most: int = _MOST_ANSWERS) -> list[Answer]:
    """List the different answers for a role. The first is the one that is taken now."""
    if not (state.search and state.search.options):
        return []
    proposers = {"size": _sizes, "time": _times, "pond": _ponds, "treatment": _treatments}
    answers: dict[object, Answer] = {}
    for chosen in islice(proposers[role](state), _MOST_TRIED):
        answered = ImportState.of(state.files, chosen)
        if answered.records or answered.asks_a_question:
            label = _label(answered.recipe, role)
            answers.setdefault(_outcome(answered, label), Answer(label, answered))
        if len(answers) == most:
            break
    return list(answers.values())


def _label(recipe: Recipe, role: Role) -> Text:
    names = recipe.roles().get(role)
    if not names:
        return say("There are no ponds") if role == "pond" else say("There are no treatments")
    source = sources_of(recipe, names)
    if role == "size" and recipe.every_sheet:
        return say("{source}, on several sheets", source=source)
    if role == "size" and recipe.sheet:
        return say("{source}, on the sheet {sheet}", source=source, sheet=quoted(recipe.sheet))
    return source


def _outcome(state: ImportState, label: Text) -> object:
    """Give a value that two imports share exactly if their rows and their labels agree."""
    if state.records is None:
        return label
    rows = state.records.measurements
    splits = {name: rows[name].factorize()[0] for name in ("pond", "treatment") if name in rows}
    table = rows[["time", "size"]].assign(**splits)
    return tuple(table), int(pd.util.hash_pandas_object(table, index=False).sum())


def _sizes(state: ImportState) -> Iterator[Recipe]:
    """Propose each column of sizes, in every table and layout that was weighed."""
    open_choices = state.file_choices()
    is_open = state.chosen == open_choices and state.search
    search = state.search if is_open else search_readings(state.files, open_choices)
    yield state.with_choices_pinned(size=state.recipe.size)
    seen = {_place_of_sizes(state.recipe)}
    for pair in search.pairs if search else ():
        recipe = replace(pair.growth.layout.recipe, size=pair.growth.size.name)
        if _place_of_sizes(recipe) not in seen:
            seen.add(_place_of_sizes(recipe))
            yield recipe


def _place_of_sizes(recipe: Recipe) -> object:
    sizes = source_of(recipe, recipe.size or "")
    return recipe.sheet, recipe.every_sheet, recipe.headers, recipe.layout, recipe.tally, sizes


def _times(state: ImportState) -> Iterator[Recipe]:
    """Propose each time that was weighed beside the present size."""
    yield state.with_choices_pinned(time=state.recipe.time)
    with_time_open = state.with_choices_pinned(size=state.recipe.size, time=None, time_unit=None)
    try:
        pairs = search_readings(state.files, with_time_open).pairs
    except DataError:
        return
    for time in dict.fromkeys(pair.growth.time.name for pair in pairs):
        if time != state.recipe.time:
            yield replace(with_time_open, time=time, start=None, origin=None, calendar=None)


def _ponds(state: ImportState) -> Iterator[Recipe]:
    """Propose the ways to tell ponds apart that were weighed, then none, then any other label."""
    assert state.search is not None
    best = state.search.options[0]
    recipe = replace(best.partial_recipe, pond=None, tag=None)
    weighed = [option.names for option in pond_options(best.growth, recipe)]
    others = [(field.name,) for field in label_fields(best.growth, recipe)]
    for names in dict.fromkeys([state.recipe.pond or (), *weighed[:3], (), *weighed, *others]):
        yield _with_label_changed(state, pond=names)


def _treatments(state: ImportState) -> Iterator[Recipe]:
    """Propose the likely treatments, the parts of the ponds' names, none, and any other label."""
    assert state.search is not None
    growth = state.search.options[0].growth
    recipe = state.recipe
    others = [
        field.name
        for field in label_fields(growth, recipe)
        if 1 < len(field.levels) <= _MOST_TREATMENTS and field.name not in (recipe.pond or ())[-1:]
    ]
    likely = [recipe.treatment or NONE, *(recipe.factors or ())]
    for name in dict.fromkeys([*likely, *treatments_in_names(growth, recipe), NONE, *others]):
        yield _with_label_changed(state, treatment=name, factors=None)


def _with_label_changed(state: ImportState, **choices: object) -> Recipe:
    """Change a label. Unless it stays as it is, the labels that rest on it are guessed again."""
    is_unchanged = all(
        value is None or getattr(state.recipe, name) == value for name, value in choices.items()
    )
    if is_unchanged:
        return state.with_choices_pinned(**choices)
    resting = {"group": None, "origin": None} | ({"tag": None} if "pond" in choices else {})
    return state.with_choices_pinned(**resting, **choices)
