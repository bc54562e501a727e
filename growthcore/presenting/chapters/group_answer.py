"""The headline and the tiles of a comparison of groups that have a curve each."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.conclusion import Conclusion, statement_of
from growthcore.analyses.comparison.profiles import GroupProfiles
from growthcore.analyses.comparison.result import ComparisonResult
from growthcore.analyses.comparison.sentences import count_in_words
from growthcore.claims import Statement, voided
from growthcore.presenting.blocks import Block, Tile, Tiles, headline
from growthcore.presenting.chapters.compare_tiles import conclusion_tile, largest_and_smallest
from growthcore.records.design import Replication, has_several_crops, rows_in_ponds
from growthcore.records.labels import BLANK_GROUP
from growthcore.records.phrases import interval_around, sized, when
from growthcore.text import Text, number, paragraph, quoted, say, say_plural, some

_MOST_NAMED = 3
# The oldest few animals of a group are too few to be compared at their age.
_SHARE_YOUNGER = 0.9


def answer(result: ComparisonResult, profiles: GroupProfiles) -> list[Block]:
    """Whether the groups differ, and their sizes at a late time that they share."""
    verdict = whether_they_differ(
        result.conclusion, result.levels, result.replication, _levels_are_crops(result)
    )
    sizes: list[Tile] = []
    if result.replication.one_pond_each:
        if (means := _last_shared_means(result)) is not None:
            time = float(str(means.name))
            sizes = largest_and_smallest(means, time, result.records.units)
            if result.conclusion is Conclusion.CANNOT_TELL and means.nunique() > 1:
                verdict = _as_measured(means, when(time, result.records.units))
    elif (late := _late_shared_time(result, profiles)) is not None:
        on_the_curves = _sizes_on_the_curves(profiles, late)
        sizes = [_size_tile(result, row, late) for _level, row in on_the_curves.iterrows()]
        if result.conclusion is Conclusion.DIFFERENT:
            verdict = _with_the_leader(verdict, on_the_curves, when(late, result.records.units))
    tiles = [*sizes, conclusion_tile(result.conclusion), *_what_was_compared(result)]
    return [*headline(verdict), Tiles(tiles[:5])]


def extremes(result: ComparisonResult) -> tuple[str, ...]:
    """The largest and the smallest pond, which the tiles name. There may be none."""
    means = _last_shared_means(result) if result.replication.one_pond_each else None
    if means is None or means.nunique() == 1:
        return ()
    return str(means.idxmax()), str(means.idxmin())


def caption(result: ComparisonResult) -> Text:
    """What the lines are, and why the ponds are compared before the last of them ends."""
    if _levels_are_crops(result):
        lines = say("Each line is the growth curve of one crop.")
    elif result.replication.levels_are_ponds:
        lines = say("Each line is the growth curve of one pond.")
    else:
        lines = say("Each line is the growth curve of one group.")
    means = _last_shared_means(result) if result.replication.one_pond_each else None
    if (
        means is None
        or (time := float(str(means.name))) == result.records.measurements["time"].max()
    ):
        return lines
    why = say(
        "They are compared at {time}, the latest that all of them have reached.",
        time=when(time, result.records.units),
    )
    return paragraph(lines, why)


def _levels_are_crops(result: ComparisonResult) -> bool:
    return result.replication.levels_are_ponds and has_several_crops(result.records)


def whether_they_differ(
    conclusion: Conclusion, levels: Sequence[str], replication: Replication, are_crops: bool = False
) -> Statement:
    """The conclusion, with no statistics."""
    groups = (
        some(levels)
        if len(levels) <= _MOST_NAMED
        else _counted(len(levels), replication, are_crops)
    )
    sentences = {
        Conclusion.DIFFERENT: say("Growth differs between {groups}.", groups=groups),
        Conclusion.DIFFERENT_FOR_UNKNOWN_CAUSE: say(
            "Growth differs between the ponds of {groups}, but the cause is unknown.", groups=groups
        ),
        Conclusion.NOT_SHOWN: say(
            "No clear difference in growth was found between {groups}.", groups=groups
        ),
        Conclusion.CANNOT_TELL: say(
            "These data cannot show whether growth differs between {groups}.", groups=groups
        ),
    }
    return statement_of(conclusion, sentences[conclusion])


def _counted(n: int, replication: Replication, are_crops: bool) -> Text:
    if are_crops:
        return say_plural("{n} crop", "{n} crops", n)
    if replication.levels_are_ponds:
        return count_in_words(n, replication.kind)
    return say_plural("{n} group", "{n} groups", n)


def _what_was_compared(result: ComparisonResult) -> list[Tile]:
    rows = result.records.measurements
    n = int(rows[result.replication.by].isin(result.levels).sum())
    compared = _counted(len(result.levels), result.replication, _levels_are_crops(result))
    all_levels = set(rows_in_ponds(rows)[result.replication.by].dropna().unique()) - {BLANK_GROUP}
    if left_out := len(all_levels - set(result.levels)):
        detail = say_plural(
            "{n} left out: too little data", "{n} left out: too little data", left_out
        )
    else:
        detail = say("by {column}", column=quoted(result.replication.name))
    return [
        Tile("groups", say("Compared"), compared, detail),
        Tile("rows", say("Measurements"), say("{n}", n=n), say("in all")),
    ]


def _last_shared_means(result: ComparisonResult) -> pd.Series | None:
    """Each pond's measured mean at the last time that all share, which is the series' name."""
    rows = result.records.measurements
    by = result.replication.by
    means = rows.groupby([by, "time"], observed=True)["size"].mean().unstack(0)
    shared = means[list(result.levels)].sort_index().interpolate("index", limit_area="inside")
    shared = shared.dropna()
    return None if shared.empty else shared.iloc[-1]


def _as_measured(means: pd.Series, time: Text) -> Statement:
    text = say(
        "At {time}, {largest} was the largest and {smallest} the smallest. The cause is unknown.",
        time=time,
        largest=quoted(str(means.idxmax())),
        smallest=quoted(str(means.idxmin())),
    )
    return Statement(text)


def _late_shared_time(result: ComparisonResult, profiles: GroupProfiles) -> float | None:
    """A late time at which every group's curve rests on enough animals, if there is one."""
    if any("curve" in voided(fit.warnings) for fit in profiles.fits.values()):
        return None
    rows = result.records.measurements
    times = rows.groupby(result.replication.by, observed=True)["time"]
    late = float(times.quantile(_SHARE_YOUNGER, "higher")[list(result.levels)].min())
    return late if all(profiles.period(level)[0] <= late for level in result.levels) else None


