"""Temperature in the curves and in the forecast: on simulated farms, and on the real shrimp."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from growthcore.analyses.temperature_response import Response

import growthcore as gc
from benchmarks.reference import reference
from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.forecast.farm import Farm
from growthcore.analyses.growth.choices import FitChoices
from growthcore.analyses.growth.result import GrowthResult
from growthcore.claims import voided
from growthcore.presenting.chapters.growth import how_they_grew
from growthcore.reading.loading import records_from

AHEAD = 150
DATES = pd.date_range("2022-01-01", "2027-01-01")


@dataclass(frozen=True)
class Kind:
    """A power of the weight rises with the degree-days above `base`; with None, with the days."""

    water: float
    swing: float
    base: float | None
    start: float
    end: float
    days: int
    step: int
    power: float = 1 / 3


KINDS = {
    "trout": Kind(9.5, 6.5, 0, 20, 900, 360, 14),
    "salmon": Kind(9.5, 4.5, 0, 100, 5000, 500, 30, 0.42),
    "seabass, from 10 °C": Kind(18.5, 6.5, 10, 10, 450, 480, 30, 0.5),
    "tropical, no effect": Kind(28, 2.5, None, 5, 600, 240, 14, 0.6),
    "cold winters, no effect": Kind(9.5, 6.5, None, 20, 900, 360, 14),
}


@dataclass(frozen=True)
class Simulated:
    rows: pd.DataFrame
    """The crop "Now" was last sampled in the autumn. The others are harvested."""
    target: float
    """What it truly weighs `AHEAD` days later."""
    monthly: list[float]
    by_weather: float
    """Days by which the date is missed with the true size and pace, in the usual water."""

    def forecast(self, history: bool = True, temperature: bool = True) -> gc.Forecast:
        crops = {n: (r["Date"], r["Weight (g)"]) for n, r in self.rows.groupby("Pond")}
        own, rows = crops.pop("Now"), self.rows if history else self.rows.query("Pond == 'Now'")
        log = (rows["Date"], rows["Temperature (C)"]) if temperature else None
        monthly = self.monthly if temperature and not history else None
        return gc.forecast(
            *own, crops.values() if history else None, temperature=log, monthly=monthly
        )

    def view(self) -> GrowthResult:
        with warnings.catch_warnings(action="ignore"):
            records = records_from(self.rows.to_csv(index=False).encode(), (), None, {})
        return GrowthResult(FitCache(records), FitChoices(), None)


def simulate(kind: Kind, seed: int) -> Simulated:
    """Ponds differ by 4% in pace, samples are 3% off, and no two years have the same weather."""
    rng = np.random.default_rng(seed)
    usual = kind.water + kind.swing * np.cos(2 * np.pi * (DATES.day_of_year.to_numpy() - 213) / 365)
    water = usual + np.convolve(rng.normal(0, 4, len(DATES) + 39), np.ones(40) / 40, "valid")
    paces = np.ones(len(DATES)) if kind.base is None else (water - kind.base).clip(0)
    rise = (kind.end**kind.power - kind.start**kind.power) / kind.days / paces.mean()
    today = int(DATES.searchsorted(pd.Timestamp("2025-10-15")) + rng.integers(-20, 20))
    age = (kind.days - AHEAD) // kind.step * kind.step
    stockings = today - kind.days - np.array([30, 150, 270]) - rng.integers(0, 60)
    tables, sizes = [], np.empty(0)
    for name, first in zip(("A", "B", "C", "Now"), (*stockings, today - age), strict=True):
        grown = rise * rng.lognormal(0, 0.04) * (np.cumsum(paces[first:]) - paces[first])
        sizes = ((kind.start * rng.lognormal(0, 0.05)) ** kind.power + grown) ** (1 / kind.power)
        days = np.arange(0, (age if name == "Now" else kind.days) + 1, kind.step)
        columns = {
            "Date": DATES[first + days],
            "Weight (g)": (sizes[days] * rng.lognormal(0, 0.03, len(days))).round(1),
            "Temperature (C)": (water[first + days] + rng.normal(0, 0.3, len(days))).round(1),
        }
        tables.append(pd.DataFrame({"Pond": name, **columns}))
    monthly = pd.Series(usual).groupby(DATES.month).mean().tolist()
    expected = paces if kind.base is None else (usual - kind.base).clip(0)
    day = np.cumsum(expected[today + 1 :]).searchsorted(paces[today + 1 :][:AHEAD].sum() - 1e-9) + 1
    return Simulated(pd.concat(tables), float(sizes[age + AHEAD]), monthly, abs(float(day) - AHEAD))


def claims_a_maximum(view: GrowthResult) -> bool:
    """One that is bounded and not voided; or a headline that growth is slowing."""
    best = view.ranking.best
    if "growth is slowing" in how_they_grew(view).text:
        return True
    is_given = "Linf" in best.params and "Linf" not in voided(view.warnings)
    return bool(is_given and np.isfinite(best.confint().loc["Linf"]).all())


def trials(kind: Kind, runs: int, history: bool = True) -> pd.DataFrame:
    def one(farm: Simulated) -> Iterator[float]:
        outlook, blind = farm.forecast(history), farm.forecast(history, temperature=False)
        truth, (early, late) = outlook.last_time + AHEAD, outlook.time_interval(farm.target)
        yield from (abs(each.time_to(farm.target) - truth) for each in (outlook, blind))
        yield farm.by_weather
        yield from (early <= truth <= late, outlook.base_temperature is not None)

    columns = [
        "days off",
        "with no temperatures",
        "by weather alone",
        "range holds",
        "on degree-days",
    ]
    return pd.DataFrame([list(one(simulate(kind, seed))) for seed in range(runs)], columns=columns)


def real_shrimp() -> None:
    files = [reference(f"farm/shrimp_{name}.csv") for name in ("samplings", "cycles", "water")]
    records = records_from(files[0], files[1:], None, {"accepted": ("all",)})
    tried = GrowthResult(FitCache(records), FitChoices(), None).tried
    if tried:
        print(
            f"\nReal shrimp, the fit: base {tried.base:g} °C, lead {tried.lead:.0f}",
            tried.is_better,
        )
        print(f"{tried.warmth.filled:,} of {tried.warmth.is_stocked.sum():,} days were filled.")
    print("The forecast:", Farm(records).season.response)
    for label, is_used in (("days", False), ("degree-days", True)):
        farm = Farm(records)
        farm.season = replace(farm.season, known=Response(0.0, 0.0, is_used))
        print(f"On {label}: {farm.record}")


def main() -> None:
    warnings.simplefilter("ignore")
    lines = {}
    for name, kind in KINDS.items():
        for history in (True, False):
            table = trials(kind, 200, history)
            line = table.iloc[:, :3].median().to_dict()
            line["within 14"] = 100 * (table["days off"] <= 14).mean()
            line |= (100 * table.iloc[:, 3:].mean()).to_dict()
            views = [simulate(kind, seed).view() for seed in range(60 * history)]
            if views:
                line["fit on degree-days"] = 100 * np.mean([v.thermal is not None for v in views])
                line["claims a maximum"] = 100 * np.mean([claims_a_maximum(v) for v in views])
            lines[name, "3 crops" if history else "none"] = line
    print(pd.DataFrame(lines).T.round(1).to_string(), flush=True)
    real_shrimp()


if __name__ == "__main__":
    main()
