"""A fit's resampled curves, and the intervals and bands that follow from them."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.arrays import Floats, Ints
from growthcore.errors import DataError
from growthcore.numerics.fitting.arguments import check_level, check_size, shaped_like
from growthcore.numerics.fitting.observations import Observations
from growthcore.numerics.fitting.solution import Solution
from growthcore.numerics.inference import derived
from growthcore.numerics.inference.linearisation import published
from growthcore.numerics.inference.resampling import percentiles, resample, stretch, unit_errors
from growthcore.numerics.solver.optimum import Curves, Optimum
from growthcore.text import count

FEWEST_CLUSTERS = 3
_NEW_ANIMALS_PER_CURVE = 8


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap:
    """Refits of one curve to resampled data. Those with no asymptote count like any other."""

    method: Literal["residuals", "cases", "clusters"]
    _optimum: Optimum
    _data: Observations
    _curves: Curves
    _errors: Floats
    """(k, resamples, 1): the errors of new observations."""

    @property
    def model(self) -> str:
        """The model's id."""
        return self._optimum.curve.id

    def __len__(self) -> int:
        return len(self._curves.x)

    def __repr__(self) -> str:
        title = f"{self._optimum.curve.name}, {count(len(self), 'resample')} of {self.method}"
        return f"{title}; 95% intervals\n{self.confint().to_string(float_format='{:.4g}'.format)}"

    @property
    def params(self) -> pd.DataFrame:
        """A row for each resample. An asymptote that ran off is infinite."""
        values = self._curves.parameters()
        return pd.DataFrame({p.name: values[p.name] for p in self._optimum.curve.parameters})

    def confint(self, level: float = 0.95) -> pd.DataFrame:
        """Percentile intervals, in columns lower and upper."""
        check_level(level)
        parameters, fixed = self._optimum.curve.parameters, self._optimum.fixed
        ends = np.array(percentiles(published(self._optimum)(self._curves), level))
        ends = ends.clip([p.lower for p in parameters], [p.upper for p in parameters])
        ends[:, [p.name in fixed for p in parameters]] = np.nan
        return pd.DataFrame(ends.T, [p.name for p in parameters], ["lower", "upper"])

    def derived(self, level: float = 0.95) -> pd.DataFrame:
        """Intervals for the time, size and rate of fastest growth, and for phi_prime or phi."""
        names = ("fastest_time", "fastest_size", "fastest_rate")
        draws = dict(
            zip(names, derived.fastest_growth(self._curves, self._data.frame), strict=True)
        )
        units = self._data.units
        if units.kind and units.size and units.time and self._optimum.curve.index_for == units.kind:
            values = self._curves.parameters()
            index = derived.performance_index(values["K"], values["Linf"], units)
            # As K → 0 at a given slope, the index runs up for lengths, and down for weights.
            endless = np.inf if units.kind == "length" else -np.inf
            name = "phi_prime" if units.kind == "length" else "phi"
            draws[name] = np.where(np.isinf(values["Linf"]), endless, index)
        check_level(level)
        ends = np.array(percentiles(np.column_stack([*draws.values()]), level))
        return pd.DataFrame(ends.T, list(draws), ["lower", "upper"])

    def time_to(self, size: float, level: float = 0.95) -> tuple[float, float]:
        """The interval for the time at which the curve reaches `size`."""
        check_level(level)
        times = derived.time_to_size(self._curves, self._data.frame, check_size(size))
        lower, upper = percentiles(np.where(np.isnan(times), -np.inf, times), level)
        return float(lower), float(upper)

    def band(self, t: ArrayLike, level: float = 0.95) -> tuple[Any, Any]:
        """The confidence band of the curve: (lower, upper) at each time."""
        return _band(t, self._sizes(t), level)

    def rate_band(self, t: ArrayLike, level: float = 0.95) -> tuple[Any, Any]:
        """The confidence band of dy/dt."""
        return _band(t, self._curves.rate(self._data.as_times(t)), level)

    def prediction_band(self, t: ArrayLike, level: float = 0.95) -> tuple[Any, Any]:
        """Where a new observation, of weight 1, should fall."""
        sizes = self._sizes(t)
        with np.errstate(all="ignore"):
            new = (
                sizes * np.exp(self._errors)
                if self._optimum.sample.logged
                else sizes + self._errors
            )
        return _band(t, new.reshape(new.shape[0] * new.shape[1], -1), level)

    def _sizes(self, t: ArrayLike) -> Floats:
        return self._curves.size(self._data.as_times(t))


def curves_of(resampled: Bootstrap) -> Curves:
    return resampled._curves  # noqa: SLF001


def _band(t: ArrayLike, draws: Floats, level: float) -> tuple[Any, Any]:
    check_level(level)
    lower, upper = percentiles(draws, level)
    return shaped_like(t, lower), shaped_like(t, upper)


def bootstrap(
    solution: Solution,
    resamples: int,
    seed: int | None,
    method: Literal["residuals", "cases"],
    cluster: ArrayLike | None,
) -> Bootstrap:
    if not isinstance(resamples, int | np.integer) or not 2 <= resamples <= 1_000_000:
        raise DataError(
            f"The number of resamples must be 2 to 1,000,000, not {resamples!r}. Try 999."
        )
    if method not in ("residuals", "cases"):
        raise DataError(
            f"method cannot be {method!r}. Use 'residuals' or 'cases', or give cluster."
        )
    try:
        rng = np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise DataError(f"seed must be a whole number, 0 or more; it is {seed!r}.") from None
    optimum, data, rows = solution.optimum, solution.data, solution.rows
    units = np.arange(len(data.time)) if method == "cases" else None
    if cluster is not None:
        units = _clusters(cluster, data)
    curves = resample(optimum, rows, units, resamples, rng)
    errors = rng.choice(unit_errors(rows, optimum), (_NEW_ANIMALS_PER_CURVE, resamples, 1))
    errors *= stretch(optimum.df, errors.size, rng).reshape(errors.shape)
    return Bootstrap(method if cluster is None else "clusters", optimum, data, curves, errors)


def _clusters(cluster: ArrayLike, data: Observations) -> Ints:
    labels = data.used(cluster, "cluster")
    if missing := int(labels.isna().sum()):
        raise DataError(
            f"cluster is missing for {count(missing, 'row')}. Give each row its pond or tag, or "
            "leave those rows out of the fit."
        )
    codes, names = pd.factorize(labels)
    if len(names) < FEWEST_CLUSTERS:
        raise DataError(
            f"Resampling whole ponds or animals needs at least {FEWEST_CLUSTERS}, and cluster has "
            f"{len(names)}. Leave it out; the intervals then hold only for these ponds or animals."
        )
    return codes
