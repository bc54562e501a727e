"""What a forecast says about the water and the seasons."""

import math
from collections.abc import Iterator

from growthcore.analyses.forecast.planning import Plan, Status
from growthcore.presenting.blocks import Block, Column, Table, Words, cautions
from growthcore.presenting.chapters.thermal import about_the_gaps, counted_in_degree_days
from growthcore.records.temperatures import WHAT_DEGREE_DAYS_NEED
from growthcore.text import Text, month_name, number, paragraph, say, say_plural

# In °C. Unless the user tries another change, the effect of this one is told.
_USUAL_WHAT_IF = 2.0


def about_the_clock(plan: Plan) -> Text | None:
    """Say that the forecast counts degree-days, and in which water. It is None if it does not."""
    scale = plan.farm.time_scale
    if scale.base is None or scale.water is None:
        return None
    sentences = [counted_in_degree_days(scale.base)]
    if scale.water.monthly and scale.water.typed_months:
        sentences.append(say("The time ahead has the monthly temperatures that you gave."))
    elif scale.water.monthly:
        sentences.append(say("The time ahead has the monthly temperatures of your records."))
    if scale.is_presumed:
        sentences.append(say("Your samples do not prove it yet, but the winters are cold."))
    if scale.departs_from_fit:
        sentences.append(
            say("Fit counts days, since it does not use the dates or months typed here.")
        )
    return paragraph(*sentences)


def what_if(plan: Plan) -> Text | None:
    """Say that the water ahead is taken as warmer or colder, if it is."""
    warmer = plan.choices.warmer
    if not warmer or plan.farm.time_scale.base is None:
        return None
    if warmer > 0:
        return say("That is with the water {change} °C warmer.", change=number(warmer))
    return say("That is with the water {change} °C colder.", change=number(-warmer))


def about_the_water(plan: Plan) -> Iterator[Block]:
    """The tab on the season."""
    water = plan.farm.time_scale.water
    if plan.choices.monthly and (water is None or not water.monthly):
        yield Words(say("The season is not allowed for: that needs the date of time 0."))
        return
    if water is None:
        missing = say("The season is not allowed for. Give twelve monthly values, or temperatures.")
        yield Words(paragraph(missing, WHAT_DEGREE_DAYS_NEED))
        return
    if plan.farm.time_scale.base is None:
        yield Words(say("Growth does not clearly follow the temperature, so days are counted."))
    else:
        yield from _effect_of_warmer_water(plan)
    if water.monthly:
        columns = [
            Column(str(month), month_name(month), [round(celsius, 1)])
            for month, celsius in enumerate(water.monthly, 1)
        ]
        yield Table("usual_water", say("Usual water (°C)"), columns)
    if gaps := about_the_gaps(water):
        yield Words(gaps, "aside", "gaps")


def _effect_of_warmer_water(plan: Plan) -> Iterator[Block]:
    change = plan.choices.warmer or _USUAL_WHAT_IF
    usual = plan.farm.outlook(plan.pond)
    changed = plan.farm.outlook(plan.pond, change)
    if usual is None or changed is None or plan.calendar["status"][plan.pond] != Status.AHEAD:
        return
    sooner = (usual.time_to(plan.target) - changed.time_to(plan.target)) * plan.farm.days_per_unit
    if not math.isfinite(sooner):
        return
    degrees = say("+{number}", number=number(change)) if change > 0 else number(change)
    if sooner >= 0:
        effect = say_plural(
            "At {change} °C, {pond} reaches the target {n} day sooner.",
            "At {change} °C, {pond} reaches the target {n} days sooner.",
            round(sooner),
            change=degrees,
            pond=plan.pond,
        )
    else:
        effect = say_plural(
            "At {change} °C, {pond} reaches the target {n} day later.",
            "At {change} °C, {pond} reaches the target {n} days later.",
            round(-sooner),
            change=degrees,
            pond=plan.pond,
        )
    yield Words(effect, code="what_if")
    yield from cautions(
        warning
        for warning in changed.warnings
        if warning.code == "untried_warmth" and warning not in plan.warnings
    )
