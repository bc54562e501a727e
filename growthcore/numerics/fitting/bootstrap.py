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
from growthcore.text import paragraph, say, say_plural

# Two clusters can be drawn in only three ways, which says nothing of their spread.
FEWEST_CLUSTERS = 3
# New observations drawn around each resampled curve, to make a prediction band smooth.
_NEW_ANIMALS_PER_CURVE = 8
# An interval has two ends, and more than a million curves would not fit in memory.
_FEWEST_RESAMPLES = 2
_MOST_RESAMPLES = 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap:
    """Refits of one curve to resampled data. Those with no asymptote count like any other."""

    method: Literal["residuals", "cases", "clusters"]
    _optimum: Optimum
    _data: Observations
    _curves: Curves
    _errors: Floats
    """The errors of new observations, in an array of shape (new animals, resamples, 1)."""

    @property
    def model(self) -> str:
        """The model's id."""
        return self._optimum.curve.id

    def __len__(self) -> int:
        return len(self._curves.x)

    def __repr__(self) -> str:
        title = say_plural(
            "{model}, {n} resample of {method}; 95% intervals",
            "{model}, {n} resamples of {method}; 95% intervals",
            len(self),
            model=self._optimum.curve.name,
            method=self.method,
        )
        return f"{title}\n{self.confint().to_string(float_format='{:.4g}'.format)}"

    @property
    def params(self) -> pd.DataFrame:
        """A row for each resample. An asymptote that ran off is infinite."""
        values = self._curves.parameters()
        return pd.DataFrame({p.name: values[p.name] for p in self._optimum.curve.parameters})

    def confint(self, level: float = 0.95) -> pd.DataFrame:
        """Percentile intervals, in columns lower and upper."""
        check_level(level)
        parameters = self._optimum.curve.parameters
        fixed = self._optimum.fixed
        ends = np.array(percentiles(published(self._optimum)(self._curves), level))
        ends = ends.clip([p.lower for p in parameters], [p.upper for p in parameters])
        ends[:, [p.name in fixed for p in parameters]] = np.nan
        return pd.DataFrame(ends.T, [p.name for p in parameters], ["lower", "upper"])

    def derived(self, level: float = 0.95) -> pd.DataFrame:
        """Intervals for the time, size and rate of fastest growth, and for phi_prime or phi."""
        check_level(level)
        time, size, rate = derived.fastest_growth(self._curves, self._data.scale)
        draws = {"fastest_time": time, "fastest_size": size, "fastest_rate": rate}
        draws |= self._growth_index()
        ends = np.array(percentiles(np.column_stack([*draws.values()]), level))
        return pd.DataFrame(ends.T, list(draws), ["lower", "upper"])

    def _growth_index(self) -> dict[str, Floats]:
        """Each resample's phi_prime or phi under that name, if the curve and units give one."""
        units = self._data.units
        are_units_known = units.kind and units.size and units.time
        if not are_units_known or self._optimum.curve.index_for != units.kind:
            return {}
        values = self._curves.parameters()
        index = derived.performance_index(values["K"], values["Linf"], units)
        # As K → 0 at a given slope, the index runs up for lengths, and down for weights.
        is_endless = np.isinf(values["Linf"])
        if units.kind == "length":
            return {"phi_prime": np.where(is_endless, np.inf, index)}
        return {"phi": np.where(is_endless, -np.inf, index)}

    def time_to(self, size: float, level: float = 0.95) -> tuple[float, float]:
        """The interval for the time at which the curve reaches `size`."""
        check_level(level)
        times = derived.time_to_size(self._curves, self._data.scale, check_size(size))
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
            if self._optimum.sample.logged:
                new_sizes = sizes * np.exp(self._errors)
            else:
                new_sizes = sizes + self._errors
        animals, resamples, _ = new_sizes.shape
        return _band(t, new_sizes.reshape(animals * resamples, -1), level)

    def _sizes(self, t: ArrayLike) -> Floats:
        return self._curves.size(self._data.as_times(t))


def curves_of(resampled: Bootstrap) -> Curves:
    """The resampled curves themselves, for the package's own use."""
    return resampled._curves  # noqa: SLF001


def _band(t: ArrayLike, draws: Floats, level: float) -> tuple[Any, Any]:
    """The percentile limits of draws of shape (resamples, times), in the shape of `t`."""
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
    """Check the arguments of `Fit.bootstrap`, resample the data, and refit the curve to each."""
    _check_resampling(resamples, method)
    try:
        rng = np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise DataError(
            say("seed must be a whole number, 0 or more; it is {given}.", given=repr(seed))
        ) from None
    optimum = solution.optimum
    data = solution.data
    rows = solution.rows
    drawn_together: Ints | None = None
    if cluster is not None:
        drawn_together = _cluster_numbers(cluster, data)
    elif method == "cases":
        drawn_together = np.arange(len(data.time))
    curves = resample(optimum, rows, drawn_together, resamples, rng)
    errors = rng.choice(unit_errors(rows, optimum), (_NEW_ANIMALS_PER_CURVE, resamples, 1))
    errors *= stretch(optimum.df, errors.size, rng).reshape(errors.shape)
    return Bootstrap(method if cluster is None else "clusters", optimum, data, curves, errors)


def _check_resampling(resamples: int, method: str) -> None:
    is_whole = isinstance(resamples, int | np.integer)
    if not is_whole or not _FEWEST_RESAMPLES <= resamples <= _MOST_RESAMPLES:
        raise DataError(
            say(
                "The number of resamples must be {fewest} to {most}, not {given}. Try 999.",
                fewest=_FEWEST_RESAMPLES,
                most=_MOST_RESAMPLES,
                given=repr(resamples),
            )
        )
    if method not in ("residuals", "cases"):
        raise DataError(
            say(
                "method cannot be {given}. Use 'residuals' or 'cases', or give cluster.",
                given=repr(method),
            )
        )


def _cluster_numbers(cluster: ArrayLike, data: Observations) -> Ints:
    """Number each usable row's pond or animal from 0. Missing labels, or too few, are refused."""
    labels = data.used(cluster, "cluster")
    if missing := int(labels.isna().sum()):
        raise DataError(
            paragraph(
                say_plural(
                    "cluster is missing for {n} row.", "cluster is missing for {n} rows.", missing
                ),
                say("Give each row its pond or tag, or leave those rows out of the fit."),
            )
        )
    numbers, names = pd.factorize(labels)
    if len(names) < FEWEST_CLUSTERS:
        raise DataError(
            say(
                "Resampling whole ponds or animals needs at least {fewest}, and cluster has {n}. "
                "Leave it out; the intervals then hold only for these ponds or animals.",
                fewest=FEWEST_CLUSTERS,
                n=len(names),
            )
        )
    return numbers
