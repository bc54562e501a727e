"""The pictures of the Model guide."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from growthcore.models.forms.form import Held
from growthcore.numerics.fitting.sketch import Sketch, Trajectory
from growthcore.presenting.plots.drawn_curves import model_colour
from growthcore.presenting.plots.observations import measurement_points
from growthcore.presenting.plots.rates import rate_label
from growthcore.presenting.plots.style import (
    NEUTRAL,
    PALETTE,
    line,
    new_figure,
    point_marker,
    rows_to_draw,
)
from growthcore.records.phrases import size_label, time_unit_plural
from growthcore.records.rates import Period, Rates, rates_for
from growthcore.records.records import Records
from growthcore.text import decimals, number, say, titled, translate

# Low enough for a phone to show a curve with its sliders.
_HEIGHT = 300


def sketch_figures(
    sketch: Sketch, values: Held, records: Records | None, period: Period | None = None
) -> tuple[go.Figure, go.Figure]:
    """The curve and its rate at `values`. The axes stay still, so that only the curve moves."""
    scale = sketch.curve.scale
    units = sketch.units
    if records:
        shown_as = rates_for(records, period)
        x_title, y_title = records.time_label, records.size_label
    else:
        # The made-up sizes are of wild fish by the year, or of shrimp by the day.
        shown_as = Rates(units.time, period or ("year" if units.time == "year" else "week"))
        x_title = titled(say("Time"), time_unit_plural(units.time))
        y_title = titled(size_label(units), units.size)
    sizes = new_figure(x_title, y_title, _HEIGHT)
    rates = new_figure(x_title, rate_label(units, shown_as), _HEIGHT)
    times = np.linspace(scale.first, scale.last, 400)
    at_the_start = sketch.at(sketch.starts)
    moved = sketch.at(values)
    largest = float(np.nanmax(at_the_start.size(times), initial=scale.largest_size))
    if records:
        shown = rows_to_draw(sizes, records.measurements)
        sizes.add_trace(measurement_points(shown, point_marker(len(shown))))
        largest = max(largest, float(shown["size"].max()))
    for curve, name, colour, width in (
        (at_the_start, say("At the start"), NEUTRAL, 1.2),
        (moved, sketch.curve.name, model_colour(sketch.curve.id), 3.5),
    ):
        sizes.add_trace(line(times, curve.size(times), name, colour, width))
        rates.add_trace(line(times, curve.rate(times) * shown_as.factor, name, colour, width))
    fastest = float(np.nanmax(at_the_start.rate(times), initial=scale.largest_size / scale.span))
    slowest = float(np.nanmin(at_the_start.rate(times), initial=0))
    # The axes leave room for the curve to be moved up.
    sizes.update_layout(showlegend=False, yaxis_range=(0, 1.35 * largest))
    rates_shown = (1.5 * slowest * shown_as.factor, 1.6 * fastest * shown_as.factor)
    rates.update_layout(showlegend=False, yaxis_range=rates_shown)
    return sizes, rates


def same_index(trajectories: Sequence[Trajectory]) -> tuple[go.Figure, go.Figure]:
    """Weight and daily gain of fish with one phi′ and different asymptotes."""
    weights = new_figure(translate("Days since stocking"), translate("Weight (g)"), 330)
    gains = new_figure(translate("Days since stocking"), translate("Gain (g a day)"), 330)
    for fish, colour in zip(trajectories, PALETTE, strict=False):
        name = translate("L∞ {Linf} cm, K {K}", Linf=number(fish.Linf), K=decimals(fish.K, 2))
        weights.add_trace(line(fish.days, fish.weight, name, colour, 2.5))
        gains.add_trace(line(fish.days, fish.gain, name, colour, 2.5))
    return weights, gains.update_layout(showlegend=False)
