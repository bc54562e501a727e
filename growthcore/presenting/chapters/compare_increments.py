"""The Compare chapter for a tag study, whose groups are compared by their increments."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from growthcore.analyses.comparison.increments import IncrementComparison, pairs_of
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Column,
    Tab,
    Table,
    Tile,
    Tiles,
    Words,
    headline,
    plot,
)
from growthcore.presenting.chapters import compare_method
from growthcore.presenting.chapters.compare_tiles import conclusion_tile
from growthcore.presenting.chapters.group_answer import whether_they_differ
from growthcore.presenting.chapters.gulland_holt_tabs import table_of_groups
from growthcore.presenting.chapters.plain_cautions import in_full, plain_cautions
from growthcore.presenting.plots.increments import groups_compared
from growthcore.records.phrases import with_unit
from growthcore.records.rates import Rates
from growthcore.text import number, probability, say, say_plural

_MOST_IN_TILES = 4
_ASIDES = ("small_group",)


def chapter(result: IncrementComparison, rates: Rates) -> Chapter:
    """Tell whether the groups differ, with each one's L∞ and K."""
    test = result.test
    method = compare_method.of_increments(result)
    outcome = say(
        "F = {F} on {df} and {df_left} degrees of freedom, {p}.",
        F=number(test.F, 4),
        df=test.df,
        df_left=result.df_left,
        p=probability(test.p_F),
    )
    verdict = whether_they_differ(result.conclusion, list(result.fits), result.replication)
    draw = partial(groups_compared, result, rates)
    caption = say(
        "Each dot is the growth between two measurements. A higher line means faster growth at the "
        "same size."
    )
    lead: list[Block] = [
        *headline(verdict),
        Tiles([*_gains(result, rates), conclusion_tile(result.conclusion)]),
        plot(say("Growth rate against mean length"), draw, caption),
        *plain_cautions(result.warnings, _ASIDES),
    ]
    groups = table_of_groups(result.replication.name, result.fits, result.scale)
    details = [
        *in_full(result.warnings, _ASIDES),
        Words(outcome, code="test"),
        Words(method, "aside"),
    ]
    tabs = [
        Tab("groups", say("Each group"), lambda: [groups]),
        Tab("details", say("Details"), lambda: details),
    ]
    if len(result.fits) > 2:
        tabs.append(Tab("pairs", say("Pairs"), partial(_pairs, result)))
    return Chapter("compare", say("Compare"), lead, tabs, method)


def _gains(result: IncrementComparison, rates: Rates) -> Iterator[Tile]:
    """Each group's measured gain, the fastest first. Of many groups, only the two extremes."""
    steps = result.steps.table
    scale = result.scale
    labels = result.steps.labels[result.replication.by].astype("str")
    gained: pd.Series = scale.to_shown(steps["l2"]) - scale.to_shown(steps["l1"])
    gains = gained.groupby(labels).sum() / steps["dt"].groupby(labels).sum() * rates.factor
    gains = gains[list(result.fits)].sort_values(ascending=False)
    if len(gains) > _MOST_IN_TILES:
        gains = gains.iloc[[0, -1]]
    about = say("The measured gain. It does not allow for the animals' sizes, as the test does.")
    for group, gain in gains.items():
        label = say("{column}: {group}", column=result.replication.name, group=str(group))
        value = with_unit(number(gain, 3), rates.unit(scale.shown_units.size))
        n = result.fits[str(group)].n
        detail = say_plural("from {n} increment", "from {n} increments", n)
        yield Tile("gain", label, value, detail, help=about)


def _pairs(result: IncrementComparison) -> Iterator[Block]:
    pairs = pairs_of(result)
    columns = [
        Column("first", say("First"), pairs["first"]),
        Column("second", say("Second"), pairs["second"]),
        Column("F", say("F"), pairs["F"]),
        Column("p_adjusted", say("Adjusted p"), pairs["p_adjusted"], "probability"),
    ]
    yield Table("pairs", say("Pairs"), columns)
