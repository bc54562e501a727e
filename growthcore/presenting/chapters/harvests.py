"""What people are told about the best dates to harvest, and their margins."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from growthcore.analyses.forecast.margins import Margins, margins_of
from growthcore.analyses.forecast.plan_tables import best_harvests
from growthcore.analyses.forecast.planning import Moment, Plan
from growthcore.errors import DataError, message_of
from growthcore.presenting.blocks import (
    Block,
    Column,
    Table,
    Words,
    plot,
)
from growthcore.presenting.chapters.budget import ORIGINS, notes_on_the_stock, with_range
from growthcore.presenting.chapters.moments import moment_in_words
from growthcore.presenting.chapters.pond_tabs import BASES
from growthcore.presenting.plots import budget as plots
from growthcore.records.ledger.ledger import ESTIMATES, Basis
from growthcore.records.phrases import sized
from growthcore.text import (
    Text,
    amount,
    listed,
    money,
    number,
    paragraph,
    percent,
    say,
    titled,
    verbatim,
)

_MARGIN = say("Sales, less the feed and the daily costs from the latest sampling on")
_RANGE = say("An end of the margin's 80% range, for growth alone")


def harvests_and_margin(plan: Plan) -> Iterator[Block]:
    """The tab on every pond's best harvest, and on the margin of the pond in view."""
    yield from _harvests(plan)
    try:
        yield from margin(plan)
    except DataError as refusal:
        yield Words(message_of(refusal), "aside", "no_margin")


def _harvests(plan: Plan) -> Iterator[Block]:
    """Every pond's best harvest and next week's feed, in one table."""
    table = best_harvests(plan).set_index("pond")
    calendar = plan.calendar
    if table["feed"].isna().all():
        raise DataError(say("Give the number of animals in a pond, for its biomass and feed."))
    is_rough = [plan.assumptions[pond]["alive_from"] in ESTIMATES for pond in table.index]
    notes = [
        say("still gaining then") if gaining else verbatim("") for gaining in table["still_gaining"]
    ]
    size = plan.farm.records.size_label
    columns = [
        Column("pond", say("Pond"), table.index),
        Column("best", say("Best harvest"), table["best"]),
        Column("feed", say("Feed next week (kg)"), table["feed"], "amount", is_rough=is_rough),
        Column("now", size, calendar["size"], "three_digits", say("At the latest sampling")),
        Column(
            "size",
            titled(say("Weight then"), plan.farm.records.units.size),
            table["size"],
            "three_digits",
        ),
        Column("biomass", say("Harvest (kg)"), table["biomass"], "amount", is_rough=is_rough),
        Column("margin", say("Margin"), table["margin"], "amount", _MARGIN, is_rough=is_rough),
        Column("lower", say("Lower"), table["lower"], "amount", _RANGE),
        Column("upper", say("Upper"), table["upper"], "amount", _RANGE),
        Column("note", say("Note"), notes),
    ]
    yield Words(
        say("Next week the stock needs about {feed} kg of feed.", feed=amount(table["feed"].sum()))
    )
    shown = [column for column in columns if column.has_values]
    yield Table("harvests", say("Harvest and feed"), shown, picks=tuple(table.index))
    if table["still_gaining"].any():
        last_day = say(
            "Where a pond is still gaining, its date is only the last that these records can tell "
            "of."
        )
        cure = say("Enter the pond's cost a day, since waiting is not free.")
        yield Words(paragraph(last_day, None if plan.choices.daily_cost else cure), "aside")
    yield from notes_on_the_stock(plan)


def margin(plan: Plan) -> Iterator[Block]:
    """The margin of the plan's pond, by the date of its harvest."""
    margins = margins_of(plan, plan.pond)
    moments = [plan.dating.moment(plan.pond, time) for time in margins.table["time"]]
    table = margins.table.assign(time=pd.Series(moments))
    yield Words(_best_date(plan, margins, moments), code="best_date")
    if margins.kg_thinned:
        yield Words(_partial_harvest(plan, margins), code="partial_harvest")
    yield plot(
        say("The margin by harvest date"), partial(plots.margin, plan, table, margins.window)
    )
    yield Words(_basis_of_the_margin(plan), "aside")
    labels = {
        "time": say("Harvest"),
        "size": plan.farm.records.size_label,
        "sales": say("Sales"),
        "costs": say("Costs"),
        "margin": say("Margin"),
        "lower": say("Lower"),
        "upper": say("Upper"),
    }
    columns = [Column(name, label, table[name][::7]) for name, label in labels.items()]
    yield Table("margins", say("Margin by week"), columns, is_long=True)


