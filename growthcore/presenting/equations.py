"""A curve's equation with its fitted values in place of its parameters."""

import re
from collections.abc import Mapping

from growthcore.models.forms.curve import Curve
from growthcore.models.typed.curve import TypedCurve
from growthcore.records.phrases import time_digits
from growthcore.records.units import Units
from growthcore.text import number, render

_DIGITS = 4
# One symbol with its subscript, a command, or any other character.
_TOKEN = re.compile(
    r"\\(?:begin|end)\{\w+\}|\\Delta [LW]|(?:\\[a-zA-Z]+|[a-zA-Z])(?:_(?:\\infty|\w))?|\\.|."
)
_SPACES = (" ", r"\,")
_AS_LATEX = {
    **{subscript: f"_{digit}" for digit, subscript in enumerate("₀₁₂₃")},
    **{"∞": r"_\infty", "ᵢ": "_i", "ₛ": "_s", "꜀": "_c", "i": "_i", "f": "_f"},
    **{"δ": r"\delta", "λ": r"\lambda", "Δ": r"\Delta "},
}


def with_values(curve: type[Curve], units: Units, values: Mapping[str, float]) -> str:
    """The equation in LaTeX, with a number for each parameter."""
    if issubclass(curve, TypedCurve):
        return curve.equation_in(units, {name: _digits(value) for name, value in values.items()})
    of_symbol = {
        p.label(units).translate(str.maketrans(_AS_LATEX)): values[p.name] for p in curve.parameters
    }
    tokens = _TOKEN.findall(curve.equation_in(units))
    written: list[str] = []
    for position, token in enumerate(tokens):
        if token not in of_symbol:
            written.append(token)
            continue
        value = of_symbol[token]
        before = max((i for i in range(position) if tokens[i] not in _SPACES), default=position)
        has_a_power = tokens[position + 1 : position + 2] == ["^"]
        if value < 0 and tokens[before] in ("+", "-") and not has_a_power:
            written[before] = "-" if tokens[before] == "+" else "+"
            value = -value
        digits = _digits(value)
        if value < 0 and (has_a_power or tokens[before] not in ("=", "(", "{", "^")):
            digits = f"({digits})"
        written.append(rf"\cdot {{{digits}}}" if tokens[before] in of_symbol else f"{{{digits}}}")
    return "".join(written)


def _digits(value: float) -> str:
    written = render(number(value, max(_DIGITS, time_digits(value))))
    return written.replace("−", "-").replace(",", "{,}")
