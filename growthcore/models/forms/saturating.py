"""Searches curves of the form dy/dt = k(t)·(Linf − y), whose growth coefficient varies."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms.data_scale import DataScale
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

# A rate of 0 is searched as TINY. What is worked out from it is TINY times a span or a ratio of
# rates. These limits leave wide room for such factors, and are still far below any real value.
# A curve that has reached a smaller share of its asymptote than this has no asymptote.
_NOTHING_REACHED = 1e20 * TINY
# A smaller parameter than this is reported as 0.
_STOOD_FOR_ZERO = 1e30 * TINY
# The times of size 0 to screen, as shares of the span from the first time. Most lie before the
# data, and closer together near its start, where they change the curve most.
_ORIGIN_GRID = (-2.0, -0.6, -0.2, -0.07, -0.015, 0.02)

PACES = (0.0, 0.5, 1.3, 2.5, 5.0, 10.0, 22.0)
"""The values of the average k(t) × span to screen, from no slowing to an early plateau."""


class SaturatingForm(Parameterisation):
    """Linf·(1 − e^(−H(t))), where H is the integral of k(t) from the time of size 0.

    Unless Linf is held, the curve is scaled by its last size, which stays finite as k(t) → 0.
    """

    def __init__(self, scale: DataScale, held: Held) -> None:
        self.scale = scale
        self.held_asymptote = held.get("Linf")
        # This axis sets the height of the whole curve.
        if self.held_asymptote:
            self.height_axis = size_axis("Linf", scale)
        else:
            self.height_axis = amplitude_axis("last", scale)

    def pace_axis(self, name: str, steepness: Sequence[float] = PACES) -> Axis:
        """An axis for a rate to which all of k(t) is proportional."""
        if self.held_asymptote:
            # Far below its asymptote, size ≈ Linf·k·t, so k × span is about size / Linf.
            likely_steepness = self.scale.largest_size / self.held_asymptote
            return slow_rate_axis(name, self.scale, likely_steepness, steepness)
        return rate_axis(name, self.scale, steepness)

    def limit_at(self, held: Held, *paces: str) -> Held | None:
        """The limit with no asymptote, at which the named rates that make up k(t) are all 0.

        It is None where a held value rules that out, or where none of the rates is free to move.
        """
        if self.held_asymptote or any(held.get(name, 0) > 0 for name in paces):
            return None
        free_paces = [name for name in paces if name not in held]
        if not free_paces:
            return None
        return dict.fromkeys(free_paces, 0.0)

    @abstractmethod
    def resolve(self, values: Values) -> Values:
        """Add to the axes' values whatever follows from them.

        The result has every published parameter except Linf, and the axes that the curve would
        have if other parameters were held. `coefficient` and `integral` read from it.
        """

    @abstractmethod
    def coefficient(self, t: Floats, resolved: Values) -> Floats:
        """k(t), from resolved values."""

    @abstractmethod
    def integral(self, t: Floats, resolved: Values) -> Floats:
        """H(t), from resolved values."""

    def _share_reached(self, resolved: Values) -> Floats:
        """The share of the asymptote that the curve has reached at the last time."""
        return -np.expm1(-self.integral(np.array([self.scale.last]), resolved))

    def _asymptote(self, values: Values, resolved: Values) -> Floats:
        """Linf as it is held, or else as it follows from the last size."""
        if "Linf" in values:
            return values["Linf"]
        reached = self._share_reached(resolved)
        return values["last"] / np.where(reached > 0, reached, np.nan)

    def size(self, t: Floats, values: Values) -> Floats:
        """The size at each time, from the values of the axes."""
        resolved = self.resolve(values)
        return -self._asymptote(values, resolved) * np.expm1(-self.integral(t, resolved))

    def rate(self, t: Floats, values: Values) -> Floats:
        """The exact dy/dt at each time."""
        resolved = self.resolve(values)
        asymptote = self._asymptote(values, resolved)
        share_to_grow = np.exp(-self.integral(t, resolved))
        rate: Floats = asymptote * self.coefficient(t, resolved) * share_to_grow
        return rate

    def parameters(self, values: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        resolved = self.resolve(values)
        asymptote = self._asymptote(values, resolved)
        reached = self._share_reached(resolved)
        has_no_asymptote = reached < _NOTHING_REACHED
        # The rates that stood in for 0 are reported as 0.
        exact = {
            name: np.where(np.abs(value) < _STOOD_FOR_ZERO, 0.0, value)
            for name, value in resolved.items()
        }
        return {
            **exact,
            "Linf": np.where(has_no_asymptote, np.inf, asymptote),
            "last": asymptote * reached,
            **values,
        }


def origin_axis(name: str, scale: DataScale) -> Axis:
    """An axis for the time at which the size is 0."""
    return time_axis(name, scale, _ORIGIN_GRID, latest=scale.last)
