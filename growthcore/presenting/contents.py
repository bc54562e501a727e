"""The chapters of a project. A page shows one of them, and a report gathers them all."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from growthcore.analyses.settings import Name
from growthcore.errors import DataError, message_of
from growthcore.presenting.blocks import Block, Chapter, Section, Table, Words, sections_of
from growthcore.presenting.chapters import (
    compare,
    data,
    diagnostics,
    fit,
    fit_groups,
    forecast,
    gulland_holt,
    ponds,
)
from growthcore.presenting.held_back import held_back
from growthcore.project import Project
from growthcore.review.questions import review_of
from growthcore.text import Text, render, say

TITLES: dict[Name, Text] = {
    "fit": say("Fit"),
    "compare": say("Compare"),
    "increments": say("Gulland-Holt"),
    "ponds": say("Ponds"),
    "forecast": say("Forecast"),
}

# With more groups than this, a report shows only the one in view in full.
_MOST_GROUPS_IN_FULL = 8


def _cached_chapter(
    project: Project, name: Name, tell: Callable[..., Chapter], *results: Hashable
) -> Chapter:
    """Tell an analysis's results, unless an open question about the file holds them back.

    A chapter is made once and cached with its results, so that its plots are not redrawn.
    """
    chapter = project.fits.recent((tell, *results), lambda: tell(*results))
    if review := review_of(project, name):
        return project.fits.recent((chapter, review), lambda: held_back(chapter, review))
    return chapter


def fit_chapter(project: Project, group: str | None) -> Chapter:
    """How one group grew, or with None all the animals together."""
    result = project.growth(group)
    detail = project.curve_in_detail(group)
    target = project.fit_choices.target
    return _cached_chapter(
        project, "fit", fit.chapter, result, detail, target, project.rates, project.fits
    )


def diagnostics_chapter(project: Project, group: str | None) -> Chapter:
    """Whether that group's curve in detail can be trusted.

    It is never held back, since this is where a doubtful row is looked at.
    """
    results = project.growth(group), project.curve_in_detail(group)
    return project.fits.recent(
        (diagnostics.chapter, *results), lambda: diagnostics.chapter(*results)
    )


def groups_chapter(project: Project) -> Chapter:
    """Every group's curve at once."""
    model = project.fit_choices.focus
    return _cached_chapter(
        project,
        "fit",
        fit_groups.chapter,
        project.groups(),
        model,
        project.group_in_view,
        project.rates,
        project.fits,
    )


def groups_in_full(project: Project) -> list[str | None]:
    """The groups that get a chapter each, the one in view first. All rows together are None."""
    if project.group_in_view is None:
        return [None]
    groups: list[str | None] = list(project.groups().selections)
    groups.sort(key=lambda group: group != project.group_in_view)
    return groups if len(groups) <= _MOST_GROUPS_IN_FULL else groups[:1]


def chapters_of(project: Project, name: Name) -> list[Chapter]:
    """The chapters of one analysis. It raises DataError where the data does not allow it."""
    match name:
        case "fit":
            groups = groups_in_full(project)
            overview = [] if project.group_in_view is None else [groups_chapter(project)]
            in_full = [fit_chapter(project, group) for group in groups]
            return [*overview, *in_full, diagnostics_chapter(project, groups[0])]
        case "compare":
            return [
                _cached_chapter(
                    project, "compare", compare.chapter, project.trial, project.fits, project.rates
                )
            ]
        case "increments":
            return [
                _cached_chapter(
                    project, "increments", gulland_holt.chapter, project.increments, project.rates
                )
            ]
        case "ponds":
            return [
                _cached_chapter(
                    project,
                    "ponds",
                    ponds.chapter,
                    project.overview,
                    project.harvest_dates,
                    project.picked_pond,
                    project.rates,
                )
            ]
        case "forecast":
            return [
                _cached_chapter(project, "forecast", forecast.chapter, project.plan, project.rates)
            ]


class Answer(NamedTuple):
    """A chapter's title, and its opening sentence."""

    title: Text
    text: Text


class Contents:
    """All that a report of a project holds: its included analyses, and then its data."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.done: dict[Name, list[Chapter]] = {}
        """The included analyses that the data allows, each with its chapters."""
        self.analyses: list[Chapter] = []
        """All the chapters. An analysis that cannot be done has one that says why."""
        for name in project.settings.included:
            try:
                self.done[name] = chapters_of(project, name)
                self.analyses += self.done[name]
            except DataError as refusal:
                why = say("Not done. {reason}", reason=message_of(refusal))
                self.analyses.append(Chapter(name, TITLES[name], [Words(why, "aside", "not_done")]))

    @property
    def summary(self) -> list[Answer]:
        """The answer of each analysis."""
        return [
            Answer(chapter.title, chapter.lead[0].text)
            for chapter in self.analyses
            if isinstance(chapter.lead[0], Words)
        ]

    @cached_property
    def sections(self) -> dict[Chapter, list[Section]]:
        """Every chapter, with all of its tabs worked out."""
        chapters = [*self.analyses, data.chapter(self.project.import_state)]
        return {chapter: list(sections_of(chapter)) for chapter in chapters}

    @property
    def blocks(self) -> list[tuple[Chapter, Block]]:
        """Every block in order, each with its chapter."""
        return [
            (chapter, block)
            for chapter, sections in self.sections.items()
            for section in sections
            for block in section.blocks
        ]

    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table in the current language, by its chapter's title and its own."""
        tables = {}
        for chapter, block in self.blocks:
            if isinstance(block, Table):
                titles = dict.fromkeys([render(chapter.title), render(block.title)])
                tables[", ".join(titles)] = block.rendered()
        return tables
