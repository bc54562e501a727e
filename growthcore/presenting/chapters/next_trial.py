"""The tanks and animals that the next trial needs, from this one's variation or typed values."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from growthcore.analyses.comparison.power import plan_trial
from growthcore.analyses.comparison.treatments import tested_by
from growthcore.analyses.comparison.trial import CompareChoices, Trial
from growthcore.errors import DataError
from growthcore.presenting.blocks import Block, Sheet, Words
from growthcore.text import count, number

TITLE = "Next trial"


@dataclass(frozen=True)
class Assumed:
    """In percent. The defaults are only somewhere to begin."""

    difference: float = 10
    tank_cv: float = 4
    animal_cv: float = 20
    treatments: float = 2
    source: str = "The variations are examples: replace them with your own."


def _seen_in(trial: Trial) -> Assumed:
    tested = tested_by(trial.replicated)
    cells = tested.design.cell_names(tested.design.outcomes.plots).nunique()
    seen = Assumed(treatments=min(max(len(tested.means.levels), cells), 50))
    if math.isnan(tested.scatter):
        return seen
    if trial.replicate == "subject":
        source = "The animals' variation is this trial's. That of tanks is an example: replace it."
        return replace(seen, animal_cv=round(100 * tested.scatter, 1), source=source)
    rows, animal, measured = trial.rows, 0.0, 1.0
    if trial.replicate:
        last = rows[rows["time"] == rows.groupby("pond", observed=True)["time"].transform("max")]
        each = last.groupby("pond", observed=True)["size"]
        cvs = last["sd"] / last["size"] if "sd" in last else each.std() / each.mean()
        counts = last.get("count", each.size())
        if counts.median() > 2 and cvs.notna().any():
            animal, measured = float(np.sqrt((cvs**2).mean())), float(counts.median())
    # So few tanks can seem to vary less than sampling alone would make them.
    tank = math.sqrt(max(tested.scatter**2 - animal**2 / measured, tested.scatter**2 / 4))
    source = (
        f"The variation is this trial's, known from only {tested.means.df} degrees of freedom, so "
        "allow a margin."
    )
    return replace(
        seen, tank_cv=round(100 * tank, 1), animal_cv=round(100 * animal, 1), source=source
    )


def assumed(choices: CompareChoices, trial: Trial | None) -> Assumed:
    seen = _seen_in(trial) if trial else Assumed()
    names = ("difference", "tank_cv", "animal_cv", "treatments")
    typed = {name: value for name in names if (value := getattr(choices, name)) is not None}
    return replace(
        seen, **typed, source="" if {"tank_cv", "animal_cv"} & set(typed) else seen.source
    )


def blocks(choices: CompareChoices, trial: Trial | None) -> Iterator[Block]:
    given = assumed(choices, trial)
    animals = (10, 25, 50, 100) if given.animal_cv else (1,)
    table = plan_trial(
        given.difference,
        given.tank_cv,
        given.animal_cv,
        animals,
        treatments=round(given.treatments),
    ).dropna()
    if table.empty:
        raise DataError("No trial that could be run would find so small a difference.")
    usual = table.iloc[min(1, len(table) - 1)]
    each = f", with {usual['animals']:.0f} animals measured in each" * bool(given.animal_cv)
    yield Words(
        f"To find a difference of {number(given.difference, 3)}% among {round(given.treatments)} "
        f"treatments four times in five, give each {count(int(usual['tanks']), 'tank')}{each}."
    )
    if given.animal_cv:
        titles = ["Animals measured in a tank", "Tanks for each treatment", "Power"]
        yield Sheet(TITLE, table.astype({"tanks": int}).set_axis(titles, axis="columns"))
    animals_vary = f", and the animals in one by {number(given.animal_cv, 3)}%" * bool(
        given.animal_cv
    )
    yield Words(
        f"Tanks vary by {number(given.tank_cv, 3)}%{animals_vary}. {given.source}".strip(), "aside"
    )
