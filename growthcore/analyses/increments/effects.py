"""What goes with each covariate, and growth under other conditions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from growthcore.analyses.increments.result import IncrementResult, increments_in
from growthcore.arrays import Floats
from growthcore.numerics.increments.line import Line, length_after, time_to
from growthcore.numerics.increments.regression import regress
from growthcore.numerics.increments.terms import is_category, levels_of
from growthcore.records.rates import Rates
from growthcore.records.units import Units

# The maxima that are tried run from just over the largest animal to twice its length, or to a
# fifth beyond the one that is assumed.
_JUST_OVER = 1.02
_BEYOND_THE_ASSUMED = 1.2
_MAXIMA_TRIED = 9
# The exponential of anything larger overflows.
_LARGEST_LOG = 700


@dataclass(frozen=True)
class Effect:
    """The change in dL/dt at the mean length, from one value of a covariate to another."""

    covariate: str
    low: float | str
    high: float | str
    change: float
    reach: float
    """Half the width of its 95% interval."""

    @property
    def can_be_told(self) -> bool:
        """Whether it can be told apart from the differences between the ponds themselves."""
        return not math.isnan(self.reach)

    @property
    def is_clear(self) -> bool:
        """Whether its interval leaves out zero."""
        return bool(abs(self.change) > self.reach)


def effects(line: Line) -> list[Effect]:
    """From the lower to the upper quartile, or from a category's baseline to each other level."""
    changes = []
    for header, values in line.rows.covariates.items():
        name = str(header)
        baseline, *others = _values_to_compare(values)
        weights = _at_mean_length(line, name, [baseline, *others])
        differences = weights[1:] - weights[0]
        sizes = differences @ line.coefficients
        reaches = line.reach(differences)
        for value, size, reach in zip(others, sizes, reaches, strict=True):
            changes.append(Effect(name, baseline, value, size, reach))
    return changes


def shown_effects(result: IncrementResult, rates: Rates) -> list[Effect]:
    """The effects as rates of the size that is shown: the clear ones first, then the largest."""
    length = float(result.line.rows.mean_length.mean())
    factor = result.scale.rate_to_shown(rates.factor, length)
    shown = [
        replace(effect, change=factor * effect.change, reach=factor * effect.reach)
        for effect in effects(result.line)
    ]
    return sorted(shown, key=lambda e: (not e.is_clear, not e.can_be_told, -abs(e.change)))


def _values_to_compare(values: pd.Series) -> list[Any]:
    if is_category(values):
        return levels_of(values)
    lower, upper = (float(f"{value:.3g}") for value in values.quantile([0.25, 0.75]))
    return [lower, upper] if lower < upper else [values.min(), values.max()]


def _at_mean_length(line: Line, name: str, values: list[Any]) -> Floats:
    """The weights that give dL/dt at the mean length, for each value of one covariate."""
    x = np.array([line.at({name: value}) for value in values])
    return line.design(np.array([line.rows.mean_length.mean()]), x)


def usual_value(line: Line, name: str) -> float:
    """The value of a numeric covariate at which its term is at its mean."""
    position = [term.covariate for term in line.terms].index(name)
    mean = float(line.centre[position])
    transform = line.terms[position].transform
    if transform == "log":
        return math.exp(min(mean, _LARGEST_LOG))
    return mean**2 if transform == "sqrt" else mean


def residuals(line: Line) -> Floats:
    """Each increment's growth rate, less the rate that the line gives it."""
    return line.observed_rates - line.rate(line.rows.mean_length, line.x)


def partial_effect(line: Line, name: str) -> tuple[Floats, pd.DataFrame]:
    """The data for a plot of the growth rate against one covariate.

    It gives each increment's rate with length and the other covariates at their means. It also
    gives a table of the covariate's `value`, the fitted `rate`, and half its 95% interval, `reach`.
    """
    values = line.rows.covariates[name]
    length = np.array([line.rows.mean_length.mean()])
    is_its_term = np.array([term.covariate == name for term in line.terms])
    adjusted = line.rate(length, np.where(is_its_term, line.x, line.centre)) + residuals(line)
    grid: list[Any] = (
        levels_of(values) if is_category(values) else [*np.linspace(values.min(), values.max(), 40)]
    )
    weights = _at_mean_length(line, name, grid)
    fitted = {"value": grid, "rate": weights @ line.coefficients, "reach": line.reach(weights)}
    return adjusted, pd.DataFrame(fitted)


def implied_curve(line: Line, steps: pd.DataFrame, times: Floats) -> Floats:
    """The lengths at these times by the line.

    Increments do not say when growth began, so the curve is slid to lie closest to them.
    """
    a, K = map(float, line.a_and_K(line.centre))
    first = steps["start"].min()
    elapsed = np.concatenate([steps["start"], steps["start"] + steps["dt"]]) - first
    lengths = np.concatenate([steps["l1"], steps["l2"]])
    # The length at any time is linear in the length at the start, so that is a regression.
    from_nothing = length_after(0.0, a, K, elapsed)
    per_unit_of_start = length_after(1.0, a, K, elapsed) - from_nothing
    start = per_unit_of_start @ (lengths - from_nothing) / (per_unit_of_start @ per_unit_of_start)
    return length_after(start, a, K, times - first)


@dataclass(frozen=True, eq=False)
class Scenario:
    """Growth from a start, under conditions that stay the same."""

    elapsed: Floats
    lengths: Floats
    time_to_target: float


def scenario(
    line: Line, conditions: Mapping[str, Any], start: float, target: float, span: float
) -> Scenario:
    """Grow from the length `start` for the time `span`, and find when `target` is reached."""
    a, K = map(float, line.a_and_K(line.at(conditions)))
    elapsed: Floats = np.linspace(0.0, span, 100)
    return Scenario(elapsed, length_after(start, a, K, elapsed), time_to(start, target, a, K))


def usual_growth(result: IncrementResult) -> tuple[float, float]:
    """The sizes at which a series usually starts and ends, in the units that are shown."""
    series = result.steps.table.groupby("series")
    first, last = series["l1"].first().median(), series["l2"].last().median()
    return result.scale.to_shown(first), result.scale.to_shown(last)


def sensitivity(result: IncrementResult) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Refit with the maximum fixed at each of several values, to show how much that matters.

    Both tables have a row for each value. One has Linf, K and the growth index (φ′ or φ), and the
    other the p-value of each covariate's term.
    """
    rows = increments_in(result.steps, result.choices)
    largest = float(max(rows.l1.max(), rows.l2.max()))
    highest = max(2 * largest, _BEYOND_THE_ASSUMED * (result.linf or 0))
    maxima = np.linspace(_JUST_OVER * largest, highest, _MAXIMA_TRIED)
    fits = [regress(rows, linf, result.transforms, Units()) for linf in maxima]
    estimates = pd.DataFrame(result.estimates(fit)["estimate"].to_dict() for fit in fits)
    p_values = pd.DataFrame(fit.coefficients["p"].drop("intercept").to_dict() for fit in fits)
    return estimates, p_values


def of_each_pond(result: IncrementResult) -> pd.DataFrame:
    """Linf and K under each pond's mean conditions, in the units that are shown."""
    line = result.line
    means = pd.DataFrame(line.x).groupby(result.ponds).mean()
    table = line.quantities(*line.a_and_K(means.to_numpy())).set_axis(means.index)
    Linf = result.scale.to_shown(table["Linf"])
    K = table["K"] * result.per_year
    return pd.DataFrame({"Linf": Linf, "K": K})
