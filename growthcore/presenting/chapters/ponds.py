"""The overview of a farm: how its standing crops are doing this week."""

import math
from collections.abc import Iterator
from functools import partial

import pandas as pd

from growthcore.analyses.forecast.planning import Plan
from growthcore.analyses.forecast.planning import Status as HarvestStatus
from growthcore.analyses.ponds.flags import FEWEST_PEERS
from growthcore.analyses.ponds.length_weight_groups import analyse_length_weight
from growthcore.analyses.ponds.overview import NEEDS_A_LOOK, Overview, Status
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Column,
    Tab,
    Table,
    Tile,
    Tiles,
    Tone,
    Words,
    cautions,
    plot,
)
from growthcore.presenting.chapters import length_weight, pond_tabs
from growthcore.presenting.chapters.moments import short_moment
from growthcore.presenting.plots import crop as plots
from growthcore.records.phrases import sized, with_unit
from growthcore.records.rates import Rates
from growthcore.text import (
    Text,
    amount,
    decimals,
    listed,
    number,
    paragraph,
    quoted,
    say,
    say_plural,
    some,
    titled,
    verbatim,
)

STANDING = "ponds"
"""The id of the table of standing crops."""
STOCK = "stock"
"""The id of the tab on where the numbers come from."""

_TONES: dict[str, Tone] = {
    Status.DYING: "fail",
    Status.STALLED: "fail",
    Status.BEHIND: "caution",
    Status.IN_QUESTION: "caution",
    Status.FINE: "pass",
}
_RECENT_GAIN = say("The gain over the last two or three samplings.")
_MOST_PONDS_NAMED = 3
_MOST_TILES = 5
HOW_FLAGS_WORK = say(
    "Behind: over 10% smaller than the other crops were at that age, beyond their scatter. "
    "Slowed sharply: the last gain fell by two thirds, beyond sampling noise. Dying: over 3% died "
    "in a week, and over three times the farm's usual share."
)


def chapter(overview: Overview, plan: Plan | None, picked: str | None, rates: Rates) -> Chapter:
    """Tell how each crop is doing. `plan` gives the harvest dates, and `picked` is drawn."""
    lead: list[Block] = [Words(verdict(overview), "verdict")]
    has_standing = not overview.standing.empty
    lead.append(tiles(overview, rates) if has_standing else _tiles_of_finished_crops(overview))
    crops = overview.standing if has_standing else overview.finished
    if shown := picked or next(iter(crops.dropna(subset="size").index), None):
        lead += _one_crop(overview, shown)
    if has_standing:
        lead.append(standing_table(overview, plan, rates))
    lead += cautions(overview.warnings, asides=("estimated_count", "feed_in_part"))

    tabs = [Tab(STOCK, say("Numbers alive"), partial(pond_tabs.numbers_alive, overview))]
    if not overview.finished.empty:
        tabs.insert(
            0,
            Tab("finished", say("Finished crops"), partial(pond_tabs.finished_crops_tab, overview)),
        )
    relations = analyse_length_weight(overview.metrics.records)
    tabs += pond_tabs.growth_tabs(overview.metrics, relations, picked, rates, HOW_FLAGS_WORK)
    has_stock_figures = overview.crops[["survival", "fcr"]].notna().any(axis=None)
    credit = say("Survival and the FCR give credit for animals that were harvested or moved out.")
    method = paragraph(
        say("Pond figures were worked out from each sampling's mean."),
        credit if has_stock_figures else None,
        length_weight.method(relations) if relations else None,
    )
    return Chapter("ponds", say("Ponds"), lead, tabs, method)


def verdict(overview: Overview) -> Text:
    """Name the crops that need a look, the worst first."""
    standing = overview.standing
    if standing.empty:
        return say_plural(
            "The {n} crop has ended.", "All {n} crops have ended.", len(overview.crops)
        )
    flagged = {
        status: names
        for status in NEEDS_A_LOOK
        if (names := list(standing.index[standing["status"] == status]))
    }
    if list(flagged) == [Status.BEHIND] and overview.lag_goes_with_treatment:
        return paragraph(
            _about_the_flagged(flagged), say("Their treatment may be why: see Compare.")
        )
    if flagged:
        return _about_the_flagged(flagged)
    if overview.metrics.ponds["gain"].isna().all():
        return say("No pond has been sampled twice, so there is no growth to show yet.")
    unknown = len(overview.not_compared)
    on_track = int((standing["status"] == Status.FINE).sum()) - unknown
    if unknown and not on_track:
        return _with_too_few_to_compare(overview)
    if on_track < len(standing):
        return paragraph(
            say_plural("{n} crop is on track.", "{n} crops are on track.", on_track),
            say_plural(
                "{n} cannot be compared yet.",
                "{n} cannot be compared yet.",
                len(standing) - on_track,
            ),
        )
    return say_plural(
        "The {n} growing crop is on track.", "All {n} growing crops are on track.", on_track
    )


