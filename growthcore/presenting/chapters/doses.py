"""The part of the Compare chapter that is about the dose that is enough."""

import math
from collections.abc import Iterator

import numpy as np

from growthcore.analyses.comparison.dose import FEWEST_DOSES, DoseResponse, Requirement, Shape
from growthcore.errors import DataError
from growthcore.presenting.blocks import UNSUPPORTED, Block, Column, Table, Tile, Words
from growthcore.presenting.plots.trials import SHAPE_NAMES
from growthcore.records.phrases import interval_around
from growthcore.text import Text, listed, number, paragraph, quoted, say, verbatim


def verdict(response: DoseResponse, header: str) -> Text | None:
    """What the doses show, for a headline. It is None where they show no more than any trial."""
    factor = quoted(header)
    if response.requirement is Requirement.BEYOND_THE_DOSES:
        return say(
            "Growth changes with {factor}, but the best dose was not found. Try a wider range.",
            factor=factor,
        )
    if response.requirement is not Requirement.FOUND:
        return None
    if response.dissenter:
        return _as_a_range(response, factor)
    blanks = {"factor": factor, "dose": number(response.table["estimate"].iloc[0], 3)}
    if response.shapes[0] == "quadratic":
        return say("Growth was best with {factor} at about {dose}.", **blanks)
    if response.sign > 0:
        return say("Growth rose with {factor} up to about {dose}, and then levelled off.", **blanks)
    return say("Growth fell once {factor} was above about {dose}.", **blanks)


def _as_a_range(response: DoseResponse, factor: Text) -> Text:
    """The doses of all the shapes that fit as well as each other, from the least to the most."""
    doses = response.table["estimate"][[response.shapes[0], *response.rivals]]
    blanks = {"factor": factor, "low": number(doses.min(), 3), "high": number(doses.max(), 3)}
    if response.shapes[0] == "quadratic":
        return say("Growth was best with {factor} somewhere between {low} and {high}.", **blanks)
    if response.sign > 0:
        return say(
            "Growth rose with {factor}, and levelled off somewhere between {low} and {high}.",
            **blanks,
        )
    return say("Growth began to fall with {factor} somewhere between {low} and {high}.", **blanks)


def tiles(response: DoseResponse, header: str) -> list[Tile]:
    """The dose that is enough, and that of a shape that fits as well. There may be neither."""
    if response.requirement is not Requirement.FOUND:
        return []
    if response.shapes[0] == "quadratic":
        label = say("Best {factor}", factor=quoted(header))
    elif response.sign > 0:
        label = say("Enough {factor}", factor=quoted(header))
    else:
        label = say("Highest safe {factor}", factor=quoted(header))
    shown = [_dose_tile(response, response.shapes[0], label)]
    if response.rivals:
        rival = response.dissenter or response.rivals[0]
        shown.append(_dose_tile(response, rival, say("By a curve that fits as well")))
    return shown


def _dose_tile(response: DoseResponse, shape: Shape, label: Text) -> Tile:
    dose, lower, upper = (response.table[end][shape] for end in ("estimate", "lower", "upper"))
    about = say(
        "The curve: {shape}. The true dose probably lies in the range below it, which is a 95% "
        "interval. The Dose tab has all three curves.",
        shape=SHAPE_NAMES[shape],
    )
    limits = interval_around(dose, lower, upper)
    return Tile("dose", label, number(dose, 3), limits, None, frozenset({"difference"}), about)


def requirement(response: DoseResponse, header: str) -> Text:
    """The dose that is enough, or why these doses give none."""
    factor = quoted(header)
    match response.requirement:
        case Requirement.NO_RESPONSE:
            return say(
                "No response to {factor} is shown, so these doses give no requirement.",
                factor=factor,
            )
        case Requirement.DEPENDS_ON_ANOTHER_FACTOR:
            return say(
                "The response to {factor} depends on another factor: filter to each of its levels.",
                factor=factor,
            )
        case Requirement.NO_PEAK:
            return say(
                "The response to {factor} has no peak or plateau, so these doses give no "
                "requirement.",
                factor=factor,
            )
        case Requirement.BEYOND_THE_DOSES:
            return _beyond_the_doses(response, factor)
    return _estimate(response, factor)


def _beyond_the_doses(response: DoseResponse, factor: Text) -> Text:
    best = response.table.iloc[0]
    if response.shapes[0] == "quadratic":
        cause = say("The doses of {factor} do not bracket the best dose.", factor=factor)
    elif response.sign > 0:
        cause = say("The doses of {factor} do not bracket the requirement.", factor=factor)
    else:
        cause = say("The doses of {factor} do not bracket the highest safe dose.", factor=factor)
    bound = None
    if math.isfinite(best["lower"]):
        bound = say("It is at least {dose}.", dose=number(best["lower"], 3))
    elif math.isfinite(best["upper"]):
        bound = say("It is at most {dose}.", dose=number(best["upper"], 3))
    return paragraph(cause, bound, say("Try a wider range."))


def _estimate(response: DoseResponse, factor: Text) -> Text:
    shape = response.shapes[0]
    best = response.table.iloc[0]
    blanks = {"factor": factor, "dose": number(best["estimate"], 3)}
    if shape == "quadratic":
        estimate = say("The best dose of {factor} is {dose}.", **blanks)
    elif response.sign > 0:
        estimate = say("The requirement of {factor} is {dose}.", **blanks)
    else:
        estimate = say("The highest safe dose of {factor} is {dose}.", **blanks)
    interval = say(
        "The 95% interval is {lower} to {upper} ({shape}).",
        lower=number(best["lower"], 3),
        upper=number(best["upper"], 3),
        shape=SHAPE_NAMES[shape],
    )
    rivals = [
        say(
            "{dose} ({shape})",
            dose=number(response.table["estimate"][rival], 3),
            shape=SHAPE_NAMES[rival],
        )
        for rival in response.rivals
    ]
    others = say("As good a fit gives {doses}.", doses=listed(rivals)) if rivals else None
    return paragraph(estimate, interval, others)


def blocks(response: DoseResponse | None) -> Iterator[Block]:
    """The breakpoint by each shape of response."""
    if response is None:
        raise DataError(
            say("A requirement needs at least {n} doses, in replicate tanks.", n=FEWEST_DOSES)
        )
    table = response.table.replace([-np.inf, np.inf], np.nan)
    unsupported = [
        verbatim("") if shape in response.supported else say("the breakpoint")
        for shape in response.shapes
    ]
    columns = [
        Column("shape", say("Shape"), [SHAPE_NAMES[shape] for shape in response.shapes]),
        Column("estimate", say("Breakpoint or peak"), table["estimate"]),
        Column("lower", say("Lower"), table["lower"]),
        Column("upper", say("Upper"), table["upper"]),
        Column("delta_aicc", say("ΔAICc"), table["aicc"] - table["aicc"].min(), "one_decimal"),
        Column("unsupported", UNSUPPORTED, unsupported),
    ]
    yield Table("dose", say("Dose and response"), columns)
    advice = say(
        "The 95% intervals are profiles, and an empty end lies beyond the doses. The shape matters "
        "as much as the noise, so report all three."
    )
    yield Words(advice, "aside")
