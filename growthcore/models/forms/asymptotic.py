"""Searches the classic curves as Schnute curves, whose coordinates stay finite when Linf is not."""

from typing import NamedTuple

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms.form import (
    STEEPNESS,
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
from growthcore.models.forms.power_blend import RootBlend, blend_for, power_axis

# A curve that gains less than this share of its size is flat.
_FLAT = 1e-8
# A margin this small a share of the steepness is rounding, and the curve has no asymptote.
_NO_MARGIN = 1e-12
# The gains whose reciprocals are the grid of the slack axis.
_SLACK_GAINS = (1e8, 1e4, 200, 40, 15, 6, 3, 1.5, 0.7, 0.2, 0.03)


class SchnuteShape(NamedTuple):
    """A classic curve, described as a Schnute curve over the data's span."""

    last: Floats
    """The size at the last time."""
    gain: Floats
    """How far below that the first size lies, as the blend measures it."""
    a: Floats
    """The steepness, K × span."""
    b: Floats
    """The power, which is Richards' delta."""


class AsymptoticForm(Parameterisation):
    """Linf·(1 − delta·e^(−K(t − ti)))^(1/delta), with `power` as delta, or None to estimate it.

    Every choice of axes decodes to Schnute's last size, gain, a = K·span and b = delta:

    | held       | axes               |                                                      |
    |------------|--------------------|------------------------------------------------------|
    | nothing    | last, gain, margin | margin is how far a is above its no-asymptote edge   |
    | K          | last, slack, K     | slack is how far 1/gain is above that edge           |
    | Linf       | Linf, start, K     | start is the gain up to the frame's scale            |
    | t0 or ti   | last or Linf, K, t0 or ti |                                               |
    """

    def __init__(self, frame: DataScale, held: Held, position: str, power: float | None) -> None:
        """`position` names the parameter that places the curve in time: "t0" or "ti"."""
        self.frame, self.position, self.fixed_power = frame, position, power
        known_power = held.get("delta", power)
        self.blend = blend_for(known_power)
        self.rooted = isinstance(self.blend, RootBlend)
        self._choose_axes(held, known_power)
        if power is None:
            self.axes += (power_axis("delta"),)
        if known_power is None:
            self.tries = 8
            self.nested = ({"delta": 0.0}, {"delta": -1.0})

    def _choose_axes(self, held: Held, known_power: float | None) -> None:
        """Set the axes by the table above, and the limit where one of them can reach it."""
        frame = self.frame
        if "Linf" in held:
            top = size_axis("Linf", frame)
            crawl = min(frame.scale / held["Linf"], 1.0) ** max(known_power or 0.0, 0.0)
            coefficient = slow_rate_axis("K", frame, crawl)
        else:
            top = amplitude_axis("last", frame)
            coefficient = rate_axis("K", frame)

        if self.position in held:
            latest = frame.last if self.position == "t0" else None
            self.axes = (top, coefficient, time_axis(self.position, frame, (0,), latest))
            if self.position == "t0" and "K" not in held and "Linf" not in held:
                self.limit = {"K": 0.0}
        elif "Linf" in held:
            self.axes = (top, self.blend.gain_axis("start", falling=True), coefficient)
        elif "K" in held and not self.rooted:
            may_diverge = known_power is None or known_power < 0
            grid = [0.0, *(1 / gain for gain in _SLACK_GAINS)]
            unit = 1e-3 if may_diverge else 1e-15
            slack = Axis("slack", grid, lower=0.0, upper=10 / _FLAT, unit=unit, warp="sinh")
            self.axes = (top, slack, coefficient)
            self.limit = {"slack": 0.0} if may_diverge else None
        elif "K" in held:
            self.axes = (top, self.blend.gain_axis("gain", falling=False), coefficient)
        else:
            margin = Axis("margin", STEEPNESS, 0.0, frame.steepest, warp="sinh")
            self.axes = (top, self.blend.gain_axis("gain", falling=False), margin)
            self.limit = {"margin": 0.0}

    def _schnute(self, v: Values) -> SchnuteShape:
        """Describe the curve in Schnute's terms, from whichever axes this form has."""
        frame = self.frame
        b = v["delta"] if self.fixed_power is None else np.asarray(self.fixed_power)
        if "margin" in v:
            a = v["margin"] if self.rooted else v["margin"] - np.minimum(b, 0) * v["gain"]
            return SchnuteShape(v["last"], v["gain"], a, b)
        a = np.maximum(v["K"] * frame.span, TINY)
        if "gain" in v:
            return SchnuteShape(v["last"], v["gain"], a, b)
        if "slack" in v:
            return SchnuteShape(v["last"], 1 / (v["slack"] - np.minimum(b, 0) / a), a, b)
        if "start" in v:
            last, gain = self.blend.toward(v["start"], v["Linf"] / frame.scale, a, b)
            last = last * frame.scale
        else:
            phase = a * (v[self.position] - frame.first) / frame.span + self._to_origin(b)
            reached, gain = self.blend.from_phase(phase, a, b)
            last = v["Linf"] * reached if "Linf" in v else v["last"]
        return SchnuteShape(last, np.where(gain >= 0, gain, np.nan), a, b)

    def _to_origin(self, b: Floats) -> Floats | float:
        """K·(t0 − ti), where the blend counts to t0 but the curve is written with ti."""
        return np.log(b) if self.rooted and self.position != "t0" else 0.0

    def size(self, t: Floats, v: Values) -> Floats:
        """The size at each time, from the values of the axes."""
        last, gain, a, b = self._schnute(v)
        return last * self.blend.size((t - self.frame.first) / self.frame.span, gain, a, b)

    def rate(self, t: Floats, v: Values) -> Floats:
        """The exact dy/dt at each time."""
        last, gain, a, b = self._schnute(v)
        u = (t - self.frame.first) / self.frame.span
        return last / self.frame.span * self.blend.slope(u, gain, a, b)

    def parameters(self, v: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        frame = self.frame
        last, gain, a, b = self._schnute(v)
        a = np.maximum(a, TINY)
        margin = a + np.minimum(b, 0) * gain
        endless = (margin <= _NO_MARGIN * a) | (a <= TINY)
        top, phase = self.blend.to_phase(gain, a, b)
        position = frame.first + (phase - self._to_origin(b)) / a * frame.span
        if self.position != "t0":
            position = np.where(endless, np.copysign(np.inf, position - frame.first), position)
        estimates = {
            "Linf": np.where(endless, np.inf, last * top),
            "K": np.where(a <= TINY, 0.0, a / frame.span),
            self.position: position,
        }
        return {
            # A flat curve has any K at all.
            **{name: np.where(gain > _FLAT, value, np.nan) for name, value in estimates.items()},
            "last": last,
            "gain": gain,
            "margin": margin,
            "slack": 1 / gain + np.minimum(b, 0) / a,
            "start": self.blend.rebase(gain, frame.scale / last),
            **v,
        }
