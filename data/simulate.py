"""Writes the example files. None of them holds a real measurement.

Run `python data/simulate.py`. The formulas are written out here, so that the examples are also an
independent check on the package.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import RandomState

# The tilapia are sampled every fortnight for 24 weeks, and then harvested.
TILAPIA_HARVEST_DAY = 168
TILAPIA_SAMPLING_DAYS = range(0, TILAPIA_HARVEST_DAY + 1, 14)
# A tilapia weighs this many grams for each cm³ of its length cubed.
TILAPIA_CONDITION = 0.018
# Below this percentage of lysine, trout grow more slowly and need more feed.
LYSINE_REQUIREMENT = 2.1
# A crop of trout is harvested before it reaches this many grams.
TROUT_HARVEST_WEIGHT = 1000


def shrimp_ponds(random: RandomState) -> pd.DataFrame:
    """Weekly mean weights on Hernandez-Llamas & Ratkowsky's (2004) curve, yi + (yf − yi)·Q³.

    The parameters are typical of whiteleg shrimp, and are not estimates from that paper.
    """
    days = np.arange(0, 85, 7)
    steps = np.arange(len(days))
    harvest_weights = {"Standard feed": 17.0, "High protein": 20.0, "Low fishmeal": 15.5}
    treatments = random.permutation(np.repeat(list(harvest_weights), 4))
    ponds = []
    for number, treatment in enumerate(treatments, 1):
        initial, final = 0.9, harvest_weights[treatment] * random.lognormal(0, 0.04)
        k = random.normal(0.86, 0.01)
        weight = initial + (final - initial) * ((1 - k**steps) / (1 - k ** steps[-1])) ** 3
        sampled = weight * random.lognormal(0, 0.04, len(days))
        alive = (100_000 * np.exp(-days * (0.002 + number / 10_000))).round(-2)
        columns = {
            "Treatment": treatment,
            "Date": pd.Timestamp("2025-03-03") + pd.to_timedelta(days + 2 * number, unit="D"),
            "Day": days,
            "Mean weight (g)": sampled.round(2),
            "SD (g)": (sampled * (0.24 - days / 1000)).round(2),
            "Shrimp alive": alive.astype(int),
            "Feed (kg)": (1.3 * alive * np.diff(weight, prepend=initial) / 1000).round(),
        }
        ponds.append(pd.DataFrame({"Pond": f"P{number}", **columns}))
    return pd.concat(ponds)


def tilapia_ponds(random: RandomState) -> pd.DataFrame:
    """Fortnightly mean lengths, grown daily by de Graaf & Prein's extended Gulland-Holt line."""
    rows = []
    for number in range(1, 31):
        area, manure = random.choice([400, 1000]), random.choice([50, 100, 150, 200])
        fish_per_m3, usual_oxygen = random.uniform(0.5, 3), random.uniform(0.8, 3)
        stocked = pd.Timestamp("2025-03-03") + pd.Timedelta(weeks=random.randint(5))
        first = length = random.uniform(5, 7)
        oxygen = random.normal(usual_oxygen, 0.3, len(TILAPIA_SAMPLING_DAYS))
        oxygen = np.maximum(0.2, oxygen).round(1)
        for sampling, day in enumerate(TILAPIA_SAMPLING_DAYS):
            # In ponds 1 m deep, 1 g/m³ is 10 kg/ha.
            gained = fish_per_m3 * TILAPIA_CONDITION * (length**3 - first**3) * 10
            rows.append(
                {
                    "Pond": f"T{number}",
                    "Date": f"{stocked + pd.Timedelta(days=day):%Y-%m-%d}",
                    "Mean length (cm)": round(length + random.normal(0, 0.2), 1),
                    "Density (kg/m3)": round(fish_per_m3 * TILAPIA_CONDITION * length**3 / 1000, 4),
                    "Area (m2)": area,
                    "Manure (kg/ha/day)": manure,
                    "Morning oxygen (mg/L)": oxygen[sampling],
                    "Net yield (kg/ha)": f"{gained:.0f}" if day == TILAPIA_HARVEST_DAY else "",
                }
            )
            middays = day + np.arange(14) + 0.5
            for oxygen_today in np.interp(middays, TILAPIA_SAMPLING_DAYS, oxygen):
                density = fish_per_m3 * TILAPIA_CONDITION * length**3 / 1000
                pond_effect = (
                    -0.17399 * density**0.5
                    + 0.00004 * area
                    + 0.00029 * manure
                    - 0.0133 * oxygen_today
                )
                length += 0.24615 - 0.00748 * length + pond_effect
    return pd.DataFrame(rows)


