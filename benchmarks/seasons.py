"""Temperature in the curves and in the forecast: on simulated farms, and on the real shrimp."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import growthcore as gc
from benchmarks.reference import reference
from growthcore.analyses.clock.choice import ClockChoice, ClockReason
from growthcore.analyses.fit_cache import FitCache, usual_models
from growthcore.analyses.forecast.farm import Farm
from growthcore.analyses.growth.course import Trend
from growthcore.analyses.growth.result import GrowthResult, analyse_growth
from growthcore.claims import voided
from growthcore.reading.loading import records_from

AHEAD = 150
"""The days from the last sampling to the harvest that is forecast."""
CLOSE_ENOUGH = 14
"""A harvest date that is missed by no more days than this still serves for planning."""
DATES = pd.date_range("2022-01-01", "2027-01-01")


@dataclass(frozen=True)
class Kind:
    """A kind of farm. A power of the weight rises evenly with the degree-days, or the days."""

    water: float
    """The mean °C of the year, from which the seasons depart by `swing`."""
    swing: float
    base: float | None
    """The °C at which growth stops. With None, the temperature does nothing."""
    start: float
    """The weight at stocking, which becomes `end` in `days`. Samples are `step` days apart."""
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
    """One farm's records, and the truth behind them."""

    rows: pd.DataFrame
    """The crop "Now" was last sampled in the autumn. The others are harvested."""
    target: float
    """What it truly weighs `AHEAD` days later."""
    monthly: list[float]
    by_weather: float
    """Days by which the date is missed with the true size and pace, in the usual water."""

    def forecast(self, history: bool = True, temperature: bool = True) -> gc.Forecast:
        """Forecast the crop "Now", with or without the other crops and the temperatures."""
        crops = {
            name: (crop["Date"], crop["Weight (g)"]) for name, crop in self.rows.groupby("Pond")
        }
        current_crop = crops.pop("Now")
        rows = self.rows if history else self.rows.query("Pond == 'Now'")
        temperature_log = (rows["Date"], rows["Temperature (C)"]) if temperature else None
        monthly = self.monthly if temperature and not history else None
        return gc.forecast(
            *current_crop,
            crops.values() if history else None,
            temperature=temperature_log,
            monthly=monthly,
        )

    def growth(self) -> GrowthResult:
        """Analyse all the crops together, as the Fit page does."""
        with warnings.catch_warnings(action="ignore"):
            records = records_from(self.rows.to_csv(index=False).encode(), (), None, {})
        return analyse_growth(FitCache(records), usual_models(records), None)


def simulate(kind: Kind, seed: int) -> Simulated:
    """Simulate three harvested crops and a current one.

    Ponds differ by 4% in pace, samples are 3% off, and no two years have the same weather.
    """
    rng = np.random.default_rng(seed)
    # The water is warmest on day 213, and the weather is noise averaged over 40 days.
    usual = kind.water + kind.swing * np.cos(2 * np.pi * (DATES.day_of_year.to_numpy() - 213) / 365)
    water = usual + np.convolve(rng.normal(0, 4, len(DATES) + 39), np.ones(40) / 40, "valid")
    paces = np.ones(len(DATES)) if kind.base is None else (water - kind.base).clip(0)
    rise = (kind.end**kind.power - kind.start**kind.power) / kind.days / paces.mean()
    today = int(DATES.searchsorted(pd.Timestamp("2025-10-15")) + rng.integers(-20, 20))
    age = (kind.days - AHEAD) // kind.step * kind.step
    stockings = today - kind.days - np.array([30, 150, 270]) - rng.integers(0, 60)
    tables, sizes = [], np.empty(0)
    for name, stocking in zip(("A", "B", "C", "Now"), (*stockings, today - age), strict=True):
        grown = rise * rng.lognormal(0, 0.04) * (np.cumsum(paces[stocking:]) - paces[stocking])
        sizes = ((kind.start * rng.lognormal(0, 0.05)) ** kind.power + grown) ** (1 / kind.power)
        days = np.arange(0, (age if name == "Now" else kind.days) + 1, kind.step)
        columns = {
            "Date": DATES[stocking + days],
            "Weight (g)": (sizes[days] * rng.lognormal(0, 0.03, len(days))).round(1),
            "Temperature (C)": (water[stocking + days] + rng.normal(0, 0.3, len(days))).round(1),
        }
        tables.append(pd.DataFrame({"Pond": name, **columns}))
    monthly = pd.Series(usual).groupby(DATES.month).mean().tolist()
    expected = paces if kind.base is None else (usual - kind.base).clip(0)
    day = np.cumsum(expected[today + 1 :]).searchsorted(paces[today + 1 :][:AHEAD].sum() - 1e-9) + 1
    return Simulated(pd.concat(tables), float(sizes[age + AHEAD]), monthly, abs(float(day) - AHEAD))


