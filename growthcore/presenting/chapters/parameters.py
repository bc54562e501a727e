"""One curve's parameters, and what follows from them. A number that a warning voids is marked."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.growth.derived import Derived, derived_quantities
from growthcore.analyses.growth.detail import CurveDetail
from growthcore.analyses.growth.maximum import Maximum, widened_maximum
from growthcore.analyses.growth.result import GrowthResult, detail_of
from growthcore.claims import asymptote_in_doubt, voided
from growthcore.models import find_curve
from growthcore.models.typed.curve import TypedCurve
from growthcore.numerics.fitting.fit import Fit, internals, statistics_line
from growthcore.numerics.fitting.ranking import Ranking
from growthcore.numerics.fitting.summary import INTERVAL, constants, estimates, limits
from growthcore.numerics.inference.skewness import skewness_class
from growthcore.numerics.solver.sample import error_name
from growthcore.presenting.blocks import (
    UNSUPPORTED,
    Block,
    Column,
    Equation,
    Table,
    Words,
    cautions,
)
from growthcore.presenting.equations import with_values
from growthcore.records.phrases import (
    interval,
    rate_unit,
    sized,
    time_digits,
    time_unit_plural,
    when,
)
from growthcore.records.rates import Rates, rates_for
from growthcore.records.units import Units
from growthcore.text import Text, listed, number, paragraph, quoted, say, verbatim

_BLANK = verbatim("")
# A time above this is a calendar year or a count of degree-days, and needs more digits.
_LARGE_TIME = 1_000


class _Quantity(NamedTuple):
    """A row of the table of derived quantities."""

    name: Text
    estimate: Text
    interval: Text
    unit: Text


def about_the_parameters(
    result: GrowthResult, detail: CurveDetail, target: float | None, rates: Rates, fits: FitCache
) -> Iterator[Block]:
    """The tab of parameters, for the curve in detail."""
    fit = detail.fit
    units = result.records_on_clock.units
    if target:
        yield Words(_time_to(result, detail, target), code="time_to")
    if detail.population:
        yield Words(say("The {model} curve, for a typical animal:", model=fit.name))
    else:
        yield Words(say("The {model} curve:", model=fit.name))
    yield Equation(find_curve(fit.model).equation_in(units))
    if (values := estimable(fit)).notna().all():
        yield Equation(
            with_values(find_curve(fit.model), units, dict(zip(values.index, values, strict=True)))
        )

    if issubclass(curve := find_curve(fit.model), TypedCurve):
        yield Words(say("As it was typed: {equation}", equation=curve.typed.formula), "aside")

    maximum = widened_maximum(fit, result.plausible)
    seasonal = voided(warning for warning in result.warnings if warning.code == "cooling")
    yield parameter_table(detail, maximum, seasonal)
    if maximum:
        yield Words(_about_the_maximum(maximum, units), code="rivals_disagree")
    if fit is not result.fit:
        yield from cautions(fit.warnings)
    if notes := _notes(result, detail):
        yield Words(notes, "aside")
    derived = derived_quantities(detail, result.period_on_clock)
    # On degree-days the fastest growth is for one degree-day, which is no period to convert.
    its_rates = rates_for(result.records_on_clock, rates.period)
    yield derived_table(derived, units, voided(result.warnings), its_rates)
    if derived.index is None:
        yield from _index_of_von_bertalanffy(result, fits)
    yield estimates_table(result.selection.ranking, units)


def parameter_table(
    detail: CurveDetail, maximum: Maximum | None, also_void: Collection[str] = ()
) -> Table:
    """Each parameter's estimate, intervals, unit and meaning."""
    fit = detail.fit
    parameters = find_curve(fit.model).parameters
    units = internals(fit).data.units
    cells = estimates(internals(fit))
    has_interval = cells[INTERVAL] != ""
    void = {*voided(fit.warnings), *also_void}
    if "Linf" in void:
        void.add(find_curve(fit.model).asymptote or "")
    is_void = has_interval & cells.index.isin(void)
    values = [with_mark_if_void(*pair) for pair in zip(cells["Estimate"], is_void, strict=True)]

    def written(ends: pd.DataFrame) -> list[Text]:
        if maximum:
            ends.loc[maximum.parameter] = list(maximum.widen(*ends.loc[maximum.parameter]))
        return [
            interval(*limits(internals(fit), position, lower, upper)) if is_shown else _BLANK
            for position, ((lower, upper), is_shown) in enumerate(
                zip(ends.to_numpy(), has_interval, strict=True)
            )
        ]

    own_intervals = written(fit.confint())
    standard_errors = Column("se", say("SE"), list(cells["SE"]))
    if detail.resampled:
        skewness = fit.skewness.where(cells["SE"] != "")
        uncertainty = [
            Column("interval", say("95% profile"), own_intervals),
            Column("bootstrap", say("95% bootstrap"), written(detail.resampled.confint())),
            standard_errors,
            Column("skewness", say("Skewness"), [skewness_in_words(h) for h in skewness]),
        ]
    else:
        uncertainty = [Column("interval", say("95% interval"), own_intervals), standard_errors]
    columns = [
        Column("parameter", say("Parameter"), [p.label(units) for p in parameters]),
        Column("estimate", say("Estimate"), values),
        *uncertainty,
        Column("unit", say("Unit"), list(cells["Unit"])),
        Column("meaning", say("Meaning"), [p.explain(units) for p in parameters]),
    ]
    return Table("parameters", say("Parameters"), columns, is_worded=True)


