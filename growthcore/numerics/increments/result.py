"""What every method for increments gives: the line dL/dt = a − K·L, and how sure it is."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.claims import FitWarning
from growthcore.numerics.fitting.arguments import check_level, shaped_like
from growthcore.numerics.increments.line import Line
from growthcore.text import count

Method = Literal[
    "standard", "forced", "extended", "extended forced", "direct K", "Fabens", "repeated"
]


@dataclass(frozen=True, eq=False, repr=False)
class IncrementFit:
    """K, Linf and phi_prime are those at the covariates' means. Printing it gives a summary."""

    method: Method
    coefficients: pd.DataFrame
    """estimate, se, p, beta and share_of_variance for each term."""
    r2: float
    """NaN for a regression through the origin, whose r² cannot be compared with others."""
    warnings: tuple[FitWarning, ...]
    _line: Line

    def __repr__(self) -> str:
        table = pd.concat([self._line.estimates, self.confint()], axis="columns").dropna(how="all")
        tables = (t.to_string(float_format="{:.4g}".format) for t in (table, self.coefficients))
        title = f"{self.method[0].upper() + self.method[1:]}, {count(self.n, 'increment')}"
        return "\n".join([title, *tables, *(f"Warning: {w.message}" for w in self.warnings)])

    @property
    def n(self) -> int:
        return len(self._line.rows.dt)

    @property
    def K(self) -> float:
        """Per unit of dt. NaN where growth does not slow with size."""
        return float(self._line.estimates["K"])

    @property
    def Linf(self) -> float:
        return float(self._line.estimates["Linf"])

    @property
    def phi_prime(self) -> float:
        """NaN unless time_unit and size_unit were given."""
        return float(self._line.estimates["phi_prime"])

    @property
    def params(self) -> pd.Series:
        return self._line.estimates[["Linf", "K"]]

    @property
    def se(self) -> pd.Series:
        """That of a Linf that was given is NaN."""
        A, B = self._line.maps(self._line.centre)
        slopes = ((A - self.Linf * B) / self.K, B)
        se = [np.sqrt(np.clip(g @ self._line.covariance @ g, 0, None)) for g in slopes]
        known = self.params.notna() & np.array([self._line.linf is None, True])
        return pd.Series(se, ["Linf", "K"], name="se").where(known)

    def confint(self, level: float = 0.95) -> pd.DataFrame:
        """For Linf, K and phi_prime. That of Linf is Fieller's, and may have no upper end."""
        check_level(level)
        return self._line.confint(level)

    def rate(self, length: ArrayLike, covariates: Mapping[str, Any] | None = None) -> Any:
        """dL/dt at a length. Covariates that are not given stay at their means."""
        lengths = np.ravel(np.asarray(length, dtype=float))
        return shaped_like(length, self._line.rate(lengths, self._line.at(covariates or {}))[0])

    def under(self, covariates: Mapping[str, Any]) -> pd.Series:
        """Linf and K under these conditions."""
        a, K = self._line.a_and_K(self._line.at(covariates))
        return self._line.quantities(np.atleast_1d(a), np.atleast_1d(K)).iloc[0][["Linf", "K"]]


def line_of(fit: IncrementFit) -> Line:
    return fit._line  # noqa: SLF001
