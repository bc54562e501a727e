"""Biomass, feed and margins over the weeks ahead."""

import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.forecast.planning import Plan
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.curves import line
from growthcore.presenting.plots.style import PALETTE, new_figure


def ahead(plan: Plan) -> str:
    return f"{plan.farm.records.units.time}s ahead".capitalize()


def _ranged(plan: Plan, when: pd.Series, table: pd.DataFrame, column: str, title: str) -> go.Figure:
    figure = new_figure("" if plan.is_dated else plan.farm.records.time_label, title, 320)
    x, limits = when.to_numpy(), (table["lower"].to_numpy(), table["upper"].to_numpy())
    figure.add_trace(band(x, limits, "80% range", PALETTE[5], 0.3))
    middle = line(x, table[column].to_numpy(), title, PALETTE[0], 3)
    return figure.add_trace(middle.update(hovertemplate="%{y:,.3~r} at %{x}<extra></extra>"))


def biomass_and_feed(plan: Plan, totals: pd.DataFrame) -> go.Figure:
    figure = _ranged(plan, totals["when"], totals, "biomass", "Biomass (kg)")
    figure.add_bar(
        x=totals["when"].to_numpy(),
        y=totals["feed"].to_numpy(),
        name="Feed that week (kg)",
        marker_color=PALETTE[1],
        opacity=0.6,
        yaxis="y2",
        hovertemplate="%{y:,.3~r} kg from %{x}<extra></extra>",
    )
    figure.update_xaxes(title_text="" if plan.is_dated else ahead(plan))
    feed = {"title": "Feed (kg)", "overlaying": "y", "side": "right", "showgrid": False}
    feed |= {"range": (0, 2.5 * totals["feed"].max()), "automargin": True, "tickmode": "auto"}
    legend = {"orientation": "h", "y": 1, "yanchor": "bottom"}
    return figure.update_layout(yaxis2=feed, yaxis_rangemode="tozero", legend=legend)


def margin(plan: Plan, table: pd.DataFrame, window: tuple[int, int]) -> go.Figure:
    figure = _ranged(plan, table["time"], table, "margin", "Margin")
    best = table.iloc[window[0] : window[1] + 1]
    if window[1] < len(table) - 1:
        x, y = best["time"].to_numpy(), best["margin"].to_numpy()
        marked = line(x, y, "Best window", PALETTE[3], 6)
        figure.add_trace(marked.update(mode="lines+markers", hovertemplate=None, hoverinfo="skip"))
    return figure
