"""A study's curves on degree-days, and whether they beat those on days."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import stdtr

from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.analyses.growth.selection import ModelSelection
from growthcore.analyses.temperature_response import is_clear, response
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.models import CURVES
from growthcore.numerics.fitting.fit import Fit
from growthcore.numerics.population.fitter import population_in
from growthcore.records.clock import Clock
from growthcore.records.design import ponds_of
from growthcore.records.records import Records
from growthcore.records.samplings import periods, samplings
from growthcore.records.temperatures import crops_of, names_of, warmth_of
from growthcore.records.water import WaterTemperature
from growthcore.text import number

_MOST_GROUPS_APART = 12
_STEADY = 0.02
"""Degree-days that never stray from the days by this share of the period are only the days."""


@dataclass(frozen=True, eq=False)
class DegreeDayFit:
    warmth: WaterTemperature
    base: float
    analysis: FitCache
    """Of the same rows, with degree-days for their times."""
    lead: float
    """In AICc, with an estimated base counted. NaN where the temperature hardly varies."""
    is_better: bool = False

    @cached_property
    def names(self) -> list[str]:
        return list(names_of(self.analysis.records))

    def crops(self, group: str | None) -> list[int]:
        return sorted(map(self.names.index, map(str, ponds_of(self.analysis.rows(group)).unique())))

    def clock(self, group: str | None) -> Clock:
        """For the average water of the group's ponds."""
        return self.warmth.clock(self.crops(group), self.base)

    def clock_in(self, pond: str) -> Clock:
        return self.warmth.clock([self.names.index(pond)], self.base)


def thermal_time(analysis: FitCache, choices: ModelChoices) -> DegreeDayFit | None:
    """One verdict for the whole study, so that its groups' parameters share their units.

    It is None with no temperatures, or where a rate or a time was fixed in the calendar's units.
    """
    held = [(m, name) for m in choices.models for name in choices.fixed.get(m, {})]
    if any(p.time_power and p.name == name for m, name in held for p in CURVES[m].parameters):
        return None
    found = analysis.keep("thermal", lambda: _on_degree_days(analysis.records))
    if found is None or np.isnan(found.lead):
        return found
    groups = analysis.groups
    is_apart = "pond" not in analysis.records.measurements and 1 < len(groups) <= _MOST_GROUPS_APART
    lead: float = -2.0 * (found.base != 0)
    by_pond = np.empty(0)
    for group in [*groups] if is_apart else [None]:
        with suppress(DataError):
            days, degrees = (
                ModelSelection(each, group, choices) for each in (analysis, found.analysis)
            )
            lead += np.nan_to_num(days.aicc - degrees.aicc)
            one, other = population_in(days.best), population_in(degrees.best)
            if one and other and not is_apart:
                by_pond = one.deviances - other.deviances
    return replace(found, lead=float(lead), is_better=is_clear(lead, by_pond))


def _on_degree_days(records: Records) -> DegreeDayFit | None:
    if not records.measuring("temperature") or (warmth := warmth_of(records)) is None:
        return None
    rows, crops = records.measurements, crops_of(records)
    table = samplings(rows, crops).query("size > 0")
    means = table["series"].to_numpy(np.intp), table["time"].to_numpy(), table["size"].to_numpy()
    base = response(warmth, *means).base if len(table) else 0.0
    degrees = warmth.degree_days(crops.to_numpy(), rows["time"].to_numpy(), base)
    strays = degrees - np.polyval(np.polyfit(rows["time"], degrees, 1), rows["time"])
    retimed = replace(
        records,
        measurements=rows.assign(time=degrees),
        units=replace(records.units, time="degree-day"),
        time_label=f"Degree-days above {base:g} °C",
        _excluded=None,
    )
    is_steady = abs(strays).max() < _STEADY * np.ptp(degrees) or (warmth.daily <= base).all()
    return DegreeDayFit(warmth, base, FitCache(retimed), np.nan if is_steady else 0.0)


def cooling(thermal: DegreeDayFit, group: str | None) -> list[FitWarning]:
    """For curves on days, where degree-days fit about as well and the records end in the cold."""
    crops = thermal.crops(group)
    is_stocked = thermal.warmth.is_stocked[crops].any(axis=0)
    water = thermal.warmth.daily[crops].mean(axis=0)[is_stocked]
    if not (len(water) and thermal.lead > -6):
        return []
    late, warm = water[-(len(water) // 5 + 1) :].mean(), np.quantile(water, 0.75)
    message = (
        f"The water cooled from {warm:.0f} to {late:.0f} °C, and degree-days fit about as well as "
        "days. So a slowing may be the season, and no sign of a maximum."
    )
    is_cold = late - thermal.base < 0.75 * (warm - thermal.base)
    return [FitWarning("cooling", message, voids=("Linf", "K", "index", "ranking"))] * bool(is_cold)


def too_warm(
    thermal: DegreeDayFit, records: Records, group: str | None, fit: Fit
) -> list[FitWarning]:
    """Whether the warmest periods gained less than their degree-days promised."""
    rows = thermal.analysis.rows(group)
    rows = rows.assign(day=records.measurements["time"] * thermal.warmth.unit, fitted=fit.fitted)
    table = samplings(rows, ponds_of(rows))
    table = table.assign(
        **{n: samplings(rows, ponds_of(rows), n)["size"] for n in ("day", "fitted")}
    )
    start, end = periods(table[(table["size"] > 0) & (table["fitted"] > 0)])
    celsius = thermal.base + (end["time"] - start["time"]) / (end["day"] - start["day"])
    gained, promised = ((end[n] / start[n]).map(np.log) for n in ("size", "fitted"))
    is_warm = celsius > celsius.quantile(0.85)
    is_mild = ~is_warm & (celsius > celsius.quantile(0.45))
    if min(is_warm.sum(), is_mild.sum()) < 3 or not promised[is_warm].sum() > 0:
        return []
    short, usual = (promised - gained)[is_warm], (promised - gained)[is_mild]
    t = (short.mean() - usual.mean()) / np.sqrt(
        np.var(short, ddof=1) / len(short) + np.var(usual, ddof=1) / len(usual) + 1e-24
    )
    share = short.sum() / promised[is_warm].sum()
    if share < 0.1 or stdtr(len(short) - 1, -t) > 0.01:
        return []
    message = (
        f"Above about {number(celsius[is_warm].min(), 2)} °C the animals gained {share:.0%} less "
        "than their degree-days promise. The water may be past their best temperature."
    )
    return [FitWarning("too_warm", message, voids=("rate",))]
