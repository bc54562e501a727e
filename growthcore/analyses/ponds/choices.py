"""What the user chose on the Ponds page."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PondChoices:
    pond: str | None = None
    """The one to pick out in the plots."""
