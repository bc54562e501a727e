"""A trial's verdict and effects, as a TreatmentComparison prints them."""

import math
import re
from collections.abc import Sequence

import pandas as pd

from growthcore.analyses.comparison.tested import AncovaResult
from growthcore.claims import FitWarning, Statement, first_supported, voided
from growthcore.numerics.ancova import Term
from growthcore.records.phrases import interval, sized, when
from growthcore.text import capital, count, listed, number, probability, quoted

_LARGER = {"weight": ("heavier", "lighter"), "length": ("longer", "shorter")}


def verdict_on(tested: AncovaResult, warnings: Sequence[FitWarning]) -> Statement:
    design, noun = tested.design, f"final {tested.units.noun}"
    replicates, levels = count(design.outcomes.plots["unit"].nunique(), design.noun), design.levels
    unknown = Statement(f"These {replicates} cannot show whether the {levels} differ.")
    basis = f"on {replicates}" + ", allowing for the start" * design.is_adjusted
    terms = {t: test["p"] for t, test in tested.terms.items() if not math.isnan(test["p"])}
    if design.composite and len(terms) > 1:
        terms.pop(("f0",), None)
    if not terms:
        return unknown
    if list(terms) == [("f0",)]:
        result = f"in {noun} ({probability(tested.p)}, {basis})"
        found = f"The {levels} differ {result}"
        found = (
            found
            if tested.p < 0.05
            else f"This trial does not show that the {levels} differ {result}"
        )
    else:
        found = f"{_on_each_term(tested, terms, noun)} ({basis})"
    uncaused = (
        f"{found}, but the design cannot show why." if min(terms.values()) < 0.05 else f"{found}."
    )
    return first_supported(
        warnings,
        Statement(f"{found}.", "difference", "cause"),
        Statement(uncaused, "difference"),
        unknown,
    )


def _on_each_term(tested: AncovaResult, terms: dict[Term, float], noun: str) -> str:
    def named(term: Term) -> str:
        return listed(quoted(tested.design.names[key]) for key in term)

    shown = {term: p for term, p in terms.items() if p < 0.05}
    joint = [f"{named(t)} together ({probability(p)})" for t, p in shown.items() if len(t) > 1]
    # Where two act together, neither has an effect of its own to speak of.
    alone = [t for t in terms if len(t) == 1 and not any(len(o) > 1 and t[0] in o for o in shown)]
    found = [*joint, *(f"{named(t)} ({probability(terms[t])})" for t in alone if t in shown)]
    unshown = listed((named(term) for term in alone if term not in shown), "or")
    if not found:
        return f"This trial does not show that the {noun} depends on {unshown}"
    rest = f"; no effect of {unshown} is shown" * bool(unshown)
    return f"The {noun} depends on {', and on '.join(found)}{rest}"


def called(tested: AncovaResult, level: str) -> str:
    """A bare number needs its column's name, as does a level of one factor among several."""
    if re.search(r"[^\W\d]", level) and (len(tested.terms) == 1 or tested.design.composite):
        return quoted(level) if level[0].islower() else level
    name = tested.design.names["f0"]
    return f"{capital(name) if name.islower() else name} {level}"


def effects_said(tested: AncovaResult, effects: pd.DataFrame, reference: str) -> list[str]:
    """Nothing, where the first factor's effect depends on another."""
    is_void = tested.means.df and "difference" in voided(tested.warnings)
    if tested.is_joint or tested.design.composite or is_void:
        return []
    units, said, end = tested.units, [], tested.design.outcomes.period[1]
    finals = tested.ponds.table.groupby("treatment")["final"].mean()
    larger, smaller = _LARGER.get(units.kind or "", ("larger", "smaller"))
    for name, effect in effects.iterrows():
        sign = 1 if effect["percent"] >= 0 else -1
        lower, upper = sorted(sign * effect[["lower", "upper"]])
        sentence = (
            f"{called(tested, str(name))}: {number(abs(effect['percent']), 2)}% "
            f"{larger if sign > 0 else smaller} than {called(tested, reference)} at "
            f"{when(end, units)}"
        )
        is_moved = abs(100 * (finals[str(name)] / finals[reference] - 1) - effect["percent"]) > 1
        sentence += " had they started alike" * bool(is_moved and tested.design.is_adjusted)
        if lower < 0 < upper:
            least, most = (number(abs(effect[end]), 2) for end in ("lower", "upper"))
            sentence += f", 95% interval {least}% {smaller} to {most}% {larger}"
        elif ends := interval(lower, upper, 2):
            sentence += f", 95% interval {ends}%"
        if effect["sooner"] * sign > 0 and lower > 0:
            lead = f"{number(abs(effect['sooner']), 2)} {units.time or 'time unit'}s"
            sentence += (
                f"; {lead} {'sooner' if sign > 0 else 'later'} to {sized(effect['target'], units)}"
            )
        said.append(f"{sentence}.")
    return said
