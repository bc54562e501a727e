"""The operations that an equation may hold, and their values and slopes."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from growthcore.arrays import Floats

TIME = "t"
CONSTANTS = {"e": np.e, "pi": np.pi}

Values = Mapping[str, Floats]
"""The time and the parameters, by name."""


@dataclass(frozen=True)
class Number:
    """A number, with its text as it was typed: '2.5', or 'pi'."""

    value: float
    text: str


@dataclass(frozen=True)
class Symbol:
    """The time or a parameter."""

    name: str


@dataclass(frozen=True)
class Operation:
    """An operator or a function, with what it works on."""

    name: str
    arguments: tuple["Node", ...]


Node = Number | Symbol | Operation

NEGATIVE = "negative"
"""The name of the operation that changes a sign."""


@dataclass(frozen=True)
class _Rule:
    """How to work out an operation, and its slope along each argument."""

    value: Callable[..., Floats]
    slopes: tuple[Callable[..., Floats | float], ...]


def _power(base: Floats, exponent: Floats) -> Floats:
    """0 to a power of 0 or less has no value. Otherwise a search could escape to it at time 0."""
    power: Floats = np.power(base, exponent)
    if np.all(base) or np.all(exponent > 0):
        return power
    return np.where((base == 0) & (exponent <= 0), np.nan, power)


def _slope_along_exponent(base: Floats, exponent: Floats) -> Floats:
    # At a base of 0 the power stays 0 whatever the exponent, though the logarithm is infinite.
    return np.where(base == 0, 0.0, np.power(base, exponent) * np.log(base))


_OPERATORS = {
    "+": _Rule(np.add, (lambda a, b: 1.0, lambda a, b: 1.0)),
    "-": _Rule(np.subtract, (lambda a, b: 1.0, lambda a, b: -1.0)),
    "*": _Rule(np.multiply, (lambda a, b: b, lambda a, b: a)),
    "/": _Rule(np.divide, (lambda a, b: 1 / b, lambda a, b: -a / b / b)),
    "^": _Rule(_power, (lambda a, b: b * np.power(a, b - 1), _slope_along_exponent)),
    NEGATIVE: _Rule(np.negative, (lambda a: -1.0,)),
}
_FUNCTIONS = {
    "exp": _Rule(np.exp, (np.exp,)),
    "ln": _Rule(np.log, (lambda a: 1 / a,)),
    "log10": _Rule(np.log10, (lambda a: 1 / (a * np.log(10)),)),
    "sqrt": _Rule(np.sqrt, (lambda a: 0.5 / np.sqrt(a),)),
    "sin": _Rule(np.sin, (np.cos,)),
    "cos": _Rule(np.cos, (lambda a: -np.sin(a),)),
    "min": _Rule(np.minimum, (lambda a, b: a <= b, lambda a, b: a > b)),
    "max": _Rule(np.maximum, (lambda a, b: a >= b, lambda a, b: a < b)),
}
_RULES = _OPERATORS | _FUNCTIONS

FUNCTIONS = {name: len(rule.slopes) for name, rule in _FUNCTIONS.items()}
"""The number of arguments of each function."""


def value_of(node: Node, values: Values) -> Floats:
    """The node's value. It is NaN or infinite where the arithmetic is not defined."""
    if isinstance(node, Number):
        return np.asarray(node.value)
    if isinstance(node, Symbol):
        return values[node.name]
    return _RULES[node.name].value(*(value_of(argument, values) for argument in node.arguments))


def slope_of(node: Node, values: Values, along: str) -> Floats:
    """The node's exact slope along the time or a parameter."""
    value, slope = _value_and_slope(node, values, along)
    return 0 * value if slope is None else slope + 0 * value


def _value_and_slope(node: Node, values: Values, along: str) -> tuple[Floats, Floats | None]:
    """Apply the chain rule. The slope is None for a node that does not hold the symbol at all."""
    if not isinstance(node, Operation):
        return value_of(node, values), np.ones(()) if node == Symbol(along) else None
    rule = _RULES[node.name]
    parts = [_value_and_slope(argument, values, along) for argument in node.arguments]
    arguments = [value for value, _ in parts]
    slope = None
    for outer, (_, inner) in zip(rule.slopes, parts, strict=True):
        if inner is not None:
            # What does not move adds nothing, even where the outer slope is infinite.
            term = np.where(inner == 0, 0.0, outer(*arguments) * inner)
            slope = term if slope is None else slope + term
    return rule.value(*arguments), slope


def walk(node: Node) -> Iterator[Node]:
    """The node and everything below it, from left to right."""
    yield node
    if isinstance(node, Operation):
        for argument in node.arguments:
            yield from walk(argument)


def symbols_in(node: Node) -> list[str]:
    """The names of the symbols, each once, in the order in which they were typed."""
    return list(dict.fromkeys(part.name for part in walk(node) if isinstance(part, Symbol)))


def linear_symbols(node: Node, names: Iterable[str]) -> tuple[str, ...]:
    """Those of these symbols that a regression can solve for together. Earlier ones come first."""
    linear: list[str] = []
    for name in dict.fromkeys(names):
        if is_linear_in(node, {*linear, name}):
            linear.append(name)
    return tuple(linear)


def is_linear_in(node: Node, names: set[str]) -> bool:
    """Whether the node is a sum in which each of these symbols has a factor free of them all."""
    if not isinstance(node, Operation):
        return True
    holders = [argument for argument in node.arguments if names.intersection(symbols_in(argument))]
    if not holders:
        return True
    if node.name == "*":
        is_allowed = len(holders) == 1
    elif node.name == "/":
        is_allowed = not names.intersection(symbols_in(node.arguments[1]))
    else:
        is_allowed = node.name in ("+", "-", NEGATIVE)
    return is_allowed and all(is_linear_in(holder, names) for holder in holders)
