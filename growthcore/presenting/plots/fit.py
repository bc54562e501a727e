"""The two pictures of the Fit page: the curves over the data, and their growth rates."""

import plotly.graph_objects as go

from growthcore.analyses.growth.detail import CurveDetail
from growthcore.analyses.growth.result import GrowthResult
from growthcore.numerics.fitting.fit import Fit
from growthcore.numerics.population.ponds import new_pond
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.curves import averaged_line, curves, drawn_times, model_colour
from growthcore.presenting.plots.observations import add_means
from growthcore.presenting.plots.population import own_curves
from growthcore.presenting.plots.rates import rates
from growthcore.presenting.plots.style import in_legend_only
from growthcore.text import translate

# A band is slow to work out, and looks smooth with this many points.
_POINTS_OF_A_BAND = 80
_MOST_RIVALS_DRAWN = 3


def curves_over_the_data(result: GrowthResult, detail: CurveDetail) -> go.Figure:
    """The curves over the measurements. The one in detail is boldest, and has a band."""
    times = drawn_times(detail.fit, result.rows, _POINTS_OF_A_BAND)
    on_clock = result.clock.read(times)
    colour = model_colour(detail.fit.model)
    under = [
        band(times, detail.size_limits(on_clock), translate("95% confidence band"), colour, 0.28)
    ]
    on_request = []
    if detail.resampled:
        limits = detail.resampled.prediction_band(on_clock)
        on_request.append(band(times, limits, translate("95% of measurements"), colour, 0.1))
        on_request.append(averaged_line(result.selection.ranking, result.rows, result.clock))
    elif detail.population and detail.population.mixed.design.by_pond:
        lower, upper = new_pond(detail.population, on_clock)
        on_request.append(band(times, (lower, upper), translate("95% of new ponds"), colour, 0.1))
        under.append(own_curves(detail.population, colour, result.clock_choice.degree_days))

    excluded = result.records.excluded_from(result.group)
    fits = _detail_first(result, detail)
    figure = curves(result.records, result.rows, fits, excluded, under, clock=result.clock)
    add_means(figure, result.rows)
    figure.add_traces([trace.update(visible="legendonly") for trace in on_request])
    return in_legend_only(figure, _names_of_also_rans(result, detail))


def growth_rates(result: GrowthResult, detail: CurveDetail) -> go.Figure:
    """The curves' growth rates by the calendar. The one in detail has a band."""
    times = drawn_times(detail.fit, result.rows, _POINTS_OF_A_BAND)
    clock = result.clock
    lower, upper = detail.limits(lambda curves: curves.rate(clock.read(times)))
    limits = lower * clock.pace(times), upper * clock.pace(times)
    figure = rates(result.records, result.rows, _detail_first(result, detail), times, limits, clock)
    return in_legend_only(figure, _names_of_also_rans(result, detail))


def _detail_first(result: GrowthResult, detail: CurveDetail) -> list[Fit]:
    return [detail.fit, *(fit for fit in result.selection.ranking.fits if fit is not detail.fit)]


def _names_of_also_rans(result: GrowthResult, detail: CurveDetail) -> set[str]:
    """The curves that are neither in detail, nor the best, nor close to it."""
    shown = (detail.fit, result.fit, *result.selection.close_rivals[:_MOST_RIVALS_DRAWN])
    return {fit.name for fit in result.selection.ranking.fits if fit not in shown}
