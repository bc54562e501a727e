"""What people are told about biomass, feed and margins."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from growthcore.analyses.forecast.budget import SUDDEN, Budget, Margins
from growthcore.analyses.forecast.planning import Moment, Plan
from growthcore.presenting.blocks import MOST_ROWS_IN_FULL, Block, Column, Table, Words, plot
from growthcore.presenting.chapters.moments import moment_in_words
from growthcore.presenting.plots import budget as plots
from growthcore.records.phrases import sized, with_unit
from growthcore.text import Text, amount, listed, number, paragraph, say, say_plural, some, verbatim

# Where an assumption is from, by the code that the public API gives for it.
_ORIGINS = {
    "typed": say("typed"),
    "its records": say("its records"),
    SUDDEN: say("its records, less a sudden fall"),
    "the other ponds": say("the other ponds"),
    "the number stocked": say("the number stocked"),
    "assumed": say("assumed"),
    "": verbatim(""),
}


def _with_range(value: float, lower: float, upper: float, unit: str | None = None) -> Text:
    written = with_unit(amount(value), unit)
    if amount(lower) == amount(upper):
        return written
    return say(
        "{value} (80% range: {lower} to {upper})",
        value=written,
        lower=amount(lower),
        upper=amount(upper),
    )


def biomass_and_feed(plan: Plan) -> Iterator[Block]:
    """The tab on the stock and its feed in the weeks ahead."""
    budget = Budget(plan)
    yield Words(_feed_needed(plan, budget.totals))
    yield from _left_out(plan, budget.assumptions)
    draw = partial(plots.biomass_and_feed, plan, budget.totals)
    yield plot(say("The farm's biomass and feed"), draw)
    if plan.choices.target:
        size = sized(plan.target, plan.farm.records.units)
        harvests = say("Each pond is harvested at {size}, and none is restocked.", size=size)
    else:
        harvests = say("No pond is harvested until you set a target, and none is restocked.")
    basis = say(
        "The range is that of growth alone, with all ponds ahead or behind together. Mortality and "
        "the FCR are those of the last eight weeks, where the records tell."
    )
    yield Words(paragraph(harvests, basis), "aside")
    yield _assumptions_table(budget.assumptions)
    yield Table("farm_weeks", say("The farm by week"), _week_columns(plan, budget.totals))
    each_pond = _week_columns(plan, budget.weeks.round({"alive": 0}))
    yield Table("pond_weeks", say("Each pond by week"), each_pond, is_long=True)


def _feed_needed(plan: Plan, totals: pd.DataFrame) -> Text:
    units, peak = plan.farm.records.units, totals.iloc[totals["biomass"].argmax()].to_dict()
    biomass = _with_range(peak["biomass"], peak["lower"], peak["upper"], "kg")
    if not totals["feed"].any():
        return say(
            "The stock weighs {biomass}, and has no more to grow before the target.",
            biomass=biomass,
        )
    feed = amount(totals["feed"].sum())
    if plan.is_dated:
        needs = say_plural(
            "In the {n} week from {date}, the stock needs about {feed} kg of feed.",
            "In the {n} weeks from {date}, the stock needs about {feed} kg of feed.",
            len(totals),
            date=moment_in_words(totals["when"].iloc[0], units),
            feed=feed,
        )
        date = moment_in_words(peak["when"], units)
        heaviest = say("It is heaviest on {date}, at {biomass}.", date=date, biomass=biomass)
    else:
        needs = say_plural(
            "In the {n} week from each pond's latest sampling, the stock needs about {feed} kg "
            "of feed.",
            "In the {n} weeks from each pond's latest sampling, the stock needs about {feed} kg "
            "of feed.",
            len(totals),
            feed=feed,
        )
        heaviest = say_plural(
            "It is heaviest after {n} week, at {biomass}.",
            "It is heaviest after {n} weeks, at {biomass}.",
            round(peak["when"] * plan.farm.days_per_unit / 7),
            biomass=biomass,
        )
    return paragraph(needs, heaviest)


def _left_out(plan: Plan, assumed: pd.DataFrame) -> Iterator[Block]:
    if uncounted := list(assumed.index[assumed["alive"].isna()]):
        sentence = say("Left out, because they have no count: {ponds}.", ponds=some(uncounted))
        yield Words(sentence, "caution", "uncounted")
    if fell := list(assumed.index[assumed["mortality_from"] == SUDDEN]):
        sentence = say(
            "The count changed suddenly in {ponds}, which is not taken as mortality.",
            ponds=some(fell, 4),
        )
        yield Words(sentence, "caution", "sudden_fall")
    if ended := [pond for pond in plan.farm.latest.index[::-1] if pond not in plan.farm.growing]:
        sentence = say("Left out, as empty or not weighed of late: {ponds}.", ponds=some(ended, 6))
        yield Words(sentence, "aside", "ended")


def _assumptions_table(assumed: pd.DataFrame) -> Table:
    def origins(name: str, label: Text) -> Column:
        return Column(name, label, [_ORIGINS[code] for code in assumed[name]])

    columns = [
        Column("pond", say("Pond"), assumed.index),
        Column("mortality", say("Mortality (% a week)"), assumed["mortality"]),
        origins("mortality_from", say("Mortality from")),
        Column("fcr", say("FCR"), assumed["fcr"]),
        origins("fcr_from", say("FCR from")),
        Column("alive", say("Alive"), assumed["alive"].round()),
        origins("alive_from", say("Count from")),
    ]
    return Table(
        "assumptions", say("Assumptions"), columns, is_long=len(assumed) > MOST_ROWS_IN_FULL
    )


def _week_columns(plan: Plan, weeks: pd.DataFrame) -> list[Column]:
    labels = {
        "pond": say("Pond"),
        "ponds": say("Ponds"),
        "when": say("Week from") if plan.is_dated else plots.time_ahead_label(plan),
        "size": plan.farm.records.size_label,
        "alive": say("Alive"),
        "biomass": say("Biomass (kg)"),
        "lower": say("Lower"),
        "upper": say("Upper"),
        "feed": say("Feed that week (kg)"),
    }
    return [Column(name, labels[name], weeks[name]) for name in weeks.columns]


def margin(plan: Plan) -> Iterator[Block]:
    """The tab on the margin of the plan's pond, by the date of its harvest."""
    budget = Budget(plan)
    margins = budget.margins(plan.pond)
    moments = [plan.dating.moment(plan.pond, time) for time in margins.table["time"]]
    table = margins.table.assign(time=pd.Series(moments))
    yield Words(_best_date(plan, margins, moments), code="best_date")
    yield plot(
        say("The margin by harvest date"), partial(plots.margin, plan, table, margins.window)
    )
    yield Words(_basis_of_the_margin(plan, budget.assumptions), "aside")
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


