"""The headline and the tiles of the Gulland-Holt page. None has a number that a warning voids."""

import math

from growthcore.analyses.increments.effects import shown_effects
from growthcore.analyses.increments.obstacle import Obstacle, obstacle_in
from growthcore.analyses.increments.result import IncrementResult, Slowing
from growthcore.claims import Claim, Statement, voided
from growthcore.presenting.blocks import Tile, Tiles
from growthcore.presenting.chapters.gulland_holt_tabs import symbols_for
from growthcore.records.phrases import interval_around, sized, with_unit
from growthcore.records.rates import Rates
from growthcore.records.recaptures import is_a_tag_study
from growthcore.text import Text, number, paragraph, say, verbatim


def verdict(result: IncrementResult) -> Statement:
    """Whether growth slows with size, and where it would stop."""
    maximum = symbols_for(result.scale)["Linf"]
    match obstacle_in(result):
        case None:
            return _on_the_maximum(result)
        case Obstacle.NO_GROWTH:
            text = say("These animals did not grow.")
        case Obstacle.SPEEDING_UP:
            text = say(
                "Growth is still speeding up, so K and {Linf} cannot be estimated.", Linf=maximum
            )
        case Obstacle.NO_FALL:
            text = say(
                "Growth shows no sign of stopping yet, so K and {Linf} cannot be estimated.",
                Linf=maximum,
            )
        case Obstacle.UNSURE_FALL:
            text = say(
                "The line falls, but the dots are too few or too scattered to give K and {Linf}.",
                Linf=maximum,
            )
        case Obstacle.WEIGHTS_KEEP_RISING:
            text = say(
                "The animals keep gaining weight, so K and {Linf} cannot be estimated yet.",
                Linf=maximum,
            )
        case Obstacle.CURVED:
            text = say(
                "The dots do not follow a straight line, so K and {Linf} cannot be estimated.",
                Linf=maximum,
            )
        case Obstacle.OTHER:
            text = say("K and {Linf} cannot be estimated from these increments.", Linf=maximum)
    return Statement(text)


def what_to_do(result: IncrementResult) -> Text | None:
    """The next step, where the increments show no maximum. Other obstacles have a caution."""
    if result.slowing not in (Slowing.SPEEDING_UP, Slowing.NOT_CLEARLY_SLOWING):
        return None
    maximum = symbols_for(result.scale)["Linf"]
    assume = say("To get K, type a likely maximum size under “Assume {Linf}”.", Linf=maximum)
    # The time between release and recapture is no age, so no curve can be fitted to it.
    if is_a_tag_study(result.records.measurements):
        return assume
    return paragraph(say("Use the Fit page to see how these animals grow."), assume)


def _can_be_quoted(result: IncrementResult, name: Claim) -> bool:
    if result.slowing is not Slowing.ESTIMATED or name in voided(result.warnings):
        return False
    return math.isfinite(result.estimates(result.answer)["estimate"][name])


def _unit_of_K(result: IncrementResult) -> Text:
    return say("per year") if result.scale.shown_units.time else say("per unit of time")


def _on_the_maximum(result: IncrementResult) -> Statement:
    if not _can_be_quoted(result, "Linf"):
        text = say("Growth slows as the animals get larger, but their maximum size is not known.")
        return Statement(text, "K")
    estimates = result.estimates(result.answer)["estimate"]
    size = sized(estimates["Linf"], result.scale.shown_units)
    if result.linf:
        K = with_unit(number(estimates["K"], 3), _unit_of_K(result))
        return Statement(say("If growth stops at {size}, K is about {K}.", size=size, K=K), "K")
    if result.line.terms:
        text = say(
            "Growth slows as the animals get larger. In average conditions it would stop at about "
            "{size}.",
            size=size,
        )
    else:
        text = say(
            "Growth slows as the animals get larger, and would stop at about {size}.", size=size
        )
    return Statement(text, "K", "Linf")


def tiles(result: IncrementResult, rates: Rates) -> Tiles:
    """K, the maximum and the growth index; the gain, which can always be told; any condition."""
    symbols = symbols_for(result.scale)
    units = result.scale.shown_units
    gain = with_unit(number(result.steps.average_gain * rates.factor, 3), rates.unit(units.size))
    labels: dict[Claim, Text] = {
        "K": say("K, how fast growth slows"),
        "Linf": say("{Linf}, the maximum size", Linf=symbols["Linf"]),
        "index": say("{index}, the growth index", index=symbols["index"]),
    }
    estimates = [_estimate_tile(result, name, label) for name, label in labels.items()]
    # On a file of weights, the other pages give a gain in weight.
    is_other_size = units.kind != result.records.units.kind
    of_the_gain = say("Average gain in length") if is_other_size else say("Average gain")
    average = Tile("average", of_the_gain, gain, say("first to last measurement"))
    conditions = [_condition_tile(result, rates)] if result.line.terms else []
    return Tiles([*estimates, average, *conditions])


def _condition_tile(result: IncrementResult, rates: Rates) -> Tile:
    """The condition at the top of the picture: the largest of the effects that are clear."""
    label = say("Chief condition")
    effect = next((effect for effect in shown_effects(result, rates) if effect.is_clear), None)
    if effect is None:
        return Tile("condition", label, say("None is clear"), say("it may be only chance"))
    if isinstance(effect.high, str):
        levels = {"level": effect.high, "baseline": str(effect.low)}
        faster = say("faster with {level} than {baseline}", **levels)
        slower = say("slower with {level} than {baseline}", **levels)
    else:
        faster = say("faster growth where it is high")
        slower = say("slower growth where it is high")
    detail = faster if effect.change > 0 else slower
    return Tile("condition", label, verbatim(effect.covariate), detail)


def _estimate_tile(result: IncrementResult, name: Claim, label: Text) -> Tile:
    table = result.estimates(result.answer)
    estimate, lower, upper = (table[column][name] for column in ("estimate", "lower", "upper"))
    units = result.scale.shown_units
    if name == "Linf" and result.linf:
        return Tile(name, label, sized(estimate, units), say("as you assumed"))
    if not _can_be_quoted(result, name):
        return Tile(name, label, say("Not known"), _in_its_place(result, name))
    unit = {"K": _unit_of_K(result), "Linf": units.size}.get(name)
    value = with_unit(number(estimate, 3), unit)
    limits = interval_around(estimate, lower, upper)
    if "intervals" in voided(result.warnings) or not limits:
        return Tile(name, label, value, say("a rough estimate"), claims=frozenset({name}))
    return Tile(name, label, value, limits, claims=frozenset({name, "intervals"}))


def _in_its_place(result: IncrementResult, name: Claim) -> Text:
    """What can be told in place of an estimate, or what it would need."""
    maximum = symbols_for(result.scale)["Linf"]
    if name == "Linf":
        largest = result.scale.to_shown(result.steps.table[["l1", "l2"]].to_numpy().max())
        size = sized(largest, result.scale.shown_units)
        if result.records.tagged:
            return say("the largest so far is {size}", size=size)
        return say("the largest mean so far is {size}", size=size)
    if name == "index":
        if _can_be_quoted(result, "K") and _can_be_quoted(result, "Linf"):
            return say("needs the units: set them under Data")
        return say("needs K and {Linf}", Linf=maximum)
    if result.slowing is Slowing.NO_GROWTH:
        return say("there was no growth")
    if result.linf or obstacle_in(result) is Obstacle.CURVED:
        return say("see the caution below")
    return say("assume {Linf} above, to get K", Linf=maximum)
