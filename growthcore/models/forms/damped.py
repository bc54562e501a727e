"""Searches the damped curves with their amplitudes taken at the first time, not at time 0."""

from dataclasses import replace

import numpy as np

from growthcore.arrays import Floats, exp
from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.form import TINY, Axis, Held, Values, rate_axis
from growthcore.models.forms.saturating import SaturatingForm, origin_axis
from growthcore.models.forms.season import phase_axis

# The grid of lambda1 × span: from a fading that outlasts the data to one that is over at once.
_FADING = (1.0, 2.5, 6.0, 14.0, 35.0, 90.0)
# e^600 is still a float, with room to be multiplied.
_LARGEST_EXPONENT = 600.0
# Enough for Newton's method to find the bottom of a trough to rounding.
_NEWTON_STEPS = 7
# The grid of the fading rate × span, from none to a burst at the start.
_KICKS = (0.0, 0.3, 1.0, 3.0, 8.0, 20.0, 60.0)
# The grid of the share of the pace that fades. A share of 0 is searched as a simpler curve.
_FADING_SHARES = (0.1, 0.35, 0.6, 0.85, 1.0)
# The least lambda1 × span. Any slower, and the fading part cannot be told from the lasting one.
_SLOWEST_FADING = 1e-3
# An amplitude × span that is quoted at time 0 can be vast, if the data begins long after.
_LARGEST_AMPLITUDE = 1e100
# The season's grid is small, as it multiplies the rest: one middling depth, a slow and a quick
# fading (lambda2 × span), and a phase in each quarter of the year.
_DEPTHS = (0.6,)
_SEASON_FADING = (0.5, 8.0)
_PHASES = 4
# A held amplitude may pass the largest by this share, which is only rounding.
_ROUNDING = 1e-9
# A sine is lowest three quarters of the way through its period.
_TROUGH_OF_SINE = 0.75
# The season's dip counts as at least this, so that the largest amplitude is finite without one.
_LEAST_DIP = 1e-6


