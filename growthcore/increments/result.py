"""What every method for increments gives: the line dL/dt = a − K·L, and how sure it is."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import exprel, stdtrit

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.fitting.arguments import check_level, shaped_like
from growthcore.fitting.warnings import FitWarning
from growthcore.increments.rows import Increments
from growthcore.increments.terms import Term, levels_of
from growthcore.study.units import IN_CENTIMETRES, PER_YEAR, Units
from growthcore.text import count

Method = Literal["standard", "forced", "extended", "extended forced", "direct K", "Fabens"]


@dataclass(frozen=True, eq=False, repr=False)
class IncrementFit:
    """K, Linf and phi_prime are those at the covariates' means. Printing it gives a summary."""

    method: Method
    coefficients: pd.DataFrame
    """estimate, se, p, beta and share_of_variance for each term."""
    r2: float
    """NaN for a regression through the origin, whose r² cannot be compared with others."""
    warnings: tuple[FitWarning, ...]
    _rows: Increments
    _terms: tuple[Term, ...]
    _x: Floats
    """(rows, terms)."""
    _beta: Floats
    _covariance: Floats
    _df: int
    _linf: float | None
    _units: Units

    def __repr__(self) -> str:
        table = pd.concat([self._estimates, self.confint()], axis="columns").dropna(how="all")
        tables = (t.to_string(float_format="{:.4g}".format) for t in (table, self.coefficients))
        title = f"{self.method[0].upper()}{self.method[1:]}, {count(self.n, 'increment')}"
        return "\n".join([title, *tables, *(f"Warning: {w.message}" for w in self.warnings)])

    @property
    def n(self) -> int:
        return len(self._rows.dt)

    @property
    def K(self) -> float:
        """Per unit of dt. NaN where growth does not slow with size."""
        return float(self._estimates["K"])

    @property
    def Linf(self) -> float:
        return float(self._estimates["Linf"])

    @property
    def phi_prime(self) -> float:
        """NaN unless time_unit and size_unit were given."""
        return float(self._estimates["phi_prime"])

    @property
    def params(self) -> pd.Series:
        return self._estimates[["Linf", "K"]]

    @property
    def se(self) -> pd.Series:
        """That of a Linf that was given is NaN."""
        A, B = self._maps(self._centre)
        slopes = ((A - self.Linf * B) / self.K, B)
        se = [np.sqrt(np.clip(g @ self._covariance @ g, 0, None)) for g in slopes]
        known = self.params.notna() & np.array([self._linf is None, True])
        return pd.Series(se, ["Linf", "K"], name="se").where(known)

    def confint(self, level: float = 0.95) -> pd.DataFrame:
        """For Linf, K and phi_prime. That of Linf is Fieller's, and may have no upper end."""
        check_level(level)
        maps = np.stack(self._maps(self._centre))
        # Each quantity's range around the joint ellipse of a and K is its profile interval.
        scale = np.sqrt(np.diag(maps @ self._covariance @ maps.T)).clip(1e-300)
        unit = maps / scale[:, None]
        strengths, axes = np.linalg.eigh(unit @ self._covariance @ unit.T)
        turn = np.linspace(0, 2 * np.pi, 8_001)
        ring = (axes * np.sqrt(strengths.clip(0))) @ np.stack([np.cos(turn), np.sin(turn)])
        a, K = (maps @ self._beta)[:, None] + self._student(level) * scale[:, None] * ring
        values = self._quantities(a, K)
        ends = pd.DataFrame({"lower": values.min(), "upper": values.max()})
        if K.min() <= 0 < K.max():
            ends.loc["K", "lower"] = 0.0
            for name in ("Linf", "phi_prime"):
                side, end = ("lower", -np.inf) if self._linf else ("upper", np.inf)
                ends.loc[name, side] = end if values[name].notna().any() else np.nan
        if self._linf:
            ends.loc["Linf"] = np.nan
        return ends

    def rate(self, length: ArrayLike, covariates: Mapping[str, Any] | None = None) -> Any:
        """dL/dt at a length. Covariates that are not given stay at their means."""
        lengths = np.ravel(np.asarray(length, dtype=float))
        return shaped_like(length, self._rate(lengths, self._at(covariates or {}))[0])

    def under(self, covariates: Mapping[str, Any]) -> pd.Series:
        """Linf and K under these conditions."""
        a, K = self._line(self._at(covariates))
        return self._quantities(np.atleast_1d(a), np.atleast_1d(K)).iloc[0][["Linf", "K"]]

    @property
    def _centre(self) -> Floats:
        return np.asarray(self._x.mean(axis=0))

    @property
    def _estimates(self) -> pd.Series:
        a, K = self._line(self._centre)
        return self._quantities(np.atleast_1d(a), np.atleast_1d(K)).iloc[0].rename("estimate")

    def _at(self, covariates: Mapping[str, Any]) -> Floats:
        x, known = self._centre.copy(), self._rows.covariates
        for name, value in covariates.items():
            places = [i for i, term in enumerate(self._terms) if term.covariate == name]
            if not places or (
                self._terms[places[0]].level and str(value) not in levels_of(known[name])
            ):
                raise DataError(f"The regression has no covariate {name!r} that can be {value!r}.")
            x[places] = [self._terms[i].of(pd.Series([value]))[0] for i in places]
        return x

    def _maps(self, x: Floats) -> tuple[Floats, Floats]:
        """The rows that turn the coefficients into a and into K, at terms (..., terms)."""
        one = np.ones((*x.shape[:-1], 1))
        if self._linf:
            B = np.concatenate([one, x], axis=-1)
            return self._linf * B, B
        A, B = np.concatenate([one, 0 * one, x], -1), np.concatenate([0 * one, -one, 0 * x], -1)
        return A, B

    def _line(self, x: Floats) -> tuple[Floats, Floats]:
        A, B = self._maps(x)
        return A @ self._beta, B @ self._beta

    def _rate(self, lengths: Floats, x: Floats) -> tuple[Floats, Floats]:
        """dL/dt, and half the width of its 95% interval."""
        A, B = self._maps(x)
        return self._combined(A - lengths[:, None] * B)

    def _combined(self, rows: Floats) -> tuple[Floats, Floats]:
        variance = np.einsum("...i,ij,...j", rows, self._covariance, rows).clip(0)
        return rows @ self._beta, self._student(0.95) * np.sqrt(variance)

    def _student(self, level: float) -> float:
        return float(stdtrit(self._df, (1 + level) / 2))

    @np.errstate(all="ignore")
    def _quantities(self, a: Floats, K: Floats) -> pd.DataFrame:
        K = np.where(K > 0, K, np.nan)
        Linf = np.full(len(K), self._linf) if self._linf else (a / K).clip(0)
        per_year = PER_YEAR.get(self._units.time or "", np.nan)
        centimetres = IN_CENTIMETRES.get(self._units.size or "", np.nan)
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
