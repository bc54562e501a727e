"""One import with its analyses: what every export is made from."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import pandas as pd

from growthcore.analyses.comparison.trial import CompareChoices, Trial
from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.forecast.planning import Farm, ForecastChoices, Plan
from growthcore.analyses.growth.result import FitChoices, GrowthResult
from growthcore.analyses.increments.analysis import IncrementAnalysis, IncrementChoices
from growthcore.analyses.increments.from_records import offered
from growthcore.analyses.ponds.choices import PondChoices
from growthcore.analyses.ponds.metrics import PondMetrics
from growthcore.analyses.settings import TITLES, Name, Settings
from growthcore.errors import DataError
from growthcore.presenting.blocks import Block, Chapter, Sheet, Table, Words, old_chapter
from growthcore.presenting.chapters import (
    compare,
    diagnostics,
    fit,
    fit_groups,
    forecast,
    gulland_holt,
    ponds,
)
from growthcore.presenting.export.console import sections_of
from growthcore.reading.describing import describe_import, describe_records
from growthcore.reading.editing import listed_edits
from growthcore.reading.import_state import ImportState
from growthcore.records.rows import row_numbers, rows_named
from growthcore.records.tables import measurements_of

T = TypeVar("T")
_MOST_GROUPS_IN_FULL = 8


class Project:
    """It is cheap to make: its results are kept with the analysis, under their choices."""

    def __init__(
        self, draft: ImportState, settings: Settings, analysis: FitCache | None = None
    ) -> None:
        self.draft, self.settings, self.records = draft, settings, draft.finished()
        self.analysis = analysis or FitCache(self.records)

    def _kept(self, name: str, choices: object, make: Callable[[], T]) -> T:
        return self.analysis.recent((name, repr(choices)), make)

    def _told(self, tell: Callable[..., Chapter], *results: Hashable) -> Chapter:
        return self.analysis.recent((tell, *results), lambda: tell(*results))

    @property
    def trial(self) -> Trial:
        given = self.settings.compare or CompareChoices(), self.settings.fitting(self.records)
        return self._kept("trial", given, lambda: Trial(self.analysis, *given))

    @property
    def increments(self) -> IncrementAnalysis:
        choices = self.settings.increments or IncrementChoices()
        if choices.covariates:
            known = {n: t for n, t in choices.covariates.items() if n in offered(self.records)}
            choices = replace(choices, covariates=known)
        return self._kept("increments", choices, lambda: IncrementAnalysis(self.records, choices))

    @property
    def figures(self) -> PondMetrics:
        return self._kept("figures", None, lambda: PondMetrics(self.records))

    @property
    def plan(self) -> Plan:
        choices = self.settings.forecast or ForecastChoices()
        water = choices.monthly, choices.stocked_on
        farm = self._kept("farm", water, lambda: Farm(self.records, *water))
        return self._kept("plan", choices, lambda: Plan(farm, choices))

    @property
    def _fit_choices(self) -> FitChoices:
        return self.settings.fit or FitChoices()

    def view(self, group: str | None) -> GrowthResult:
        choices = self._fit_choices
        return self._kept(
            "view", (group, choices), lambda: GrowthResult(self.analysis, choices, group)
        )

    @property
    def views(self) -> list[GrowthResult]:
        """The groups that are shown in full, the one in view first."""
        choices = self._fit_choices
        if (in_view := choices.in_view(self.analysis)) is None:
            return [self.view(None)]
        fitted = self.analysis.rank_each(choices.to_fit(self.records))[0]
        groups = sorted(fitted or [in_view], key=lambda group: group != in_view)
        return [*map(self.view, groups if len(groups) <= _MOST_GROUPS_IN_FULL else groups[:1])]

    @property
    def has_overview(self) -> bool:
        return ("groups", repr(self._fit_choices)) in self.analysis.recent

    def overview(self) -> Chapter:
        choices = self._fit_choices
        return self._kept("groups", choices, lambda: fit_groups.chapter(self.analysis, choices))

    def fit_of(self, view: GrowthResult) -> Chapter:
        return self._told(fit.chapter, view)

    def diagnostics_of(self, view: GrowthResult) -> Chapter:
        return self._told(diagnostics.chapter, view)

    def _fits(self) -> list[Chapter]:
        views = self.views
        overview = [self.overview()] if views[0].group else []
        return [*overview, *map(self.fit_of, views), self.diagnostics_of(views[0])]

    def _ponds(self) -> Chapter:
        pond, figures = (self.settings.ponds or PondChoices()).pond, self.figures
        picked = PondChoices(pond if pond in figures.ponds.index.astype(str) else None)
        return self._told(ponds.chapter, figures, picked)

    def chapters(self, name: Name) -> list[Chapter]:
        makers: dict[Name, Callable[[], list[Chapter]]] = {
            "fit": self._fits,
            "compare": lambda: [self._told(compare.chapter, self.trial)],
            "increments": lambda: [self._told(gulland_holt.chapter, self.increments)],
            "ponds": lambda: [self._ponds()],
            "forecast": lambda: [self._told(forecast.chapter, self.plan)],
        }
        return makers[name]()

    @cached_property
    def _attempts(self) -> dict[Name, list[Chapter]]:
        """An analysis that cannot be done says why."""
        attempts: dict[Name, list[Chapter]] = {}
        for name in self.settings.included:
            try:
                attempts[name] = self.chapters(name)
            except DataError as why:
                attempts[name] = [
                    old_chapter(TITLES[name], [Words(f"Not done. {why}", "aside")], {}, "")
                ]
        return attempts

    @property
    def done(self) -> list[Name]:
        """The analyses that were asked for, and that the data allows."""
        return [name for name, (first, *_) in self._attempts.items() if first.method]

    @property
    def leads(self) -> list[Chapter]:
        return [chapter for chapters in self._attempts.values() for chapter in chapters]

    @property
    def summary(self) -> list[tuple[str, str]]:
        """Each chapter's title and answer."""
        return [(c.title, c.lead[0].text) for c in self.leads if isinstance(c.lead[0], Words)]

    @cached_property
    def sections(self) -> list[tuple[Chapter, list[tuple[str, list[Block]]]]]:
        """The analyses and then the data, each with all of its parts worked out."""
        return [(chapter, list(sections_of(chapter))) for chapter in (*self.leads, self._data)]

    @property
    def blocks(self) -> list[tuple[str, Block]]:
        return [(c.title, b) for c, parts in self.sections for _, blocks in parts for b in blocks]

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        sheets = ((title, block) for title, block in self.blocks if isinstance(block, Table))
        return {", ".join(dict.fromkeys((title, s.title))): s.rendered() for title, s in sheets}

    @property
    def _data(self) -> Chapter:
        records = self.records
        said = [describe_records(records), *describe_import(self.draft.recipe, records)]
        blocks: list[Block] = [*map(Words, said)]
        if edits := self.draft.recipe.edits:
            blocks.append(Sheet("Cells edited", listed_edits(edits)))
        if len(records.left_out):
            blocks.append(
                Sheet("Rows left out", records.left_out.reset_index(allow_duplicates=True))
            )
        if len(records.excluded):
            excluded = records.excluded[["time", "size"]].set_axis(
                row_numbers(records.excluded.index)
            )
            blocks.append(Sheet("Excluded by hand", excluded.reset_index(names="row")))
        decisions = {True: "accepted", False: "rejected", None: "not reviewed"}
        if found := [
            (rows_named(f.rows), f.problem, f.remedy, decisions[d])
            for f, d in records.findings.items()
        ]:
            table = pd.DataFrame(found, columns=["Where", "Problem", "Remedy", "Decision"])
            blocks.append(Sheet("Checks", table, is_long=True))
        rows = measurements_of(records).reset_index(allow_duplicates=True)
        blocks.append(Sheet("Measurements", rows, is_long=True))
        return old_chapter("Data", blocks, {}, "The data is simulated." * records.simulated)
