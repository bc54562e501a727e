"""The pictures of the Model guide."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from growthcore.models.forms.form import Held
from growthcore.numerics.fitting.sketch import Sketch, Trajectory
from growthcore.presenting.plots.curves import line, model_colour
from growthcore.presenting.plots.observations import measured
from growthcore.presenting.plots.rates import rate_label
from growthcore.presenting.plots.style import NEUTRAL, PALETTE, new_figure, point_marker, thinned
from growthcore.records.records import Records


def sketched(sketch: Sketch, values: Held, records: Records | None) -> tuple[go.Figure, go.Figure]:
    """The curve and its rate at `values`. The axes stay still, so that only the curve moves."""
    frame, units = sketch.curve.frame, sketch.units
    time_label = records.time_label if records else f"Time ({units.time}s)"
    size_label = records.size_label if records else f"{units.noun.capitalize()} ({units.size})"
    sizes, rates = (new_figure(time_label, y, 330) for y in (size_label, rate_label(units)))
    t = np.linspace(frame.first, frame.last, 400)
    start, moved = sketch.at(sketch.starts), sketch.at(values)
    top = float(np.nanmax(start.size(t), initial=frame.scale))
    if records:
        shown = thinned(sizes, records.measurements)
        sizes.add_trace(measured(shown, point_marker(len(shown))))
        top = max(top, float(shown["size"].max()))
    for curve, name, colour, width in (
        (start, "At the start", NEUTRAL, 1.2),
        (moved, sketch.curve.name, model_colour(sketch.curve.id), 3.5),
    ):
        sizes.add_trace(line(t, curve.size(t), name, colour, width))
        rates.add_trace(line(t, curve.rate(t), name, colour, width))
    fastest = float(np.nanmax(start.rate(t), initial=frame.scale / frame.span))
    slowest = float(np.nanmin(start.rate(t), initial=0))
    sizes.update_layout(showlegend=False, yaxis_range=(0, 1.35 * top))
    rates.update_layout(showlegend=False, yaxis_range=(1.5 * slowest, 1.6 * fastest))
    return sizes, rates


def same_index(trajectories: Sequence[Trajectory]) -> tuple[go.Figure, go.Figure]:
    """Weight and daily gain of fish with one phi′ and different asymptotes."""
    weights = new_figure("Days since stocking", "Weight (g)", 330)
    gains = new_figure("Days since stocking", "Daily gain (g/day)", 330)
    for fish, colour in zip(trajectories, PALETTE, strict=False):
        name = f"L∞ {fish.Linf:g} cm, K {fish.K:.2f}"
        weights.add_trace(line(fish.days, fish.weight, name, colour, 2.5))
        gains.add_trace(line(fish.days, fish.gain, name, colour, 2.5))
    weights.update_layout(legend={"x": 0.02, "y": 1, "bgcolor": "rgba(0, 0, 0, 0)"})
    return weights, gains.update_layout(showlegend=False)