def claims_a_maximum(result: GrowthResult) -> bool:
    """Whether a bounded maximum is given, or growth is said to slow for no reason but age."""
    is_cooling = any(warning.code == "cooling" for warning in result.warnings)
    if result.course.trend in (Trend.SLOWING, Trend.STOPPED) and not is_cooling:
        return True
    is_given = "Linf" in result.fit.params and "Linf" not in voided(result.warnings)
    return bool(is_given and np.isfinite(result.fit.confint().loc["Linf"]).all())


def trial(farm: Simulated, history: bool) -> dict[str, float]:
    """Measure how well one farm's harvest is dated, with and without its temperatures."""
    outlook, without_temperature = farm.forecast(history), farm.forecast(history, temperature=False)
    truth = outlook.last_time + AHEAD
    early, late = outlook.time_interval(farm.target)
    return {
        "days off": abs(outlook.time_to(farm.target) - truth),
        "with no temperatures": abs(without_temperature.time_to(farm.target) - truth),
        "by weather alone": farm.by_weather,
        "range holds": early <= truth <= late,
        "on degree-days": outlook.base_temperature is not None,
    }


def trials(kind: Kind, runs: int, history: bool = True) -> pd.DataFrame:
    """Give a row of `trial` for each of many simulated farms."""
    return pd.DataFrame([trial(simulate(kind, seed), history) for seed in range(runs)])


def real_shrimp() -> None:
    """Print which clock the real crops get, and how forecasts do on each clock."""
    files = [reference(f"farm/shrimp_{name}.csv") for name in ("samplings", "cycles", "water")]
    records = records_from(files[0], files[1:], None, {"accepted": ("all",)})
    result = analyse_growth(FitCache(records), usual_models(records), None)
    tried = result.clock_choice.tried
    assert tried is not None
    assert result.both_clocks is not None
    print(f"\nReal shrimp: {result.clock_choice.reason}, lead {result.both_clocks.lead:.0f}")
    print(f"Within crops: {tried.response}")
    print(f"{tried.water.days_filled_in:,} of {tried.water.is_stocked.sum():,} days were filled.")
    above_zero = replace(tried, response=replace(tried.response, base=0.0))
    for reason in (ClockReason.NO_BETTER, ClockReason.FOLLOWS_TEMPERATURE):
        clock = ClockChoice(reason, above_zero)
        print(f"On {clock.name}: {Farm(records, clock).track_record}")


def main() -> None:
    """Print a line for each kind of farm, with and without earlier crops."""
    warnings.simplefilter("ignore")
    lines = {}
    for name, kind in KINDS.items():
        for history in (True, False):
            table = trials(kind, 200, history)
            line = (
                table[["days off", "with no temperatures", "by weather alone"]].median().to_dict()
            )
            line[f"within {CLOSE_ENOUGH}"] = 100 * (table["days off"] <= CLOSE_ENOUGH).mean()
            line |= (100 * table[["range holds", "on degree-days"]].mean()).to_dict()
            if history:
                results = [simulate(kind, seed).growth() for seed in range(60)]
                on_degree_days = [result.clock_choice.degree_days is not None for result in results]
                line["fit on degree-days"] = 100 * np.mean(on_degree_days)
                line["claims a maximum"] = 100 * np.mean(
                    [claims_a_maximum(result) for result in results]
                )
            lines[name, "3 crops" if history else "none"] = line
    print(pd.DataFrame(lines).T.round(1).to_string(), flush=True)
    real_shrimp()


if __name__ == "__main__":
    main()
