"""The tabs under the overview: finished crops, numbers alive, and each pond's growth figures."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from growthcore.analyses.ponds.length_weight_groups import LengthWeight
from growthcore.analyses.ponds.metrics import PondMetrics
from growthcore.analyses.ponds.overview import Overview
from growthcore.presenting.blocks import (
    Block,
    Column,
    Plots,
    Tab,
    Table,
    Words,
    plot,
)
from growthcore.presenting.chapters import length_weight
from growthcore.presenting.plots import farm as plots
from growthcore.records.design import ponds_of
from growthcore.records.ledger.ledger import Basis
from growthcore.records.phrases import with_unit
from growthcore.records.rates import Rates
from growthcore.text import (
    Text,
    number,
    paragraph,
    say,
    say_plural,
    titled,
    verbatim,
)

OVER_TIME = "over_time"
DISTRIBUTIONS = "distributions"

_FORMULAS = {
    "gain": say("(S₂ − S₁) / time, where S is the mean size"),
    "sgr": say("100·(ln S₂ − ln S₁) / days"),
    "tgc": say("1000·(∛W₂ − ∛W₁) / Σ daily °C, with W in g"),
    "cv": say("100·SD / mean, at a sampling"),
    "condition": say("The mean of 100·W / L³, in g and cm"),
    "b": say("ln W = ln a + b·ln L, in g and cm"),
    "survival": say("100·(alive + harvested + moved out) / (stocked + moved in)"),
    "biomass": say("number alive × the latest mean weight"),
    "fcr": say("feed / (biomass + kg harvested or moved out − kg stocked or moved in)"),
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
    "fcr": say("biomass, and the feed given"),
}
_TOOLTIPS = {
    **_FORMULAS,
    "time": say("The time of the latest sampling"),
    "recent_gain": say("The gain over the last interval"),
}
_LAST_SAMPLED = say("The mean of the last sampling")
_RANGE = say("An end of the 80% range")
# A sampling needs this many animals to show the shape of its sizes.
_FEWEST_FOR_A_DISTRIBUTION = 5
BASES = {
    Basis.RECORDS: say("its records"),
    Basis.TYPED: say("typed"),
    Basis.AGED_COUNT: say("an earlier count, less likely deaths"),
    Basis.FINISHED_CROPS: say("the survival of finished crops"),
    Basis.TYPED_LOSSES: say("the number stocked, less the typed losses"),
    Basis.UNKNOWN: say("not known"),
}
"""What a number alive can rest on."""


def finished_crops_tab(overview: Overview) -> Iterator[Block]:
    """The tab on the crops that have ended."""
    crops = overview.finished
    records = overview.metrics.records
    is_dated = crops["counts_from_stocking"]
    columns = [
        Column("pond", say("Pond"), crops["pond"]),
        Column("ended", say("Ended"), crops["ended"]),
        Column("size", records.size_label, crops["size"], "three_digits", _LAST_SAMPLED),
        Column("harvested", say("Harvested (kg)"), crops["harvested"], "amount"),
        Column("yield", say("Yield (kg/ha)"), crops["yield"], "amount"),
        Column("survival", say("Survival (%)"), crops["survival"], "whole"),
        Column(
            "fcr", say("FCR"), crops["fcr"], "two_decimals", is_rough=list(~crops["fcr_is_whole"])
        ),
        Column("stocked_on", say("Stocked on"), crops["zero"].where(is_dated)),
        Column("days", say("Days"), crops["day"], "whole"),
    ]
    with_values = [column for column in columns if column.has_values]
    yield Table("finished", say("Finished crops"), with_values, picks=tuple(crops.index))
    if unharvested := int(crops["harvested"].isna().sum()):
        sentence = say_plural(
            "{n} crop has no final harvest in the records. Its figures end at its last sampling.",
            "{n} crops have no final harvest in the records. Their figures end at their last "
            "samplings.",
            unharvested,
        )
        yield Words(sentence, "aside", "no_final_harvest")


def numbers_alive(overview: Overview) -> Iterator[Block]:
    """The tab on each standing crop's number, and what that rests on."""
    crops = overview.crops[overview.crops["standing"]]
    if crops["alive"].isna().all():
        needs = say(
            "No number alive is known. Enter a count, or add the number stocked, the deaths "
            "or a count to your file. A column that was not understood can be named on the Data "
            "page."
        )
        yield Words(needs, "aside", "no_numbers")
        return
    is_estimate = crops["is_estimate"]
    columns = [
        Column("pond", say("Pond"), crops.index),
        Column("alive", say("Alive"), crops["alive"], "whole", is_rough=list(is_estimate)),
        Column("stocked", say("Number stocked"), crops["stocked"], "whole"),
        Column(
            "harvested",
            say("Harvested (kg)"),
            crops["harvested"].where(crops["harvested"] > 0),
            "amount",
        ),
        Column("lower", say("At least"), crops["alive_lower"].where(is_estimate), "whole", _RANGE),
        Column("upper", say("At most"), crops["alive_upper"].where(is_estimate), "whole", _RANGE),
        Column("basis", say("Rests on"), [BASES[Basis(basis)] for basis in crops["basis"]]),
    ]
    yield Table("alive", say("Numbers alive"), [column for column in columns if column.has_values])


