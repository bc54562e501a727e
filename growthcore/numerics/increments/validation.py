"""Predicting increments that the regression has not seen."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthcore.analyses.increments.analysis import IncrementAnalysis
from growthcore.arrays import Floats
from growthcore.errors import DataError

_MOST_FOLDS = 10


@dataclass(frozen=True, eq=False)
class Validation:
    observed: Floats
    predicted: Floats

    @property
    def r(self) -> float:
        varies = np.ptp(self.observed) > 0 and np.ptp(self.predicted) > 0
        return float(np.corrcoef(self.observed, self.predicted)[0, 1]) if varies else np.nan

    @property
    def slope(self) -> float:
        """Of predicted on observed, through the origin."""
        return float(self.observed @ self.predicted / (self.observed @ self.observed or np.nan))


def validate(analysis: IncrementAnalysis) -> Validation:
    """On a seeded random half, or on every pond while a tenth of the ponds are left out."""
    line, n, rng = analysis.line, analysis.shown.n, np.random.default_rng(0)
    if analysis.choices.validation == "half":
        held_out = [rng.permutation(n) < n // 2]
    else:
        ponds, names = pd.factorize(analysis.table["pond"].to_numpy()[line.rows.positions])
        if len(names) < 3:
            raise DataError("Leaving ponds out needs at least three. Use a random half.")
        fold = (rng.permutation(len(names)) % _MOST_FOLDS)[ponds]
        held_out = [fold == each for each in np.unique(fold)]
    A, B = line.maps(line.x)
    design, rate = A - line.rows.mean[:, None] * B, line.rows.rate
    design = design / np.abs(design).max(axis=0)
    predicted = np.full(n, np.nan)
    for unseen in held_out:
        beta, _, rank, _ = np.linalg.lstsq(design[~unseen], rate[~unseen])
        if rank < design.shape[1] or unseen.sum() + rank >= n:
            raise DataError("There are too few increments to fit some and predict the others.")
        predicted[unseen] = design[unseen] @ beta
    tested = ~np.isnan(predicted)
    return Validation(rate[tested], predicted[tested])
