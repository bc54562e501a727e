"""Biomass, feed and margins over the weeks ahead."""

import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.forecast.planning import Plan
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.style import (
    BLUE,
    ORANGE,
    SKY_BLUE,
    VERMILION,
    hover,
    line,
    new_figure,
)
from growthcore.records.phrases import time_unit_plural
from growthcore.text import Text, render, say, titled, translate


def time_ahead_label(plan: Plan) -> Text:
    """The label for times that count from each pond's latest sampling."""
    return titled(say("Time ahead"), time_unit_plural(plan.farm.records.units.time))


def _line_in_band(
    plan: Plan, when: pd.Series, table: pd.DataFrame, column: str, title: str
) -> go.Figure:
    """One column of the table as a line, in the band from its `lower` to its `upper`."""
    figure = new_figure("" if plan.is_dated else plan.farm.records.time_label, title, 320)
    x = when.to_numpy()
    limits = (table["lower"].to_numpy(), table["upper"].to_numpy())
    figure.add_trace(band(x, limits, translate("80% range"), SKY_BLUE, 0.3))
    middle = line(x, table[column].to_numpy(), title, BLUE, 3)
    return figure.add_trace(middle.update(hovertemplate=hover(y=":,.3~r", x="")))


def _weeks_title(plan: Plan) -> str:
    return "" if plan.is_dated else render(time_ahead_label(plan))


def biomass(plan: Plan, totals: pd.DataFrame) -> go.Figure:
    """The farm's biomass in each week, with its range."""
    figure = _line_in_band(plan, totals["when"], totals, "biomass", translate("Biomass (kg)"))
    return figure.update_xaxes(title_text=_weeks_title(plan)).update_yaxes(rangemode="tozero")


def feed(plan: Plan, totals: pd.DataFrame) -> go.Figure:
    """A bar for each week's feed."""
    return new_figure(_weeks_title(plan), say("Feed that week (kg)"), 320).add_bar(
        x=totals["when"].to_numpy(),
        y=totals["feed"].to_numpy(),
        marker_color=ORANGE,
        hovertemplate=hover("kg", y=":,.3~r", x=""),
    )


def margin(plan: Plan, table: pd.DataFrame, window: tuple[int, int]) -> go.Figure:
    """The margin for each day of harvest. The rows in `window` are marked as the best."""
    figure = _line_in_band(plan, table["time"], table, "margin", translate("Margin"))
    opens, closes = window
    best = table.iloc[opens : closes + 1]
    if closes < len(table) - 1:
        x, y = best["time"].to_numpy(), best["margin"].to_numpy()
        marked = line(x, y, translate("Best window"), VERMILION, 6)
        figure.add_trace(marked.update(mode="lines+markers", hovertemplate=None, hoverinfo="skip"))
    return figure
