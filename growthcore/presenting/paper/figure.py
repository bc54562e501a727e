"""One figure for a paper: a page's plots, drawn under the user's choices, with a caption."""

from dataclasses import dataclass

import plotly.graph_objects as go

from growthcore.analyses.figure_choices import FigureChoices
from growthcore.presenting.blocks import Plots
from growthcore.presenting.paper.caption import caption_for
from growthcore.presenting.paper.ink import restyle
from growthcore.presenting.paper.layout import lay_out, with_panels
from growthcore.presenting.paper.names import leave_out, names_in, rename, words_in
from growthcore.presenting.plots.means import drawing_means
from growthcore.presenting.plots.style import PALETTE
from growthcore.text import Text


@dataclass(frozen=True)
class PaperFigure:
    """A figure that is ready to be saved, and what the user may still change in it."""

    figure: go.Figure
    caption: Text
    names: list[str]
    """What its legend would list, each of which can be left out."""
    words: list[str]
    """Its axis titles and names as the page shows them, each of which can be replaced."""
    can_show_means: bool


def shown_of(plots: Plots, choices: FigureChoices) -> list[Text]:
    """The descriptions of the plots that go into the figure. Only linked ones can be panels."""
    alone = [description for description in plots.figures if description in choices.only]
    if plots.are_linked and not alone:
        return list(plots.figures)
    return (alone or list(plots.figures))[:1]


def for_a_paper(plots: Plots, choices: FigureChoices) -> PaperFigure:
    """Draw the plots anew, and give them the size, ink and words that were chosen."""
    shown = shown_of(plots, choices)
    with drawing_means(choices.means_with):
        panels = {description: go.Figure(plots.figures[description]()) for description in shown}
    with drawing_means("sd"):
        can_show_means = any(_has_bars(trace) for trace in plots.figures[shown[0]]().data)
    if plots.are_linked:
        _complete(list(panels.values())[-1], plots)
    else:
        _list_every_curve(panels[shown[0]])

    names = list(dict.fromkeys(name for panel in panels.values() for name in names_in(panel)))
    for panel in panels.values():
        leave_out(panel, choices.left_out)
    caption = caption_for(panels, choices)
    figure = with_panels(list(panels.values()), choices)
    words = words_in(figure)
    restyle(figure, choices)
    rename(figure, choices.renamed)
    return PaperFigure(lay_out(figure, choices), caption, names, words, can_show_means)


def _has_bars(trace: go.Scatter) -> bool:
    return bool(trace.meta and trace.meta["counts"])


def _list_every_curve(figure: go.Figure) -> None:
    """On a page, a plot may lean on its neighbour's legend. In a paper it stands alone."""
    lines = [t for t in figure.data if t.type == "scatter" and t.mode == "lines" and t.name]
    if not names_in(figure) and 1 < len({line.name for line in lines}) == len(lines) <= len(
        PALETTE
    ):
        for trace in figure.data:
            trace.showlegend = any(trace is line for line in lines)
        figure.update_layout(showlegend=True)


def _complete(panel: go.Figure, plots: Plots) -> None:
    """Give a linked plot the legend and the title of time that it shares on the page."""
    first = next(iter(plots.in_the_language().values()))
    panel.update_layout(showlegend=True, xaxis_title_text=first.layout.xaxis.title.text)
