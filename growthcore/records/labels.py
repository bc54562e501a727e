"""The order of the names of ponds, treatments and groups."""

import re

import numpy as np

BLANK_GROUP = "(blank)"


def natural(label: str) -> tuple[bool, list[tuple[float, str]], str]:
    """Pond 2 before Pond 10, 7.25 before 7.5, and the blank group last."""
    parts = re.findall(r"([0-9]+(?:\.[0-9]+)?)|([^0-9]+)", label.casefold())
    key = [(float(digits), "") if digits else (np.inf, text) for digits, text in parts]
    return label == BLANK_GROUP, key, label