def growth_tabs(
    metrics: PondMetrics,
    relations: LengthWeight | None,
    picked: str | None,
    rates: Rates,
    how_flags_work: Text,
) -> list[Tab]:
    """The tabs on each pond's growth. The `picked` pond stands out in the plots."""
    tabs = [
        Tab("figures", say("Growth figures"), partial(_figures, metrics, rates)),
        Tab(OVER_TIME, say("Over time"), partial(_over_time, metrics, picked, rates)),
    ]
    has_single_animals = "count" not in metrics.records.measurements
    if has_single_animals and metrics.samplings["n"].median() >= _FEWEST_FOR_A_DISTRIBUTION:
        distributions = partial(_distributions, metrics, picked)
        tabs.append(Tab(DISTRIBUTIONS, say("Size distributions"), distributions))
    if relations:
        tabs.append(length_weight.tab(relations))
    formulas = partial(_formulas, metrics, rates, how_flags_work)
    return [*tabs, Tab("formulas", say("Formulas"), formulas)]


def _with_gains_converted(figures: pd.DataFrame, rates: Rates) -> pd.DataFrame:
    """The ponds' gains are worked out by the day, wherever the unit of time is known."""
    gains = figures.columns.intersection(["gain", "recent_gain"])
    return figures.assign(**{name: figures[name] * rates.factor_from("day") for name in gains})


def _labels(metrics: PondMetrics, rates: Rates) -> dict[str, Text]:
    """The label of each figure, in the order of the table."""
    units = metrics.records.units
    gain_unit = rates.unit(units.size)
    return {
        "size": metrics.records.size_label,
        "sizes": say("Growth"),
        "gain": titled(say("Gain"), gain_unit),
        "recent_gain": titled(say("Latest gain"), gain_unit),
        "time": say("Last sampling"),
        "sgr": say("SGR (% a day)") if units.time else say("SGR (% per unit of time)"),
        "tgc": say("TGC"),
        "cv": say("CV (%)"),
        "condition": say("Condition"),
        "b": verbatim("b"),
        "survival": say("Survival (%)"),
        "biomass": say("Biomass (kg)"),
        "fcr": say("FCR"),
    }


def _figures(metrics: PondMetrics, rates: Rates) -> Iterator[Block]:
    """The stock is in the overview, and b has a tab of its own, so neither is repeated here."""
    ponds = _with_gains_converted(metrics.ponds, rates)
    columns = [Column("pond", say("Pond"), ponds.index.astype(str))]
    for name, label in _labels(metrics, rates).items():
        if ponds[name].notna().any() and name not in ("b", "survival", "biomass", "fcr"):
            columns.append(Column(name, label, ponds[name], help=_TOOLTIPS.get(name)))
    yield Table("figures", say("Growth figures"), columns)
    if ponds["gain"].notna().any():
        gain = with_unit(number(ponds["gain"].median(), 3), rates.unit(metrics.records.units.size))
        typical = say(
            "From the first sampling to the last, the typical gain was {gain}.", gain=gain
        )
        yield Words(paragraph(typical, metrics.note), "aside", "typical_gain")


def _over_time(metrics: PondMetrics, picked: str | None, rates: Rates) -> Iterator[Block]:
    table = _with_gains_converted(metrics.intervals, rates)
    labels = _labels(metrics, rates)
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


def _formulas(metrics: PondMetrics, rates: Rates, how_flags_work: Text) -> Iterator[Block]:
    labels = _labels(metrics, rates)
    is_known = metrics.ponds.notna().any()
    needs = [verbatim("") if is_known[name] else _NEEDS[name] for name in _FORMULAS]
    columns = [
        Column("figure", say("Figure"), [labels[name] for name in _FORMULAS]),
        Column("formula", say("Formula"), list(_FORMULAS.values())),
        Column("needs", say("Would need"), needs),
    ]
    yield Table("formulas", say("Formulas"), columns)
    yield Words(how_flags_work, "aside")
