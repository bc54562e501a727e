"""How the animals grew, in words."""

from growthcore.analyses.growth.course import Trend
from growthcore.analyses.growth.result import GrowthResult
from growthcore.claims import Statement, voided
from growthcore.numerics.fitting.observations import Observations
from growthcore.numerics.solver.sample import Sample
from growthcore.records.phrases import sized, when
from growthcore.text import Text, paragraph, say

# Where animals have ages of their own, the first and last of this many stretches are averaged.
_STRETCHES = 24


def measured_means(data: Observations) -> Sample:
    """The mean size at each time, or in each stretch of ages."""
    return data.additive.pooled(_STRETCHES)


def as_measured(data: Observations) -> Statement:
    """The first and the last mean size, which hold whatever a curve says."""
    means = measured_means(data)
    units = data.units
    return Statement(
        say(
            "The measured mean went from {first_size} at {first_time} to {last_size} at "
            "{last_time}.",
            first_size=sized(means.mean[0], units),
            first_time=when(means.time[0], units),
            last_size=sized(means.mean[-1], units),
            last_time=when(means.time[-1], units),
        )
    )


def curve_tells_the_growth(result: GrowthResult) -> bool:
    """Whether the sizes and rates can be read off the best curve."""
    course = result.course
    return "curve" not in voided(result.warnings) and course.last_size.value > course.first_size


def how_they_grew(result: GrowthResult) -> Statement:
    """The headline: the size that was reached, and the trend."""
    if not curve_tells_the_growth(result):
        return as_measured(result.data)
    course = result.course
    units = result.records.units
    size = sized(course.last_size.value, units)
    time = when(result.period[-1], units)
    reached = say("The animals reached {size} by {time}.", size=size, time=time)
    if course.trend is None or course.trend is Trend.SHRINKING:
        return Statement(reached, "curve")
    if result.clock_choice.degree_days:
        return Statement(paragraph(reached, _trend_on_degree_days(result)), "curve", "rate")
    return Statement(_size_and_trend(result, size, time), "curve", "rate")


def _size_and_trend(result: GrowthResult, size: Text, time: Text) -> Text:
    trend = result.course.trend
    is_cooling = any(warning.code == "cooling" for warning in result.warnings)
    if trend in (Trend.SLOWING, Trend.STOPPED) and is_cooling:
        return say(
            "The animals reached {size} by {time}, and their growth slowed as the water cooled.",
            size=size,
            time=time,
        )
    if trend is Trend.STOPPED:
        return say(
            "The animals reached {size} by {time}, and have stopped growing.", size=size, time=time
        )
    if trend is Trend.SLOWING:
        return say(
            "The animals reached {size} by {time}, and their growth is slowing.",
            size=size,
            time=time,
        )
    if trend is Trend.SPEEDING_UP and result.course.slowed_before:
        return say(
            "The animals reached {size} by {time}, and their growth is picking up again.",
            size=size,
            time=time,
        )
    if trend is Trend.SPEEDING_UP:
        return say(
            "The animals reached {size} by {time}, and their growth is still speeding up.",
            size=size,
            time=time,
        )
    return say(
        "The animals reached {size} by {time}, and their growth is not clearly slowing.",
        size=size,
        time=time,
    )


def _trend_on_degree_days(result: GrowthResult) -> Text:
    match result.course.trend:
        case Trend.STOPPED:
            return say("They have stopped growing.")
        case Trend.SLOWING:
            return say("For each degree-day, their growth is slowing.")
        case Trend.SPEEDING_UP if result.course.slowed_before:
            return say("For each degree-day, their growth is picking up again.")
        case Trend.SPEEDING_UP:
            return say("For each degree-day, their growth is still speeding up.")
    return say("For each degree-day, their growth is not clearly slowing.")
