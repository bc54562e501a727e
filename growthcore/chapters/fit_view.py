"""The fit that the Fit and Diagnostics chapters are about, and all that speaks against it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from growthcore.chapters.checklist import Check, checklist
from growthcore.claims import FitWarning
from growthcore.fitting.bootstrap import Bootstrap
from growthcore.fitting.fit import Fit
from growthcore.fitting.study_fits import Analysis, Choices, repeated_subjects
from growthcore.models import default_models
from growthcore.population.answer import Answer
from growthcore.solver.sample import Error
from growthcore.study.study import Study

_FEWEST_FOR_A_TREND = 4


@dataclass(frozen=True)
class FitChoices:
    models: tuple[str, ...] | None = None
    error: Error | Literal["both"] = "both"
    fixed: dict[str, dict[str, float]] = field(default_factory=dict)
    focus: str | None = None
    """The model shown in detail, if not the best."""
    separately: bool = False
    group: str | None = None
    """The group in view."""
    target: float | None = None

    def to_fit(self, study: Study) -> Choices:
        models = default_models(study.units.kind) if self.models is None else self.models
        return Choices(tuple(models), self.error, self.fixed)

    def in_view(self, analysis: Analysis) -> str | None:
        if not self.separately or len(analysis.groups) < 2:
            return None
        return self.group if self.group in analysis.groups else next(iter(analysis.groups))


class View:
    """One group's curves, or those of all rows, under the error of the best fit."""

    def __init__(self, analysis: Analysis, choices: FitChoices, group: str | None) -> None:
        self.analysis, self.choices, self.group = analysis, choices, group
        self.study, self.rows = analysis.study, analysis.rows(group)
        self.answer = Answer(analysis, group, choices.to_fit(self.study))
        self.ranking = self.answer.ranking
        self.fits = sorted(self.ranking.fits, key=lambda fit: fit.model != choices.focus)
        self.fit = self.fits[0]
        """The one in detail."""

    def titled(self, chapter: str) -> str:
        return chapter if self.group is None else f"{self.study.group_name}: {self.group}"

    def resampled(self, fit: Fit) -> Bootstrap:
        return self.analysis.bootstrap(self.group, fit)

    def checks(self, fit: Fit) -> tuple[Check, ...]:
        other = self.answer.under_other_error(fit)
        return checklist(self.analysis.diagnosis(fit), other, self.rows.index)

    @cached_property
    def warnings(self) -> list[FitWarning]:
        """About the best curve: its own, the checks that it fails, and the design's."""
        found, best = [], self.ranking.best
        for check in self.checks(best):
            if check.voids:
                message = f"{check.finding} {check.advice}"
                found.append(FitWarning("failed_check", message, voids=check.voids))
        if (times := self.rows["time"].nunique()) < _FEWEST_FOR_A_TREND:
            message = f"With {times} times, the growth rate at any one of them cannot be told."
            found.append(FitWarning("few_times", message, voids=("rate",)))
        if self.answer.is_plain and repeated_subjects(self.rows) > 1:
            message = (
                f"Rows with the same “{self.study.subject_name}” are not independent, and are too "
                "few to allow for that. The ranking and intervals may look surer than they are."
            )
            found.append(FitWarning("dependent_rows", message, voids=("ranking", "intervals")))
        return [*best.warnings, *found]
