"""Von Bertalanffy's curve, written with its size at given times."""

import math

import numpy as np

from growthcore.arrays import Floats, exp
from growthcore.models.forms import parameters
from growthcore.models.forms.asymptotic import AsymptoticForm, SchnuteShape
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.form import (
    TINY,
    Axis,
    Held,
    Parameterisation,
    Values,
    rate_axis,
    size_axis,
)
from growthcore.models.forms.parameters import ASYMPTOTE, GROWTH_COEFFICIENT
from growthcore.models.forms.power_blend import progress
from growthcore.text import say
from growthcore.text.references import RICKER_1975

# The curve has three parameters, so three points on it leave nothing free.
_POINTS_THAT_FIX_THE_CURVE = 3
# K × span may come out this far below 0 by rounding alone, for points on a straight line.
_ROUNDING = 1e-12
# The gain is a share of the last size, so a last size of exactly 0 is replaced by this.
_NEARLY_ZERO_SIZE = 1e-100


class VonBertalanffyL0(Curve):
    """Linf − (Linf − L0)·exp(−K·t)."""

    id = "von_bertalanffy_l0"
    name = say("Von Bertalanffy (size at time 0)")
    equation = r"Y(t) = Y_\infty - (Y_\infty - Y_0)\,e^{-K t}"
    parameters = (
        ASYMPTOTE,
        GROWTH_COEFFICIENT,
        parameters.size("L0", "{Y}₀", say("The size at time 0: at hatching, or at stocking")),
    )
    purpose = "other parameters"
    suits = say(
        "Von Bertalanffy's curve with the starting size, which you may know, in place of t₀."
    )
    references = (RICKER_1975,)
    index_for = "length"

    def size(self, t: Floats, Linf: Floats, K: Floats, L0: Floats) -> Floats:
        """The size at each time, by the formula above."""
        return Linf - (Linf - L0) * exp(-K * t)

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        return AnchoredForm(self.scale, held, {"L0": 0.0})


class VonBertalanffyFrancis(Curve):
    """L1 + (L3 − L1)·(1 − r^(2(t − t1)/(t2 − t1))) / (1 − r²), r = (L3 − L2)/(L2 − L1)."""

    id = "von_bertalanffy_francis"
    name = say("Von Bertalanffy (Francis)")
    equation = (
        r"Y(t) = Y_1 + (Y_3 - Y_1)\dfrac{1 - r^{2(t - t_1)/(t_2 - t_1)}}{1 - r^2},\quad "
        r"r = \dfrac{Y_3 - Y_2}{Y_2 - Y_1}"
    )
    parameters = (
        parameters.size("L1", "{Y}₁", say("The size at the first reference time, t₁")),
        parameters.size("L2", "{Y}₂", say("The size halfway between t₁ and t₂")),
        parameters.size("L3", "{Y}₃", say("The size at the second reference time, t₂")),
    )
    purpose = "other parameters"
    suits = say("Von Bertalanffy's curve as three sizes, which are easy to read and to compare.")
    references = (RICKER_1975,)
    uses_reference_times = True
    index_for = "length"

    def size(self, t: Floats, L1: Floats, L2: Floats, L3: Floats) -> Floats:
        """The size at each time, by the formula above."""
        share_of_time = (t - self.scale.t1) / (self.scale.t2 - self.scale.t1)
        r = (L3 - L2) / (L2 - L1)
        return L1 + (L3 - L1) * progress(share_of_time, np.asarray(-2 * np.log(r)))

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        t1, t2 = self.scale.t1, self.scale.t2
        return AnchoredForm(self.scale, held, {"L1": t1, "L2": (t1 + t2) / 2, "L3": t2})


class AnchoredForm(AsymptoticForm):
    """Searches von Bertalanffy's curve while its size at some times is held.

    Given K, the curve is a straight line in Schnute's share P, and a held size is a point on it.
    One such point leaves the line's `rise` free, two fix the line, and three fix K as well.
    Linf is the size at an infinite time.
    """

    def __init__(self, scale: DataScale, held: Held, anchors: Held) -> None:
        """`anchors` gives the time at which each size parameter is read."""
        super().__init__(scale, held, position="t0", power=1.0)
        self.anchors = anchors
        self.points = {name: time for name, time in anchors.items() if name in held}
        if not self.points:
            return
        axes = [Axis(name, unit=scale.largest_size) for name in self.points]
        self.limit = None
        if "Linf" in held:
            self.points["Linf"] = math.inf
            _, _, coefficient = self.axes
            axes += [size_axis("Linf", scale), coefficient]
        elif len(self.points) < _POINTS_THAT_FIX_THE_CURVE:
            if len(self.points) == 1:
                axes.append(Axis("rise", None, 0.0, unit=scale.largest_size))
            axes.append(rate_axis("K", scale))
            self.limit = None if "K" in held else {"K": 0.0}
        self.axes = tuple(axes)

    def _schnute(self, values: Values) -> SchnuteShape:
        """Describe in Schnute's terms the curve that passes through the held points."""
        if not self.points:
            return super()._schnute(values)
        scale = self.scale
        sizes = [values[name] for name in self.points]
        times = list(self.points.values())
        K = values["K"] if "K" in values else _coefficient_through(times, sizes)
        # Points that would need a K below 0, or a curve that falls, give NaN: there is no curve.
        a = np.where(-_ROUNDING / scale.span < K, np.maximum(K * scale.span, TINY), np.nan)
        shares = [progress(np.array([(t - scale.first) / scale.span]), a) for t in times[:2]]
        rise = (
            values["rise"] if "rise" in values else (sizes[1] - sizes[0]) / (shares[1] - shares[0])
        )
        last = sizes[0] + np.where(rise >= 0, rise, np.nan) * (1 - shares[0])
        last = np.where(last == 0, _NEARLY_ZERO_SIZE, last)
        return SchnuteShape(last, gain=rise / last, a=a, b=np.ones(1))

    def parameters(self, values: Values) -> dict[str, Floats]:
        """The published parameters, and the axes of the curve's other forms."""
        published = super().parameters(values)
        sizes = {name: self.size(np.array([time]), values) for name, time in self.anchors.items()}
        return {**sizes, "rise": published["last"] * published["gain"], **published}


def _coefficient_through(times: list[float], sizes: list[Floats]) -> Floats:
    """The K of the curve through three sizes at evenly spaced times."""
    first, middle, last = sizes
    gap = times[1] - times[0]
    # Each gain is e^(−K·gap) times the one before.
    K = np.log((middle - first) / (last - middle)) / gap
    is_level = (first == middle) & (middle == last)
    return np.where(is_level, 0.0, K)
