"""Equations from the literature, for users to pick and edit."""

from dataclasses import dataclass

from growthcore.models.typed.equation import Equation, read_equation
from growthcore.records.units import PER_YEAR, Units
from growthcore.text import Text, references, say
from growthcore.text.citations import Reference


@dataclass(frozen=True)
class ReadyMade:
    """An equation in which {Y} stands for L or W, and {w} for 2π a year."""

    name: Text
    suits: Text
    template: str
    references: tuple[Reference, ...]

    def formula(self, units: Units) -> str:
        """The equation for these sizes and times. Times of no known unit are taken as years."""
        year = PER_YEAR.get(units.time or "", 1)
        speed = "2*pi" if year == 1 else f"2*pi/{year:.6g}"
        letter = "W" if units.kind == "weight" else "L"
        return self.template.format(Y=letter, w=speed)


# The limits rule out a mirror image of the same curve, in which the parameters swap meanings.
READY_MADE = {
    "weibull": ReadyMade(
        say("Weibull (Janoschek)"),
        say("An S-shape whose bend can come early or late."),
        "{Y}inf - ({Y}inf - {Y}0)*exp(-(K*t)^c); K > 0; c > 0",
        (references.RATKOWSKY_1983,),
    ),
    "schnute_richards": ReadyMade(
        say("Schnute-Richards"),
        say("Holds most classic curves as special cases, and needs many ages."),
        "{Y}inf*(1 - a*exp(-K*t^c))^(1/b); K > 0; c > 0",
        (references.SCHNUTE_RICHARDS_1990,),
    ),
    "morgan_mercer_flodin": ReadyMade(
        say("Morgan-Mercer-Flodin"),
        say("An S-shape that nears its maximum slowly."),
        "({Y}0*h^c + {Y}inf*t^c)/(h^c + t^c); h > 0; c > 0",
        (references.RATKOWSKY_1983,),
    ),
    # Maunder and others write it with ln(1 + e^(k·(t − t50))), which overflows at great ages.
    "growth_cessation": ReadyMade(
        say("Growth cessation"),
        say("Steady growth that stops around one age, as in tunas."),
        "{Y}0 + r*(ln(1 + exp(k*t50)) - ln(1 + exp(-k*(t - t50))))/k; k > 0",
        (references.MAUNDER_2018,),
    ),
    "logistic_with_floor": ReadyMade(
        say("Logistic with a floor"),
        say("An even S-shape that starts from a size above 0."),
        "{Y}0 + ({Y}inf - {Y}0)/(1 + exp(-K*(t - ti))); K > 0",
        (references.RATKOWSKY_1990,),
    ),
    "somers": ReadyMade(
        say("Somers with C free"),
        say("Seasonal growth in which the animals may shrink in winter."),
        "{Y}inf*(1 - exp(-K*(t - t0) - C*K/({w})*(sin({w}*(t - ts)) - sin({w}*(t0 - ts))))); C > 0",
        (references.SOMERS_1988,),
    ),
}


def ready_made_like(equation: Equation, units: Units) -> ReadyMade | None:
    """The ready-made equation that this one is, under any name. None if it was changed."""
    for ready_made in READY_MADE.values():
        original = read_equation(ready_made.formula(units))
        if (original.tree, original.limits) == (equation.tree, equation.limits):
            return ready_made
    return None
