"""One curve's parameters in every group, with all that speaks against quoting them."""

import math
from dataclasses import dataclass

import pandas as pd

from growthcore.analyses.clock.choice import fits_on
from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.growth.checks import checklist
from growthcore.analyses.growth.course import Estimate
from growthcore.analyses.growth.derived import derived_quantities
from growthcore.analyses.growth.detail import examine
from growthcore.analyses.growth.groups import GroupsResult
from growthcore.analyses.growth.maximum import parameter_intervals, widened_maximum
from growthcore.analyses.growth.result import RankedGroup, rank_group
from growthcore.analyses.selection import under_other_error
from growthcore.claims import voided
from growthcore.models import find_curve
from growthcore.numerics.fitting.diagnosis import diagnose
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.records.units import PER_YEAR

MOST_WITH_INTERVALS = 40
"""A group's intervals take many refits. With more groups than this, only estimates are given."""


@dataclass(frozen=True, eq=False)
class GroupEstimates:
    """One group's row in the table of parameters."""

    fit: Fit
    void: frozenset[str]
    """The claims and the parameters that a warning or a failed check voids."""
    intervals: pd.DataFrame | None
    """The columns lower and upper. None if they are void, or the groups are too many."""
    is_widened: bool
    """Whether the interval of the maximum holds those of rival curves too."""
    index_fit: Fit | None
    """The group's curve that has a growth index, which need not be `fit`."""
    index: Estimate | None
    """φ′ or φ, unless it is void. Its limits may be NaN, for the same reasons as `intervals`."""

    def can_quote(self, parameter: str) -> bool:
        """Whether nothing voids a parameter's estimate."""
        is_lost_maximum = "Linf" in self.void and parameter == find_curve(self.fit.model).asymptote
        return not (is_lost_maximum or self.void & {parameter, "curve"})


def group_estimates(
    fits: FitCache, result: GroupsResult, model: str | None
) -> dict[str, GroupEstimates]:
    """The estimates of one model in each group that it was fitted to."""
    shown = result.fits_of(model)
    on_clock = fits_on(fits, result.clock_choice.degree_days)
    with_intervals = len(shown) <= MOST_WITH_INTERVALS
    return {
        group: _estimates(on_clock, rank_group(fits, result.models, group), fit, with_intervals)
        for group, fit in shown.items()
    }


def _estimates(
    fits: FitCache, ranked: RankedGroup, fit: Fit, with_intervals: bool
) -> GroupEstimates:
    selection = ranked.selection
    void = _voided(fits, ranked, fit)
    intervals, is_widened = None, False
    if with_intervals and not void & {"curve", "intervals"}:
        plausible = [selection.best, *selection.not_ruled_out]
        intervals = parameter_intervals(fit, plausible)
        is_widened = widened_maximum(fit, plausible) is not None
    index_fit = next((each for each in (fit, *selection.ranking.fits) if _has_index(each)), None)
    index = None
    if index_fit:
        index_void = void if index_fit is fit else _voided(fits, ranked, index_fit)
        if not index_void & {"curve", "index"}:
            index = _index(
                fits, ranked, index_fit, with_intervals and "intervals" not in index_void
            )
    return GroupEstimates(fit, void, intervals, is_widened, index_fit, index)


def _voided(fits: FitCache, ranked: RankedGroup, fit: Fit) -> frozenset[str]:
    other_error = under_other_error(fits, ranked.selection, fit)
    checks = checklist(diagnose(fit), other_error, ranked.rows.index)
    return frozenset(voided(ranked.warnings_against(fit, checks)))


def _has_index(fit: Fit) -> bool:
    """Whether the curve and the units define a growth index, whatever its value."""
    units = internals(fit).data.units
    is_of_its_kind = units.kind is not None and find_curve(fit.model).index_for == units.kind
    return is_of_its_kind and units.size is not None and units.time in PER_YEAR


def _index(fits: FitCache, ranked: RankedGroup, fit: Fit, with_interval: bool) -> Estimate | None:
    if with_interval:
        detail = examine(fits, ranked.selection, fit)
        return derived_quantities(detail, ranked.period_on_clock).index
    solution = internals(fit)
    value = solution.index(solution.data.units.kind or "")
    return Estimate(value, math.nan, math.nan) if math.isfinite(value) else None
