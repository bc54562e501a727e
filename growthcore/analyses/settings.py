"""The choices made for each analysis. One that is None was never run."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from growthcore.analyses.comparison.trial import CompareChoices
from growthcore.analyses.fit_cache import ModelChoices
from growthcore.analyses.forecast.planning import ForecastChoices
from growthcore.analyses.growth.result import FitChoices
from growthcore.analyses.increments.analysis import IncrementChoices
from growthcore.analyses.ponds.choices import PondChoices
from growthcore.records.records import Records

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

    def fitting(self, records: Records) -> ModelChoices:
        return (self.fit or FitChoices()).to_fit(records)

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
