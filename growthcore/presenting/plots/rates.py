"""The growth rate of fitted curves."""

from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from growthcore.arrays import Floats
from growthcore.numerics.fitting.fit import Fit
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.curves import drawn_times, model_colour, model_lines
from growthcore.presenting.plots.style import literal, new_figure
from growthcore.records.clock import CALENDAR, Clock
from growthcore.records.phrases import rate_unit
from growthcore.records.records import Records
from growthcore.records.units import Units
from growthcore.text import Text, titled, translate, verbatim


def rate_label(units: Units) -> Text:
    """The title of an axis of growth rates: 'dW/dt (g/day)'."""
    return titled(verbatim(f"d{units.letter}/dt"), rate_unit(units))


def rates(
    records: Records,
    rows: pd.DataFrame,
    fits: Sequence[Fit],
    t: Floats,
    limits: tuple[Floats, Floats],
    clock: Clock = CALENDAR,
) -> go.Figure:
    """dy/dt over the observed period, against time and size. The first fit has `limits` at `t`."""
    figure = new_figure(records.time_label, rate_label(records.units), 380)
    times = [drawn_times(fit, rows) for fit in fits]
    slopes = []
    sizes = []
    for fit, its_times in zip(fits, times, strict=True):
        slopes.append(fit.rate(clock.read(its_times)) * clock.pace(its_times))
        sizes.append(fit.predict(clock.read(its_times)))
    colour = model_colour(fits[0].model)
    name = translate("95% confidence band")
    by_size = band(fits[0].predict(clock.read(t)), limits, name, colour)
    by_size.update(xaxis="x2", showlegend=False)
    figure.add_traces([band(t, limits, name, colour), by_size])
    figure.add_traces(model_lines(fits, times, slopes))
    for trace in model_lines(fits, sizes, slopes):
        figure.add_trace(trace.update(xaxis="x2", showlegend=False))

    figure.update_layout(
        xaxis2={**figure.layout.xaxis.to_plotly_json(), "domain": (0.53, 1), "anchor": "y"},
        xaxis_domain=(0, 0.47),
        legend={"orientation": "h", "y": -0.3, "yanchor": "top", "traceorder": "normal"},
        showlegend=True,
    )
    figure.update_layout(xaxis2_title_text=literal(records.size_label), yaxis_rangemode="tozero")
    # A curve that fits badly must not flatten the one that matters.
    top = 2 * float(slopes[0].max())
    if slopes[0].min() >= 0 and 0 < top < max(float(slope.max()) for slope in slopes):
        figure.update_yaxes(range=(0, top))
    return figure
