"""Searches the classic curves as Schnute curves, whose coordinates stay finite when Linf is not."""

from typing import NamedTuple

import numpy as np

from growthcore.arrays import Floats
from growthcore.models.forms.data_scale import DataScale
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
from growthcore.models.forms.power_blend import RootBlend, blend_for, power_axis

# A curve that gains less than this share of its size is flat.
_FLAT = 1e-8
# A margin this small a share of the steepness is rounding, and the curve has no asymptote.
_NO_MARGIN = 1e-12
# The gains whose reciprocals are the grid of the slack axis.
_SLACK_GAINS = (1e8, 1e4, 200, 40, 15, 6, 3, 1.5, 0.7, 0.2, 0.03)
# The slack's axis is linear below its unit, and logarithmic above. Where a slack of 0 is the curve
# with no asymptote, the search must reach it easily. Elsewhere it must tell tiny slacks apart.
_SLACK_UNIT = 1e-3
_FINE_SLACK_UNIT = 1e-15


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
    | Linf       | Linf, start, K     | start is the gain up to the data's largest size      |
    | t0 or ti   | last or Linf, K, t0 or ti |                                               |
    """

    def __init__(self, scale: DataScale, held: Held, position: str, power: float | None) -> None:
        """`position` names the parameter that places the curve in time: "t0" or "ti"."""
        self.scale = scale
        self.position = position
        self.fixed_power = power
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
        scale = self.scale
        if "Linf" in held:
            height_axis = size_axis("Linf", scale)
            share_reached = min(scale.largest_size / held["Linf"], 1.0)
            likely_steepness = share_reached ** max(known_power or 0.0, 0.0)
            coefficient = slow_rate_axis("K", scale, likely_steepness)
        else:
            height_axis = amplitude_axis("last", scale)
            coefficient = rate_axis("K", scale)

        if self.position in held:
            latest = scale.last if self.position == "t0" else None
            self.axes = (height_axis, coefficient, time_axis(self.position, scale, (0,), latest))
            if self.position == "t0" and "K" not in held and "Linf" not in held:
                self.limit = {"K": 0.0}
        elif "Linf" in held:
            self.axes = (height_axis, self.blend.gain_axis("start", falling=True), coefficient)
        elif "K" in held and not self.rooted:
            may_diverge = known_power is None or known_power < 0
            grid = [0.0, *(1 / gain for gain in _SLACK_GAINS)]
            unit = _SLACK_UNIT if may_diverge else _FINE_SLACK_UNIT
            slack = Axis("slack", grid, lower=0.0, upper=10 / _FLAT, unit=unit, warp="sinh")
            self.axes = (height_axis, slack, coefficient)
            self.limit = {"slack": 0.0} if may_diverge else None
        elif "K" in held:
            self.axes = (height_axis, self.blend.gain_axis("gain", falling=False), coefficient)
        else:
            margin = Axis("margin", STEEPNESS, 0.0, scale.steepest, warp="sinh")
            self.axes = (height_axis, self.blend.gain_axis("gain", falling=False), margin)
            self.limit = {"margin": 0.0}

    def _schnute(self, values: Values) -> SchnuteShape:
        """Describe the curve in Schnute's terms, from whichever axes this form has."""
        scale = self.scale
        b = values["delta"] if self.fixed_power is None else np.asarray(self.fixed_power)
        if "margin" in values:
            a = values["margin"]
            if not self.rooted:
                a = a - np.minimum(b, 0) * values["gain"]
            return SchnuteShape(values["last"], values["gain"], a, b)
        a = np.maximum(values["K"] * scale.span, TINY)
        if "gain" in values:
            return SchnuteShape(values["last"], values["gain"], a, b)
        if "slack" in values:
            return SchnuteShape(values["last"], 1 / (values["slack"] - np.minimum(b, 0) / a), a, b)
        if "start" in values:
            last, gain = self.blend.toward(
                values["start"], values["Linf"] / scale.largest_size, a, b
            )
            last = last * scale.largest_size
        else:
            phase = a * (values[self.position] - scale.first) / scale.span + self._to_origin(b)
            reached, gain = self.blend.from_phase(phase, a, b)
            last = values["Linf"] * reached if "Linf" in values else values["last"]
        return SchnuteShape(last, np.where(gain >= 0, gain, np.nan), a, b)

    def _to_origin(self, b: Floats) -> Floats | float:
        """K·(t0 − ti), where the blend counts to t0 but the curve is written with ti."""
        return np.log(b) if self.rooted and self.position != "t0" else 0.0

    def size(self, t: Floats, values: Values) -> Floats:
        """The size at each time, from the values of the axes."""
        last, gain, a, b = self._schnute(values)
        return last * self.blend.size((t - self.scale.first) / self.scale.span, gain, a, b)

    def rate(self, t: Floats, values: Values) -> Floats:
        """The exact dy/dt at each time."""
        last, gain, a, b = self._schnute(values)
        u = (t - self.scale.first) / self.scale.span
        return last / self.scale.span * self.blend.slope(u, gain, a, b)

    def parameters(self, values: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        scale = self.scale
        last, gain, a, b = self._schnute(values)
        a = np.maximum(a, TINY)
        margin = a + np.minimum(b, 0) * gain
        endless = (margin <= _NO_MARGIN * a) | (a <= TINY)
        asymptote_over_last, phase = self.blend.to_phase(gain, a, b)
        position = scale.first + (phase - self._to_origin(b)) / a * scale.span
        if self.position != "t0":
            position = np.where(endless, np.copysign(np.inf, position - scale.first), position)
        estimates = {
            "Linf": np.where(endless, np.inf, last * asymptote_over_last),
            "K": np.where(a <= TINY, 0.0, a / scale.span),
            self.position: position,
        }
        return {
            # A flat curve has any K at all.
            **{name: np.where(gain > _FLAT, value, np.nan) for name, value in estimates.items()},
            "last": last,
            "gain": gain,
            "margin": margin,
            "slack": 1 / gain + np.minimum(b, 0) / a,
            "start": self.blend.rebase(gain, scale.largest_size / last),
            **values,
        }
