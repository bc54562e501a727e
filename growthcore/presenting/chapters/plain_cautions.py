"""Warnings as a page first words them. Their full messages, with the statistics, go in a tab."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from growthcore.claims import FitWarning
from growthcore.presenting.blocks import Block, Words, cautions
from growthcore.text import say

_PLAIN_WORDS = {
    "dependent_rows": say(
        "One pond alone may do well or badly by chance. To test a difference, give each treatment "
        "several ponds."
    ),
    "unequal_scatter": say("The sizes vary much more in some groups, so the test is only rough."),
    "depends_on_model": say(
        "Another curve fits about as well, and gives the opposite answer. Measure more animals."
    ),
    "depends_on_adjustment": say(
        "The answer changes if the sizes at the start are allowed for. The Details tab gives both."
    ),
    "curved": say(
        "This method needs dots along a straight line, so it does not suit these animals. Use the "
        "Fit page for them."
    ),
    "implausible_asymptote": say(
        "The maximum size would lie far beyond the largest animals measured, so it is not given."
    ),
}


def plain_cautions(warnings: Iterable[FitWarning], asides: tuple[str, ...] = ()) -> list[Block]:
    """A box for each warning, in plain words. Those with a code in `asides` wait in the tab."""
    return cautions(
        replace(warning, message=_PLAIN_WORDS.get(warning.code, warning.message))
        for warning in warnings
        if warning.code not in asides
    )


def with_first(code: str, blocks: list[Block]) -> list[Block]:
    """The cautions, with those of this code moved to the front, where a page shows them."""
    return sorted(blocks, key=lambda block: not (isinstance(block, Words) and block.code == code))


def in_full(warnings: Iterable[FitWarning], asides: tuple[str, ...] = ()) -> Iterator[Block]:
    """As small print, the messages that `plain_cautions` reworded or left out."""
    for warning in warnings:
        if warning.code in asides:
            yield from cautions([warning], asides)
        elif warning.code in _PLAIN_WORDS:
            yield Words(warning.message, "aside", f"{warning.code}_in_full")
