"""Fitted curves as they are drawn. Each looks the same in the plots of size, residual and rate."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.arrays import Floats
from growthcore.models import CURVES, find_curve, is_typed
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.presenting.plots.style import BLUE, PALETTE, bundle, line, literal
from growthcore.records.clock import CALENDAR, Clock

# Mostly Paul Tol's muted and light colours, for the curves after the first seven.
_MODEL_COLOURS = (
    *PALETTE[:7],
    *("#7B6FD0", "#999933", "#6B7A8F", "#CC6677", "#A6761D", "#117733", "#EE8866"),
    *("#AA4499", "#77AADD"),
)
# No curve that is fitted unasked has one of these.
_TYPED_COLOURS = ("#DC2F2F", "#8A4FF0", "#8C564B", "#F02FA8")
# A seasonal curve needs two points a month to show its waves, up to what a browser draws briskly.
_POINTS_A_YEAR = 24
_MOST_POINTS = 1_500
# More curves than this are drawn as one faint bundle, of fewer points each.
_MOST_SEPARATE_LINES = 40
_POINTS_OF_A_LINE = 100
_POINTS_IN_A_BUNDLE = 30

BOLD = 3.5
THIN = 1.6


@dataclass(frozen=True, eq=False)
class DrawnCurve:
    """A fit, the rows that it was fitted to, and how its lines look."""

    name: str
    fit: Fit
    rows: pd.DataFrame
    clock: Clock
    colour: str
    width: float
    is_listed: bool = True

    @property
    def legend_group(self) -> str:
        """What ties its traces together, in one figure and across figures."""
        return literal(self.name)

    def sizes(self, times: Floats) -> Floats:
        """Its size at these calendar times."""
        return self.fit.predict(self.clock.read(times))

    def rates(self, times: Floats) -> Floats:
        """Its gain for one unit of calendar time, at these calendar times."""
        return self.fit.rate(self.clock.read(times)) * self.clock.pace(times)


def model_colour(model: str) -> str:
    """The colour that a model has in every plot."""
    if is_typed(model):
        return _TYPED_COLOURS[zlib.crc32(model.encode()) % len(_TYPED_COLOURS)]
    return _MODEL_COLOURS[list(CURVES).index(model) % len(_MODEL_COLOURS)]


def models_as_drawn(
    fits: Sequence[Fit], rows: pd.DataFrame, clock: Clock = CALENDAR
) -> list[DrawnCurve]:
    """Several models of the same rows. The first is the boldest."""
    curves: list[DrawnCurve] = []
    for rank, fit in enumerate(fits):
        # Two typed equations may have drawn the same colour by chance.
        taken = {curve.colour for curve in curves}
        free = [c for c in (model_colour(fit.model), *_TYPED_COLOURS) if c not in taken]
        colour = free[0] if free else model_colour(fit.model)
        curves.append(DrawnCurve(fit.name, fit, rows, clock, colour, THIN if rank else BOLD))
    return curves


def observed_times(fit: Fit, points: int = _POINTS_OF_A_LINE) -> Floats:
    """Times from the first observation to the last, close enough to show every season."""
    scale = internals(fit).data.scale
    if scale.year and find_curve(fit.model).has_waves:
        points = max(points, int(_POINTS_A_YEAR * scale.span / scale.year))
    return np.linspace(scale.first, scale.last, min(points, _MOST_POINTS))


def drawn_times(fit: Fit, rows: pd.DataFrame, points: int = _POINTS_OF_A_LINE) -> Floats:
    """Calendar times at which to draw a fit over its rows, whatever clock the fit is on."""
    return np.linspace(rows["time"].min(), rows["time"].max(), len(observed_times(fit, points)))


def lines_of(
    curves: Sequence[DrawnCurve], points: Callable[[DrawnCurve, Floats], tuple[Floats, Floats]]
) -> list[go.Scatter]:
    """A line for each curve, the boldest on top. `points` gives its x and y for some times."""
    lines = []
    if len(curves) > _MOST_SEPARATE_LINES:
        bundled = (
            (curve.name, *points(curve, drawn_times(curve.fit, curve.rows, _POINTS_IN_A_BUNDLE)))
            for curve in curves
        )
        lines.append(bundle(bundled, BLUE, 1).update(opacity=0.4))
        curves = [curve for curve in curves if curve.is_listed]
    # Plotly draws later traces over earlier ones.
    for rank, curve in sorted(enumerate(curves), key=lambda ranked: ranked[1].width):
        x, y = points(curve, drawn_times(curve.fit, curve.rows))
        looks = {"legendrank": rank, "legendgroup": curve.legend_group}
        lines.append(
            line(x, y, curve.name, curve.colour, curve.width, showlegend=curve.is_listed, **looks)
        )
    return lines
