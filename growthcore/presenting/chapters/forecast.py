"""What people are told about the harvest."""

import math
import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import pandas as pd

from growthcore.analyses.forecast.planning import Plan
from growthcore.claims import FitWarning, Statement, first_supported
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Parts,
    Sheet,
    Words,
    cautions,
    headline,
    old_chapter,
    plot,
)
from growthcore.presenting.chapters import budget
from growthcore.presenting.chapters.budget import said
from growthcore.presenting.chapters.thermal import degree_days_above, gaps
from growthcore.presenting.plots import farm as plots
from growthcore.records.phrases import sized
from growthcore.records.temperatures import NEEDED
from growthcore.text import capital, count, listed, number, titled

ON_A_DATE, FEED, MARGIN, SEASON = "On a date", "Biomass and feed", "Margin", "Season"
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_STATUS = {
    "ahead": "",
    "reached": "already there",
    "beyond": "too far beyond the evidence",
    "never": "not reached at this pace",
}
_METHOD = (
    "Each forecast starts from the pond's latest sample, and blends simple extrapolations with the "
    "growth of the other ponds, in shares chosen by backtest. The ranges are 80%, from the "
    "backtest's errors. They do not foresee disease, or a change of management."
)


def chapter(plan: Plan) -> Chapter:
    past, message = plan.farm.record, "The ranges were too narrow when tried on your ponds' past."
    is_narrow = past is not None and past.covered < (60 if past.cases >= 10 else 40)
    warnings = [FitWarning("narrow_ranges", message, voids=("intervals",))] if is_narrow else []
    lead: list[Block] = [
        *headline(verdict(plan, warnings)),
        plot("The forecast and its ranges", partial(plots.fan, plan, plan.pond)),
        *cautions([*warnings, *plan.outlooks[plan.pond].warnings]),
        *map(Words, filter(None, [_season(plan)])),
        Words(record(plan)),
        *[Words(plan.farm.note, "aside")] * bool(plan.farm.note),
    ]
    parts: Parts = {
        "Harvest calendar": partial(_calendar, plan),
        ON_A_DATE: partial(_on_a_date, plan),
        FEED: partial(budget.biomass_and_feed, plan),
        MARGIN: partial(budget.margin, plan),
        SEASON: partial(_water, plan),
        "How it is made": partial(_how, plan),
    }
    return old_chapter("Forecast", lead, parts, f"{_METHOD} {_season(plan)}".strip())


def _season(plan: Plan) -> str:
    season, warmer = plan.farm.season, plan.choices.warmer
    if season.base is None or season.warmth is None:
        return ""
    whose = "that you gave" if season.warmth.typed else "of your records"
    ahead = f", with the monthly temperatures {whose} for the time ahead" * bool(
        season.warmth.monthly
    )
    why = " Your samples do not prove it yet, but the winters are cold." * season.is_presumed
    return f"Growth is counted in {degree_days_above(season.base)}{ahead}.{why}" + (
        f" The water ahead is taken as {abs(warmer):g} °C {'warmer' if warmer > 0 else 'colder'}."
    ) * bool(warmer)


def _water(plan: Plan) -> Iterator[Block]:
    season, warmth = plan.farm.season, plan.farm.season.warmth
    if warmth is None or (plan.choices.monthly and not warmth.monthly):
        need = (
            "the date of time 0" if plan.choices.monthly else f"twelve monthly values, or {NEEDED}"
        )
        yield Words(f"The season is not allowed for: that needs {need}.")
        return
    if season.base is None:
        yield Words(
            "Within crops, growth does not clearly follow the temperature, so days are counted."
        )
    else:
        usual, warm = (
            plan.farm.outlook(plan.pond, more) for more in (0.0, plan.choices.warmer or 2.0)
        )
        if usual and warm and plan.calendar["status"][plan.pond] == "ahead":
            days = (usual.time_to(plan.target) - warm.time_to(plan.target)) * plan.farm.days
            if math.isfinite(days):
                yield Words(
                    f"At {plan.choices.warmer or 2:+g} °C, {plan.pond} reaches the target "
                    f"{count(round(abs(days)), 'day')} {'sooner' if days >= 0 else 'later'}."
                )
                yield from cautions(
                    w
                    for w in warm.warnings
                    if w not in plan.outlooks[plan.pond].warnings and w.code == "untried_warmth"
                )
    if warmth.monthly:
        yield Sheet("Usual water (°C)", pd.DataFrame([warmth.monthly], columns=MONTHS).round(1))
    yield from (Words(text, "aside") for text in [gaps(warmth)] if text)


