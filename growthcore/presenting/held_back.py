"""A chapter whose verdict waits for the user's answer to a question about the file."""

from dataclasses import replace

from growthcore.presenting.blocks import Block, Chapter, Plots, Tab, Words
from growthcore.review.questions import Review
from growthcore.text import say

AS_TYPED = say("Unchecked figures, as the file stands")
"""The title over all that a chapter still holds, below its question."""


def held_back(chapter: Chapter, review: Review) -> Chapter:
    """Put the questions in place of the verdict. The plots stay, and the figures go below."""
    questions: list[Block] = [
        Words(warning.message, "verdict", warning.code) for warning in review.warnings
    ]
    plots = [block for block in chapter.lead if isinstance(block, Plots)]
    rest = [block for block in chapter.lead if not (isinstance(block, Plots) or _is_a_claim(block))]
    tabs = [Tab("as_typed", AS_TYPED, lambda: rest), *chapter.tabs]
    return replace(chapter, lead=[*questions, *plots], tabs=tabs, review=review)


def _is_a_claim(block: Block) -> bool:
    return isinstance(block, Words) and (block.tone == "verdict" or bool(block.claims))
