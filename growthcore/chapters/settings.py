"""The choices made for each analysis. One that is None was never run."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from growthcore.chapters.fit_view import FitChoices
from growthcore.chapters.ponds import PondChoices
from growthcore.comparison.trial import CompareChoices
from growthcore.farm.planning import ForecastChoices
from growthcore.fitting.study_fits import Choices
from growthcore.increments.study_lines import IncrementChoices
from growthcore.study.study import Study

Name = Literal["fit", "compare", "increments", "ponds", "forecast"]
TITLES: dict[Name, str] = {
    "fit": "Fit",
    "compare": "Compare",
    "increments": "Gulland-Holt",
    "ponds": "Ponds",
    "forecast": "Forecast",
}


@dataclass(frozen=True)
class Settings:
    fit: FitChoices | None = None
    compare: CompareChoices | None = None
    increments: IncrementChoices | None = None
    ponds: PondChoices | None = None
    forecast: ForecastChoices | None = None
    reported: tuple[Name, ...] | None = None
    """What goes into a report, if not all that was run."""

    @property
    def included(self) -> tuple[Name, ...]:
        if self.reported is not None:
            return tuple(name for name in TITLES if name in self.reported)
        return tuple(name for name in TITLES if getattr(self, name)) or ("fit",)

    def fitting(self, study: Study) -> Choices:
        return (self.fit or FitChoices()).to_fit(study)

    def without_quantities(self) -> Self:
        """For when the size or a unit changes, and typed numbers no longer mean what they did."""
        return replace(
            self,
            fit=self.fit and replace(self.fit, models=None, fixed={}, target=None),
            compare=self.compare and replace(self.compare, target=None),
            increments=self.increments
            and replace(self.increments, linf=None, a=None, b=None, basis=None),
            forecast=self.forecast
            and replace(self.forecast, target=None, on=None, grades=(), prices=()),
        )
