"""A typed equation: its name, its arithmetic, and the limits on its parameters."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from growthcore.errors import DataError
from growthcore.models.typed.parsing import NAME, NUMBER, TIME_NAMES, parse, plain_name, refuse_at
from growthcore.models.typed.tree import FUNCTIONS, TIME, Node, Number, symbols_in, walk
from growthcore.text import listed, say

MOST_CHARACTERS = 300
MOST_PARAMETERS = 6
LONGEST_NAME = 40
# Room for the arithmetic, a name, and two limits on every parameter.
_MOST_CHARACTERS_IN_ALL = 1_000

_TIMES = "|".join(TIME_NAMES)
_LEFT_SIDE = re.compile(rf"\s*(?:(?P<size>{NAME})\s*(?:\(\s*(?:{_TIMES})\s*\))?\s*)?[=~]")
_SIGNED = rf"[-+]?{NUMBER}"
_CONDITION = re.compile(
    rf"(?:(?P<first>{_SIGNED})(?P<first_sign>[<>]))?"
    rf"(?P<name>{NAME})"
    rf"(?:(?P<sign>[<>=])(?P<value>{_SIGNED}))?"
)
# An estimate can come as near to a bound as it likes, so < and ≤ mean the same.
_PLAIN_SIGNS = {"<=": "<", ">=": ">", "≤": "<", "≥": ">", "−": "-"}


class Limits(NamedTuple):
    """The values that a parameter may take. It is fixed where the two are equal."""

    lower: float = -math.inf
    upper: float = math.inf

    @property
    def is_fixed(self) -> bool:
        """Whether they allow one value only."""
        return self.lower == self.upper


@dataclass(frozen=True)
class Equation:
    """An equation that has been read. Each text that reads the same gives the same `id`."""

    name: str
    """Empty if it was given none."""
    arithmetic: str
    """The right-hand side, as it was typed."""
    tree: Node
    limits: Mapping[str, Limits] = field(default_factory=dict)

    @property
    def symbols(self) -> list[str]:
        """The names of all the parameters, also of those that are fixed."""
        return [name for name in symbols_in(self.tree) if name != TIME]

    @property
    def fixed(self) -> dict[str, float]:
        """The values of the parameters that the equation itself fixes."""
        return {name: limits.lower for name, limits in self.limits.items() if limits.is_fixed}

    @property
    def parameters(self) -> list[str]:
        """The names of the parameters to estimate."""
        return [name for name in self.symbols if name not in self.fixed]

    def limits_of(self, name: str) -> Limits:
        """The limits on a parameter, which are infinite unless it was given any."""
        return self.limits.get(name, Limits())

    @property
    def formula(self) -> str:
        """The equation with its limits, as one line of text."""
        conditions = [_condition(name, self.limits_of(name)) for name in self.symbols]
        return "; ".join([f"y = {self.arithmetic}", *filter(None, conditions)])

    @property
    def id(self) -> str:
        """The text that stands for it wherever a model's id does."""
        return f"{self.name}: {self.formula}" if self.name else self.formula


def read_equation(text: str) -> Equation:
    """Read `name: y = arithmetic; limit; limit`, of which only the arithmetic is needed."""
    if len(text) > _MOST_CHARACTERS_IN_ALL:
        raise DataError(_TOO_LONG)
    formula, *conditions = text.split(";")
    name, colon, _ = formula.rpartition(":")
    start = len(name + colon)
    size_names = {"y"}
    left_side = _LEFT_SIDE.match(formula, start)
    if left_side and left_side["size"] not in (*TIME_NAMES, *FUNCTIONS, "log"):
        start = left_side.end()
        size_names.add(left_side["size"])
    arithmetic = formula[start:].strip()
    if len(arithmetic) > MOST_CHARACTERS:
        raise DataError(_TOO_LONG)
    if not arithmetic:
        raise DataError(say("Type an equation, such as {example}.", example="a*t^b"))

    tree = parse(formula, start)
    for size_name in size_names.intersection(symbols_in(tree)):
        raise DataError(
            say("{name} is the size itself, so it cannot also stand after =.", name=size_name)
        )
    limits = _read_limits(text, len(formula) + 1, conditions, symbols_in(tree))
    equation = Equation(checked_name(name), " ".join(arithmetic.split()), tree, limits)
    _check_symbols(equation)
    return equation


