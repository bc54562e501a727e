"""What people are told about how their ponds are doing."""

from collections.abc import Iterator
from functools import partial

import pandas as pd
from scipy.special import stdtrit

from growthcore.analyses.ponds.choices import PondChoices
from growthcore.analyses.ponds.metrics import PondMetrics
from growthcore.analyses.ponds.stock import weights_and_lengths
from growthcore.presenting.blocks import (
    Block,
    Chapter,
    Parts,
    Plots,
    Sheet,
    Words,
    old_chapter,
    plot,
)
from growthcore.presenting.plots import farm as plots
from growthcore.records.design import ponds_of
from growthcore.records.phrases import interval
from growthcore.text import count, number, some

_FORMULAS = {
    "gain": "(S₂ − S₁) / days, where S is the mean size",
    "sgr": "100·(ln S₂ − ln S₁) / days",
    "tgc": "1000·(∛W₂ − ∛W₁) / Σ daily °C, with W in g",
    "cv": "100·SD / mean, at a sampling",
    "condition": "The mean of 100·W / L³, in g and cm",
    "b": "ln W = ln a + b·ln L, in g and cm; p tests b = 3, on samplings or tagged animals",
    "survival": "100·number alive / number stocked",
    "biomass": "number alive × mean weight",
    "fcr": "feed given / biomass gained, with no credit for animals that died or were harvested",
}
_NEEDS = {
    "tgc": "weights with their unit, and temperatures",
    "cv": "single animals, or an SD",
    "condition": "lengths and weights, with their units",
    "survival": "the number alive, or the number stocked and the deaths",
    "biomass": "those numbers, and weights with their unit",
    "fcr": "biomass, and feed with its unit",
}


def titles(figures: PondMetrics) -> dict[str, str]:
    units = figures.records.units
    per = "day" if units.time else "unit of time"
    rate = f"{units.size}/{per}" if units.size else f"per {per}"
    return {
        "time": (units.time or "time").capitalize(),
        "size": figures.records.size_label,
        "sizes": "Growth",
        "gain": f"Gain ({rate})",
        "recent_gain": "Latest gain",
        "sgr": f"SGR (%/{per})",
        "tgc": "TGC",
        "cv": "CV (%)",
        "condition": "Condition",
        "a": "a",
        "b": "b",
        "p": "p of b = 3",
        "survival": "Survival (%)",
        "biomass": "Biomass (kg)",
        "fcr": "FCR",
    }


def ponds_table(figures: PondMetrics) -> pd.DataFrame:
    ponds, names = figures.ponds, titles(figures)
    flags = [
        "; ".join([*[f"{lag:.0f}% behind"] * (lag > 0), *["stalled"] * bool(is_stalled)])
        for lag, is_stalled in zip(ponds["lag"], ponds["stalled"], strict=True)
    ]
    table = ponds[list(names)].dropna(axis="columns", how="all").rename(columns=names)
    table.insert(0, "Flag", flags)
    table = table.set_axis(table.index.astype(str)).reset_index(names="Pond")
    return table.sort_values("Flag", key=lambda flag: flag == "", kind="stable", ignore_index=True)


def verdict(figures: PondMetrics) -> str:
    ponds, names = figures.ponds, titles(figures)
    if ponds["gain"].isna().all():
        return "No pond has been sampled twice, so there is no growth to show yet."
    unit = names["gain"].removeprefix("Gain (").removesuffix(")")
    gain = f"{number(ponds['gain'].median(), 3)} {unit}"
    said = [
        f"The {count(len(ponds), 'pond')} typically gained {gain}."
        if len(ponds) > 1
        else f"The gain was {gain}."
    ]
    for lead, flagged in (
        ("Behind their peers", ponds["lag"] > 0),
        ("Just stalled", ponds["stalled"]),
    ):
        if flagged.any():
            said.append(f"{lead}: {some(list(ponds.index[flagged].astype(str)), 3)}.")
    return " ".join(said if len(said) > 1 or len(ponds) < 4 else [*said, "None is flagged."])


def chapter(figures: PondMetrics, choices: PondChoices) -> Chapter:
    parts: Parts = {"Over time": partial(_over_time, figures, choices)}
    if "count" not in figures.records.measurements and figures.samplings["n"].median() >= 5:
        parts["Size distributions"] = partial(_distributions, figures, choices)
    if figures.ponds["b"].notna().any():
        parts["Length and weight"] = partial(_length_weight, figures)
    parts["Formulas"] = partial(_formulas, figures)
    lead: list[Block] = [
        Words(verdict(figures), "verdict"),
        Sheet("Ponds", ponds_table(figures), notes=_header_notes(figures)),
        Words(
            "Rates run from the first sampling to the last. A pond is behind if it is over 10% "
            "smaller than others of its age, beyond their scatter; and stalled if its last gain "
            "fell by two thirds, beyond sampling noise. " + figures.note,
            "aside",
        ),
    ]
    return old_chapter(
        "Ponds", lead, parts, "Pond figures were worked out from each sampling's mean."
    )


def _header_notes(figures: PondMetrics) -> dict[str, str]:
    notes = {titles(figures)[name]: formula for name, formula in _FORMULAS.items()}
    notes[titles(figures)["time"]] = "The time of the latest sampling"
    return {**notes, "Latest gain": "The gain over the last interval"}


def _over_time(figures: PondMetrics, choices: PondChoices) -> Iterator[Block]:
    table, names = figures.intervals.dropna(axis="columns", how="all"), titles(figures)
    shown = list(table.columns[2:])
    for pair in (shown[at : at + 2] for at in range(0, len(shown), 2)):
        draw = partial(plots.by_pond, figures.records, table)
        yield Plots({names[name]: partial(draw, name, names[name], choices.pond) for name in pair})
    headers = {**names, "pond": "Pond", "time": "End of interval"}
    yield Sheet("Intervals", table.rename(columns=headers), is_long=True)


def _distributions(figures: PondMetrics, choices: PondChoices) -> Iterator[Block]:
    rows = figures.records.measurements
    rows = rows[ponds_of(rows) == choices.pond] if choices.pond else rows
    yield Words(f"The sizes at each sampling of {choices.pond or 'all ponds together'}.", "aside")
    yield plot("Size distributions", partial(plots.distributions, figures.records, rows))


def _length_weight(figures: PondMetrics) -> Iterator[Block]:
    ponds = figures.ponds.dropna(subset="b")
    b, p = ponds["b"], ponds["p"].iloc[0]
    said = f"The exponent b is {number(b.mean(), 3)}"
    if len(b) > 1:
        reach = stdtrit(len(b) - 1, 0.975) * b.std() / len(b) ** 0.5
        said += f" ({interval(b.mean() - reach, b.mean() + reach)}, over {len(b):,} ponds)"
        p = 0 if abs(b.mean() - 3) > reach else 1
    verdict = "differs from 3" if p < 0.05 else "is not shown to differ from 3"
    yield Words(f"{said}, and {verdict}. Above 3, the animals get stouter as they grow.")
    yield plot(
        "Weight against length", partial(plots.length_weight, *weights_and_lengths(figures.records))
    )


def _formulas(figures: PondMetrics) -> Iterator[Block]:
    names, known = titles(figures), figures.ponds.notna().any()
    rows = [
        (names[name], formula, "" if known[name] else _NEEDS.get(name, _NEEDS["condition"]))
        for name, formula in _FORMULAS.items()
    ]
    yield Sheet("Formulas", pd.DataFrame(rows, columns=["Figure", "Formula", "Would need"]))
