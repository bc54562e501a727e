"""What lies behind an IncrementFit: the line dL/dt = a − K·L under any conditions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import exprel, stdtrit

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.numerics.increments.rows import Increments
from growthcore.numerics.increments.terms import Term, levels_of
from growthcore.numerics.inference.clusters import Clustered
from growthcore.records.units import IN_CENTIMETRES, PER_YEAR, Units


@dataclass(frozen=True, eq=False)
class Line:
    rows: Increments
    terms: tuple[Term, ...]
    x: Floats
    """(rows, terms)."""
    beta: Floats
    covariance: Floats
    df: int
    linf: float | None
    units: Units
    clustered: Clustered | None = None
    """Gives each quantity degrees of freedom of its own, in place of `df`."""

    def confint(self, level: float) -> pd.DataFrame:
        maps = np.stack(self.maps(self.centre))
        # Each quantity's range around the joint ellipse of a and K is its profile interval.
        scale = np.sqrt(np.diag(maps @ self.covariance @ maps.T)).clip(1e-300)
        unit = maps / scale[:, None]
        strengths, axes = np.linalg.eigh(unit @ self.covariance @ unit.T)
        turn = np.linspace(0, 2 * np.pi, 8_001)
        ring = (axes * np.sqrt(strengths.clip(0))) @ np.stack([np.cos(turn), np.sin(turn)])
        a, K = (maps @ self.beta)[:, None] + self.student(level, maps[1]) * scale[:, None] * ring
        values = self.quantities(a, K)
        ends = pd.DataFrame({"lower": values.min(), "upper": values.max()})
        if K.min() <= 0 < K.max():
            ends.loc["K", "lower"] = 0.0
            for name in ("Linf", "phi_prime"):
                side, end = ("lower", -np.inf) if self.linf else ("upper", np.inf)
                ends.loc[name, side] = end if values[name].notna().any() else np.nan
        if self.linf:
            ends.loc["Linf"] = np.nan
        return ends

    @property
    def centre(self) -> Floats:
        return np.asarray(self.x.mean(axis=0))

    @property
    def estimates(self) -> pd.Series:
        a, K = self.a_and_K(self.centre)
        return self.quantities(np.atleast_1d(a), np.atleast_1d(K)).iloc[0].rename("estimate")

    def at(self, covariates: Mapping[str, Any]) -> Floats:
        x, known = self.centre.copy(), self.rows.covariates
        for name, value in covariates.items():
            places = [i for i, term in enumerate(self.terms) if term.covariate == name]
            if not places or (
                self.terms[places[0]].level and str(value) not in levels_of(known[name])
            ):
                raise DataError(f"The regression has no covariate {name!r} that can be {value!r}.")
            x[places] = [self.terms[i].of(pd.Series([value]))[0] for i in places]
        return x

    def maps(self, x: Floats) -> tuple[Floats, Floats]:
        """The rows that turn the coefficients into a and into K, at terms (..., terms)."""
        one = np.ones((*x.shape[:-1], 1))
        if self.linf:
            B = np.concatenate([one, x], axis=-1)
            return self.linf * B, B
        A, B = np.concatenate([one, 0 * one, x], -1), np.concatenate([0 * one, -one, 0 * x], -1)
        return A, B

    def a_and_K(self, x: Floats) -> tuple[Floats, Floats]:
        A, B = self.maps(x)
        return A @ self.beta, B @ self.beta

    def rate(self, lengths: Floats, x: Floats) -> tuple[Floats, Floats]:
        """dL/dt, and half the width of its 95% interval."""
        A, B = self.maps(x)
        return self.combined(A - lengths[:, None] * B)

    def combined(self, rows: Floats) -> tuple[Floats, Floats]:
        variance = np.einsum("...i,ij,...j", rows, self.covariance, rows).clip(0)
        return rows @ self.beta, self.student(0.95, rows.mean(axis=0)) * np.sqrt(variance)

    def student(self, level: float, contrast: Floats) -> float:
        df = self.clustered.df(contrast) if self.clustered else self.df
        return float(stdtrit(df, (1 + level) / 2))

    @np.errstate(all="ignore")
    def quantities(self, a: Floats, K: Floats) -> pd.DataFrame:
        K = np.where(K > 0, K, np.nan)
        Linf = np.full(len(K), self.linf) if self.linf else (a / K).clip(0)
        per_year = PER_YEAR.get(self.units.time or "", np.nan)
        centimetres = IN_CENTIMETRES.get(self.units.size or "", np.nan)
        index = np.log10(K * per_year * (Linf * centimetres) ** 2)
        return pd.DataFrame({"Linf": Linf, "K": K, "phi_prime": index})


@np.errstate(all="ignore")
def grown(start: Floats | float, a: float, K: float, elapsed: Floats) -> Floats:
    """The length that `start` grows to. It holds for K of either sign."""
    return np.asarray(start + (a - K * start) * elapsed * exprel(-K * elapsed))


def time_to(start: float, target: float, a: float, K: float) -> float:
    """Infinite if the length is never reached."""
    first, last = a - K * start, a - K * target
    if first <= 0 or last <= 0:
        return math.inf
    return math.log(first / last) / K if K else (target - start) / a
