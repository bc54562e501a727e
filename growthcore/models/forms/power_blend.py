"""The arithmetic of Schnute's curve, which the classic curves share.

Such a curve blends its first and last size, each raised to a power b, in shares that move from
one to the other at a rate a. Times here are u, 0 at the first size and 1 at the last. Sizes are
relative to the last, and `gain` says how far below it the first one lies.
"""

from abc import ABC, abstractmethod

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms.form import NEARLY_ZERO_POWER, TINY, Axis

# After this many time constants, e^(−a·u) is below the precision of a float.
_TIME_CONSTANTS_TO_SETTLE = 40
# Below this, 1 + change has lost three of its digits, and the sum is taken another way.
_NEARLY_MINUS_ONE = -0.999
# Where the other way is the more exact one.
_HALFWAY_TO_MINUS_ONE = -0.5
# A power this close to 1 or 1/3 is that power.
_SAME_POWER = 1e-12
# The ends of the axes for the gain. A log gain may be huge, where a curve starts from nearly 0.
_MOST_ROOT_GAIN = 1e6
_MOST_LOG_FALL = 1e3
_MOST_LOG_GAIN = 1e100


def progress(u: Floats, a: Floats) -> Floats:
    """The share of the way from the first size to the last, (1 − e^(−a·u)) / (1 − e^(−a)).

    It holds for a of either sign or 0, and does not overflow.
    """
    s = -np.maximum(np.abs(a), TINY)
    rising = (a < 0).any()
    if rising and (u < 0).any():
        # Further back the share no longer changes, and its two factors would overflow.
        u = np.where(a < 0, np.maximum(u, _TIME_CONSTANTS_TO_SETTLE / s), u)
    share: Floats = np.expm1(s * u) / np.expm1(s)
    return share * np.exp(np.minimum(a, 0) * (1 - u)) if rising else share


def remainder(u: Floats, a: Floats) -> Floats:
    """1 − progress, with its digits intact where it is tiny."""
    return progress(1 - u, -a)


def progress_rate(u: Floats, a: Floats) -> Floats:
    """The derivative of `progress` with respect to u."""
    s = -np.maximum(np.abs(a), TINY)
    slope: Floats = s / np.expm1(s) * np.exp(np.minimum(a, 0) - a * u)
    return slope


