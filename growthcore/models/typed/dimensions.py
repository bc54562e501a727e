"""The unit of each parameter, worked out from the rule that only like things can be added.

A unit is a power of size and a power of time. Each sum, function and exponent gives a linear
equation in those powers, and a parameter has a unit where the equations leave it no choice.
"""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.typed.equation import Equation
from growthcore.models.typed.tree import (
    NEGATIVE,
    TIME,
    Node,
    Number,
    Symbol,
    symbols_in,
    value_of,
    walk,
)

_SIZE = "the size"
# An exponent that is itself estimated is given this value. No whole power can follow from it by
# chance, so K in K*t^c gets no unit, while K in (K*t)^c is a rate.
_ANY_EXPONENT = 0.7390851
_ROUNDING = 1e-7
# A higher power of a unit means nothing, and would overflow.
_HIGHEST_POWER = 9


class Dimension(NamedTuple):
    """The unit size**size_power × time**time_power."""

    size_power: int
    time_power: int


@dataclass(frozen=True)
class Dimensions:
    """What is known of the parameters' units."""

    known: dict[str, Dimension]
    is_consistent: bool
    """False where the equation adds unlike things, so that it holds only in certain units."""


def dimensions_of(equation: Equation, numbers_have_units: bool) -> Dimensions:
    """Work out the units. With `numbers_have_units`, a factor such as 365 may hide one."""
    rules = _Rules(equation, numbers_have_units)
    whole = rules.unit_of(equation.tree)
    units = np.array([rules.unknown(_SIZE), rules.unknown(TIME)])
    left, right = units, np.eye(2)
    is_consistent = True
    for rule in [*rules.of_sums, whole - rules.unknown(_SIZE), *rules.of_pure_numbers]:
        with_rule = np.vstack([left, rule]), np.vstack([right, [0, 0]])
        if np.allclose(with_rule[0] @ _solve(*with_rule), with_rule[1], atol=_ROUNDING):
            left, right = with_rule
        else:
            is_consistent = False

    powers = _solve(left, right)
    is_settled = np.isclose(np.diag(np.linalg.pinv(left) @ left), 1, atol=_ROUNDING)
    known = {}
    for name in equation.symbols:
        place = rules.places[name]
        is_whole = np.allclose(powers[place], powers[place].round(), atol=_ROUNDING)
        if is_settled[place] and is_whole and np.abs(powers[place].round()).max() <= _HIGHEST_POWER:
            known[name] = Dimension(*(round(power) for power in powers[place]))
    return Dimensions(known, is_consistent)


def _solve(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.linalg.lstsq(left, right)[0], dtype=float)


class _Rules:
    """Collects the equations. A unit is a vector that says how often it holds each unknown."""

    def __init__(self, equation: Equation, numbers_have_units: bool) -> None:
        self.numbers_have_units = numbers_have_units
        self.fixed = {name: np.asarray(value) for name, value in equation.fixed.items()}
        self.places: dict[Hashable, int] = defaultdict(lambda: len(self.places))
        # One unknown for the size, and at most one for each node that is not an operation.
        self.count = 1 + sum(isinstance(node, Number | Symbol) for node in walk(equation.tree))
        self.of_sums: list[Floats] = []
        self.of_pure_numbers: list[Floats] = []

    def unknown(self, key: Hashable) -> Floats:
        vector = np.zeros(self.count)
        vector[self.places[key]] = 1
        return vector

    def unit_of(self, node: Node) -> Floats:
        if isinstance(node, Symbol):
            return self.unknown(node.name)
        if isinstance(node, Number):
            hides_a_unit = self.numbers_have_units and node.value != 1
            return self.unknown(node.value) if hides_a_unit else np.zeros(self.count)
        first, *others = (self.unit_of(argument) for argument in node.arguments)
        if node.name in ("+", "-", "min", "max"):
            self.of_sums.append(first - others[0])
        elif node.name == "*":
            return first + others[0]
        elif node.name == "/":
            return first - others[0]
        elif node.name == "sqrt":
            return first / 2
        elif node.name == "^":
            return self._unit_of_power(first, node.arguments[1], others[0])
        elif node.name != NEGATIVE:
            self.of_pure_numbers.append(first)
            return np.zeros(self.count)
        return first

    def _unit_of_power(self, base: Floats, exponent: Node, unit_of_exponent: Floats) -> Floats:
        symbols = symbols_in(exponent)
        if set(symbols) <= set(self.fixed):
            power = np.nan_to_num(value_of(exponent, self.fixed))
            return base * np.clip(power, -_HIGHEST_POWER, _HIGHEST_POWER)
        self.of_pure_numbers.append(unit_of_exponent)
        if TIME in symbols:
            self.of_pure_numbers.append(base)
        return base * _ANY_EXPONENT
