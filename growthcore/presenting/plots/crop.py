"""One crop's sizes over the band of the farm's other crops, with its events marked."""

import numpy as np
import plotly.graph_objects as go

from growthcore.analyses.ponds.overview import Overview, band_of_earlier_crops
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.style import (
    BLUE,
    GREEN,
    NEUTRAL,
    ORANGE,
    PINK,
    VERMILION,
    line,
    literal,
    new_figure,
)
from growthcore.records.events import Event
from growthcore.records.ledger.crop import Crop
from growthcore.records.ledger.entries import Entry
from growthcore.records.ledger.losses import periods_of
from growthcore.records.samplings import days_per_unit
from growthcore.text import Text, amount, listed, say

# Each kind of event: its name, its colour and its symbol.
_MARKS = {
    Event.STOCKED: (say("Stocked"), GREEN, "triangle-up"),
    Event.MOVED_IN: (say("Moved in"), PINK, "triangle-right"),
    Event.MOVED_OUT: (say("Moved out"), PINK, "triangle-left"),
    Event.HARVESTED: (say("Harvested"), ORANGE, "triangle-down"),
    Event.DIED: (say("Sudden loss"), VERMILION, "x"),
}
_PARTIAL_HARVEST = (say("Partial harvest"), ORANGE, "triangle-down-open")


def crop_among_others(overview: Overview, name: str) -> go.Figure:
    """Draw a crop's samplings. A grading breaks the line, since the step is not growth."""
    records = overview.metrics.records
    table = overview.metrics.samplings
    figure = new_figure(records.time_label, records.size_label, 290)
    others, is_of_finished = band_of_earlier_crops(overview, name)
    if not others.empty:
        times = others["time"].to_numpy()
        label = say("Earlier crops (80%)") if is_of_finished else say("Other crops (80%)")
        limits = others["lower"].to_numpy(), others["upper"].to_numpy()
        figure.add_trace(band(times, limits, label, NEUTRAL))
        middle = line(times, others["middle"].to_numpy(), say("Their median"), NEUTRAL, 1.5)
        figure.add_trace(middle.update(line_dash="dot"))

    series = table[table["crop"] == name].groupby("pond", observed=True)
    for position, (_series, rows) in enumerate(series):
        sampled = line(rows["time"].to_numpy(), rows["size"].to_numpy(), name, BLUE, 3)
        figure.add_trace(sampled.update(mode="lines+markers", showlegend=position == 0))
    _mark_events(figure, overview.metrics.ledger.crops[name], days_per_unit(records))
    # The marks stand in a row along the foot of the plot, on an axis of their own.
    marks = {"overlaying": "y", "range": (0, 1), "visible": False, "fixedrange": True}
    return figure.update_layout(yaxis2=marks, showlegend=True, margin_t=5)


def _mark_events(figure: go.Figure, crop: Crop, days_in_a_unit: float) -> None:
    periods = periods_of(crop)
    is_a_loss = periods.is_sudden & (periods.falls > 0)
    losses = [Entry(day, Event.DIED, np.nan) for day in periods.ends[is_a_loss]]
    entries = [entry for entry in crop.entries if entry.kind != Event.DIED] + losses
    marked = [(_mark_for(entry, crop), entry) for entry in entries]
    for mark in (*_MARKS.values(), _PARTIAL_HARVEST):
        label, colour, symbol = mark
        if of_kind := [entry for its_mark, entry in marked if its_mark is mark]:
            figure.add_scatter(
                x=[entry.day / days_in_a_unit for entry in of_kind],
                y=[0.04] * len(of_kind),
                yaxis="y2",
                mode="markers",
                name=literal(label),
                marker={"color": colour, "symbol": symbol, "size": 13},
                text=[literal(_about(entry, label)) for entry in of_kind],
                hoverinfo="text",
            )


def _mark_for(entry: Entry, crop: Crop) -> tuple[Text, str, str] | None:
    is_the_end = entry.is_final == 1 or entry.day >= crop.harvested_on
    if entry.kind == Event.HARVESTED and not is_the_end:
        return _PARTIAL_HARVEST
    return _MARKS.get(Event(entry.kind))


def _about(entry: Entry, label: Text) -> Text:
    amounts = []
    if entry.number > 0:
        amounts.append(say("{n} animals", n=round(entry.number)))
    if entry.kg > 0:
        amounts.append(say("{kg} kg", kg=amount(entry.kg)))
    if not amounts:
        return label
    return say("{event}: {amounts}", event=label, amounts=listed(amounts, ","))
