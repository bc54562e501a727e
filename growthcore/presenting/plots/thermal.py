"""The water that the animals grew in."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.clock.degree_days import DegreeDayRecords
from growthcore.presenting.plots.style import (
    BLUE,
    SKY_BLUE,
    bundle,
    evenly_picked,
    line,
    new_figure,
)
from growthcore.records.records import Records
from growthcore.text import translate

# More lines than this would only be a blur.
_MOST_DRAWN = 40


def temperatures(records: Records, degree_days: DegreeDayRecords, rows: pd.DataFrame) -> go.Figure:
    """The temperature of each pond of the rows, with its gaps filled, and their average."""
    water = degree_days.water
    crops = degree_days.crops_in(rows)
    figure = new_figure(records.time_label, translate("Water (°C)"), 280)
    times = water.middays / water.days_per_unit
    names = list(degree_days.crop_numbers)
    lines = (
        (names[crop], times, np.where(water.is_stocked[crop], water.daily[crop], np.nan))
        for crop in crops[evenly_picked(len(crops), _MOST_DRAWN)]
    )
    figure.add_trace(bundle(lines, SKY_BLUE, 1))
    average = water.daily[crops].mean(axis=0)
    figure.add_trace(line(times, average, translate("Average"), BLUE, 2.5))
    return figure.update_layout(showlegend=False)
