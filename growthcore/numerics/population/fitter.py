"""Pooled fits made into population curves, and ranked by evidence that is counted in ponds."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache

import numpy as np
from scipy.special import stdtrit

from growthcore.errors import DataError
from growthcore.models import CURVES
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.least_squares import fit_curve
from growthcore.numerics.fitting.ranking import Ranking
from growthcore.numerics.population.design import Design
from growthcore.numerics.population.solution import Population, population_of
from growthcore.numerics.solver.sample import Error

_CLEAR_LEAD = 6.0
"""In AICc: odds of 20 to 1."""


class Fitter:
    def __init__(self, design: Design) -> None:
        self.design = design
        self.refit: Callable[[Fit], Fit] = cache(self._refit)
        self._pilots: dict[Error, Population | None] = {}

    def _pilot(self, error: Error, known: Sequence[Fit] = ()) -> Population | None:
        """For tagged animals, the most flexible curve that the data allows."""
        if self.design.by_animal and error not in self._pilots:
            self._pilots[error] = None
            for model in ("schnute", "ratkowsky", "linear"):
                same = (f for f in known if (f.model, f.error, f.fixed) == (model, error, {}))
                with suppress(DataError):
                    fit = next(same, None) or fit_curve(self.design.data, CURVES[model], error, {})
                    self._pilots[error] = population_of(self.design, internals(fit).optimum, None)
                    break
        return self._pilots.get(error)

    def _refit(self, pooled: Fit) -> Fit:
        optimum = internals(pooled).optimum
        if self.design.is_independent or not optimum.estimated:
            return pooled
        found = pilot = self._pilot(pooled.error, [pooled])
        if pilot is None or pilot.optimum.curve.id != pooled.model or pooled.fixed:
            found = population_of(self.design, optimum, pilot.mixed if pilot else None)
        return Fit(found) if found else pooled

    def ranking(self, pooled: Ranking) -> Ranking:
        """Every curve under the error that suits the leader. The two are tried in turn."""
        for error in {fit.error for fit in pooled.fits}:
            self._pilot(error, pooled.fits)
        leader, fits = pooled.best, list[Fit]()
        for _ in range(2):
            both = self._ranked([fit for fit in pooled.fits if fit.model == leader.model])
            alike = [fit for fit in pooled.fits if fit.error == both[0].error]
            fits = self._ranked(alike, both[1:])
            leader = fits[0]
        return Ranking(tuple(fits), pooled.skipped)

    def _ranked(self, pooled: Sequence[Fit], done: Sequence[Fit] = ()) -> list[Fit]:
        # Rounding must not decide which of two names for one curve comes first.
        fits = sorted([*done, *map(self.refit, pooled)], key=lambda f: list(CURVES).index(f.model))
        return sorted(fits, key=lambda f: round(f.aicc, 1) if f.aicc == f.aicc else math.inf)


def rows_are_independent(fit: Fit) -> bool:
    """Whether the rows are independent, or their samplings prove to share no error."""
    found = internals(fit)
    if not isinstance(found, Population):
        return True
    variances, animals = found.mixed.variances, found.mixed.design.weight.mean()
    return set(variances) == {"sampling"} and bool(variances["sampling"][0, 0] * animals < 0.01)


def contenders(ranking: Ranking) -> list[Fit]:
    """The curves that might lead in other ponds."""
    best, *others = ranking.fits
    return [fit for fit in others if not is_no_rival(best, fit) and not _is_beaten(best, fit)]


def is_no_rival(best: Fit, fit: Fit) -> bool:
    """It contains the leader, or is the same curve in other parameters."""
    if best.model in CURVES[fit.model].contains:
        return True
    frame = internals(best).data.frame
    times = np.linspace(frame.first, frame.last, 23)
    gap = np.abs(best.predict(times) - fit.predict(times)).max()
    return bool(best.df == fit.df and abs(best.aicc - fit.aicc) < 0.2 and gap < 2e-3 * frame.scale)


def _is_beaten(best: Fit, fit: Fit) -> bool:
    lead, (one, other) = fit.aicc - best.aicc, (internals(best), internals(fit))
    if not (lead > _CLEAR_LEAD and isinstance(one, Population) and isinstance(other, Population)):
        return lead > _CLEAR_LEAD
    design = one.mixed.design
    if not design.by_pond:
        return design.samplings - len(one.mixed.axes) >= 3 or lead > 3 * _CLEAR_LEAD
    gaps = other.contributions - one.contributions
    return bool(lead > stdtrit(len(gaps) - 1, 0.975) * math.sqrt(len(gaps)) * gaps.std(ddof=1))


def population_in(fit: Fit) -> Population | None:
    return found if isinstance(found := internals(fit), Population) else None
