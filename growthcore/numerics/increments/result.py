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
from growthcore.text import say_plural

Method = Literal[
    "standard",
    "forced",
    "extended",
    "extended forced",
    "direct K",
    "Fabens",
    "extended Fabens",
    "repeated",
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
        method = self.method[0].upper() + self.method[1:]
        title = say_plural(
            "{method}, {n} increment", "{method}, {n} increments", self.n, method=method
        )
        return "\n".join([title, *tables, *(f"Warning: {w.message}" for w in self.warnings)])

    @property
    def n(self) -> int:
        """The number of increments that were used."""
        return len(self._line.rows.dt)

    @property
    def K(self) -> float:
        """The growth coefficient, per unit of dt. NaN where growth does not slow with size."""
        return float(self._line.estimates["K"])

    @property
    def Linf(self) -> float:
        """The maximum length, as it was estimated or assumed."""
        return float(self._line.estimates["Linf"])

    @property
    def phi_prime(self) -> float:
        """The growth index φ′. NaN unless time_unit and size_unit were given."""
        return float(self._line.estimates["phi_prime"])

    @property
    def params(self) -> pd.Series:
        """Linf and K."""
        return self._line.estimates[["Linf", "K"]]

    @property
    def se(self) -> pd.Series:
        """The standard errors of Linf and K, by the delta method. An assumed Linf has NaN."""
        line = self._line
        to_a, to_K = line.contrasts(line.centre)
        gradients = {"Linf": (to_a - self.Linf * to_K) / self.K, "K": to_K}
        variances = {name: slope @ line.covariance @ slope for name, slope in gradients.items()}
        se = pd.Series(variances, name="se").clip(lower=0).map(np.sqrt)
        if line.linf is not None:
            se["Linf"] = np.nan
        return se.where(self.params.notna())

    def confint(self, level: float = 0.95) -> pd.DataFrame:
        """Intervals for Linf, K and phi_prime. Linf's is Fieller's, and may have no upper end."""
        check_level(level)
        return self._line.confint(level)

    def rate(self, length: ArrayLike, covariates: Mapping[str, Any] | None = None) -> Any:
        """dL/dt at a length. Covariates that are not given stay at their means."""
        lengths = np.ravel(np.asarray(length, dtype=float))
        return shaped_like(length, self._line.rate(lengths, self._line.at(covariates or {})))

    def under(self, covariates: Mapping[str, Any]) -> pd.Series:
        """Linf and K under these conditions."""
        return self._line.estimates_at(self._line.at(covariates))[["Linf", "K"]]


def line_of(fit: IncrementFit) -> Line:
    """The regression behind a fit, which is not part of the public API."""
    return fit._line  # noqa: SLF001
