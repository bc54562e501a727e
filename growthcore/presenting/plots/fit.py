"""The pictures of the Fit page: the curves over the data, their residuals and their rates."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.growth.detail import CurveDetail
from growthcore.analyses.growth.gains import measured_gains
from growthcore.analyses.growth.groups import GroupsResult
from growthcore.analyses.growth.result import GrowthResult
from growthcore.numerics.fitting.fit import Fit
from growthcore.numerics.population.ponds import new_pond
from growthcore.presenting.blocks import Plots
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.curves import group_curves, model_curves
from growthcore.presenting.plots.drawn_curves import (
    BOLD,
    THIN,
    DrawnCurve,
    drawn_times,
    models_as_drawn,
)
from growthcore.presenting.plots.observations import add_means
from growthcore.presenting.plots.population import own_curves
from growthcore.presenting.plots.rates import rates_by_size, rates_over_time
from growthcore.presenting.plots.residuals import residuals_of_each
from growthcore.presenting.plots.style import (
    NEUTRAL,
    PALETTE,
    VERMILION,
    explain,
    group_colours,
    line,
)
from growthcore.records.rates import Rates
from growthcore.records.records import Records
from growthcore.text import say, translate

# A band is slow to work out, and looks smooth with this many points.
_POINTS_OF_A_BAND = 60
_BAND_OPACITY = 0.28
_WIDE_BAND_OPACITY = 0.12
# In pixels. The large plot is as high as the two beside it, and all fit a small laptop's screen.
_RESIDUALS_HEIGHT = 160
_RATES_HEIGHT = 210
_ROOM_FOR_TICKS = 24
_ROOM_FOR_A_TITLE = 26
_HEIGHT = _RESIDUALS_HEIGHT + _RATES_HEIGHT


def of_the_models(result: GrowthResult, detail: CurveDetail, rates: Rates) -> Plots:
    """Every curve that was fitted. The one in detail is boldest, and alone has a band."""
    curves = _models(result, detail)

    def draw_sizes() -> go.Figure:
        excluded = result.records.excluded_from(result.group)
        under = [_size_band(curves[0], detail)]
        figure = model_curves(result.records, curves, excluded, under, _HEIGHT)
        add_means(figure, result.rows)
        return figure

    def draw_rates() -> go.Figure:
        gains = measured_gains(result.rows)
        under = [_rate_band(curves[0], detail, rates)]
        return rates_over_time(result.records, curves, rates, gains, _RATES_HEIGHT, under)

    return _linked(result.records, curves, draw_sizes, draw_rates)


def of_the_groups(
    result: GroupsResult, fits: Mapping[str, Fit], in_view: str | None, rates: Rates
) -> Plots:
    """One curve for each group. Beyond a few groups, only the one in view shows its points."""
    records = result.records
    groups = records.groups()
    colours = group_colours(groups)
    with_points = dict(colours)
    if len(groups) > len(PALETTE):
        with_points = {in_view: VERMILION} if in_view else {}
    curves = [
        DrawnCurve(
            name=group,
            fit=fit,
            rows=groups[group],
            clock=result.clock_for(groups[group]),
            colour=with_points.get(group, colours[group]),
            width=BOLD if group == in_view else THIN,
            is_listed=group in with_points,
        )
        for group, fit in fits.items()
    ]

    def draw_rates() -> go.Figure:
        shown = list(with_points) or list(groups)
        gains = pd.concat([measured_gains(groups[group]) for group in shown])
        figure = rates_over_time(records, curves, rates, gains, _RATES_HEIGHT)
        return (
            explain(figure, say("The points of all the groups are drawn alike."))
            if len(gains)
            else figure
        )

    draw_sizes = partial(group_curves, records, curves, with_points, _HEIGHT)
    return _linked(records, curves, draw_sizes, draw_rates)


def _linked(
    records: Records,
    curves: Sequence[DrawnCurve],
    draw_sizes: Callable[[], go.Figure],
    draw_rates: Callable[[], go.Figure],
) -> Plots:
    def beside(figure: go.Figure) -> go.Figure:
        figure.update_yaxes(title_font_size=13, nticks=6)
        # Plotly draws a plot again for each margin that it has to measure.
        bottom = _ROOM_FOR_TICKS + (_ROOM_FOR_A_TITLE if figure.layout.xaxis.title.text else 0)
        figure.update_xaxes(automargin=False).update_yaxes(automargin=False)
        return figure.update_layout(showlegend=False, margin={"l": 64, "t": 8, "b": bottom})

    def draw_residuals() -> go.Figure:
        figure = residuals_of_each(records, curves, _RESIDUALS_HEIGHT)
        # It has the times of the plot below it, whose title serves both.
        return beside(figure.update_xaxes(title_text=None, range=_time_range(curves)))

    figures = {
        say("The fitted curves over the measurements"): draw_sizes,
        say("The residuals of each curve"): draw_residuals,
        say("The growth rate of each curve"): lambda: beside(
            draw_rates().update_xaxes(range=_time_range(curves))
        ),
    }
    return Plots(figures, are_linked=True)


def _time_range(curves: Sequence[DrawnCurve]) -> tuple[float, float]:
    first = min(curve.rows["time"].min() for curve in curves)
    last = max(curve.rows["time"].max() for curve in curves)
    margin = (last - first) / 40
    return first - margin, last + margin


def rate_against_size(result: GrowthResult, detail: CurveDetail, rates: Rates) -> go.Figure:
    """Every curve's growth rate against its size."""
    return rates_by_size(result.records, _models(result, detail), rates)


