"""The residual checks of one fit."""

from dataclasses import dataclass

import pandas as pd

from growthcore.arrays import Floats, Ints
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.inference import residuals


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """The tests on one fit's residuals. A test is None where the data is too thin for it."""

    fit: Fit
    lack_of_fit: residuals.LackOfFit | None
    runs: residuals.Runs | None
    spread: residuals.SpreadTrend | None
    variance_by_time: pd.DataFrame
    studentised: Floats
    outliers: Ints
    """The positions of the outliers among the fit's rows, the worst first."""

    @property
    def exact(self) -> bool:
        """Whether the curve passes through every point, so that residuals are only rounding."""
        return self.fit.rss <= internals(self.fit).optimum.sample.exact


def diagnose(fit: Fit) -> Diagnosis:
    """Run every test on the residuals of a fit."""
    solution = internals(fit)
    optimum = solution.optimum
    rows = solution.rows
    return Diagnosis(
        fit,
        lack_of_fit=residuals.lack_of_fit(*solution.samplings),
        runs=residuals.runs_test(rows),
        spread=residuals.spread_trend(optimum, rows),
        variance_by_time=residuals.variance_by_time(optimum, rows),
        studentised=residuals.studentised_residuals(solution.local, rows),
        outliers=residuals.outliers(solution.local, rows),
    )
