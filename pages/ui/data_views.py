"""The loaded data: its plot, what was assumed, and its rows."""

from functools import partial

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from growthcore.presenting.plots.observations import observations
from growthcore.presenting.plots.style import PALETTE
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.describing import describe_left_out
from growthcore.reading.import_state import ImportState
from growthcore.records.findings import tally
from growthcore.records.records import Records
from growthcore.text import count
from ui.column_choices import show_other_choices
from ui.data_checks import accept_all_button, show_findings
from ui.display import for_this_screen, opened, plot_config
from ui.filters import show_filters
from ui.fits import require_analysis
from ui.joins import show_joins
from ui.literal import literal

_MOST_ROWS_LISTED = 10_000


def measurements_plot(highlight: str | None = None) -> go.Figure:
    analysis = require_analysis()
    height = 330 if len(analysis.groups) > len(PALETTE) else 370
    draw = partial(observations, analysis.records, highlight, height)
    return for_this_screen(analysis.recent(("measurements", highlight), draw))


def show_plot() -> None:
    groups = list(require_analysis().groups)
    crowded = len(groups) > len(PALETTE)
    place, highlight = st.container(), None
    if crowded:
        highlight = st.selectbox(
            "Highlight a group",
            groups,
            index=None,
            key="highlight",
            persist_state="session",
            label_visibility="collapsed",
            placeholder=f"Highlight one of the {len(groups):,} groups",
            width=300,
        )
    figure = measurements_plot(highlight)
    place.plotly_chart(
        figure, config=plot_config("The measurements"), key="data_plot", alt="The measurements"
    )


def show_notes(records: Records, recipe: Recipe) -> None:
    if records.undecided:
        with st.container(horizontal=True, vertical_alignment="center"):
            found = f"The data checks found {tally(records.undecided)}. They are listed below."
            st.warning(found, icon=":material/rule:")
            accept_all_button(records, recipe)
    readings = [f for f, accepted in records.findings.items() if accepted and f.variable]
    notes = [
        *records.notes,
        *([f"Set aside, and listed below: {tally(readings)}."] if readings else []),
    ]
    if notes:
        st.info("  \n".join(map(literal, notes)), icon=":material/info:")


def show_details(state: ImportState) -> None:
    records, table, recipe = state.records, state.table, state.recipe
    if records and records.findings:
        with st.expander(
            "Data checks", bool(records.undecided), icon=":material/rule:", key="checks"
        ):
            show_findings(records, recipe)
    if table and recipe.time and recipe.size:
        if box := opened("Ponds, tags, counts and other columns", icon=":material/view_column:"):
            with box:
                show_other_choices(state, table)
        is_filtered = bool(recipe.only) or (recipe.since, recipe.until) != (None, None)
        if box := opened("Filter", "filter", expanded=is_filtered, icon=":material/filter_alt:"):
            with box:
                show_filters(state, table)
    with st.expander("Joined tables", bool(recipe.joins) and not records, icon=":material/link:"):
        show_joins(state)
    if records and len(records.left_out):
        with st.expander(
            f"{count(len(records.left_out), 'row')} left out", icon=":material/block:"
        ):
            st.caption(literal(f"Why: {describe_left_out(records)}."))
            _show_rows(records.left_out)
    if records:
        st.download_button(
            "Save how it was read",
            recipe.to_json(),
            "import.json",
            help="For the command line's --import, or for Python.",
            icon=":material/download:",
            on_click="ignore",
        )


def _show_rows(rows: pd.DataFrame) -> None:
    if len(rows) > _MOST_ROWS_LISTED:
        st.caption(f"The first {_MOST_ROWS_LISTED:,} of {len(rows):,} rows.")
    st.dataframe(rows.head(_MOST_ROWS_LISTED), height=min(300, 40 + 35 * len(rows)))
