"""The curves that a study's design calls for: of the population, or else of independent rows."""

from dataclasses import replace
from functools import cached_property

from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.arrays import Floats
from growthcore.numerics.fitting.bootstrap import curves_of
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.ranking import Ranking, is_clear, rivals
from growthcore.numerics.inference.linearisation import Quantity
from growthcore.numerics.inference.resampling import percentiles
from growthcore.numerics.population.design import design_of
from growthcore.numerics.population.fitter import Fitter, contenders, rows_are_independent
from growthcore.numerics.population.solution import Population


def _fitter(analysis: FitCache, group: str | None) -> Fitter:
    rows, records = analysis.rows(group), analysis.records
    tags = rows["subject"] if records.tagged else None
    design = design_of(analysis.data(group), rows.get("pond"), tags)
    # Fish of one age in years were not sampled together, and SDs rebuild single animals.
    if not (design.by_pond or design.by_animal) and (
        records.units.time == "year" or records.individuals
    ):
        design = replace(design, by_sampling=False)
    return Fitter(design)


class ModelSelection:
    """`ranking` has each curve once, under the error of the best."""

    def __init__(self, analysis: FitCache, group: str | None, choices: ModelChoices) -> None:
        self.analysis, self.group = analysis, group
        self.fitter = analysis.keep(("fitter", group), lambda: _fitter(analysis, group))
        self.pooled = both = analysis.ranking(group, choices)
        if not self.fitter.design.is_independent:
            both = self.fitter.ranking(self.pooled)
        self.aicc = both.best.aicc
        """With every kind of variation that the design allows, so that clocks can be compared."""
        self.rows_are_independent = rows_are_independent(both.best)
        self.under_both_errors = both = self.pooled if self.rows_are_independent else both
        alike = tuple(fit for fit in both.fits if fit.error == both.best.error)
        self.ranking, self.best = Ranking(alike, both.skipped), both.best

    @cached_property
    def rivals(self) -> list[Fit]:
        return rivals(self.ranking) if self.rows_are_independent else contenders(self.ranking)

    @property
    def is_sure(self) -> bool:
        """Of which curve is the best."""
        if len(self.ranking.fits) < 2 or any("ranking" in w.voids for w in self.best.warnings):
            return False
        return is_clear(self.ranking) if self.rows_are_independent else not self.rivals

    def under_other_error(self, fit: Fit) -> Fit | None:
        other = self.analysis.under_other_error(fit)
        return other if other is None or self.rows_are_independent else self.fitter.refit(other)

    def limits(self, fit: Fit, quantity: Quantity) -> tuple[Floats, Floats]:
        """At 95%, for anything that is read off the curve."""
        if isinstance(found := internals(fit), Population):
            return found.limits(quantity)
        return percentiles(quantity(curves_of(self.analysis.bootstrap(self.group, fit))), 0.95)

    def size_limits(self, fit: Fit, t: Floats) -> tuple[Floats, Floats]:
        if isinstance(found := internals(fit), Population):
            lower, upper = found.size_limits(t)
            return lower, upper
        return self.limits(fit, lambda curves: curves.size(t))


def answers(
    analysis: FitCache, choices: ModelChoices
) -> tuple[dict[str | None, ModelSelection], dict[str | None, str]]:
    """Each group's, and the reason for each group that has none."""
    return analysis.for_each(lambda group: ModelSelection(analysis, group, choices))
