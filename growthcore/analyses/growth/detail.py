"""One curve looked at closely: how sure it is, and whether it passes the checks."""

from dataclasses import dataclass

import numpy as np

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.growth.checks import Check, checklist
from growthcore.analyses.selection import ModelSelection, under_other_error
from growthcore.arrays import Floats
from growthcore.numerics.fitting.bootstrap import Bootstrap, curves_of
from growthcore.numerics.fitting.diagnosis import Diagnosis, diagnose
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.inference.derived import time_to_size
from growthcore.numerics.inference.linearisation import Quantity
from growthcore.numerics.inference.resampling import percentiles
from growthcore.numerics.population.fitter import population_in
from growthcore.numerics.population.solution import Population
from growthcore.records.design import resampling_units

_LEVEL = 0.95


@dataclass(frozen=True, eq=False)
class CurveDetail:
    """A fit with its uncertainty and its checks. Times are on the fit's own clock."""

    fit: Fit
    uncertainty: Population | Bootstrap
    """A population curve knows its own uncertainty. A least-squares fit is resampled."""
    diagnosis: Diagnosis
    other_error: Fit | None
    """The same curve under the other error."""
    checks: tuple[Check, ...]

    @property
    def population(self) -> Population | None:
        """The mixed model behind the fit, if it has one."""
        return self.uncertainty if isinstance(self.uncertainty, Population) else None

    @property
    def resampled(self) -> Bootstrap | None:
        """The fit's bootstrap, if it is a least-squares fit."""
        return self.uncertainty if isinstance(self.uncertainty, Bootstrap) else None

    def limits(self, quantity: Quantity) -> tuple[Floats, Floats]:
        """The 95% limits of anything that is read off the curve."""
        if isinstance(self.uncertainty, Population):
            return self.uncertainty.limits(quantity)
        return percentiles(quantity(curves_of(self.uncertainty)), _LEVEL)

    def size_limits(self, times: Floats) -> tuple[Floats, Floats]:
        """The 95% limits of the size at each time."""
        if isinstance(self.uncertainty, Population):
            lower, upper = self.uncertainty.size_limits(times)
            return lower, upper
        return self.limits(lambda curves: curves.size(times))

    def time_limits(self, size: float) -> tuple[float, float]:
        """The 95% limits of the time at which the curve reaches a size."""
        if isinstance(self.uncertainty, Bootstrap):
            return self.uncertainty.time_to(size)
        scale = internals(self.fit).data.scale
        lower, upper = self.uncertainty.region.extremes(
            lambda curves: time_to_size(curves, scale, size)[:, np.newaxis], _LEVEL
        )
        return float(lower[0]), float(upper[0])


def examine(fits: FitCache, selection: ModelSelection, fit: Fit) -> CurveDetail:
    """Resample and check one of the selection's curves."""
    rows = fits.rows(selection.group)
    diagnosis = diagnose(fit)
    other_error = under_other_error(fits, selection, fit)
    return CurveDetail(
        fit=fit,
        uncertainty=population_in(fit) or fit.bootstrap(cluster=resampling_units(rows)),
        diagnosis=diagnosis,
        other_error=other_error,
        checks=checklist(diagnosis, other_error, rows.index),
    )
