"""Everything that a user reads is made here: sentences, numbers and lists, in any language."""

from growthcore.text.formats import (
    capital,
    count,
    decimals,
    first_few,
    listed,
    number,
    percent,
    probability,
    quoted,
    some,
    titled,
)
from growthcore.text.messages import Text, paragraph, render, say, say_plural, translate, verbatim

__all__ = [
    "Text",
    "capital",
    "count",
    "decimals",
    "first_few",
    "listed",
    "number",
    "paragraph",
    "percent",
    "probability",
    "quoted",
    "render",
    "say",
    "say_plural",
    "some",
    "titled",
    "translate",
    "verbatim",
]
