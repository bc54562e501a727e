"""What only the file's owner can answer."""

import streamlit as st

from growthcore.presenting.plots.observations import thumbnail
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.describing import describe_records, source_of
from growthcore.reading.guessing.reading import Reading
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.table import Doubt
from growthcore.records.units import PER_YEAR, kind_of
from ui.bound import IMPORT
from ui.literal import literal
from ui.session import choose, confirm, current_draft, remembered

_MOST_SHOWN = 3
_USUAL_UNITS = ("mg", "g", "kg", "lb", "µm", "mm", "cm", "in")


def show_readings(state: ImportState) -> None:
    """Up to three ways to read the file, to pick one from."""
    questions = " ".join(state.recipe.doubts)
    st.warning(
        f"**Please confirm how your file is read.** {literal(questions)}", icon=":material/help:"
    )
    readings = state.readings[:_MOST_SHOWN]
    drafts = remembered(
        "readings", (state,), lambda: [state, *(state.confirming(r) for r in readings[1:])]
    )
    columns = st.columns(max(len(readings), 2))
    for n, (column, reading, read) in enumerate(zip(columns, readings, drafts, strict=False), 1):
        with column.container(border=True, height="stretch"):
            _show_reading(n, reading, read)


def _show_reading(n: int, reading: Reading, read: ImportState) -> None:
    if read.records:
        figure, config = thumbnail(read.records), {"staticPlot": True}
        st.plotly_chart(figure, config=config, key=f"reading_plot_{n}", alt=f"Reading {n}")
    label, kind = (
        ("Yes, read it this way", "primary") if n == 1 else ("Read it this way", "secondary")
    )
    st.button(label, key=f"reading_{n}", type=kind, on_click=confirm, args=(reading,))  # type: ignore[arg-type]
    result = (
        describe_records(read.records) if read.records else "This needs one more answer from you."
    )
    st.caption(literal(f"{reading} {result}"))


def show_unconfirmed() -> None:
    """Above every other page."""
    state = current_draft()
    if state and state.records and state.records.doubts:
        with st.container(horizontal=True, vertical_alignment="center"):
            said = "**The reading of your file is unconfirmed,** and so is all that follows."
            st.warning(f"{said} {literal(state.records.doubts[0])}", icon=":material/help:")
            st.page_link("data.py", label="Settle it", icon=":material/table:")


def ask(doubt: Doubt) -> None:
    st.warning(literal(doubt.question), icon=":material/help:")
    with st.container(horizontal=True):
        for value, meaning in doubt.answers.items():
            st.button(
                literal(meaning[0].upper() + meaning[1:]),
                key=f"answer_{value}",
                on_click=choose,
                kwargs={str(doubt.option): value},
            )
        if not doubt.answers:
            with st.container(width=240):
                IMPORT.number("Days from start to end", "duration", None)


def ask_for_units(recipe: Recipe) -> None:
    """Without them, results would read "reach 970"."""
    sizes = [unit for unit in _USUAL_UNITS if recipe.size_kind in (None, kind_of(unit))]
    for role, units in (("size", sizes), ("time", list(PER_YEAR))):
        if getattr(recipe, f"{role}_unit"):
            continue
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            source = literal(source_of(recipe, getattr(recipe, role)))
            st.markdown(f":orange[:material/help:] What unit is the {role} in {source}?")
            for unit in units:
                label = f"{unit}s" if role == "time" else unit
                st.button(label, key=f"unit_{unit}", on_click=choose, kwargs={f"{role}_unit": unit})
