"""The Fit chapter: how the animals grew, and which curve says so."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.growth.detail import CurveDetail
from growthcore.analyses.growth.result import GrowthResult, Sureness
from growthcore.claims import Statement, voided
from growthcore.numerics.fitting.ranking import verdict_on
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Tab,
    Words,
    cautions,
    headline,
    plot,
)
from growthcore.presenting.chapters import fit_method, length_weight, population, thermal
from growthcore.presenting.chapters.growth import how_they_grew
from growthcore.presenting.chapters.growth_tiles import growth_tiles
from growthcore.presenting.chapters.parameters import about_the_parameters
from growthcore.presenting.chapters.ranking import about_the_error, ranking_table
from growthcore.presenting.plots import fit as plots
from growthcore.records.rates import Rates
from growthcore.text import Text, first_few, paragraph, quoted, say

PARAMETERS = "parameters"
"""The id of the tab of parameters."""

# These warnings are about the design, which the user cannot mend now, so they are small print.
_SMALL_PRINT = (
    "dependent_rows",
    "hauls",
    "few_times",
    "simpler_structure",
    "start_far_from_measured",
)
# The headline's period is worth a remark if it is under this share of the records' span.
_NEARLY_ALL = 0.95
_MOST_RIVALS_NAMED = 3


def chapter(
    result: GrowthResult, detail: CurveDetail, target: float | None, rates: Rates, fits: FitCache
) -> Chapter:
    """Tell a growth result. `detail` is the curve that is drawn boldest, and tabulated.

    `fits` serves the tab of parameters, which may look closely at von Bertalanffy's curve too.
    """
    lead: list[Block] = [
        *headline(how_they_grew(result)),
        growth_tiles(result, rates),
        plots.of_the_models(result, detail, rates),
        *cautions(result.warnings, _SMALL_PRINT),
    ]
    if result.records.units.size is None:
        no_unit = say("The file gives no unit for the sizes. You can choose one on the Data page.")
        lead.append(Words(no_unit, "aside", "no_unit"))
    parameters = partial(about_the_parameters, result, detail, target, rates, fits)
    tabs = [
        Tab("ranking", say("Ranking"), partial(_ranking, result)),
        Tab(PARAMETERS, say("Equation and parameters"), parameters),
        *_further_tabs(result, detail, rates),
    ]
    told = Chapter(
        id="fit",
        title=group_title(result) or say("Fit"),
        lead=lead,
        tabs=tabs,
        method=_method(result),
    )
    if result.group is not None:
        return told
    return length_weight.with_those_of_wild_fish(told, fits.records)


def _ranking(result: GrowthResult) -> Iterator[Block]:
    best = best_curve(result)
    yield Words(best.text, code="best_curve", claims=frozenset(best.claims))
    yield ranking_table(result.selection, result.records.units)
    yield from thermal.which_clock(result)
    yield from _how_ponds_vary(result)
    yield Words(_small_print(result), "aside")
    for reason in result.selection.ranking.skipped.values():
        yield Words(say("Not fitted: {reason}", reason=reason), "aside", "not_fitted")


def group_title(result: GrowthResult) -> Text | None:
    """'Pond: A1' for one group's result, or None for that of all the rows."""
    if result.group is None:
        return None
    return say("{column}: {group}", column=result.records.group_name or "", group=result.group)


def best_curve(result: GrowthResult) -> Statement:
    """Which curve fits best, and how sure that is."""
    selection = result.selection
    model = result.fit.name
    if selection.rows_are_independent:
        return verdict_on(selection.ranking, result.warnings)
    if result.sureness is Sureness.CLEAR:
        clear = say("The {model} curve fits clearly better than the others.", model=model)
        return Statement(clear, "curve", "ranking")
    rivals = [fit.name for fit in selection.close_rivals]
    if result.sureness is Sureness.CONTESTED and rivals:
        contested = say(
            "The {model} curve ranks first, but {rivals} cannot be ruled out.",
            model=model,
            rivals=first_few(rivals[:_MOST_RIVALS_NAMED], len(rivals)),
        )
        return Statement(contested, "curve")
    return verdict_on(selection.ranking, result.warnings)


def _further_tabs(result: GrowthResult, detail: CurveDetail, rates: Rates) -> list[Tab]:
    draw_rates = partial(plots.rate_against_size, result, detail, rates)
    by_size = plot(say("Growth rate against size"), draw_rates)
    draw_spread = partial(plots.spread_about_the_curve, result, detail)
    spread = plot(say("The spread about the curve"), draw_spread)
    tabs = [
        Tab("rate", say("Growth rate by size"), lambda: [by_size]),
        Tab("spread", say("Spread"), lambda: [spread]),
    ]
    mixed = result.detail.population
    if mixed and mixed.mixed.design.by_pond and "curve" not in voided(result.warnings):
        tabs.append(Tab("ponds", say("Ponds"), partial(population.about_the_ponds, mixed)))
    if result.both_clocks:
        tabs.append(Tab("temperature", say("Temperature"), partial(thermal.both_clocks, result)))
    return tabs


def _how_ponds_vary(result: GrowthResult) -> list[Block]:
    if result.detail.population is None or "curve" in voided(result.warnings):
        return []
    variation = population.how_they_vary(result.detail.population)
    return [Words(variation, code="variation")] if variation else []


def _small_print(result: GrowthResult) -> Text:
    sentences = [about_the_error(result.selection.under_both_errors)]
    if result.selection.close_rivals:
        sentences.append(
            say("The ranges are 95% intervals, widened to hold the close rivals' estimates.")
        )
    else:
        sentences.append(say("The ranges are 95% intervals."))
    if np.ptp(result.period) < _NEARLY_ALL * np.ptp(result.rows["time"]):
        sentences.append(
            say("The headline leaves out times at which under a quarter of the ponds were sampled.")
        )
    treatment = result.records.treatment_name
    if treatment and result.rows["treatment"].nunique() > 1:
        sentences.append(say("Every {column} is in this one curve.", column=quoted(treatment)))
    return paragraph(*sentences)


def _method(result: GrowthResult) -> Text:
    """What was fitted and how. Where there are groups, their own chapter tells most of that."""
    bootstrap = fit_method.of_the_bootstrap(result)
    if result.group is not None:
        return paragraph(bootstrap)
    curves = fit_method.of_the_curves(result.records, [result.selection], result.clock_choice)
    return paragraph(curves, bootstrap)
