"""A fit as it is printed: never a number that the data does not support."""

import math
import textwrap
from typing import NamedTuple

import pandas as pd

from growthcore.claims import voided
from growthcore.numerics.fitting.solution import Solution
from growthcore.numerics.solver.sample import error_name
from growthcore.records.phrases import interval, rate_unit, sized, when, with_unit
from growthcore.text import Text, decimals, number, say, say_plural, verbatim

NOT_ESTIMABLE = say("not estimable")
INTERVAL = "95% interval"
"""The name of the column of intervals in the table of estimates."""

_BLANK = verbatim("")
_LINE_WIDTH = 100
_USUAL_DIGITS = 4
# An end of an interval this many times beyond the data's scale bounds nothing.
_TOO_FAR = 1e3
# A time this many spans from 0, such as the year 2019.37, needs more than the usual digits.
_DISTANT_TIME = 30
# Relative differences below this are rounding.
_ROUNDING = 1e-6


class ShownLimits(NamedTuple):
    """The ends of a parameter's interval as they are shown, and the digits that they need."""

    lower: float
    upper: float
    digits: int


class _Cells(NamedTuple):
    """One parameter's row in the table of estimates."""

    estimate: Text
    interval: Text = _BLANK
    se: Text = _BLANK


def estimates(solution: Solution) -> pd.DataFrame:
    """A table of Text with a row for each parameter: its estimate, interval, SE and unit."""
    parameters = solution.optimum.curve.parameters
    rows = [
        [*_cells(solution, i), parameter.unit(solution.data.units)]
        for i, parameter in enumerate(parameters)
    ]
    names = [parameter.name for parameter in parameters]
    return pd.DataFrame(rows, names, ["Estimate", INTERVAL, "SE", "Unit"], dtype=object)


def limits(solution: Solution, i: int, lower: float, upper: float) -> ShownLimits:
    """Prepare an interval of the i-th parameter for showing. A far end becomes infinite."""
    parameter = solution.optimum.curve.parameters[i]
    value = solution.estimates.values[i]
    scale = solution.data.scale
    far = _TOO_FAR * max(abs(value), parameter.typical(scale))
    if abs(lower) > far:
        lower = math.copysign(math.inf, lower)
    if abs(upper) > far:
        upper = math.copysign(math.inf, upper)
    digits = _USUAL_DIGITS
    spans_from_zero = abs(value) / scale.span
    if parameter.role == "time" and _DISTANT_TIME < spans_from_zero < math.inf:
        digits += int(math.log10(spans_from_zero))
    return ShownLimits(lower, upper, digits)


def _cells(solution: Solution, i: int) -> _Cells:
    """Write the i-th parameter: its estimate, or only a bound if that is all the data gives."""
    name = solution.optimum.curve.parameters[i].name
    value = solution.estimates.values[i]
    se = solution.estimates.se[i]
    if math.isnan(value):
        return _Cells(NOT_ESTIMABLE)
    lower, upper, digits = limits(solution, i, *solution.profile(i))
    if name in solution.optimum.fixed:
        return _Cells(say("{value} (fixed)", value=number(value, digits)))
    codes = {warning.code for warning in solution.warnings if name in warning.parameters}
    may_run_off = "no_asymptote" in codes
    if math.isinf(upper) and (math.isinf(lower) or (may_run_off and lower == 0)):
        return _Cells(NOT_ESTIMABLE)
    if may_run_off and math.isinf(upper):
        return _Cells(say("at least {value}", value=number(lower, digits)))
    if may_run_off:
        return _Cells(say("at most {value}", value=number(upper, digits)))
    shown_se = _BLANK if "not_identifiable" in codes or math.isnan(se) else number(se, 3)
    return _Cells(number(value, digits), interval(lower, upper, digits), shown_se)


def constants(solution: Solution) -> list[Text]:
    """The sentences that are needed to read the parameters, such as which times t₁ and t₂ are."""
    curve = solution.optimum.curve
    units = solution.data.units
    scale = solution.data.scale
    values = dict(zip((p.name for p in curve.parameters), solution.estimates.values, strict=True))
    sentences = []
    if remark := curve.remark(values):
        sentences.append(remark)
    if not curve.uses_reference_times:
        return sentences
    t1, t2 = when(scale.t1, units), when(scale.t2, units)
    # Only the Ratkowsky curves, whose curvature is k, count sampling steps.
    if "k" in values:
        sentences.append(
            say(
                "Here t₁ is {t1}, t₂ is {t2}, and n is {n} sampling times.", t1=t1, t2=t2, n=scale.n
            )
        )
    else:
        sentences.append(say("Here t₁ is {t1}, t₂ is {t2}.", t1=t1, t2=t2))
    return sentences


def _fastest_growth(solution: Solution) -> Text:
    """Say when growth is fastest, and how fast it is then."""
    units = solution.data.units
    scale = solution.data.scale
    peak = solution.peak
    rate = with_unit(number(peak.rate, 3), rate_unit(units))
    if math.isinf(peak.rate):
        return say("The curve rises vertically at the first sample, so it has no fastest rate.")
    if peak.rate * scale.span <= _ROUNDING * scale.largest_size:
        return say("The curve does not rise.")
    end_rates = solution.optimum.rate(scale.ends)
    if all(math.isclose(end_rate, peak.rate, rel_tol=_ROUNDING) for end_rate in end_rates):
        return say("Growth is steady, at {rate}.", rate=rate)
    if peak.inside:
        return say(
            "Growth is fastest at {time} and a size of {size}: {rate}.",
            time=when(peak.time, units),
            size=sized(peak.size, units),
            rate=rate,
        )
    if peak.time > scale.first + scale.span / 2:
        return say("Growth is still speeding up at the last sample, where it is {rate}.", rate=rate)
    return say("Growth is fastest at the first sample, where it is {rate}.", rate=rate)


def _growth_index(solution: Solution) -> Text | None:
    """Give φ′ or φ, if the curve has one and no warning voids it."""
    if "index" in voided(solution.warnings):
        return None
    if math.isfinite(index := solution.index("length")):
        return say("The growth index φ′ is {index} (per year, cm).", index=decimals(index, 2))
    if math.isfinite(index := solution.index("weight")):
        return say(
            "The growth index φ is {index} (per year, g); it cannot be compared with φ′, the "
            "index for lengths.",
            index=decimals(index, 2),
        )
    return None


def summarise(solution: Solution, statistics: Text) -> str:
    """The printed form of a fit. `statistics` is the line that follows the table of estimates."""
    optimum = solution.optimum
    table = estimates(solution)
    title = say_plural(
        "{model}, {error} error, {n} measurement",
        "{model}, {error} error, {n} measurements",
        optimum.sample.n,
        model=optimum.curve.name,
        error=error_name(optimum.sample.error),
    )
    filled_columns = table.loc[:, (table != "").any()]
    lines = [title, filled_columns.to_string(), statistics]
    for sentence in (_fastest_growth(solution), _growth_index(solution), *constants(solution)):
        if sentence:
            lines.append(textwrap.fill(sentence, _LINE_WIDTH))
    for warning in solution.warnings:
        line = say("Warning: {message}", message=warning.message)
        lines.append(textwrap.fill(line, _LINE_WIDTH, subsequent_indent="  "))
    return "\n".join(lines)
