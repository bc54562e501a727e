"""The ponds of a population curve."""

import numpy as np
import plotly.graph_objects as go

from growthcore.plots.style import NEUTRAL, PALETTE, bundle, dots, new_figure
from growthcore.population.ponds import sizes_of, standings
from growthcore.population.solution import Population

_MOST_DRAWN = 150


def own_curves(population: Population, colour: str) -> go.Scatter:
    """Each over the times at which its pond was sampled."""
    design = population.mixed.design
    first, last = (
        pick.reduceat(design.time, design.pond_starts) for pick in (np.minimum, np.maximum)
    )
    times = np.linspace(first, last, 30, axis=1)
    shown = range(0, len(times), -(-len(times) // _MOST_DRAWN))
    lines = ((design.names[i], times[i], sizes_of(population, i, times[i])) for i in shown)
    name = "Each pond" if len(shown) == len(times) else f"{len(shown)} of the ponds"
    return bundle(lines, colour, 1).update(opacity=0.35, name=name, showlegend=True)


def deviations(population: Population) -> go.Figure:
    table = standings(population)
    second = "Gain" if population.mixed.design.by_gain else "Pace"
    figure = new_figure("Size, beside the typical pond (%)", f"{second} (%)", 320)
    for add in (figure.add_hline, figure.add_vline):
        add(0, line={"color": NEUTRAL, "width": 1})
    return dots(figure, table["size"], table["pace"], table.index.to_series(), PALETTE[0])