def _sizes_on_the_curves(profiles: GroupProfiles, time: float) -> pd.DataFrame:
    """Size, lower and upper of each group, the largest first. Of many, only the two extremes."""
    at = np.array([time])
    sizes = pd.Series({level: profiles.centre(level, at, False).item() for level in profiles.fits})
    sizes = sizes.sort_values(ascending=False)
    if len(sizes) > _MOST_NAMED:
        sizes = sizes.iloc[[0, -1]]
    limits = [[end.item() for end in profiles.limits(level, at, False)] for level in sizes.index]
    return pd.DataFrame(limits, sizes.index, ["lower", "upper"]).assign(size=sizes)


def _size_tile(result: ComparisonResult, row: pd.Series, time: float) -> Tile:
    units = result.records.units
    return Tile(
        "size",
        say("{group} at {time}", group=quoted(str(row.name)), time=when(time, units)),
        sized(row["size"], units),
        interval_around(row["size"], row["lower"], row["upper"]),
        claims=frozenset({"curve", "intervals"}),
        help=say(
            "Read off the group's own curve. The true value probably lies in the range below it, "
            "which is a 95% interval."
        ),
    )


def _with_the_leader(verdict: Statement, sizes: pd.DataFrame, time: Text) -> Statement:
    """Name the largest group, if it is clearly above the smallest at this time."""
    largest, smallest = sizes.iloc[0], sizes.iloc[-1]
    if not largest["lower"] > smallest["upper"] > smallest["size"] > 0:
        return verdict
    gap = say(
        "At {time}, {largest} was {percent}% larger than {smallest}.",
        time=time,
        largest=quoted(str(largest.name)),
        percent=number(100 * (largest["size"] / smallest["size"] - 1), 2),
        smallest=quoted(str(smallest.name)),
    )
    return Statement(paragraph(say("The groups grow differently."), gap), *verdict.claims, "curve")
