"""The chapter that shows every group's curve at once."""

from collections.abc import Iterator, Mapping
from functools import partial

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.growth.group_estimates import group_estimates
from growthcore.analyses.growth.group_sizes import GroupSizes, group_sizes
from growthcore.analyses.growth.groups import GroupsResult
from growthcore.models import find_curve
from growthcore.numerics.fitting.fit import Fit
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Column,
    Tab,
    Table,
    Tile,
    Tiles,
    Words,
)
from growthcore.presenting.chapters import fit_method, group_parameters, length_weight
from growthcore.presenting.plots import fit as plots
from growthcore.presenting.plots.style import PALETTE
from growthcore.records.phrases import sized, when
from growthcore.records.rates import Rates
from growthcore.records.units import Units
from growthcore.text import Text, listed, paragraph, quoted, say, say_plural, some, titled, verbatim

_MOST_OTHERS_NAMED = 3
_MOST_WITH_A_TILE_EACH = 4


def chapter(
    result: GroupsResult, model: str | None, in_view: str | None, rates: Rates, cache: FitCache
) -> Chapter:
    """Tell how each group grew, by the model that is named or else by its own best curve."""
    records = result.records
    fits = result.shown_fits(model)
    at_the_end = group_sizes(result, fits)
    lead: list[Block] = [
        Words(_how_they_grew(at_the_end, records.units), "verdict"),
        _tiles(result, at_the_end),
        plots.of_the_groups(result, fits, in_view, rates),
        *_left_out(result, at_the_end),
    ]
    tabs = [
        Tab("sizes", say("Sizes"), partial(_sizes, result, at_the_end, fits)),
        Tab(
            "estimates", say("Parameters of each group"), partial(_estimates, result, model, cache)
        ),
    ]
    method = paragraph(
        say("Each {column} was fitted separately.", column=quoted(records.group_name or "")),
        fit_method.of_the_curves(records, list(result.selections.values()), result.clock_choice),
    )
    told = Chapter("groups", say("Fit"), lead, tabs, method)
    return length_weight.with_those_of_wild_fish(told, cache.records)


def _how_they_grew(at_the_end: GroupSizes, units: Units) -> Text:
    sizes = at_the_end.sizes
    time = when(at_the_end.time, units)
    if sizes.empty:
        return say("No curve follows these groups well enough to say how they grew.")
    largest = {"largest": quoted(str(sizes.index[0])), "most": sized(sizes.iloc[0], units)}
    if len(sizes) == 1:
        return say("By {time}, {largest} reached {most}.", time=time, **largest)
    smallest = {"smallest": quoted(str(sizes.index[-1])), "least": sized(sizes.iloc[-1], units)}
    if len(sizes) == 2:
        return say(
            "By {time}, {largest} reached {most} and {smallest} reached {least}.",
            time=time,
            **largest,
            **smallest,
        )
    return say(
        "By {time}, the groups reached from {least} in {smallest} to {most} in {largest}.",
        time=time,
        **largest,
        **smallest,
    )


def _tiles(result: GroupsResult, at_the_end: GroupSizes) -> Tiles:
    """A tile for each of a few groups, or else for the largest, the middle and the smallest."""
    units = result.records.units
    sizes = at_the_end.sizes
    at = say("at {time}", time=when(at_the_end.time, units))
    if len(sizes) <= _MOST_WITH_A_TILE_EACH:
        tiles = [
            Tile(f"group_{position}", verbatim(str(group)), sized(size, units), at)
            for position, (group, size) in enumerate(sizes.items())
        ]
    else:
        largest = say("Largest: {group}", group=str(sizes.index[0]))
        smallest = say("Smallest: {group}", group=str(sizes.index[-1]))
        median = say("Median of {n} groups", n=len(sizes))
        tiles = [
            Tile("largest", largest, sized(sizes.iloc[0], units), at),
            Tile("median", median, sized(sizes.median(), units), at),
            Tile("smallest", smallest, sized(sizes.iloc[-1], units), at),
        ]
    winner, wins = result.wins[0]
    where = say("in {wins} of {total} groups", wins=wins, total=len(result.selections))
    return Tiles([*tiles, Tile("best", say("Best curve"), find_curve(winner).name, where)])


def _left_out(result: GroupsResult, at_the_end: GroupSizes) -> Iterator[Block]:
    """Say which groups the headline does not cover, and why."""
    if misfitted := at_the_end.misfitted:
        sentence = say(
            "The curve does not follow the sizes of {groups}, so the headline leaves them out.",
            groups=some(misfitted, _MOST_OTHERS_NAMED),
        )
        yield Words(sentence, "caution", "misfitted_groups")
    if result.refusals:
        sentence = say(
            "No curve could be fitted to {groups}.",
            groups=some(list(result.refusals), _MOST_OTHERS_NAMED),
        )
        yield Words(sentence, "caution", "groups_not_fitted")
    covered = {*at_the_end.sizes.index, *misfitted}
    if others := [group for group in result.selections if group not in covered]:
        sentence = say(
            "The headline leaves out {groups}, with no size for {time}.",
            groups=some(others, _MOST_OTHERS_NAMED),
            time=when(at_the_end.time, result.records.units),
        )
        yield Words(sentence, "aside", "groups_too_young")
    yield Words(say("The Compare page tests whether the differences are real."), "aside")


def _sizes(
    result: GroupsResult, at_the_end: GroupSizes, fits: Mapping[str, Fit]
) -> Iterator[Block]:
    units = result.records.units
    sizes = at_the_end.sizes.reindex(list(fits)).sort_values(ascending=False)
    label = titled(say("At {time}", time=when(at_the_end.time, units)), units.size)
    columns = [
        Column("group", say("Group"), sizes.index),
        Column("size", label, sizes, "three_digits"),
        Column("curve", say("Curve"), [fits[group].name for group in sizes.index]),
    ]
    yield Table(
        "sizes", say("The size of each group"), columns, is_worded=len(fits) <= len(PALETTE)
    )
    if result.refusals:
        columns = [
            Column("group", say("Group"), list(result.refusals)),
            Column("reason", say("Reason"), list(result.refusals.values())),
        ]
        yield Table("not_fitted", say("Not fitted"), columns)


def _estimates(result: GroupsResult, model: str | None, cache: FitCache) -> Iterator[Block]:
    """One model in every group, so that the parameters can be set side by side."""
    yield Words(_which_curve_wins(result), code="wins")
    yield from group_parameters.blocks(result, group_estimates(cache, result, model))


def _which_curve_wins(result: GroupsResult) -> Text:
    """Which curve ranks first in how many of the groups."""
    (winner, wins), *others = result.wins
    model = find_curve(winner).name
    total = len(result.selections)
    fitted = {
        fit.model for selection in result.selections.values() for fit in selection.ranking.fits
    }
    if len(fitted) == 1:
        return say_plural(
            "The {model} curve was fitted to {n} group.",
            "The {model} curve was fitted to {n} groups.",
            total,
            model=model,
        )
    if not others:
        return say(
            "The {model} curve ranks first in every group ({n} of {n}).", model=model, n=total
        )
    rest = listed(
        say("{model} in {n}", model=find_curve(other).name, n=n)
        for other, n in others[:_MOST_OTHERS_NAMED]
    )
    if wins > total / 2:
        return say(
            "The {model} curve ranks first in {wins} of {total} groups; {others}.",
            model=model,
            wins=wins,
            total=total,
            others=rest,
        )
    return say(
        "No one curve suits most of the {total} groups: {model} ranks first in {wins}, {others}.",
        model=model,
        wins=wins,
        total=total,
        others=rest,
    )
