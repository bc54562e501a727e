"""The Gulland-Holt chapter: its answer, and how that was found."""

from collections.abc import Iterator
from functools import partial

from growthcore.analyses.increments.obstacle import Obstacle, obstacle_in
from growthcore.analyses.increments.result import IncrementResult, Reason
from growthcore.numerics.increments.result import line_of
from growthcore.numerics.increments.warnings import FEWEST_CLUSTERS
from growthcore.presenting.blocks import Block, Chapter, Plots, Tab, Words, headline
from growthcore.presenting.chapters import increment_answer
from growthcore.presenting.chapters.gulland_holt_tabs import tabs
from growthcore.presenting.chapters.plain_cautions import in_full, plain_cautions, with_first
from growthcore.presenting.plots import increments as plots
from growthcore.presenting.plots.conditions import effects_of_conditions
from growthcore.presenting.plots.increments import METHOD_NAMES
from growthcore.records.rates import Rates
from growthcore.text import Text, listed, paragraph, references, say, say_plural
from growthcore.text.citations import cite

# These warnings wait in a tab: they only count rows, or the headline has said as much.
_ASIDES = ("negative_increments", "rows_dropped", "one_increment_each", "no_asymptote")


def chapter(result: IncrementResult, rates: Rates) -> Chapter:
    """Tell how growth slows with size, and what goes with faster growth."""
    how = paragraph(*result.steps.notes, _about_the_intervals(result))
    lead = [
        *headline(increment_answer.verdict(result)),
        increment_answer.tiles(result, rates),
        _pictures(result, rates),
        *_cautions(result),
    ]
    all_tabs = tabs(result, rates)
    # The first tab is open from the start, so the statistics come second.
    all_tabs.insert(1, Tab("details", say("Details"), partial(_details, result, how)))
    terms = listed(term.label for term in result.line.terms)
    method = paragraph(
        _the_method(result),
        say("The covariates were {terms}.", terms=terms) if terms else None,
        how,
    )
    return Chapter("increments", say("Gulland-Holt"), lead, all_tabs, method)


def _the_method(result: IncrementResult) -> Text:
    """Name and cite the method that gave the answer."""
    method = result.answer.method
    if method in ("Fabens", "extended Fabens"):
        return say(
            "The gain in each interval was fitted by Fabens's method ({source}).",
            source=cite(references.FABENS_1965),
        )
    if method == "direct K":
        return say(
            "K was worked out for each interval from an assumed maximum size ({source}).",
            source=cite(references.DE_GRAAF_PREIN_2005),
        )
    return say(
        "Growth rate was regressed on mean length by the Gulland-Holt method ({method}; {source}).",
        method=METHOD_NAMES[method],
        source=cite(references.GULLAND_HOLT_1959, references.DE_GRAAF_PREIN_2005),
    )


def _pictures(result: IncrementResult, rates: Rates) -> Plots:
    figures = {say("Growth rate against mean length"): partial(plots.gulland_holt, result, rates)}
    sentences = [say("Each dot is the growth between two measurements.")]
    if result.scale.column == "other":
        sentences.insert(0, say("This page uses the lengths in your file, and not the weights."))
    if result.scale.is_cube_root:
        sentences.append(
            say(
                "The method needs lengths, so the cube root of the weight stands for the length. "
                "The gain in weight can stay steady while this line falls."
            )
        )
    elif result.scale.is_from_weights:
        sentences.append(
            say(
                "The weights were turned into lengths. The gain in weight can stay steady while "
                "this line falls."
            )
        )
    elif obstacle_in(result) is Obstacle.SPEEDING_UP:
        sentences.append(say("A rising line means that larger animals grow faster."))
    else:
        sentences.append(say("A falling line means that larger animals grow more slowly."))
    if result.line.terms:
        figures[say("The effect of each condition")] = partial(effects_of_conditions, result, rates)
        sentences.append(
            say(
                "A bar right of zero means faster growth, and left of zero slower. A condition "
                "that goes with growth need not cause it."
            )
        )
    return Plots(figures, caption=paragraph(*sentences))


def _cautions(result: IncrementResult) -> list[Block]:
    """The one in view says what to do about the headline."""
    blocks = plain_cautions(result.warnings, _ASIDES)
    if advice := increment_answer.what_to_do(result):
        return [Words(advice, "caution", "what_to_do"), *blocks]
    return with_first("curved", blocks)


def _details(result: IncrementResult, how: Text) -> Iterator[Block]:
    """How the estimates were made, and what was left out."""
    yield Words(paragraph(*_how_estimated(result)), code="method")
    yield from _why_this_method(result)
    yield from in_full(result.warnings, _ASIDES)
    yield from _why_days(result)
    yield Words(how, "aside")


def _why_this_method(result: IncrementResult) -> Iterator[Block]:
    if result.reason is Reason.LONG_INTERVALS:
        text = say(
            "The method is {method}, because long intervals make the usual line give too small a "
            "K. Each dot is corrected for the length of its interval.",
            method=METHOD_NAMES[result.answer.method],
        )
        yield Words(text, "aside", code="long_intervals_allowed_for")


def _why_days(result: IncrementResult) -> Iterator[Block]:
    if result.fit_counts_degree_days:
        text = say(
            "Fit counts degree-days, but this page counts days: published values of K are per "
            "year, and temperature can be one of the conditions here."
        )
        yield Words(text, "aside", code="clock")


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
        errors = say(
            "The errors are cluster-robust, with a correction for small samples ({source}).",
            source=cite(references.BELL_MCCAFFREY_2002),
        )
        return paragraph(how, counts, errors)
    if clusters < FEWEST_CLUSTERS:
        return say("Intervals are 95%.")
    source = cite(references.CAMERON_MILLER_2015)
    if result.replicate == "pond":
        return say(
            "Intervals are 95%, and cluster-robust over {n} ponds ({source}).",
            n=clusters,
            source=source,
        )
    return say(
        "Intervals are 95%, and cluster-robust over {n} animals ({source}).",
        n=clusters,
        source=source,
    )
