"""The pictures of the Ponds and the Forecast page."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.forecast.planning import Plan, Status
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.rows import name_the_rows, rows_that_fit
from growthcore.presenting.plots.style import (
    BLUE,
    NEUTRAL,
    PALETTE,
    SKY_BLUE,
    VERMILION,
    bundle,
    explain,
    group_colours,
    line,
    literal,
    new_figure,
    note,
    rows_to_draw,
)
from growthcore.records.design import ponds_of
from growthcore.records.records import Records
from growthcore.text import percent, say

# In pixels. It leaves room on a laptop's first screen for the caption and a caution.
_FORECAST_HEIGHT = 340
# More rows or lines than these would not be read.
_MOST_IN_A_CALENDAR = 60
_MOST_PEERS_DRAWN = 60
# This many shapes of size distributions fit side by side.
_MOST_SHAPES = 24
# The opacity of the band for each range of a forecast.
_BANDS = {0.95: 0.16, 0.8: 0.3}
# A forecast is drawn for these multiples of the time to harvest, or of the usual horizon.
_PAST_THE_HARVEST = 1.4
_PAST_THE_HORIZON = 1.5
# It starts this share of the way after the last sampling, which itself has no range.
_JUST_AHEAD = 1e-9


def by_pond(
    records: Records, table: pd.DataFrame, column: str, title: str, chosen: str | None
) -> go.Figure:
    """Plot one column of the table over time, with a line for each pond.

    A chosen pond is red over grey ones. With more ponds than colours and none chosen, all are blue.
    """
    figure = new_figure(records.time_label, title, 290)
    known = table.dropna(subset=column).groupby("pond", observed=True)
    lines = [(str(pond), rows["time"].to_numpy(), rows[column].to_numpy()) for pond, rows in known]
    colours = group_colours(ponds_of(records.measurements).cat.categories)
    if len(colours) > len(PALETTE) or chosen:
        shared_colour = NEUTRAL if chosen else BLUE
        # With one point for each pond there are no lines to draw, so they are dots.
        mode = "markers" if known.size().max() == 1 else "lines"
        all_ponds = bundle(lines, shared_colour, 1)
        figure.add_trace(all_ponds.update(opacity=0.7, mode=mode, marker_color=shared_colour))
        colours = {chosen: VERMILION} if chosen else {}
    for pond, x, y in lines:
        if pond in colours:
            figure.add_trace(line(x, y, pond, colours[pond], 2.5).update(mode="lines+markers"))
    return figure


def distributions(records: Records, rows: pd.DataFrame) -> go.Figure:
    """The shape of the sizes at each sampling, as violins."""
    figure = new_figure(records.time_label, records.size_label, 380)
    shown = rows_to_draw(figure, rows)
    # Samplings too close to draw apart share one shape.
    slots = (shown["time"] / (np.ptp(shown["time"]) / _MOST_SHAPES or 1)).round()
    times = shown["time"].groupby(slots).transform("median")
    figure.add_violin(
        x=times.to_numpy(),
        y=shown["size"].to_numpy(),
        points=False,
        box_visible=True,
        spanmode="hard",
        scalemode="width",
        width=np.ptp(times) / max(times.nunique(), 6) * 0.8 or None,
        line={"color": BLUE, "width": 1},
        hoverinfo="y",
    )
    return figure


def fan(plan: Plan, pond: str) -> go.Figure:
    """One pond's samples and its forecast with ranges, over the other ponds' samples."""
    farm = plan.farm
    outlook = plan.outlooks[pond]
    figure = new_figure(farm.records.time_label, farm.records.size_label, _FORECAST_HEIGHT)
    time_to_harvest = plan.calendar["time"][pond] - outlook.last_time
    forecast_span = _PAST_THE_HORIZON * farm.usual_horizon
    if time_to_harvest > 0:
        forecast_span = max(forecast_span, _PAST_THE_HARVEST * time_to_harvest)
    t = outlook.last_time + np.linspace(_JUST_AHEAD, 1, 60) * forecast_span
    ponds = list(farm.samplings[farm.samplings["time"] <= t[-1]].groupby("pond", sort=False))
    peers = (
        (str(n), rows["time"], rows["size"]) for n, rows in ponds[-_MOST_PEERS_DRAWN:] if n != pond
    )
    figure.add_trace(
        bundle(peers, NEUTRAL, 1).update(
            opacity=0.5, name=literal(say("Other ponds")), showlegend=len(ponds) > 1
        )
    )
    for level, opacity in _BANDS.items():
        figure.add_trace(
            band(
                t,
                outlook.interval(t, level),
                say("{level} range", level=percent(level)),
                SKY_BLUE,
                opacity,
            )
        )
    figure.add_trace(line(t, outlook.predict(t), say("Forecast"), BLUE, 3).update(line_dash="dash"))
    samples = farm.samplings[farm.samplings["pond"] == pond]
    sampled = line(samples["time"].to_numpy(), samples["size"].to_numpy(), pond, BLUE, 2.5)
    figure.add_trace(sampled.update(mode="lines+markers"))
    # A target of twice the last forecast size would squash the plot, so it is left off.
    if plan.target < 2 * outlook.predict(t[-1]):
        figure.add_hline(
            plan.target,
            line={"color": VERMILION, "width": 1.5, "dash": "dot"},
            annotation={"text": literal(say("Target"))},
            annotation_position="top left",
        )
    return figure.update_layout(legend_traceorder="reversed")


def next_ponds(plan: Plan) -> list[str]:
    """The first of the ponds that have a date: as many as fit beside the forecast."""
    ahead = list(plan.calendar.index[plan.calendar["status"] == Status.AHEAD])
    return ahead[: rows_that_fit(ahead, _FORECAST_HEIGHT)]


def next_harvests(plan: Plan) -> go.Figure:
    """The start of the calendar, as tall as the forecast beside it."""
    return calendar(plan, len(next_ponds(plan)), least_height=_FORECAST_HEIGHT)


def calendar(plan: Plan, most: int = _MOST_IN_A_CALENDAR, least_height: int = 0) -> go.Figure:
    """A bar over each pond's 80% range, with a mark on its expected day."""
    ahead = plan.calendar[plan.calendar["status"] == Status.AHEAD]
    shown = ahead.head(most)
    figure = new_figure("" if plan.is_dated else plan.farm.records.time_label, "")
    explain(figure, say("Each bar is an 80% range, and its mark is the expected day."))
    if len(shown) < len(ahead):
        note(figure, say("The first {n} of {total} ponds", n=len(shown), total=len(ahead)))
    rows = np.arange(len(shown))
    # A range with no end runs beyond all the others, and ends in an arrow.
    is_open = shown["latest"].isna()
    furthest = pd.concat([shown["latest"], shown["expected"]]).max()
    last = shown["latest"].fillna(furthest + (furthest - shown["earliest"].min()) / 2)
    figure.add_scatter(
        x=[x for pair in zip(shown["earliest"], last, strict=True) for x in (*pair, None)],
        y=[y for row in rows for y in (row, row, None)],
        mode="lines",
        line={"color": SKY_BLUE, "width": 12},
        hoverinfo="x",
    )
    figure.add_scatter(
        x=last[is_open],
        y=rows[is_open.to_numpy()],
        mode="markers",
        marker={"color": SKY_BLUE, "size": 22, "symbol": "triangle-right"},
        hoverinfo="skip",
    )
    marker = {"color": BLUE, "size": 12, "symbol": "diamond"}
    figure.add_scatter(x=shown["expected"], y=rows, mode="markers", marker=marker, hoverinfo="x")
    names = [str(name) for name in shown.index]
    return name_the_rows(figure, names, least_height).update_layout(showlegend=False)