def skewness_in_words(skewness: float) -> Text:
    """Hougaard's skewness with its class: '0.21, severe'."""
    if math.isnan(skewness):
        return _BLANK
    value = number(round(skewness, 3), 2)
    match skewness_class(skewness):
        case "negligible":
            return say("{skewness}, negligible", skewness=value)
        case "moderate":
            return say("{skewness}, moderate", skewness=value)
    return say("{skewness}, severe", skewness=value)


def with_mark_if_void(value: Text, is_void: bool) -> Text:
    """A number, with a warning after it if it must not be quoted."""
    return say("{value} (do not quote)", value=value) if is_void else value


def _about_the_maximum(maximum: Maximum, units: Units) -> Text:
    return say(
        "Other curves cannot be ruled out, and point to another maximum: {rivals}. The interval "
        "for {letter}∞ covers theirs too.",
        rivals=listed(rival.name for rival in maximum.rivals),
        letter=units.letter,
    )


def _notes(result: GrowthResult, detail: CurveDetail) -> Text:
    """The small print under the table of parameters."""
    about_constants = constants(internals(detail.fit))
    if detail.resampled is None:
        return paragraph(*about_constants)
    if detail.resampled.method == "clusters":
        about_resamples = say(
            "The bootstrap refits {n} resamples, each of whole {column} series.",
            n=len(detail.resampled),
            column=quoted(result.records.subject_name or ""),
        )
    else:
        about_resamples = say("The bootstrap refits {n} resamples.", n=len(detail.resampled))
    return paragraph(
        say("Neither interval assumes symmetry."),
        about_resamples,
        say("Closeness of fit: {statistics}.", statistics=statistics_line(detail.fit)),
        *about_constants,
    )


def _time_to(result: GrowthResult, detail: CurveDetail, target: float) -> Text:
    """When the curve in detail reaches a size."""
    units = result.records.units
    observed = internals(detail.fit).data.scale
    time = detail.fit.time_to(target)
    size = sized(target, units)
    if math.isnan(time):
        return say("This curve is never as small as {size}.", size=size)
    if math.isinf(time):
        return say("This curve never reaches {size}.", size=size)
    is_within = observed.first <= time <= observed.last
    if result.clock_choice.degree_days and not is_within:
        return say(
            "This curve reaches {size} outside the data. The Forecast page allows for seasons.",
            size=size,
        )
    time, earliest, latest = result.clock.when([time, *detail.time_limits(target)])
    reaches = say(
        "This curve reaches {size} at {time} (95% interval: {range}).",
        size=size,
        time=when(time, units),
        range=interval(earliest, latest, time_digits(time)),
    )
    if is_within:
        return reaches
    return paragraph(reaches, say("That is outside the data, where the curve may be far off."))


