"""The fit that the Fit and Diagnostics chapters are about, and all that speaks against it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from growthcore.arrays import Floats
from growthcore.chapters.checklist import Check, checklist
from growthcore.claims import FitWarning
from growthcore.fitting.bootstrap import Bootstrap
from growthcore.fitting.fit import Fit, behind
from growthcore.fitting.study_fits import Analysis, Choices, repeated_subjects
from growthcore.models import default_models
from growthcore.models.forms.frame import Frame
from growthcore.population.answer import Answer
from growthcore.population.thermal import cooling, thermal_time, too_warm
from growthcore.solver.sample import Error
from growthcore.study.clock import CALENDAR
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
    """One group's curves, or those of all rows, under the error of the best fit.

    `study` and `rows` keep the calendar. `analysis` and the fits are on `clock`.
    """

    def __init__(self, analysis: Analysis, choices: FitChoices, group: str | None) -> None:
        self.calendar, self.choices, self.group = analysis, choices, group
        self.study, self.rows = analysis.study, analysis.rows(group)
        self.tried = thermal_time(analysis, choices.to_fit(self.study))
        self.thermal = self.tried if self.tried and self.tried.is_better else None
        self.analysis = self.thermal.analysis if self.thermal else analysis
        self.clock = self.thermal.clock(group) if self.thermal else CALENDAR
        self.answer = Answer(self.analysis, group, choices.to_fit(self.study))
        self.ranking = self.answer.ranking
        self.fits = sorted(self.ranking.fits, key=lambda fit: fit.model != choices.focus)
        self.fit = self.fits[0]
        """The one in detail."""

    @cached_property
    def on_days(self) -> Answer:
        return Answer(self.calendar, self.group, self.choices.to_fit(self.study))

    @cached_property
    def period(self) -> Floats:
        """The first and last time of a usual pond: a few go on long after the others."""
        design = self.on_days.fitter.design
        usual, ends = design.usual_period, design.data.frame.ends
        return ends if self.answer.is_plain or usual[0] >= usual[1] else usual

    @property
    def frame(self) -> Frame:
        """That period, on the curves' clock."""
        return replace(behind(self.fit).data.frame, times=self.clock.read(self.period))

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
        if self.thermal:
            found += too_warm(self.thermal, self.study, self.group, best)
        elif self.tried:
            found += cooling(self.tried, self.group)
        return [*best.warnings, *found]
