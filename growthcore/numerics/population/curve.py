"""The public `fit_population`, and the curve that it returns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.arrays import Mask
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.models import find_curve
from growthcore.numerics.fitting.arguments import check_level, shaped_like
from growthcore.numerics.fitting.fit import Fit, internals
from growthcore.numerics.fitting.least_squares import check_error, checked_fixed, fit_curve
from growthcore.numerics.fitting.observations import Observations, checked_units, observe
from growthcore.numerics.fitting.summary import summarise
from growthcore.numerics.population import ponds
from growthcore.numerics.population.design import design_of, label_of
from growthcore.numerics.population.fitter import Fitter, population_in, rows_are_independent
from growthcore.numerics.population.solution import Population
from growthcore.numerics.solver.sample import Error
from growthcore.text import Text, listed, number, paragraph, say, say_plural, some


@dataclass(frozen=True, eq=False, repr=False)
class PopulationCurve:
    """The curve of a typical animal in a typical pond. Printing it gives a summary."""

    _fit: Fit
    _left_out: tuple[FitWarning, ...]

    def __repr__(self) -> str:
        line = say("It allows for: {structure}.", structure=self.structure)
        if self._population:
            deviations = [
                f"{str(name).replace('_', ' ')} {number(sd, 2)}%"
                for name, sd in self.variation.dropna().items()
            ]
            line = paragraph(line, say("Standard deviations: {values}.", values=listed(deviations)))
        return "\n".join([summarise(internals(self._fit), line), *map(str, self._left_out)])

    @property
    def _population(self) -> Population | None:
        """The mixed model, or None where the rows proved independent and the fit is a plain one."""
        return population_in(self._fit)

    @property
    def model(self) -> str:
        """The model's id."""
        return self._fit.model

    @property
    def error(self) -> Error:
        """Whether the scatter was taken to be "additive" or "multiplicative"."""
        return self._fit.error

    @property
    def structure(self) -> Text:
        """In words, the kinds of variation that were estimated."""
        if self._population is None:
            return say("scatter alone")
        return self._population.mixed.design.structure

    @property
    def params(self) -> pd.Series:
        """The typical curve's estimates, and the fixed values. NaN where not estimable."""
        return self._fit.params

    @property
    def se(self) -> pd.Series:
        """The standard errors of those estimates, for ponds like these."""
        return self._fit.se

    @property
    def aicc(self) -> float:
        """AIC corrected for small samples, from the marginal likelihood."""
        return self._fit.aicc

    @property
    def warnings(self) -> tuple[FitWarning, ...]:
        """What must be known before the curve is trusted."""
        return (*self._left_out, *self._fit.warnings)

    def confint(self, level: float = 0.95) -> pd.DataFrame:
        """Confidence intervals for ponds like these. An end may be infinite."""
        return self._fit.confint(level)

    def predict(self, t: ArrayLike, pond: object = None) -> Any:
        """The typical size, or that of one of the ponds."""
        if pond is None:
            return self._fit.predict(t)
        names = list(self.ponds.index)
        population = self._population
        name = label_of(pond)
        if population is None or name not in names:
            refusal = say("There is no curve for pond {name}.", name=repr(name))
            known = say("Ponds: {names}.", names=some(names)) if names else say("Ponds: none.")
            raise DataError(paragraph(refusal, known))
        times = population.data.as_times(t)
        return shaped_like(t, ponds.sizes_of(population, names.index(name), times))

    def rate(self, t: ArrayLike) -> Any:
        """The typical curve's growth rate dy/dt at `t`."""
        return self._fit.rate(t)

    def time_to(self, size: float) -> float:
        """When the typical curve reaches `size`: inf if never, NaN if it was never that small."""
        return self._fit.time_to(size)

    def band(
        self, t: ArrayLike, level: float = 0.95, of: Literal["typical", "these", "new"] = "typical"
    ) -> tuple[Any, Any]:
        """(lower, upper) for the typical pond, for the average of these ponds, or for a new one."""
        check_level(level)
        population = self._population
        times = internals(self._fit).data.as_times(t)
        if of not in ("typical", "these", "new") or (of == "new" and self.ponds.empty):
            raise DataError(say("of must be 'typical', 'these' or, if ponds have curves, 'new'."))
        if population is None:
            return self._fit.bootstrap().band(t, level)
        if of == "new":
            lower, upper = ponds.new_pond(population, times, level)
        else:
            lower, upper = population.size_limits(times, level, these=of == "these")
        return shaped_like(t, lower), shaped_like(t, upper)

    def rate_band(self, t: ArrayLike, level: float = 0.95) -> tuple[Any, Any]:
        """The confidence band of the typical curve's dy/dt: (lower, upper) at each time."""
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
    curve = find_curve(model)
    check_error(error)
    data = observe(time, size, weights, checked_units(time_unit, size_unit))
    pond_labels = _labels(data, pond, "pond")
    tags = _labels(data, animal, "animal")
    left_out = []
    if pond_labels is not None and pond_labels.isna().any():
        kept = pond_labels.notna().to_numpy()
        message = say_plural(
            "Left out {n} row with a missing value.",
            "Left out {n} rows with a missing value.",
            int((~kept).sum()) + data.dropped,
        )
        left_out.append(FitWarning("rows_dropped", message, voids=()))
        data = _only(data, kept)
        pond_labels = pond_labels[kept]
        if tags is not None:
            tags = tags[kept]
    pooled = fit_curve(data, curve, error, checked_fixed([curve], fixed))
    fit = Fitter(design_of(data, pond_labels, tags)).refit(pooled)
    return PopulationCurve(pooled if rows_are_independent(fit) else fit, tuple(left_out))


def _labels(data: Observations, values: ArrayLike | None, name: str) -> pd.Series | None:
    """The usable rows' labels from an optional argument."""
    return None if values is None else data.used(values, name).reset_index(drop=True)


def _only(data: Observations, kept: Mask) -> Observations:
    """Some of the rows, checked afresh, with their times still counted from the same date."""
    weights = None if data.weights is None else data.weights[kept]
    rows = observe(data.time[kept], data.size[kept], weights, data.units)
    return replace(rows, origin=data.origin)
