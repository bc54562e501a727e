"""Analysis of covariance by type II sums of squares, with each term against its own replicate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import orth
from scipy.special import fdtrc, stdtrit

from growthcore.arrays import Floats
from growthcore.records.labels import in_order

Term = tuple[str, ...]
"""One factor's name for a main effect, or several names for their interaction."""

# A direction of the design that is weaker than this, beside the strongest, is rounding error.
_RANK_TOLERANCE = 1e-10
# Residual squares below this share of the outcome's own are rounding error.
_EXACT_FIT = 1e-18


class FTest(NamedTuple):
    """The test of one term."""

    F: float
    df: int
    df_error: int
    p: float


class Residual(NamedTuple):
    """What a model leaves unexplained."""

    squares: float
    df: int


class Gap(NamedTuple):
    """A difference between two levels, with its standard error."""

    size: float
    se: float


def crossings(factors: Sequence[str]) -> list[Term]:
    """The main effects of these factors, and then all their interactions."""
    return [term for n in range(len(factors)) for term in combinations(factors, n + 1)]


@lru_cache(256)
def critical(levels: int, df: float) -> float:
    """How many standard errors a 95% interval reaches to each side.

    That is Student's t for two levels. For more it is Tukey's, so that all intervals hold together.
    """
    if levels == 2 or not df >= 1:
        return float(stdtrit(df, 0.975))
    from scipy.stats import studentized_range  # Slow to load.

    return float(studentized_range.ppf(0.95, levels, df)) / math.sqrt(2)


@dataclass(frozen=True, eq=False)
class Means:
    """How far each level of a factor lies above the first, had all started alike."""

    levels: list[str]
    effects: Floats
    covariance: Floats
    df: int
    sizes: Floats | None = None
    """The means themselves, where the effects are differences of sizes and not of logs."""

    def gap(self, first: str, second: str) -> Gap:
        """The log of the second level's size over the first's."""
        at_first, at_second = self.levels.index(first), self.levels.index(second)
        contrast = np.zeros(len(self.levels))
        contrast[at_second] += 1
        contrast[at_first] -= 1
        size = float(contrast @ self.effects)
        se = math.sqrt(max(float(contrast @ self.covariance @ contrast), 0))
        if self.sizes is None:
            return Gap(size, se)
        # The same factor turns the difference and its error into logs, so the test is unchanged.
        one, other = self.sizes[at_first], self.sizes[at_second]
        to_logs = 1 / one if math.isclose(one, other) else math.log(other / one) / (other - one)
        return Gap(size * to_logs, se * to_logs)


@dataclass(frozen=True, eq=False)
class Stratum:
    """A linear model for replicates of one kind: the ponds, or the plots within them."""

    labels: pd.DataFrame
    """Each replicate's level of every factor."""
    y: Floats
    start: Floats | None
    """The covariate, if there is one."""
    terms: Sequence[Term]
    given: Sequence[Term] = ()
    """Terms that are in every model and are not tested, such as blocks."""

    def columns(self, term: Term) -> Floats:
        """A term's columns of 0 and 1: one for each level, or combination, but the first."""
        rows = len(self.y)
        products = np.ones((rows, 1))
        for factor in term:
            labels = self.labels[factor].to_numpy()
            is_at_level = labels[:, None] == np.array(in_order(labels)[1:], dtype=object)
            products = (products[:, :, None] * is_at_level[:, None, :]).reshape(rows, -1)
        return products

    def matrix(self, terms: Sequence[Term]) -> Floats:
        """The columns of the intercept, the start, the given terms and then these terms."""
        start = [] if self.start is None else [self.start - self.start.mean()]
        columns = map(self.columns, (*self.given, *terms))
        return np.column_stack([np.ones(len(self.y)), *start, *columns])

    def residual(self, terms: Sequence[Term]) -> Residual:
        """Fit the model that has these terms."""
        from statsmodels.regression.linear_model import OLS  # Slow to load.

        # An empty cell leaves columns that say nothing new.
        basis = orth(self.matrix(terms), _RANK_TOLERANCE)
        fit = OLS(self.y - self.y.mean(), basis, hasconst=False).fit()
        return Residual(float(fit.ssr), len(self.y) - basis.shape[1])

    def error(self) -> tuple[float, int]:
        """The variance between replicates, which is NaN if they do not vary, and its df."""
        squares, df = self.residual(self.terms)
        if df > 0 and squares > _EXACT_FIT * float(self.y @ self.y):
            return squares / df, df
        return math.nan, df

    def beside(self, term: Term) -> list[Term]:
        """The terms that a type II test of this one allows for: all that do not contain it."""
        return [other for other in self.terms if not set(term) <= set(other)]

    def test(self, term: Term) -> FTest:
        """Test what a term explains beyond the terms beside it."""
        without = self.residual(self.beside(term))
        with_term = self.residual([*self.beside(term), term])
        variance, df_error = self.error()
        df = without.df - with_term.df
        F = max(without.squares - with_term.squares, 0) / df / variance if df > 0 else math.nan
        return FTest(F, df, df_error, float(fdtrc(df, df_error, F)))

    def means(self, factor: str) -> Means:
        """The effects of a factor's levels, in the model that tests that factor."""
        term = (factor,)
        levels = in_order(self.labels[factor])
        design = self.matrix([*self.beside(term), term])
        # The factor's columns come last. Its first level has none, and an effect of 0.
        first_column = design.shape[1] - (len(levels) - 1)
        y_to_effects = np.linalg.pinv(design, rcond=_RANK_TOLERANCE)[first_column:]
        y_to_effects = np.vstack([np.zeros(len(self.y)), y_to_effects])
        variance, df = self.error()
        if self.test(term).df < len(levels) - 1:
            variance = math.nan  # Some level cannot be told from the other terms.
        return Means(levels, y_to_effects @ self.y, variance * y_to_effects @ y_to_effects.T, df)
