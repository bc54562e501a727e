"""The Compare chapter for a tag study, whose groups are compared by their increments."""

from collections.abc import Iterator
from functools import partial

from growthcore.analyses.comparison.conclusion import Conclusion, statement_of
from growthcore.analyses.comparison.increments import IncrementComparison, pairs_of
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Column,
    Tab,
    Table,
    Words,
    cautions,
    headline,
    plot,
)
from growthcore.presenting.chapters.gulland_holt_tabs import table_of_groups
from growthcore.presenting.plots.increments import groups_compared
from growthcore.text import Text, number, paragraph, probability, quoted, say, some

_MOST_NAMED = 4


def chapter(result: IncrementComparison) -> Chapter:
    """Tell whether the groups differ, with each one's L∞ and K."""
    test = result.test
    method = paragraph(
        say(
            "Fabens's method was fitted to each level of {factor}, and to all together.",
            factor=quoted(result.replication.name),
        ),
        say(
            "The two were compared by the analysis of the residual sum of squares: F = {F} on "
            "{df} and {df_left} degrees of freedom, {p}.",
            F=number(test.F, 4),
            df=test.df,
            df_left=result.df_left,
            p=probability(test.p_F),
        ),
        *result.steps.notes,
    )
    lead: list[Block] = [
        *headline(statement_of(result.conclusion, _verdict(result))),
        plot(say("Growth rate against mean length"), partial(groups_compared, result)),
        table_of_groups(result.replication.name, result.fits, result.scale),
        *cautions(result.warnings, ("small_group",)),
        Words(method, "aside"),
    ]
    tabs = [Tab("pairs", say("Pairs"), partial(_pairs, result))] if len(result.fits) > 2 else []
    return Chapter("compare", say("Compare"), lead, tabs, method, ("chen",))


def _verdict(result: IncrementComparison) -> Text:
    blanks = {"groups": some(list(result.fits), _MOST_NAMED), "p": probability(result.test.p_F)}
    if result.conclusion is Conclusion.NOT_SHOWN:
        return say("Growth is not shown to differ between {groups} ({p}).", **blanks)
    if result.conclusion is Conclusion.CANNOT_TELL:
        return say("These data cannot settle whether growth differs between {groups}.", **blanks)
    if result.conclusion is Conclusion.DIFFERENT_FOR_UNKNOWN_CAUSE:
        return say("Growth differs between the ponds of {groups} ({p}).", **blanks)
    return say("Growth differs between {groups} ({p}).", **blanks)


def _pairs(result: IncrementComparison) -> Iterator[Block]:
    pairs = pairs_of(result)
    columns = [
        Column("first", say("First"), pairs["first"]),
        Column("second", say("Second"), pairs["second"]),
        Column("F", say("F"), pairs["F"]),
        Column("p_adjusted", say("Adjusted p"), pairs["p_adjusted"], "probability"),
    ]
    yield Table("pairs", say("Pairs"), columns)
