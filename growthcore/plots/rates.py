"""The growth rate of fitted curves."""

from collections.abc import Sequence
from typing import Literal

import plotly.graph_objects as go

from growthcore.fitting.fit import Fit
from growthcore.fitting.phrases import rate_unit
from growthcore.plots.curves import model_lines, observed_times
from growthcore.plots.style import new_figure
from growthcore.study.study import Study
from growthcore.study.units import Units


def rate_label(units: Units) -> str:
    """'dW/dt (g/day)'."""
    per_time = f"per {units.time}" if units.time else "per unit of time"
    return f"d{units.letter}/dt ({rate_unit(units) or per_time})"


def rates(
    study: Study, fits: Sequence[Fit], against: Literal["time", "size"], height: int = 340
) -> go.Figure:
    """dy/dt of several models, best first, over the observed period."""
    x_title = study.time_label if against == "time" else study.size_label
    figure = new_figure(x_title, rate_label(study.units), height)
    times = [observed_times(fit) for fit in fits]
    pairs = list(zip(fits, times, strict=True))
    xs = times if against == "time" else [fit.predict(t) for fit, t in pairs]
    figure.add_traces(model_lines(fits, xs, [fit.rate(t) for fit, t in pairs]))
    figure.update_yaxes(rangemode="tozero")
    figure.update_layout(legend={"orientation": "h", "y": -0.25, "yanchor": "top"}, showlegend=True)
    return figure
