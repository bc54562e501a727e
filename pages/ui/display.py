"""Tables, figures and warnings, shown alike on every page."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from growthcore.export.console import is_probability
from ui.literal import literal

_BADGES = {
    "Pass": ":green-badge[:material/check: Pass]",
    "Caution": ":orange-badge[:material/warning: Caution]",
    "Fail": ":red-badge[:material/close: Fail]",
}
_COLUMNS = {
    "Model": st.column_config.TextColumn(width=230),
    "Flag": st.column_config.TextColumn(width=95),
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


def show_table(table: pd.DataFrame, alt: str, notes: Mapping[str, str] | None = None) -> None:
    """Numbers to four significant digits; empty columns hidden. `notes` explain headers."""
    table = table.loc[:, (table != "").any()]
    config: dict[str, Any] = {}
    for name, values in ((str(name), values) for name, values in table.items()):
        meaning = (notes or {}).get(name)
        if values.dtype.kind == "f":
            pattern = "%.2g" if is_probability(name) else "%.4g"
            pattern = "%.0f" if values.abs().max() >= 1e4 and values.abs().min() >= 10 else pattern
            width = 20 + round(6.4 * max(len(name), 7))
            config[name] = st.column_config.NumberColumn(format=pattern, width=width, help=meaning)
        elif values.dtype.kind == "M":
            config[name] = st.column_config.DateColumn(format="D MMM YYYY")
        elif len(values) and isinstance(values.iloc[0], list):
            config[name] = st.column_config.LineChartColumn(width=90, color="blue")
    st.dataframe(
        table,
        hide_index=True,
        height="content" if len(table) <= 16 else "auto",
        column_config=config | _COLUMNS,
        placeholder="–",
        alt=alt,
    )


def working(doing: str = "Working…") -> AbstractContextManager[object]:
    return st.spinner(doing, show_time=True)


def opened(label: str, key: str = "", **looks: Any) -> DeltaGenerator | None:
    """An expander, or None while it is shut and so needs no content."""
    box = st.expander(label, key=key or f"box-{label}", on_change="rerun", **looks)
    return box if box.open else None


def plot_config(name: str) -> dict[str, Any]:
    image = {"format": st.session_state.get("image_format", "PNG").lower(), "filename": name}
    image |= {"scale": 2} if image["format"] == "png" else {}
    return {"displaylogo": False, "showSendToCloud": False, "toImageButtonOptions": image}


def for_this_screen(figure: go.Figure) -> go.Figure:
    """On a phone, a legend beside the plot would leave it no room. Others may share `figure`."""
    if "Mobi" not in st.context.headers.get("User-Agent", ""):
        return figure
    is_listed = sum(trace.showlegend is not False for trace in figure.data) > 1
    if not is_listed or figure.layout.showlegend is False:
        return figure
    legend = {"orientation": "h", "y": 0, "yref": "container", "yanchor": "bottom", "x": 0}
    height = (figure.layout.height or 400) + 12 * min(len(figure.data), 16)
    return go.Figure(figure).update_layout(legend=legend, height=height)


def show_figure(figure: go.Figure, alt: str) -> None:
    st.plotly_chart(for_this_screen(figure), config=plot_config(alt), alt=alt)


def show_figures(figures: Mapping[str, go.Figure]) -> None:
    """Side by side, each under its description."""
    for column, (alt, figure) in zip(st.columns(len(figures)), figures.items(), strict=True):
        with column:
            show_figure(figure, alt)


def show_words(table: pd.DataFrame) -> None:
    """A small table of text, whose cells may wrap."""
    table = table.loc[:, (table != "").any()].map(literal).rename(columns=literal)
    table = table.replace({"Status": _BADGES})
    st.table(table, hide_index=True, border="horizontal")
