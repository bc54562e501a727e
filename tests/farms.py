"""A simulated farm whose every figure is known, and the ways to write its records down."""

import io

import numpy as np
import pandas as pd

from growthcore.analyses.ponds.overview import overview_of
from growthcore.reading.building.files import Source
from growthcore.reading.opening import open_files

TODAY = pd.Timestamp("2026-03-16")


def crop_days(pond, stocked_on, last_day, is_finished):
    """A row a day. 100 die a day, a fifth are taken on day 63, and each gains 0.2 g a day."""
    day = np.arange(last_day + 1)
    dead, grams = np.where(day > 0, 100, 0), 1 + 0.2 * day
    taken = np.where(day == 63, 20_000, 0)
    alive = 100_000 - np.cumsum(dead + taken)
    feed = np.where(day > 0, 1.3 * 0.2 * (alive + taken) / 1000 * (1 + day % 3 / 10), 0)
    if is_finished:
        taken[-1], alive[-1] = taken[-1] + alive[-1], 0
    columns = {
        "Date": stocked_on + pd.to_timedelta(day, "D"),
        "Pond": pond,
        "began": stocked_on,
        "DOC": day,
        "ABW (g)": np.where((day >= 14) & (day % 7 == 0), grams, np.nan),
        "Number stocked": np.where(day == 0, 100_000, np.nan),
        "Stocking weight (g)": np.where(day == 0, 1, np.nan),
        "Feed (kg)": feed.round(2),
        "Dead": dead,
        "Number harvested": np.where(taken > 0, taken, np.nan),
        "Harvest (kg)": np.where(taken > 0, taken * grams / 1000, np.nan),
        "alive": alive,
    }
    return pd.DataFrame(columns)


def farm_days(ponds=3):
    """Each pond has one finished crop and one standing."""
    crops = []
    for number in range(1, ponds + 1):
        age = 49 + 14 * (number % 3)
        stocked_on = TODAY - pd.Timedelta(days=age)
        earlier = stocked_on - pd.Timedelta(days=126 + 7 * (number % 2))
        crops.append(crop_days(f"P{number}", earlier, 98 + 7 * (number % 2), True))
        crops.append(crop_days(f"P{number}", stocked_on, age, False))
    return pd.concat(crops).sort_values("Date", kind="stable", ignore_index=True)


def truth(days):
    """Each crop's figures, by pond and oldest first, straight from their definitions."""
    rows = []
    for _crop, crop in days.groupby(["Pond", "began"]):
        alive, harvested = crop["alive"].iloc[-1], crop["Harvest (kg)"].sum()
        biomass = alive * crop["ABW (g)"].iloc[-1] / 1000
        survival = (alive + crop["Number harvested"].sum()) / 1000
        fcr = crop["Feed (kg)"].sum() / (biomass + harvested - 100)
        rows.append([alive, biomass, harvested, survival, fcr])
    return np.array(rows)


def sheet(days, key, *others):
    return days.loc[days[key].notna(), ["Date", "Pond", key, *others]]


def sheets(days):
    return {
        "Samplings": sheet(days, "ABW (g)"),
        "Stocking": sheet(days, "Number stocked", "Stocking weight (g)"),
        "Feed": sheet(days, "Feed (kg)"),
        "Mortality": sheet(days, "Dead"),
        "Harvests": sheet(days, "Harvest (kg)", "Number harvested"),
    }


def workbook(tables, name="farm.xlsx"):
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="xlsxwriter") as writer:
        for title, table in tables.items():
            table.to_excel(writer, sheet_name=title, index=False)
    return Source(name, content.getvalue())


def csv(table, name):
    return Source(name, table.to_csv(index=False).encode())


def opened(*sources):
    state, refusals = open_files(sources, None)
    assert not refusals
    return state


def figures(state):
    crops = overview_of(state.finished()).crops
    return crops[["alive", "biomass", "harvested", "survival", "fcr"]].to_numpy()
