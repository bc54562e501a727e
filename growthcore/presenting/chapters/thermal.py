"""What is said about the choice between days and degree-days."""

from collections.abc import Iterator
from functools import partial

from growthcore.analyses.clock.choice import ClockChoice, ClockReason
from growthcore.analyses.growth.result import GrowthResult
from growthcore.presenting.blocks import Block, Column, Table, Words, plot
from growthcore.presenting.plots.thermal import temperatures
from growthcore.records.temperatures import WHAT_DEGREE_DAYS_NEED
from growthcore.records.water import WaterTemperature
from growthcore.text import Text, number, paragraph, say, verbatim

_WHY_THE_CALENDAR = {
    ClockReason.TOO_FEW_TEMPERATURES: paragraph(
        say("The curves are on the calendar."), WHAT_DEGREE_DAYS_NEED
    ),
    ClockReason.STEADY_WATER: say("The curves are on the calendar: the temperature hardly varies."),
    ClockReason.NO_BETTER: say(
        "The curves are on the calendar: the temperature does not clearly improve the fit."
    ),
    ClockReason.FIXED_IN_DAYS: say(
        "The curves are on the calendar, because you set a time or a rate, or typed an equation "
        "that holds one."
    ),
}


def counted_in_degree_days(base: float) -> Text:
    """Say which degree-days growth is counted in."""
    counted = say("Growth is counted in degree-days above {base} °C.", base=number(base))
    if base == 0:
        return counted
    return paragraph(counted, say("That base was estimated."))


def about_the_gaps(water: WaterTemperature) -> Text | None:
    """Say how many days have no temperature of their own, if any."""
    if not water.days_filled_in:
        return None
    filled = say(
        "Days with no temperature of their own: {filled} of {days}. They were filled in from the "
        "nearest readings and the other ponds.",
        filled=water.days_filled_in,
        days=int(water.is_stocked.sum()),
    )
    if not water.days_guessed:
        return filled
    far = say("Days that lie over a month from any reading: {n}.", n=water.days_guessed)
    return paragraph(filled, far)


def which_clock(result: GrowthResult) -> list[Block]:
    """Say which clock the curves are on, and why. With no temperatures there is nothing to say."""
    choice = result.clock_choice
    if choice.reason in _WHY_THE_CALENDAR:
        return [Words(_WHY_THE_CALENDAR[choice.reason], "aside", "clock")]
    if choice.degree_days is None or result.both_clocks is None:
        return []
    sentences = [
        say("Growth follows the temperature."),
        counted_in_degree_days(choice.degree_days.base),
        _about_the_lead(result.both_clocks.lead, of_one_group=result.group is not None),
    ]
    if len(choice.degree_days.crops_in(result.rows)) > 1:
        sentences.append(
            say(
                "The typical curve is for the ponds' average water, and ponds are compared at "
                "equal degree-days."
            )
        )
    return [Words(paragraph(*sentences), code="clock")]


def _about_the_lead(lead: float, of_one_group: bool) -> Text:
    if lead <= 0:
        return say("The gains within each crop show it, though the curves fit days as well.")
    if of_one_group:
        return say(
            "Degree-days beat the calendar by {lead} in AICc, over all groups.",
            lead=number(lead, 3),
        )
    return say("Degree-days beat the calendar by {lead} in AICc.", lead=number(lead, 3))


def both_clocks(result: GrowthResult) -> Iterator[Block]:
    """The water's temperature, and the best curve on each clock."""
    tried = result.clock_choice.tried
    comparison = result.both_clocks
    assert tried is not None
    assert comparison is not None
    draw = partial(temperatures, result.records, tried, result.rows)
    yield plot(say("The water's temperature"), draw)
    selections = (comparison.on_calendar, comparison.on_degree_days)
    notes = [say("used") if s is result.selection else verbatim("") for s in selections]
    columns = [
        Column("clock", say("Clock"), [say("Calendar"), tried.records.time_label]),
        Column("best", say("Best curve"), [selection.best.name for selection in selections]),
        Column("aicc", verbatim("AICc"), [s.aicc for s in selections], "one_decimal"),
        Column("note", say("Note"), notes),
    ]
    yield Table("clocks", say("Clocks"), columns)
    if gaps := about_the_gaps(tried.water):
        yield Words(gaps, "aside", "gaps")


def method(clock_choice: ClockChoice) -> Text | None:
    """How time was counted, for the report, if not in the calendar's units."""
    degree_days = clock_choice.degree_days
    if degree_days is None:
        return None
    as_known = say("The intervals take it as known.") if degree_days.base != 0 else None
    return paragraph(counted_in_degree_days(degree_days.base), as_known)
