"""What the population curve adds: how ponds differ, which lead, and what a new one would do."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from growthcore.numerics.population import ponds
from growthcore.numerics.population.solution import Population
from growthcore.presenting.blocks import Block, Sheet, Words
from growthcore.records.phrases import interval, when
from growthcore.text import capital, listed, number, some


def how_they_vary(population: Population) -> str:
    sds, said = ponds.variation(population), []
    for level, name in (("pond", "ponds"), ("animal", "tagged animals")):
        known = sds[[f"{level}_size", f"{level}_pace"]].dropna()
        second = "gain" if level == "pond" and population.mixed.design.by_gain else "pace"
        ways = [f"{sd:.0f}% in {kind}" for sd, kind in zip(known, ("size", second), strict=False)]
        if ways:
            by = (
                f"differ by {listed(ways)}"
                if known.max() >= 0.5
                else "differ no more than by chance"
            )
            said.append(f"{name} {by}")
    if sds["sampling"] >= 0.5:
        said.append(f"a whole sampling is typically {sds['sampling']:.0f}% off the curve")
    return capital("; ".join(said)) + "." if said else ""


def about_the_ponds(population: Population) -> Iterator[Block]:
    table, units = ponds.standings(population), population.data.units
    last = population.mixed.design.usual_period[1:]
    sides = {"ahead": table.index[table["lower"] > 0], "behind": table.index[table["upper"] < 0]}
    found = [f"{side}: {some(list(names), 4)}" for side, names in sides.items() if len(names)]
    yield Words(f"Once luck is allowed for, {'; '.join(found) or 'no pond is ahead or behind'}.")
    ranges = {
        "The average of these ponds": population.size_limits(last, these=True),
        "The typical pond, among all ponds like these": population.size_limits(last),
        "One new pond": ponds.new_pond(population, last),
    }
    rows = [(what, f"{interval(*ends[:, 0])} {units.size or ''}") for what, ends in ranges.items()]
    header = f"95% range at {when(last[0], units)}"
    yield Sheet("Ranges", pd.DataFrame(rows, columns=["Of", header]), is_worded=True)
    yield Words(_to_sharpen(population))
    status = np.select([table["lower"] > 0, table["upper"] < 0], ["ahead", "behind"], "")
    second = "Gain" if population.mixed.design.by_gain else "Pace"
    headers = [
        "Size (%)",
        f"{second} (%)",
        f"Last {units.time or 'time'}",
        "Lead then (%)",
        "Lower",
        "Upper",
    ]
    table = table.round(1).set_axis(headers, axis="columns").assign(Standing=status)
    yield Sheet("Each pond", table.reset_index(names="Pond"), is_long=len(table) > 16)
    yield Words("Each is set against the typical curve, and drawn towards it by its luck.", "aside")


def _to_sharpen(population: Population) -> str:
    design = population.mixed.design
    last, n = design.usual_period[1:], len(design.names)
    with_animals = population.region.with_twice_the_animals(lambda curves: curves.size(last))
    with_ponds = population.region.with_twice_the_ponds
    # Where a row is a mean, its scatter also holds an error that more animals do not lessen.
    most = "" if design.by_sampling or design.by_animal else "at most "
    better = "ponds" if with_ponds <= with_animals else "animals in each sample"
    return (
        f"To sharpen the answer, add {better}. With {2 * n:,} ponds its interval would be "
        f"{1 - with_ponds:.0%} narrower, and with twice the animals {most}{1 - with_animals:.0%}."
    )


def method(population: Population) -> str:
    design = population.mixed.design
    df = listed(number(df) for _, df in population.region.parts)
    return (
        f"as nonlinear mixed models, by maximum likelihood (Lindstrom & Bates 1990), allowing for "
        f"{design.structure}. The 95% intervals use Student's t on {df} degrees of freedom."
    )
