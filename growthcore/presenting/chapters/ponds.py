"""What people are told about how their ponds are doing."""

import math
from collections.abc import Iterator
from functools import partial

from growthcore.analyses.ponds.length_weight import farm_exponent
from growthcore.analyses.ponds.metrics import PondMetrics
from growthcore.analyses.ponds.stock import weights_and_lengths
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Column,
    ColumnStyle,
    Plots,
    Tab,
    Table,
    Words,
    plot,
)
from growthcore.presenting.plots import farm as plots
from growthcore.records.design import ponds_of
from growthcore.records.phrases import interval, rate_unit, time_unit_name, with_unit
from growthcore.records.units import Units
from growthcore.text import Text, decimals, listed, number, paragraph, say, some, titled, verbatim

OVER_TIME = "over_time"
DISTRIBUTIONS = "distributions"

_FORMULAS = {
    "gain": say("(S₂ − S₁) / days, where S is the mean size"),
    "sgr": say("100·(ln S₂ − ln S₁) / days"),
    "tgc": say("1000·(∛W₂ − ∛W₁) / Σ daily °C, with W in g"),
    "cv": say("100·SD / mean, at a sampling"),
    "condition": say("The mean of 100·W / L³, in g and cm"),
    "b": say("ln W = ln a + b·ln L, in g and cm; p tests b = 3, on samplings or tagged animals"),
    "survival": say("100·number alive / number stocked"),
    "biomass": say("number alive × mean weight"),
    "fcr": say(
        "feed given / biomass gained, with no credit for animals that died or were harvested"
    ),
}
_NEEDS = {
    "gain": say("two samplings of a pond"),
    "sgr": say("two samplings of a pond"),
    "tgc": say("weights with their unit, and temperatures"),
    "cv": say("single animals, or an SD"),
    "condition": say("lengths and weights, with their units"),
    "b": say("lengths and weights, with their units"),
    "survival": say("the number alive, or the number stocked and the deaths"),
    "biomass": say("those numbers, and weights with their unit"),
    "fcr": say("biomass, and feed with its unit"),
}
_TOOLTIPS = {
    **_FORMULAS,
    "time": say("The time of the latest sampling"),
    "recent_gain": say("The gain over the last interval"),
}
# A sampling needs this many animals to show the shape of its sizes.
_FEWEST_FOR_A_DISTRIBUTION = 5
# With fewer ponds, none has enough peers to be found behind.
_FEWEST_PONDS_TO_FLAG = 4
_MOST_PONDS_NAMED = 3


def chapter(metrics: PondMetrics, picked: str | None) -> Chapter:
    """Tell how each pond is doing. The `picked` pond stands out in the plots."""
    tabs = [Tab(OVER_TIME, say("Over time"), partial(_over_time, metrics, picked))]
    has_single_animals = "count" not in metrics.records.measurements
    if has_single_animals and metrics.samplings["n"].median() >= _FEWEST_FOR_A_DISTRIBUTION:
        distributions = partial(_distributions, metrics, picked)
        tabs.append(Tab(DISTRIBUTIONS, say("Size distributions"), distributions))
    if metrics.ponds["b"].notna().any():
        tabs.append(
            Tab("length_weight", say("Length and weight"), partial(_length_weight, metrics))
        )
    tabs.append(Tab("formulas", say("Formulas"), partial(_formulas, metrics)))
    small_print = say(
        "Rates run from the first sampling to the last. A pond is behind if it is over 10% "
        "smaller than others of its age, beyond their scatter. It is stalled if its last gain "
        "fell by two thirds, beyond sampling noise."
    )
    lead: list[Block] = [
        Words(verdict(metrics), "verdict"),
        ponds_table(metrics),
        Words(paragraph(small_print, metrics.note), "aside"),
    ]
    method = say("Pond figures were worked out from each sampling's mean.")
    return Chapter("ponds", say("Ponds"), lead, tabs, method)


def _daily(units: Units) -> Units:
    """The units of the ponds' rates, which are by the day wherever the unit of time is known."""
    return Units("day" if units.time else None, units.size, units.kind)


def _labels(metrics: PondMetrics) -> dict[str, Text]:
    """The label of each figure, in the order of the table."""
    units = _daily(metrics.records.units)
    return {
        "time": say("Last sampling"),
        "size": metrics.records.size_label,
        "sizes": say("Growth"),
        "gain": titled(say("Gain"), rate_unit(units)),
        "recent_gain": say("Latest gain"),
        "sgr": say("SGR (%/{time_unit})", time_unit=time_unit_name(units.time)),
        "tgc": say("TGC"),
        "cv": say("CV (%)"),
        "condition": say("Condition"),
        "a": verbatim("a"),
        "b": verbatim("b"),
        "p": say("p of b = 3"),
        "survival": say("Survival (%)"),
        "biomass": say("Biomass (kg)"),
        "fcr": say("FCR"),
    }


