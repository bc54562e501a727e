"""What goes with each covariate, and growth under other conditions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.increments.result import IncrementFit, grown, time_to
from growthcore.increments.terms import is_category, levels_of


@dataclass(frozen=True)
class Effect:
    """The change in dL/dt at the mean length, from one value of a covariate to another."""

    covariate: str
    low: float | str
    high: float | str
    change: float
    reach: float
    """Half the width of its 95% interval."""


def effects(fit: IncrementFit) -> list[Effect]:
    """From the lower to the upper quartile, or from a category's baseline to each other level."""
    found: list[Effect] = []
    length = fit._rows.mean.mean()
    for name, values in fit._rows.covariates.items():
        steps: list[Any]
        if is_category(values):
            steps = levels_of(values)
        else:
            steps = [float(f"{value:.3g}") for value in values.quantile([0.25, 0.75])]
            steps = steps if steps[0] < steps[1] else [values.min(), values.max()]
        A, B = fit._maps(np.array([fit._at({str(name): step}) for step in steps]))
        rows = A - length * B
        changes, reaches = fit._combined(rows[1:] - rows[0])
        found += map(
            Effect,
            [str(name)] * len(changes),
            [steps[0]] * len(changes),
            steps[1:],
            changes,
            reaches,
        )
    return found


def usual(fit: IncrementFit, name: str) -> float:
    """The value of a numeric covariate at which its term is at its mean."""
    (at,) = (i for i, term in enumerate(fit._terms) if term.covariate == name)
    mean = float(fit._centre[at])
    return {"none": mean, "sqrt": mean**2, "log": math.exp(min(mean, 700))}[
        fit._terms[at].transform
    ]


def residuals(fit: IncrementFit) -> pd.DataFrame:
    predicted = fit._rate(fit._rows.mean, fit._x)[0]
    return pd.DataFrame({"predicted": predicted, "residual": fit._rows.rate - predicted})


def partial_effect(fit: IncrementFit, name: str) -> tuple[Floats, pd.DataFrame]:
    """Each rate moved to the mean length and the other covariates' means; and the line in them."""
    values, length = fit._rows.covariates[name], np.array([fit._rows.mean.mean()])
    own = np.array([term.covariate == name for term in fit._terms])
    points = fit._rate(length, np.where(own, fit._x, fit._centre))[0]
    steps = (
        levels_of(values) if is_category(values) else np.linspace(values.min(), values.max(), 40)
    )
    rate, reach = fit._rate(length, np.array([fit._at({name: step}) for step in steps]))
    line = pd.DataFrame({"value": steps, "rate": rate, "reach": reach})
    return points + residuals(fit)["residual"].to_numpy(), line


def implied_curve(fit: IncrementFit, table: pd.DataFrame, times: Floats) -> Floats:
    """Increments do not say when growth began, so the curve is slid to lie closest to them."""
    a, K = map(float, fit._line(fit._centre))
    first = table["start"].min()
    elapsed = np.concatenate([table["start"], table["start"] + table["dt"]]) - first
    offset = grown(0.0, a, K, elapsed)
    carried = grown(1.0, a, K, elapsed) - offset
    start = carried @ (np.concatenate([table["l1"], table["l2"]]) - offset) / (carried @ carried)
    return grown(start, a, K, times - first)


@dataclass(frozen=True, eq=False)
class Scenario:
    elapsed: Floats
    lengths: Floats
    time_to_target: float


def scenario(
    fit: IncrementFit, conditions: Mapping[str, Any], start: float, target: float, span: float
) -> Scenario:
    a, K = map(float, fit._line(fit._at(conditions)))
    elapsed: Floats = np.linspace(0.0, span, 100)
    return Scenario(elapsed, grown(start, a, K, elapsed), time_to(start, target, a, K))