def spread_about_the_curve(result: GrowthResult, detail: CurveDetail) -> go.Figure:
    """The curve in detail, with the range that single animals or other ponds would lie in."""
    curve = _models(result, detail)[0]
    times = drawn_times(detail.fit, result.rows, _POINTS_OF_A_BAND)
    on_clock = result.clock.read(times)
    under = [_size_band(curve, detail)]
    if detail.resampled:
        limits = detail.resampled.prediction_band(on_clock)
        name = translate("95% of measurements")
        under.append(band(times, limits, name, curve.colour, _WIDE_BAND_OPACITY))
        averaged = result.selection.ranking.predict(on_clock)
        name = translate("Weighted average of the curves")
        under.append(line(times, averaged, name, NEUTRAL, 4, line_dash="dot"))
    elif detail.population and detail.population.mixed.design.by_pond:
        lower, upper = new_pond(detail.population, on_clock)
        name = translate("95% of new ponds")
        under.append(band(times, (lower, upper), name, curve.colour, _WIDE_BAND_OPACITY))
        under.append(own_curves(detail.population, curve.colour, result.clock_choice.degree_days))
    return model_curves(result.records, [curve], result.records.excluded_from(result.group), under)


def _models(result: GrowthResult, detail: CurveDetail) -> list[DrawnCurve]:
    others = (fit for fit in result.selection.ranking.fits if fit is not detail.fit)
    return models_as_drawn([detail.fit, *others], result.rows, result.clock)


def _size_band(curve: DrawnCurve, detail: CurveDetail) -> go.Scatter:
    times = drawn_times(curve.fit, curve.rows, _POINTS_OF_A_BAND)
    limits = detail.size_limits(curve.clock.read(times))
    trace = band(times, limits, translate("95% confidence band"), curve.colour, _BAND_OPACITY)
    return trace.update(legendgroup=curve.legend_group)


def _rate_band(curve: DrawnCurve, detail: CurveDetail, rates: Rates) -> go.Scatter:
    times = drawn_times(curve.fit, curve.rows, _POINTS_OF_A_BAND)
    lower, upper = detail.limits(lambda curves: curves.rate(curve.clock.read(times)))
    factor = curve.clock.pace(times) * rates.factor
    limits = lower * factor, upper * factor
    trace = band(times, limits, translate("95% confidence band"), curve.colour, _BAND_OPACITY)
    return trace.update(legendgroup=curve.legend_group)