def ponds_table(metrics: PondMetrics) -> Table:
    """A row for each pond, those that are flagged first."""
    is_flagged = (metrics.ponds["lag"] > 0) | metrics.ponds["stalled"].astype(bool)
    ponds = metrics.ponds.loc[is_flagged.sort_values(ascending=False, kind="stable").index]
    flags = [_flags(*pair) for pair in zip(ponds["lag"], ponds["stalled"], strict=True)]
    columns = [
        Column("pond", say("Pond"), ponds.index.astype(str)),
        Column("flag", say("Flag"), flags),
    ]
    for name, label in _labels(metrics).items():
        if ponds[name].notna().any():
            style: ColumnStyle = "probability" if name == "p" else "plain"
            columns.append(Column(name, label, ponds[name], style, _TOOLTIPS.get(name)))
    return Table("ponds", say("Ponds"), columns)


def _flags(lag: float, is_stalled: bool) -> Text:
    flags = []
    if lag > 0:
        flags.append(say("{lag}% behind", lag=decimals(lag, 0)))
    if is_stalled:
        flags.append(say("stalled"))
    return listed(flags, ",")


def verdict(metrics: PondMetrics) -> Text:
    """The usual gain, and the ponds that need a look."""
    ponds = metrics.ponds
    if ponds["gain"].isna().all():
        return say("No pond has been sampled twice, so there is no growth to show yet.")
    gain = with_unit(number(ponds["gain"].median(), 3), rate_unit(_daily(metrics.records.units)))
    if len(ponds) > 1:
        sentences = [say("The {n} ponds typically gained {gain}.", n=len(ponds), gain=gain)]
    else:
        sentences = [say("The gain was {gain}.", gain=gain)]
    behind = list(ponds.index[ponds["lag"] > 0].astype(str))
    stalled = list(ponds.index[ponds["stalled"]].astype(str))
    if behind:
        sentences.append(say("Behind their peers: {ponds}.", ponds=some(behind, _MOST_PONDS_NAMED)))
    if stalled:
        sentences.append(say("Just stalled: {ponds}.", ponds=some(stalled, _MOST_PONDS_NAMED)))
    if not behind and not stalled and len(ponds) >= _FEWEST_PONDS_TO_FLAG:
        sentences.append(say("None is flagged."))
    return paragraph(*sentences)


def _over_time(metrics: PondMetrics, picked: str | None) -> Iterator[Block]:
    table, labels = metrics.intervals, _labels(metrics)
    names = [name for name in table.columns.drop(["pond", "time"]) if table[name].notna().any()]
    draw = partial(plots.by_pond, metrics.records, table)
    for start in range(0, len(names), 2):
        pair = names[start : start + 2]
        yield Plots({labels[name]: partial(draw, name, labels[name], picked) for name in pair})
    columns = [
        Column("pond", say("Pond"), table["pond"]),
        Column("time", say("End of interval"), table["time"]),
        *(Column(name, labels[name], table[name]) for name in names),
    ]
    yield Table("intervals", say("Intervals"), columns, is_long=True)


def _distributions(metrics: PondMetrics, picked: str | None) -> Iterator[Block]:
    rows = metrics.records.measurements
    if picked:
        rows = rows[ponds_of(rows) == picked]
        yield Words(say("The sizes at each sampling of {pond}.", pond=picked), "aside")
    else:
        yield Words(say("The sizes at each sampling of all ponds together."), "aside")
    yield plot(say("Size distributions"), partial(plots.distributions, metrics.records, rows))


def _length_weight(metrics: PondMetrics) -> Iterator[Block]:
    exponent = farm_exponent(metrics.ponds)
    if math.isnan(exponent.lower):
        value = say("The exponent b is {b}.", b=number(exponent.b, 3))
    else:
        value = say(
            "The exponent b is {b} ({range}, over {n} ponds).",
            b=number(exponent.b, 3),
            range=interval(exponent.lower, exponent.upper),
            n=exponent.ponds,
        )
    if exponent.differs_from_3:
        test = say("It differs from 3.")
    else:
        test = say("It is not shown to differ from 3.")
    yield Words(paragraph(value, test, say("Above 3, the animals get stouter as they grow.")))
    draw = partial(plots.length_weight, *weights_and_lengths(metrics.records))
    yield plot(say("Weight against length"), draw)


def _formulas(metrics: PondMetrics) -> Iterator[Block]:
    labels, is_known = _labels(metrics), metrics.ponds.notna().any()
    needs = [verbatim("") if is_known[name] else _NEEDS[name] for name in _FORMULAS]
    columns = [
        Column("figure", say("Figure"), [labels[name] for name in _FORMULAS]),
        Column("formula", say("Formula"), list(_FORMULAS.values())),
        Column("needs", say("Would need"), needs),
    ]
    yield Table("formulas", say("Formulas"), columns)
