"""Tables, figures and warnings, shown alike on every page."""

from collections.abc import Iterable, Mapping

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from growthcore.fitting.warnings import FitWarning
from growthcore.report.printing import is_probability
from ui.literal import literal

_COLUMNS = {
    "Model": st.column_config.TextColumn(width=230),
    "Notes": st.column_config.TextColumn(width=260),
    "Akaike weight": st.column_config.ProgressColumn(
        format="percent",
        width=150,
        min_value=0,
        max_value=1,
        help="This curve's share of the evidence, among the curves fitted.",
    ),
    "AICc": st.column_config.NumberColumn(
        format="%.1f", width=70, help="Misfit, plus a penalty for each parameter. Lower is better."
    ),
    "ΔAICc": st.column_config.NumberColumn(
        format="%.1f", width=70, help="Under 2: about as good as the best. Over 10: clearly worse."
    ),
    "r²": st.column_config.NumberColumn(
        format="%.4f", width=70, help="The share of the variation in size that the curve explains."
    ),
}


def show_table(table: pd.DataFrame, alt: str) -> None:
    """Numbers to four significant digits; empty columns hidden."""
    table = table.loc[:, (table != "").any()]
    digits = {
        str(name): st.column_config.NumberColumn(
            format="%.2g" if is_probability(str(name)) else "%.4g",
            width=20 + 8 * max(len(str(name)), 8),
        )
        for name in table.select_dtypes(float)
    }
    config = {**digits, **_COLUMNS}
    st.dataframe(table, hide_index=True, column_config=config, placeholder="–", alt=alt)


def show_figure(figure: go.Figure, alt: str) -> None:
    st.plotly_chart(figure, config={"displaylogo": False}, alt=alt)


def show_figures(figures: Mapping[str, go.Figure]) -> None:
    """Side by side, each under its description."""
    for column, (alt, figure) in zip(st.columns(len(figures)), figures.items(), strict=True):
        with column:
            show_figure(figure, alt)


def show_words(table: pd.DataFrame) -> None:
    """A small table of text, whose cells may wrap."""
    table = table.loc[:, (table != "").any()].map(literal).rename(columns=literal)
    st.table(table, hide_index=True, border="horizontal")


def show_warnings(warnings: Iterable[FitWarning]) -> None:
    for warning in warnings:
        st.warning(literal(warning.message), icon=":material/warning:")
