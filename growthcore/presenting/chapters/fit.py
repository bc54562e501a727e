"""The Fit chapter: how the animals grew, and which curve says so."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
import plotly.graph_objects as go

from growthcore.analyses.growth.result import GrowthResult
from growthcore.claims import Statement, first_supported, voided
from growthcore.models import CURVES
from growthcore.numerics.fitting.fit import internals, statistics_line
from growthcore.numerics.fitting.ranking import Ranking, verdict_on
from growthcore.numerics.fitting.summary import constants
from growthcore.numerics.inference.derived import time_to_size
from growthcore.numerics.population.fitter import population_in
from growthcore.numerics.population.ponds import new_pond
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Equation,
    Parts,
    Sheet,
    Words,
    cautions,
    headline,
    old_chapter,
    plot,
)
from growthcore.presenting.chapters import fit_tables as tables
from growthcore.presenting.chapters import thermal
from growthcore.presenting.chapters.growth import how_they_grew
from growthcore.presenting.chapters.population import about_the_ponds, how_they_vary, method
from growthcore.presenting.plots.bands import band
from growthcore.presenting.plots.curves import averaged, curves, drawn_times, model_colour
from growthcore.presenting.plots.observations import add_means
from growthcore.presenting.plots.population import own_curves
from growthcore.presenting.plots.rates import rates
from growthcore.presenting.plots.style import in_legend_only
from growthcore.records.phrases import interval, sized, when
from growthcore.text import listed, number

PARAMETERS = "Parameters"


def chapter(view: GrowthResult) -> Chapter:
    ranking, answer, population = view.ranking, view.answer, population_in(view.ranking.best)
    population = None if "curve" in voided(view.warnings) else population
    widened = ", and hold the close rivals' estimates too" * bool(answer.rivals)
    asides = [f"{_error(answer.under_both_errors)} Intervals in brackets are 95%{widened}."]
    if np.ptp(view.period) < 0.95 * np.ptp(view.rows["time"]):
        asides.append(
            "The headline leaves out times at which under a quarter of the ponds were sampled."
        )
    if view.records.treatment_name and view.rows["treatment"].nunique() > 1:
        asides.append(f"Every “{view.records.treatment_name}” is in this one curve.")
    lead: list[Block] = [
        *headline(how_they_grew(view), _verdict(view)),
        plot("The fitted curves over the measurements", partial(_over_the_data, view)),
        *thermal.which_clock(view),
        *(Words(said) for said in [population and how_they_vary(population)] if said),
        *cautions(view.warnings, ("dependent_rows", "few_times", "simpler_structure")),
        Sheet("Ranking", tables.ranking_table(answer)),
        Words(" ".join(asides), "aside"),
        *(Words(f"Not fitted: {reason}", "aside") for reason in ranking.skipped.values()),
    ]
    parts: Parts = {
        "Growth rate": lambda: [plot("Growth rate against time and size", partial(_rates, view))],
        PARAMETERS: partial(_parameters, view),
    }
    if population and population.mixed.design.by_pond:
        parts["Ponds"] = partial(about_the_ponds, population)
    if view.tried and not math.isnan(view.tried.lead):
        parts["Temperature"] = partial(thermal.both_clocks, view, view.tried)
    return old_chapter(view.titled("Fit"), lead, parts, _method(view) + thermal.method(view))


def _verdict(view: GrowthResult) -> Statement:
    population, best = population_in(view.ranking.best), view.ranking.best
    if population is None or len(view.fits) < 2 or not best.r2 >= 0.1:
        return verdict_on(view.ranking, view.warnings)
    units = "ponds" if population.mixed.design.by_pond else "samplings"
    curve, close = f"The {best.name} curve", [fit.name for fit in view.answer.rivals]
    close = [*close[:2], f"{len(close) - 2} more"] if len(close) > 3 else close
    sure = f"{curve} describes these data best, and clearly so: its lead holds over the {units}."
    return first_supported(
        view.warnings,
        Statement(sure, "curve", "ranking") if view.answer.is_sure else None,
        Statement(
            f"{curve} ranks first, but {listed(close or ['others'])} cannot be ruled out.", "curve"
        ),
        Statement(f"{curve} ranks first, but says little about growth here."),
    )


def _also_rans(view: GrowthResult) -> set[str]:
    close = (view.fit, view.ranking.best, *view.answer.rivals[:3])
    return {fit.name for fit in view.fits if fit not in close}


def _over_the_data(view: GrowthResult) -> go.Figure:
    fit, population, clock = view.fit, population_in(view.fit), view.clock
    t, colour = drawn_times(fit, view.rows, 80), model_colour(fit.model)
    at, spare = clock.read(t), []
    under = [band(t, view.answer.size_limits(fit, at), "95% confidence band", colour, 0.28)]
    if population is None:
        limits = view.resampled(fit).prediction_band(at)
        average = averaged(view.ranking, view.rows, clock)
        spare = [band(t, limits, "95% of measurements", colour, 0.1), average]
    elif population.mixed.design.by_pond:
        lower, upper = new_pond(population, at)
        spare = [band(t, (lower, upper), "95% of new ponds", colour, 0.1)]
        under.append(own_curves(population, colour, view.thermal))
    excluded = view.calendar.excluded(view.group)
    figure = curves(view.records, view.rows, view.fits, excluded, under, clock=clock)
    add_means(figure, view.rows)
    return in_legend_only(figure.add_traces(spare), {*_also_rans(view), *(s.name for s in spare)})


def _rates(view: GrowthResult) -> go.Figure:
    t, clock = drawn_times(view.fit, view.rows, 80), view.clock
    lower, upper = view.answer.limits(view.fit, lambda curves: curves.rate(clock.read(t)))
    limits = lower * clock.pace(t), upper * clock.pace(t)
    figure = rates(view.records, view.rows, view.fits, t, limits, clock)
    return in_legend_only(figure, _also_rans(view))


def _error(ranking: Ranking) -> str:
    """Which error the best fit has, and why."""
    best = ranking.best
    meaning = {"additive": "is the same at every size", "multiplicative": "grows with size"}
    sentence = f"Fitted with {best.error} error, in which scatter {meaning[best.error]}"
    rival = next((fit for fit in ranking.fits if fit.error != best.error), None)
    if rival is None or ranking.weights.isna().all() or math.isnan(rival.aicc):
        return f"{sentence}."
    if (lead := rival.aicc - best.aicc) < 2:
        return f"{sentence}; {rival.error} error fits about as well."
    return f"{sentence}: it beats {rival.error} error by {number(lead, 3)} in AICc."


def _parameters(view: GrowthResult) -> Iterator[Block]:
    fit, records, rows_are_independent = (
        view.fit,
        view.analysis.records,
        population_in(view.fit) is None,
    )
    if view.choices.target:
        yield Words(_time_to(view, view.choices.target))
    yield Words(f"The {fit.name} curve{'' if rows_are_independent else ', for a typical animal'}:")
    yield Equation(CURVES[fit.model].equation_in(records.units))
    resampled = view.resampled(fit) if rows_are_independent else None
    seasonal = voided(warning for warning in view.warnings if warning.code == "cooling")
    yield Sheet("Parameters", tables.parameter_table(fit, resampled, seasonal), is_worded=True)
    yield from cautions(() if fit is view.ranking.best else fit.warnings)
    said = constants(internals(fit))
    if resampled:
        how = (
            f"Neither interval assumes symmetry. The bootstrap refits {len(resampled):,} resamples"
        )
        whole = f", each of whole “{records.subject_name}” series" * (
            resampled.method == "clusters"
        )
        said = [f"{how}{whole}.", f"{statistics_line(fit)}.", *said]
    yield from (Words(" ".join(said), "aside") for _ in said[:1])
    derived = tables.derived_table(view.answer, fit, view.frame, voided(view.warnings))
    yield Sheet("Derived quantities", derived, is_worded=True)
    yield Sheet("Estimates", tables.estimates_table(view.ranking, records.units), is_long=True)


def _time_to(view: GrowthResult, size: float) -> str:
    units, frame = view.records.units, internals(view.fit).data.frame
    time, target = view.fit.time_to(size), sized(size, units)
    if math.isnan(time):
        return f"This curve is never as small as {target}."
    if math.isinf(time):
        return f"This curve never reaches {target}."
    if population := population_in(view.fit):
        found = population.region.extremes(lambda c: time_to_size(c, frame, size)[:, None], 0.95)
        lower, upper = (float(end[0]) for end in found)
    else:
        lower, upper = view.resampled(view.fit).time_to(size)
    is_within = frame.first <= time <= frame.last
    if view.thermal and not is_within:
        return (
            f"This curve reaches {target} outside the data. The Forecast page allows for seasons."
        )
    time, lower, upper = view.clock.when([time, lower, upper])
    ends = interval(lower, upper, 5 if 1000 <= time < 3000 else 3)
    sentence = f"This curve reaches {target} at {when(time, units)} (95% interval: {ends})."
    if is_within:
        return sentence
    return f"{sentence} That is outside the data, where the curve may be far off."


def _method(view: GrowthResult) -> str:
    ranking, records = view.answer.under_both_errors, view.records
    fits = sorted(ranking.fits, key=lambda fit: (list(CURVES).index(fit.model), fit.error))
    names, errors = (
        listed(dict.fromkeys(getattr(f, what) for f in fits)) for what in ("name", "error")
    )
    weighted = ", with each mean weighted by its count" * ("count" in records.measurements)
    held = dict.fromkeys(f"{n} = {number(v)} in {f.name}" for f in fits for n, v in f.fixed.items())
    fixed = f" Held fixed: {listed(held)}." if held else ""
    if population := population_in(ranking.best):
        fitted = f"The curves ({names}) were fitted with {errors} error{weighted},"
        return f"{fitted} {method(population)} The curves were ranked by AICc.{fixed}"
    is_clustered = view.resampled(view.fit).method == "clusters"
    units = f"whole “{records.subject_name}” series" if is_clustered else "the residuals"
    criterion = "residual variance" if ranking.weights.isna().all() else "AICc"
    return (
        f"The curves ({names}) were fitted by least squares with {errors} error{weighted}, and "
        f"ranked by {criterion}.{fixed} The 95% intervals are from the profile of the residual sum "
        f"of squares, and from 999 bootstrap resamples of {units}."
    )
