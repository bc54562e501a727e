"""A trial's verdict, design and effects in words, as a TreatmentComparison prints them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from growthcore.analyses.comparison.conclusion import SIGNIFICANT, Conclusion, statement_of
from growthcore.analyses.comparison.design import Design
from growthcore.analyses.comparison.final_sizes import AncovaResult
from growthcore.analyses.comparison.outcomes import FIRST
from growthcore.analyses.comparison.pond_curves import measured_ponds
from growthcore.claims import Statement, voided
from growthcore.numerics.ancova import Term
from growthcore.records.headings import UnitKind
from growthcore.records.phrases import duration, sized, when
from growthcore.records.units import Units
from growthcore.text import (
    Text,
    listed,
    number,
    paragraph,
    probability,
    quoted,
    say,
    say_plural,
    verbatim,
)

_LETTER = re.compile(r"[^\W\d]")


def count_in_words(n: int, kind: UnitKind) -> Text:
    """A count of replicates with their name: '8 tanks'."""
    return {
        "animal": say_plural("{n} animal", "{n} animals", n),
        "tank": say_plural("{n} tank", "{n} tanks", n),
        "pond": say_plural("{n} pond", "{n} ponds", n),
        "cage": say_plural("{n} cage", "{n} cages", n),
        "raceway": say_plural("{n} raceway", "{n} raceways", n),
        "basket": say_plural("{n} basket", "{n} baskets", n),
        "bag": say_plural("{n} bag", "{n} bags", n),
        "tray": say_plural("{n} tray", "{n} trays", n),
        "hapa": say_plural("{n} hapa", "{n} hapas", n),
        "jar": say_plural("{n} jar", "{n} jars", n),
        "pen": say_plural("{n} pen", "{n} pens", n),
        "replicate": say_plural("{n} replicate", "{n} replicates", n),
    }[kind]


def counted_between(fewest: int, most: int, kind: UnitKind) -> Text:
    """A count that may vary: '4 tanks', or '3 to 4 tanks'."""
    if fewest == most:
        return count_in_words(most, kind)
    return say("{fewest} to {most}", fewest=fewest, most=count_in_words(most, kind))


def final_size_label(units: Units) -> Text:
    """'Final weight', 'Final length' or 'Final size', as a label or the subject of a sentence."""
    if units.kind == "weight":
        return say("Final weight")
    return say("Final length") if units.kind == "length" else say("Final size")


def levels_in_words(ancova: AncovaResult) -> Text:
    """What is compared: 'treatments', or '3 tanks' where the levels are places."""
    if ancova.design.compares_places:
        return count_in_words(len(ancova.means.levels), ancova.design.heading.unit)
    return say("treatments")


def verdict_on(ancova: AncovaResult, conclusion: Conclusion) -> Statement:
    """The answer to whether the treatments differ."""
    design = ancova.design
    levels = levels_in_words(ancova)
    size = final_size_label(ancova.units)

    if conclusion is Conclusion.CANNOT_TELL:
        text = say(
            "With {replicates}, this trial cannot show whether growth differs between {levels}.",
            replicates=count_in_words(len(design.outcomes.kept_ponds), design.kind),
            levels=levels,
        )
    elif list(ancova.p_of_each_term) != [(FIRST,)]:
        text = paragraph(*_on_each_term(ancova))
    elif conclusion is Conclusion.NOT_SHOWN:
        text = say(
            "{size} is not shown to differ between {levels} ({p}).",
            size=size,
            levels=levels,
            p=probability(ancova.p),
        )
    else:
        text = say(
            "{size} differs between {levels} ({p}).",
            size=size,
            levels=levels,
            p=probability(ancova.p),
        )
    if conclusion is Conclusion.DIFFERENT_FOR_UNKNOWN_CAUSE:
        text = paragraph(text, say("But the design cannot show why."))
    return statement_of(conclusion, text)


class Findings(NamedTuple):
    """The terms of a trial with several factors, sorted by what their tests show."""

    interactions: list[Term]
    """Those that are shown. Their factors have no effect of their own to speak of."""
    shown: list[Term]
    not_shown: list[Term]


def findings_on(ancova: AncovaResult) -> Findings:
    """Which factors the final size depends on, together or alone, and which it does not."""
    p_values = ancova.p_of_each_term
    shown = [term for term, p in p_values.items() if p < SIGNIFICANT]
    interactions = [term for term in shown if len(term) > 1]
    interacting = {key for term in interactions for key in term}
    main_effects = [term for term in p_values if len(term) == 1 and term[0] not in interacting]
    return Findings(
        interactions,
        [term for term in main_effects if term in shown],
        [term for term in main_effects if term not in shown],
    )


def factor_names(ancova: AncovaResult, term: Term) -> Text:
    """The headers of a term's factors, quoted."""
    return listed(quoted(ancova.design.names[key]) for key in term)