def derived_table(derived: Derived, units: Units, void: Collection[str], rates: Rates) -> Table:
    """The fastest growth, and the growth index."""
    is_void = "rate" in void or "curve" in void
    peak_rate = derived.peak_rate.times(rates.factor)
    rate_in = rates.unit(units.size) if rates.period else rate_unit(units)
    listing = [(say("Fastest growth in the period"), peak_rate, rate_in, is_void)]
    if derived.peak_time and derived.peak_size:
        listing += [
            (
                say("Time of fastest growth"),
                derived.peak_time,
                time_unit_plural(units.time),
                is_void,
            ),
            (say("Size at that time"), derived.peak_size, verbatim(units.size or ""), is_void),
        ]
    if derived.index and units.kind == "length":
        listing.append((say("Growth index φ′"), derived.index, say("per year, cm"), False))
    elif derived.index:
        listing.append((say("Growth index φ"), derived.index, say("per year, g"), False))

    rows = []
    for name, estimate, unit, is_marked in listing:
        digits = 6 if estimate is derived.peak_time and estimate.value > _LARGE_TIME else 3
        value = with_mark_if_void(number(estimate.value, digits), is_marked)
        rows.append(_Quantity(name, value, interval(estimate.lower, estimate.upper, digits), unit))
    columns = [
        Column("quantity", say("Quantity"), [row.name for row in rows]),
        Column("estimate", say("Estimate"), [row.estimate for row in rows]),
        Column("interval", say("95% interval"), [row.interval for row in rows]),
        Column("unit", say("Unit"), [row.unit for row in rows]),
    ]
    return Table("derived", say("Derived quantities"), columns, is_worded=True)


def _index_of_von_bertalanffy(result: GrowthResult, fits: FitCache) -> Iterator[Block]:
    """The growth index is von Bertalanffy's, and is asked for even where another curve is best."""
    kind = result.records.units.kind
    for fit in result.selection.ranking.fits:
        if math.isfinite(internals(fit).index(kind or "")):
            detail = detail_of(fits, result, fit.model)
            yield Words(_about_the_index(result, detail), code="index")
            return


def _about_the_index(result: GrowthResult, detail: CurveDetail) -> Text:
    symbol = "φ′" if result.records.units.kind == "length" else "φ"
    blanks = {"model": detail.fit.name, "symbol": symbol}
    index = derived_quantities(detail, result.period_on_clock).index
    is_misfitted = any("curve" in check.voids for check in detail.checks)
    if index is None or is_misfitted or "index" in voided(result.warnings):
        return say("The {model} curve gives no growth index {symbol} that can be used.", **blanks)
    return say(
        "By the {model} curve, the growth index {symbol} is {index} ({range}).",
        index=number(index.value, 3),
        range=interval(index.lower, index.upper),
        **blanks,
    )


def estimable(fit: Fit) -> pd.Series:
    """The estimates, with NaN for those that ran off together with the maximum."""
    endless = voided(warning for warning in fit.warnings if asymptote_in_doubt([warning]))
    return fit.params.mask(fit.params.index.isin(endless))


def estimates_table(ranking: Ranking, units: Units) -> Table:
    """Every parameter of every curve, as numbers for a spreadsheet."""
    rows = [(fit, p) for fit in ranking.fits for p in find_curve(fit.model).parameters]
    values = np.concatenate([estimable(fit) for fit in ranking.fits])
    errors = np.concatenate([fit.se for fit in ranking.fits])
    marks = ["×" if p.name in voided(fit.warnings) else "" for fit, p in rows]
    columns = [
        Column("model", say("Model"), [fit.name for fit, _ in rows]),
        Column("error", say("Error"), [error_name(fit.error) for fit, _ in rows]),
        Column("parameter", say("Parameter"), [p.name for _, p in rows]),
        Column("estimate", say("Estimate"), values, "own_digits"),
        Column("se", say("SE"), np.where(np.isnan(values), np.nan, errors), "own_digits"),
        Column("unit", say("Unit"), [p.unit(units) for _, p in rows]),
        Column("unsupported", UNSUPPORTED, marks),
    ]
    return Table("estimates", say("Estimates"), columns, is_long=True)
