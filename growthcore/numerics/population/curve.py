"""`fit_population`, and the curve that it returns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.models import find_curve
from growthcore.numerics.fitting.arguments import check_level, shaped_like
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.least_squares import check_error, checked_fixed, fit_curve
from growthcore.numerics.fitting.observations import checked_units, observe
from growthcore.numerics.fitting.summary import summarise
from growthcore.numerics.population import ponds
from growthcore.numerics.population.design import design_of
from growthcore.numerics.population.fitter import Fitter, population_in, rows_are_independent
from growthcore.numerics.population.solution import Population
from growthcore.numerics.solver.sample import Error
from growthcore.text import count, listed, number, some


@dataclass(frozen=True, eq=False, repr=False)
class PopulationCurve:
    """The curve of a typical animal in a typical pond. Printing it gives a summary."""

    _fit: Fit
    _left_out: tuple[FitWarning, ...]

    def __repr__(self) -> str:
        each = (
            f"{str(n).replace('_', ' ')} {number(v, 2)}%"
            for n, v in self.variation.dropna().items()
        )
        line = f"It allows for {self.structure}{': ' * bool(self._population)}{listed(each)}."
        return "\n".join([summarise(internals(self._fit), line), *map(str, self._left_out)])

    @property
    def _population(self) -> Population | None:
        return population_in(self._fit)

    @property
    def model(self) -> str:
        return self._fit.model

    @property
    def error(self) -> Error:
        return self._fit.error

    @property
    def structure(self) -> str:
        """In words, the kinds of variation that were estimated."""
        return self._population.mixed.design.structure if self._population else "scatter alone"

    @property
    def params(self) -> pd.Series:
        return self._fit.params

    @property
    def se(self) -> pd.Series:
        return self._fit.se

    @property
    def aicc(self) -> float:
        """From the marginal likelihood."""
        return self._fit.aicc

    @property
    def warnings(self) -> tuple[FitWarning, ...]:
        return (*self._left_out, *self._fit.warnings)

    def confint(self, level: float = 0.95) -> pd.DataFrame:
        """For ponds like these. An end may be infinite."""
        return self._fit.confint(level)

    def predict(self, t: ArrayLike, pond: object = None) -> Any:
        """The typical size, or that of one of the ponds."""
        if pond is None:
            return self._fit.predict(t)
        names, population = list(self.ponds.index), self._population
        pond = str(pond).removesuffix(".0" * isinstance(pond, float))
        if population is None or pond not in names:
            raise DataError(
                f"There is no curve for pond {pond!r}. Ponds: {some(names, 8) or 'none'}."
            )
        times = population.data.as_times(t)
        return shaped_like(t, ponds.sizes_of(population, names.index(pond), times))

    def rate(self, t: ArrayLike) -> Any:
        return self._fit.rate(t)

    def time_to(self, size: float) -> float:
        return self._fit.time_to(size)

    def band(
        self, t: ArrayLike, level: float = 0.95, of: Literal["typical", "these", "new"] = "typical"
    ) -> tuple[Any, Any]:
        """(lower, upper) for the typical pond, for the average of these ponds, or for a new one."""
        check_level(level)
        population, times = self._population, internals(self._fit).data.as_times(t)
        if of not in ("typical", "these", "new") or (of == "new" and self.ponds.empty):
            raise DataError("of must be 'typical', 'these' or, if ponds have curves, 'new'.")
        if population is None:
            return self._fit.bootstrap().band(t, level)
        if of == "new":
            lower, upper = ponds.new_pond(population, times, level)
        else:
            lower, upper = population.size_limits(times, level, of == "these")
        return shaped_like(t, lower), shaped_like(t, upper)

    def rate_band(self, t: ArrayLike, level: float = 0.95) -> tuple[Any, Any]:
        check_level(level)
        if self._population is None:
            return self._fit.bootstrap().rate_band(t, level)
        times = self._population.data.as_times(t)
        lower, upper = self._population.limits(lambda curves: curves.rate(times), level)
        return shaped_like(t, lower), shaped_like(t, upper)

    @property
    def ponds(self) -> pd.DataFrame:
        """Each pond's size and pace, and its lead at its last time, from lower to upper; in %."""
        if self._population and self._population.mixed.design.by_pond:
            return ponds.standings(self._population)
        return pd.DataFrame(columns=["size", "pace", "time", "lead", "lower", "upper"])

    @property
    def variation(self) -> pd.Series:
        """Standard deviations in percent. NaN where the design cannot show one."""
        if self._population is None:
            return pd.Series(np.nan, ponds.VARIATION, name="percent")
        return ponds.variation(self._population)


def fit_population(
    time: ArrayLike,
    size: ArrayLike,
    pond: ArrayLike | None = None,
    animal: ArrayLike | None = None,
    model: str = "gompertz",
    error: Error = "multiplicative",
    *,
    weights: ArrayLike | None = None,
    fixed: Mapping[str, float] | None = None,
    time_unit: str | None = None,
    size_unit: str | None = None,
) -> PopulationCurve:
    """Fit one curve to animals that share ponds and samplings. It needs no starting values.

    Args:
        pond: each row's pond or crop.
        animal: each row's tag, where animals were measured repeatedly. A row with none is an
            animal of its own, and a tag that recurs in another pond is another animal.

    The other arguments are those of `fit`. With independent rows, so is the result.
    """
    curve, left_out = find_curve(model), []
    check_error(error)
    data = observe(time, size, weights, checked_units(time_unit, size_unit))
    ponds, tags = (
        None if values is None else data.used(values, name).reset_index(drop=True)
        for values, name in ((pond, "pond"), (animal, "animal"))
    )
    if ponds is not None and ponds.isna().any():
        kept = ponds.notna().to_numpy()
        message = (
            f"Left out {count(int((~kept).sum()) + data.dropped, 'row')} with a missing value."
        )
        left_out.append(FitWarning("rows_dropped", message, voids=()))
        given = None if data.weights is None else data.weights[kept]
        data = replace(
            observe(data.time[kept], data.size[kept], given, data.units), origin=data.origin
        )
        ponds, tags = ponds[kept], None if tags is None else tags[kept]
    pooled = fit_curve(data, curve, error, checked_fixed([curve], fixed))
    fit = Fitter(design_of(data, ponds, tags)).refit(pooled)
    return PopulationCurve(pooled if rows_are_independent(fit) else fit, tuple(left_out))
