"""Von Bertalanffy's curve with one growth coefficient before a pivot, and another after."""

from dataclasses import replace

import numpy as np

from growthcore.arrays import Floats, exp
from growthcore.models.forms import parameters
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.form import TINY, Axis, Held, Parameterisation, Values, time_axis
from growthcore.models.forms.parameters import ASYMPTOTE
from growthcore.models.forms.saturating import SaturatingForm, origin_axis
from growthcore.text import Text, number, say
from growthcore.text.references import PORCH_2002

# Each gap between times costs a search of its own. With more than this, neighbours share one.
_MOST_GAPS = 64
# Coefficients that differ by less than this share are equal, and there is no pivot.
_SAME_COEFFICIENT = 1e-6
# With fewer times, leaving out the two end gaps would leave no gap for the pivot.
_FEWEST_TIMES_TO_SKIP_ENDS = 4
# The first of these that is not held follows from the pivot, and needs no axis.
_REPLACED_BY_PIVOT = ("t2", "K2", "K1", "t1")
# The ends of the axes `ratio` and `lead`, which lie far beyond any real value.
_LEAST_RATIO = 1e-6
_MOST_RATIO = 1e6
_MOST_LEAD = 1e6
# K1 and K2 each act on only part of the span, so they may be this much steeper than other rates.
_ROOM_FOR_RATES = 1e3


class DoubleVonBertalanffy(Curve):
    """(K1, t1) before the pivot tp = (K2·t2 − K1·t1)/(K2 − K1), and (K2, t2) after it."""

    id = "double_von_bertalanffy"
    contains = ("von_bertalanffy", "linear")
    name = say("Double von Bertalanffy")
    equation = (
        r"Y(t) = Y_\infty \cdot \begin{cases} 1 - e^{-K_1(t - t_1)} & t < t_p \\ "
        r"1 - e^{-K_2(t - t_2)} & t \ge t_p \end{cases}\qquad "
        r"t_p = \dfrac{K_2 t_2 - K_1 t_1}{K_2 - K_1}"
    )
    parameters = (
        ASYMPTOTE,
        parameters.rate("K1", "K₁", say("The growth coefficient before the pivot")),
        parameters.time("t1", "t₁", say("The time at which the early curve's size would be 0")),
        parameters.rate("K2", "K₂", say("The growth coefficient after the pivot")),
        parameters.time("t2", "t₂", say("The time at which the late curve's size would be 0")),
    )
    purpose = "long lives"
    suits = say("Growth that changes pace abruptly, as at maturity.")
    references = (PORCH_2002,)

    def size(
        self, t: Floats, Linf: Floats, K1: Floats, t1: Floats, K2: Floats, t2: Floats
    ) -> Floats:
        """The size at each time, by the formula above."""
        early = t < np.divide(K2 * t2 - K1 * t1, K2 - K1)
        return Linf * (1 - exp(np.where(early, -K1 * (t - t1), -K2 * (t - t2))))

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        return DoubleForm(self.scale, held)

    def remark(self, estimates: Held) -> Text | None:
        """Say where the pivot is, if the two coefficients differ."""
        K1, t1, K2, t2 = (estimates[name] for name in ("K1", "t1", "K2", "t2"))
        if abs(K2 - K1) > _SAME_COEFFICIENT * K1:
            pivot = (K2 * t2 - K1 * t1) / (K2 - K1)
            return say("The pace changes at the pivot, time {pivot}.", pivot=number(pivot))
        return None


