"""What people are told about biomass, feed and margins."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from growthcore.analyses.forecast import assumptions
from growthcore.analyses.forecast.margins import Margins, margins_of
from growthcore.analyses.forecast.plan_tables import best_harvests, feed_next_week
from growthcore.analyses.forecast.planning import Moment, Plan
from growthcore.analyses.forecast.weeks import Weeks, weeks_ahead
from growthcore.analyses.ponds.warnings import about_the_stock
from growthcore.errors import DataError, message_of
from growthcore.presenting.blocks import (
    MOST_ROWS_IN_FULL,
    Block,
    Column,
    Plots,
    Table,
    Words,
    cautions,
    plot,
)
from growthcore.presenting.chapters.moments import moment_in_words
from growthcore.presenting.chapters.pond_tabs import BASES
from growthcore.presenting.plots import budget as plots
from growthcore.records.ledger.ledger import ESTIMATES, Basis
from growthcore.records.phrases import sized, with_unit
from growthcore.text import (
    Text,
    amount,
    listed,
    money,
    number,
    paragraph,
    percent,
    say,
    say_plural,
    some,
    titled,
    verbatim,
)

# Where an assumption is from, by the code that the public API gives for it.
_ORIGINS = {
    assumptions.TYPED: say("typed"),
    assumptions.OWN_RECORDS: say("its records"),
    assumptions.LESS_A_FALL: say("its records, less a sudden fall"),
    assumptions.FINISHED_CROPS: say("the finished crops"),
    assumptions.OTHER_PONDS: say("the other ponds"),
    assumptions.ASSUMED: say("assumed"),
}
_ROUNDING = 1e-6
_ASIDES = ("estimated_count", "feed_in_part")
_MARGIN = say("Sales, less the feed and the daily costs from the latest sampling on")
_RANGE = say("An end of the margin's 80% range, for growth alone")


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


def _assumptions_by_pond(plan: Plan) -> pd.DataFrame:
    return pd.DataFrame.from_dict(plan.assumptions, orient="index")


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
    yield from _about_the_stock(plan)


def _about_the_stock(plan: Plan) -> Iterator[Block]:
    yield from cautions(about_the_stock(plan.farm.records, plan.ledger), _ASIDES)
    assumed = _assumptions_by_pond(plan)
    is_standing = plan.ledger.figures["standing"].reindex(assumed.index).eq(True)
    if uncounted := list(assumed.index[assumed["alive"].isna() & is_standing]):
        sentence = say("Left out, because they have no count: {ponds}.", ponds=some(uncounted))
        yield Words(sentence, "caution", "uncounted")
    if fell := list(assumed.index[assumed["mortality_from"] == assumptions.LESS_A_FALL]):
        sentence = say(
            "The number changed suddenly in {ponds}. The plan does not expect that to go on.",
            ponds=some(fell, 4),
        )
        yield Words(sentence, "caution", "sudden_fall")
    if unsampled := [pond for pond in plan.ledger.standing.index if pond not in plan.outlooks]:
        sentence = say("Left out, as not yet sampled: {ponds}.", ponds=some(unsampled, 6))
        yield Words(sentence, "aside", "not_sampled")


def biomass_and_feed(plan: Plan) -> Iterator[Block]:
    """The tab on the stock and its feed in the weeks ahead."""
    weeks = weeks_ahead(plan)
    yield Words(paragraph(_feed_needed(plan, weeks.totals), _harvested_at_once(plan, weeks)))
    if weeks.still_standing:
        yield Words(_cut_short(plan, weeks), "caution", "cut_short")
    yield from _about_the_stock(plan)
    yield Plots(
        {
            say("The farm's biomass"): partial(plots.biomass, plan, weeks.totals),
            say("The farm's feed"): partial(plots.feed, plan, weeks.totals),
        }
    )
    if plan.harvests:
        size = sized(plan.target, plan.farm.records.units)
        harvests = say("Each pond is harvested at {size}, and none is restocked.", size=size)
    else:
        harvests = say("No pond is harvested until you set a target, and none is restocked.")
    basis = say(
        "The range is that of growth alone, with all ponds ahead or behind together. Mortality and "
        "the FCR are those of the last eight weeks, where the records tell."
    )
    yield Words(paragraph(harvests, basis), "aside")
    yield _assumptions_table(_assumptions_by_pond(plan))
    yield Table("farm_weeks", say("The farm by week"), _week_columns(plan, weeks.totals))
    each_pond = _week_columns(plan, weeks.ponds.round({"alive": 0}))
    yield Table("pond_weeks", say("Each pond by week"), each_pond, is_long=True)


def _harvested_at_once(plan: Plan, weeks: Weeks) -> Text | None:
    """Say why the first week has less feed here than in the tile, where it has."""
    first_week = weeks.ponds.drop_duplicates("pond").set_index("pond")["feed"]
    ready = [
        str(pond)
        for pond, feed in first_week.items()
        if feed < feed_next_week(plan, str(pond)) * (1 - _ROUNDING)
    ]
    if not ready:
        return None
    return say_plural(
        "This takes {ponds} as harvested within the first week. The tile above feeds it all week.",
        "This takes {ponds} as harvested within the first week. The tile above feeds them all "
        "week.",
        len(ready),
        ponds=some(ready, 4),
    )


def _cut_short(plan: Plan, weeks: Weeks) -> Text:
    return say_plural(
        "The plan stops after {n} week, as far as these records reach. {ponds} will not have "
        "reached {size} by then, and will need more feed.",
        "The plan stops after {n} weeks, as far as these records reach. {ponds} will not have "
        "reached {size} by then, and will need more feed.",
        len(weeks.totals),
        ponds=some(weeks.still_standing, 4),
        size=sized(plan.target, plan.farm.records.units),
    )


def _feed_needed(plan: Plan, totals: pd.DataFrame) -> Text:
    units = plan.farm.records.units
    peak = totals.iloc[totals["biomass"].argmax()].to_dict()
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
        Column(
            "alive_from", say("Count from"), [BASES[Basis(code)] for code in assumed["alive_from"]]
        ),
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
            mortality_from=_ORIGINS[assumed["mortality_from"]],
            fcr=number(assumed["fcr"], 3),
            fcr_from=_ORIGINS[assumed["fcr_from"]],
        ),
    )
