"""One fitted curve."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple, overload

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
from growthcore.numerics.inference.estimates import t_quantile
from growthcore.numerics.inference.skewness import skewness
from growthcore.numerics.solver.sample import Error
from growthcore.records.phrases import sized
from growthcore.text import Text, decimals, number, say


@cache
def _index_of(parameters: tuple[Parameter, ...]) -> pd.Index:
    """The parameters' names as an index. It is cached: one takes longer than a step of a fit."""
    return pd.Index([p.name for p in parameters])


class _SizeErrors(NamedTuple):
    """The weighted mean errors of a fit, on the scale of the sizes."""

    squared: float
    absolute: float


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A curve fitted to data. Printing it gives a summary."""

    _solution: Solution

    def __repr__(self) -> str:
        return summarise(self._solution, statistics_line(self))

    @property
    def model(self) -> str:
        """The model's id."""
        return self._solution.optimum.curve.id

    @property
    def name(self) -> Text:
        """The model's name, for people."""
        return self._solution.optimum.curve.name

    @property
    def error(self) -> Error:
        """Whether the scatter was taken to be "additive" or "multiplicative"."""
        return self._solution.optimum.sample.error

    @property
    def fixed(self) -> dict[str, float]:
        """The parameters that were held at given values."""
        return dict(self._solution.optimum.fixed)

    @property
    def warnings(self) -> tuple[FitWarning, ...]:
        """What must be known before the fit is trusted."""
        return self._solution.warnings

    # Parameters

    @property
    def _names(self) -> pd.Index:
        return _index_of(self._solution.optimum.curve.parameters).view()

    @property
    def params(self) -> pd.Series:
        """The estimates, and the fixed values. NaN where not estimable."""
        return pd.Series(self._solution.estimates.values, self._names, name="estimate")

    @property
    def se(self) -> pd.Series:
        """Standard errors. NaN where a parameter is fixed, not estimable, or at a bound."""
        return pd.Series(self._solution.estimates.se, self._names, name="se")

    @property
    def skewness(self) -> pd.Series:
        """Hougaard's skewness of each estimate. Beyond ±0.15, a symmetric interval misleads."""
        return pd.Series(skewness(self._solution.local), self._names, name="skewness").where(
            self.se.notna()
        )

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance of the estimates. NaN where a parameter has no standard error."""
        return pd.DataFrame(self._solution.estimates.covariance, self._names, self._names)

    @property
    def correlation(self) -> pd.DataFrame:
        """The correlation of the estimates. NaN where a parameter has no standard error."""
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
        """Confidence intervals, in columns lower and upper. A profile's end may be infinite."""
        check_level(level)
        if method == "wald":
            reach = t_quantile(self._solution.optimum, level) * self.se
            return pd.DataFrame({"lower": self.params - reach, "upper": self.params + reach})
        if method != "profile":
            raise DataError(
                say("method cannot be {given}. Use 'profile' or 'wald'.", given=repr(method))
            )
        ends = [self._solution.profile(i, level) for i in range(len(self._names))]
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
        return bootstrap(self._solution, resamples, seed, method, cluster)

    # The curve

    @overload
    def predict(self, t: float, *, mean: bool = False) -> float: ...
    @overload
    def predict(self, t: ArrayLike, *, mean: bool = False) -> Floats: ...
    def predict(self, t: ArrayLike, *, mean: bool = False) -> Any:
        """The size at `t`. With multiplicative error that is the median, unless `mean`."""
        size = self._solution.optimum.size(self._solution.data.as_times(t))
        if mean and self.error == "multiplicative":
            size = size * math.exp(self.residual_variance / 2)
        return shaped_like(t, size)

    @overload
    def rate(self, t: float) -> float: ...
    @overload
    def rate(self, t: ArrayLike) -> Floats: ...
    def rate(self, t: ArrayLike) -> Any:
        """The growth rate dy/dt at `t`."""
        return shaped_like(t, self._solution.optimum.rate(self._solution.data.as_times(t)))

    @np.errstate(all="ignore")
    def specific_rate(self, t: ArrayLike) -> Any:
        """100·(dy/dt)/y, in percent per unit of time; NaN where the size is not above 0."""
        times = self._solution.data.as_times(t)
        size = self._solution.optimum.size(times)
        return shaped_like(
            t, np.where(size > 0, 100 * self._solution.optimum.rate(times) / size, np.nan)
        )

    def time_to(self, size: float) -> float:
        """When the curve grows through `size`: inf if never, NaN if it was never that small."""
        return float(
            derived.time_to_size(
                self._solution.optimum, self._solution.data.scale, check_size(size)
            )
        )

    @property
    def fastest_growth(self) -> FastestGrowth:
        """The time, size and rate at which growth is fastest within the observed period."""
        return self._solution.peak

    @property
    def phi_prime(self) -> float:
        """log10 K + 2·log10 L∞, per year and in cm. NaN except for von Bertalanffy on lengths."""
        return self._solution.index("length")

    @property
    def phi(self) -> float:
        """log10 K + ⅔·log10 W∞, per year and in g. NaN except for its weight form on weights."""
        return self._solution.index("weight")

    # How well it fits

    @property
    def fitted(self) -> Floats:
        """The curve at each row that was used, in the order given."""
        return self._solution.fitted

    @property
    def residuals(self) -> Floats:
        """Observed − fitted, or ln(observed/fitted) for multiplicative error."""
        return self._solution.rows.residuals

    @property
    def n(self) -> int:
        """The number of measurements that the fit counts."""
        return self._solution.optimum.sample.n

    @property
    def df(self) -> int:
        """n minus the number of estimated parameters."""
        return self._solution.optimum.df

    @property
    def rss(self) -> float:
        """The residual sum of squares. It is on the log scale for multiplicative error."""
        return self._solution.optimum.rss

    @property
    def residual_variance(self) -> float:
        """The residual sum of squares for each degree of freedom."""
        return self.rss / self.df

    @property
    def _estimated_with_variance(self) -> int:
        """The number of parameters that AIC and BIC count: the curve's, and the variance."""
        return self.n - self.df + 1

    @property
    def aic(self) -> float:
        """Akaike's information criterion, comparable between the two kinds of error."""
        return self._solution.deviance + 2 * self._estimated_with_variance

    @property
    def aicc(self) -> float:
        """AIC corrected for small samples. NaN where there are too few rows for it."""
        return self._solution.aicc

    @property
    def bic(self) -> float:
        """The Bayesian information criterion."""
        return self._solution.deviance + self._estimated_with_variance * math.log(self.n)

    @cached_property
    def _size_errors(self) -> _SizeErrors:
        data = self._solution.data
        if data.within is not None:
            # Means and SDs tell the animals' squared errors, but not their absolute ones.
            return _SizeErrors(squared=self.rss / self.n, absolute=math.nan)
        errors = np.abs(data.size - self.fitted)
        return _SizeErrors(
            squared=float(np.average(errors**2, weights=data.weights)),
            absolute=float(np.average(errors, weights=data.weights)),
        )

    @property
    def rmse(self) -> float:
        """The root of the mean squared error, in the unit of the sizes."""
        return math.sqrt(self._size_errors.squared)

    @property
    def mae(self) -> float:
        """The mean absolute error, in the unit of the sizes. NaN for a fit to means and SDs."""
        return self._size_errors.absolute

    @property
    def r2(self) -> float:
        """The share of the sizes' variance that the curve explains. NaN if they do not vary."""
        sample = self._solution.data.additive
        spread = sample.mean - np.average(sample.mean, weights=sample.weight)
        total = float(sample.weight @ spread**2) + sample.within
        if total <= sample.exact:
            return math.nan
        return 1 - self._size_errors.squared * float(sample.weight.sum()) / total


def internals(fit: Fit) -> Solution:
    """The optimum and the data behind a fit, for the package's own use."""
    return fit._solution  # noqa: SLF001


def statistics_line(fit: Fit) -> Text:
    """The measures of how well the curve fits, on one line."""
    return say(
        "RSS {rss}, r² {r2}, RMSE {rmse}, AICc {aicc}",
        rss=number(fit.rss),
        r2=number(fit.r2),
        rmse=sized(fit.rmse, internals(fit).data.units),
        aicc=decimals(fit.aicc, 1),
    )
