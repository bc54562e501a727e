"""What people are told about the harvest."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import pandas as pd

from growthcore.analyses.forecast.farm import USUAL_DAYS_AHEAD
from growthcore.analyses.forecast.methods import BORROWED, OWN
from growthcore.analyses.forecast.plan_tables import sizes_at
from growthcore.analyses.forecast.planning import Plan, Status, chosen_moment
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Column,
    ColumnStyle,
    Plots,
    Tab,
    Table,
    Words,
    cautions,
    headline,
    plot,
)
from growthcore.presenting.chapters import budget, harvests, season
from growthcore.presenting.chapters.forecast_answer import (
    about_the_dying,
    about_the_other_ponds,
    about_the_target,
    name_of_the_pond,
    tiles,
    verdict,
    with_the_next_in_view,
)
from growthcore.presenting.chapters.moments import moment_in_words
from growthcore.presenting.plots import farm as plots
from growthcore.records.phrases import duration, interval, sized, with_unit
from growthcore.records.rates import Rates
from growthcore.text import (
    Text,
    decimals,
    listed,
    number,
    paragraph,
    percent,
    say,
    say_plural,
    verbatim,
)

CALENDAR = "calendar"
HARVESTS = "harvests"
ON_A_DATE = "on_a_date"
FEED = "feed"
SEASON = "season"

_NOTES = {
    Status.AHEAD: verbatim(""),
    Status.REACHED: say("already there"),
    Status.BEYOND: say("too far beyond the evidence"),
    Status.NEVER: say("not reached at this pace"),
}


def chapter(plan: Plan, rates: Rates) -> Chapter:
    """Tell which pond will be ready when, and what the farm will need until then."""
    plan = with_the_next_in_view(plan)
    lead: list[Block] = [
        *headline(verdict(plan)),
        tiles(plan, rates),
        _pictures(plan),
        *about_the_dying(plan),
        *cautions(plan.warnings),
    ]
    tabs = [
        Tab(CALENDAR, say("Harvest calendar"), partial(_calendar, plan)),
        Tab(HARVESTS, say("Best harvest"), partial(harvests.harvests_and_margin, plan)),
        Tab(ON_A_DATE, say("On a date"), partial(_on_a_date, plan)),
        Tab(FEED, say("Biomass and feed"), partial(budget.biomass_and_feed, plan)),
        Tab(SEASON, say("Season"), partial(season.about_the_water, plan)),
        Tab("details", say("Details"), partial(_details, plan)),
    ]
    if plan.farm.records.book.prices:
        # A farm that has brought its price list has come for this table.
        tabs.sort(key=lambda tab: tab.id != HARVESTS)
    method = paragraph(_method(plan), season.about_the_clock(plan))
    return Chapter("forecast", say("Forecast"), lead, tabs, method)


def _method(plan: Plan) -> Text:
    if plan.farm.samplings["pond"].nunique() > 1:
        blend = say(
            "Each forecast starts from the pond's latest sample, and blends simple extrapolations "
            "with the growth of the other ponds, in shares chosen by backtest."
        )
    else:
        blend = say(
            "The forecast starts from the latest sample, and blends simple extrapolations, in "
            "shares chosen by backtest."
        )
    ranges = say(
        "The ranges are 80%, from the backtest's errors. They do not foresee disease, or a change "
        "of management."
    )
    return paragraph(blend, ranges)


def _ponds_with_a_date(plan: Plan) -> int:
    return int((plan.calendar["status"] == Status.AHEAD).sum())


def _pictures(plan: Plan) -> Plots:
    figures = {say("The forecast and its ranges"): partial(plots.fan, plan, plan.pond)}
    sentences = [say("The dashed line is the forecast, and the shade is how far off it may be.")]
    if _ponds_with_a_date(plan) > 1:
        figures[say("The next harvests")] = partial(plots.next_harvests, plan)
        sentences.append(say("Each bar shows when a pond should reach the target."))
        if plan.calendar["latest"][plots.next_ponds(plan)].isna().any():
            sentences.append(say("An arrow means that it could be much later."))
    if plan.farm.time_scale.base is not None:
        sentences.append(say("The water's temperature is allowed for."))
    return Plots(figures, caption=paragraph(*sentences, about_the_other_ponds(plan)))


def _track_record(plan: Plan) -> Text:
    past = plan.farm.track_record
    if past is None:
        return say(
            "There is too little history to test forecasts on, so the ranges are wide by default."
        )
    units = plan.farm.records.units
    is_four_weeks = units.time and round(past.ahead * plan.farm.days_per_unit) == USUAL_DAYS_AHEAD
    errors = say(
        "{time} ahead, forecasts on your ponds were typically off by {error}%, and a straight "
        "line by {line_error}%.",
        time=say("Four weeks") if is_four_weeks else duration(past.ahead, units, digits=2),
        error=number(past.error, 2),
        line_error=number(past.ruler, 2),
    )
    ranges = say_plural(
        "The 80% range held {covered}% of the time, in {n} test.",
        "The 80% range held {covered}% of the time, in {n} tests.",
        past.cases,
        covered=decimals(past.covered, 0),
    )
    return paragraph(errors, ranges)


def _calendar(plan: Plan) -> Iterator[Block]:
    calendar = plan.calendar
    if _ponds_with_a_date(plan) > len(plots.next_ponds(plan)):
        yield plot(say("The harvest calendar"), partial(plots.calendar, plan))
    is_in_days = plan.farm.records.units.time == "day" and not plan.is_dated
    moments: ColumnStyle = "whole" if is_in_days else "plain"
    columns = [
        Column("pond", say("Pond"), calendar.index),
        Column("expected", say("Expected"), calendar["expected"], moments),
        Column("size", plan.farm.records.size_label, calendar["size"]),
        Column("sampled", say("Sampled"), calendar["sampled"]),
        Column("earliest", say("Earliest"), calendar["earliest"], moments),
        Column("latest", say("Latest"), calendar["latest"], moments),
        Column("note", say("Note"), [_NOTES[status] for status in calendar["status"]]),
    ]
    yield Table("calendar", say("Harvest calendar"), columns, picks=tuple(calendar.index))
    crops = plan.ledger.figures
    if ended := int((~crops["standing"] & ~crops.index.isin(list(plan.outlooks))).sum()):
        as_history = say_plural(
            "{n} crop has ended, and is used only as history.",
            "{n} crops have ended, and are used only as history.",
            ended,
        )
        yield Words(as_history, "aside", "history")


def _on_a_date(plan: Plan) -> Iterator[Block]:
    records = plan.farm.records
    moment = chosen_moment(plan)
    sizes = sizes_at(plan, moment)
    row = sizes.loc[plan.pond].to_dict()
    date = moment_in_words(moment, records.units)
    if row["is_beyond"]:
        yield Words(say("These records cannot tell the sizes as far ahead as {date}.", date=date))
    elif not math.isnan(row["size"]):
        average = say(
            "{pond} should average {size} on {date} (80% range: {range}).",
            pond=name_of_the_pond(plan),
            size=sized(row["size"], records.units),
            date=date,
            range=with_unit(interval(row["lower"], row["upper"]), records.units.size),
        )
        yield Words(average)
    grades = _grade_columns(plan, sizes)
    numbers = [
        Column("size", records.size_label, sizes["size"]),
        Column("lower", say("Lower"), sizes["lower"]),
        Column("upper", say("Upper"), sizes["upper"]),
        Column("biomass", say("Biomass (kg)"), sizes["biomass"]),
        *grades,
    ]
    notes = [_NOTES[Status.BEYOND] if is_beyond else "" for is_beyond in sizes["is_beyond"]]
    columns = [
        Column("pond", say("Pond"), sizes.index),
        *(column for column in numbers if column.has_values),
        Column("note", say("Note"), notes),
    ]
    yield Table("sizes", say("Sizes on a date"), columns)
    if any(column.has_values for column in grades):
        lognormal = say("The shares take the sizes as lognormal, with each pond's latest CV.")
        yield Words(lognormal, "aside")
    if sizes["biomass"].notna().any():
        yield Words(
            say(
                "The biomass allows for deaths, and is that of a pond that is not harvested before."
            ),
            "aside",
        )


def _grade_columns(plan: Plan, sizes: pd.DataFrame) -> list[Column]:
    """The percentage of each pond's animals in each grade."""
    edges = plan.edges
    unit = plan.farm.records.units.size

    def edge_in_words(edge: float) -> Text:
        return with_unit(number(edge, 6), unit)

    shares = {}
    if len(edges) > 1:
        shares[say("Under {size} (%)", size=edge_in_words(edges[0]))] = 100 - sizes[edges[0]]
    for low, high in pairwise(edges):
        label = say("{low} to {high} (%)", low=number(low, 6), high=edge_in_words(high))
        shares[label] = sizes[low] - sizes[high]
    shares[say("Over {size} (%)", size=edge_in_words(edges[-1]))] = sizes[edges[-1]]
    return [
        Column(f"grade_{position}", label, share.round(1))
        for position, (label, share) in enumerate(shares.items())
    ]


def _details(plan: Plan) -> Iterator[Block]:
    if target := about_the_target(plan):
        yield Words(target, code="target")
    yield Words(_track_record(plan), code="track_record")
    if about_the_clock := season.about_the_clock(plan):
        yield Words(about_the_clock, code="clock")
    if plan.farm.note:
        yield Words(plan.farm.note, "aside")
    yield Words(_method(plan))
    # The public blend is indexed by the methods' English names.
    methods = {str(method): method for method in (*OWN, *BORROWED)}
    shares = listed(
        say("{share} {method}", share=percent(share), method=methods[str(name)])
        for name, share in plan.outlooks[plan.pond].blend.items()
    )
    yield Words(say("{pond}: {shares}.", pond=name_of_the_pond(plan), shares=shares), code="blend")
