"""A farm's files with the user's choices, and the results that follow from them."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from growthcore.analyses.clock.choice import ClockChoice, choose_clock
from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.comparison.result import (
    AnyComparison,
    analyse_comparison,
)
from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.forecast.farm import farm_of
from growthcore.analyses.forecast.planning import Plan, plan_harvest
from growthcore.analyses.growth.choices import FitChoices
from growthcore.analyses.growth.detail import CurveDetail
from growthcore.analyses.growth.groups import GroupsResult, analyse_groups
from growthcore.analyses.growth.result import GrowthResult, analyse_growth, detail_of
from growthcore.analyses.increments.choices import IncrementChoices
from growthcore.analyses.increments.from_records import offered
from growthcore.analyses.increments.result import IncrementResult, analyse_increments
from growthcore.analyses.ponds.choices import PondChoices
from growthcore.analyses.ponds.overview import Overview, overview_of
from growthcore.analyses.settings import Settings
from growthcore.errors import DataError
from growthcore.reading.import_state import ImportState
from growthcore.records.ledger.crops import TypedStock
from growthcore.records.rates import Rates, rates_for
from growthcore.workers.pool import POOL, work_out

Result = TypeVar("Result")


class Project:
    """Gives the result of each analysis, under the user's choices.

    A project is cheap to make, because its results live in `fits`, each under the choices that it
    rests on. Pass the same `fits` again while the records stay the same.
    """

    def __init__(
        self, import_state: ImportState, settings: Settings, fits: FitCache | None = None
    ) -> None:
        self.import_state = import_state
        self.settings = settings
        self.records = import_state.finished()
        self.fits = fits or FitCache(self.records)

    def _result_of(self, analysis: Callable[..., Result], *choices: object) -> Result:
        """What `analysis(fits, *choices)` gives. It is worked out once, perhaps by a worker."""
        # Choices hold dicts, which cannot be hashed, so their printed form is the key.
        key = analysis, repr(choices)
        return self.fits.recent(key, lambda: work_out(self.fits, analysis, *choices))

    @property
    def rates(self) -> Rates:
        """How growth rates are shown, on every page."""
        return rates_for(self.records, self.settings.rates_per)

    # Fit and Diagnostics

    @property
    def fit_choices(self) -> FitChoices:
        """The choices on the Fit page, or their defaults."""
        return self.settings.fit or FitChoices()

    @property
    def models(self) -> ModelChoices:
        """The curves to fit."""
        return self.settings.fitting(self.records)

    @property
    def clock(self) -> ClockChoice:
        """Whether Fit counts days or degree-days."""
        return choose_clock(self.fits, self.models)

    @property
    def group_in_view(self) -> str | None:
        """The group that is shown in detail, or None where all rows are fitted together."""
        return self.fit_choices.in_view(self.fits)

    def growth(self, group: str | None) -> GrowthResult:
        """How one group grew, or with None all the animals together."""
        return self._result_of(analyse_growth, self.models, group)

    def curve_in_detail(self, group: str | None) -> CurveDetail:
        """The curve that the user picked to look at closely, which by default is the best."""
        growth = self.growth(group)
        model = self.fit_choices.focus
        return self.fits.recent(
            ("detail", growth, model), lambda: detail_of(self.fits, growth, model)
        )

    def groups(self, progress: Callable[[int], None] | None = None) -> GroupsResult:
        """Every group's curves. `progress` is told how many groups are done."""
        models = self.models
        # A worker cannot reach the page's progress bar.
        arguments = models, None if POOL.get() else progress
        return self.fits.recent(
            (analyse_groups, repr(models)), lambda: work_out(self.fits, analyse_groups, *arguments)
        )

    # Compare and Gulland-Holt

    @property
    def trial(self) -> AnyComparison:
        """Whether the treatments, groups or ponds differ."""
        choices = self.settings.compare or CompareChoices()
        return self._result_of(analyse_comparison, choices, self.models)

    @property
    def increments(self) -> IncrementResult:
        """K and L∞ from the increments. A saved covariate that the file has lost is passed over."""
        choices = self.settings.increments or IncrementChoices()
        if choices.covariates:
            available = offered(self.records)
            known = {name: how for name, how in choices.covariates.items() if name in available}
            choices = replace(choices, covariates=known)
        return self._result_of(_increments, choices, self.clock.degree_days is not None)

    # Ponds and Forecast

    @property
    def forecast_choices(self) -> ForecastChoices:
        """The target, the prices and the typed counts, which Ponds shares with Forecast."""
        return self.settings.forecast or ForecastChoices()

    @property
    def overview(self) -> Overview:
        """Every crop's figures and status."""
        return self._result_of(_overview, self.forecast_choices.typed_stock)

    @property
    def picked_pond(self) -> str | None:
        """The pond that the user picked out, if the records still have it."""
        pond = (self.settings.ponds or PondChoices()).pond
        return pond if pond in self.overview.crops.index else None

    @property
    def plan(self) -> Plan:
        """When each pond will be ready."""
        return self._result_of(_plan, self.forecast_choices)

    @property
    def harvest_dates(self) -> Plan | None:
        """The plan, for the overview: only if there is a size to harvest at, and a crop to date."""
        overview = self.overview
        has_harvests = any(
            crop.grams_at_harvest > 0 for crop in overview.metrics.ledger.crops.values()
        )
        if overview.standing.empty or not (self.forecast_choices.target or has_harvests):
            return None
        try:
            return self.plan if self.plan.harvests else None
        except DataError:
            return None


def _increments(fits: FitCache, choices: IncrementChoices, follows_water: bool) -> IncrementResult:
    return analyse_increments(fits.records, choices, follows_water)


def _overview(fits: FitCache, typed: TypedStock) -> Overview:
    return overview_of(fits.records, typed)


def _plan(fits: FitCache, choices: ForecastChoices) -> Plan:
    # The farm is the slow part of a forecast, and a new target or price does not change it.
    about_the_water = repr((choices.monthly, choices.stocked_on))
    farm = fits.recent(("farm", about_the_water), lambda: farm_of(fits, choices))
    return plan_harvest(farm, choices)