def _with_too_few_to_compare(overview: Overview) -> Text:
    """What can be said of crops that have only their own growth to be judged by."""
    if overview.totals.weekly_gain > 0 or math.isnan(overview.totals.weekly_gain):
        return say(
            "No crop has slowed sharply. It takes {n} crops of one age to tell if one is behind.",
            n=FEWEST_PEERS + 1,
        )
    if len(overview.standing) == 1:
        finding = say("The crop has not grown lately.")
    else:
        finding = say("Half or more of the crops have not grown lately.")
    return paragraph(finding, say("Check the feed and the water, or plan the harvest."))


def _about_the_flagged(flagged: dict[Status, list[str]]) -> Text:
    """A sentence for each kind of trouble. If that is too long, only the worst kind is named."""
    sentences = [
        _about(status, some(names, _MOST_PONDS_NAMED), len(names))
        for status, names in flagged.items()
    ]
    worst, *others = (len(names) for names in flagged.values())
    if not others or (len(others) == 1 and worst + others[0] <= _MOST_PONDS_NAMED + 1):
        return paragraph(*sentences)
    rest = say_plural("{n} other crop needs a look.", "{n} other crops need a look.", sum(others))
    return paragraph(sentences[0], rest)


def _about(status: Status, ponds: Text, n: int) -> Text:
    if status is Status.DYING:
        return say_plural(
            "{ponds} is losing animals.", "{ponds} are losing animals.", n, ponds=ponds
        )
    if status is Status.STALLED:
        return say_plural(
            "{ponds} has slowed sharply.", "{ponds} have slowed sharply.", n, ponds=ponds
        )
    if status is Status.BEHIND:
        return say_plural("{ponds} is behind.", "{ponds} are behind.", n, ponds=ponds)
    return say_plural(
        "{ponds} has a question to answer.", "{ponds} have a question to answer.", n, ponds=ponds
    )


def tiles(overview: Overview, rates: Rates) -> Tiles:
    """The farm's figures. One that the records do not allow is left out."""
    totals = overview.totals
    standing = overview.standing
    shown = [_crops_tile(overview)]
    typical = say("a typical crop, estimated") if totals.is_estimate else say("a typical crop")

    if not math.isnan(totals.weekly_gain):
        gain = number(totals.weekly_gain * rates.factor_from("week"), 3)
        gain = with_unit(gain, rates.unit(overview.metrics.records.units.size))
        shown.append(Tile("gain", say("Gain now"), gain, say("a typical crop"), help=_RECENT_GAIN))
    if not math.isnan(totals.biomass):
        kg = with_unit(amount(totals.biomass), "kg")
        details = [say("estimated")] if totals.is_estimate else []
        if totals.crops_in_biomass < len(standing):
            details.append(say("in {n} of {total}", n=totals.crops_in_biomass, total=len(standing)))
        shown.append(
            Tile("biomass", say("Biomass"), kg, listed(details or [say("all crops")], ","))
        )
    if not math.isnan(totals.survival):
        survival = say("{number}%", number=decimals(totals.survival, 0))
        shown.append(Tile("survival", say("Survival"), survival, typical))
    if not math.isnan(totals.fcr):
        shown.append(Tile("fcr", say("FCR"), decimals(totals.fcr, 2), typical))
    sizes = standing["size"].dropna()
    if len(shown) < _MOST_TILES and not sizes.empty:
        size = sized(sizes.median(), overview.metrics.records.units)
        shown.insert(1, Tile("size", say("Size now"), size, say("a typical crop")))
    return Tiles(shown)


def _crops_tile(overview: Overview) -> Tile:
    statuses = overview.standing["status"]
    needing = int(statuses.isin(NEEDS_A_LOOK).sum())
    tile = partial(Tile, "crops", say("Crops growing now"), say("{n}", n=len(statuses)))
    if not needing and (unknown := len(overview.not_compared)):
        return tile(say_plural("{n} cannot be compared", "{n} cannot be compared", unknown))
    if overview.lag_goes_with_treatment and needing == (statuses == Status.BEHIND).sum():
        return tile(say_plural("{n} is behind", "{n} are behind", needing), "caution")
    detail = say_plural("{n} needs a look", "{n} need a look", needing)
    return tile(detail, "caution" if needing else "pass")


def _tiles_of_finished_crops(overview: Overview) -> Tiles:
    """The medians of the crops, where all have ended."""
    crops = overview.finished
    size, days, survival, fcr = (
        crops[name].dropna() for name in ("size", "day", "survival", "fcr")
    )
    typical = say("a typical crop")
    shown = [
        Tile("crops", say("Finished crops"), say("{n}", n=len(crops)), say("none is growing now"))
    ]
    if not size.empty:
        last_size = sized(size.median(), overview.metrics.records.units)
        shown.append(Tile("size", say("Last size"), last_size, typical))
    if not days.empty and overview.metrics.records.units.time:
        length = say_plural("{n} day", "{n} days", round(days.median()))
        shown.append(Tile("days", say("Time in the pond"), length, typical))
    if not survival.empty:
        share = say("{number}%", number=decimals(survival.median(), 0))
        shown.append(Tile("survival", say("Survival"), share, typical))
    if not fcr.empty:
        shown.append(Tile("fcr", say("FCR"), decimals(fcr.median(), 2), typical))
    return Tiles(shown)


