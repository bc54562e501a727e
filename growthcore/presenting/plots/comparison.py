"""The pictures of the Compare page."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from growthcore.analyses.comparison.profiles import GroupProfiles, PondProfiles, Profiles
from growthcore.analyses.comparison.trial import Trial
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.curves import line
from growthcore.presenting.plots.observations import measured
from growthcore.presenting.plots.rates import rate_label
from growthcore.presenting.plots.style import (
    NEUTRAL,
    PALETTE,
    bundle,
    group_colours,
    literal,
    new_figure,
    point_marker,
    thinned,
)
from growthcore.text import titled

_MOST_PONDS_DRAWN = 60


def _colours(trial: Trial) -> dict[str, str]:
    return group_colours(trial.rows[trial.by].cat.categories)


def _colour(trial: Trial, level: str) -> str:
    return _colours(trial).get(level, NEUTRAL)


def by_level(trial: Trial, profiles: Profiles, rate: bool = False) -> go.Figure:
    """Each level's curve or rate with its band, over its ponds or its measurements."""
    records, levels = trial.records, trial.levels
    y_title = rate_label(records.units) if rate else records.size_label
    figure = new_figure(records.time_label, y_title, 330 if rate else 390)
    times = {level: np.linspace(*profiles.period(level), 60) for level in levels}
    if isinstance(profiles, PondProfiles) and not rate:
        times = dict.fromkeys(levels, profiles.ponds.times)
    if len(levels) > len(PALETTE):
        lines = ((level, t, profiles.centre(level, t, rate)) for level, t in times.items())
        return figure.add_trace(bundle(lines, PALETTE[0], 1.2).update(opacity=0.6))
    shown = None if rate or trial.replicate else thinned(figure, trial.rows)
    for level, t in times.items():
        colour, legend = _colour(trial, level), {"legendgroup": literal(level), "showlegend": False}
        if shown is not None:
            points = measured(
                shown[shown[trial.by] == level], point_marker(len(shown), colour), level
            )
            figure.add_trace(points.update(legend))
        elif not rate and isinstance(profiles, PondProfiles):
            ponds = list(profiles.replicates(level, t).items())[:_MOST_PONDS_DRAWN]
            thin = bundle(((name, t, sizes) for name, sizes in ponds), colour, 1)
            figure.add_trace(thin.update(legend, opacity=0.55))
        figure.add_trace(band(t, profiles.limits(level, t, rate), level, colour).update(legend))
    for level, t in times.items():
        curve = line(t, profiles.centre(level, t, rate), level, _colour(trial, level), 3)
        figure.add_trace(curve.update(legendgroup=literal(level), showlegend=not rate))
    return figure.update_layout(legend_title_text=literal(trial.name), legend_traceorder="normal")


def difference(trial: Trial, profiles: GroupProfiles) -> go.Figure:
    first, second = trial.pair
    starts, ends = zip(profiles.period(first), profiles.period(second), strict=True)
    t = np.linspace(max(starts), max(min(ends), max(starts)), 60)
    gap, lower, upper = profiles.difference(first, second, t)
    figure = new_figure(
        trial.records.time_label, titled(f"{second} − {first}", trial.records.units.size), 330
    )
    figure.add_hline(0, line={"color": NEUTRAL, "width": 1.5})
    colour = _colour(trial, second)
    figure.add_traces(
        [band(t, (lower, upper), "95% band", colour), line(t, gap, second, colour, 3)]
    )
    return figure.update_layout(showlegend=False)


def forest(trial: Trial, parameter: str, rows: pd.DataFrame) -> go.Figure:
    """One parameter's estimate and interval in each level."""
    figure, colours = new_figure(parameter, "", 110 + 28 * len(rows)), _colours(trial)
    reach = {
        "array": rows["upper"] - rows["estimate"],
        "arrayminus": rows["estimate"] - rows["lower"],
    }
    figure.add_scatter(
        x=rows["estimate"],
        y=rows["level"].map(literal),
        error_x={**reach, "color": NEUTRAL, "width": 0},
        mode="markers",
        marker={"size": 10, "color": [colours.get(level, NEUTRAL) for level in rows["level"]]},
        hovertemplate="%{x:.4~g}<extra></extra>",
    )
    return figure.update_yaxes(type="category", autorange="reversed")
