"""The tanks and animals that the next trial needs."""

from collections.abc import Iterator

from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.comparison.next_trial import Assumptions, Origin, assumptions_for
from growthcore.analyses.comparison.power import USUAL_SAMPLES, plan_trial
from growthcore.analyses.comparison.result import ComparisonResult
from growthcore.errors import DataError
from growthcore.presenting.blocks import Block, Column, Table, Words
from growthcore.text import Text, number, paragraph, say

TITLE = say("Next trial")


def blocks(choices: CompareChoices, result: ComparisonResult | None) -> Iterator[Block]:
    """Plan a trial, from this one's variation if there is a result."""
    assumed = assumptions_for(choices, result)
    treatments = round(assumed.treatments)
    samples = USUAL_SAMPLES if assumed.animal_cv else (1,)
    plans = plan_trial(
        assumed.difference, assumed.tank_cv, assumed.animal_cv, samples, treatments=treatments
    ).dropna()
    if plans.empty:
        raise DataError(say("No trial that could be run would find so small a difference."))
    # The second plan, of 25 animals, is the one that most farms would choose.
    usual = plans.iloc[min(1, len(plans) - 1)]
    advice = say(
        "To find a difference of {percent}% among {treatments} treatments four times in five, "
        "give each {tanks} tanks.",
        percent=number(assumed.difference, 3),
        treatments=treatments,
        tanks=int(usual["tanks"]),
    )
    if assumed.animal_cv:
        sample = say("Measure {animals} animals in each tank.", animals=int(usual["animals"]))
        yield Words(paragraph(advice, sample), code="plan")
        columns = [
            Column("animals", say("Animals measured in a tank"), plans["animals"]),
            Column("tanks", say("Tanks for each treatment"), plans["tanks"].astype(int)),
            Column("power", say("Power"), plans["power"]),
        ]
        yield Table("next_trial", TITLE, columns)
    else:
        yield Words(advice, code="plan")
    yield Words(paragraph(_variation(assumed), _origin(assumed)), "aside")


def _variation(assumed: Assumptions) -> Text:
    tanks = number(assumed.tank_cv, 3)
    animals = number(assumed.animal_cv, 3)
    if assumed.animal_cv:
        return say(
            "Tanks vary by {tanks}%, and the animals in one by {animals}%.",
            tanks=tanks,
            animals=animals,
        )
    return say("Tanks vary by {tanks}%.", tanks=tanks)


def _origin(assumed: Assumptions) -> Text | None:
    match assumed.origin:
        case Origin.EXAMPLES:
            return say("The variations are examples: replace them with your own.")
        case Origin.TAGGED_ANIMALS:
            return say(
                "The animals' variation is this trial's. That of tanks is an example: replace it."
            )
        case Origin.THIS_TRIAL:
            return say(
                "The variation is this trial's, known from only {df} degrees of freedom, so allow "
                "a margin.",
                df=assumed.df,
            )
    return None
