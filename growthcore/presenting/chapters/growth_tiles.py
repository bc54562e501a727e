"""The large numbers of the Fit page. None is shown that a warning voids."""

from collections.abc import Iterator, Sequence

import numpy as np

from growthcore.analyses.growth.checks import Check
from growthcore.analyses.growth.course import Estimate, Trend
from growthcore.analyses.growth.result import GrowthResult, Sureness
from growthcore.claims import Claim, voided
from growthcore.presenting.blocks import Tile, Tiles, Tone
from growthcore.presenting.chapters.growth import curve_tells_the_growth, measured_means
from growthcore.records.phrases import interval_around, sized, when, with_unit
from growthcore.records.rates import Rates
from growthcore.records.units import Units
from growthcore.text import Text, number, say, say_plural

# Over this many days or weeks, a fraction of one is more than the peak's time can be told to.
_FEWEST_FOR_WHOLE_TIMES = 20
_ABOUT_THE_RANGE = say(
    "Read off the best curve. The true value probably lies in the range below it, which is a 95% "
    "interval."
)
_SURENESS: dict[Sureness, tuple[Text, Tone | None]] = {
    Sureness.CLEAR: (say("clearly the best"), None),
    Sureness.CONTESTED: (say("others are close"), None),
    Sureness.POOR_FIT: (say("but it fits poorly"), "fail"),
    Sureness.NO_GROWTH: (say("but it shows no growth"), "fail"),
    Sureness.TOO_FEW_MEASUREMENTS: (say("too few sizes to be sure"), "caution"),
    Sureness.ONLY_CURVE: (say("the only one fitted"), None),
}


def growth_tiles(result: GrowthResult, rates: Rates) -> Tiles:
    """The last size, the rates, the best curve and its checks."""
    if curve_tells_the_growth(result):
        numbers = list(_from_the_curve(result, rates))
    else:
        numbers = list(_as_measured(result, rates))
    sureness, tone = _SURENESS[result.sureness]
    about = say("The curve that follows the sizes most closely. The Ranking tab has them all.")
    best = Tile("best", say("Best curve"), result.fit.name, sureness, tone, help=about)
    return Tiles([*numbers, best, _checks_tile(result.detail.checks)])


def _from_the_curve(result: GrowthResult, rates: Rates) -> Iterator[Tile]:
    course = result.course
    units = result.records.units
    rate_unit = rates.unit(units.size)
    last_time = result.period[-1]

    def tile(id: str, label: Text, estimate: Estimate, unit: str | None, claim: Claim) -> Tile:
        value = with_unit(number(estimate.value, 3), unit)
        if "intervals" in voided(result.warnings):
            return Tile(id, label, value, say("a rough estimate"), claims=frozenset({claim}))
        limits = interval_around(estimate.value, estimate.lower, estimate.upper)
        claims = frozenset({claim, "intervals"})
        return Tile(id, label, value, limits, claims=claims, help=_ABOUT_THE_RANGE)

    yield tile("size", _size_at(last_time, units), course.last_size, units.size, "curve")
    label = say("Gain at {time}", time=when(last_time, units))
    if course.trend is Trend.STOPPED:
        # Once growth has stopped, its rate is a string of zeros that tells nothing.
        detail = say("growth has stopped")
        yield Tile("gain", label, say("Almost none"), detail, claims=frozenset({"rate"}))
    elif course.trend and course.last_rate_holds:
        yield tile("gain", label, course.last_rate.times(rates.factor), rate_unit, "rate")
    if course.trend and course.has_earlier_peak and not result.clock_choice.degree_days:
        is_long = np.ptp(result.period) >= _FEWEST_FOR_WHOLE_TIMES
        peak_time = round(course.peak_time) if is_long else course.peak_time
        label = say("Fastest gain, at {time}", time=when(peak_time, units))
        yield tile("fastest", label, course.peak_rate.times(rates.factor), rate_unit, "rate")
    else:
        yield _average_gain(result, rates)


def _as_measured(result: GrowthResult, rates: Rates) -> Iterator[Tile]:
    means = measured_means(result.data)
    units = result.records.units
    size = sized(means.mean[-1], units)
    yield Tile("size", _size_at(means.time[-1], units), size, say("the measured mean"))
    # Animals that were tagged at many sizes have no common start to gain from.
    if not any(warning.code == "no_ages" for warning in result.warnings):
        yield _average_gain(result, rates)


def _average_gain(result: GrowthResult, rates: Rates) -> Tile:
    """From the first measured mean to the last, which holds whatever a curve says."""
    means = measured_means(result.data)
    units = result.records.units
    gain = (means.mean[-1] - means.mean[0]) / (means.time[-1] - means.time[0]) * rates.factor
    period = say(
        "{first} to {last}", first=when(means.time[0], units), last=when(means.time[-1], units)
    )
    value = with_unit(number(gain, 3), rates.unit(units.size))
    about = say("From the first measured mean to the last.")
    return Tile("average", say("Average gain"), value, period, help=about)


def _size_at(time: float, units: Units) -> Text:
    if units.kind == "length":
        return say("Length at {time}", time=when(time, units))
    if units.kind == "weight":
        return say("Weight at {time}", time=when(time, units))
    return say("Size at {time}", time=when(time, units))


def _checks_tile(checks: Sequence[Check]) -> Tile:
    statuses = [check.status for check in checks]
    passed = say("{passed} of {total} pass", passed=statuses.count("pass"), total=len(checks))
    tone: Tone
    if failed := statuses.count("fail"):
        detail = say_plural("{n} fails: see Diagnostics", "{n} fail: see Diagnostics", failed)
        tone = "fail"
    elif "caution" in statuses:
        detail, tone = say("see Diagnostics"), "caution"
    else:
        detail, tone = say("the fit can be used"), "pass"
    about = say("Five tests of whether the best curve can be trusted. Diagnostics explains each.")
    return Tile("checks", say("Checks"), passed, detail, tone, help=about)
