"""The pictures of a trial: its design, its course, and dose against response."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.comparison.design import Design
from growthcore.analyses.comparison.dose import DoseResponse
from growthcore.analyses.comparison.labels import in_order
from growthcore.analyses.comparison.tested import AncovaResult
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.curves import line
from growthcore.presenting.plots.style import (
    NEUTRAL,
    PALETTE,
    dots,
    group_colours,
    literal,
    new_figure,
    note,
)
from growthcore.records.records import Records
from growthcore.text import titled

_MOST_IN_A_ROW = 24


def diagram(design: Design) -> go.Figure:
    """A row for each treatment and a square for each replicate, hollow if it was left out."""
    ponds = design.outcomes.ponds
    ponds = ponds.assign(cell=design.cell_names(ponds)).sort_values(
        ["is_kept", "pond"], ascending=[False, True]
    )
    order, colours = (
        in_order(ponds["cell"]),
        group_colours(in_order(ponds.get("f0", ponds["cell"]))),
    )
    ponds = ponds.assign(place=ponds.groupby("cell").cumcount())
    figure = new_figure("", "", 50 + 24 * len(order))
    if ponds["place"].max() >= _MOST_IN_A_ROW:
        note(figure, f"The first {_MOST_IN_A_ROW} of each")
    ponds = ponds[ponds["place"] < _MOST_IN_A_ROW]
    names = ponds["pond"] + (", block " + ponds["block"] if "block" in ponds else "")
    figure.add_scatter(
        x=ponds["place"],
        y=ponds["cell"].map(literal),
        text=names.map(literal),
        mode="markers",
        marker={
            "size": 15,
            "symbol": np.where(ponds["is_kept"], "square", "square-open"),
            "color": ponds.get("f0", ponds["cell"]).map(colours),
        },
        hovertemplate="%{text}<extra></extra>",
    )
    figure.update_xaxes(visible=False, range=(-0.7, _MOST_IN_A_ROW))
    levels = [literal(cell) for cell in reversed(order)]
    return figure.update_yaxes(type="category", categoryarray=levels, showgrid=False)


def finals(tested: AncovaResult) -> go.Figure:
    """Each replicate's final size, by every combination of the factors."""
    design, units = tested.design, tested.units
    plots = design.outcomes.plots
    others = [key for key in (*design.factors, *design.within) if key != "f0"]
    main, others = (others[0], others[1:]) if design.composite else ("f0", others)
    places = plots[others].agg(" × ".join, axis="columns").map(literal)
    figure = new_figure(
        " × ".join(design.names[key] for key in others),
        titled(f"Final {units.noun}", units.size),
        340,
    )
    for level, colour in group_colours(in_order(plots[main])).items():
        own = (plots[main] == level).to_numpy()
        figure.add_box(
            x=places[own],
            y=np.exp(tested.end[own]),
            name=literal(level),
            marker_color=colour,
            boxpoints="all",
            pointpos=0,
            fillcolor="rgba(0, 0, 0, 0)",
            line_width=0,
            text=plots["pond"][own].map(literal),
            hoveron="points",
            showlegend=False,
        )
        # A box with no outline has nothing to show in the legend.
        figure.add_scatter(
            x=[None], y=[None], mode="markers", name=literal(level), marker_color=colour
        )
    figure.update_xaxes(type="category", categoryarray=in_order(places))
    figure.update_layout(legend_itemclick=False, legend_itemdoubleclick=False)
    return figure.update_layout(boxmode="group", legend_title_text=literal(design.names[main]))


def course(records: Records, table: pd.DataFrame, first: str, second: str) -> go.Figure:
    figure = new_figure(records.time_label, f"{second} against {first} (%)", 330)
    figure.add_hline(0, line={"color": NEUTRAL, "width": 1.5})
    t, (lead, lower, upper) = table.index.to_numpy(), table.to_numpy().T
    figure.add_trace(band(t, (lower, upper), "95% band, for all times together", PALETTE[0]))
    figure.add_trace(line(t, lead, second, PALETTE[0], 3).update(mode="lines+markers"))
    return figure.update_layout(showlegend=False)


def response(tested: AncovaResult, found: DoseResponse) -> go.Figure:
    units = tested.units
    figure = new_figure(tested.design.names["f0"], titled(f"Final {units.noun}", units.size), 360)
    dots(figure, found.dose, found.size)
    doses = np.linspace(found.dose.min(), found.dose.max(), 200)
    for rank, (shape, row) in enumerate(found.table.iterrows()):
        sizes, colour = found.predict(str(shape), doses), PALETTE[rank]
        figure.add_trace(line(doses, sizes, str(shape), colour, 1.6 if rank else 3.5))
        if not rank:
            lower, upper = row[["lower", "upper"]].clip(doses[0], doses[-1])
            figure.add_vrect(lower, upper, fillcolor=colour, opacity=0.12, line_width=0)
    return figure
