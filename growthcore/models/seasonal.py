"""Von Bertalanffy's curve with a yearly rhythm, in Somers' form."""

import numpy as np

from growthcore.arrays import Floats, exp
from growthcore.models.forms import parameters
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.form import STEEPNESS, TINY, Axis, Held, Parameterisation, Values
from growthcore.models.forms.parameters import ASYMPTOTE, GROWTH_COEFFICIENT, ORIGIN_TIME, Parameter
from growthcore.models.forms.saturating import SaturatingForm, origin_axis
from growthcore.models.forms.season import phase_axis, season_objection
from growthcore.text import Text, say
from growthcore.text.references import SOMERS_1988


class SeasonalVonBertalanffy(Curve):
    """Linf·(1 − exp(−K·(t − t0) − S(t) + S(t0))), S(t) = (C·K/2π)·sin 2π(t − ts), in years."""

    id = "seasonal_von_bertalanffy"
    contains = ("von_bertalanffy", "linear")
    name = say("Seasonal von Bertalanffy")
    equation = (
        r"Y(t) = Y_\infty\bigl(1 - e^{-K(t - t_0) - S(t) + S(t_0)}\bigr),\quad "
        r"S(t) = \dfrac{C K}{2\pi}\sin 2\pi(t - t_s)"
    )
    parameters = (
        ASYMPTOTE,
        GROWTH_COEFFICIENT,
        ORIGIN_TIME,
        Parameter(
            "C",
            "C",
            say("The season's strength: at 1, growth stops once a year"),
            "shape",
            lower=0,
            upper=1,
        ),
        parameters.time("ts", "tₛ", say("The time of year at which growth is most favoured")),
    )
    purpose = "seasons"
    suits = say("Growth that slows every winter; needs samples from several times of year.")
    references = (SOMERS_1988,)

    def size(self, t: Floats, Linf: Floats, K: Floats, t0: Floats, C: Floats, ts: Floats) -> Floats:
        """The size at each time, by the formula above."""
        w = self.scale.angular_speed
        season = C * K / w * (np.sin(w * (t - ts)) - np.sin(w * (t0 - ts)))
        return Linf * (1 - exp(-K * (t - t0) - season))

    def objection(self) -> Text | None:
        """Refuse times that cannot show a season."""
        return season_objection(self.name, self.scale)

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        return SeasonalForm(self.scale, held)


class SeasonalForm(SaturatingForm):
    """Searches Somers' curve in its own parameters, with the last size in place of Linf."""

    tries = 12
    resolution = 256

    def __init__(self, scale: DataScale, held: Held) -> None:
        super().__init__(scale, held)
        self.w = scale.angular_speed
        self.axes = (
            self.height_axis,
            self.pace_axis("K", STEEPNESS[:-3]),
            origin_axis("t0", scale),
            Axis("C", (0.3, 0.85), 0.0, 1.0),
            phase_axis("ts", 2 * np.pi / self.w, 8),
        )
        self.limit = self.limit_at(held, "K")
        self.nested = () if "C" in held else ({"C": 0.0},)

    def resolve(self, values: Values) -> Values:
        """Work out the rates and times that k(t) needs, from whichever axes this form has."""
        return {**values, "K": np.maximum(values["K"], TINY)}

    def coefficient(self, t: Floats, resolved: Values) -> Floats:
        """The growth coefficient k(t)."""
        return resolved["K"] * (1 + resolved["C"] * np.cos(self.w * (t - resolved["ts"])))

    def integral(self, t: Floats, resolved: Values) -> Floats:
        """H(t), the integral of k(t) from the time of size 0."""
        wave = np.sin(self.w * (t - resolved["ts"])) - np.sin(
            self.w * (resolved["t0"] - resolved["ts"])
        )
        total: Floats = resolved["K"] * (t - resolved["t0"] + resolved["C"] / self.w * wave)
        return total
