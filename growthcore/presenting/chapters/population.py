"""What the population curve adds: how ponds differ, which lead, and what a new one would do."""

import math
from collections.abc import Iterator

import pandas as pd

from growthcore.numerics.population import ponds
from growthcore.numerics.population.solution import Population
from growthcore.presenting.blocks import MOST_ROWS_IN_FULL, Block, Column, Table, Words
from growthcore.records.phrases import interval, when, with_unit
from growthcore.text import (
    Text,
    decimals,
    listed,
    number,
    paragraph,
    percent,
    references,
    say,
    some,
    verbatim,
)
from growthcore.text.citations import cite

# In percent. A smaller standard deviation would be written as 0.
_LEAST_VARIATION = 0.5
_MOST_PONDS_NAMED = 4


def how_they_vary(population: Population) -> Text:
    """How much ponds, tagged animals and samplings differ. It may be empty."""
    sds = ponds.variation(population)
    sentences = [
        _how_ponds_vary(sds["pond_size"], sds["pond_pace"], population.mixed.design.by_gain),
        _how_animals_vary(sds["animal_size"], sds["animal_pace"]),
    ]
    if sds["sampling"] >= _LEAST_VARIATION:
        miss = decimals(sds["sampling"], 0)
        sentences.append(say("A whole sampling is typically {miss}% off the curve.", miss=miss))
    return paragraph(*sentences)


def _how_ponds_vary(size_sd: float, pace_sd: float, by_gain: bool) -> Text | None:
    if math.isnan(size_sd):
        return None
    if not (size_sd >= _LEAST_VARIATION or pace_sd >= _LEAST_VARIATION):
        return say("Ponds differ no more than by chance.")
    size = decimals(size_sd, 0)
    pace = decimals(pace_sd, 0)
    if math.isnan(pace_sd):
        return say("Ponds differ by {size}% in size.", size=size)
    if by_gain:
        return say("Ponds differ by {size}% in size and {gain}% in gain.", size=size, gain=pace)
    return say("Ponds differ by {size}% in size and {pace}% in pace.", size=size, pace=pace)


def _how_animals_vary(size_sd: float, pace_sd: float) -> Text | None:
    if math.isnan(size_sd):
        return None
    if not (size_sd >= _LEAST_VARIATION or pace_sd >= _LEAST_VARIATION):
        return say("Tagged animals differ no more than by chance.")
    size = decimals(size_sd, 0)
    pace = decimals(pace_sd, 0)
    if math.isnan(pace_sd):
        return say("Tagged animals differ by {size}% in size.", size=size)
    return say(
        "Tagged animals differ by {size}% in size and {pace}% in pace.", size=size, pace=pace
    )


def about_the_ponds(population: Population) -> Iterator[Block]:
    """Which ponds lead or lag, and how sure the typical curve is."""
    standings = ponds.standings(population)
    yield Words(_ahead_and_behind(standings), code="standings")
    yield _ranges_table(population)
    yield Words(_advice_on_sharpening(population), code="to_sharpen")
    yield _standings_table(standings, population.mixed.design.by_gain)
    yield Words(
        say("Each pond is set against the typical curve, and drawn towards it to allow for luck."),
        "aside",
    )


def _ahead_and_behind(standings: pd.DataFrame) -> Text:
    ahead = list(standings.index[standings["lower"] > 0])
    behind = list(standings.index[standings["upper"] < 0])
    if not ahead and not behind:
        return say("Once luck is allowed for, no pond is ahead or behind.")
    sentences = []
    if ahead:
        names = some(ahead, _MOST_PONDS_NAMED)
        sentences.append(say("Ahead by more than luck: {ponds}.", ponds=names))
    if behind:
        names = some(behind, _MOST_PONDS_NAMED)
        sentences.append(say("Behind by more than luck: {ponds}.", ponds=names))
    return paragraph(*sentences)