def seabass(random: RandomState) -> pd.DataFrame:
    """Schnute's curve with the published multiplicative fit for cultured Asian seabass."""
    y1, y2, a, b = 20.05, 136.27, 1.17 / 15, -1.48  # The published a is per 15-day step.
    age = np.repeat(np.arange(15, 196, 15), 60)
    progress = (1 - np.exp(-a * (age - 15))) / (1 - np.exp(-a * (195 - 15)))
    length = (y1**b + (y2**b - y1**b) * progress) ** (1 / b) * random.lognormal(0, 0.14, len(age))
    return pd.DataFrame({"Age (days)": age, "Total length (mm)": length.round(1)})


def red_drum(random: RandomState) -> pd.DataFrame:
    """Porch, Wilson & Nieland's (2002) damped curve, at fractional ages."""
    linf, k0, t0, k1, damping = 44.1, 0.0416, 0.362, 0.667, 0.464
    age = np.sort(np.concatenate([random.uniform(0.7, 5, 250), random.uniform(5, 38, 250)]))
    age = age.round(2)
    early = k1 / damping * (np.exp(-damping * age) - np.exp(-damping * t0))
    length = linf * (1 - np.exp(early - k0 * (age - t0))) + random.normal(0, 1.6, len(age))
    return pd.DataFrame({"Age (years)": age, "Length (in)": length.round(1)})


def lysine_doses(random: RandomState) -> pd.DataFrame:
    """Trout whose cube root of weight rises evenly, and more slowly below 2.1% of lysine."""
    days, tanks = np.arange(0, 85, 21), []
    doses = random.permutation(np.repeat([1.2, 1.5, 1.8, 2.1, 2.4, 2.7], 3))
    for number, dose in enumerate(doses, 1):
        shortfall = max(LYSINE_REQUIREMENT - dose, 0)
        pace = 0.026 * (1 - 0.25 * shortfall) * random.lognormal(0, 0.035)
        weight = ((20 * random.lognormal(0, 0.015)) ** (1 / 3) + pace * days) ** 3
        deaths = random.binomial(2, 0.2, len(days))
        deaths[0] = 0  # None have died on the day of stocking.
        alive = 40 - np.cumsum(deaths)
        fcr = (1 + 0.3 * shortfall) * random.lognormal(0, 0.02)
        columns = {
            "Lysine (%)": dose,
            "Day": days,
            "Mean weight (g)": (weight * random.lognormal(0, 0.01, len(days))).round(1),
            "Fish alive": alive,
            "Feed (g)": (fcr * alive * np.diff(weight, prepend=weight[0])).round(),
            "Temperature (C)": random.normal(15, 0.2, len(days)).round(1),
        }
        tanks.append(pd.DataFrame({"Tank": f"T{number}", **columns}))
    return pd.concat(tanks)


def trout_year(random: RandomState) -> pd.DataFrame:
    """Trout whose cube root of weight rises with the degree-days, in water of 3 to 16 °C.

    Three crops were harvested at about 900 g, and two are going into a winter.
    """
    dates = pd.date_range("2024-03-04", "2025-10-27")
    # The weather is noise averaged over three weeks. The season peaks on day 213, in August.
    weather = np.convolve(random.normal(0, 3, len(dates) + 20), np.ones(21) / 21, "valid")
    water = 9.5 + 6.5 * np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 213) / 365) + weather
    crops = []
    for name, stocked in zip("ABCDE", (0, 126, 238, 434, 490), strict=True):
        degree_days = np.cumsum(water[stocked:]) - water[stocked]
        pace = 0.0021 * random.lognormal(0, 0.04)
        weight = ((25 * random.lognormal(0, 0.05)) ** (1 / 3) + pace * degree_days) ** 3
        days = np.arange(0, len(weight), 14)
        days = days[weight[days] < TROUT_HARVEST_WEIGHT]
        alive = (20_000 * np.exp(-0.0003 * days)).round(-1)
        columns = {
            "Date": dates[stocked + days],
            "Mean weight (g)": (weight[days] * random.lognormal(0, 0.025, len(days))).round(1),
            "SD (g)": (0.17 * weight[days]).round(1),
            "Fish alive": alive.astype(int),
            "Feed (kg)": (1.1 * alive * np.diff(weight[days], prepend=weight[0]) / 1000).round(),
            "Temperature (C)": water[stocked + days].round(1),
        }
        crops.append(pd.DataFrame({"Pond": f"Raceway {name}", **columns}))
    return pd.concat(crops)


def _shrimp_crop(random: RandomState, days: int, hectares: float, pace: float) -> pd.DataFrame:
    """A row for each day of one crop. A quarter is taken in week 10, and the rest in week 16."""
    age = np.arange(days + 1)
    grams = 0.01 + pace * 0.26 * age * (1 - np.exp(-age / 40))
    stocked = alive = round(hectares * random.uniform(70, 90)) * 10_000
    daily_risk, fcr = random.uniform(0.0015, 0.0035), random.uniform(1.15, 1.4) / pace**0.5
    rows = []
    for day in range(days + 1):
        dead = random.binomial(alive, daily_risk) if day else 0
        feed = fcr * (alive - dead) * (grams[day] - grams[max(day - 1, 0)]) / 1000
        taken = round((alive - dead) * {70: 0.25, 112: 1}.get(day, 0))
        alive -= dead + taken
        rows.append((day, grams[day], dead, feed * random.lognormal(0, 0.05), taken, alive))
    columns = ["DOC", "grams", "Dead", "feed", "taken", "alive"]
    return pd.DataFrame(rows, columns=columns).assign(stocked=stocked)


