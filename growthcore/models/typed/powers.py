"""Starts for an equation that is a power, such as (a + b*exp(-k*t))^m.

There a and b have no simple unit, and drawn values hardly ever give a curve near the data. But the
m-th root of the sizes is linear in them, so a regression finds them for each drawn k and m.
"""

from dataclasses import dataclass

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.typed.equation import Equation
from growthcore.models.typed.tree import (
    TIME,
    Node,
    Operation,
    Values,
    linear_symbols,
    symbols_in,
    value_of,
)


@dataclass(frozen=True)
class Power:
    """An equation that is a base to a constant power."""

    base: Node
    exponent: Node
    linear: tuple[str, ...]
    """The parameters in which the base is linear, and which the exponent does not hold."""

    def solve(self, values: Values, sizes: Floats) -> dict[str, Floats]:
        """For each row of `values`, the linear parameters that bring the curve near the sizes.

        They are NaN for a row that gives no curve.
        """
        roots = sizes ** (1 / value_of(self.exponent, values))
        zeros = {**values, **dict.fromkeys(self.linear, np.zeros(1))}
        offset = value_of(self.base, zeros)
        slopes = [value_of(self.base, zeros | {name: np.ones(1)}) - offset for name in self.linear]
        # Each miss is taken as a share of its root, so that small and large sizes count alike.
        terms = np.stack(np.broadcast_arrays(*slopes, roots - offset), axis=-1) / roots[..., None]
        # A size of 0, or a time at which the base has no value, is left out of the regression.
        terms = np.where(np.isfinite(terms).all(axis=-1, keepdims=True), terms, 0.0)
        design, wanted = terms[..., :-1], terms[..., -1:]
        lengths = np.linalg.norm(design, axis=-2, keepdims=True)
        design = np.nan_to_num(design / lengths)
        solved = np.linalg.pinv(design.mT @ design, hermitian=True) @ design.mT @ wanted
        return dict(zip(self.linear, (solved.mT / lengths)[:, 0].T, strict=True))


def as_a_power(equation: Equation) -> Power | None:
    """The equation as a power whose base is linear in some parameters, if it is one."""
    tree = equation.tree
    if not (isinstance(tree, Operation) and tree.name == "^"):
        return None
    base, exponent = tree.arguments
    in_the_exponent = symbols_in(exponent)
    only_in_the_base = [name for name in equation.parameters if name not in in_the_exponent]
    linear = linear_symbols(base, only_in_the_base)
    if TIME in in_the_exponent or not linear:
        return None
    return Power(base, exponent, linear)
