"""The headline and the tiles of a trial in replicate ponds."""

import math
from collections.abc import Iterator
from functools import partial

import pandas as pd

from growthcore.analyses.comparison.conclusion import Conclusion, statement_of
from growthcore.analyses.comparison.final_sizes import AncovaResult
from growthcore.analyses.comparison.outcomes import FIRST
from growthcore.analyses.comparison.result import ComparisonResult
from growthcore.analyses.comparison.sentences import (
    count_in_words,
    factor_names,
    final_means,
    findings_on,
    level_name,
    levels_in_words,
    verdict_on,
)
from growthcore.analyses.comparison.treatments import TreatmentComparison, ancova_in
from growthcore.claims import Statement, voided
from growthcore.presenting.blocks import Tile, Tiles
from growthcore.presenting.chapters import doses
from growthcore.presenting.chapters.compare_tiles import conclusion_tile, largest_and_smallest
from growthcore.records.phrases import duration, sized, when
from growthcore.text import Text, listed, number, paragraph, say, say_plural

_MOST_EFFECTS_IN_TILES = 2
_MOST_NAMED = 2
_A_DIFFERENCE = frozenset({"difference"})


def verdict(result: ComparisonResult, test: TreatmentComparison) -> Statement:
    """What the trial found, with no statistics."""
    ancova = ancova_in(test)
    conclusion = result.conclusion
    levels = _those_compared(ancova)
    if conclusion is Conclusion.CANNOT_TELL:
        return verdict_on(ancova, conclusion)
    if conclusion is Conclusion.DIFFERENT_FOR_UNKNOWN_CAUSE:
        text = say("Growth differs between {levels}, but the trial cannot show why.", levels=levels)
    elif ancova.dose and (on_doses := doses.verdict(ancova.dose, ancova.design.names[FIRST])):
        text = on_doses
    elif list(ancova.p_of_each_term) != [(FIRST,)]:
        text = _on_several_factors(ancova)
    elif conclusion is Conclusion.NOT_SHOWN:
        text = say("No clear difference in growth was found between {levels}.", levels=levels)
    else:
        text = _on_the_chief_effect(ancova, _effects_to_tell(result, test), test.reference)
    return statement_of(conclusion, text)


def _those_compared(ancova: AncovaResult) -> Text:
    """'treatments', unless one was left out. Then the others are named, or counted."""
    if not any(warning.code == "short_treatment" for warning in ancova.design.outcomes.warnings):
        return levels_in_words(ancova)
    levels = ancova.means.levels
    if len(levels) <= _MOST_NAMED:
        return listed(level_name(ancova, level) for level in levels)
    if ancova.design.compares_places:
        return levels_in_words(ancova)
    return say("the {n} treatments that could be compared", n=len(levels))


def _on_several_factors(ancova: AncovaResult) -> Text:
    findings = findings_on(ancova)
    if findings.interactions:
        together = factor_names(ancova, findings.interactions[0])
        return say("Growth depends on {factors} together, not on each alone.", factors=together)
    shown = listed(factor_names(ancova, term) for term in findings.shown)
    unshown = listed((factor_names(ancova, term) for term in findings.not_shown), "or")
    if not shown:
        return say("No clear effect of {factors} on growth was found.", factors=unshown)
    return paragraph(
        say("Growth depends on {factors}.", factors=shown),
        say("No clear effect of {factors} was found.", factors=unshown) if unshown else None,
    )


def _effects_to_tell(result: ComparisonResult, test: TreatmentComparison) -> pd.DataFrame:
    """The effects, those that are clear first, and of those the gains. None that would mislead."""
    ancova = ancova_in(test)
    effects = test.effects.dropna(subset=["percent", "lower", "upper"])
    is_void = "difference" in voided(result.warnings)
    if is_void or ancova.depends_on_another_factor or ancova.design.is_composite:
        effects = effects.iloc[:0]
    effects = effects.assign(
        is_clear=(effects["lower"] > 0) | (effects["upper"] < 0),
        is_a_gain=effects["lower"] > 0,
        magnitude=effects["percent"].abs(),
    )
    return effects.sort_values(["is_clear", "is_a_gain", "magnitude"], ascending=False)


