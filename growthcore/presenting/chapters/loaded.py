"""The Data page's answer: what the file holds, in a headline and tiles."""

from collections import Counter
from collections.abc import Iterator

from growthcore.presenting.blocks import Tile, Tiles
from growthcore.records.design import places_of
from growthcore.records.phrases import duration, sized
from growthcore.records.recaptures import is_a_tag_study, releases_and_recaptures
from growthcore.records.records import Records
from growthcore.records.samplings import has_samplings
from growthcore.text import Text, number, say, say_plural


def headline(records: Records) -> Text:
    """How many sizes were read, and their range."""
    sizes = records.measurements["size"]
    n = len(sizes)
    ends = {"low": number(sizes.min(), 3), "high": sized(sizes.max(), records.units)}
    if records.units.kind == "weight":
        return say_plural(
            "The table has {n} weight of {high}.",
            "The table has {n} weights from {low} to {high}.",
            n,
            **ends,
        )
    if records.units.kind == "length":
        return say_plural(
            "The table has {n} length of {high}.",
            "The table has {n} lengths from {low} to {high}.",
            n,
            **ends,
        )
    return say_plural(
        "The table has {n} size of {high}.",
        "The table has {n} sizes from {low} to {high}.",
        n,
        **ends,
    )


def tiles(records: Records) -> Tiles:
    """The counts by which a user can tell that the file was read as they meant."""
    return Tiles([_times(records), *_labels(records), _left_out(records), _checks(records)])


def _count(n: int) -> Text:
    return say("{n}", n=n)


def _times(records: Records) -> Tile:
    rows = records.measurements
    if is_a_tag_study(rows):
        releases, _ = releases_and_recaptures(rows)
        return Tile(
            "recaptures", say("Recaptures"), _count(len(releases)), say("of tagged animals")
        )
    span = duration(rows["time"].max() - rows["time"].min(), records.units)
    return Tile(
        "times",
        say("Times of sampling") if has_samplings(rows) else say("Different ages"),
        _count(rows["time"].nunique()),
        say("over {span}", span=span) if records.units.time else say("in a unit that is not known"),
        help=say("How many different days or ages have a size."),
    )


def _labels(records: Records) -> Iterator[Tile]:
    rows = records.measurements
    if "pond" in rows:
        ponds, crops = places_of(records).nunique(), rows["pond"].nunique()
        detail = say_plural("with {n} crop", "with {n} crops", crops)
        yield Tile(
            "ponds", say("Ponds"), _count(ponds), detail if crops > ponds else say("sampled")
        )
    if "treatment" in rows:
        treatments = _count(rows["treatment"].nunique())
        yield Tile("treatments", say("Treatments"), treatments, say("to compare"))
    if "group" in rows and records.group_name not in (records.pond_name, records.treatment_name):
        groups = _count(rows["group"].nunique())
        yield Tile("groups", say("Groups"), groups, say("each can have its own curve"))


def _left_out(records: Records) -> Tile:
    left_out = len(records.left_out)
    # By position, since the file may have a column called "reason" too.
    reasons = Counter(records.left_out.iloc[:, 0] if left_out else ()).most_common()
    if not reasons:
        detail = say("every row was read")
    elif len(reasons) == 1:
        detail = say("Reason: {reason}", reason=reasons[0][0])
    else:
        detail = say("Chief reason: {reason}", reason=reasons[0][0])
    return Tile(
        "left_out",
        say("Rows left out"),
        _count(left_out),
        detail,
        help=say("Rows that cannot be used. They are listed at the foot of this page."),
    )


def _checks(records: Records) -> Tile:
    undecided = len(records.undecided)
    if undecided:
        detail = say("please look below")
    else:
        detail = say("none is left to decide") if records.findings else say("none was found")
    return Tile(
        "checks",
        say("Possible mistakes"),
        _count(undecided),
        detail,
        "caution" if undecided else "pass",
        help=say("The data checks look for repeated rows, wrong dates and misplaced decimals."),
    )
