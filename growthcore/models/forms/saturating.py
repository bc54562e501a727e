"""Searches curves of the form dy/dt = k(t)·(Linf − y), whose growth coefficient varies."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms.form import (
    TINY,
    Axis,
    Held,
    Parameterisation,
    Values,
    amplitude_axis,
    rate_axis,
    size_axis,
    slow_rate_axis,
    time_axis,
)
from growthcore.models.forms.frame import DataScale

# Values that were worked out from TINY stay below these, and no real value does.
_NOTHING_REACHED = 1e20 * TINY
_STOOD_FOR_ZERO = 1e30 * TINY

PACES = (0.0, 0.5, 1.3, 2.5, 5.0, 10.0, 22.0)
"""The average k(t) × span."""


class SaturatingForm(Parameterisation):
    """Linf·(1 − e^(−H(t))), where H is the integral of k(t) from the time of size 0.

    Unless Linf is held, the curve is scaled by its last size, which stays finite as k(t) → 0.
    """

    def __init__(self, frame: DataScale, held: Held) -> None:
        self.frame, self.asymptote = frame, held.get("Linf")
        self.top = size_axis("Linf", frame) if self.asymptote else amplitude_axis("last", frame)

    def pace_axis(self, name: str, steepness: Sequence[float] = PACES) -> Axis:
        """An axis for a rate to which all of k(t) is proportional."""
        if self.asymptote:
            crawl = self.frame.scale / self.asymptote
            return slow_rate_axis(name, self.frame, crawl, steepness)
        return rate_axis(name, self.frame, steepness)

    def limit_at(self, held: Held, *paces: str) -> Held | None:
        """The limit with no asymptote, at which the named rates that make up k(t) are all 0.

        It is None where a held value rules that out.
        """
        if self.asymptote or any(held.get(name, 0) > 0 for name in paces):
            return None
        return {name: 0.0 for name in paces if name not in held} or None

    @abstractmethod
    def resolve(self, v: Values) -> Values:
        """Work out the published parameters but Linf, and the axes of the curve's other forms."""

    @abstractmethod
    def coefficient(self, t: Floats, p: Values) -> Floats:
        """k(t), from resolved values."""

    @abstractmethod
    def integral(self, t: Floats, p: Values) -> Floats:
        """H(t), from resolved values."""

    def _reached(self, p: Values) -> Floats:
        """The share of the asymptote that the curve has reached at the last time."""
        return -np.expm1(-self.integral(np.array([self.frame.last]), p))

    def _asymptote(self, v: Values, p: Values) -> Floats:
        if "Linf" in v:
            return v["Linf"]
        reached = self._reached(p)
        return v["last"] / np.where(reached > 0, reached, np.nan)

    def size(self, t: Floats, v: Values) -> Floats:
        """The size at each time, from the values of the axes."""
        p = self.resolve(v)
        return -self._asymptote(v, p) * np.expm1(-self.integral(t, p))

    def rate(self, t: Floats, v: Values) -> Floats:
        """The exact dy/dt at each time."""
        p = self.resolve(v)
        rate: Floats = self._asymptote(v, p) * self.coefficient(t, p) * np.exp(-self.integral(t, p))
        return rate

    def parameters(self, v: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        p = self.resolve(v)
        top, reached = self._asymptote(v, p), self._reached(p)
        endless = reached < _NOTHING_REACHED
        # The rates that stood in for 0 are reported as 0.
        exact = {
            name: np.where(np.abs(value) < _STOOD_FOR_ZERO, 0.0, value) for name, value in p.items()
        }
        return {**exact, "Linf": np.where(endless, np.inf, top), "last": top * reached, **v}


def origin_axis(name: str, frame: DataScale) -> Axis:
    """An axis for the time at which the size is 0."""
    return time_axis(name, frame, (-2.0, -0.6, -0.2, -0.07, -0.015, 0.02), latest=frame.last)
