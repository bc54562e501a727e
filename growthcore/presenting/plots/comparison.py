"""The plots of each level's growth on the Compare page."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.comparison.profiles import GroupProfiles, PondProfiles, Profiles
from growthcore.analyses.comparison.result import ComparisonResult
from growthcore.arrays import Floats
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.means import are_drawn_as_means
from growthcore.presenting.plots.observations import measurement_points
from growthcore.presenting.plots.rates import rate_label
from growthcore.presenting.plots.rows import name_the_rows
from growthcore.presenting.plots.style import (
    BLUE,
    NEUTRAL,
    PALETTE,
    VERMILION,
    bundle,
    explain,
    group_colours,
    line,
    literal,
    new_figure,
    point_marker,
    rows_to_draw,
)
from growthcore.records.rates import Rates
from growthcore.text import Text, say, titled, translate

# More thin lines than this under one level's curve are only a smear.
_MOST_PONDS_DRAWN = 60
# A curve through this many points looks smooth.
_POINTS = 60


def _colours(result: ComparisonResult) -> dict[str, str]:
    """Each level's colour, which is the one that it has on every page."""
    colours = group_colours(result.records.measurements[result.replication.by].cat.categories)
    return {level: colours.get(level, NEUTRAL) for level in result.levels}


def by_level(
    result: ComparisonResult,
    profiles: Profiles,
    rates: Rates | None = None,
    picked: tuple[str, ...] = (),
) -> go.Figure:
    """Each level's curve with its band, over what was measured; or with `rates`, its rate.

    Where the levels are too many for a colour each, only those that are `picked` get one.
    """
    records = result.records
    rate = rates is not None
    factor = rates.factor if rates else 1.0
    if rate:
        figure = new_figure(records.time_label, rate_label(records.units, rates), 330)
    else:
        figure = new_figure(records.time_label, records.size_label, 350)
    times: dict[str, Floats]
    if isinstance(profiles, PondProfiles) and not rate:
        times = dict.fromkeys(result.levels, profiles.ponds.measured.times)
    else:
        times = {level: np.linspace(*profiles.period(level), _POINTS) for level in result.levels}
    if len(times) > len(PALETTE):
        lines = ((level, t, factor * profiles.centre(level, t, rate)) for level, t in times.items())
        figure.add_trace(bundle(lines, NEUTRAL if picked else BLUE, 1.2).update(opacity=0.6))
        for level, colour in zip(picked, (BLUE, VERMILION), strict=False):
            sizes = factor * profiles.centre(level, times[level], rate)
            figure.add_trace(line(times[level], sizes, level, colour, 3.5))
        return figure

    colours = _colours(result)
    if not rate:
        _add_what_was_measured(figure, result, profiles)
    for level, t in times.items():
        lower, upper = profiles.limits(level, t, rate)
        if not rate:
            lower = np.maximum(lower, 0)
        limits = band(t, (factor * lower, factor * upper), level, colours[level])
        figure.add_trace(limits.update(legendgroup=literal(level), showlegend=False))
    for level, t in times.items():
        curve = line(t, factor * profiles.centre(level, t, rate), level, colours[level], 3)
        figure.add_trace(curve.update(legendgroup=literal(level), showlegend=not rate))
    explain(figure, say("The shading around each line is its 95% interval."))
    title = literal(result.replication.name)
    return figure.update_layout(legend_title_text=title, legend_traceorder="normal")


def _add_what_was_measured(figure: go.Figure, result: ComparisonResult, profiles: Profiles) -> None:
    """Add a thin line for each replicate, or where there are none, a point for each row."""
    if result.replication.replicate and isinstance(profiles, PondProfiles):
        t = profiles.ponds.measured.times
        for level, colour in _colours(result).items():
            replicates = profiles.replicates(level, t)
            rows = pd.DataFrame(dict(replicates), pd.Index(t, name="time"))
            rows = rows.melt(
                var_name=result.replication.replicate, value_name="size", ignore_index=False
            )
            rows = rows.dropna().reset_index()
            if are_drawn_as_means(rows):
                means = measurement_points(rows, point_marker(len(t), colour), level)
                figure.add_trace(means.update(showlegend=False))
                continue
            ponds = list(replicates.items())[:_MOST_PONDS_DRAWN]
            lines = bundle(((name, t, sizes) for name, sizes in ponds), colour, 1)
            figure.add_trace(lines.update(legendgroup=literal(level), opacity=0.55))
            explain(figure, say("Each thick line is a mean, and each thin line is one replicate."))
        return
    rows = rows_to_draw(figure, result.records.measurements)
    for level, colour in _colours(result).items():
        its_rows = rows[rows[result.replication.by] == level]
        points = measurement_points(its_rows, point_marker(len(rows), colour), level)
        figure.add_trace(points.update(legendgroup=literal(level), showlegend=False))


def difference(result: ComparisonResult, profiles: GroupProfiles) -> go.Figure:
    """One group's size less the reference's, over the times at which both were measured."""
    reference = result.reference
    level = result.against
    starts, ends = zip(profiles.period(reference), profiles.period(level), strict=True)
    t = np.linspace(max(starts), max(min(ends), max(starts)), _POINTS)
    gap = profiles.difference(reference, level, t)
    label = say("{level} − {reference}", level=level, reference=reference)
    figure = new_figure(result.records.time_label, titled(label, result.records.units.size), 330)
    figure.add_hline(0, line={"color": NEUTRAL, "width": 1.5})
    colour = _colours(result)[level]
    figure.add_trace(band(t, (gap.lower, gap.upper), translate("95% band"), colour))
    explain(figure, say("The shading is the 95% interval of the difference."))
    figure.add_trace(line(t, gap.centre, level, colour, 3))
    return figure.update_layout(showlegend=False)


def forest(result: ComparisonResult, parameter: Text, rows: pd.DataFrame) -> go.Figure:
    """One parameter's estimate and interval in each level."""
    figure = new_figure(parameter, "")
    colours = _colours(result)
    figure.add_scatter(
        x=rows["estimate"],
        y=np.arange(len(rows)),
        error_x={
            "array": rows["upper"] - rows["estimate"],
            "arrayminus": rows["estimate"] - rows["lower"],
            "color": NEUTRAL,
            "width": 0,
        },
        mode="markers",
        marker={"size": 10, "color": [colours.get(level, NEUTRAL) for level in rows["level"]]},
        hovertemplate="%{x:.4~r}<extra></extra>",
    )
    explain(figure, say("The bars are 95% intervals."))
    return name_the_rows(figure, list(rows["level"]))
