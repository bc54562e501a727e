"""Everything that a user reads is made here: sentences, numbers and lists, in any language."""

from growthcore.text.formats import (
    amount,
    day_and_month,
    decimals,
    first_few,
    full_date,
    listed,
    month_name,
    number,
    percent,
    probability,
    quoted,
    short_date,
    some,
    titled,
)
from growthcore.text.messages import Text, paragraph, render, say, say_plural, translate, verbatim

__all__ = [
    "Text",
    "amount",
    "day_and_month",
    "decimals",
    "first_few",
    "full_date",
    "listed",
    "month_name",
    "number",
    "paragraph",
    "percent",
    "probability",
    "quoted",
    "render",
    "say",
    "say_plural",
    "short_date",
    "some",
    "titled",
    "translate",
    "verbatim",
]