def shrimp_farm(random: RandomState) -> dict[str, pd.DataFrame]:
    """A workbook of twelve ponds with two finished crops each, and a third in eleven of them.

    Only the four lined ponds, whose dead are siphoned out, record deaths. P7 has been slow all
    along, and P3 began to lose shrimp two weeks ago.
    """
    today, crops = pd.Timestamp("2026-03-16"), []
    for number in range(1, 13):
        hectares = random.choice([0.4, 0.5, 0.8])
        weeks_ago = random.randint(6, 14) if number < 12 else 18
        for earlier in range(3 if number < 12 else 2):
            is_slow = (number, earlier) == (7, 0)
            pace = 0.78 if is_slow else random.lognormal(0, 0.03)
            crop = _shrimp_crop(random, min(7 * weeks_ago, 112), hectares, pace)
            if (number, earlier) == (3, 0):
                crop.loc[crop.index[-14:], "Dead"] += crop["alive"].iloc[-1] // 90
            dates = today - pd.to_timedelta(7 * weeks_ago - crop["DOC"], unit="D")
            crops.append(
                crop.assign(Date=dates, Pond=f"P{number}", area=hectares, lined=number < 5)
            )
            weeks_ago += random.randint(19, 22)
    days = pd.concat(crops).sort_values("Date", kind="stable", ignore_index=True)

    def sheet(rows: pd.DataFrame, columns: dict[str, object]) -> pd.DataFrame:
        return rows[["Date", "Pond"]].assign(**columns)  # type: ignore[arg-type]

    sampled = days[(days["DOC"] >= 28) & (days["DOC"] % 7 == 0)]
    weights = (sampled["grams"] * random.lognormal(0, 0.025, len(sampled))).round(1)
    stocked, taken = days[days["DOC"] == 0], days[days["taken"] > 0]
    fed = days[days["DOC"] > 0]
    harvests = {
        "Type": np.where(taken["alive"] > 0, "Partial", "Final"),
        "Harvest (kg)": (taken["taken"] * taken["grams"] / 1000).round(),
        "Size (pcs/kg)": (1000 / taken["grams"]).round(1),
    }
    prices = {
        "Size (pcs/kg)": [100, 80, 70, 60, 50, 45, 40, 35, 30],
        "Price per kg": [3.1, 3.5, 3.8, 4.1, 4.5, 4.8, 5.1, 5.3, 5.5],
        "Feed price per kg": [1.15, *[np.nan] * 8],
    }
    return {
        "Samplings": sheet(sampled, {"DOC": sampled["DOC"], "ABW (g)": weights}),
        "Stocking": sheet(
            stocked, {"PL stocked": stocked["stocked"], "Area (ha)": stocked["area"]}
        ),
        "Feed": sheet(fed, {"Feed (kg)": fed["feed"].round(1)}),
        "Mortality": fed.loc[fed["lined"], ["Date", "Pond", "Dead"]],
        "Harvests": sheet(taken, harvests),
        "Prices": pd.DataFrame(prices),
    }


SIMULATIONS: tuple[Callable[[RandomState], pd.DataFrame], ...] = (
    shrimp_ponds,
    tilapia_ponds,
    seabass,
    red_drum,
    lysine_doses,
    trout_year,
)


def write_examples(folder: Path) -> None:
    """Write each simulation to a CSV file in the folder."""
    for seed, simulate in enumerate(SIMULATIONS, 1):
        # Unlike Generator's, RandomState's numbers are the same in every version of numpy.
        table = simulate(RandomState(seed))
        path = folder / f"simulated_{simulate.__name__}.csv"
        table.to_csv(path, index=False, lineterminator="\n")
    path = folder / "simulated_shrimp_farm.xlsx"
    with pd.ExcelWriter(path, engine="xlsxwriter", datetime_format="yyyy-mm-dd") as workbook:
        # With a fixed date of creation, the file is the same every time.
        workbook.book.set_properties({"created": pd.Timestamp("2026-03-16")})
        for name, table in shrimp_farm(RandomState(len(SIMULATIONS) + 1)).items():
            table.to_excel(workbook, sheet_name=name, index=False)
            workbook.sheets[name].set_column(0, len(table.columns) - 1, 16)


if __name__ == "__main__":
    write_examples(Path(__file__).resolve().parent)
