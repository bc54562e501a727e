"""Pooled fits made into population curves, and ranked by evidence that is counted in ponds."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from growthcore.errors import DataError
from growthcore.models import find_curve, place_of
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.least_squares import fit_curve
from growthcore.numerics.fitting.ranking import TIMES_TO_COMPARE, Ranking
from growthcore.numerics.inference.leads import luck_in_lead
from growthcore.numerics.population.design import Design
from growthcore.numerics.population.solution import Population, population_of
from growthcore.numerics.solver.sample import Error

# A lead of this much in AICc gives odds of 20 to 1.
_CLEAR_LEAD = 6.0
# In one pond with fewer samplings than this to spare, a lead must be three times as large.
_FEWEST_SPARE_SAMPLINGS = 3
_LEAD_WITH_FEW_SAMPLINGS = 3 * _CLEAR_LEAD
# A shared error that adds less than this share to the variance of a sampling's mean is ignored.
_NEGLIGIBLE_SHARED_ERROR = 0.01
# Mixed fits that agree this closely, in AICc and as a share of the sizes, are one curve.
_SAME_AICC = 0.2
_SAME_SIZE = 2e-3
# The curves that can be the pilot, from the most flexible down.
_PILOT_MODELS = ("schnute", "ratkowsky", "linear")


class Fitter:
    """Refits pooled fits as mixed models for one design, and remembers each that it has made."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self._refits: dict[Fit, Fit] = {}
        self._pilots: dict[Error, Population | None] = {}

    def refit(self, pooled: Fit) -> Fit:
        """The population curve for a pooled fit, or that fit itself where there can be none."""
        if pooled not in self._refits:
            # Two threads may get here together. Both then return the fit that was kept first.
            self._refits.setdefault(pooled, self._refit(pooled))
        return self._refits[pooled]

    def _refit(self, pooled: Fit) -> Fit:
        optimum = internals(pooled).optimum
        if self.design.is_independent or not optimum.estimated:
            return pooled
        pilot = self._pilot(pooled.error, [pooled])
        if pilot is not None and pilot.optimum.curve.id == pooled.model and not pooled.fixed:
            return Fit(pilot)
        population = population_of(self.design, optimum, pilot.mixed if pilot else None)
        return Fit(population) if population else pooled

    def _pilot(self, error: Error, known: Sequence[Fit]) -> Population | None:
        """The curve along which tagged animals deviate in every model. None without tags.

        It is the most flexible curve that the data allows. `known` are fits that it may reuse.
        """
        if not self.design.by_animal:
            return None
        if error not in self._pilots:
            self._pilots[error] = self._fit_pilot(error, known)
        return self._pilots[error]

    def _fit_pilot(self, error: Error, known: Sequence[Fit]) -> Population | None:
        reusable = {fit.model: fit for fit in known if fit.error == error and not fit.fixed}
        for model in _PILOT_MODELS:
            with suppress(DataError):
                fit = reusable.get(model) or fit_curve(
                    self.design.data, find_curve(model), error, {}
                )
                return population_of(self.design, internals(fit).optimum, None)
        return None

    def ranking(self, pooled: Ranking) -> Ranking:
        """Rank every curve as a mixed model, under the one error that suits the leader.

        Refitting each curve under both errors would take twice as long. So the leader chooses the
        error, the curves are ranked under it, and the new leader is asked once more.
        """
        for error in {fit.error for fit in pooled.fits}:
            self._pilot(error, pooled.fits)
        leader = pooled.best
        fits: list[Fit] = []
        for _ in range(2):
            leaders_fits = [fit for fit in pooled.fits if fit.model == leader.model]
            better, *worse = self._refit_and_sort(leaders_fits)
            with_that_error = [fit for fit in pooled.fits if fit.error == better.error]
            fits = self._refit_and_sort(with_that_error, done=worse)
            leader = fits[0]
        return Ranking(tuple(fits), pooled.skipped)

    def _refit_and_sort(self, pooled: Sequence[Fit], done: Sequence[Fit] = ()) -> list[Fit]:
        """Refit the pooled fits, and sort them among those that are `done`, best first."""
        return sorted([*done, *map(self.refit, pooled)], key=_rank_key)


def _rank_key(fit: Fit) -> tuple[float, tuple[int, str]]:
    """Sort by AICc to one decimal, then in the usual order of the curves.

    That way, rounding cannot decide which of two names for one curve comes first.
    """
    aicc = math.inf if math.isnan(fit.aicc) else round(fit.aicc, 1)
    return aicc, place_of(fit.model)


def rows_are_independent(fit: Fit) -> bool:
    """Whether the rows are independent, or their samplings prove to share no error."""
    population = population_in(fit)
    if population is None:
        return True
    variances = population.mixed.variances
    if set(variances) != {"sampling"}:
        return False
    animals_per_sampling = population.mixed.design.weight.mean()
    return bool(variances["sampling"][0, 0] * animals_per_sampling < _NEGLIGIBLE_SHARED_ERROR)


def contenders(ranking: Ranking) -> list[Fit]:
    """The curves that might lead in other ponds."""
    best, *others = ranking.fits
    return [fit for fit in others if not is_no_rival(best, fit) and not _is_beaten(best, fit)]


def is_no_rival(best: Fit, fit: Fit) -> bool:
    """Whether a fit only repeats the leader: it contains it, or is the same curve rewritten."""
    if best.model in find_curve(fit.model).contains:
        return True
    scale = internals(best).data.scale
    times = np.linspace(scale.first, scale.last, TIMES_TO_COMPARE)
    gap = np.abs(best.predict(times) - fit.predict(times)).max()
    fits_as_well = best.df == fit.df and abs(best.aicc - fit.aicc) < _SAME_AICC
    return bool(fits_as_well and gap < _SAME_SIZE * scale.largest_size)


def _is_beaten(best: Fit, fit: Fit) -> bool:
    """Whether the leader's lead over a fit is large, and too even over the ponds to be luck."""
    lead = fit.aicc - best.aicc
    if math.isnan(lead) or lead <= _CLEAR_LEAD:
        return False
    leader, rival = population_in(best), population_in(fit)
    if leader is None or rival is None:
        return True
    design = leader.mixed.design
    if design.by_pond:
        return lead > luck_in_lead(rival.contributions - leader.contributions)
    spare_samplings = design.samplings - len(leader.mixed.axes)
    return spare_samplings >= _FEWEST_SPARE_SAMPLINGS or lead > _LEAD_WITH_FEW_SAMPLINGS


def population_in(fit: Fit) -> Population | None:
    """The mixed model behind a fit, or None if it is a plain fit."""
    solution = internals(fit)
    return solution if isinstance(solution, Population) else None
