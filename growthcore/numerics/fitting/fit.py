"""One fitted curve."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtr

from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.models.forms.parameters import Parameter
from growthcore.numerics.fitting.arguments import check_level, check_size, shaped_like
from growthcore.numerics.fitting.bootstrap import Bootstrap, bootstrap
from growthcore.numerics.fitting.solution import FastestGrowth, Solution
from growthcore.numerics.fitting.summary import summarise
from growthcore.numerics.inference import derived
from growthcore.numerics.inference.estimates import student
from growthcore.numerics.inference.skewness import skewness
from growthcore.numerics.solver.sample import Error
from growthcore.records.phrases import sized
from growthcore.text import number


@cache
def _index_of(parameters: tuple[Parameter, ...]) -> pd.Index:
    """Building an index takes longer than a step of the fit."""
    return pd.Index([p.name for p in parameters])


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A curve fitted to data. Printing it gives a summary."""

    _of: Solution

    def __repr__(self) -> str:
        return summarise(self._of, statistics_line(self))

    @property
    def model(self) -> str:
        """The model's id."""
        return self._of.optimum.curve.id

    @property
    def name(self) -> str:
        """The model's name, for people."""
        return self._of.optimum.curve.name

    @property
    def error(self) -> Error:
        return self._of.optimum.sample.error

    @property
    def fixed(self) -> dict[str, float]:
        return dict(self._of.optimum.fixed)

    @property
    def warnings(self) -> tuple[FitWarning, ...]:
        return self._of.warnings

    # Parameters

    @property
    def _names(self) -> pd.Index:
        return _index_of(self._of.optimum.curve.parameters).view()

    @property
    def params(self) -> pd.Series:
        """The estimates, and the fixed values. NaN where not estimable."""
        return pd.Series(self._of.estimates.values, self._names, name="estimate")

    @property
    def se(self) -> pd.Series:
        """Standard errors. NaN where a parameter is fixed, not estimable, or at a bound."""
        return pd.Series(self._of.estimates.se, self._names, name="se")

    @property
    def skewness(self) -> pd.Series:
        """Hougaard's skewness of each estimate. Beyond ±0.15, a symmetric interval misleads."""
        return pd.Series(skewness(self._of.local), self._names, name="skewness").where(
            self.se.notna()
        )

    @property
    def covariance(self) -> pd.DataFrame:
        return pd.DataFrame(self._of.estimates.covariance, self._names, self._names)

    @property
    def correlation(self) -> pd.DataFrame:
        return self.covariance.div(self.se, axis=0).div(self.se, axis=1)

    @property
    def coefficients(self) -> pd.DataFrame:
        """Each estimate with its standard error, CV in percent, and t-test against 0."""
        t = self.params / self.se
        p = 2 * stdtr(self.df, -t.abs().to_numpy())
        return pd.DataFrame(
            {"estimate": self.params, "se": self.se, "cv": 100 / t.abs(), "t": t, "p": p}
        )

    def confint(
        self, level: float = 0.95, method: Literal["profile", "wald"] = "profile"
    ) -> pd.DataFrame:
        """Columns lower and upper. A profile interval may have an infinite end."""
        check_level(level)
        if method == "wald":
            reach = student(self._of.optimum, level) * self.se
            return pd.DataFrame({"lower": self.params - reach, "upper": self.params + reach})
        if method != "profile":
            raise DataError(f"method cannot be {method!r}. Use 'profile' or 'wald'.")
        ends = [self._of.profile(i, level) for i in range(len(self._names))]
        return pd.DataFrame(ends, self._names, ["lower", "upper"])

    def bootstrap(
        self,
        resamples: int = 999,
        seed: int | None = 0,
        *,
        method: Literal["residuals", "cases"] = "residuals",
        cluster: ArrayLike | None = None,
    ) -> Bootstrap:
        """Refit the curve to resampled data.

        Where ponds or animals were measured repeatedly, give each row's pond or tag as `cluster`,
        and they are resampled whole.
        """
        return bootstrap(self._of, resamples, seed, method, cluster)

    # The curve

    @overload
    def predict(self, t: float, *, mean: bool = False) -> float: ...
    @overload
    def predict(self, t: ArrayLike, *, mean: bool = False) -> Floats: ...
    def predict(self, t: ArrayLike, *, mean: bool = False) -> Any:
        """The size at `t`. With multiplicative error that is the median, unless `mean`."""
        size = self._of.optimum.size(self._of.data.as_times(t))
        if mean and self.error == "multiplicative":
            size = size * math.exp(self.residual_variance / 2)
        return shaped_like(t, size)

    @overload
    def rate(self, t: float) -> float: ...
    @overload
    def rate(self, t: ArrayLike) -> Floats: ...
    def rate(self, t: ArrayLike) -> Any:
        """dy/dt."""
        return shaped_like(t, self._of.optimum.rate(self._of.data.as_times(t)))

    @np.errstate(all="ignore")
    def specific_rate(self, t: ArrayLike) -> Any:
        """100·(dy/dt)/y, in percent per unit of time; NaN where the size is not above 0."""
        times = self._of.data.as_times(t)
        size = self._of.optimum.size(times)
        return shaped_like(t, np.where(size > 0, 100 * self._of.optimum.rate(times) / size, np.nan))

    def time_to(self, size: float) -> float:
        """When the curve grows through `size`: inf if never, NaN if it was never that small."""
        return float(derived.time_to_size(self._of.optimum, self._of.data.frame, check_size(size)))

    @property
    def fastest_growth(self) -> FastestGrowth:
        return self._of.peak

    @property
    def phi_prime(self) -> float:
        """log10 K + 2·log10 L∞, per year and in cm. NaN except for von Bertalanffy on lengths."""
        return self._of.index("length")

    @property
    def phi(self) -> float:
        """log10 K + ⅔·log10 W∞, per year and in g. NaN except for its weight form on weights."""
        return self._of.index("weight")

    # How well it fits

    @property
    def fitted(self) -> Floats:
        """The curve at each row that was used, in the order given."""
        return self._of.fitted

    @property
    def residuals(self) -> Floats:
        """Observed − fitted, or ln(observed/fitted) for multiplicative error."""
        return self._of.rows.residuals

    @property
    def n(self) -> int:
        return self._of.optimum.sample.n

    @property
    def df(self) -> int:
        """n minus the number of estimated parameters."""
        return self._of.optimum.df

    @property
    def rss(self) -> float:
        """On the log scale for multiplicative error."""
        return self._of.optimum.rss

    @property
    def residual_variance(self) -> float:
        return self.rss / self.df

    @property
    def _q(self) -> int:
        return self.n - self.df + 1

    @property
    def aic(self) -> float:
        return self._of.deviance + 2 * self._q

    @property
    def aicc(self) -> float:
        """NaN where there are too few rows for it."""
        return self._of.aicc

    @property
    def bic(self) -> float:
        return self._of.deviance + self._q * math.log(self.n)

    @cached_property
    def _size_errors(self) -> tuple[float, float]:
        """The weighted mean squared and mean absolute error, on the size scale."""
        errors, weights = np.abs(self._of.data.size - self.fitted), self._of.data.weights
        if self._of.data.within is not None:
            return self.rss / self.n, math.nan
        return float(np.average(errors**2, None, weights)), float(np.average(errors, None, weights))

    @property
    def rmse(self) -> float:
        return math.sqrt(self._size_errors[0])

    @property
    def mae(self) -> float:
        return self._size_errors[1]

    @property
    def r2(self) -> float:
        """On the size scale. NaN where every size is the same."""
        sample = self._of.data.additive
        spread = sample.mean - np.average(sample.mean, weights=sample.weight)
        total = float(sample.weight @ spread**2) + sample.within
        if total <= sample.exact:
            return math.nan
        return 1 - self._size_errors[0] * float(sample.weight.sum()) / total


def internals(fit: Fit) -> Solution:
    return fit._of  # noqa: SLF001


def statistics_line(fit: Fit) -> str:
    rmse = sized(fit.rmse, internals(fit).data.units)
    aicc = "–" if math.isnan(fit.aicc) else f"{fit.aicc:.1f}"
    return f"RSS {number(fit.rss)}, r² {number(fit.r2)}, RMSE {rmse}, AICc {aicc}"
