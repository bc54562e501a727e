"""What a curve leaves unexplained."""

from typing import Literal

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.numerics.fitting.fit import Fit
from growthcore.presenting.plots.curves import line, model_colour
from growthcore.presenting.plots.style import (
    NEUTRAL,
    hover_with_row,
    new_figure,
    point_marker,
    row_id_options,
    rows_to_draw,
)
from growthcore.records.records import Records
from growthcore.text import Text, say, titled, translate

_FITTED = {"length": say("Fitted length"), "weight": say("Fitted weight"), None: say("Fitted size")}
# With more points than this a wave is hard to see, so a line is drawn through their averages.
_CROWDED = 40
# That line averages at most this many stretches, each of at least this many points.
_MOST_STRETCHES = 20
_FEWEST_IN_A_STRETCH = 8


def residual_label(records: Records, fit: Fit) -> Text:
    """The title of an axis of this fit's residuals."""
    if fit.error == "multiplicative":
        return say("ln(measured / fitted)")
    return titled(say("Measured − fitted"), records.units.size)


def residual_points(rows: pd.DataFrame, fit: Fit, against: Literal["time", "size"]) -> pd.DataFrame:
    """The x and y at which `residuals` draws each row, so that rows can be picked."""
    x = rows["time"].to_numpy() if against == "time" else fit.fitted
    return pd.DataFrame({"x": x, "y": fit.residuals}, rows.index)


def residuals(
    records: Records,
    rows: pd.DataFrame,
    fit: Fit,
    against: Literal["time", "size"],
    height: int = 300,
) -> go.Figure:
    """Each row's residual, with a line through their averages where there are many."""
    fitted_label = titled(_FITTED[records.units.kind], records.units.size)
    x_title = records.time_label if against == "time" else fitted_label
    figure = new_figure(x_title, residual_label(records, fit), height)
    table = residual_points(rows, fit, against)
    shown = rows_to_draw(figure, table)
    figure.add_hline(0, line={"color": NEUTRAL, "width": 1.5})
    figure.add_scatter(
        x=shown["x"].to_numpy(),
        y=shown["y"].to_numpy(),
        **row_id_options(shown.index),
        mode="markers",
        marker=point_marker(
            len(shown), NEUTRAL if len(table) > _CROWDED else model_colour(fit.model)
        ),
        hovertemplate=hover_with_row(),
    )
    if len(table) > _CROWDED:
        stretches = min(_MOST_STRETCHES, len(table) // _FEWEST_IN_A_STRETCH)
        means = table.groupby(np.ceil(table["x"].rank(pct=True) * stretches)).mean()
        x, y = means["x"].to_numpy(), means["y"].to_numpy()
        figure.add_trace(line(x, y, translate("Average"), model_colour(fit.model), 2.5))
    figure.update_layout(showlegend=False)
    return figure
