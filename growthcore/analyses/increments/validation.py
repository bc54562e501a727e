"""Predicting increments that the regression has not seen."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthcore.analyses.increments.result import IncrementResult
from growthcore.arrays import Floats, Mask
from growthcore.errors import DataError
from growthcore.text import say

# The usual ten-fold cross-validation.
_MOST_FOLDS = 10
# With one pond left out, two must remain to show how ponds differ.
_FEWEST_PONDS = 3


@dataclass(frozen=True, eq=False)
class Validation:
    """The growth rates of the increments that were held back."""

    observed: Floats
    predicted: Floats

    @property
    def r(self) -> float:
        """Pearson's correlation, or NaN if either does not vary."""
        varies = np.ptp(self.observed) > 0 and np.ptp(self.predicted) > 0
        return float(np.corrcoef(self.observed, self.predicted)[0, 1]) if varies else np.nan

    @property
    def slope(self) -> float:
        """The slope of predicted on observed, through the origin. NaN if nothing grew."""
        squares = self.observed @ self.observed
        if squares == 0:
            return np.nan
        return float(self.observed @ self.predicted / squares)


def validate(result: IncrementResult) -> Validation:
    """Refit the regression without some increments, and predict those."""
    line = result.line
    n = result.answer.n
    design = line.design(line.rows.mean_length, line.x)
    rate = line.observed_rates
    design = design / np.abs(design).max(axis=0)
    predicted = np.full(n, np.nan)
    for is_unseen in _held_back(result):
        coefficients, _, rank, _ = np.linalg.lstsq(design[~is_unseen], rate[~is_unseen])
        if rank < design.shape[1] or is_unseen.sum() + rank >= n:
            raise DataError(say("There are too few increments to fit some and predict the others."))
        predicted[is_unseen] = design[is_unseen] @ coefficients
    is_tested = ~np.isnan(predicted)
    return Validation(rate[is_tested], predicted[is_tested])


def _held_back(result: IncrementResult) -> list[Mask]:
    """A seeded random half of the increments, or each tenth of the ponds in turn."""
    random = np.random.default_rng(0)
    n = result.answer.n
    if result.choices.validation == "half":
        return [random.permutation(n) < n // 2]
    pond_numbers, names = pd.factorize(result.ponds)
    if len(names) < _FEWEST_PONDS:
        raise DataError(say("Leaving ponds out needs at least three. Use a random half."))
    folds = (random.permutation(len(names)) % _MOST_FOLDS)[pond_numbers]
    return [folds == fold for fold in np.unique(folds)]
