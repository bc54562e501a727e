"""Which rows a click, a box or a lasso on a plot stands for."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from growthcore.arrays import Floats, Mask


def picked_rows(points: pd.DataFrame, selection: Mapping[str, Any]) -> list[int]:
    """The rows of `points`, with columns x and y, in Plotly's selection.

    A box or a lasso also takes the rows that a thinned plot did not draw.
    """
    x, y = points["x"].to_numpy(), points["y"].to_numpy()
    clicked = [np.ravel(p["customdata"])[0] for p in selection["points"] if "customdata" in p]
    inside = points.index.isin(clicked)
    for box in selection["box"]:
        inside |= _is_between(x, box["x"]) & _is_between(y, box["y"])
    for lasso in selection["lasso"]:
        inside |= _is_inside_outline(x, y, lasso["x"], lasso["y"])
    return [int(row) for row in points.index[inside]]


def _is_between(values: Floats, ends: Sequence[float]) -> Mask:
    """Which values lie between two ends, which may come in either order."""
    return (values >= min(ends)) & (values <= max(ends))


def _is_inside_outline(x: Floats, y: Floats, xs: Sequence[float], ys: Sequence[float]) -> Mask:
    """A point is inside if a ray from it crosses the outline an odd number of times."""
    inside = np.zeros(len(x), dtype=bool)
    for x1, y1, x2, y2 in zip(xs, ys, np.roll(xs, 1), np.roll(ys, 1), strict=True):
        if y1 != y2:
            # The ray runs to the right, and each edge that it crosses flips the answer.
            is_level_with_edge = (y1 > y) != (y2 > y)
            edge_x = x1 + (x2 - x1) * (y - y1) / (y2 - y1)
            inside ^= is_level_with_edge & (x < edge_x)
    return inside
