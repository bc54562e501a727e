"""What lies behind an IncrementFit: the line dL/dt = a − K·L under any conditions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import exprel, stdtrit

from growthcore.arrays import ABOVE_ZERO, Floats
from growthcore.errors import DataError
from growthcore.numerics.increments.rows import Increments
from growthcore.numerics.increments.terms import Term, levels_of
from growthcore.numerics.inference.clusters import Clustered
from growthcore.records.units import IN_CENTIMETRES, PER_YEAR, Units
from growthcore.text import say

# This many points around the confidence ellipse find its extremes to about seven digits.
_POINTS_ON_THE_ELLIPSE = 8_001


@dataclass(frozen=True, eq=False)
class Line:
    """A fitted regression of growth rate on length and on the conditions.

    With a free maximum, the coefficients are the intercept, the slope −K, and each term's effect
    on a. With an assumed maximum, they are the intercept of K and each term's effect on K.
    """

    rows: Increments
    terms: tuple[Term, ...]
    x: Floats
    """The terms' values, with a row for each increment."""
    coefficients: Floats
    covariance: Floats
    df: int
    linf: float | None
    """The maximum length that is assumed, if one is."""
    units: Units
    clustered: Clustered | None = None
    """Gives each quantity degrees of freedom of its own, in place of `df`."""
    suits_any_interval: bool = False
    """Whether the method allows for the slowing of growth within each interval."""
    may_have_no_maximum: bool = False
    """Whether other evidence than the line's own leaves the maximum with no upper limit."""

    @property
    def observed_rates(self) -> Floats:
        """Each increment's growth rate at its mean length, as the method takes it."""
        if not self.suits_any_interval:
            return self.rows.rate
        # The average rate over an interval is below that at its mean length, by this factor.
        _a, K = self.a_and_K(self.x)
        half_step = np.abs(K * self.rows.dt / 2).clip(ABOVE_ZERO)
        return np.asarray(self.rows.rate * half_step / np.tanh(half_step))

    @property
    def centre(self) -> Floats:
        """The terms' values under average conditions."""
        return np.asarray(self.x.mean(axis=0))

    @property
    def estimates(self) -> pd.Series:
        """Linf, K and phi_prime under average conditions."""
        return self.estimates_at(self.centre)

    def estimates_at(self, x: Floats) -> pd.Series:
        """Linf, K and phi_prime where the terms have these values."""
        a, K = self.a_and_K(x)
        return self.quantities(np.atleast_1d(a), np.atleast_1d(K)).iloc[0].rename("estimate")

    def confint(self, level: float) -> pd.DataFrame:
        """The lower and upper limits of Linf, K and phi_prime under average conditions."""
        # Each quantity's range around the joint ellipse of a and K is its profile interval.
        a, K = self._ellipse(level)
        values = self.quantities(a, K)
        limits = pd.DataFrame({"lower": values.min(), "upper": values.max()})
        if K.max() > 0 and (K.min() <= 0 or self.may_have_no_maximum):
            # As K goes to 0, a free maximum grows without end, and with an assumed one the
            # index falls without end.
            limits.loc["K", "lower"] = 0.0
            open_side, no_end = ("lower", -np.inf) if self.linf else ("upper", np.inf)
            for name in ("Linf", "phi_prime"):
                limits.loc[name, open_side] = no_end if values[name].notna().any() else np.nan
        if self.linf:
            limits.loc["Linf"] = np.nan
        return limits

    def _ellipse(self, level: float) -> tuple[Floats, Floats]:
        """The values of a and of K all around their confidence ellipse."""
        to_a, to_K = self.contrasts(self.centre)
        both = np.stack([to_a, to_K])
        se = np.sqrt(np.diag(both @ self.covariance @ both.T)).clip(ABOVE_ZERO)
        standardised = both / se[:, None]
        strengths, axes = np.linalg.eigh(standardised @ self.covariance @ standardised.T)
        angle = np.linspace(0, 2 * np.pi, _POINTS_ON_THE_ELLIPSE)
        ring = (axes * np.sqrt(strengths.clip(0))) @ np.stack([np.cos(angle), np.sin(angle)])
        a, K = (both @ self.coefficients)[:, None] + self._student(level, to_K) * se[:, None] * ring
        return a, K

    def at(self, covariates: Mapping[str, Any]) -> Floats:
        """The terms' values under these conditions. The other conditions stay at their means."""
        x = self.centre.copy()
        for name, value in covariates.items():
            its_terms = {i: term for i, term in enumerate(self.terms) if term.covariate == name}
            has_levels = any(term.level for term in its_terms.values())
            if not its_terms or (
                has_levels and str(value) not in levels_of(self.rows.covariates[name])
            ):
                raise DataError(
                    say(
                        "The regression has no covariate {name} that can be {value}.",
                        name=repr(name),
                        value=repr(value),
                    )
                )
            for position, term in its_terms.items():
                x[position] = term.of(pd.Series([value]))[0]
        return x

    def contrasts(self, x: Floats) -> tuple[Floats, Floats]:
        """The weights that turn the coefficients into a and into K, where the terms are `x`."""
        one = np.ones((*x.shape[:-1], 1))
        if self.linf:
            to_K = np.concatenate([one, x], axis=-1)
            return self.linf * to_K, to_K
        zero = np.zeros_like(one)
        to_a = np.concatenate([one, zero, x], axis=-1)
        to_K = np.concatenate([zero, -one, np.zeros_like(x)], axis=-1)
        return to_a, to_K

    def design(self, lengths: Floats, x: Floats) -> Floats:
        """The weights that turn the coefficients into dL/dt, with a row for each length."""
        to_a, to_K = self.contrasts(x)
        return to_a - lengths[:, None] * to_K

    def a_and_K(self, x: Floats) -> tuple[Floats, Floats]:
        """The line's intercept and its downward slope, where the terms are `x`."""
        to_a, to_K = self.contrasts(x)
        return to_a @ self.coefficients, to_K @ self.coefficients

    def rate(self, lengths: Floats, x: Floats) -> Floats:
        """dL/dt at these lengths, where the terms are `x`."""
        return self.design(lengths, x) @ self.coefficients

    def reach(self, weights: Floats) -> Floats:
        """Half the width of the 95% interval of each weighted sum of the coefficients."""
        variance = np.einsum("...i,ij,...j", weights, self.covariance, weights).clip(0)
        return np.asarray(self._student(0.95, weights.mean(axis=0)) * np.sqrt(variance))

    def _student(self, level: float, contrast: Floats) -> float:
        df = self.clustered.df(contrast) if self.clustered else self.df
        return float(stdtrit(df, (1 + level) / 2))

    @np.errstate(all="ignore")
    def quantities(self, a: Floats, K: Floats) -> pd.DataFrame:
        """Linf, K and phi_prime for each pair of a and K. They are NaN unless K is above 0."""
        K = np.where(K > 0, K, np.nan)
        Linf = np.full(len(K), self.linf) if self.linf else (a / K).clip(0)
        per_year = PER_YEAR.get(self.units.time or "", np.nan)
        centimetres = IN_CENTIMETRES.get(self.units.size or "", np.nan)
        index = np.log10(K * per_year * (Linf * centimetres) ** 2)
        return pd.DataFrame({"Linf": Linf, "K": K, "phi_prime": index})


@np.errstate(all="ignore")
def length_after(start: Floats | float, a: float, K: float, elapsed: Floats) -> Floats:
    """The length that `start` grows to in the elapsed time. It holds for K of either sign."""
    return np.asarray(start + (a - K * start) * elapsed * exprel(-K * elapsed))


def time_to(start: float, target: float, a: float, K: float) -> float:
    """The time that it takes to grow from one length to another. Infinite if that never happens."""
    first_rate, last_rate = a - K * start, a - K * target
    if first_rate <= 0 or last_rate <= 0:
        return math.inf
    return math.log(first_rate / last_rate) / K if K else (target - start) / a
