"""Analysis of covariance by type II sums of squares, with each term against its own replicate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.linalg import orth
from scipy.special import fdtrc, stdtrit

from growthcore.analyses.comparison.labels import in_order
from growthcore.arrays import Floats

Term = tuple[str, ...]
START = "start"


def crossings(factors: Sequence[str]) -> list[Term]:
    """The main effects, and then their interactions."""
    return [term for n in range(len(factors)) for term in combinations(factors, n + 1)]


@lru_cache(256)
def critical(levels: int, df: float) -> float:
    """Student's t, or for several levels Tukey's, so that all intervals hold together."""
    if levels == 2 or not df >= 1:
        return float(stdtrit(df, 0.975))
    from scipy.stats import studentized_range  # Slow to load.

    return float(studentized_range.ppf(0.95, levels, df)) / math.sqrt(2)


@dataclass(frozen=True, eq=False)
class Means:
    """A factor's levels at the mean start, beside the first of them."""

    levels: list[str]
    effects: Floats
    covariance: Floats
    df: int
    sizes: Floats | None = None
    """The means, where they are of sizes and not of logs. A gap is then still a log of a ratio."""

    def gap(self, first: str, second: str) -> tuple[float, float]:
        """The second less the first, and its standard error."""
        both = [self.levels.index(first), self.levels.index(second)]
        weights = np.diff(np.eye(len(self.levels))[both], axis=0)[0]
        gap = float(weights @ self.effects)
        se, scale = math.sqrt(max(weights @ self.covariance @ weights, 0)), 1.0
        if self.sizes is not None:
            one, other = self.sizes[both]
            scale = 1 / one if math.isclose(one, other) else math.log(other / one) / (other - one)
        return gap * scale, se * scale


@dataclass(frozen=True, eq=False)
class Stratum:
    """Replicates of one kind: the ponds, or the plots within them."""

    labels: pd.DataFrame
    y: Floats
    start: Floats | None
    terms: Sequence[Term]
    given: Sequence[Term] = ()
    """In every model, and not tested."""

    def columns(self, term: Term) -> Floats:
        """Those of an interaction are products, so its main effects must stand beside it."""
        each = (self.labels[name].to_numpy() for name in term)
        marks = (own[:, None] == np.array(in_order(own)[1:], dtype=object) for own in each)
        rows = len(self.y)
        products = reduce(lambda a, b: (a[:, :, None] * b[:, None, :]).reshape(rows, -1), marks)
        return np.asarray(products, float)

    def matrix(self, terms: Sequence[Term]) -> Floats:
        start = [] if self.start is None else [self.start - self.start.mean()]
        return np.column_stack(
            [np.ones(len(self.y)), *start, *map(self.columns, (*self.given, *terms))]
        )

    def residual(self, terms: Sequence[Term]) -> tuple[float, int]:
        """The sum of squares, and its degrees of freedom."""
        from statsmodels.regression.linear_model import OLS  # Slow to load.

        # An empty cell leaves columns that say nothing new.
        basis = orth(self.matrix(terms), 1e-10)
        fit = OLS(self.y - self.y.mean(), basis, hasconst=False).fit()
        return float(fit.ssr), len(self.y) - basis.shape[1]

    @property
    def error(self) -> tuple[float, int]:
        """The variance, which is NaN where nothing is left to tell it by."""
        squares, df = self.residual(self.terms)
        is_told = df > 0 and squares > 1e-18 * float(self.y @ self.y)
        return squares / df if is_told else math.nan, df

    def beside(self, term: Term) -> list[Term]:
        return [other for other in self.terms if not set(term) <= set(other)]

    def test(self, term: Term) -> dict[str, float]:
        (without, more), (variance, df_error) = self.residual(self.beside(term)), self.error
        squares, fewer = self.residual([*self.beside(term), term])
        F = max(without - squares, 0) / (more - fewer) / variance if more > fewer else math.nan
        return {
            "F": F,
            "df": more - fewer,
            "df_error": df_error,
            "p": float(fdtrc(more - fewer, df_error, F)),
        }

    def means(self, factor: str) -> Means:
        """In the model that tests the factor."""
        levels, design = (
            in_order(self.labels[factor]),
            self.matrix([*self.beside((factor,)), (factor,)]),
        )
        solver = np.linalg.pinv(design, rcond=1e-10)[design.shape[1] - len(levels) + 1 :]
        solver, (variance, df) = np.vstack([0 * self.y, solver]), self.error
        if self.test((factor,))["df"] < len(levels) - 1:
            variance = math.nan
        return Means(levels, solver @ self.y, variance * solver @ solver.T, df)
