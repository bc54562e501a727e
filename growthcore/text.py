"""Numbers and lists as they are written in sentences."""

import math
from collections.abc import Iterable


def number(value: float, digits: int = 4) -> str:
    """`value` to `digits` significant digits, in plain notation wherever that is readable."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(value)))
    if -5 <= magnitude < 9:
        decimals = digits - 1 - magnitude
        text = f"{round(value, decimals):.{max(decimals, 0)}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
    else:
        text = f"{value:.{digits}g}"
    return text.replace("-", "−")


def count(n: int, noun: str) -> str:
    """'1 row', '2,000 rows'."""
    return f"{n:,} {noun}{'' if n == 1 else 's'}"


def listed(items: Iterable[str], last: str = "and") -> str:
    """'a', 'a and b', 'a, b and c'."""
    *rest, final = list(items) or [""]
    return f"{', '.join(rest)} {last} {final}" if rest else final


def titled(noun: str, unit: str | None) -> str:
    """'Weight (g)', or 'Weight' where the unit is not known."""
    return f"{noun} ({unit})" if unit else noun


def probability(p: float) -> str:
    """'p = 0.032', 'p < 0.001'."""
    return "p < 0.001" if p < 0.001 else f"p = {number(p, 2)}"


def capital(sentence: str) -> str:
    return sentence[:1].upper() + sentence[1:]
