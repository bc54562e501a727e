"""What the user chose on the Ponds page. Projects store these fields by name."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PondChoices:
    """Which pond to pick out from the others, if any."""

    pond: str | None = None
