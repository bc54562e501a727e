"""The parts of the Compare chapter that are about a trial in replicate ponds."""

import math
from collections.abc import Iterator
from functools import partial

from growthcore.analyses.comparison.conclusion import SIGNIFICANT
from growthcore.analyses.comparison.design import Design
from growthcore.analyses.comparison.dose import Requirement
from growthcore.analyses.comparison.effects import Ending, Parting, parting_of
from growthcore.analyses.comparison.final_sizes import AncovaResult
from growthcore.analyses.comparison.outcomes import FIRST
from growthcore.analyses.comparison.paper import paper_table
from growthcore.analyses.comparison.result import ComparisonResult, compare_replicates
from growthcore.analyses.comparison.sentences import (
    design_line,
    effects_in_words,
    level_name,
    verdict_on,
)
from growthcore.analyses.comparison.treatments import TreatmentComparison, ancova_in
from growthcore.claims import voided
from growthcore.presenting.blocks import (
    UNSUPPORTED,
    Block,
    Column,
    Plots,
    Tab,
    Table,
    Words,
    headline,
    plot,
)
from growthcore.presenting.chapters import doses, trial_answer
from growthcore.presenting.chapters.compare_tabs import labelled_columns
from growthcore.presenting.plots import trials as plots
from growthcore.records.phrases import when
from growthcore.records.units import Units
from growthcore.text import Text, number, paragraph, quoted, say

# A longer list of effects would not be read. The Pairs tab has them all.
_MOST_EFFECTS = 7
# A plot of more combinations than this cannot be read.
_MOST_CELLS = 32


def lead(result: ComparisonResult, test: TreatmentComparison, growth: Plots) -> list[Block]:
    """A trial's headline, tiles and pictures. `growth` is the first picture."""
    ancova = ancova_in(test)
    design = ancova.design
    figures = dict(growth.figures) if design.outcomes.has_start else {}
    has_single_ponds = figures and result.replication.replicate and design.kind != "animal"
    caption = paragraph(
        say("Each thick line is a mean, and each thin line is one pond.")
        if has_single_ponds
        else None,
        say("The differences are adjusted for the starting sizes.") if design.is_adjusted else None,
    )
    if ancova.dose:
        figures[say("Dose and response")] = partial(plots.response, ancova, ancova.dose)
    elif (len(design.factors + design.within) > 1 or not figures) and _can_be_drawn(design):
        figures[say("The final sizes")] = partial(plots.finals, ancova)
    blocks = [*headline(trial_answer.verdict(result, test)), trial_answer.tiles(result, test)]
    if figures:
        blocks.append(Plots(figures, caption=caption or None))
    return blocks


def findings(result: ComparisonResult, test: TreatmentComparison) -> Iterator[Block]:
    """The verdict and the effects with their statistics, the design, and what could be found."""
    ancova = ancova_in(test)
    verdict = verdict_on(ancova, result.conclusion)
    is_void = "difference" in voided(result.warnings)
    sentences = effects_in_words(ancova, test.effects, test.reference)
    if len(sentences) > _MOST_EFFECTS:
        sentences = []
    if ancova.dose and not is_void:
        requirement = doses.requirement(ancova.dose, ancova.design.names[FIRST])
        # A requirement says it all. Where there is none, the effects are still of use.
        is_found = ancova.dose.requirement is Requirement.FOUND
        sentences = [requirement] if is_found else [requirement, *sentences]
    claims = frozenset(verdict.claims)
    yield Words(verdict.text, code="test", claims=claims)
    for sentence in sentences:
        yield Words(sentence, claims=claims)
    yield Words(design_line(ancova.design), code="design")
    if math.isfinite(test.detectable) and not is_void:
        yield Words(_detectable(ancova, test.detectable), code="detectable")


def _detectable(ancova: AncovaResult, percent: float) -> Text:
    if len(ancova.terms) > 1:
        chance = say(
            "A trial like this has an 80% chance of finding a difference of {percent}% in final "
            "size between levels of {factor}.",
            percent=number(percent, 2),
            factor=quoted(ancova.design.names[FIRST]),
        )
    else:
        chance = say(
            "A trial like this has an 80% chance of finding a difference of {percent}% in final "
            "size.",
            percent=number(percent, 2),
        )
    if ancova.p >= SIGNIFICANT:
        return paragraph(chance, say("A smaller one may well have been missed."))
    return chance


def _can_be_drawn(design: Design) -> bool:
    return design.cell_names(design.outcomes.ponds).nunique() <= _MOST_CELLS


