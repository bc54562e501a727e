"""The caption of a figure for a paper."""

from collections.abc import Mapping
from string import ascii_lowercase

import plotly.graph_objects as go

from growthcore.analyses.figure_choices import FigureChoices
from growthcore.presenting.paper.names import notes_in
from growthcore.presenting.plots.means import Unit
from growthcore.text import Text, paragraph, quoted, render, say, verbatim


def caption_for(panels: Mapping[Text, go.Figure], choices: FigureChoices) -> Text:
    """Say what each panel shows, and what its points and bars are."""
    sentences: list[Text] = []
    for letter, (description, figure) in zip(ascii_lowercase, panels.items(), strict=False):
        if len(panels) > 1:
            sentences.append(
                say("({letter}) {description}.", letter=letter, description=description)
            )
        else:
            sentences.append(say("{description}.", description=description))
        sentences += [_renamed(sentence, choices) for sentence in figure.layout.meta or ()]
        sentences += _about_the_means(figure, choices)
        sentences += [say("{description}.", description=note) for note in notes_in(figure)]
    return paragraph(*sentences)


def _renamed(sentence: str, choices: FigureChoices) -> Text:
    """A sentence of the plot's own, with the user's names for those that it quotes."""
    for old, new in choices.renamed.items():
        sentence = sentence.replace(render(quoted(old)), render(quoted(new)))
    return verbatim(sentence)


def _about_the_means(figure: go.Figure, choices: FigureChoices) -> list[Text]:
    counts_by_unit: dict[Unit, list[int]] = {}
    for trace in figure.data:
        if trace.meta and trace.meta["counts"]:
            counts_by_unit.setdefault(trace.meta["unit"], []).extend(trace.meta["counts"])
    spread = say("SD") if choices.means_with == "sd" else say("SE")
    return [_means_of(unit, spread, counts) for unit, counts in counts_by_unit.items()]


def _means_of(unit: Unit, spread: Text, counts: list[int]) -> Text:
    n: Text | int = counts[0]
    if min(counts) < max(counts):
        n = say("{lower} to {upper}", lower=min(counts), upper=max(counts))
    if unit == "ponds":
        return say(
            "Points are the means ± {spread} of the ponds' means (n = {n}).", spread=spread, n=n
        )
    if unit == "animals":
        return say("Points are the means ± {spread} of the animals (n = {n}).", spread=spread, n=n)
    return say("Points are the means ± {spread} of the measurements (n = {n}).", spread=spread, n=n)
