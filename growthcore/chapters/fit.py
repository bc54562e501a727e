"""The Fit chapter: how the animals grew, and which curve says so."""

import math
from collections.abc import Iterator
from functools import partial

import plotly.graph_objects as go

from growthcore.chapters import fit_tables as tables
from growthcore.chapters.blocks import Block, Chapter, Parts, Sheet, Words, cautions, headline, plot
from growthcore.chapters.fit_view import View
from growthcore.chapters.growth import how_they_grew
from growthcore.fitting.fit import behind, statistics_line
from growthcore.fitting.ranking import Ranking, rivals, verdict_on
from growthcore.fitting.study_fits import repeated_subjects
from growthcore.fitting.summary import constants
from growthcore.models import CURVES
from growthcore.plots.curves import averaged, curves, size_band
from growthcore.plots.rates import rates
from growthcore.plots.style import in_legend_only
from growthcore.study.phrases import interval, sized, when
from growthcore.text import listed, number

PARAMETERS = "Parameters"


def chapter(view: View) -> Chapter:
    ranking, study = view.ranking, view.study
    lead: list[Block] = [
        *headline(how_they_grew(view), verdict_on(ranking, view.warnings)),
        plot("The fitted curves over the measurements", partial(_over_the_data, view)),
        *cautions(view.warnings, ("dependent_rows",)),
        Sheet("Ranking", tables.ranking_table(ranking, study.units)),
        Words(f"{_error(view.under_both_errors)} Intervals in brackets are 95%.", "aside"),
        *(Words(f"Not fitted: {reason}", "aside") for reason in ranking.skipped.values()),
    ]
    parts: Parts = {
        "Growth rate": lambda: [plot("Growth rate against time and size", partial(_rates, view))],
        PARAMETERS: partial(_parameters, view),
    }
    return Chapter(view.titled("Fit"), lead, parts, _method(view))


def _also_rans(view: View) -> set[str]:
    close = (view.fit, view.ranking.best, *rivals(view.ranking))
    return {fit.name for fit in view.fits if fit not in close}


def _over_the_data(view: View) -> go.Figure:
    bands = [size_band(view.fit, view.resampled(view.fit), wide) for wide in (True, False)]
    figure = curves(view.study, view.rows, view.fits, view.analysis.excluded(view.group), bands)
    average = averaged(view.ranking)
    return in_legend_only(
        figure.add_trace(average), {*_also_rans(view), bands[0].name, average.name}
    )


def _rates(view: View) -> go.Figure:
    return in_legend_only(rates(view.study, view.fits, view.resampled(view.fit)), _also_rans(view))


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


def _parameters(view: View) -> Iterator[Block]:
    fit, resampled, study = view.fit, view.resampled(view.fit), view.study
    yield Words(f"The {fit.name} curve:")
    yield Words(CURVES[fit.model].equation_in(study.units), "equation")
    yield Sheet("Parameters", tables.parameter_table(fit, resampled), is_worded=True)
    yield from cautions(() if fit is view.ranking.best else fit.warnings)
    how = f"Neither interval assumes symmetry. The bootstrap refits {len(resampled):,} resamples"
    if resampled.method == "clusters":
        how += f", each of whole “{study.subject_name}” series; the profile takes every row as "
        how += f"independent. There are {repeated_subjects(view.rows):,} series"
    yield Words(" ".join([f"{how}.", f"{statistics_line(fit)}.", *constants(behind(fit))]), "aside")
    yield Sheet("Derived quantities", tables.derived_table(fit, resampled), is_worded=True)
    if view.choices.target:
        yield Words(_time_to(view, view.choices.target))
    yield Sheet("Estimates", tables.estimates_table(view.ranking, study.units), is_long=True)


def _time_to(view: View, size: float) -> str:
    units, frame = view.study.units, behind(view.fit).data.frame
    time, target = view.fit.time_to(size), sized(size, units)
    if math.isnan(time):
        return f"This curve is never as small as {target}."
    if math.isinf(time):
        return f"This curve never reaches {target}."
    ends = interval(*view.resampled(view.fit).time_to(size), 5 if 1000 <= time < 3000 else 3)
    sentence = f"This curve reaches {target} at {when(time, units)} (95% interval: {ends})."
    if frame.first <= time <= frame.last:
        return sentence
    return f"{sentence} That is outside the data, where the curve may be far off."


def _method(view: View) -> str:
    ranking, study = view.under_both_errors, view.study
    fits = sorted(ranking.fits, key=lambda fit: (list(CURVES).index(fit.model), fit.error))
    names, errors = (
        listed(dict.fromkeys(getattr(f, what) for f in fits)) for what in ("name", "error")
    )
    weighted = ", with each mean weighted by its count" * ("count" in study.measurements)
    held = dict.fromkeys(f"{n} = {number(v)} in {f.name}" for f in fits for n, v in f.fixed.items())
    fixed = f" Held fixed: {listed(held)}." if held else ""
    is_clustered = view.resampled(view.fit).method == "clusters"
    units = f"whole “{study.subject_name}” series" if is_clustered else "the residuals"
    criterion = "residual variance" if ranking.weights.isna().all() else "AICc"
    return (
        f"The curves ({names}) were fitted by least squares with {errors} error{weighted}, and "
        f"ranked by {criterion}.{fixed} The 95% intervals are from the profile of the residual sum "
        f"of squares, and from 999 bootstrap resamples of {units}."
    )
