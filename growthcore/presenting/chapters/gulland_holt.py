"""The Gulland-Holt chapter: its answer, and how that was found."""

import math
from collections.abc import Iterator
from functools import partial

from growthcore.analyses.increments.result import IncrementResult, Reason, Slowing
from growthcore.claims import Claim, Statement, first_supported
from growthcore.numerics.increments.result import line_of
from growthcore.numerics.increments.warnings import FEWEST_CLUSTERS
from growthcore.presenting.blocks import Block, Chapter, Words, cautions, headline, plot
from growthcore.presenting.chapters.gulland_holt_tabs import symbols_for, table_of_groups, tabs
from growthcore.presenting.plots import increments as plots
from growthcore.presenting.plots.increments import METHOD_NAMES
from growthcore.records.phrases import interval, rate_unit, with_unit
from growthcore.text import Text, listed, number, paragraph, say, say_plural

# These warnings are small print: they only count rows, or the headline has said as much.
_ASIDES = ("negative_increments", "rows_dropped", "one_increment_each", "no_asymptote")


def chapter(result: IncrementResult) -> Chapter:
    """Tell how growth slows with size, and what goes with faster growth."""
    how = paragraph(*result.steps.notes, _about_the_intervals(result))
    lead = [
        *headline(*_answer(result)),
        plot(say("Growth rate against mean length"), partial(plots.gulland_holt, result)),
        *_why_this_method(result),
        *_each_group(result),
        *cautions(result.warnings, _ASIDES),
        *_why_days(result),
        Words(how, "aside"),
    ]
    terms = listed(term.name for term in result.line.terms)
    method = paragraph(
        say(
            "Growth rate was regressed on mean length by the Gulland-Holt method ({method}; de "
            "Graaf & Prein).",
            method=METHOD_NAMES[result.answer.method],
        ),
        say("The covariates were {terms}.", terms=terms) if terms else None,
        how,
    )
    return Chapter("increments", say("Gulland-Holt"), lead, tabs(result), method, ("de_graaf",))


def _why_this_method(result: IncrementResult) -> Iterator[Block]:
    if result.reason is Reason.LONG_INTERVALS:
        text = say(
            "The method is {method}, because long intervals make the usual line give too small a "
            "K. Each dot is corrected for the length of its interval.",
            method=METHOD_NAMES[result.answer.method],
        )
        yield Words(text, "aside", code="long_intervals_allowed_for")


def _each_group(result: IncrementResult) -> Iterator[Block]:
    if result.by_group:
        yield table_of_groups(result.records.group_name or "", result.by_group, result.scale)


def _why_days(result: IncrementResult) -> Iterator[Block]:
    if result.fit_counts_degree_days:
        text = say(
            "Fit counts degree-days, but this page counts days: published values of K are per "
            "year, and temperature can be one of the conditions here."
        )
        yield Words(text, "aside", code="clock")


def _answer(result: IncrementResult) -> list[Statement]:
    """The estimates that can be quoted, or else the average gain and why there are none."""
    if result.slowing is Slowing.NO_GROWTH:
        return [Statement(say("These animals did not grow."))]
    if result.slowing is Slowing.ESTIMATED:
        K, Linf, index = _estimates(result)
        return [
            Statement(paragraph(K.text, Linf.text), *K.claims, *Linf.claims),
            Statement(paragraph(index.text, *_how_estimated(result)), *index.claims),
        ]
    maximum = symbols_for(result.scale)["Linf"]
    if result.slowing is Slowing.SPEEDING_UP:
        why = say("Growth is still speeding up, so K and {Linf} cannot be estimated.", Linf=maximum)
    elif result.slowing is Slowing.NOT_CLEARLY_SLOWING:
        why = say(
            "Growth has not clearly slowed, so K and {Linf} cannot be estimated.", Linf=maximum
        )
    else:
        why = say("K and {Linf} cannot be estimated from these increments.", Linf=maximum)
    gain = say(
        "On average, the animals gained {gain} {unit}.",
        gain=number(result.steps.average_gain, 3),
        unit=rate_unit(result.scale.shown_units),
    )
    return [Statement(paragraph(gain, why))]


def _estimates(result: IncrementResult) -> Iterator[Statement]:
    """A sentence each for K, the maximum and the index. It is empty for one that is void."""
    table = result.estimates(result.answer)
    symbols = symbols_for(result.scale)
    units = result.scale.shown_units
    unit_of: dict[Claim, str | None] = {
        "K": say("per year") if units.time else say("per unit of time"),
        "Linf": units.size,
        "index": None,
    }
    for name, unit in unit_of.items():
        estimate, lower, upper = (table[column][name] for column in ("estimate", "lower", "upper"))
        blanks = {"symbol": symbols[name], "value": with_unit(number(estimate, 3), unit)}
        limits = interval(lower, upper)
        options = []
        if name == "Linf" and result.linf:
            options.append(Statement(say("{symbol} is assumed to be {value}.", **blanks), name))
        if limits:
            exact = say("{symbol} is {value} ({limits}).", limits=limits, **blanks)
            options.append(Statement(exact, name, "intervals"))
        if not math.isnan(estimate):
            options.append(Statement(say("{symbol} is about {value}.", **blanks), name))
        yield first_supported(result.warnings, *options)


def _how_estimated(result: IncrementResult) -> Iterator[Text]:
    if result.answer.method != "repeated":
        yield say("Method: {method}.", method=METHOD_NAMES[result.answer.method])
    elif result.records.tagged:
        yield say("Differences between animals are allowed for.")
    else:
        yield say("Differences between ponds are allowed for.")
    if line_of(result.answer).terms:
        yield say("These values are for average conditions.")


def _about_the_intervals(result: IncrementResult) -> Text:
    """What the intervals count as replicates."""
    clusters = result.line.rows.clusters
    if result.answer.method == "repeated":
        if clusters > 1:
            counts = say("Intervals are 95%, and count {n} ponds as the replicates.", n=clusters)
        else:
            counts = say_plural(
                "Intervals are 95%, and count {n} animal as the replicate.",
                "Intervals are 95%, and count {n} animals as the replicates.",
                result.steps.table["series"].nunique(),
            )
        how = say("K is from how each series slows as it grows, so each has a maximum of its own.")
        return paragraph(how, counts)
    if clusters < FEWEST_CLUSTERS:
        return say("Intervals are 95%.")
    if result.replicate == "pond":
        return say("Intervals are 95%, and cluster-robust over {n} ponds.", n=clusters)
    return say("Intervals are 95%, and cluster-robust over {n} animals.", n=clusters)
