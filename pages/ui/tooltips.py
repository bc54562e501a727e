"""Tooltips that explain the terms in a sentence or a label."""

from growthcore.presenting.glossary import explanations_of
from ui.literal import literal


def tooltip_for(*texts: str) -> str | None:
    """Markdown with a paragraph for each term in these texts, or None if they have no term."""
    return "\n\n".join(map(literal, explanations_of(*texts))) or None
