"""The answer to "how did the animals grow?", which the page, JSON, report and script all read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto

import numpy as np
import pandas as pd

from growthcore.analyses.clock.choice import ClockChoice, choose_clock, fits_on, lead_of_curves
from growthcore.analyses.clock.warnings import cooling_warning, too_warm_warning
from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.analyses.growth.checks import LEAST_R2, Check
from growthcore.analyses.growth.course import Course, course_of
from growthcore.analyses.growth.detail import CurveDetail, examine
from growthcore.analyses.growth.guards import about_the_headline
from growthcore.analyses.selection import ModelSelection, select_models
from growthcore.arrays import Floats
from growthcore.claims import FitWarning, voided
from growthcore.models.forms.data_scale import DataScale
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.observations import Observations
from growthcore.records.clock import CALENDAR, Clock
from growthcore.records.design import ponds_are_hauls, repeated_subjects
from growthcore.records.recaptures import is_a_tag_study
from growthcore.records.records import Records
from growthcore.text import quoted, say

# Any curve of three parameters passes through three times, whatever the true rates are.
_FEWEST_TIMES_FOR_A_RATE = 4


class Sureness(StrEnum):
    """How sure it is that the curve which ranks first is the best."""

    CLEAR = auto()
    CONTESTED = auto()
    """Other curves cannot be ruled out."""
    POOR_FIT = auto()
    """Even the first curve does not follow the sizes."""
    NO_GROWTH = auto()
    TOO_FEW_MEASUREMENTS = auto()
    ONLY_CURVE = auto()


@dataclass(frozen=True, eq=False)
class ClockComparison:
    """The curves on both clocks, where the temperature varied enough to try degree-days."""

    on_calendar: ModelSelection
    on_degree_days: ModelSelection
    lead: float
    """Of degree-days over days, in AICc, over all groups."""


@dataclass(frozen=True, eq=False)
class GrowthResult:
    """One group's growth, or that of all the rows together.

    `records`, `rows` and `period` are on the calendar. The fits are on `clock`.
    """

    records: Records
    group: str | None
    rows: pd.DataFrame
    data: Observations
    """The same rows, as the arrays that are fitted on the calendar."""
    models: ModelChoices
    clock_choice: ClockChoice
    clock: Clock
    both_clocks: ClockComparison | None
    selection: ModelSelection
    detail: CurveDetail
    """Of the best curve."""
    period: Floats
    """The first and the last time of a usual pond. A few may go on long after the others."""
    warnings: tuple[FitWarning, ...]
    """All that speaks against the best curve: its own, its checks', the design's, the water's."""
    sureness: Sureness
    course: Course

    @property
    def fit(self) -> Fit:
        """The best curve."""
        return self.selection.best

    @property
    def is_sure(self) -> bool:
        """Whether the best curve is clearly the best, and fit to use."""
        return self.sureness is Sureness.CLEAR

    @property
    def plausible(self) -> list[Fit]:
        """The best curve, and those that cannot be ruled out."""
        return [self.fit, *self.selection.not_ruled_out]

    @property
    def records_on_clock(self) -> Records:
        """The records with the times, units and labels that the fits have."""
        degree_days = self.clock_choice.degree_days
        return degree_days.records if degree_days else self.records

    @property
    def period_on_clock(self) -> DataScale:
        """The usual period, in the fits' own time."""
        return _on_clock(self.period, self.clock, self.fit)


@dataclass(frozen=True, eq=False)
class RankedGroup:
    """One group's curves on their clock, before any is looked at closely."""

    records: Records
    rows: pd.DataFrame
    clock_choice: ClockChoice
    clock: Clock
    both_clocks: ClockComparison | None
    selection: ModelSelection
    period: Floats

    @property
    def period_on_clock(self) -> DataScale:
        """The usual period, in the fits' own time."""
        return _on_clock(self.period, self.clock, self.selection.best)

    def warnings_against(self, fit: Fit, checks: Sequence[Check]) -> tuple[FitWarning, ...]:
        """All that speaks against one of the curves, given the outcome of its checks."""
        return (
            *fit.warnings,
            *_failed_checks(checks),
            *_about_the_design(self.records, self.rows, self.selection),
            *_about_the_water(self.clock_choice, self.both_clocks, self.rows, fit),
            *about_the_headline(self.records, self.rows, fit, self.period_on_clock),
        )


def rank_group(fits: FitCache, models: ModelChoices, group: str | None) -> RankedGroup:
    """Choose the clock, and rank the curves on it."""
    rows = fits.rows(group)
    clock_choice = choose_clock(fits, models)
    degree_days = clock_choice.degree_days
    clock = degree_days.clock_for(rows) if degree_days else CALENDAR

    on_calendar = select_models(fits, group, models)
    both_clocks = _compare_clocks(fits, models, clock_choice, on_calendar)
    selection = both_clocks.on_degree_days if degree_days and both_clocks else on_calendar

    period = on_calendar.usual_period
    if selection.rows_are_independent or period[0] >= period[-1]:
        period = fits.data(group).scale.ends
    return RankedGroup(fits.records, rows, clock_choice, clock, both_clocks, selection, period)