def _on_the_chief_effect(ancova: AncovaResult, effects: pd.DataFrame, reference: str) -> Text:
    levels = _those_compared(ancova)
    if effects.empty:
        return say("Growth differs between {levels}.", levels=levels)
    if not effects["is_clear"].any():
        return say(
            "Growth differs between {levels}, but none is clearly apart from {reference}.",
            levels=levels,
            reference=level_name(ancova, reference),
        )
    percent = effects["percent"].iloc[0]
    blanks = {
        "level": level_name(ancova, str(effects.index[0])),
        "percent": number(abs(percent), 2),
        "reference": level_name(ancova, reference),
    }
    match ancova.units.kind, bool(percent > 0):
        case "weight", True:
            return say("{level} gave {percent}% more weight than {reference}.", **blanks)
        case "weight", False:
            return say("{level} gave {percent}% less weight than {reference}.", **blanks)
        case "length", True:
            return say("{level} gave {percent}% longer animals than {reference}.", **blanks)
        case "length", False:
            return say("{level} gave {percent}% shorter animals than {reference}.", **blanks)
        case _, True:
            return say("{level} gave {percent}% larger animals than {reference}.", **blanks)
    return say("{level} gave {percent}% smaller animals than {reference}.", **blanks)


def tiles(result: ComparisonResult, test: TreatmentComparison) -> Tiles:
    """The dose that is enough, or the chief effects, or else the sizes as they were measured."""
    ancova = ancova_in(test)
    effects = _effects_to_tell(result, test)
    is_void = "difference" in voided(result.warnings)
    on_doses = doses.tiles(ancova.dose, ancova.design.names[FIRST]) if ancova.dose else []
    if on_doses and not is_void:
        shown = [*on_doses, *_as_measured(ancova)]
    elif effects.empty:
        shown = _as_measured(ancova)
        shown.append(conclusion_tile(result.conclusion))
    else:
        shown = list(_of_the_effects(ancova, effects, test.reference))
    if result.conclusion is Conclusion.NOT_SHOWN and math.isfinite(test.detectable):
        shown.append(_what_could_be_found(test.detectable))
    elif not (effects.empty or on_doses):
        shown += _time_gained(ancova, effects)
    return Tiles([*shown, _size_of_the_trial(ancova)])


def _as_measured(ancova: AncovaResult) -> list[Tile]:
    end = ancova.design.outcomes.times[-1]
    return largest_and_smallest(final_means(ancova), end, ancova.units, partial(level_name, ancova))


def _of_the_effects(ancova: AncovaResult, effects: pd.DataFrame, reference: str) -> Iterator[Tile]:
    name = level_name(ancova, reference)
    about = say(
        "The final size, set against {reference}. The true difference probably lies in the range "
        "below it, which is a 95% interval. It is clear if that range does not cross zero.",
        reference=name,
    )
    for level, effect in effects.head(_MOST_EFFECTS_IN_TILES).iterrows():
        ends = {"lower": _signed(effect["lower"]), "upper": _signed(effect["upper"])}
        if effect["is_clear"]:
            detail = say("clear: {lower} to {upper}", **ends)
        else:
            detail = say("not clear: {lower} to {upper}", **ends)
        if ancova.design.is_adjusted:
            detail = say("{range} (adjusted for starting sizes)", range=detail)
        label = level_name(ancova, str(level))
        value = _signed(effect["percent"])
        yield Tile("effect", label, value, detail, claims=_A_DIFFERENCE, help=about)
    size = sized(final_means(ancova)[reference], ancova.units)
    end = when(ancova.design.outcomes.times[-1], ancova.units)
    yield Tile("reference", name, size, say("the reference, at {time}", time=end))


def _signed(percent: float) -> Text:
    if percent > 0:
        return say("+{number}%", number=number(percent, 2))
    return say("{number}%", number=number(percent, 2))


def _time_gained(ancova: AncovaResult, effects: pd.DataFrame) -> Iterator[Tile]:
    """How much sooner the chief effect's level reached the target, if that agrees with it."""
    effect = effects.iloc[0]
    if not (effect["is_clear"] and effect["sooner"] * effect["percent"] > 0):
        return
    time = duration(abs(effect["sooner"]), ancova.units, 2)
    is_sooner = effect["sooner"] > 0
    yield Tile(
        "sooner",
        say("Reached {size}", size=sized(effect["target"], ancova.units)),
        say("{time} sooner", time=time) if is_sooner else say("{time} later", time=time),
        level_name(ancova, str(effects.index[0])),
        claims=_A_DIFFERENCE,
    )


def _what_could_be_found(percent: float) -> Tile:
    return Tile(
        "detectable",
        say("Smallest gap it can detect"),
        say("about {number}%", number=number(percent, 2)),
        say("a smaller gap may be missed"),
        "caution",
        _A_DIFFERENCE,
        say(
            "A difference this large in final size is found four times in five. The Next trial tab "
            "tells what it takes to find a smaller one."
        ),
    )


def _size_of_the_trial(ancova: AncovaResult) -> Tile:
    design = ancova.design
    kept = len(design.outcomes.kept_ponds)
    if lost := len(design.outcomes.ponds) - kept:
        detail = say_plural("{n} more was left out", "{n} more were left out", lost)
    else:
        detail = say("none was left out")
    return Tile("replicates", say("Replicates"), count_in_words(kept, design.kind), detail)
