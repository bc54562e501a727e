"""The headline and the tiles of the Forecast page: what comes next."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.analyses.forecast.plan_tables import feed_next_week
from growthcore.analyses.forecast.planning import Plan, Status
from growthcore.analyses.forecast.stock import require_weights
from growthcore.analyses.ponds.overview import is_dying
from growthcore.claims import Statement, voided
from growthcore.errors import DataError
from growthcore.presenting.blocks import Tile, Tiles, Words
from growthcore.presenting.chapters import season
from growthcore.presenting.chapters.moments import moment_in_words, short_moment
from growthcore.records.phrases import duration, sized, with_unit
from growthcore.records.rates import Rates
from growthcore.text import Text, amount, number, paragraph, say, say_plural, some, verbatim

# A name such as "Estanque 3" already says what it names.
_WORD_AND_NUMBER = re.compile(r"[^\W\d]{3,} \w{1,3}")
_MOST_TILES = 5
_MOST_PONDS_NAMED = 3
# No sampling could measure a gain that is a smaller share of the size than this.
_LEAST_GAIN = 0.001


def with_the_next_in_view(plan: Plan) -> Plan:
    """The plan about the pond that reaches the target next, unless the user chose another."""
    ahead = _with_status(plan, Status.AHEAD)
    if plan.choices.pond in plan.outlooks or not ahead:
        return plan
    return replace(plan, pond=ahead[0])


def _with_status(plan: Plan, status: Status) -> list[str]:
    """The ponds in this state, the earliest first."""
    return list(plan.calendar.index[plan.calendar["status"] == status])


def name_of_the_pond(plan: Plan) -> Text:
    """The headline's pond: 'Tank 3', with the user's own word for it where the name lacks one."""
    records = plan.farm.records
    if len(plan.farm.latest) == 1 or not (records.pond_name or records.group_name):
        return say("The crop")
    header = records.pond_name or records.group_name or ""
    if (
        header.lower() in plan.pond.lower()
        or " / " in plan.pond
        or _WORD_AND_NUMBER.fullmatch(plan.pond)
    ):
        return verbatim(_with_a_capital(plan.pond))
    return say("{column} {name}", column=_with_a_capital(header), name=plan.pond)


def _with_a_capital(words: str) -> str:
    return words[:1].upper() + words[1:]


def verdict(plan: Plan) -> Statement:
    """When the headline's pond reaches the target, or why there is no date."""
    units = plan.farm.records.units
    row = plan.calendar.loc[plan.pond].to_dict()
    pond = name_of_the_pond(plan)
    target = sized(plan.target, units)
    blanks = {"pond": pond, "size": sized(row["size"], units)}
    samplings = plan.farm.samplings
    largest = samplings["size"][samplings["pond"] == plan.pond].max()
    ready = len(_with_status(plan, Status.REACHED))
    if ready == len(plan.calendar) > 1 and plan.choices.pond != plan.pond:
        sentence = say("All {n} ponds have reached {target}.", n=ready, target=target)
    elif row["status"] == Status.REACHED:
        sentence = say("{pond} is at {size}, and has reached {target}.", target=target, **blanks)
    elif _has_stopped_growing(plan) and not (plan.choices.target or plan.harvests):
        sentence = say("{pond} is at {size}, and is not expected to grow further.", **blanks)
    elif largest >= plan.target:
        sentence = say(
            "{pond} was measured at {largest}, but its latest sample is down to {size}.",
            largest=sized(largest, units),
            **blanks,
        )
    elif row["status"] == Status.NEVER:
        sentence = say(
            "{pond} is at {size}, and at its present pace does not reach {target}.",
            target=target,
            **blanks,
        )
    elif row["status"] == Status.BEYOND:
        sentence = say(
            "{pond} is at {size}. {target} is too far ahead to give a date.",
            target=target,
            **blanks,
        )
    else:
        sentence = paragraph(_harvest_date(plan, pond, target), season.what_if(plan))
    return Statement(sentence)


