"""An equation's tree as LaTeX. Only what the tree holds is written, and none of the typed text."""

import re
from collections.abc import Mapping

from growthcore.models.typed.tree import NEGATIVE, Node, Number, Operation, Symbol

_GREEK = {
    **{"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "kappa": "κ", "lambda": "λ"},
    **{"mu": "μ", "nu": "ν", "rho": "ρ", "sigma": "σ", "tau": "τ", "theta": "θ", "phi": "φ"},
}
_WITH_SUBSCRIPT = re.compile(r"(.+?)(?:_?(inf|[0-9]+)|_(.+))")
_SUBSCRIPT_DIGITS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_FUNCTIONS = {"log10": r"\log_{10}"}

# How tightly each kind of node binds. One that binds too loosely for its place gets brackets.
_SUM, _PRODUCT, _POWER, _SINGLE = range(4)
_BINDING = {"+": _SUM, "-": _SUM, NEGATIVE: _SUM, "*": _PRODUCT, "/": _PRODUCT}
_BINDING |= {"^": _POWER, "exp": _POWER}


def label_of(name: str) -> str:
    """A parameter's name as people write it: 'L∞' for 'Linf', and 't₀' for 't0'."""
    match = re.fullmatch(r"([^_0-9]+?)(inf|[0-9]+)?", name)
    if match is None:
        return name
    ending = "∞" if match[2] == "inf" else (match[2] or "").translate(_SUBSCRIPT_DIGITS)
    return _GREEK.get(match[1], match[1]) + ending


def as_latex(node: Node, numbers: Mapping[str, str]) -> str:
    """The node in LaTeX. `numbers` holds the digits to write in place of some parameters."""
    if isinstance(node, Number):
        return _number(node.text)
    if isinstance(node, Symbol):
        return numbers.get(node.name) or _symbol(node.name)

    def written(position: int, loosest: int = _SUM) -> str:
        argument = node.arguments[position]
        latex = as_latex(argument, numbers)
        is_after_a_sign = position > 0 or node.name in (NEGATIVE, "^")
        has_two_signs = loosest > _SUM and is_after_a_sign and latex.startswith("-")
        is_loose = (
            isinstance(argument, Operation) and _BINDING.get(argument.name, _SINGLE) < loosest
        )
        if node.name == "*" and position == 0 and latex.startswith("-") and _is_negative(argument):
            is_loose = False
        return rf"\left({latex}\right)" if is_loose or has_two_signs else latex

    match node.name:
        case "+" | "-":
            return f"{written(0)} {node.name} {written(1, _PRODUCT)}"
        case "*":
            return rf"{written(0, _PRODUCT)} \cdot {written(1, _PRODUCT)}"
        case "/":
            return rf"\frac{{{written(0)}}}{{{written(1)}}}"
        case "^":
            return f"{{{written(0, _SINGLE)}}}^{{{written(1)}}}"
        case "exp":
            return f"e^{{{written(0)}}}"
        case "sqrt":
            return rf"\sqrt{{{written(0)}}}"
        case name if name == NEGATIVE:
            return f"-{written(0, _PRODUCT)}"
    function = _FUNCTIONS.get(node.name, f"\\{node.name}")
    arguments = r",\ ".join(written(position) for position in range(len(node.arguments)))
    return rf"{function}\left({arguments}\right)"


def _is_negative(node: Node) -> bool:
    return isinstance(node, Operation) and node.name == NEGATIVE


def _number(text: str) -> str:
    if text in ("e", "pi"):
        return text.replace("pi", r"\pi ")
    digits, _, exponent = text.lower().partition("e")
    return rf"\left({digits} \times 10^{{{int(exponent)}}}\right)" if exponent else digits


def _symbol(name: str) -> str:
    match = _WITH_SUBSCRIPT.fullmatch(name)
    if match is None:
        return _letters(name)
    subscript = r"\infty" if match[2] == "inf" else _letters(match[2] or match[3])
    return f"{_letters(match[1])}_{{{subscript}}}"


def _letters(word: str) -> str:
    """Several letters are kept together, so that they do not read as a product."""
    word = _GREEK.get(word, word).replace("_", r"\_")
    return word if len(word) == 1 or word.isdigit() else rf"\mathit{{{word}}}"
