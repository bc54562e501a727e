"""The user's choices for every analysis. Projects store these fields by name."""

from dataclasses import dataclass, field, replace
from typing import Literal, Self, get_args

from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.figure_choices import FigureChoices
from growthcore.analyses.fit_cache import ModelChoices
from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.growth.choices import FitChoices
from growthcore.analyses.increments.choices import IncrementChoices
from growthcore.analyses.ponds.choices import PondChoices
from growthcore.records.ledger.ledger import ledger_of
from growthcore.records.rates import Period
from growthcore.records.records import Records

Name = Literal["fit", "compare", "increments", "ponds", "forecast"]
NAMES: tuple[Name, ...] = get_args(Name)
"""The analyses, in the order of a report."""


@dataclass(frozen=True)
class Settings:
    """The choices for each analysis. They are None for an analysis that was never run."""

    fit: FitChoices | None = None
    compare: CompareChoices | None = None
    increments: IncrementChoices | None = None
    ponds: PondChoices | None = None
    forecast: ForecastChoices | None = None
    reported: tuple[Name, ...] | None = None
    """What goes into a report, if not all that was run."""
    rates_per: Period | None = None
    """The period that growth rates are shown for, if not the usual one for such records."""
    figures: FigureChoices = field(default_factory=FigureChoices)

    @property
    def included(self) -> tuple[Name, ...]:
        """The analyses for a report: those that were named, or else those run, or else Fit."""
        if self.reported is not None:
            return tuple(name for name in NAMES if name in self.reported)
        return tuple(name for name in NAMES if getattr(self, name)) or ("fit",)

    @property
    def named_models(self) -> list[str]:
        """The ids of all the curves and equations that the choices name."""
        fit = self.fit or FitChoices()
        compared = self.compare.model if self.compare else None
        return [*(fit.models or ()), *fit.equations, *filter(None, [compared])]

    def fitting(self, records: Records) -> ModelChoices:
        """The curves to fit, for Fit and for every analysis that builds on it."""
        return (self.fit or FitChoices()).to_fit(records)

    def with_counts_dated(self, records: Records) -> Self:
        """Tie each count that has no date to its latest sampling, before newer ones come."""
        choices = self.forecast
        if choices is None or set(choices.alive) <= set(choices.counted_on):
            return self
        ledger = ledger_of(records)
        moments = {pond: ledger.last_sampled(pond) for pond in choices.alive}
        dated = {pond: moment for pond, moment in moments.items() if moment is not None}
        return replace(self, forecast=replace(choices, counted_on=dated | choices.counted_on))

    def without_quantities(self) -> Self:
        """Forget every typed size, for when the column of sizes or a unit has changed."""
        return replace(
            self,
            fit=self.fit and replace(self.fit, models=None, fixed={}, target=None),
            compare=self.compare and replace(self.compare, target=None),
            increments=self.increments
            and replace(self.increments, linf=None, a=None, b=None, basis=None),
            forecast=self.forecast
            and replace(
                self.forecast, target=None, on=None, grades=(), prices=(), partial_harvests={}
            ),
        )
