"""Warnings, the claims that each one voids, and headlines made only of claims that stand."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from growthcore.text import Text, verbatim

Claim = Literal[
    "curve",  # The curve follows the sizes.
    "start",  # It follows them at the first time too.
    "rate",  # Its slope is the growth rate.
    "ranking",  # It is surely the best curve.
    "intervals",  # The intervals hold.
    "Linf",  # The estimate of the maximum size can be quoted.
    "K",  # The estimate of K can be quoted.
    "index",  # The growth index can be quoted.
    "difference",  # The groups differ.
    "cause",  # The treatment is why they differ.
]


@dataclass(frozen=True)
class FitWarning:
    """`code` is for programs and stays the same; `message` is for people."""

    code: str
    message: Text
    parameters: tuple[str, ...] = ()
    """The parameters that it concerns, whose estimates it voids."""
    voids: tuple[Claim, ...] = field(kw_only=True, repr=False)

    def __str__(self) -> str:
        return str(self.message)


def voided(warnings: Iterable[FitWarning]) -> set[str]:
    """The claims and the parameters that any of these warnings voids."""
    return {claim for warning in warnings for claim in (*warning.voids, *warning.parameters)}


def asymptote_in_doubt(warnings: Iterable[FitWarning]) -> bool:
    """Whether a curve with no maximum size cannot be ruled out."""
    return any(warning.code == "no_asymptote" for warning in warnings)


class Statement:
    """Whole sentences, with the claims that they make."""

    def __init__(self, text: Text, *claims: Claim) -> None:
        self.text = text
        self.claims = claims


def first_supported(warnings: Iterable[FitWarning], *options: Statement | None) -> Statement:
    """The first statement that no warning voids, or an empty one. Give the strongest first."""
    void = voided(warnings)
    for statement in options:
        if statement and void.isdisjoint(statement.claims):
            return statement
    return Statement(verbatim(""))