def _best_date(plan: Plan, margins: Margins, moments: list[Moment]) -> Text:
    dates = [moment_in_words(moment, plan.farm.records.units) for moment in moments]
    pond, last_row = plan.pond, len(dates) - 1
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
    margin = _with_range(best["margin"], best["lower"], best["upper"])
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


def _basis_of_the_margin(plan: Plan, assumptions: pd.DataFrame) -> Text:
    choices, units = plan.choices, plan.farm.records.units
    assumed = assumptions.loc[plan.pond].to_dict()
    prices = [
        say("{price} from {size}", price=number(price, 6), size=sized(size, units))
        for size, price in sorted(choices.prices)
    ]
    smallest_priced = min(size for size, _price in choices.prices)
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
            feed_price=number(choices.feed_price or 0, 6),
            daily_cost=number(choices.daily_cost or 0, 6),
        ),
        say("It holds {n} animals.", n=round(assumed["alive"])),
        sizes,
        say(
            "Mortality is {mortality}% a week ({mortality_from}), and the FCR {fcr} ({fcr_from}).",
            mortality=number(assumed["mortality"], 2),
            mortality_from=_ORIGINS[assumed["mortality_from"]],
            fcr=number(assumed["fcr"], 3),
            fcr_from=_ORIGINS[assumed["fcr_from"]],
        ),
    )
