"""The loaded data: its plot, what was assumed, and its rows."""

import pandas as pd
import streamlit as st

from growthcore.plots.observations import observations
from growthcore.plots.style import PALETTE
from growthcore.study.describing import describe_left_out, describe_roles
from growthcore.study.draft import Draft
from growthcore.study.findings import tally
from growthcore.study.study import Study
from growthcore.tables.table import Table, row_numbers
from growthcore.text import count
from ui.column_choices import show_other_choices
from ui.data_checks import show_findings
from ui.filters import show_filters
from ui.joins import show_joins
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
    if study.undecided:
        found = f"The data checks found {tally(study.undecided)}. Accept or reject them below."
        st.warning(found, icon=":material/rule:")
    if study.notes:
        st.info("  \n".join(map(literal, study.notes)), icon=":material/info:")


def show_details(draft: Draft) -> None:
    study, table, recipe = draft.study, draft.table, draft.recipe
    if study and study.findings:
        with st.expander(
            "Data checks", bool(study.undecided), icon=":material/rule:", key="checks"
        ):
            show_findings(study, recipe)
    if table and recipe.time and recipe.size:
        if roles := describe_roles(recipe):
            st.caption(literal(roles))
        with st.expander("Ponds, tags, counts and other columns", icon=":material/view_column:"):
            show_other_choices(draft, table)
        is_filtered = bool(recipe.only) or (recipe.since, recipe.until) != (None, None)
        with st.expander("Filter", is_filtered, icon=":material/filter_alt:", key="filter"):
            show_filters(draft, table)
    with st.expander("Joined tables", bool(recipe.joins) and not study, icon=":material/link:"):
        show_joins(draft)
    if study and len(study.left_out):
        with st.expander(f"{count(len(study.left_out), 'row')} left out", icon=":material/block:"):
            st.caption(literal(f"Why: {describe_left_out(study)}."))
            _show_rows(study.left_out)
    if draft.as_read:
        with st.expander("The table, as it was read", study is None, icon=":material/table:"):
            _show_rows(_cells(draft.as_read))


def _cells(table: Table) -> pd.DataFrame:
    cells = table.cells()
    return cells.set_axis(row_numbers(cells.index)).rename_axis("row")


def _show_rows(rows: pd.DataFrame) -> None:
    if len(rows) > _MOST_ROWS_LISTED:
        st.caption(f"The first {_MOST_ROWS_LISTED:,} of {len(rows):,} rows.")
    st.dataframe(rows.head(_MOST_ROWS_LISTED), height=min(300, 40 + 35 * len(rows)))
