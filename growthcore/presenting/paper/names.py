"""The words in a figure, which the user may replace or leave out."""

import html
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import plotly.graph_objects as go

from growthcore.presenting.plots.style import NOTE, literal


def is_listed(figure: go.Figure, trace: Any) -> bool:
    """Whether the figure's legend has an entry for this trace."""
    return bool(
        figure.layout.showlegend is not False and trace.showlegend is not False and trace.name
    )


def names_in(figure: go.Figure) -> list[str]:
    """The names in a figure's legend, as plain text."""
    return [html.unescape(trace.name) for trace in figure.data if is_listed(figure, trace)]


def leave_out(figure: go.Figure, names: Collection[str]) -> None:
    """Remove the traces with these names, and whatever belongs to them, such as their bands."""
    unwanted = {literal(name) for name in names}
    figure.data = [t for t in figure.data if unwanted.isdisjoint([t.name, t.legendgroup])]


def words_in(figure: go.Figure) -> list[str]:
    """The axis titles, and the names in the legend and along the axes, as plain text."""
    words = [axis.title.text for axis in _axes(figure)]
    if names := [trace.name for trace in figure.data if is_listed(figure, trace)]:
        words += [figure.layout.legend.title.text, *names]
    for axis in _axes(figure):
        words += axis.ticktext or axis.categoryarray or ()
    words += [note.text for note in figure.layout.annotations if note.name is None]
    return list(dict.fromkeys(html.unescape(str(word)) for word in words if word))


def rename(figure: go.Figure, renamed: Mapping[str, str]) -> None:
    """Put the user's words in place of the page's."""

    def new(word: str | None) -> str | None:
        own = renamed.get(html.unescape(word or ""))
        return literal(own) if own else word

    for axis in _axes(figure):
        axis.title.text = new(axis.title.text)
        if axis.categoryarray:
            axis.update(tickvals=axis.categoryarray, ticktext=axis.categoryarray)
        if axis.ticktext:
            axis.ticktext = [new(str(word)) for word in axis.ticktext]
    figure.layout.legend.title.text = new(figure.layout.legend.title.text)
    for trace in figure.data:
        trace.name = new(trace.name)
    for note in figure.layout.annotations:
        if note.name is None:
            note.text = new(note.text)


def notes_in(figure: go.Figure) -> list[str]:
    """The remarks above a plot, which a paper puts into the caption."""
    notes = [note.text for note in figure.layout.annotations if note.name == NOTE]
    return [html.unescape(note).rstrip(".") for note in (figure.layout.title.text, *notes) if note]


def _axes(figure: go.Figure) -> Iterator[Any]:
    yield from figure.select_xaxes()
    yield from figure.select_yaxes()
