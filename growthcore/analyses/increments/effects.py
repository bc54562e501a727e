"""What goes with each covariate, and growth under other conditions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.numerics.increments.line import Line, grown, time_to
from growthcore.numerics.increments.terms import is_category, levels_of


@dataclass(frozen=True)
class Effect:
    """The change in dL/dt at the mean length, from one value of a covariate to another."""

    covariate: str
    low: float | str
    high: float | str
    change: float
    reach: float
    """Half the width of its 95% interval."""


def effects(line: Line) -> list[Effect]:
    """From the lower to the upper quartile, or from a category's baseline to each other level."""
    found: list[Effect] = []
    length = line.rows.mean.mean()
    for name, values in line.rows.covariates.items():
        steps: list[Any]
        if is_category(values):
            steps = levels_of(values)
        else:
            steps = [float(f"{value:.3g}") for value in values.quantile([0.25, 0.75])]
            steps = steps if steps[0] < steps[1] else [values.min(), values.max()]
        A, B = line.maps(np.array([line.at({str(name): step}) for step in steps]))
        rows = A - length * B
        changes, reaches = line.combined(rows[1:] - rows[0])
        each = zip(steps[1:], changes, reaches, strict=True)
        found += [Effect(str(name), steps[0], *effect) for effect in each]
    return found


def usual(line: Line, name: str) -> float:
    """The value of a numeric covariate at which its term is at its mean."""
    (at,) = (i for i, term in enumerate(line.terms) if term.covariate == name)
    mean = float(line.centre[at])
    return {"none": mean, "sqrt": mean**2, "log": math.exp(min(mean, 700))}[
        line.terms[at].transform
    ]


def residuals(line: Line) -> pd.DataFrame:
    predicted = line.rate(line.rows.mean, line.x)[0]
    return pd.DataFrame({"predicted": predicted, "residual": line.rows.rate - predicted})


def partial_effect(line: Line, name: str) -> tuple[Floats, pd.DataFrame]:
    """Each rate moved to the mean length and the other covariates' means; and the line in them."""
    values, length = line.rows.covariates[name], np.array([line.rows.mean.mean()])
    own = np.array([term.covariate == name for term in line.terms])
    points = line.rate(length, np.where(own, line.x, line.centre))[0]
    steps = (
        levels_of(values) if is_category(values) else np.linspace(values.min(), values.max(), 40)
    )
    rate, reach = line.rate(length, np.array([line.at({name: step}) for step in steps]))
    table = pd.DataFrame({"value": steps, "rate": rate, "reach": reach})
    return points + residuals(line)["residual"].to_numpy(), table


def implied_curve(line: Line, table: pd.DataFrame, times: Floats) -> Floats:
    """Increments do not say when growth began, so the curve is slid to lie closest to them."""
    a, K = map(float, line.a_and_K(line.centre))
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
    line: Line, conditions: Mapping[str, Any], start: float, target: float, span: float
) -> Scenario:
    a, K = map(float, line.a_and_K(line.at(conditions)))
    elapsed: Floats = np.linspace(0.0, span, 100)
    return Scenario(elapsed, grown(start, a, K, elapsed), time_to(start, target, a, K))
