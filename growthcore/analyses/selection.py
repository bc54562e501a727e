"""Ranks the curves in the way that the design calls for.

Animals that share a pond or a sampling are not independent, and get population curves. Where the
rows are independent, the least-squares fits stand.
"""

from dataclasses import dataclass, replace

from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.arrays import Floats
from growthcore.numerics.fitting.fit import Fit
from growthcore.numerics.fitting.ranking import Ranking, is_clear, rivals
from growthcore.numerics.population.design import design_of
from growthcore.numerics.population.fitter import Fitter, contenders, rows_are_independent
from growthcore.records.design import animal_tags, ponds_are_hauls


@dataclass(frozen=True, eq=False)
class ModelSelection:
    """The curves of one group on one clock, best first."""

    group: str | None
    ranking: Ranking
    """Each curve once, under the error of the best."""
    under_both_errors: Ranking
    pooled: Ranking
    """The least-squares fits, which take every row as independent."""
    rows_are_independent: bool
    """If so, the curves in `ranking` are least-squares fits. If not, they are population curves."""
    aicc: float
    """The best curve's, allowing for every kind of variation, so that clocks can be compared."""
    usual_period: Floats
    """From when a quarter of the ponds had been sampled, until only a quarter were left."""

    @property
    def best(self) -> Fit:
        """The curve that ranks first."""
        return self.ranking.best

    @property
    def close_rivals(self) -> list[Fit]:
        """The other curves that fit about as well as the best, or that might in other ponds."""
        return rivals(self.ranking) if self.rows_are_independent else contenders(self.ranking)

    @property
    def has_clear_leader(self) -> bool:
        """Whether the best curve beats all the others by more than chance."""
        return is_clear(self.ranking) if self.rows_are_independent else not self.close_rivals

    @property
    def not_ruled_out(self) -> list[Fit]:
        """The close rivals. Where there are none and yet no lead is clear, the runner-up."""
        if self.has_clear_leader:
            return []
        if close_rivals := self.close_rivals:
            return close_rivals
        # A curve with no weight has no AICc, or is a higher one in other parameters.
        others = zip(self.ranking.fits[1:], self.ranking.weights[1:], strict=True)
        return [fit for fit, weight in others if weight > 0][:1]


def select_models(fits: FitCache, group: str | None, choices: ModelChoices) -> ModelSelection:
    """Fit and rank the chosen curves for one group, or with None for all the rows together."""
    fitter = _fitter_for(fits, group)
    pooled = fits.ranking(group, choices)
    fullest = pooled if fitter.design.is_independent else fitter.ranking(pooled)
    # The samplings may prove to share no error, and the simpler fits then stand.
    is_independent = rows_are_independent(fullest.best)
    under_both_errors = pooled if is_independent else fullest
    best_error = under_both_errors.best.error
    under_best_error = tuple(fit for fit in under_both_errors.fits if fit.error == best_error)
    return ModelSelection(
        group=group,
        ranking=Ranking(under_best_error, under_both_errors.skipped),
        under_both_errors=under_both_errors,
        pooled=pooled,
        rows_are_independent=is_independent,
        aicc=fullest.best.aicc,
        usual_period=fitter.design.usual_period,
    )


def under_other_error(fits: FitCache, selection: ModelSelection, fit: Fit) -> Fit | None:
    """One of the selection's curves, fitted in the same way under the other error."""
    other = fits.under_other_error(fit)
    if other is None or selection.rows_are_independent:
        return other
    return _fitter_for(fits, selection.group).refit(other)


def _fitter_for(fits: FitCache, group: str | None) -> Fitter:
    """The maker of a group's population curves, which remembers those that it has made."""
    return fits.keep(("fitter", group), lambda: _new_fitter(fits, group))


def _new_fitter(fits: FitCache, group: str | None) -> Fitter:
    rows = fits.rows(group)
    records = fits.records
    are_hauls = fits.keep("ponds are hauls", lambda: ponds_are_hauls(records))
    ponds = None if are_hauls else rows.get("pond")
    design = design_of(fits.data(group), ponds, animal_tags(records, rows))
    follows_nothing = not design.by_pond and not design.by_animal
    # Fish of one age in years were not sampled together, and SDs rebuild single animals.
    if follows_nothing and (records.units.time == "year" or are_hauls or records.individuals):
        design = replace(design, by_sampling=False)
    return Fitter(design)
