"""How the animals grew, in words."""

from growthcore.analyses.growth.course import Estimate, Trend
from growthcore.analyses.growth.result import GrowthResult
from growthcore.claims import Statement, first_supported, voided
from growthcore.numerics.fitting.observations import Observations
from growthcore.records.phrases import interval, rate_unit, sized, when, with_unit
from growthcore.text import Text, number, paragraph, say

# Where animals have ages of their own, the first and last of this many stretches are averaged.
_STRETCHES = 24


def as_measured(data: Observations) -> Statement:
    """The first and the last mean size, which hold whatever a curve says."""
    means = data.additive.pooled(_STRETCHES)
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


def how_they_grew(result: GrowthResult) -> list[Statement]:
    """The headline on the size and the trend, and then the numbers behind it."""
    course = result.course
    if "curve" in voided(result.warnings) or course.last_size.value <= course.first_size:
        return [as_measured(result.data)]
    units = result.records.units
    size = sized(course.last_size.value, units)
    time = when(result.period[-1], units)
    reached = say("The animals reached {size} by {time}.", size=size, time=time)
    if course.trend is None or course.trend is Trend.SHRINKING:
        headline = Statement(reached, "curve")
    elif result.clock_choice.degree_days:
        headline = Statement(paragraph(reached, _trend_on_degree_days(result)), "curve", "rate")
    else:
        headline = Statement(_size_and_trend(result, size, time), "curve", "rate")
    return [headline, _numbers(result)]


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


def _numbers(result: GrowthResult) -> Statement:
    """The sizes and rates, without those that a warning voids."""
    course = result.course
    units = result.records.units
    has_intervals = "intervals" not in voided(result.warnings)

    def written(estimate: Estimate, unit: str | None) -> Text:
        value = with_unit(number(estimate.value, 3), unit)
        if not has_intervals:
            return say("about {value}", value=value)
        return say("{value} ({range})", value=value, range=interval(estimate.lower, estimate.upper))

    last_size = written(course.last_size, units.size)
    from_the_start = say(
        "They grew from {first_size} at {time} to {last_size}.",
        first_size=sized(course.first_size, units),
        time=when(result.period[0], units),
        last_size=last_size,
    )
    sentences = [
        first_supported(
            result.warnings,
            Statement(from_the_start, "curve", "start") if course.first_size > 0 else None,
            Statement(say("They grew to {size}.", size=last_size), "curve"),
        )
    ]
    # Once growth has stopped, its rate is a string of zeros that tells nothing.
    if course.trend not in (None, Trend.STOPPED):
        rate = written(course.last_rate, rate_unit(units))
        sentences.append(Statement(say("At the end they were gaining {rate}.", rate=rate), "rate"))
    if course.trend and course.has_earlier_peak and not result.clock_choice.degree_days:
        fastest = say(
            "They grew fastest at {time}, gaining {rate}.",
            time=when(course.peak_time, units),
            rate=written(course.peak_rate, rate_unit(units)),
        )
        sentences.append(Statement(fastest, "rate"))

    claims = [claim for sentence in sentences for claim in sentence.claims]
    if has_intervals:
        claims.append("intervals")
    return Statement(paragraph(*(sentence.text for sentence in sentences)), *claims)
