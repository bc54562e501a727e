"""How the time and the memory of Ponds and of Forecast grow from 200 crops to 2,000.

The farms are simulated. Each pond has had four crops, of which the last still stands.
"""

import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.speed import race
from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.forecast.plan_tables import tables_of
from growthcore.analyses.settings import Settings
from growthcore.presenting.chapters import ponds
from growthcore.project import Project
from growthcore.reading.building.files import Source
from growthcore.reading.import_state import ImportState

CROPS_IN_A_POND = 4
TODAY = pd.Timestamp("2026-03-16")
CHOICES = ForecastChoices(target=22, prices=((10, 3), (20, 5)), feed_price=1.2, daily_cost=100)


def daily_sheet(crops: int) -> Source:
    """Make one sheet with a row for each week of each crop, its harvest included."""
    rng, tables = np.random.default_rng(0), []
    for number in range(crops):
        pond, earlier = divmod(number, CROPS_IN_A_POND)
        age_today = 7 * (7 + pond % 6)
        day = np.arange(0, 113 if earlier else age_today + 1, 7)
        grams = 0.02 + 0.24 * rng.lognormal(0, 0.05) * day * (1 - np.exp(-day / 40))
        alive = np.round(100_000 * np.exp(-rng.uniform(0.001, 0.004) * day))
        is_harvest = day == 112
        columns = {
            "Date": TODAY + pd.to_timedelta(day - age_today - 133 * earlier, "D"),
            "Pond": f"P{pond}",
            "ABW (g)": np.where(
                day > 20, (grams * rng.lognormal(0, 0.03, len(day))).round(2), None
            ),
            "Number stocked": np.where(day == 0, 100_000, np.nan),
            "Feed (kg)": (1.3 * alive * np.diff(grams, prepend=grams[0]) / 1000).round(1),
            "Harvest (kg)": np.where(is_harvest, (alive * grams / 1000).round(), np.nan),
        }
        tables.append(pd.DataFrame(columns))
    return Source("farm.csv", pd.concat(tables).sort_values("Date").to_csv(index=False).encode())


def reading(source: Source) -> object:
    """Read the file, with its crops and its ledger's checks."""
    return ImportState.open(Source(source.name, source.content))


def overview(state: ImportState) -> object:
    """Work out the Ponds page, without its harvest dates."""
    project = Project(state, Settings())
    return ponds.chapter(project.overview, None, None, project.rates)


def forecast(state: ImportState) -> object:
    """Work out the plan, its record on the past, and every table of it."""
    plan = Project(state, Settings(forecast=CHOICES)).plan
    return plan.warnings, tables_of(plan)


def peak_megabytes(task: Callable[[], object]) -> float:
    """Give the most memory that a task allocates at once."""
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main() -> None:
    """Print the ratios, with the figures for 2,000 crops."""
    sources = [daily_sheet(crops) for crops in (200, 2_000)]
    states = [ImportState.open(source) for source in sources]
    tasks = {
        "reading": [partial(reading, source) for source in sources],
        "Ponds": [partial(overview, state) for state in states],
        "Forecast": [partial(forecast, state) for state in states],
    }
    print("| ten times the crops | times the time | times the memory |\n|---|---|---|")
    for name, both in tasks.items():
        few, many = race(*both, rounds=3)
        less, more = map(peak_megabytes, both)
        print(f"| {name} | {many / few:.1f} ({many:.1f} s) | {more / less:.1f} ({more:.0f} MB) |")


if __name__ == "__main__":
    main()
