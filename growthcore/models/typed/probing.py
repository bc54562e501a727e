"""What part each parameter plays in an equation, found by trying the equation at many values."""

import math
from collections.abc import Mapping
from itertools import compress

import numpy as np

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.models.typed.equation import Equation
from growthcore.models.typed.tree import (
    TIME,
    Node,
    Operation,
    Symbol,
    slope_of,
    symbols_in,
    value_of,
    walk,
)
from growthcore.text import listed, say

_TRIALS = 24
# Both early and late times, since the numbers in an equation may be years or days.
_TIMES = np.union1d(np.linspace(0.1, 4, 20), np.geomspace(0.01, 1e4, 24))
# A mix of slopes that is this much smaller than the slopes themselves is rounding.
_ROUNDING = 1e-10
# A parameter takes part in such a mix if it has at least this share of it.
_LEAST_SHARE = 1e-6
# By then, even a slow power of the time has done all that it will do.
_END_OF_TIME = 1e60


def refuse_twins(equation: Equation) -> None:
    """Refuse parameters that no data could tell apart, such as a and b in a*b*t."""
    names = equation.parameters
    strengths, directions = _strengths(equation, _trial_values(equation), names)
    ranks = (strengths > _ROUNDING).sum(axis=1)
    if ranks.max() == len(names):
        return
    if _has_corners(equation.tree):
        # The trials may never have reached the side of a corner on which a parameter acts.
        return
    if not np.isfinite(value_of(equation.tree, _trial_values(equation))).any():
        return
    idle = directions[ranks.argmax(), ranks.max() :]
    twins = list(compress(names, np.abs(idle).max(axis=0) > _LEAST_SHARE))
    if len(twins) == len(idle):
        cause = say("The curve does not depend on {names}.", names=listed(twins))
    else:
        cause = say(
            "The parameters {names} act as one, so no data can tell them apart. Remove one, or "
            "fix its value.",
            names=listed(twins),
        )
    raise DataError(cause)


def cannot_be_zero(equation: Equation, name: str) -> bool:
    """Whether at 0 this parameter leaves no curve, or takes away the effect of another."""
    values = _trial_values(equation) | {name: np.zeros(1)}
    others = [other for other in equation.parameters if other != name]
    if not np.isfinite(slope_of(equation.tree, values, TIME)).any():
        return True
    if not others:
        return False
    at_zero, _ = _strengths(equation, values, others)
    elsewhere, _ = _strengths(equation, _trial_values(equation), others)
    return bool((at_zero > _ROUNDING).sum(axis=1).max() < (elsewhere > _ROUNDING).sum(axis=1).max())


def asymptote_of(equation: Equation) -> str | None:
    """The parameter at which the curve levels off when all are positive, if there is one."""
    values = _trial_values(equation) | {TIME: np.array([_END_OF_TIME])}
    last_sizes = value_of(equation.tree, values)
    for name in equation.parameters:
        if np.isclose(last_sizes, values[name])[: _TRIALS // 2].all():
            return name
    return None


def period_of(equation: Equation, name: str) -> float | None:
    """How far a parameter must move for the curve to repeat, if it only shifts waves."""
    if _occurs_outside_waves(equation.tree, name):
        return None
    values = _trial_values(equation)
    waves = [node for node in walk(equation.tree) if isinstance(node, Operation) and _is_wave(node)]
    angles = [wave.arguments[0] for wave in waves]
    speeds = np.concatenate(
        [np.abs(slope_of(a, values, name)).ravel() for a in angles if name in symbols_in(a)]
    )
    if speeds[0] > 0 and np.allclose(speeds, speeds[0], atol=0):
        return 2 * math.pi / float(speeds[0])
    return None


def is_raised_to_time(tree: Node, name: str) -> bool:
    """Whether a parameter is the base of a power of the time, as c is in c^t."""
    powers = [n.arguments for n in walk(tree) if isinstance(n, Operation) and n.name == "^"]
    return any(base == Symbol(name) and TIME in symbols_in(exponent) for base, exponent in powers)


def has_waves(tree: Node) -> bool:
    """Whether an equation holds a sine or a cosine."""
    return any(_is_wave(node) for node in walk(tree))


def _is_wave(node: Node) -> bool:
    return isinstance(node, Operation) and node.name in ("sin", "cos")


def _has_corners(tree: Node) -> bool:
    return any(isinstance(node, Operation) and node.name in ("min", "max") for node in walk(tree))


def _occurs_outside_waves(node: Node, name: str) -> bool:
    if not isinstance(node, Operation):
        return name in symbols_in(node)
    return not _is_wave(node) and any(_occurs_outside_waves(a, name) for a in node.arguments)


def _trial_values(equation: Equation) -> dict[str, Floats]:
    """A row of positive values for each trial: half of them near 1, and half spread widely."""
    # The seed is fixed, so that an equation is always judged the same.
    random = np.random.default_rng(0)
    values = {TIME: _TIMES} | {name: np.array([value]) for name, value in equation.fixed.items()}
    for name in equation.parameters:
        near_one = random.uniform(0.3, 1.5, _TRIALS // 2)
        spread = 10 ** random.uniform(-3, 3, _TRIALS // 2)
        values[name] = np.concatenate([near_one, spread])[:, None]
    return values


def _strengths(
    equation: Equation, values: Mapping[str, Floats], names: list[str]
) -> tuple[Floats, Floats]:
    """For each trial, the mixes of these parameters and how strongly each mix moves the curve."""
    # By trial, time and parameter. Each slope is for a change by a share of the parameter.
    slopes = np.stack([slope_of(equation.tree, values, n) * values[n] for n in names], axis=-1)
    slopes = np.where(np.isfinite(slopes).all(axis=-1, keepdims=True), slopes, 0.0)
    # Every time counts the same, however large the curve is then.
    slopes = np.nan_to_num(slopes / np.abs(slopes).max(axis=-1, keepdims=True))
    _, strengths, directions = np.linalg.svd(slopes, full_matrices=False)
    return strengths, directions