def standing_table(overview: Overview, plan: Plan | None, rates: Rates) -> Table:
    """A row for each standing crop, worst first. A column with no figures is left out."""
    crops = overview.standing
    records = overview.metrics.records
    unknown = set(overview.not_compared)
    tones = [None if name in unknown else _TONES.get(s) for name, s in crops["status"].items()]
    statuses = [
        say("Too few crops to compare") if name in unknown else _status(crop)
        for name, crop in crops.iterrows()
    ]
    columns = [
        Column("pond", say("Pond"), crops.index),
        Column("status", say("Status"), statuses, help=HOW_FLAGS_WORK, tones=tones),
        Column("treatment", say("Treatment"), overview.treatments.reindex(crops.index)),
        *_growth_columns(overview, crops, rates),
    ]
    if plan:
        target = sized(plan.target, records.units)
        label = say("Reaches {size}", size=target)
        columns.append(Column("harvest", label, _harvest_dates(plan, list(crops.index))))
    columns += [_day_column(overview, crops), *_stock_columns(crops)]
    with_values = [column for column in columns if column.has_values]
    return Table(STANDING, say("Crops growing now"), with_values, picks=tuple(crops.index))


def _status(crop: pd.Series) -> Text:
    flags = []
    if crop["dying"]:
        flags.append(say("Dying: {percent}% a week", percent=decimals(crop["latest_mortality"], 0)))
    if crop["stalled"] and not crop["in_question"]:
        flags.append(say("Slowed sharply"))
    if crop["behind"]:
        flags.append(say("{lag}% behind", lag=decimals(crop["lag"], 0)))
    if crop["in_question"]:
        flags.append(say("Graded?"))
    if flags:
        return listed(flags, ",")
    return say("Not yet sampled") if crop["status"] == Status.NOT_SAMPLED else say("On track")


def _day_column(overview: Overview, crops: pd.DataFrame) -> Column:
    day = crops["sampled_day"].fillna(crops["day"])
    if overview.metrics.records.units.time:
        return Column("day", say("Day"), day, "whole", say("The day of the latest sampling"))
    return Column("day", say("Time"), day, help=say("The time of the latest sampling"))


def _growth_columns(overview: Overview, crops: pd.DataFrame, rates: Rates) -> Iterator[Column]:
    records = overview.metrics.records
    units = records.units
    yield Column("size", records.size_label, crops["size"], "three_digits")
    if units.time:
        gains = crops["weekly_gain"] * rates.factor_from("week")
    else:
        gains = overview.metrics.ponds["recent_gain"].rename(str).reindex(crops.index)
    label = titled(say("Gain"), rates.unit(units.size))
    yield Column("gain", label, gains, "three_digits", _RECENT_GAIN)
    if overview.shows_count_per_kg:
        yield Column("per_kg", say("Count/kg"), crops["per_kg"], "whole")


def _stock_columns(crops: pd.DataFrame) -> Iterator[Column]:
    """An estimate has a sign before it, so that it is not taken for a count."""
    is_estimate = list(crops["is_estimate"])
    about = say("A figure with ≈ rests on an estimate of the number alive.")
    yield Column(
        "biomass", say("Biomass (kg)"), crops["biomass"], "amount", about, is_rough=is_estimate
    )
    yield Column(
        "survival", say("Survival (%)"), crops["survival"], "whole", about, is_rough=is_estimate
    )
    is_rough = list(crops["is_estimate"] | ~crops["fcr_is_whole"])
    of_fcr = say(
        "The kg of feed for a kg gained. One with ≈ rests on an estimate of the number alive, or "
        "is for only some of the days."
    )
    yield Column("fcr", say("FCR"), crops["fcr"], "two_decimals", of_fcr, is_rough=is_rough)


def _harvest_dates(plan: Plan, crops: list[str]) -> list[Text]:
    calendar = plan.calendar.to_dict("index")
    dates = []
    for crop in crops:
        row = calendar.get(crop, {})
        if row.get("status") == HarvestStatus.REACHED:
            dates.append(say("Ready"))
        elif row.get("status") == HarvestStatus.AHEAD:
            dates.append(short_moment(row["expected"], plan.farm.records.units))
        else:
            dates.append(verbatim("–"))
    return dates


def _one_crop(overview: Overview, name: str) -> Iterator[Block]:
    caption = None
    if len(overview.crops) > 1:
        caption = say(
            "The blue line is {pond}. Click a row below to see another.", pond=quoted(name)
        )
    draw = partial(plots.crop_among_others, overview, name)
    yield plot(say("{pond} beside the farm's other crops", pond=name), draw, caption)
