"""The plots of a trial: its design, its final sizes, its course, and dose against response."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.comparison.design import Design
from growthcore.analyses.comparison.dose import DoseResponse, Shape
from growthcore.analyses.comparison.final_sizes import AncovaResult
from growthcore.analyses.comparison.outcomes import FIRST
from growthcore.analyses.comparison.result import ComparisonResult
from growthcore.analyses.comparison.sentences import crossed_names, final_size_label
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.rows import name_the_rows
from growthcore.presenting.plots.style import (
    BLUE,
    NEUTRAL,
    PALETTE,
    dots,
    explain,
    group_colours,
    line,
    literal,
    new_figure,
    note,
)
from growthcore.records.labels import in_order
from growthcore.text import Text, say, titled, translate, verbatim

SHAPE_NAMES: dict[Shape, Text] = {
    "broken line": say("Broken line"),
    "quadratic plateau": say("Quadratic plateau"),
    "quadratic": say("Quadratic"),
}
# More squares than this do not fit across a phone.
_MOST_IN_A_ROW = 24
# A row has room for at least this many, so that a few squares stay together.
_FEWEST_PLACES = 14


def diagram(design: Design) -> go.Figure:
    """A row for each treatment and a square for each replicate, hollow if it was left out."""
    ponds = design.outcomes.ponds
    ponds = ponds.assign(cell=design.cell_names(ponds))
    ponds = ponds.sort_values(["is_kept", "pond"], ascending=[False, True])
    ponds = ponds.assign(place=ponds.groupby("cell").cumcount())
    cells = in_order(ponds["cell"])
    coloured_by = FIRST if FIRST in ponds else "cell"
    colours = group_colours(in_order(ponds[coloured_by]))

    figure = new_figure("", "")
    if ponds["place"].max() >= _MOST_IN_A_ROW:
        note(figure, translate("The first {n} of each", n=_MOST_IN_A_ROW))
    ponds = ponds[ponds["place"] < _MOST_IN_A_ROW]
    names = list(ponds["pond"])
    if "block" in ponds:
        names = [
            translate("{pond}, block {block}", pond=pond, block=block)
            for pond, block in zip(names, ponds["block"], strict=True)
        ]
    figure.add_scatter(
        x=ponds["place"],
        y=ponds["cell"].map(cells.index),
        text=[literal(name) for name in names],
        mode="markers",
        marker={
            "size": 15,
            "symbol": np.where(ponds["is_kept"], "square", "square-open"),
            "color": ponds[coloured_by].map(colours),
        },
        hovertemplate="%{text}<extra></extra>",
    )
    figure.update_xaxes(visible=False, range=(-0.7, max(ponds["place"].max() + 1, _FEWEST_PLACES)))
    return name_the_rows(figure, cells).update_yaxes(showgrid=False)


def finals(ancova: AncovaResult) -> go.Figure:
    """Each replicate's final size, coloured by one factor and placed by the others."""
    design = ancova.design
    units = ancova.units
    plots = design.outcomes.plots
    placed_by = [key for key in (*design.factors, *design.within) if key != FIRST] or [FIRST]
    coloured_by = placed_by.pop(0) if design.is_composite else FIRST
    places = plots[placed_by].agg(" × ".join, axis="columns").map(literal)
    x_title = crossed_names([verbatim(design.names[key]) for key in placed_by])
    figure = new_figure(x_title, titled(final_size_label(units), units.size), 380)
    for level, colour in group_colours(in_order(plots[coloured_by])).items():
        is_at_level = (plots[coloured_by] == level).to_numpy()
        # A box with no outline sets its points beside those of the other levels.
        figure.add_box(
            x=places[is_at_level],
            y=np.exp(design.outcomes.log_end[is_at_level]),
            name=literal(level),
            marker_color=colour,
            boxpoints="all",
            pointpos=0,
            fillcolor="rgba(0, 0, 0, 0)",
            line_width=0,
            text=plots["pond"][is_at_level].map(literal),
            hoveron="points",
            showlegend=False,
        )
        # Such a box has nothing to show in the legend, so an empty trace stands in for it.
        figure.add_scatter(
            x=[None], y=[None], mode="markers", name=literal(level), marker_color=colour
        )
    explain(figure, say("Each point is one replicate."))
    figure.update_xaxes(type="category", categoryarray=in_order(places))
    figure.update_layout(legend_itemclick=False, legend_itemdoubleclick=False)
    title = literal(design.names[coloured_by])
    return figure.update_layout(boxmode="group", legend_title_text=title)


def course(result: ComparisonResult, lead: pd.DataFrame) -> go.Figure:
    """One level's lead over the reference at each sampling."""
    y_title = translate(
        "{level} against {reference} (%)", level=result.against, reference=result.reference
    )
    figure = new_figure(result.records.time_label, y_title, 330)
    figure.add_hline(0, line={"color": NEUTRAL, "width": 1.5})
    t = lead.index.to_numpy()
    limits = (lead["lower"].to_numpy(), lead["upper"].to_numpy())
    figure.add_trace(band(t, limits, translate("95% band, for all times together"), BLUE))
    explain(figure, say("The shading is a 95% band that holds at all samplings together."))
    centre = line(t, lead["percent"].to_numpy(), result.against, BLUE, 3)
    return figure.add_trace(centre.update(mode="lines+markers")).update_layout(showlegend=False)


def response(ancova: AncovaResult, fitted: DoseResponse) -> go.Figure:
    """The final sizes against the dose. The best shape is bold, and its interval is shaded.

    So is the interval of a shape that fits as well and disagrees.
    """
    y_title = titled(final_size_label(ancova.units), ancova.units.size)
    figure = new_figure(ancova.design.names[FIRST], y_title, 350)
    dots(figure, fitted.dose, fitted.size)
    explain(
        figure,
        say("Each point is one replicate. The shading is the 95% interval of the dose needed."),
    )
    doses = np.linspace(fitted.dose.min(), fitted.dose.max(), 200)
    for rank, shape in enumerate(fitted.shapes):
        width = 3.5 if rank == 0 else 1.6
        sizes = fitted.predict(shape, doses)
        figure.add_trace(line(doses, sizes, SHAPE_NAMES[shape], PALETTE[rank], width))
        if rank == 0 or shape == fitted.dissenter:
            lower, upper = fitted.table.iloc[rank][["lower", "upper"]].clip(doses[0], doses[-1])
            figure.add_vrect(lower, upper, fillcolor=PALETTE[rank], opacity=0.12, line_width=0)
    return figure