def _partial_harvest(plan: Plan, margins: Margins) -> Text:
    time, share = plan.partial_harvests[plan.pond]
    without = margins_of(plan, plan.pond, with_partial_harvest=False)
    return say(
        "That includes a partial harvest of {share} on {date}, or about {kg} kg. Without it the "
        "margin is about {margin}. The rest are not assumed to grow faster for the extra room.",
        share=percent(share),
        date=moment_in_words(plan.dating.moment(plan.pond, time), plan.farm.records.units),
        kg=amount(margins.kg_thinned),
        margin=amount(without.table["margin"][without.best]),
    )


def _best_date(plan: Plan, margins: Margins, moments: list[Moment]) -> Text:
    dates = [moment_in_words(moment, plan.farm.records.units) for moment in moments]
    pond = plan.pond
    last_row = len(dates) - 1
    worth = _best_margin(margins)
    opens, closes = margins.window
    if (opens, closes) == (0, last_row):
        level = say("The margin of {pond} hardly changes up to {date}.", pond=pond, date=dates[-1])
        return paragraph(level, worth)
    if margins.best == last_row:
        still_gaining = say(
            "No best date for {pond} is in sight: it still gains on {date}, as far as these "
            "records reach.",
            pond=pond,
            date=dates[-1],
        )
        return paragraph(still_gaining, worth)
    first, last = dates[opens], dates[closes]
    if opens == closes:
        advice = say("Harvest {pond} on {date}.", pond=pond, date=first)
    elif opens == 0:
        advice = say("Harvest {pond} now, or by {date}.", pond=pond, date=last)
    else:
        advice = say("Harvest {pond} from {first} to {last}.", pond=pond, first=first, last=last)
    return paragraph(advice, worth, _doubt_about_the_date(margins, dates))


def _best_margin(margins: Margins) -> Text:
    best = margins.table.loc[margins.best].to_dict()
    if amount(best["margin"]) == amount(best["upper"]) != amount(best["lower"]):
        return say(
            "The margin is about {margin} (80% range: from {lower}, since this is its peak).",
            margin=amount(best["margin"]),
            lower=amount(best["lower"]),
        )
    margin = with_range(best["margin"], best["lower"], best["upper"])
    return say("The margin is about {margin}.", margin=margin)


def _doubt_about_the_date(margins: Margins, dates: list[Text]) -> Text | None:
    early, late = margins.range
    if early >= late:
        return None
    if late == len(dates) - 1:
        return say(
            "With faster or slower growth, the best day lies from {early} to {late} or later.",
            early=dates[early],
            late=dates[late],
        )
    return say(
        "With faster or slower growth, the best day lies from {early} to {late}.",
        early=dates[early],
        late=dates[late],
    )


def _basis_of_the_margin(plan: Plan) -> Text:
    choices = plan.choices
    units = plan.farm.records.units
    assumed = plan.assumptions[plan.pond]
    prices = [
        say("{price} from {size}", price=money(price), size=sized(size, units))
        for size, price in sorted(plan.prices)
    ]
    smallest_priced = min(size for size, _price in plan.prices)
    cv = choices.cv or plan.farm.latest["cv"][plan.pond]
    if cv > 0:
        sizes = say("Their sizes are lognormal, with a CV of {cv}%.", cv=number(cv, 2))
    else:
        sizes = say("Enter the size variation (CV) to split the harvest into grades.")
    return paragraph(
        say(
            "The margin is sales less the costs from the latest sampling on. The window is within "
            "1% of sales of the best."
        ),
        say("A kg sells at {prices}.", prices=listed(prices)),
        say("Smaller animals fetch nothing.") if smallest_priced > 0 else None,
        say(
            "Feed costs {feed_price} a kg, and the pond {daily_cost} a day.",
            feed_price=money(plan.feed_price or 0),
            daily_cost=money(choices.daily_cost or 0),
        ),
        say(
            "It holds {n} animals ({origin}).",
            n=round(assumed["alive"]),
            origin=BASES[Basis(assumed["alive_from"])],
        ),
        sizes,
        say(
            "Mortality is {mortality}% a week ({mortality_from}), and the FCR {fcr} ({fcr_from}).",
            mortality=number(assumed["mortality"], 2),
            mortality_from=ORIGINS[assumed["mortality_from"]],
            fcr=number(assumed["fcr"], 3),
            fcr_from=ORIGINS[assumed["fcr_from"]],
        ),
    )
