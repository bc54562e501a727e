"""The growth rate of fitted curves."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.presenting.plots.drawn_curves import DrawnCurve, lines_of
from growthcore.presenting.plots.style import (
    evenly_picked,
    explain,
    hover,
    new_figure,
    point_marker,
)
from growthcore.records.phrases import rate_unit
from growthcore.records.rates import Rates
from growthcore.records.records import Records
from growthcore.records.units import Units
from growthcore.text import Text, say, titled, translate, verbatim

# The axis reaches this many times the boldest curve's fastest growth, if anything goes that high.
_HEADROOM = 2
_MOST_GAINS_DRAWN = 600


def rate_label(units: Units, rates: Rates | None = None) -> Text:
    """The title of an axis of growth rates: 'dW/dt (g a day)'. With None they are not converted."""
    unit = rates.unit(units.size) if rates else rate_unit(units)
    return titled(verbatim(f"d{units.letter}/dt"), unit)


def rates_over_time(
    records: Records,
    curves: Sequence[DrawnCurve],
    rates: Rates,
    gains: pd.DataFrame,
    height: int,
    under: Sequence[go.Scatter] = (),
) -> go.Figure:
    """The curves' growth rates, in front of the `gains` that were measured between samplings."""
    figure = new_figure(records.time_label, rate_label(records.units, rates), height)
    shown = gains.iloc[evenly_picked(len(gains), _MOST_GAINS_DRAWN)]
    figure.add_scatter(
        x=shown["time"].to_numpy(),
        y=shown["rate"].to_numpy() * rates.factor,
        mode="markers",
        marker={**point_marker(len(shown)), "size": 5},
        name=translate("Measured gain"),
        hovertemplate=hover(translate("Measured gain")),
    )
    lines = lines_of(curves, lambda curve, times: (times, curve.rates(times) * rates.factor))
    figure.add_traces([*under, *lines])
    if len(shown):
        explain(figure, say("The points are the gains that were measured between samplings."))
    _keep_in_view(figure, curves)
    return figure


def rates_by_size(records: Records, curves: Sequence[DrawnCurve], rates: Rates) -> go.Figure:
    """The curves' growth rates against their sizes."""
    figure = new_figure(records.size_label, rate_label(records.units, rates), 380)
    figure.add_traces(
        lines_of(curves, lambda curve, t: (curve.sizes(t), curve.rates(t) * rates.factor))
    )
    _keep_in_view(figure, curves)
    return figure


def _keep_in_view(figure: go.Figure, curves: Sequence[DrawnCurve]) -> None:
    """Neither a curve that fits badly nor a noisy gain may flatten the curve that matters."""
    figure.update_yaxes(rangemode="tozero")
    if any(curve.rows is not curves[0].rows for curve in curves):
        return  # Every group's curve matters.
    boldest = figure.data[-1].y
    drawn = np.concatenate([trace.y for trace in figure.data])
    reach = _HEADROOM * np.abs(boldest).max()
    if np.abs(drawn).max() > reach > 0:
        lowest = max(min(drawn.min(), 0), _HEADROOM * min(boldest.min(), 0) - reach / 4)
        figure.update_yaxes(range=(lowest, min(reach, 1.05 * drawn.max())))