def _on_each_term(ancova: AncovaResult) -> Iterator[Text]:
    """Say which of several factors the final size depends on, and then which it does not."""
    p = {term: probability(value) for term, value in ancova.p_of_each_term.items()}
    size = final_size_label(ancova.units)
    findings = findings_on(ancova)
    causes = [
        say("{factors} together ({p})", factors=factor_names(ancova, term), p=p[term])
        for term in findings.interactions
    ]
    causes += [
        say("{factor} ({p})", factor=factor_names(ancova, term), p=p[term])
        for term in findings.shown
    ]
    unshown = listed((factor_names(ancova, term) for term in findings.not_shown), "or")
    if not causes:
        yield say("{size} is not shown to depend on {factors}.", size=size, factors=unshown)
        return
    yield say("{size} depends on {factors}.", size=size, factors=listed(causes))
    if unshown:
        yield say("No effect of {factors} is shown.", factors=unshown)


def design_in_words(design: Design) -> Text:
    """The design as a list of facts: '2 levels of “Diet”, 4 tanks each, 8 tanks in all'."""
    ponds = design.outcomes.ponds
    facts = []
    if design.factors:
        replicates = ponds.groupby(design.factors).size()
        in_each = counted_between(replicates.min(), replicates.max(), design.kind)
        facts += [_factors_in_words(design), say("{replicates} each", replicates=in_each)]
    facts.append(say("{replicates} in all", replicates=count_in_words(len(ponds), design.kind)))
    if design.blocks:
        blocks = design.outcomes.plots["block"].nunique()
        facts.append(say_plural("in {n} block", "in {n} blocks", blocks))
    for key in design.within:
        facts.append(say("{factor} within each replicate", factor=quoted(design.names[key])))
    if lost := int((~ponds["is_kept"]).sum()):
        facts.append(say_plural("{n} left out", "{n} left out", lost))
    return listed(facts, ",")


def _factors_in_words(design: Design) -> Text:
    """The crossed factors: '3 doses of “Lysine” × 2 levels of “Density”'."""
    phrases = []
    for key in design.factors:
        n = design.outcomes.ponds[key].nunique()
        name = quoted(design.names[key])
        if key == FIRST and design.has_doses:
            phrase = say_plural("{n} dose of {factor}", "{n} doses of {factor}", n, factor=name)
        elif len(design.factors) == 1 and design.compares_places:
            phrase = count_in_words(n, design.heading.unit)
        else:
            phrase = say_plural("{n} level of {factor}", "{n} levels of {factor}", n, factor=name)
        phrases.append(phrase)
    return crossed_names(phrases)


def crossed_names(names: list[Text]) -> Text:
    """Factors that are crossed with each other: 'Diet × Density'."""
    if len(names) <= 1:
        return listed(names)
    return say("{first} × {second}", first=crossed_names(names[:-1]), second=names[-1])


def level_name(ancova: AncovaResult, level: str) -> Text:
    """A level as a sentence names it. A bare number, or one factor of several, gets its header."""
    is_the_only_factor = len(ancova.terms) == 1 or ancova.design.is_composite
    if _LETTER.search(level) and is_the_only_factor:
        return quoted(level) if level[0].islower() else verbatim(level)
    header = ancova.design.names[FIRST]
    if header.islower():
        header = header.capitalize()
    return say("{factor} {level}", factor=header, level=level)


