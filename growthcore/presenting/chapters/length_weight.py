"""The tab on how weight goes with length, in all and in each group."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import pandas as pd

from growthcore.analyses.comparison.conclusion import SIGNIFICANT
from growthcore.analyses.ponds.length_weight import FEWEST_ANIMALS, ISOMETRIC, Relation
from growthcore.analyses.ponds.length_weight_groups import (
    Basis,
    GroupRelations,
    LengthWeight,
    analyse_length_weight,
)
from growthcore.presenting.blocks import Block, Chapter, Column, Tab, Table, Words, plot
from growthcore.presenting.plots.length_weight import weight_against_length
from growthcore.records.design import is_a_survey_of_ages
from growthcore.records.records import Records
from growthcore.text import (
    Text,
    decimals,
    number,
    paragraph,
    probability,
    quoted,
    references,
    say,
    say_plural,
    some,
    verbatim,
)
from growthcore.text.citations import cite
from growthcore.text.formats import p_value

_DECIMALS_OF_B = 2
_MOST_GROUPS_NAMED = 3
_HOW_TO_READ = say(
    "W = a·L^b, with W in g and L in cm. If b is above 3, the animals get stouter as they grow. If "
    "it is below 3, they get slimmer."
)


def tab(result: LengthWeight) -> Tab:
    """The tab itself, which is on Ponds for a farm, and on Fit for wild fish."""
    return Tab("length_weight", say("Length and weight"), partial(blocks, result))


def with_those_of_wild_fish(chapter: Chapter, records: Records) -> Chapter:
    """Add the tab and its method to Fit, where the records have no Ponds page to show them."""
    result = analyse_length_weight(records) if is_a_survey_of_ages(records) else None
    if result is None:
        return chapter
    methods = paragraph(chapter.method, method(result))
    return replace(chapter, tabs=[*chapter.tabs, tab(result)], method=methods)


def blocks(result: LengthWeight) -> Iterator[Block]:
    """Say whether b differs between the groups, and give the relation of each."""
    for factor in result.factors:
        yield from _about_a_factor(result, factor)
    if not result.factors:
        yield from _about_all(result)
    yield Words(_HOW_TO_READ, "aside")
    if result.factors and result.ponds:
        yield _numbers_of_each_pond(result.ponds)


def _about_all(result: LengthWeight) -> Iterator[Block]:
    """With no groups, the relation is given for all the animals, and for each pond."""
    yield Words(_about_the_exponent(result.overall), code="exponent")
    rows = result.rows
    everything = say("All together")
    if result.ponds:
        draw = partial(weight_against_length, rows, rows["pond"], result.ponds)
    else:
        one_group = pd.Series(everything, rows.index)
        draw = partial(weight_against_length, rows, one_group, {everything: result.overall})
    yield plot(say("Weight against length"), draw)
    named = [(verbatim(pond), relation) for pond, relation in result.ponds.items()]
    if len(named) != 1:
        named.append((everything, result.overall))
    corner = say("Pond") if result.ponds else say("Animals")
    yield _table("length_weight", say("Length and weight"), corner, named)
    if len(result.ponds) > 1:
        untested = say(
            "The ponds are not tested against each other. To compare groups of ponds, choose a "
            "column of treatments on the Data page."
        )
        yield Words(untested, "aside", "ponds_not_tested")


def _about_the_exponent(relation: Relation) -> Text:
    b = decimals(relation.b, _DECIMALS_OF_B)
    if math.isnan(relation.p):
        return say(
            "The exponent b is {b}. The samples are too few to tell whether it differs from 3.", b=b
        )
    value = say(
        "The exponent b is {b} ({range}, over {replicates}).",
        b=b,
        range=_interval(relation),
        replicates=_replicates(relation),
    )
    if relation.p < SIGNIFICANT:
        return paragraph(value, say("It differs from 3."))
    return paragraph(value, say("It is not shown to differ from 3."))


def _about_a_factor(result: LengthWeight, factor: GroupRelations) -> Iterator[Block]:
    replication = factor.replication
    yield Words(_whether_b_differs(factor), code=factor.basis)
    draw = partial(
        weight_against_length, result.rows, result.rows[replication.by], factor.relations
    )
    yield plot(say("Weight against length, by {factor}", factor=replication.name), draw)
    yield _table(
        f"length_weight_by_{replication.by}",
        say("Length and weight, by {factor}", factor=replication.name),
        verbatim(replication.name),
        [(verbatim(level), relation) for level, relation in factor.relations.items()],
    )
    if notes := paragraph(*_small_print(result, factor)):
        yield Words(notes, "aside", "length_weight_notes")


def _whether_b_differs(factor: GroupRelations) -> Text:
    name = quoted(factor.replication.name)
    if factor.basis is Basis.ONE_POND_EACH:
        return say(
            "The data cannot tell whether b depends on {factor}. Each group has only one pond, and "
            "ponds differ by themselves. The test needs two or more ponds in a group.",
            factor=name,
        )
    if factor.test is None:
        return say(
            "The data cannot tell whether b depends on {factor}. Too few samples have both a "
            "length and a weight, or the weights were calculated from the lengths.",
            factor=name,
        )
    if factor.test.p < SIGNIFICANT:
        answer = say("The exponent b differs between the groups of {factor}.", factor=name)
    else:
        answer = say(
            "The exponent b is not shown to differ between the groups of {factor}.", factor=name
        )
    statistics = say(
        "F = {F} on {df} and {df_error} degrees of freedom, {p}.",
        F=number(factor.test.F, 3),
        df=number(factor.test.df),
        df_error=number(round(factor.test.df_error, 1)),
        p=probability(factor.test.p),
    )
    return paragraph(answer, statistics)


def _small_print(result: LengthWeight, factor: GroupRelations) -> Iterator[Text]:
    if factor.basis in (Basis.BETWEEN_PONDS, Basis.WITHIN_PONDS):
        yield say("A line was fitted in each pond, and each pond counts once.")
    if factor.basis is Basis.WITHOUT_PONDS and "pond" not in result.rows and not result.are_wild:
        yield say(
            "The file does not say where the animals were kept. If each group was kept apart in "
            "one place, that place may be the cause of any difference."
        )
    alone = [level for level, each in factor.relations.items() if each.replicate != "pond"]
    if result.ponds and alone:
        yield say(
            "With only one pond, the interval and the test of b = 3 hold for that pond alone: "
            "{groups}.",
            groups=some(alone, _MOST_GROUPS_NAMED),
        )
    if factor.left_out:
        yield say(
            "A line needs {n} animals with both sizes, so these are left out: {groups}.",
            n=FEWEST_ANIMALS,
            groups=some(factor.left_out, _MOST_GROUPS_NAMED),
        )


def _table(id: str, title: Text, corner: Text, named: list[tuple[Text, Relation]]) -> Table:
    """The relations written out, for a paper."""
    relations = [relation for _, relation in named]
    columns = [
        Column("group", corner, [name for name, _ in named]),
        Column("a", verbatim("a"), [number(each.a, 3) for each in relations]),
        Column("b", verbatim("b"), [decimals(each.b, _DECIMALS_OF_B + 1) for each in relations]),
        Column("interval", say("95% interval of b"), [_interval(each, 1) for each in relations]),
        Column("p", say("p of b = 3"), [p_value(each.p) for each in relations]),
        Column("shape", say("b against 3"), [_against_3(each) for each in relations]),
        Column("n", verbatim("n"), [say("{n}", n=each.rows) for each in relations]),
        Column("replicates", say("Based on"), [_replicates(each) for each in relations]),
    ]
    return Table(id, title, columns, is_worded=True, is_for_pasting=True)


def _numbers_of_each_pond(ponds: Mapping[str, Relation]) -> Table:
    relations = ponds.values()
    columns = [
        Column("pond", say("Pond"), list(ponds)),
        Column("n", verbatim("n"), [each.rows for each in relations]),
        Column("a", verbatim("a"), [each.a for each in relations], "own_digits"),
        Column("b", verbatim("b"), [each.b for each in relations], "two_decimals"),
        Column("lower", say("Lower"), [each.interval[0] for each in relations], "two_decimals"),
        Column("upper", say("Upper"), [each.interval[1] for each in relations], "two_decimals"),
        Column("p", say("p of b = 3"), [each.p for each in relations], "probability"),
    ]
    return Table("length_weight", say("Length and weight in each pond"), columns, is_long=True)


def _interval(relation: Relation, more_decimals: int = 0) -> Text:
    if math.isnan(relation.p):
        return verbatim("–")
    lower, upper = (decimals(end, _DECIMALS_OF_B + more_decimals) for end in relation.interval)
    return say("{lower} to {upper}", lower=lower, upper=upper)


def _replicates(relation: Relation) -> Text:
    n = relation.replicates
    return {
        "pond": say_plural("{n} pond", "{n} ponds", n),
        "sampling": say_plural("{n} sampling", "{n} samplings", n),
        "animal": say_plural("{n} animal", "{n} animals", n),
    }[relation.replicate]


def _against_3(relation: Relation) -> Text:
    if math.isnan(relation.p):
        return say("cannot tell")
    if relation.p >= SIGNIFICANT:
        return say("not shown to differ")
    return say("above 3") if relation.b > ISOMETRIC else say("below 3")


def method(result: LengthWeight) -> Text:
    """How the relations were fitted and tested, for the methods."""
    sentences = [
        say(
            "The length-weight relation W = a·L^b ({source}) was fitted by least squares on the "
            "logarithms, with W in g and L in cm.",
            source=cite(references.RICKER_1975),
        )
    ]
    if len(result.ponds) > 1:
        sentences.append(
            say(
                "A line was fitted in each pond. Over several ponds, ln a and b are the means of "
                "theirs, and b = 3 was tested by a t-test of those b ({source}).",
                source=cite(references.ZAR_1984),
            )
        )
    single = [*result.ponds.values()] or [result.overall]
    clustered = cite(references.BELL_MCCAFFREY_2002)
    if any(relation.replicate == "sampling" for relation in single):
        sentences.append(
            say(
                "For a single line, the errors of b were clustered by sampling ({source}).",
                source=clustered,
            )
        )
    else:
        sentences.append(
            say(
                "For a single line, the errors of b were clustered by animal ({source}).",
                source=clustered,
            )
        )
    return paragraph(*sentences, *map(_how_compared, result.factors))


def _how_compared(factor: GroupRelations) -> Text | None:
    name = quoted(factor.replication.name)
    match factor.basis:
        case Basis.BETWEEN_PONDS:
            return say(
                "The ponds' b were compared between the groups of {factor} by analysis of "
                "variance ({source}).",
                factor=name,
                source=cite(references.ZAR_1984),
            )
        case Basis.WITHIN_PONDS:
            return say(
                "Each group of {factor} had its own line in each pond, and their b were compared "
                "by analysis of variance with the ponds as blocks ({source}).",
                factor=name,
                source=cite(references.ZAR_1984),
            )
        case Basis.WITHOUT_PONDS:
            return say(
                "The b of the groups of {factor} were compared by Welch's test ({source}).",
                factor=name,
                source=cite(references.WELCH_1951),
            )
    return None