_TOO_LONG = say("An equation can have at most {n} characters.", n=MOST_CHARACTERS)


def checked_name(name: str) -> str:
    """An equation's name without spare spaces. One that an id cannot hold is refused."""
    name = " ".join(name.split())
    if len(name) > LONGEST_NAME or not name.isprintable() or set(name) & set(":;="):
        raise DataError(
            say(
                "An equation's name can have at most {n} characters, and none of these: {signs}",
                n=LONGEST_NAME,
                signs=": ; =",
            )
        )
    return name


def _check_symbols(equation: Equation) -> None:
    if TIME not in symbols_in(equation.tree):
        raise DataError(
            say(
                "The equation has no t, so the size would never change. Write t for the time, "
                "with * wherever it is multiplied: K*t, not Kt."
            )
        )
    has_a_bare_e = any(isinstance(n, Number) and n.text == "e" for n in walk(equation.tree))
    if has_a_bare_e and "d" in equation.symbols:
        raise DataError(
            say(
                "The letter e is the number 2.718, and cannot be a parameter. Use another letter, "
                "or write exp(1) for the number."
            )
        )
    if not equation.parameters:
        raise DataError(say("The equation has no parameter to estimate. Use a letter for each."))
    if len(equation.parameters) > MOST_PARAMETERS:
        raise DataError(
            say(
                "An equation can have at most {most} parameters. This one has {n}: {names}.",
                most=MOST_PARAMETERS,
                n=len(equation.parameters),
                names=listed(equation.parameters),
            )
        )


def _read_limits(
    text: str, start: int, conditions: list[str], symbols: list[str]
) -> dict[str, Limits]:
    """Read the conditions that follow the arithmetic. `start` is the place of the first."""
    limits: dict[str, Limits] = {}
    for condition in conditions:
        position = start + len(condition) - len(condition.lstrip())
        start += len(condition) + 1
        if not condition.strip():
            continue
        read = _read_condition(condition)
        if read is None:
            examples = listed(["K > 0", "0 < c < 5", "t0 = 0"], "or")
            refuse_at(text, position, say("Write a limit as in {examples}.", examples=examples))
        name, new = read
        if name == TIME or name not in symbols:
            refuse_at(text, position, say("The equation has no parameter {name}.", name=name))
        old = limits.get(name, Limits())
        limits[name] = Limits(max(old.lower, new.lower), min(old.upper, new.upper))
        if limits[name].lower > limits[name].upper:
            refuse_at(text, position, say("No value of {name} is within its limits.", name=name))
    return limits


def _read_condition(condition: str) -> tuple[str, Limits] | None:
    """The parameter and the limits in 'K > 0', '0 < c < 5' or 't0 = 0'. None for other text."""
    for sign, plain in _PLAIN_SIGNS.items():
        condition = condition.replace(sign, plain)
    match = _CONDITION.fullmatch(re.sub(r"\s*([<>=])\s*", r"\1", condition.strip()))
    if match is None:
        return None
    comparisons = []
    if match["first"]:
        # 0 < c says the same as c > 0.
        comparisons.append((">" if match["first_sign"] == "<" else "<", float(match["first"])))
    if match["value"]:
        comparisons.append((match["sign"], float(match["value"])))
    if not comparisons or not all(math.isfinite(value) for _, value in comparisons):
        return None
    lower = max((value for sign, value in comparisons if sign != "<"), default=-math.inf)
    upper = min((value for sign, value in comparisons if sign != ">"), default=math.inf)
    return plain_name(match["name"]), Limits(lower, upper)


def _condition(name: str, limits: Limits) -> str:
    """The limits as they are typed. The text is empty if there are none."""
    lower, upper = (repr(float(end)).removesuffix(".0") for end in limits)
    if limits.is_fixed:
        return f"{name} = {lower}"
    if math.isfinite(limits.lower) and math.isfinite(limits.upper):
        return f"{lower} < {name} < {upper}"
    if math.isfinite(limits.lower):
        return f"{name} > {lower}"
    return f"{name} < {upper}" if math.isfinite(limits.upper) else ""