def effects_in_words(ancova: AncovaResult, effects: pd.DataFrame, reference: str) -> list[Text]:
    """A line for each level's effect. There are none where an effect alone would mislead."""
    if ancova.has_absurd_effects:
        return [_as_measured(ancova)]
    is_void = ancova.means.df > 0 and "difference" in voided(ancova.warnings)
    if is_void or ancova.depends_on_another_factor or ancova.design.is_composite:
        return []
    return [
        paragraph(
            _size_of_effect(ancova, str(level), reference, effect["percent"]),
            _interval_of_effect(effect["percent"], effect["lower"], effect["upper"]),
            _time_gained(effect, ancova.units),
        )
        for level, effect in effects.iterrows()
    ]


def final_means(ancova: AncovaResult) -> pd.Series:
    """Each level's measured mean at the end, which holds whatever a test says."""
    ponds = measured_ponds(ancova.design.outcomes)
    return pd.Series({name: ponds.of(name, ponds.sizes)[:, -1].mean() for name in ponds.treatments})


def _as_measured(ancova: AncovaResult) -> Text:
    """The smallest and the largest final size."""
    outcomes = ancova.design.outcomes
    means = final_means(ancova)
    return say(
        "At {end}, the measured means ran from {least} in {smallest} to {most} in {largest}.",
        end=when(outcomes.times[-1], ancova.units),
        least=sized(means.min(), ancova.units),
        smallest=level_name(ancova, str(means.idxmin())),
        most=sized(means.max(), ancova.units),
        largest=level_name(ancova, str(means.idxmax())),
    )


def _size_of_effect(ancova: AncovaResult, level: str, reference: str, percent: float) -> Text:
    blanks = {
        "level": level_name(ancova, level),
        "percent": number(abs(percent), 2),
        "reference": level_name(ancova, reference),
        "end": when(ancova.design.outcomes.times[-1], ancova.units),
    }
    match ancova.units.kind, bool(percent >= 0):
        case "weight", True:
            return say("{level} was {percent}% heavier than {reference} at {end}.", **blanks)
        case "weight", False:
            return say("{level} was {percent}% lighter than {reference} at {end}.", **blanks)
        case "length", True:
            return say("{level} was {percent}% longer than {reference} at {end}.", **blanks)
        case "length", False:
            return say("{level} was {percent}% shorter than {reference} at {end}.", **blanks)
        case _, True:
            return say("{level} was {percent}% larger than {reference} at {end}.", **blanks)
    return say("{level} was {percent}% smaller than {reference} at {end}.", **blanks)


def _interval_of_effect(percent: float, lower: float, upper: float) -> Text | None:
    if pd.isna(lower):
        return None
    if lower < 0 < upper:
        return say(
            "The 95% interval is from {less}% less to {more}% more.",
            less=number(-lower, 2),
            more=number(upper, 2),
        )
    least, most = (lower, upper) if percent >= 0 else (-upper, -lower)
    return say(
        "The 95% interval is {least} to {most}%.", least=number(least, 2), most=number(most, 2)
    )


def _time_gained(effect: pd.Series, units: Units) -> Text | None:
    """How much sooner or later the target was reached, if the effect is clear and agrees."""
    size = sized(effect["target"], units)
    time = duration(abs(effect["sooner"]), units, 2)
    if effect["lower"] > 0 and effect["sooner"] > 0:
        return say("It took {time} less to reach {size}.", size=size, time=time)
    if effect["upper"] < 0 and effect["sooner"] < 0:
        return say("It took {time} more to reach {size}.", size=size, time=time)
    return None


def design_line(design: Design) -> Text:
    """The design as a sentence, and whether the starts were allowed for."""
    facts = say("Design: {facts}.", facts=design_in_words(design))
    if design.is_adjusted:
        return paragraph(facts, say("The results are adjusted for the sizes at the start."))
    if design.calls_for_adjustment:
        return paragraph(facts, say("The adjustment for the sizes at the start is turned off."))
    return facts
