"""What only the file's owner can answer."""

import streamlit as st

from growthcore.errors import message_of
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.describing import source_of
from growthcore.reading.editing import is_typed
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.table import AmbiguityError, Doubt
from growthcore.records.phrases import time_unit_plural
from growthcore.records.units import PER_YEAR, kind_of
from growthcore.text import Text, render, say, translate
from ui.bound import IMPORT
from ui.literal import literal
from ui.session import choose

# A typed table is not faulted until it has two rows of three cells.
_FEWEST_TYPED_CELLS = 6
_USUAL_UNITS = ("mg", "g", "kg", "lb", "µm", "mm", "cm", "in")
_SIZE_QUESTIONS = {
    "weight": say("What unit are the weights in?"),
    "length": say("What unit are the lengths in?"),
    None: say("What unit are the sizes in?"),
}
_ICON = ":material/help:"


def show_problem(state: ImportState) -> None:
    """Say why there are no records yet, and ask the question that would settle it, if any."""
    if isinstance(state.problem, AmbiguityError):
        _ask(state.problem.doubt)
    elif is_typed(state.source) and len(state.chosen.edits) < _FEWEST_TYPED_CELLS:
        st.info(translate("Write dates like this: 2025-03-31. You can also change the headers."))
    elif state.problem:
        st.warning(literal(message_of(state.problem)), icon=_ICON)


def _ask(doubt: Doubt) -> None:
    """Ask a question, with a button for each answer or else a field for a number of days."""
    st.warning(literal(doubt.question), icon=_ICON)
    with st.container(horizontal=True):
        for value, meaning in doubt.answers.items():
            label = render(meaning)
            st.button(
                literal(label[:1].upper() + label[1:]),
                key=f"answer_{value}",
                on_click=choose,
                kwargs={str(doubt.option): value},
            )
        if not doubt.answers:
            with st.container(width=240):
                IMPORT.number(translate("Days from start to end"), "duration", None)


def ask_for_units(recipe: Recipe) -> None:
    """Ask for any unit that the file does not state. Without them, results are bare numbers."""
    if not recipe.size_unit:
        _ask_for_size_unit(
            recipe.size_kind or None, source_of(recipe, recipe.size or ""), "size_unit"
        )
    elif recipe.other_size and not recipe.other_unit:
        kind = "length" if kind_of(recipe.size_unit) == "weight" else "weight"
        _ask_for_size_unit(kind, source_of(recipe, recipe.other_size), "other_unit")
    if not recipe.time_unit:
        question = say("What unit is the time in?")
        units = {unit: render(time_unit_plural(unit)) for unit in PER_YEAR}
        _ask_for_unit(question, source_of(recipe, recipe.time or ""), "time_unit", units)


def _ask_for_size_unit(kind: str | None, source: Text, field: str) -> None:
    units = {unit: unit for unit in _USUAL_UNITS if kind in (None, kind_of(unit))}
    _ask_for_unit(_SIZE_QUESTIONS[kind], source, field, units)


def _ask_for_unit(question: Text, source: Text, field: str, labels: dict[str, str]) -> None:
    where = literal(say("These numbers come from {source}.", source=source))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f":orange[{_ICON}] {literal(question)}", help=where)
        with st.container(horizontal=True, gap="xsmall", width="content"):
            for unit, label in labels.items():
                st.button(label, key=f"unit_{unit}", on_click=choose, kwargs={field: unit})