def _next_gain(plan: Plan) -> float:
    """What the headline's pond is expected to gain until its next sampling."""
    outlook = plan.outlooks[plan.pond]
    return float(outlook.predict(outlook.last_time + plan.farm.usual_step) - outlook.last_size)


def _has_stopped_growing(plan: Plan) -> bool:
    return _next_gain(plan) < _LEAST_GAIN * plan.outlooks[plan.pond].last_size


def _harvest_date(plan: Plan, pond: Text, target: Text) -> Text:
    date = moment_in_words(plan.calendar["expected"][plan.pond], plan.farm.records.units)
    blanks = {"pond": pond, "target": target, "date": date}
    if "intervals" in voided(plan.warnings):
        return say("{pond} should reach {target} around {date}, as a rough guess.", **blanks)
    if len(plan.calendar) == 1 or _with_status(plan, Status.AHEAD)[0] != plan.pond:
        return say("{pond} should reach {target} around {date}.", **blanks)
    ready = len(_with_status(plan, Status.REACHED))
    return paragraph(
        say_plural("{n} pond is ready.", "{n} ponds are ready.", ready) if ready else None,
        say("{pond} is next: it should reach {target} around {date}.", **blanks),
    )


def about_the_target(plan: Plan) -> Text | None:
    """Where the target comes from, unless the user typed it."""
    if plan.choices.target:
        return None
    target = sized(plan.target, plan.farm.records.units)
    if plan.harvests:
        return say("The target of {target} is your usual size at harvest.", target=target)
    return say("The target of {target} is a guess. Type your own.", target=target)


def about_the_other_ponds(plan: Plan) -> Text | None:
    """Name the ponds that have no bar: those that are ready, and those with no date."""
    ready = _with_status(plan, Status.REACHED)
    undated = _with_status(plan, Status.BEYOND) + _with_status(plan, Status.NEVER)
    if len(plan.calendar) == 1 or not (ready or undated):
        return None
    sentences = []
    if ready:
        sentences.append(say("Ready now: {ponds}.", ponds=some(ready, _MOST_PONDS_NAMED)))
    if undated:
        sentences.append(
            say_plural(
                "{ponds} has no date yet.",
                "{ponds} have no date yet.",
                len(undated),
                ponds=some(undated, _MOST_PONDS_NAMED),
            )
        )
    if max(len(ready), len(undated)) > _MOST_PONDS_NAMED:
        sentences.append(say("The Harvest calendar tab lists them all."))
    return paragraph(*sentences)


def about_the_dying(plan: Plan) -> Iterator[Words]:
    """A caution for the ponds that the Ponds page flags as dying, the one in view first."""
    figures = plan.ledger.figures
    dying = [pond for pond in figures.index[is_dying(figures)] if pond in plan.outlooks]
    if not dying:
        return
    dying.sort(key=lambda pond: pond != plan.pond)
    text = say_plural(
        "{ponds} is losing animals fast, and the date does not allow for that. See the Ponds page "
        "before you plan its harvest.",
        "{ponds} are losing animals fast, and the dates do not allow for that. See the Ponds page "
        "before you plan their harvest.",
        len(dying),
        ponds=some(dying, _MOST_PONDS_NAMED),
    )
    yield Words(text, "caution", "dying")


def tiles(plan: Plan, rates: Rates) -> Tiles:
    """The pond's date and size, the farm's harvests and feed, and how good past forecasts were."""
    shown = [_date_tile(plan), _size_tile(plan), *_farm_tile(plan), *_feed_tile(plan)]
    if len(shown) + 1 < _MOST_TILES:
        shown.insert(2, _gain_tile(plan, rates))
    return Tiles([*shown, _track_record_tile(plan)])


