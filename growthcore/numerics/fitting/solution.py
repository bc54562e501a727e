"""What lies behind a Fit. The package shares it, and users do not see it."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.numerics.fitting.observations import Observations
from growthcore.numerics.fitting.warnings import collect_warnings
from growthcore.numerics.inference import derived
from growthcore.numerics.inference.estimates import Estimates, estimate
from growthcore.numerics.inference.linearisation import Linearisation, linearise
from growthcore.numerics.inference.profile import profile_interval
from growthcore.numerics.inference.resampling import Rows
from growthcore.numerics.solver.optimum import Optimum

# A peak within this share of the span from the first or last time is at that time.
_AT_AN_END = 1e-6


@dataclass(frozen=True)
class FastestGrowth:
    """The peak of dy/dt within the observed period."""

    time: float
    size: float
    rate: float
    inside: bool
    """False where the peak is the first or last time, so that the true one lies outside."""


@dataclass(frozen=True, eq=False)
class Solution:
    """An optimum with its data. Whatever follows from them is worked out when first asked for."""

    optimum: Optimum
    data: Observations
    _profiles: dict[tuple[int, float], tuple[float, float]] = field(default_factory=dict)

    @cached_property
    def local(self) -> Linearisation:
        """The curve's slopes around the optimum."""
        return linearise(self.optimum)

    @cached_property
    def estimates(self) -> Estimates:
        """The published parameters and their covariance."""
        return estimate(self.local)

    @cached_property
    def warnings(self) -> tuple[FitWarning, ...]:
        """What must be known before the fit is trusted."""
        return collect_warnings(self.optimum, self.estimates, self.data)

    def profile(self, i: int, level: float = 0.95) -> tuple[float, float]:
        """The interval of the curve's i-th parameter."""
        parameter = self.optimum.curve.parameters[i]
        se = self.estimates.se[i]
        if parameter.name in self.optimum.fixed:
            return math.nan, math.nan
        if (i, level) not in self._profiles:
            self._profiles[i, level] = profile_interval(self.optimum, parameter, se, level)
        return self._profiles[i, level]

    @cached_property
    def peak(self) -> FastestGrowth:
        """Where growth is fastest within the observed period."""
        scale = self.data.scale
        time, size, rate = map(float, derived.fastest_growth(self.optimum, scale))
        margin = _AT_AN_END * scale.span
        if time < scale.first + margin and derived.starts_vertically(self.optimum, scale):
            rate = math.inf
        return FastestGrowth(time, size, rate, scale.first + margin < time < scale.last - margin)

    def index(self, kind: str) -> float:
        """The growth index for "length" or "weight". NaN unless curve and data are of that kind."""
        if self.optimum.curve.index_for != kind or self.data.units.kind != kind:
            return math.nan
        params = self.optimum.parameters()
        return float(derived.performance_index(params["K"], params["Linf"], self.data.units))

    @property
    def fitted(self) -> Floats:
        """The curve's size at each row."""
        times, index = self.data.distinct
        return self.optimum.size(times)[index]

    @property
    def rows(self) -> Rows:
        """Each row's residual on the error's scale, with its time and weight."""
        on_scale = self.optimum.sample.on_scale
        _, places = self.data.distinct
        return Rows(places, on_scale(self.data.size) - on_scale(self.fitted), self.data.weights)

    @property
    def samplings(self) -> tuple[Optimum, Rows]:
        """The optimum and the independent residuals, by which the curve's shape is tested."""
        return self.optimum, self.rows

    @cached_property
    def deviance(self) -> float:
        """−2·log-likelihood of the sizes themselves, so that the two errors can be compared."""
        sample = self.optimum.sample
        data = self.data
        # Exact fits tie, and the simplest then wins, instead of the luckiest rounding.
        variance = max(self.optimum.rss, sample.exact) / sample.n
        deviance = sample.n * (math.log(2 * math.pi * variance) + 1)
        if data.weights is not None and data.within is None:
            deviance -= float(np.log(data.weights).sum())
        if sample.logged:
            # The Jacobian, which carries the likelihood from the logs to the sizes.
            deviance += 2 * float(np.log(data.size).sum())
        return deviance

    @property
    def aicc(self) -> float:
        """AIC corrected for small samples. NaN where there are too few rows for it."""
        # The variance counts as a parameter too.
        n = self.optimum.sample.n
        q = len(self.optimum.estimated) + 1
        if n <= q + 1:
            return math.nan
        return self.deviance + 2 * q + 2 * q * (q + 1) / (n - q - 1)