def verdict(plan: Plan, warnings: list[FitWarning]) -> Statement:
    records, pond, row = plan.farm.records, plan.pond, plan.calendar.loc[plan.pond].to_dict()
    noun = records.pond_name or records.group_name or ""
    has_noun = noun.lower() in pond.lower() or re.match(r"[^\W\d]{3,} \w{1,3}$", pond)
    name = pond if has_noun else f"{noun} {pond}"
    name = capital(name) if len(plan.farm.latest) > 1 else "The crop"
    target, now = (
        sized(plan.target, records.units),
        sized(plan.outlooks[pond].last_size, records.units),
    )
    expected, earliest, latest, status = (
        row[n] for n in ("expected", "earliest", "latest", "status")
    )
    if status == "reached":
        return Statement(
            f"{name} is at {now}, and had reached {target} by about {said(plan, expected)}."
        )
    sampled = plan.farm.samplings.query("pond == @pond")["size"]
    if sampled.iloc[-1] < plan.target <= sampled.max():
        peak = sized(sampled.max(), records.units)
        return Statement(f"{name} was measured at {peak}, but its latest sample is down to {now}.")
    if status == "never":
        return Statement(f"{name} is at {now}, and at its present pace does not reach {target}.")
    if status == "beyond":
        return Statement(
            f"{name} is at {now}. {target} lies too far beyond these records to give a date."
        )
    first, last = (
        "" if pd.isna(end) else said(plan, end, plan.is_dated and end.year != expected.year)
        for end in (earliest, latest)
    )
    ends = f"{first} to {last}" if last else f"{first} or later"
    date = f"{name} should reach {target} around {said(plan, expected)}"
    if plan.choices.warmer and plan.farm.season.base is not None:
        date = f"At {plan.choices.warmer:+g} °C: {date}"
    ranged = Statement(f"{date} (80% range: {ends}).", "intervals")
    return first_supported(warnings, ranged, Statement(f"{date}, as a rough guess."))


def record(plan: Plan) -> str:
    found, unit = plan.farm.record, plan.farm.records.units.time
    if found is None:
        return (
            "There is too little history to test forecasts on, so the ranges are wide by default."
        )
    is_four_weeks = unit and round(found.ahead * plan.farm.days) == 28
    ahead = (
        "Four weeks"
        if is_four_weeks
        else f"{number(found.ahead, 2)} {unit or 'time unit'}"
        + "s" * (number(found.ahead, 2) != "1")
    )
    return (
        f"{ahead} ahead, forecasts on your ponds were typically off by {number(found.error, 2)}%, "
        f"and a straight line by {number(found.ruler, 2)}%. The 80% range held "
        f"{found.covered:.0f}% of the time, in {count(found.cases, 'test')}."
    )


def _calendar(plan: Plan) -> Iterator[Block]:
    if (plan.calendar["status"] == "ahead").any():
        yield plot("The harvest calendar", partial(plots.calendar, plan))
    table = plan.calendar.assign(status=plan.calendar["status"].map(_STATUS)).drop(columns="time")
    table.columns = [
        plan.farm.records.size_label,
        "Sampled",
        "Expected",
        "Earliest",
        "Latest",
        "Note",
    ]
    yield Sheet("Harvest calendar", table.reset_index(names="Pond"))
    if ended := len(plan.farm.latest) - len(plan.outlooks):
        yield Words(f"Used only as history: {count(ended, 'crop')} no longer sampled.", "aside")


def _on_a_date(plan: Plan) -> Iterator[Block]:
    records, sizes = plan.farm.records, plan.sizes
    table = sizes[["size", "lower", "upper", "biomass"]]
    table = table.set_axis([records.size_label, "Lower", "Upper", "Biomass (kg)"], axis="columns")
    edges, unit = plan.edges, records.units.size or ""
    if len(edges) > 1:
        table[f"Under {edges[0]:g} {unit} (%)"] = 100 - sizes[edges[0]]
    for low, high in pairwise(edges):
        table[f"{low:g} to {high:g} {unit} (%)"] = sizes[low] - sizes[high]
    table[titled(f"Over {edges[-1]:g} {unit}".strip(), "%")] = sizes[edges[-1]]
    shares = table.columns[4:]
    table[shares] = table[shares].round(1)
    table["Note"] = sizes["is_beyond"].map({True: _STATUS["beyond"], False: ""})
    row, name = sizes.loc[plan.pond].to_dict(), plan.pond if len(sizes) > 1 else "the crop"
    if row["is_beyond"]:
        yield Words(capital(f"{said(plan, plan.on)} is too far ahead to plan on these records."))
    elif pd.notna(row["size"]):
        ends = f"{number(row['lower'], 3)} to {sized(row['upper'], records.units)}"
        yield Words(
            f"On {said(plan, plan.on)}, {name} should average "
            f"{sized(row['size'], records.units)} (80% range: {ends})."
        )
    yield Sheet(
        "Sizes on a date", table.dropna(axis="columns", how="all").reset_index(names="Pond")
    )
    if table[shares].notna().any(axis=None):
        yield Words("The shares take the sizes as lognormal, with each pond's latest CV.", "aside")
    if sizes["biomass"].notna().any():
        yield Words("The biomass assumes no more deaths.", "aside")


def _how(plan: Plan) -> Iterator[Block]:
    shares = plan.outlooks[plan.pond].blend
    yield Words(_METHOD)
    name = plan.pond if len(plan.farm.latest) > 1 else "the crop"
    yield Words(f"For {name}: {listed(f'{s:.0%} {way}' for way, s in shares.items())}.")
