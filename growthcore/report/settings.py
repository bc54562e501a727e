"""The choices made for each analysis. One that is None was never run."""

from dataclasses import dataclass

from growthcore.comparison.trial import CompareChoices
from growthcore.farm.planning import ForecastChoices
from growthcore.fitting.analysis import Choices
from growthcore.increments.analysis import IncrementChoices
from growthcore.models import default_models
from growthcore.report.ponds import PondChoices
from growthcore.study.study import Study


@dataclass(frozen=True)
class Settings:
    fit: Choices | None = None
    increments: IncrementChoices | None = None
    compare: CompareChoices | None = None
    ponds: PondChoices | None = None
    forecast: ForecastChoices | None = None

    def fitting(self, study: Study) -> Choices:
        """The curves of the Fit page, or the default ones."""
        return self.fit or Choices(tuple(default_models(study.units.kind)))