class DoubleForm(SaturatingForm):
    """Searches the pivot itself, gap by gap, and lets the first parameter not held follow from it.

    `ratio` is K2/K1. With nothing held, `pace` is the average k(t) over the data, and `lead` is
    the growth before the first time as a share of the growth since.
    """

    tries = 9
    resolution = 128

    def __init__(self, scale: DataScale, held: Held) -> None:
        super().__init__(scale, held)
        ratio = Axis(
            "ratio", (0.02, 0.1, 0.3, 0.6, 1.7, 4.0, 20.0), _LEAST_RATIO, _MOST_RATIO, warp="exp"
        )
        free = [name for name in _REPLACED_BY_PIVOT if name not in held]
        if len(free) == len(_REPLACED_BY_PIVOT):
            lead = Axis(
                "lead", (-0.05, 0.01, 0.08, 0.25, 0.7, 2.0), -1.0, _MOST_LEAD, 0.3, warp="sinh"
            )
            # A pivot within an end gap frees one size only, as does a pivot at the next time.
            inner = scale.times[1:-1] if scale.n >= _FEWEST_TIMES_TO_SKIP_ENDS else scale.times
            self.axes = (
                self.height_axis,
                self.pace_axis("pace"),
                lead,
                ratio,
                _pivot_axis(inner, scale),
            )
            self.limit = self.limit_at(held, "pace")
            self.nested = ({"ratio": 1.0},)
            return
        axes = {
            "K1": replace(
                self.pace_axis("K1"), upper=_ROOM_FOR_RATES * scale.steepest / scale.span
            ),
            "t1": origin_axis("t1", scale),
            "K2": replace(
                self.pace_axis("K2"), upper=_ROOM_FOR_RATES * scale.steepest / scale.span
            ),
            "t2": time_axis("t2", scale, (0.0,), latest=scale.last),
            "tp": _pivot_axis(scale.times, scale),
        }
        # With all four held, it is the pivot that follows from them.
        del axes[free[0] if free else "tp"]
        if "K2" not in held:
            if "K2" in axes:
                axes["K2"] = ratio
            self.limit = self.limit_at(held, "K1")
        self.axes = (self.height_axis, *axes.values())

    def resolve(self, values: Values) -> Values:
        """Work out the rates and times that k(t) needs, from whichever axes this form has."""
        scale = self.scale
        resolved = dict(values)
        if "pace" in values:
            pace = np.maximum(values["pace"], TINY)
            relative = scale.span / (
                values["tp"] - scale.first + values["ratio"] * (scale.last - values["tp"])
            )
            resolved["K1"] = pace * relative
            resolved["t1"] = scale.first - values["lead"] * scale.span / relative
        elif "tp" not in values:
            pivot = (values["K2"] * values["t2"] - values["K1"] * values["t1"]) / (
                values["K2"] - values["K1"]
            )
            resolved["tp"] = np.where((scale.first <= pivot) & (pivot <= scale.last), pivot, np.nan)
        elif "t1" not in values:
            resolved["t1"] = values["tp"] - values["K2"] / values["K1"] * (
                values["tp"] - values["t2"]
            )
        if "t2" in values:
            ratio = (resolved["tp"] - resolved["t1"]) / (resolved["tp"] - values["t2"])
            resolved["ratio"] = np.where(ratio > 0, ratio, np.nan)
        resolved["K1"] = (
            np.maximum(resolved["K1"], TINY)
            if "K1" in resolved
            else values["K2"] / resolved["ratio"]
        )
        if "ratio" not in resolved:
            resolved["ratio"] = values["K2"] / resolved["K1"]
        resolved["K2"] = resolved["K1"] * resolved["ratio"]
        resolved["t2"] = resolved["tp"] - (resolved["tp"] - resolved["t1"]) / resolved["ratio"]
        return resolved

    def coefficient(self, t: Floats, resolved: Values) -> Floats:
        """The growth coefficient k(t)."""
        return np.where(t < resolved["tp"], resolved["K1"], resolved["K2"])

    def integral(self, t: Floats, resolved: Values) -> Floats:
        """H(t), the integral of k(t) from the time of size 0."""
        early, late = (
            np.minimum(t, resolved["tp"]) - resolved["t1"],
            np.maximum(t - resolved["tp"], 0),
        )
        total: Floats = resolved["K1"] * (early + resolved["ratio"] * late)
        return total


def _pivot_axis(times: Floats, scale: DataScale) -> Axis:
    """An axis for the pivot, on which each gap between times is a cell of its own.

    The RSS has a kink wherever the pivot crosses a time, and a descent cannot cross a kink.
    """
    places = np.linspace(0, len(times) - 1, min(len(times), _MOST_GAPS + 1)).round().astype(int)
    edges = times[places]
    middles = (edges[:-1] + edges[1:]) / 2
    return Axis("tp", [*middles], edges[0], edges[-1], scale.span, scale.first, cells=[*edges])
