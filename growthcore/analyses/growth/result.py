"""The fit that the Fit and Diagnostics chapters are about, and all that speaks against it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from growthcore.analyses.clock import cooling, thermal_time, too_warm
from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.analyses.growth.checks import Check, checklist
from growthcore.analyses.growth.selection import ModelSelection
from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.models import default_models
from growthcore.models.forms.frame import DataScale
from growthcore.numerics.fitting.bootstrap import Bootstrap
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.solver.sample import Error
from growthcore.records.clock import CALENDAR
from growthcore.records.design import repeated_subjects
from growthcore.records.records import Records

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

    def to_fit(self, records: Records) -> ModelChoices:
        models = default_models(records.units.kind) if self.models is None else self.models
        return ModelChoices(tuple(models), self.error, self.fixed)

    def in_view(self, analysis: FitCache) -> str | None:
        if not self.separately or len(analysis.groups) < 2:
            return None
        return self.group if self.group in analysis.groups else next(iter(analysis.groups))


class GrowthResult:
    """One group's curves, or those of all rows, under the error of the best fit.

    `study` and `rows` keep the calendar. `analysis` and the fits are on `clock`.
    """

    def __init__(self, analysis: FitCache, choices: FitChoices, group: str | None) -> None:
        self.calendar, self.choices, self.group = analysis, choices, group
        self.records, self.rows = analysis.records, analysis.rows(group)
        self.tried = thermal_time(analysis, choices.to_fit(self.records))
        self.thermal = self.tried if self.tried and self.tried.is_better else None
        self.analysis = self.thermal.analysis if self.thermal else analysis
        self.clock = self.thermal.clock(group) if self.thermal else CALENDAR
        self.answer = ModelSelection(self.analysis, group, choices.to_fit(self.records))
        self.ranking = self.answer.ranking
        self.fits = sorted(self.ranking.fits, key=lambda fit: fit.model != choices.focus)
        self.fit = self.fits[0]
        """The one in detail."""

    @cached_property
    def on_days(self) -> ModelSelection:
        return ModelSelection(self.calendar, self.group, self.choices.to_fit(self.records))

    @cached_property
    def period(self) -> Floats:
        """The first and last time of a usual pond: a few go on long after the others."""
        design = self.on_days.fitter.design
        usual, ends = design.usual_period, design.data.frame.ends
        return ends if self.answer.rows_are_independent or usual[0] >= usual[1] else usual

    @property
    def frame(self) -> DataScale:
        """That period, on the curves' clock."""
        return replace(internals(self.fit).data.frame, times=self.clock.read(self.period))

    def titled(self, chapter: str) -> str:
        return chapter if self.group is None else f"{self.records.group_name}: {self.group}"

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
        if self.answer.rows_are_independent and repeated_subjects(self.rows) > 1:
            message = (
                f"Rows with the same “{self.records.subject_name}” are not independent, and are too "
                "few to allow for that. The ranking and intervals may look surer than they are."
            )
            found.append(FitWarning("dependent_rows", message, voids=("ranking", "intervals")))
        if self.thermal:
            found += too_warm(self.thermal, self.records, self.group, best)
        elif self.tried:
            found += cooling(self.tried, self.group)
        return [*best.warnings, *found]
