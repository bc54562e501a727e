"""Warnings, the claims that each one voids, and headlines made only of claims that stand."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

Claim = Literal[
    "curve", "start", "rate", "ranking", "intervals", "Linf", "K", "index", "difference", "cause"
]
"""That a curve follows the sizes, also at the first time; that its slope is the growth rate; that
it is surely the best; that the intervals hold; an estimate; a difference, and the reason for it."""


@dataclass(frozen=True)
class FitWarning:
    """`code` is for programs and stays the same; `message` is for people."""

    code: str
    message: str
    parameters: tuple[str, ...] = ()
    """The parameters that it concerns, whose estimates it voids."""
    voids: tuple[Claim, ...] = field(kw_only=True, repr=False)

    def __str__(self) -> str:
        return self.message


def voided(warnings: Iterable[FitWarning]) -> set[str]:
    return {claim for warning in warnings for claim in (*warning.voids, *warning.parameters)}


def asymptote_in_doubt(warnings: Iterable[FitWarning]) -> bool:
    return any(warning.code == "no_asymptote" for warning in warnings)


class Statement:
    """Words, with the claims that they make."""

    def __init__(self, text: str, *claims: Claim) -> None:
        self.text, self.claims = text, claims

    def __add__(self, other: "Statement | str") -> "Statement":
        other = Statement(other) if isinstance(other, str) else other
        return Statement(self.text + other.text, *self.claims, *other.claims)


def standing(warnings: Iterable[FitWarning], *options: Statement | None) -> Statement:
    """The first of `options` that no warning voids, or nothing. Give the strongest first."""
    void = voided(warnings)
    return next((each for each in options if each and void.isdisjoint(each.claims)), Statement(""))