class DampedForm(SaturatingForm):
    """Searches the damped curve, whose k(t) is a lasting part plus one that fades.

    `pace` is the average k(t) over the data, and `share` the part of it that fades. `kick` is that
    fading part at the first time, k1·e^(−lambda1·first), and `faded` is its average over the data.
    """

    tries = 15

    def __init__(self, scale: DataScale, held: Held) -> None:
        super().__init__(scale, held)
        if "k0" in held or "k1" in held:
            fading = rate_axis("kick", scale, _KICKS)
            if "k1" in held:
                fading = replace(fading, name="k1", upper=_LARGEST_AMPLITUDE / scale.span)
            rates = (self.pace_axis("k0"), fading)
            self.limit = self.limit_at(held, "k0", fading.name)
        else:
            rates = (self.pace_axis("pace"), Axis("share", _FADING_SHARES, 0.0, 1.0))
            self.limit = self.limit_at(held, "pace")
            self.nested = ({"share": 0.0},)
        decay = replace(rate_axis("lambda1", scale, _FADING), lower=_SLOWEST_FADING / scale.span)
        self.axes = (self.height_axis, *rates, origin_axis("t0", scale), decay)

    def resolve(self, values: Values) -> Values:
        """Work out the rates and times that k(t) needs, from whichever axes this form has."""
        scale = self.scale
        decay = values["lambda1"]
        average = -np.expm1(-decay * scale.span) / (decay * scale.span)
        if "pace" in values:
            pace = np.maximum(values["pace"], TINY)
            k0 = pace * (1 - values["share"])
            kick = pace * values["share"] / average
        else:
            k0 = values["k0"]
            kick = values["kick"] if "kick" in values else values["k1"] * exp(-decay * scale.first)
            # At the limit, the one of the two that is not held stands in for 0.
            stand_in = np.where(k0 + kick == 0, TINY, 0.0)
            if "kick" in values:
                kick = kick + stand_in
            else:
                k0 = k0 + stand_in
        return {**values, "k0": k0, "kick": kick, "faded": kick * average}

    def coefficient(self, t: Floats, resolved: Values) -> Floats:
        """The growth coefficient k(t)."""
        return resolved["k0"] + resolved["kick"] * self.share_left(t, resolved["lambda1"])

    def integral(self, t: Floats, resolved: Values) -> Floats:
        """H(t), the integral of k(t) from the time of size 0."""
        decay = resolved["lambda1"]
        age = t - resolved["t0"]
        faded = -np.expm1(np.minimum(-decay * age, _LARGEST_EXPONENT)) / decay
        total: Floats = resolved["k0"] * age + resolved["kick"] * (
            self.share_left(resolved["t0"], decay) * faded
        )
        return total

    def share_left(self, t: Floats, decay: Floats) -> Floats:
        """What is left at time t of an amplitude that was 1 at the first time."""
        return exp(np.minimum(decay * (self.scale.first - t), _LARGEST_EXPONENT))

    def at_time_zero(self, amplitude: Floats, decay: Floats) -> Floats:
        """Carry an amplitude from the first time back to time 0, where papers quote it."""
        return np.where(amplitude > 0, amplitude * exp(decay * self.scale.first), 0.0)

    def parameters(self, values: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        published = super().parameters(values)
        return {"k1": self.at_time_zero(published["kick"], published["lambda1"]), **published}


class SeasonalDampedForm(DampedForm):
    """Searches the damped curve with a season, while keeping k(t) from going below 0.

    `depth` is the season's amplitude, as a share of the largest that keeps k(t) ≥ 0. `swing` is
    that amplitude at the first time, k2·e^(−lambda2·first). Where k2 is held, `spare` is how far
    the pace is above the least that can bear it, so that every point of the search is a curve.
    """

    tries = 24
    scouts = 1_400
    resolution = 192

    def __init__(self, scale: DataScale, held: Held) -> None:
        super().__init__(scale, held)
        self.w = scale.angular_speed
        if "k2" in held:
            strength = replace(rate_axis("k2", scale), upper=_LARGEST_AMPLITUDE / scale.span)
            height_axis, first_rate, *other_axes = self.axes
            if held["k2"] > 0 and first_rate.name == "pace":
                self.axes = (height_axis, replace(first_rate, name="spare"), *other_axes)
                self.limit = None
        else:
            strength = Axis("depth", _DEPTHS, 0.0, 1.0)
            # Without its season, this is the damped curve, or any curve nested in that.
            self.nested = tuple({**face, "depth": 0.0} for face in ({}, *self.nested))
        self.axes += (
            strength,
            rate_axis("lambda2", scale, _SEASON_FADING),
            phase_axis("tc", 2 * np.pi / self.w, _PHASES),
        )

    def resolve(self, values: Values) -> Values:
        """Work out the rates and times that k(t) needs, from whichever axes this form has."""
        resolved = super().resolve({"pace": np.ones(1), **values} if "spare" in values else values)
        largest = self._largest_swing(resolved)
        if "depth" in values:
            return {
                **resolved,
                "swing": values["depth"] * largest,
                "spare": (resolved["k0"] + resolved["faded"]) * (1 - values["depth"]),
            }
        swing = values["k2"] * exp(-values["lambda2"] * self.scale.first)
        if "spare" not in values:
            is_bearable = swing <= largest * (1 + _ROUNDING)
            return {**resolved, "swing": np.where(is_bearable, swing, np.nan)}
        pace = values["spare"] + swing / largest
        # The rates were worked out for a pace of 1, and are all proportional to it.
        rates = {name: pace * resolved[name] for name in ("pace", "k0", "kick", "faded")}
        return {**resolved, **rates, "swing": swing}

    def _largest_swing(self, resolved: Values) -> Floats:
        """The largest amplitude of the season at which k(t) stays ≥ 0, from t0 to the last time.

        That is the least of (the rest of k(t)) / (the season's dip at amplitude 1). The rest of
        k(t), relative to the season's envelope, is log-convex. So the least lies in one of the
        three troughs nearest to its minimum, and each trough has one minimum.
        """
        w = self.w
        first = self.scale.first
        year = 2 * np.pi / self.w
        k0, kick, fast, slow = (
            resolved[name][..., None] for name in ("k0", "kick", "lambda1", "lambda2")
        )
        # Times are counted from the first, and the last dimension is for the three troughs.
        start, end = resolved["t0"][..., None] - first, self.scale.span
        lowest = np.log(kick / k0 * np.maximum(fast - slow, 0) / slow) / fast
        end_if_no_minimum = np.where(fast > slow, end, start)
        lowest = np.clip(np.where(np.isnan(lowest), end_if_no_minimum, lowest), start, end)
        trough = resolved["tc"][..., None] - first + _TROUGH_OF_SINE * year
        trough = trough + year * (np.round((lowest - trough) / year) + np.array([-1.0, 0.0, 1.0]))
        delay = _delay_of_minimum(trough, w, k0, kick, fast, slow)
        t = np.clip(trough + delay, start, end)
        quarter = year / 4  # The season is below its mean for this long either side of a trough.
        dip = np.where(np.abs(t - trough) < quarter, np.cos(w * (t - trough)), 0.0)
        rest = k0 + kick * exp(np.minimum(-fast * t, _LARGEST_EXPONENT))
        rest = rest * exp(np.minimum(slow * t, _LARGEST_EXPONENT))
        largest: Floats = (rest / np.maximum(dip, _LEAST_DIP)).min(axis=-1)
        return largest

    def coefficient(self, t: Floats, resolved: Values) -> Floats:
        """The growth coefficient k(t)."""
        wave = self.share_left(t, resolved["lambda2"]) * np.sin(self.w * (t - resolved["tc"]))
        return super().coefficient(t, resolved) + resolved["swing"] * wave

    def integral(self, t: Floats, resolved: Values) -> Floats:
        """H(t), the integral of k(t) from the time of size 0."""
        w = self.w
        decay = resolved["lambda2"]

        def antiderivative(t: Floats) -> Floats:
            angle = w * (t - resolved["tc"])
            return self.share_left(t, decay) * (w * np.cos(angle) + decay * np.sin(angle))

        wave = (antiderivative(t) - antiderivative(resolved["t0"])) / (w**2 + decay**2)
        return super().integral(t, resolved) - resolved["swing"] * wave

    def parameters(self, values: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        published = super().parameters(values)
        return {"k2": self.at_time_zero(published["swing"], published["lambda2"]), **published}


def _delay_of_minimum(
    trough: Floats, w: float, k0: Floats, kick: Floats, fast: Floats, slow: Floats
) -> Floats:
    """How long after a trough of the season k(t) can bear the least amplitude.

    `fast` is lambda1 and `slow` is lambda2. The delay d solves d + arctan(slope/w)/w = 0, where
    the slope is that of ln(the rest of k(t), relative to the season's envelope).
    """
    # The equation is S-shaped in d, so Newton's steps cannot overshoot from its steepest point.
    earliest, latest = -np.arctan(slow / w) / w, -np.arctan((slow - fast) / w) / w
    steepest = np.log(kick / k0 * np.hypot(w, slow - fast) / np.hypot(w, slow)) / fast
    delay: Floats = np.clip(np.nan_to_num(steepest) - trough, earliest, latest)
    for _ in range(_NEWTON_STEPS):
        exponent = np.clip(fast * (trough + delay), -_LARGEST_EXPONENT, _LARGEST_EXPONENT)
        fading_share = 1 / (1 + k0 / kick * exp(exponent))
        slope = slow - fast * fading_share
        miss = delay + np.arctan(slope / w) / w
        derivative = 1 + fast**2 * fading_share * (1 - fading_share) / (w**2 + slope**2)
        delay = delay - miss / derivative
    return delay