def analyse_growth(fits: FitCache, models: ModelChoices, group: str | None) -> GrowthResult:
    """Rank the curves, and judge the best of them."""
    ranked = rank_group(fits, models, group)
    selection = ranked.selection
    detail = examine(fits_on(fits, ranked.clock_choice.degree_days), selection, selection.best)
    warnings = ranked.warnings_against(selection.best, detail.checks)
    last_pace = float(ranked.clock.pace(ranked.period[-1]))
    return GrowthResult(
        records=fits.records,
        group=group,
        rows=ranked.rows,
        data=fits.data(group),
        models=models,
        clock_choice=ranked.clock_choice,
        clock=ranked.clock,
        both_clocks=ranked.both_clocks,
        selection=selection,
        detail=detail,
        period=ranked.period,
        warnings=warnings,
        sureness=_sureness(selection, warnings),
        course=course_of(
            detail, selection.close_rivals, warnings, ranked.period_on_clock, last_pace
        ),
    )


def detail_of(fits: FitCache, result: GrowthResult, model: str | None) -> CurveDetail:
    """The intervals and checks of one of the result's curves, or of the best if it is absent."""
    for fit in result.selection.ranking.fits[1:]:
        if fit.model == model:
            return examine(fits_on(fits, result.clock_choice.degree_days), result.selection, fit)
    return result.detail


def _on_clock(period: Floats, clock: Clock, fit: Fit) -> DataScale:
    return replace(internals(fit).data.scale, times=clock.read(period))


def _compare_clocks(
    fits: FitCache, models: ModelChoices, clock_choice: ClockChoice, on_calendar: ModelSelection
) -> ClockComparison | None:
    tried = clock_choice.tried
    if tried is None:
        return None
    on_degree_days = select_models(fits_on(fits, tried), on_calendar.group, models)
    return ClockComparison(on_calendar, on_degree_days, lead_of_curves(fits, tried, models).aicc)


def _sureness(selection: ModelSelection, warnings: Sequence[FitWarning]) -> Sureness:
    void = voided(warnings)
    if len(selection.ranking.fits) < 2:
        return Sureness.ONLY_CURVE
    if selection.rows_are_independent and np.isnan(selection.ranking.weights).all():
        return Sureness.TOO_FEW_MEASUREMENTS
    if not selection.best.r2 >= LEAST_R2:
        return Sureness.NO_GROWTH
    if "curve" in void:
        return Sureness.POOR_FIT
    if "ranking" in void or not selection.has_clear_leader:
        return Sureness.CONTESTED
    return Sureness.CLEAR


def _failed_checks(checks: Sequence[Check]) -> Iterator[FitWarning]:
    for check in checks:
        if check.voids:
            yield FitWarning("failed_check", check.message, voids=check.voids)


def _about_the_design(
    records: Records, rows: pd.DataFrame, selection: ModelSelection
) -> Iterator[FitWarning]:
    if is_a_tag_study(rows):
        message = say(
            "These animals were tagged at many sizes, and their time at liberty is not an age. "
            "No curve over time describes them. The Gulland-Holt page gives their K and maximum."
        )
        yield FitWarning("no_ages", message, voids=("curve", "ranking", "Linf", "K", "index"))
    times = rows["time"].nunique()
    if times < _FEWEST_TIMES_FOR_A_RATE:
        message = say(
            "With only {times} times, the growth rate at any one of them cannot be told.",
            times=times,
        )
        yield FitWarning("few_times", message, voids=("rate",))
    if ponds_are_hauls(records):
        message = say(
            "Each value of {column} looks like one catch of fish of several ages, and is not "
            "followed as a pond. Fish that were caught together are alike, so the ranking and the "
            "intervals may look surer than they are.",
            column=quoted(records.pond_name or ""),
        )
        yield FitWarning("hauls", message, voids=("ranking", "intervals"))
    elif selection.rows_are_independent and repeated_subjects(rows) > 1:
        message = say(
            "Rows with the same {column} are not independent, and they are too few to allow for "
            "that. The ranking and the intervals may look surer than they are.",
            column=quoted(records.subject_name or ""),
        )
        yield FitWarning("dependent_rows", message, voids=("ranking", "intervals"))


def _about_the_water(
    clock_choice: ClockChoice, both_clocks: ClockComparison | None, rows: pd.DataFrame, best: Fit
) -> list[FitWarning]:
    if clock_choice.tried is None or both_clocks is None:
        return []
    if clock_choice.degree_days:
        warning = too_warm_warning(clock_choice.degree_days, rows, best)
    else:
        warning = cooling_warning(clock_choice.tried, rows, both_clocks.lead)
    return [warning] if warning else []
