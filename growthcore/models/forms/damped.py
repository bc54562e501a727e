"""Searches the damped curves with their amplitudes taken at the first time, not at time 0."""

from dataclasses import replace

import numpy as np

from growthcore.arrays import Floats, exp
from growthcore.models.forms.form import TINY, Axis, Held, Values, rate_axis
from growthcore.models.forms.frame import DataScale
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

    def __init__(self, frame: DataScale, held: Held) -> None:
        super().__init__(frame, held)
        if "k0" in held or "k1" in held:
            fading = rate_axis("kick", frame, _KICKS)
            if "k1" in held:
                fading = replace(fading, name="k1", upper=_LARGEST_AMPLITUDE / frame.span)
            rates = (self.pace_axis("k0"), fading)
            self.limit = self.limit_at(held, "k0", fading.name)
        else:
            rates = (self.pace_axis("pace"), Axis("share", _FADING_SHARES, 0.0, 1.0))
            self.limit = self.limit_at(held, "pace")
            self.nested = ({"share": 0.0},)
        decay = replace(rate_axis("lambda1", frame, _FADING), lower=_SLOWEST_FADING / frame.span)
        self.axes = (self.top, *rates, origin_axis("t0", frame), decay)

    def resolve(self, v: Values) -> Values:
        """Work out the rates and times that k(t) needs, from whichever axes this form has."""
        frame, decay = self.frame, v["lambda1"]
        average = -np.expm1(-decay * frame.span) / (decay * frame.span)
        if "pace" in v:
            pace = np.maximum(v["pace"], TINY)
            k0, kick = pace * (1 - v["share"]), pace * v["share"] / average
        else:
            k0 = v["k0"]
            kick = v["kick"] if "kick" in v else v["k1"] * exp(-decay * frame.first)
            # At the limit, the one of the two that is not held stands in for 0.
            stand_in = np.where(k0 + kick == 0, TINY, 0.0)
            if "kick" in v:
                kick = kick + stand_in
            else:
                k0 = k0 + stand_in
        return {**v, "k0": k0, "kick": kick, "faded": kick * average}

    def coefficient(self, t: Floats, p: Values) -> Floats:
        """The growth coefficient k(t)."""
        return p["k0"] + p["kick"] * self.fading(t, p["lambda1"])

    def integral(self, t: Floats, p: Values) -> Floats:
        """H(t), the integral of k(t) from the time of size 0."""
        decay, age = p["lambda1"], t - p["t0"]
        faded = -np.expm1(np.minimum(-decay * age, _LARGEST_EXPONENT)) / decay
        total: Floats = p["k0"] * age + p["kick"] * (self.fading(p["t0"], decay) * faded)
        return total

    def fading(self, t: Floats, decay: Floats) -> Floats:
        """What is left at time t of an amplitude that was 1 at the first time."""
        return exp(np.minimum(decay * (self.frame.first - t), _LARGEST_EXPONENT))

    def at_time_zero(self, amplitude: Floats, decay: Floats) -> Floats:
        """Carry an amplitude from the first time back to time 0, where papers quote it."""
        return np.where(amplitude > 0, amplitude * exp(decay * self.frame.first), 0.0)

    def parameters(self, v: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        p = super().parameters(v)
        return {"k1": self.at_time_zero(p["kick"], p["lambda1"]), **p}


class SeasonalDampedForm(DampedForm):
    """Searches the damped curve with a season, while keeping k(t) from going below 0.

    `depth` is the season's amplitude, as a share of the largest that keeps k(t) ≥ 0. `swing` is
    that amplitude at the first time, k2·e^(−lambda2·first). Where k2 is held, `spare` is how far
    the pace is above the least that can bear it, so that every point of the search is a curve.
    """

    tries = 24
    scouts = 1_400
    resolution = 192

    def __init__(self, frame: DataScale, held: Held) -> None:
        super().__init__(frame, held)
        self.w = frame.angular_speed
        if "k2" in held:
            strength = replace(rate_axis("k2", frame), upper=_LARGEST_AMPLITUDE / frame.span)
            top, first_rate, *other_axes = self.axes
            if held["k2"] > 0 and first_rate.name == "pace":
                self.axes = (top, replace(first_rate, name="spare"), *other_axes)
                self.limit = None
        else:
            strength = Axis("depth", _DEPTHS, 0.0, 1.0)
            # Without its season, this is the damped curve, or any curve nested in that.
            self.nested = tuple({**face, "depth": 0.0} for face in ({}, *self.nested))
        self.axes += (
            strength,
            rate_axis("lambda2", frame, _SEASON_FADING),
            phase_axis("tc", 2 * np.pi / self.w, _PHASES),
        )

    def resolve(self, v: Values) -> Values:
        """Work out the rates and times that k(t) needs, from whichever axes this form has."""
        p = super().resolve({"pace": np.ones(1), **v} if "spare" in v else v)
        largest = self._largest_swing(p)
        if "depth" in v:
            return {
                **p,
                "swing": v["depth"] * largest,
                "spare": (p["k0"] + p["faded"]) * (1 - v["depth"]),
            }
        swing = v["k2"] * exp(-v["lambda2"] * self.frame.first)
        if "spare" not in v:
            is_bearable = swing <= largest * (1 + _ROUNDING)
            return {**p, "swing": np.where(is_bearable, swing, np.nan)}
        pace = v["spare"] + swing / largest
        # The rates were worked out for a pace of 1, and are all proportional to it.
        rates = {name: pace * p[name] for name in ("pace", "k0", "kick", "faded")}
        return {**p, **rates, "swing": swing}

    def _largest_swing(self, p: Values) -> Floats:
        """The largest amplitude of the season at which k(t) stays ≥ 0, from t0 to the last time.

        That is the least of (the rest of k(t)) / (the season's dip at amplitude 1). The rest of
        k(t), relative to the season's envelope, is log-convex. So the least lies in one of the
        three troughs nearest to its minimum, and each trough has one minimum.
        """
        w, first, year = self.w, self.frame.first, 2 * np.pi / self.w
        k0, kick, fast, slow = (p[name][..., None] for name in ("k0", "kick", "lambda1", "lambda2"))
        # Times are counted from the first, and the last dimension is for the three troughs.
        start, end = p["t0"][..., None] - first, self.frame.span
        lowest = np.log(kick / k0 * np.maximum(fast - slow, 0) / slow) / fast
        end_if_no_minimum = np.where(fast > slow, end, start)
        lowest = np.clip(np.where(np.isnan(lowest), end_if_no_minimum, lowest), start, end)
        trough = p["tc"][..., None] - first + _TROUGH_OF_SINE * year
        trough = trough + year * (np.round((lowest - trough) / year) + np.array([-1.0, 0.0, 1.0]))
        delay = _delay_of_minimum(trough, w, k0, kick, fast, slow)
        t = np.clip(trough + delay, start, end)
        quarter = year / 4  # The season is below its mean for this long either side of a trough.
        dip = np.where(np.abs(t - trough) < quarter, np.cos(w * (t - trough)), 0.0)
        rest = k0 + kick * exp(np.minimum(-fast * t, _LARGEST_EXPONENT))
        rest = rest * exp(np.minimum(slow * t, _LARGEST_EXPONENT))
        largest: Floats = (rest / np.maximum(dip, _LEAST_DIP)).min(axis=-1)
        return largest

    def coefficient(self, t: Floats, p: Values) -> Floats:
        """The growth coefficient k(t)."""
        wave = self.fading(t, p["lambda2"]) * np.sin(self.w * (t - p["tc"]))
        return super().coefficient(t, p) + p["swing"] * wave

    def integral(self, t: Floats, p: Values) -> Floats:
        """H(t), the integral of k(t) from the time of size 0."""
        w, decay = self.w, p["lambda2"]

        def antiderivative(t: Floats) -> Floats:
            angle = w * (t - p["tc"])
            return self.fading(t, decay) * (w * np.cos(angle) + decay * np.sin(angle))

        wave = (antiderivative(t) - antiderivative(p["t0"])) / (w**2 + decay**2)
        return super().integral(t, p) - p["swing"] * wave

    def parameters(self, v: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        p = super().parameters(v)
        return {"k2": self.at_time_zero(p["swing"], p["lambda2"]), **p}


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