def _ranges_table(population: Population) -> Table:
    units = population.data.units
    usual_end = population.mixed.design.usual_period[1:]  # An array of one time.
    ranges = {
        say("The average of these ponds"): population.size_limits(usual_end, these=True),
        say("The typical pond, among all ponds like these"): population.size_limits(usual_end),
        say("One new pond"): ponds.new_pond(population, usual_end),
    }
    cells = [with_unit(interval(*ends.ravel()), units.size) for ends in ranges.values()]
    columns = [
        Column("of", say("Of"), list(ranges)),
        Column("range", say("95% range at {time}", time=when(usual_end[0], units)), cells),
    ]
    return Table("ranges", say("Ranges"), columns, is_worded=True)


def _standings_table(standings: pd.DataFrame, by_gain: bool) -> Table:
    rounded = standings.round(1)
    words = [
        _ahead_or_behind(*ends) for ends in zip(standings["lower"], standings["upper"], strict=True)
    ]
    columns = [
        Column("pond", say("Pond"), rounded.index),
        Column("size", say("Size (%)"), rounded["size"]),
        Column("pace", say("Gain (%)") if by_gain else say("Pace (%)"), rounded["pace"]),
        Column("time", say("Last sampling"), rounded["time"]),
        Column("lead", say("Lead then (%)"), rounded["lead"]),
        Column("lower", say("Lower"), rounded["lower"]),
        Column("upper", say("Upper"), rounded["upper"]),
        Column("standing", say("Standing"), words),
    ]
    return Table("each_pond", say("Each pond"), columns, is_long=len(rounded) > MOST_ROWS_IN_FULL)


def _ahead_or_behind(lower: float, upper: float) -> Text:
    """A word for a pond whose lead has this interval. It is empty if the interval holds 0."""
    if lower > 0:
        return say("ahead")
    return say("behind") if upper < 0 else verbatim("")


def _advice_on_sharpening(population: Population) -> Text:
    """Whether more ponds or more animals would narrow the last size's interval more."""
    design = population.mixed.design
    region = population.region
    usual_end = design.usual_period[1:]  # An array of one time.
    # Each ratio is the interval's width with twice as many, over its width now.
    width_ratio_for_animals = region.width_ratio_with_twice_the_animals(
        lambda curves: curves.size(usual_end)
    )
    width_ratio_for_ponds = region.width_ratio_with_twice_the_ponds
    if width_ratio_for_ponds <= width_ratio_for_animals:
        advice = say("To sharpen the answer, add ponds.")
    else:
        advice = say("To sharpen the answer, add animals in each sample.")
    with_ponds = say(
        "With {n} ponds its interval would be {share} narrower.",
        n=2 * len(design.names),
        share=percent(1 - width_ratio_for_ponds),
    )
    narrower = percent(1 - width_ratio_for_animals)
    if round(width_ratio_for_animals, 2) >= 1:
        with_animals = say("More animals would hardly narrow it.")
    elif design.by_sampling or design.by_animal:
        with_animals = say("With twice the animals it would be {share} narrower.", share=narrower)
    else:
        # Where a row is a mean, its scatter also holds an error that more animals do not lessen.
        with_animals = say(
            "With twice the animals it would be at most {share} narrower.", share=narrower
        )
    return paragraph(advice, with_ponds, with_animals)


def method(*populations: Population) -> Text:
    """How a population curve was fitted, or one in each of several groups."""
    sentences = [
        say(
            "Each curve was a nonlinear mixed model, fitted by maximum likelihood ({source}).",
            source=cite(references.LINDSTROM_BATES_1990),
        )
    ]
    structure, *others = dict.fromkeys(each.mixed.design.structure for each in populations)
    if others:
        sentences.append(say("It allowed for the kinds of variation that each group could show."))
    else:
        sentences.append(say("It allowed for {kinds_of_variation}.", kinds_of_variation=structure))
    df, *others = dict.fromkeys(
        listed(number(df) for _part, df in each.region.parts) for each in populations
    )
    if others:
        sentences.append(
            say("The 95% intervals use Student's t, on each group's own degrees of freedom.")
        )
    else:
        sentences.append(
            say("The 95% intervals use Student's t on {df} degrees of freedom.", df=df)
        )
    return paragraph(*sentences)
