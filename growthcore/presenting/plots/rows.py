"""The names of a plot's rows, placed so that they leave it the width of a phone."""

from collections.abc import Sequence

import plotly.graph_objects as go

from growthcore.presenting.plots.style import literal
from growthcore.text import render

# Beside the plot, a longer name would leave it under 240 pixels on a phone.
_MOST_LETTERS_BESIDE = 8
# A longer one would not fit across a phone even above its row.
_MOST_LETTERS_ABOVE = 50
_PIXELS_AROUND = 100
_PIXELS_IN_A_ROW = 24
_PIXELS_IN_A_ROW_UNDER_ITS_NAME = 40


def name_the_rows(figure: go.Figure, names: Sequence[str], least_height: int = 0) -> go.Figure:
    """Name the rows at y = 0, 1, 2… from the top, and make the figure tall enough for them.

    Short names stand beside the plot, and long ones each above its row.
    """
    written = [render(name) for name in names]
    figure.update_yaxes(range=(len(written) - 0.5, -0.8), tickvals=list(range(len(written))))
    if _fit_beside(written):
        figure.update_yaxes(ticktext=[literal(name) for name in written])
        pixels = _PIXELS_IN_A_ROW
    else:
        above = [_name_above(row, name) for row, name in enumerate(written)]
        figure.update_layout(annotations=[*figure.layout.annotations, *above])
        figure.update_yaxes(showticklabels=False)
        pixels = _PIXELS_IN_A_ROW_UNDER_ITS_NAME
    return figure.update_layout(height=max(_PIXELS_AROUND + pixels * len(written), least_height))


def rows_that_fit(names: Sequence[str], height: int) -> int:
    """How many rows with such names a figure of this height can hold."""
    pixels = _PIXELS_IN_A_ROW if _fit_beside(names) else _PIXELS_IN_A_ROW_UNDER_ITS_NAME
    return (height - _PIXELS_AROUND) // pixels


def _fit_beside(names: Sequence[str]) -> bool:
    return max(map(len, names), default=0) <= _MOST_LETTERS_BESIDE


def _name_above(row: int, name: str) -> dict[str, object]:
    if len(name) > _MOST_LETTERS_ABOVE:
        # Names often differ only at their ends, so it is the middle that is left out.
        half = _MOST_LETTERS_ABOVE // 2
        name = f"{name[: half - 1]}…{name[-half:]}"
    return {
        "text": literal(name),
        "xref": "paper",
        "x": 0,
        "xanchor": "left",
        "y": row,
        "yanchor": "bottom",
        "yshift": 6,
        "showarrow": False,
    }