def tabs(result: ComparisonResult, test: TreatmentComparison) -> list[Tab]:
    """The tabs on a trial's design, its course, its doses and its table for a paper."""
    ancova = ancova_in(test)
    allowed = [Tab("design", say("Design"), partial(_design, result, test))]
    if len(ancova.design.outcomes.times) > 2:
        allowed.append(Tab("course", say("Course"), partial(_course, result, ancova)))
    if ancova.design.has_doses:
        allowed.append(Tab("dose", say("Dose"), partial(doses.blocks, ancova.dose)))
    return [*allowed, paper_tab(result)]


def _design(result: ComparisonResult, test: TreatmentComparison) -> Iterator[Block]:
    design = ancova_in(test).design
    terms = test.terms
    if _can_be_drawn(design):
        caption = say("Each square is one replicate. A hollow one was left out.")
        yield plot(say("The design"), partial(plots.diagram, design), caption)
    columns = [Column("term", say("Term"), terms.index), *labelled_columns(terms)]
    if "difference" in voided(result.warnings):
        columns.append(Column("unsupported", UNSUPPORTED, [say("F, p") for _ in terms.index]))
    yield Table("terms", say("Tests"), columns)


def _course(result: ComparisonResult, ancova: AncovaResult) -> Iterator[Block]:
    parting = parting_of(ancova, result.reference, result.against)
    reference = level_name(ancova, result.reference)
    level = level_name(ancova, result.against)
    sentences = list(_parting_in_words(parting, reference, level, ancova.units))
    if ancova.depends_on_another_factor:
        sentences.append(
            say("That is on average over the other factors, on which the effect depends.")
        )
    yield Words(paragraph(*sentences), code=parting.ending)
    caption = say("The band holds at all samplings together, and is for this one pair.")
    yield plot(
        say("The difference over time"), partial(plots.course, result, parting.lead), caption
    )
    columns = [
        Column("time", say("Time"), parting.lead.index),
        Column("percent", say("Lead (%)"), parting.lead["percent"]),
        *labelled_columns(parting.lead[["lower", "upper"]]),
    ]
    yield Table("course", say("Course"), columns, is_long=True)


def _parting_in_words(
    parting: Parting, reference: Text, level: Text, units: Units
) -> Iterator[Text]:
    names = {"level": level, "reference": reference}
    if parting.ending is Ending.NEVER_APART:
        yield say("At no sampling are {level} and {reference} shown to be apart.", **names)
        return
    times = parting.lead.index
    lead = parting.lead["percent"].to_numpy()
    parted = when(times[parting.first_apart], units)
    if lead[parting.first_apart] > 0:
        yield say("{level} was ahead of {reference} by {time}.", time=parted, **names)
    else:
        yield say("{level} was behind {reference} by {time}.", time=parted, **names)
    yield say(
        "The gap was widest at {time}, at {percent}%.",
        time=when(times[parting.widest], units),
        percent=number(abs(lead[parting.widest]), 2),
    )
    final = number(abs(lead[-1]), 2)
    yield {
        Ending.WIDEST_AT_THE_END: say("That is when the trial ended."),
        Ending.CHANGED_PLACES: say("By the end they had changed places."),
        Ending.CAUGHT_UP: say(
            "The laggards then caught up until no gap is shown: it was {percent}% at the end.",
            percent=final,
        ),
        Ending.PARTLY_CAUGHT_UP: say(
            "The laggards then caught up in part: it was {percent}% at the end.", percent=final
        ),
        Ending.NOT_SHOWN_TO_NARROW: say(
            "It was {percent}% at the end, which does not show catching up.", percent=final
        ),
    }[parting.ending]


def paper_tab(result: ComparisonResult) -> Tab:
    """The tab with the table of growth performance."""
    return Tab("paper", say("Paper's table"), partial(_paper, result))


def _paper(result: ComparisonResult) -> Iterator[Block]:
    records = result.records
    replication = result.replication
    test = result.test
    if not isinstance(test, TreatmentComparison):
        # Published means at many times are compared as curves, but their ends still make a table.
        test = compare_replicates(records, replication, result.choices)
    table = paper_table(records, replication, test, result.choices.pooled)
    columns = [Column("figure", table.corner, table.labels)]
    columns += [Column(str(header), header, cells) for header, cells in table.columns]
    yield Table("paper", say("Paper's table"), columns, is_worded=True, is_for_pasting=True)
    yield Words(table.methods)
