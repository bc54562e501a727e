"""Shaded bands around a curve."""

import numpy as np
import plotly.graph_objects as go
from plotly.colors import hex_to_rgb, unlabel_rgb

from growthcore.arrays import Floats
from growthcore.presenting.plots.style import literal


def band(
    x: Floats, limits: tuple[Floats, Floats], name: str, colour: str, opacity: float = 0.22
) -> go.Scatter:
    """The area between the limits, wherever both are finite."""
    lower, upper = limits
    finite = np.isfinite(lower) & np.isfinite(upper)
    red, green, blue = hex_to_rgb(colour) if colour.startswith("#") else unlabel_rgb(colour)
    # The outline runs out along the upper limit, and back along the lower.
    return go.Scatter(
        x=np.concatenate([x[finite], x[finite][::-1]]),
        y=np.concatenate([upper[finite], lower[finite][::-1]]),
        mode="none",
        fill="toself",
        fillcolor=f"rgba({red:.0f}, {green:.0f}, {blue:.0f}, {opacity})",
        name=literal(name),
        hoverinfo="skip",
    )
