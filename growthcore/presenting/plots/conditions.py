"""The effects of the conditions on growth, in one picture."""

import plotly.graph_objects as go

from growthcore.analyses.increments.effects import Effect, shown_effects
from growthcore.analyses.increments.result import IncrementResult
from growthcore.presenting.plots.rows import name_the_rows
from growthcore.presenting.plots.style import (
    GREEN,
    NEUTRAL,
    VERMILION,
    explain,
    literal,
    new_figure,
    note,
)
from growthcore.records.phrases import interval
from growthcore.records.rates import Rates
from growthcore.text import Text, number, say, titled

# More rows than this would not fit beside the Gulland-Holt plot.
_MOST_ROWS = 6


def change_of(effect: Effect) -> Text:
    """The change whose effect this is: 'Temperature: from 26.1 to 29.4'."""
    low, high = (v if isinstance(v, str) else number(v, 3) for v in (effect.low, effect.high))
    return say("{name}: from {low} to {high}", name=effect.covariate, low=low, high=high)


def change_title(result: IncrementResult, rates: Rates) -> Text:
    """The label of an axis or a column of effects."""
    return titled(say("Change in growth"), rates.unit(result.scale.shown_units.size))


def effects_of_conditions(result: IncrementResult, rates: Rates) -> go.Figure:
    """A dot for each condition's effect, on a bar for its interval. Those not clear are grey."""
    effects = shown_effects(result, rates)
    figure = new_figure(change_title(result, rates), "")
    explain(figure, say("The bars are 95% intervals."))
    figure.add_vline(0, line={"color": NEUTRAL, "width": 1.5})
    if len(effects) > _MOST_ROWS:
        note(figure, say("The first {n} of {total}", n=_MOST_ROWS, total=len(effects)))
    names = []
    for row, effect in enumerate(effects[:_MOST_ROWS]):
        if effect.can_be_told:
            names.append(change_of(effect))
            _add_the_effect(figure, effect, row)
        else:
            names.append(say("{name}: cannot be told", name=effect.covariate))
    return name_the_rows(figure, names, least_height=340).update_layout(showlegend=False)


def _add_the_effect(figure: go.Figure, effect: Effect, row: int) -> None:
    colour = NEUTRAL
    if effect.is_clear:
        colour = GREEN if effect.change > 0 else VERMILION
    limits = interval(effect.change - effect.reach, effect.change + effect.reach, digits=2)
    figure.add_scatter(
        x=[effect.change],
        y=[row],
        error_x={"array": [effect.reach], "color": colour, "thickness": 4, "width": 0},
        mode="markers",
        marker={"color": colour, "size": 12},
        text=[literal(say("{value} ({limits})", value=number(effect.change, 2), limits=limits))],
        hoverinfo="text",
    )
