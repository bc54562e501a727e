"""What people are told about the biomass and the feed in the weeks ahead."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from growthcore.analyses.forecast import assumptions
from growthcore.analyses.forecast.plan_tables import feed_next_week
from growthcore.analyses.forecast.planning import Plan
from growthcore.analyses.forecast.weeks import Weeks, weeks_ahead
from growthcore.analyses.ponds.warnings import about_the_stock
from growthcore.presenting.blocks import (
    MOST_ROWS_IN_FULL,
    Block,
    Column,
    Plots,
    Table,
    Words,
    cautions,
)
from growthcore.presenting.chapters.moments import moment_in_words
from growthcore.presenting.chapters.pond_tabs import BASES
from growthcore.presenting.plots import budget as plots
from growthcore.records.ledger.ledger import Basis
from growthcore.records.phrases import sized, with_unit
from growthcore.text import (
    Text,
    amount,
    paragraph,
    say,
    say_plural,
    some,
)

# Where an assumption is from, by the code that the public API gives for it.
ORIGINS = {
    assumptions.TYPED: say("typed"),
    assumptions.OWN_RECORDS: say("its records"),
    assumptions.LESS_A_FALL: say("its records, less a sudden fall"),
    assumptions.FINISHED_CROPS: say("the finished crops"),
    assumptions.OTHER_PONDS: say("the other ponds"),
    assumptions.ASSUMED: say("assumed"),
}
_ROUNDING = 1e-6
_ASIDES = ("estimated_count", "feed_in_part")


def with_range(value: float, lower: float, upper: float, unit: str | None = None) -> Text:
    """A value with its 80% range, unless the two ends read the same."""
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


def notes_on_the_stock(plan: Plan) -> Iterator[Block]:
    """What is doubtful about the numbers alive, and which ponds the plan leaves out."""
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
    yield from notes_on_the_stock(plan)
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
    biomass = with_range(peak["biomass"], peak["lower"], peak["upper"], "kg")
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
        return Column(name, label, [ORIGINS[code] for code in assumed[name]])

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
