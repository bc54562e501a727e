"""What people are told about biomass, feed and margins."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from growthcore.analyses.forecast.budget import SUDDEN, Budget, Margins
from growthcore.analyses.forecast.planning import Plan
from growthcore.presenting.blocks import Block, Sheet, Words, plot
from growthcore.presenting.plots import budget as plots
from growthcore.records.phrases import sized, when
from growthcore.text import count, number, some

_STOCK = {
    "alive": "Alive",
    "biomass": "Biomass (kg)",
    "lower": "Lower",
    "upper": "Upper",
    "feed": "Feed that week (kg)",
}


def said(plan: Plan, moment: pd.Timestamp | float, year: bool = True) -> str:
    if isinstance(moment, pd.Timestamp):
        return f"{moment.day} {moment:%B}" + f" {moment.year}" * year
    return when(moment, plan.farm.records.units)


def _amount(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f}" if abs(value) >= 100 else number(value, 3)


def _ranged(value: float, lower: float, upper: float, unit: str = "") -> str:
    ends = _amount(lower), _amount(upper)
    return _amount(value) + unit + f" (80% range: {ends[0]} to {ends[1]})" * (ends[0] != ends[1])


def biomass_and_feed(plan: Plan) -> Iterator[Block]:
    budget, records = Budget(plan), plan.farm.records
    totals, assumed = budget.totals, budget.assumptions
    peak = totals.iloc[totals["biomass"].argmax()].to_dict()
    weeks, start, heaviest = count(len(totals), "week"), totals["when"][0], peak["when"]
    start = said(plan, start) if plan.is_dated else "each pond's latest sampling"
    heaviest = (
        f"on {said(plan, heaviest)}"
        if plan.is_dated
        else f"after {count(round(heaviest * plan.farm.days / 7), 'week')}"
    )
    most = _ranged(peak["biomass"], peak["lower"], peak["upper"], " kg")
    if totals["feed"].any():
        yield Words(
            f"In the {weeks} from {start}, the stock needs about "
            f"{_amount(totals['feed'].sum())} kg of feed. It is heaviest {heaviest}, at {most}."
        )
    else:
        yield Words(f"The stock weighs {most}, and has no more to grow before the target.")
    if uncounted := list(assumed.index[assumed["alive"].isna()]):
        yield Words(f"Left out, for want of a count: {some(uncounted, 8)}.", "caution")
    if fell := list(assumed.index[assumed["mortality_from"] == SUDDEN]):
        sudden = f"The count changed suddenly in {some(fell, 4)}, which is not taken as mortality."
        yield Words(sudden, "caution")
    if ended := [pond for pond in plan.farm.latest.index if pond not in plan.farm.growing]:
        yield Words(f"Left out, as empty or not weighed of late: {some(ended[::-1], 6)}.", "aside")
    yield plot("The farm's biomass and feed", partial(plots.biomass_and_feed, plan, totals))
    target = sized(plan.target, records.units)
    harvested = f"Each pond is harvested at {target}" if plan.choices.target else None
    yield Words(
        f"{harvested or 'No pond is harvested until you set a target'}, and none is restocked. The "
        "range is that of growth alone, with all ponds ahead or behind together. Mortality and the "
        "FCR are those of the last eight weeks, where the records tell.",
        "aside",
    )
    names = {
        "when": "Week from" if plan.is_dated else plots.ahead(plan),
        "size": records.size_label,
    }
    names |= _STOCK | {"pond": "Pond", "ponds": "Ponds"}
    headers = ["Mortality (% a week)", "Mortality from", "FCR", "FCR from", "Alive", "Count from"]
    table = assumed.round({"alive": 0}).set_axis(headers, axis="columns")
    yield Sheet("Assumptions", table.reset_index(names="Pond"), is_long=len(table) > 16)
    yield Sheet("The farm by week", totals.rename(columns=names))
    each = budget.weeks.round({"alive": 0}).rename(columns=names)
    yield Sheet("Each pond by week", each, is_long=True)


def _best(plan: Plan, found: Margins) -> str:
    table, last = found.table, len(found.table) - 1
    best = table.loc[found.best].to_dict()

    def day(row: int, year: bool = False) -> str:
        return said(plan, plan.moment(plan.pond, table["time"][row]), year)

    ranged = "a margin of about " + _ranged(best["margin"], best["lower"], best["upper"])
    if _amount(best["margin"]) == _amount(best["upper"]) != _amount(best["lower"]):
        most, least = _amount(best["margin"]), _amount(best["lower"])
        ranged = f"a margin of about {most} (80% range: from {least}, since this is its peak)"
    if found.window == (0, last):
        return f"The margin of {plan.pond} hardly changes up to {day(last, True)}: {ranged}."
    if found.best == last:
        return (
            f"No best date for {plan.pond} is in sight: it still gains on {day(last, True)}, as "
            f"far as these records reach, with {ranged}."
        )
    first, final = found.window
    early, late = found.range
    window = (
        f"from {day(first)} to {day(final, True)}" if final > first else f"on {day(first, True)}"
    )
    window = f"now, or by {day(final, True)}" if first == 0 < final else window
    doubt = f" With faster or slower growth, the best day lies from {day(early)} to {day(late)}"
    doubt = f"{doubt}{' or later' * (late == last)}." * (early < late)
    return f"Harvest {plan.pond} {window}, for {ranged}.{doubt}"


def margin(plan: Plan) -> Iterator[Block]:
    choices, records = plan.choices, plan.farm.records
    budget = Budget(plan)
    found, assumed = budget.margins(plan.pond), budget.assumptions.loc[plan.pond].to_dict()
    table = found.table.assign(time=[plan.moment(plan.pond, t) for t in found.table["time"]])
    yield Words(_best(plan, found))
    yield plot("The margin by harvest date", partial(plots.margin, plan, table, found.window))
    prices = ", ".join(f"{p:g} from {sized(s, records.units)}" for s, p in sorted(choices.prices))
    prices += ", and smaller animals at nothing" * (min(choices.prices)[0] > 0)
    cv = choices.cv or plan.farm.latest["cv"][plan.pond]
    sizes = f"lognormal with a CV of {number(cv, 2)}%" if cv > 0 else "all alike, for want of a CV"
    yield Words(
        f"The margin is sales less the costs from the latest sampling on; the window is within 1% "
        f"of sales of the best. A kg sells at {prices}. Feed costs "
        f"{choices.feed_price:g} a kg, and the pond {choices.daily_cost or 0:g} a day. It holds "
        f"{assumed['alive']:,.0f} animals, {sizes}. Mortality is "
        f"{number(assumed['mortality'], 2)}% a week ({assumed['mortality_from']}), and the FCR "
        f"{number(assumed['fcr'], 3)} ({assumed['fcr_from']}).",
        "aside",
    )
    headers = ["Harvest", records.size_label, "Sales", "Costs", "Margin", "Lower", "Upper"]
    yield Sheet("Margin by week", table[::7].set_axis(headers, axis="columns"), is_long=True)
