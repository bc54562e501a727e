"""The residual checks of one fit."""

from dataclasses import dataclass

import pandas as pd

from growthcore.arrays import Floats, Ints
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.inference import residuals


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """A test is None where the data is too thin for it."""

    fit: Fit
    lack_of_fit: residuals.LackOfFit | None
    runs: residuals.Runs | None
    spread: residuals.SpreadTrend | None
    variance_by_time: pd.DataFrame
    studentised: Floats
    outliers: Ints
    """Places among the fit's rows, the worst first."""

    @property
    def exact(self) -> bool:
        """Whether the curve passes through every point, so that residuals are only rounding."""
        return self.fit.rss <= internals(self.fit).optimum.sample.exact


def diagnose(fit: Fit) -> Diagnosis:
    optimum, rows = internals(fit).optimum, internals(fit).rows
    return Diagnosis(
        fit,
        residuals.lack_of_fit(*internals(fit).samplings),
        residuals.runs_test(rows),
        residuals.spread_trend(optimum, rows),
        residuals.variance_by_time(optimum, rows),
        residuals.studentised(internals(fit).local, rows),
        residuals.outliers(internals(fit).local, rows),
    )
