"""The order of the names of ponds, treatments and groups."""

import math
import re
from collections.abc import Iterable

BLANK_GROUP = "(blank)"
"""The name of the rows whose label is missing. Saved filters hold it, so it is not translated."""

_NUMBER_OR_WORDS = re.compile(r"([0-9]+(?:\.[0-9]+)?)|([^0-9]+)")


def natural(label: str) -> tuple[bool, list[tuple[float, str]], str]:
    """A sort key that puts Pond 2 before Pond 10, 7.25 before 7.5, and the blank group last."""
    pieces = []
    for digits, words in _NUMBER_OR_WORDS.findall(label.casefold()):
        # Numbers sort by their value, and before any words.
        pieces.append((float(digits), "") if digits else (math.inf, words))
    return label == BLANK_GROUP, pieces, label


def in_order(labels: Iterable[object]) -> list[str]:
    """The different labels, as text, with Pond 2 before Pond 10."""
    return sorted(map(str, set(labels)), key=natural)
