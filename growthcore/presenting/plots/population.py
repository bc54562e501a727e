"""The ponds of a population curve."""

import numpy as np
import plotly.graph_objects as go

from growthcore.analyses.clock import DegreeDayFit
from growthcore.numerics.population.ponds import sizes_of, standings
from growthcore.numerics.population.solution import Population
from growthcore.presenting.plots.style import NEUTRAL, PALETTE, bundle, dots, new_figure
from growthcore.records.clock import CALENDAR

_MOST_DRAWN = 150


def own_curves(
    population: Population, colour: str, thermal: DegreeDayFit | None = None
) -> go.Scatter:
    """Each over the times at which its pond was sampled."""
    design = population.mixed.design
    first, last = (
        pick.reduceat(design.time, design.pond_starts) for pick in (np.minimum, np.maximum)
    )
    shown, lines = range(0, len(first), -(-len(first) // _MOST_DRAWN)), []
    for i in shown:
        clock = thermal.clock_in(design.names[i]) if thermal else CALENDAR
        t = np.linspace(clock.when(first[i]), clock.when(last[i]), 60 if thermal else 30)
        lines.append((design.names[i], t, sizes_of(population, i, clock.read(t))))
    name = "Each pond" if len(shown) == len(first) else f"{len(shown)} of the ponds"
    return bundle(lines, colour, 1).update(opacity=0.35, name=name, showlegend=True)


def deviations(population: Population) -> go.Figure:
    table = standings(population)
    second = "Gain" if population.mixed.design.by_gain else "Pace"
    figure = new_figure("Size, beside the typical pond (%)", f"{second} (%)", 320)
    for add in (figure.add_hline, figure.add_vline):
        add(0, line={"color": NEUTRAL, "width": 1})
    return dots(figure, table["size"], table["pace"], table.index.to_series(), PALETTE[0])