class Blend(ABC):
    """One way to measure the gain from the first size to the last, with its arithmetic.

    `phase` places the curve in time: it is K·(ti − first time).
    """

    @abstractmethod
    def gain_axis(self, name: str, falling: bool) -> Axis:
        """An axis for the gain. With `falling`, the last size may be below the first."""

    @abstractmethod
    def size(self, u: Floats, gain: Floats, a: Floats, b: Floats) -> Floats:
        """The size at u, as a share of the last size."""

    @abstractmethod
    def slope(self, u: Floats, gain: Floats, a: Floats, b: Floats) -> Floats:
        """The derivative of `size` with respect to u."""

    @abstractmethod
    def gain(self, ratio: Floats) -> Floats:
        """The gain at which first size / last size is `ratio`."""

    @abstractmethod
    def rebase(self, gain: Floats, ratio: Floats) -> Floats:
        """The gain from the same first size to `ratio` times the last."""

    @abstractmethod
    def toward(
        self, gain: Floats, asymptote: Floats, a: Floats, b: Floats
    ) -> tuple[Floats, Floats]:
        """The last size and gain of a curve from `gain` below 1 that levels off at `asymptote`."""

    @abstractmethod
    def from_phase(self, phase: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        """Last size / asymptote, and the gain, of the curve with this phase."""

    @abstractmethod
    def to_phase(self, gain: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        """Asymptote / last size, and the phase, of the curve with this gain."""


class RootBlend(Blend):
    """For b = 1 and b = 1/3, where sizes may be negative: gain = 1 − (first/last)^b.

    Its phase is counted to t0, where the size is 0, since that stays finite as K → 0.
    """

    def __init__(self, exponent: int) -> None:
        self.exponent = exponent

    def _size_from_root(self, root: Floats) -> Floats:
        return root if self.exponent == 1 else root * root * root

    def _root(self, size: Floats) -> Floats:
        return size if self.exponent == 1 else np.cbrt(size)

    def gain_axis(self, name: str, falling: bool) -> Axis:
        """An axis for the gain, which may be negative if `falling`."""
        rising = (0.03, 0.15, 0.3, 0.45, 0.6, 0.75, 0.87, 0.95, 0.995, 1.1, 1.35, 2.0, 4.0)
        grid = (-3.0, -1.0, -0.3, *rising) if falling else rising
        return Axis(name, grid, -_MOST_ROOT_GAIN if falling else 0.0, _MOST_ROOT_GAIN)

    def size(self, u: Floats, gain: Floats, a: Floats, b: Floats) -> Floats:
        """The size at u, as a share of the last size."""
        return self._size_from_root((1 - gain) + gain * progress(u, a))

    def slope(self, u: Floats, gain: Floats, a: Floats, b: Floats) -> Floats:
        """The derivative of `size` with respect to u."""
        root = (1 - gain) + gain * progress(u, a)
        return self.exponent * root ** (self.exponent - 1) * gain * progress_rate(u, a)

    def gain(self, ratio: Floats) -> Floats:
        """The gain at which first size / last size is `ratio`."""
        return 1 - self._root(ratio)

    def rebase(self, gain: Floats, ratio: Floats) -> Floats:
        """The gain from the same first size to `ratio` times the last."""
        return 1 - (1 - gain) / self._root(ratio)

    def toward(
        self, gain: Floats, asymptote: Floats, a: Floats, b: Floats
    ) -> tuple[Floats, Floats]:
        """The last size and the gain of a curve that levels off at `asymptote`."""
        rise = (1 - gain - self._root(asymptote)) * np.expm1(-a)
        last = 1 - gain + rise
        return self._size_from_root(last), rise / last

    def from_phase(self, phase: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        """Last size / asymptote, and the gain, of the curve with this phase."""
        last = -np.expm1(phase - a)
        return self._size_from_root(last), 1 + np.expm1(phase) / last

    def to_phase(self, gain: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        """Asymptote / last size, and the phase, of the curve with this gain."""
        asymptote_over_last = self._size_from_root(1 + gain / np.expm1(a))
        phase = -np.log1p(np.expm1(-a) * (1 - 1 / gain))
        return asymptote_over_last, phase


class LogBlend(Blend):
    """For any b, with positive sizes: gain = ln(last/first)."""

    def gain_axis(self, name: str, falling: bool) -> Axis:
        """An axis for the gain, which may be negative if `falling`."""
        rising = (0.04, 0.2, 0.5, 0.9, 1.5, 2.3, 3.4, 5.0, 8.0, 15.0, 40.0, 200.0, 1e4, 1e8)
        grid = (-6.0, -2.0, -0.8, -0.25, *rising) if falling else rising
        return Axis(name, grid, -_MOST_LOG_FALL if falling else 0.0, _MOST_LOG_GAIN, warp="sinh")

    def _log_size(self, gain: Floats, remaining: Floats, covered: Floats, b: Floats) -> Floats:
        """ln(size / last size), where the shares `remaining` and `covered` add up to 1."""
        b = _nonzero(b)
        change = np.expm1(-b * gain) * remaining
        log: Floats = np.log1p(change)
        # Near −1 the change has lost the digits of a tiny first size.
        if (change < _NEARLY_MINUS_ONE).any():
            direct = np.log(covered + remaining * np.exp(-b * gain))
            log = np.where(change < _HALFWAY_TO_MINUS_ONE, direct, log)
        return log / b

    def size(self, u: Floats, gain: Floats, a: Floats, b: Floats) -> Floats:
        """The size at u, as a share of the last size."""
        if not b.any():
            return np.exp(-gain * remainder(u, a) + b)
        return np.exp(self._log_size(gain, remainder(u, a), progress(u, a), b))

    def slope(self, u: Floats, gain: Floats, a: Floats, b: Floats) -> Floats:
        """The derivative of `size` with respect to u."""
        log = self._log_size(gain, remainder(u, a), progress(u, a), b)
        slope: Floats = np.exp((1 - b) * log) * (_box_cox(gain, b) * progress_rate(u, a))
        return slope

    def gain(self, ratio: Floats) -> Floats:
        """The gain at which first size / last size is `ratio`."""
        return -np.log(ratio)

    def rebase(self, gain: Floats, ratio: Floats) -> Floats:
        """The gain from the same first size to `ratio` times the last."""
        return gain + np.log(ratio)

    def toward(
        self, gain: Floats, asymptote: Floats, a: Floats, b: Floats
    ) -> tuple[Floats, Floats]:
        """The last size and the gain of a curve that levels off at `asymptote`."""
        whole = gain + np.log(asymptote)
        log = self._log_size(whole, np.exp(-a), -np.expm1(-a), b)
        return asymptote * np.exp(log), whole + log

    def from_phase(self, phase: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        """Last size / asymptote, and the gain, of the curve with this phase."""
        b = _nonzero(b)
        first, last = np.log1p(-b * np.exp(phase)) / b, np.log1p(-b * np.exp(phase - a)) / b
        return np.exp(last), last - first

    def to_phase(self, gain: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats]:
        """Asymptote / last size, and the phase, of the curve with this gain."""
        b = _nonzero(b)
        # Summed as logarithms, since e^a and e^(−b·gain) overflow together on a steep curve.
        log_lead = np.log(_box_cox(gain, np.abs(b))) - np.log(-np.expm1(-a))
        log_lead -= np.minimum(b, 0) * gain
        log_top = np.log1p(np.maximum(b * np.exp(log_lead - a), -1))
        return np.exp(log_top / b), log_lead - log_top


def _nonzero(b: Floats) -> Floats:
    """The power b, with a stand-in for 0 that can be divided by."""
    return np.where(b == 0, NEARLY_ZERO_POWER, b)


def _box_cox(gain: Floats, b: Floats) -> Floats:
    """(1 − e^(−b·gain)) / b, which tends to the gain itself as b tends to 0."""
    b = _nonzero(b)
    return -np.expm1(-b * gain) / b


def blend_for(b: float | None) -> Blend:
    """The blend for a known power, or for one that is still to be found."""
    for exponent in (1, 3):
        if b is not None and abs(b * exponent - 1) < _SAME_POWER:
            return RootBlend(exponent)
    return LogBlend()


def power_axis(name: str) -> Axis:
    """An axis for Schnute's b or Richards' delta."""
    grid = (-20.0, -7.0, -2.7, -1.0, 0.0, 0.45, 1.1, 2.7, 7.0, 20.0)
    return Axis(name, grid, -40.0, 40.0, warp="sinh")
