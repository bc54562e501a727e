"""Porch's damped curves, in which the growth coefficient itself declines with age."""

import numpy as np

from growthcore.arrays import Floats, exp
from growthcore.models.forms import parameters
from growthcore.models.forms.curve import Curve
from growthcore.models.forms.damped import DampedForm, SeasonalDampedForm
from growthcore.models.forms.form import Held, Parameterisation
from growthcore.models.forms.parameters import ASYMPTOTE, ORIGIN_TIME
from growthcore.models.forms.season import season_objection
from growthcore.text import Text, say
from growthcore.text.references import PORCH_2002

_B1 = r"B_1 = \dfrac{k_1}{\lambda_1}\bigl(e^{-\lambda_1 t} - e^{-\lambda_1 t_0}\bigr)"


class Damped(Curve):
    """dy/dt = k(t)·(Linf − y), with k(t) = k0 + k1·exp(−lambda1·t)."""

    id = "damped"
    contains = ("von_bertalanffy", "linear")
    name = say("Damped")
    equation = rf"Y(t) = Y_\infty\bigl(1 - e^{{B_1 - k_0(t - t_0)}}\bigr),\quad {_B1}"
    parameters = (
        ASYMPTOTE,
        parameters.rate(
            "k0", "k₀", say("The growth coefficient in old age"), positive=False, lower=0
        ),
        ORIGIN_TIME,
        parameters.rate(
            "k1", "k₁", say("The extra growth coefficient at time 0"), positive=False, lower=0
        ),
        parameters.rate("lambda1", "λ₁", say("How quickly that extra fades")),
    )
    purpose = "long lives"
    suits = say("Fast growth when young that fades smoothly into slow, lasting growth.")
    references = (PORCH_2002,)

    def size(
        self, t: Floats, Linf: Floats, k0: Floats, t0: Floats, k1: Floats, lambda1: Floats
    ) -> Floats:
        """The size at each time, by the formula above."""
        B1 = k1 / lambda1 * (exp(-lambda1 * t) - exp(-lambda1 * t0))
        return Linf * (1 - exp(B1 - k0 * (t - t0)))

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        return DampedForm(self.scale, held)


class SeasonalDamped(Curve):
    """The damped curve, with k2·exp(−lambda2·t)·sin 2π(t − tc) added to k(t), which stays ≥ 0."""

    id = "seasonal_damped"
    contains = (*Damped.contains, "damped", "seasonal_von_bertalanffy")
    name = say("Seasonal damped")
    equation = (
        r"\dfrac{dY}{dt} = \bigl[k_0 + k_1 e^{-\lambda_1 t} + k_2 e^{-\lambda_2 t}"
        r"\sin 2\pi(t - t_c)\bigr](Y_\infty - Y),\quad Y(t_0) = 0"
    )
    parameters = (
        *Damped.parameters,
        parameters.rate(
            "k2", "k₂", say("The season's strength at time 0"), positive=False, lower=0
        ),
        parameters.rate(
            "lambda2", "λ₂", say("How quickly the season fades with age"), positive=False, lower=0
        ),
        parameters.time("tc", "t꜀", say("The time of year at which the good season begins")),
    )
    purpose = "seasons"
    suits = say(
        "The damped curve with seasons that fade with age; needs many ages and times of year."
    )
    references = (PORCH_2002,)

    def size(
        self, t: Floats, Linf: Floats, k0: Floats, t0: Floats, k1: Floats, lambda1: Floats,
        k2: Floats, lambda2: Floats, tc: Floats,
    ) -> Floats:  # fmt: skip
        """The size at each time, by the formula above."""
        w = self.scale.angular_speed

        def g(t: Floats) -> Floats:
            return exp(-lambda2 * t) * (w * np.cos(w * (tc - t)) - lambda2 * np.sin(w * (tc - t)))

        B1 = k1 / lambda1 * (exp(-lambda1 * t) - exp(-lambda1 * t0))
        B2 = k2 * (g(t) - g(t0)) / (w**2 + lambda2**2)
        return Linf * (1 - exp(B1 + B2 - k0 * (t - t0)))

    def objection(self) -> Text | None:
        """Refuse times that cannot show a season."""
        return season_objection(self.name, self.scale)

    def form(self, held: Held) -> Parameterisation:
        """The coordinates to search in, given the parameters that are held."""
        return SeasonalDampedForm(self.scale, held)
