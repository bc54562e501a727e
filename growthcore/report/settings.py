"""The choices made for each analysis. One that is None was never run."""

from dataclasses import dataclass

from growthcore.fitting.analysis import Choices
from growthcore.increments.analysis import IncrementChoices


@dataclass(frozen=True)
class Settings:
    fit: Choices | None = None
    increments: IncrementChoices | None = None
