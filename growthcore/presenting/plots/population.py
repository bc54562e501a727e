"""The ponds of a population curve."""

import numpy as np
import plotly.graph_objects as go

from growthcore.analyses.clock.degree_days import DegreeDayRecords
from growthcore.numerics.population.ponds import sizes_of, standings
from growthcore.numerics.population.solution import Population
from growthcore.presenting.plots.style import (
    BLUE,
    NEUTRAL,
    bundle,
    dots,
    evenly_picked,
    new_figure,
)
from growthcore.records.clock import CALENDAR
from growthcore.text import translate

# More lines than this would only be a blur.
_MOST_DRAWN = 150


def own_curves(
    population: Population, colour: str, degree_days: DegreeDayRecords | None = None
) -> go.Scatter:
    """A faint curve for each pond, over the times at which it was sampled."""
    design = population.mixed.design
    first_times = np.minimum.reduceat(design.time, design.pond_starts)
    last_times = np.maximum.reduceat(design.time, design.pond_starts)
    shown = range(len(design.names))[evenly_picked(len(design.names), _MOST_DRAWN)]
    # On degree-days a curve bends with the seasons, and needs more points.
    points = 60 if degree_days else 30
    lines = []
    for pond in shown:
        name = design.names[pond]
        clock = degree_days.clock_of_pond(name) if degree_days else CALENDAR
        times = np.linspace(clock.when(first_times[pond]), clock.when(last_times[pond]), points)
        lines.append((name, times, sizes_of(population, pond, clock.read(times))))
    if len(shown) == len(design.names):
        label = translate("Each pond")
    else:
        label = translate("{n} of the ponds", n=len(shown))
    return bundle(lines, colour, 1).update(opacity=0.35, name=label, showlegend=True)


def deviations(population: Population) -> go.Figure:
    """A dot for each pond: how its size and its pace differ from the typical pond's."""
    table = standings(population)
    y_title = translate("Gain (%)") if population.mixed.design.by_gain else translate("Pace (%)")
    figure = new_figure(translate("Size, beside the typical pond (%)"), y_title, 320)
    figure.add_hline(0, line={"color": NEUTRAL, "width": 1})
    figure.add_vline(0, line={"color": NEUTRAL, "width": 1})
    return dots(figure, table["size"], table["pace"], table.index.to_series(), BLUE)
