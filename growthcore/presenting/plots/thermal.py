"""The water that the animals grew in."""

import numpy as np
import plotly.graph_objects as go

from growthcore.analyses.clock import DegreeDayFit
from growthcore.presenting.plots.curves import line
from growthcore.presenting.plots.style import PALETTE, bundle, new_figure
from growthcore.records.records import Records

_MOST_DRAWN = 40


def temperatures(records: Records, thermal: DegreeDayFit, group: str | None) -> go.Figure:
    """Each pond's, with its gaps filled, and the average that the typical curve is drawn for."""
    warmth, crops = thermal.warmth, thermal.crops(group)
    figure = new_figure(records.time_label, "Water (°C)", 280)
    t = (warmth.days[:-1] + 0.5) / warmth.unit
    lines = (
        (thermal.names[crop], t, np.where(warmth.is_stocked[crop], warmth.daily[crop], np.nan))
        for crop in crops[:: -(-len(crops) // _MOST_DRAWN)]
    )
    figure.add_trace(bundle(lines, PALETTE[5], 1))
    figure.add_trace(line(t, warmth.daily[crops].mean(axis=0), "Average", PALETTE[0], 2.5))
    return figure.update_layout(showlegend=False)
