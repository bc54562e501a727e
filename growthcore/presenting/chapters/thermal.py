"""What is said about degree-days."""

import math
from collections.abc import Iterator
from functools import partial

import pandas as pd

from growthcore.analyses.clock import DegreeDayFit
from growthcore.analyses.growth.result import GrowthResult
from growthcore.analyses.growth.selection import ModelSelection
from growthcore.presenting.blocks import Block, Sheet, Words, plot
from growthcore.presenting.plots.thermal import temperatures
from growthcore.records.temperatures import NEEDED
from growthcore.records.water import WaterTemperature
from growthcore.text import number


def degree_days_above(base: float) -> str:
    return f"degree-days above {base:g} °C" + ", a base that was estimated" * (base != 0)


def gaps(warmth: WaterTemperature) -> str:
    days = int(warmth.is_stocked.sum())
    return (
        f"Of {days:,} days in the ponds, {warmth.filled:,} have no temperature of their own, and "
        "were filled in from the nearest readings and the other ponds."
    ) * bool(warmth.filled) + (
        f" {warmth.guessed:,} of those lie over a month from any reading."
    ) * bool(warmth.guessed)


def which_clock(view: GrowthResult) -> list[Block]:
    if view.tried is None:
        is_unused = view.records.measuring("temperature") and not any(view.choices.fixed.values())
        return [
            Words(f"The curves are on the calendar: degree-days need {NEEDED}.", "aside")
        ] * bool(is_unused)
    if view.thermal is None:
        why = "hardly varies" if math.isnan(view.tried.lead) else "does not clearly improve the fit"
        return [Words(f"The curves are on the calendar: the temperature {why}.", "aside")]
    several = len(view.thermal.crops(view.group)) > 1
    said = (
        f"Growth follows the temperature, so the curves run on "
        f"{degree_days_above(view.thermal.base)}. They beat the calendar by "
        f"{number(view.thermal.lead, 3)} in AICc{', over all groups' * bool(view.group)}."
    )
    said += several * (
        " The typical curve is for the ponds' average water, and ponds are compared at equal "
        "degree-days."
    )
    return [Words(said)]


def both_clocks(view: GrowthResult, thermal: DegreeDayFit) -> Iterator[Block]:
    yield plot("The water's temperature", partial(temperatures, view.records, thermal, view.group))
    on_degrees = ModelSelection(thermal.analysis, view.group, view.choices.to_fit(view.records))
    clocks = {"Calendar": view.on_days, thermal.analysis.records.time_label: on_degrees}
    rows = [
        (
            clock,
            answer.best.name,
            answer.aicc,
            "used" * ((answer is on_degrees) == thermal.is_better),
        )
        for clock, answer in clocks.items()
    ]
    yield Sheet("Clocks", pd.DataFrame(rows, columns=["Clock", "Best curve", "AICc", "Note"]))
    if said := gaps(thermal.warmth):
        yield Words(said, "aside")


def method(view: GrowthResult) -> str:
    if view.thermal is None:
        return ""
    taken = " The intervals take that base as known." * (view.thermal.base != 0)
    return f" Time was counted in {degree_days_above(view.thermal.base)}.{taken}"