def _date_tile(plan: Plan) -> Tile:
    units = plan.farm.records.units
    row = plan.calendar.loc[plan.pond].to_dict()
    label = say("Reaches {size}", size=sized(plan.target, units))
    if row["status"] == Status.NEVER:
        return Tile("date", label, say("No date"), say("not at this pace"), "caution")
    if row["status"] == Status.BEYOND:
        return Tile("date", label, say("No date"), say("try a smaller target"), "caution")
    date = short_moment(row["expected"], units)
    if row["status"] == Status.REACHED:
        return Tile("date", label, say("Ready"), say("since about {date}", date=date), "pass")
    if "intervals" in voided(plan.warnings):
        return Tile("date", label, date, say("a rough guess"), "caution")
    earliest = short_moment(row["earliest"], units)
    if pd.isna(row["latest"]):
        dates = say("{earliest} or later", earliest=earliest)
    else:
        latest = short_moment(row["latest"], units)
        dates = say("{earliest} to {latest}", earliest=earliest, latest=latest)
    about = say("The 80% range is below it: the real date falls in it about eight times in ten.")
    return Tile("date", label, date, dates, claims=frozenset({"intervals"}), help=about)


def _size_tile(plan: Plan) -> Tile:
    units = plan.farm.records.units
    row = plan.calendar.loc[plan.pond].to_dict()
    label = say("{pond} now", pond=name_of_the_pond(plan))
    sampled = say("last sample: {date}", date=short_moment(row["sampled"], units))
    return Tile("size", label, sized(row["size"], units), sampled)


def _gain_tile(plan: Plan, rates: Rates) -> Tile:
    if _has_stopped_growing(plan):
        value = say("Almost none")
    else:
        gain = _next_gain(plan) / plan.farm.usual_step * rates.factor
        value = with_unit(number(gain, 3), rates.unit(plan.farm.records.units.size))
    return Tile("gain", say("Expected gain"), value, say("until the next sampling"))


def _farm_tile(plan: Plan) -> Iterator[Tile]:
    """How many ponds are at the target, and by when the others that have a date follow."""
    total = len(plan.calendar)
    if total == 1:
        return
    ready = len(_with_status(plan, Status.REACHED))
    if ahead := _with_status(plan, Status.AHEAD):
        last = short_moment(plan.calendar["expected"][ahead[-1]], plan.farm.records.units)
        if ready:
            detail = say_plural(
                "{n} should follow by {date}", "{n} should follow by {date}", len(ahead), date=last
            )
        else:
            detail = say_plural(
                "{n} should be ready by {date}",
                "{n} should be ready by {date}",
                len(ahead),
                date=last,
            )
    else:
        detail = say("the whole farm") if ready == total else say("the rest have no date")
    value = say("{ready} of {total} ponds", ready=ready, total=total) if ready else say("None yet")
    yield Tile("ready", say("Ready now"), value, detail)


def _feed_tile(plan: Plan) -> Iterator[Tile]:
    try:
        require_weights(plan)
    except DataError:
        return
    feeds = np.array([feed_next_week(plan, pond) for pond in plan.outlooks])
    known = feeds[np.isfinite(feeds)]
    if not known.any():
        return
    if len(known) < len(feeds):
        detail = say("for {n} of {total} ponds", n=len(known), total=len(feeds))
    else:
        detail = say("estimated, for all the stock")
    about = say("The Biomass and feed tab tells what this rests on, and lets you change it.")
    kg = with_unit(amount(known.sum()), "kg")
    yield Tile("feed", say("Feed next week"), kg, detail, help=about)


def _track_record_tile(plan: Plan) -> Tile:
    past = plan.farm.track_record
    label = say("Usual forecast error")
    if past is None:
        return Tile("track_record", label, say("Not tested"), say("too little history"), "caution")
    return Tile(
        "track_record",
        label,
        say("±{error}%", error=number(past.error, 2)),
        say("in size, {time} ahead", time=duration(past.ahead, plan.farm.records.units, digits=2)),
        help=say("How far the forecast size usually was from the real one, in your own records."),
    )
