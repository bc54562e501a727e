"""The one decision between days and degree-days."""

from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np

from growthcore.analyses.clock.degree_days import DegreeDayRecords, on_degree_days
from growthcore.analyses.clock.response import COST_OF_A_BASE, is_clear_lead
from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.analyses.selection import select_models
from growthcore.errors import DataError
from growthcore.models import find_curve
from growthcore.numerics.population.fitter import population_in

# Up to this many groups with no ponds are each fitted apart when the clocks are compared.
_MOST_GROUPS_APART = 12


class ClockReason(StrEnum):
    """Why growth is counted as it is. All but the last mean the calendar."""

    NO_TEMPERATURES = auto()
    TOO_FEW_TEMPERATURES = auto()
    STEADY_WATER = auto()
    NO_BETTER = auto()
    FIXED_IN_DAYS = auto()
    FOLLOWS_TEMPERATURE = auto()


@dataclass(frozen=True, eq=False)
class ClockChoice:
    """Whether growth is counted in days or in degree-days, and why."""

    reason: ClockReason
    tried: DegreeDayRecords | None = None
    """The records on degree-days, where those were weighed against the calendar."""

    @property
    def degree_days(self) -> DegreeDayRecords | None:
        """The records on degree-days, if they were chosen."""
        return self.tried if self.reason is ClockReason.FOLLOWS_TEMPERATURE else None

    @property
    def has_weighed_the_water(self) -> bool:
        """Whether the records held enough temperatures to decide by."""
        return self.tried is not None or self.reason is ClockReason.STEADY_WATER

    @property
    def name(self) -> str:
        """The clock's name for programs."""
        return "degree_days" if self.degree_days else "calendar"


@dataclass(frozen=True)
class CurveLead:
    """By how much the best curves on degree-days beat the best on days."""

    aicc: float
    is_clear: bool


def choose_clock(fits: FitCache, models: ModelChoices) -> ClockChoice:
    """Choose the clock for the whole of the records, so that all groups share their units.

    Degree-days are chosen where either of two tests clearly favours them. The first looks at the
    gains within each crop, and is quick. The second ranks the curves on both clocks. It is slower,
    but also sees differences between crops, and needs fewer samplings.
    """
    if not fits.records.measuring("temperature"):
        return ClockChoice(ClockReason.NO_TEMPERATURES)
    if _fixes_a_time_or_rate(models):
        return ClockChoice(ClockReason.FIXED_IN_DAYS)
    tried = fits.keep("on degree-days", lambda: on_degree_days(fits.records))
    if tried is None:
        return ClockChoice(ClockReason.TOO_FEW_TEMPERATURES)
    if tried.is_steady:
        return ClockChoice(ClockReason.STEADY_WATER)
    if tried.response.is_clear or lead_of_curves(fits, tried, models).is_clear:
        return ClockChoice(ClockReason.FOLLOWS_TEMPERATURE, tried)
    return ClockChoice(ClockReason.NO_BETTER, tried)


def fits_on(fits: FitCache, degree_days: DegreeDayRecords | None) -> FitCache:
    """The cache of the fits on these degree-days. With None, that of the calendar."""
    if degree_days is None:
        return fits
    return fits.keep("fits on degree-days", lambda: FitCache(degree_days.records))


def lead_of_curves(fits: FitCache, tried: DegreeDayRecords, models: ModelChoices) -> CurveLead:
    """Rank the curves on both clocks, and compare the best of each."""
    return fits.recent(("lead of curves", repr(models)), lambda: _lead(fits, tried, models))


def _lead(fits: FitCache, tried: DegreeDayRecords, models: ModelChoices) -> CurveLead:
    # Ponds have their own deviations in one population curve. Other groups need a curve each.
    has_ponds = "pond" in fits.records.measurements
    are_apart = not has_ponds and 1 < len(fits.groups) <= _MOST_GROUPS_APART
    groups: list[str | None] = [*fits.groups] if are_apart else [None]

    lead = -COST_OF_A_BASE if tried.base != 0 else 0.0
    parts_by_pond = np.empty(0)
    for group in groups:
        try:
            by_days = select_models(fits, group, models)
            by_degree_days = select_models(fits_on(fits, tried), group, models)
        except DataError:
            continue  # A group that is too small to fit speaks for neither clock.
        lead += float(np.nan_to_num(by_days.aicc - by_degree_days.aicc))
        ponds_by_days = population_in(by_days.best)
        ponds_by_degree_days = population_in(by_degree_days.best)
        if ponds_by_days and ponds_by_degree_days and not are_apart:
            parts_by_pond = ponds_by_days.deviances - ponds_by_degree_days.deviances
    return CurveLead(lead, is_clear_lead(lead, parts_by_pond))


def _fixes_a_time_or_rate(models: ModelChoices) -> bool:
    """Whether the user gave a number that would mean something else in degree-days."""
    if any(find_curve(model).holds_a_time for model in models.models):
        return True
    return any(
        parameter.time_power and parameter.name in models.fixed.get(model, {})
        for model in models.models
        for parameter in find_curve(model).parameters
    )
