"""The loaded data: its plot, what was assumed, and its rows."""

import streamlit as st

from growthcore.plots.observations import observations
from growthcore.plots.style import PALETTE
from growthcore.study.loading import describe_left_out
from growthcore.study.study import Study
from growthcore.tables.table import Table
from growthcore.text import count
from ui.literal import literal

_MOST_ROWS_LISTED = 10_000


def show_plot(study: Study) -> None:
    groups = list(study.groups())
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
    figure = observations(study, highlight, height=350 if crowded else 390)
    place.plotly_chart(figure, config={"displaylogo": False}, key="data_plot")


def show_notes(study: Study) -> None:
    if study.notes:
        st.info("  \n".join(map(literal, study.notes)), icon=":material/info:")


def show_left_out(study: Study) -> None:
    if len(study.left_out):
        with st.expander(f"{count(len(study.left_out), 'row')} left out"):
            st.caption(literal(describe_left_out(study).capitalize() + "."))
            st.dataframe(study.left_out, height=min(350, 40 + 35 * len(study.left_out)))


def show_table(table: Table, expanded: bool) -> None:
    cells = table.cells().rename_axis("row")
    with st.expander("The table, as it was read", expanded=expanded):
        if len(cells) > _MOST_ROWS_LISTED:
            st.caption(f"The first {_MOST_ROWS_LISTED:,} of {len(cells):,} rows.")
        st.dataframe(cells.head(_MOST_ROWS_LISTED), height=min(300, 40 + 35 * len(cells)))
