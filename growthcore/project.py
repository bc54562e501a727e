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
from growthcore.analyses.forecast.farm import Farm, farm_of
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
from growthcore.records.rates import Rates, rates_for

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

    def _cached_result(self, name: str, choices: object, make: Callable[[], Result]) -> Result:
        """The result that is kept under this name and these choices. If none is, `make` it."""
        # Choices hold dicts, which cannot be hashed, so their printed form is the key.
        return self.fits.recent((name, repr(choices)), make)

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
        models = self.models
        return self._cached_result(
            "growth", (group, models), lambda: analyse_growth(self.fits, models, group)
        )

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
        return self._cached_result(
            "groups", models, lambda: analyse_groups(self.fits, models, progress)
        )

    # Compare and Gulland-Holt

    @property
    def trial(self) -> AnyComparison:
        """Whether the treatments, groups or ponds differ."""
        given = self.settings.compare or CompareChoices(), self.models
        return self._cached_result("trial", given, lambda: analyse_comparison(self.fits, *given))

    @property
    def increments(self) -> IncrementResult:
        """K and L∞ from the increments. A saved covariate that the file has lost is passed over."""
        choices = self.settings.increments or IncrementChoices()
        if choices.covariates:
            available = offered(self.records)
            known = {name: how for name, how in choices.covariates.items() if name in available}
            choices = replace(choices, covariates=known)
        given = choices, self.clock.degree_days is not None
        return self._cached_result(
            "increments", given, lambda: analyse_increments(self.records, *given)
        )

    # Ponds and Forecast

    @property
    def forecast_choices(self) -> ForecastChoices:
        """The target, the prices and the typed counts, which Ponds shares with Forecast."""
        return self.settings.forecast or ForecastChoices()

    @property
    def overview(self) -> Overview:
        """Every crop's figures and status."""
        typed = self.forecast_choices.typed_stock
        return self._cached_result("overview", typed, lambda: overview_of(self.records, typed))

    @property
    def picked_pond(self) -> str | None:
        """The pond that the user picked out, if the records still have it."""
        pond = (self.settings.ponds or PondChoices()).pond
        return pond if pond in self.overview.crops.index else None

    @property
    def plan(self) -> Plan:
        """When each pond will be ready."""
        choices = self.forecast_choices
        farm = self._farm(choices)
        return self._cached_result("plan", choices, lambda: plan_harvest(farm, choices))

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

    def _farm(self, choices: ForecastChoices) -> Farm:
        """The slow part of a forecast, which a new target or price does not change."""
        about_the_water = (choices.monthly, choices.stocked_on)
        return self._cached_result("farm", about_the_water, lambda: farm_of(self.fits, choices))
