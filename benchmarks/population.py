"""Population curves: beside R's nlme on real farms, as farms grow, and on simulated truths.

The first part needs Rscript with nlme (Debian's r-cran-nlme).
"""

import io
import subprocess
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import growthcore as gc
from benchmarks.reference import reference
from benchmarks.speed import race
from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.analyses.selection import select_models
from growthcore.arrays import Floats
from growthcore.models import default_models
from growthcore.reading.loading import records_from


class Truth(NamedTuple):
    """A curve that farms are simulated from."""

    maximum: float
    size_at: Callable[[Floats], Floats]


DAYS = np.arange(0, 181, 20.0)
# A sound curve may lie a little outside the ponds' sizes, by these factors.
LOWEST_SOUND = 0.8
HIGHEST_SOUND = 1.25
TRUTHS = {
    "gompertz": Truth(600, lambda t: 600 * np.exp(-np.exp(-0.018 * (t - 70)))),
    "logistic": Truth(400, lambda t: 400 / (1 + np.exp(-0.035 * (t - 90)))),
    "von_bertalanffy": Truth(30, lambda t: 30 * (1 - np.exp(-0.012 * (t + 15)))),
}
DESIGNS: dict[str, dict[str, Any]] = {
    "2 ponds": {"ponds": 2},
    "3 ponds, logistic": {"ponds": 3, "model": "logistic"},
    "10 ponds, a third of the samplings missed": {"ponds": 10, "missed": 1 / 3},
    "8 ponds, means with counts, von Bertalanffy": {
        "ponds": 8,
        "model": "von_bertalanffy",
        "counted": True,
    },
    "30 crops, harvested at 350 g": {"ponds": 30, "harvest": 350},
    "3 tanks of 8 tagged animals": {"ponds": 3, "tagged": 8},
    "1 pond, 20 animals a sampling": {"ponds": 1, "animals": 20},
}


def farm(
    seed: int,
    ponds: int,
    model: str = "gompertz",
    missed: float = 0,
    counted: bool = False,
    harvest: float = np.inf,
    tagged: int = 0,
    animals: int = 1,
) -> pd.DataFrame:
    """Simulate a farm's samplings.

    Ponds differ by 10% in size and 8% in pace, samplings by 3%, and animals by 12%.
    """
    rng = np.random.default_rng(seed)
    per_pond = tagged or animals
    pond, animal, sampling = (axis.ravel() for axis in np.indices((ponds, per_pond, len(DAYS))))
    pond_spreads = [[0.1], [0.08]] if ponds > 1 else [[0.0], [0.0]]
    size, pace = rng.lognormal(0, pond_spreads, (2, ponds))[:, pond]
    if tagged:
        animal_factors = rng.lognormal(0, [[0.12], [0.04]], (2, ponds * per_pond))
        animal_size, animal_pace = animal_factors[:, pond * per_pond + animal]
        size = size * animal_size
        pace = pace * animal_pace
    count = rng.integers(10, 100, len(sampling)) if counted else np.ones(len(sampling))
    animals_differ_by_row = not tagged and (counted or animals > 1)
    scatter = 0.12 / np.sqrt(count) if animals_differ_by_row else 0.02
    size = size * TRUTHS[model].size_at(pace * DAYS[sampling])
    size *= rng.lognormal(0, scatter, len(sampling))
    size *= rng.lognormal(0, 0.03, (ponds, len(DAYS)))[pond, sampling]

    rows = pd.DataFrame({"time": DAYS[sampling], "size": size, "pond": pond})
    if tagged:
        rows = rows.assign(animal=animal)
    elif counted:
        rows = rows.assign(weights=count)
    largest_before = rows.groupby("pond")["size"].cummax().groupby(pond).shift(fill_value=0)
    is_sampled = rng.random((ponds, len(DAYS)))[pond, sampling] >= missed
    return pd.DataFrame(rows[(largest_before < harvest) & is_sampled])


def fitted(rows: pd.DataFrame, model: str = "gompertz") -> gc.PopulationCurve:
    """Fit the population curve to rows whose columns are named as `fit_population`'s arguments."""
    columns: dict[str, Any] = {str(name): values for name, values in rows.items()}
    return gc.fit_population(**columns, model=model)


def covered(design: str, runs: int) -> tuple[float, float]:
    """Give the shares of intervals that hold the true maximum, and the true size at day 100."""
    model = DESIGNS[design].get("model", "gompertz")
    truth = TRUTHS[model]
    true_size = truth.size_at(np.array(100.0))
    held = []
    for seed in range(runs):
        curve = fitted(farm(seed, **DESIGNS[design]), model)
        lower, upper = curve.confint().to_numpy()[0]
        band_lower, band_upper = curve.band(100)
        held.append((lower <= truth.maximum <= upper, band_lower <= true_size <= band_upper))
    maximum_held, size_held = np.mean(held, axis=0)
    return maximum_held, size_held


def is_sound(curve: gc.PopulationCurve, rows: pd.DataFrame) -> bool:
    """Whether a curve has settled, has a finite band, and runs among the ponds at mid-crop.

    A shape that cannot follow the ponds must come as near as its least-squares curve does.
    """
    middle = rows["time"].median()
    sizes = [np.interp(middle, pond["time"], pond["size"]) for _, pond in rows.groupby("pond")]
    sizes.append(gc.fit(rows["time"], rows["size"], curve.model, "multiplicative").predict(middle))
    is_among = LOWEST_SOUND * min(sizes) <= curve.predict(middle) <= HIGHEST_SOUND * max(sizes)
    has_settled = all(warning.code != "not_settled" for warning in curve.warnings)
    return bool(is_among and has_settled and np.isfinite(curve.band(middle)).all())


def _beside_nlme() -> None:
    """Print how often growthcore and nlme give a curve on real farms, and how fast."""
    path = reference("fits/populations.csv")
    script = Path(__file__).with_name("nlme.R")
    theirs = pd.read_csv(io.BytesIO(subprocess.check_output(["Rscript", script, path])))
    farms = {name: rows.drop(columns="farm") for name, rows in pd.read_csv(path).groupby("farm")}
    ratios = []
    for name, model, seconds in zip(
        theirs["farm"], theirs["model"], theirs["seconds"], strict=True
    ):
        start = time.perf_counter()
        fitted(farms[name], model).params  # noqa: B018
        ratios.append(seconds / (time.perf_counter() - start))
    models = default_models(None)
    sound = sum(is_sound(fitted(rows, model), rows) for rows in farms.values() for model in models)
    print(f"nlme returns {theirs['model'].value_counts().to_dict()} on {len(farms)} farms.")
    print(f"growthcore is sound in {sound} of {len(farms) * len(models)} fits.")
    print(f"Times as fast: {np.median(ratios):.1f} at the median, and {min(ratios):.1f} at least.")


def _as_farms_grow() -> None:
    """Print how time and memory grow with the ponds, and what ranking tagged salmon costs."""
    tables, peaks = [farm(0, ponds) for ponds in (200, 2_000)], []
    for rows in tables:
        tracemalloc.start()
        fitted(rows)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    few, many = race(*(partial(fitted, rows) for rows in tables), rounds=5)
    print(f"Ten times the ponds: {many / few:.1f} times the time ({many:.2f} s), ", end="")
    small_peak, large_peak = peaks
    print(f"and {large_peak / small_peak:.1f} times the memory ({large_peak / 2**20:.0f} MB).")

    records = records_from(reference("farm/salmon_tagged.csv"), (), None, {})
    choices = ModelChoices(tuple(default_models("weight")))
    ours, pooled = race(
        lambda: select_models(FitCache(records), None, choices),
        lambda: FitCache(records).ranking(None, choices),
        rounds=9,
    )
    print(f"The salmon's ranking takes {ours / pooled:.1f} times the pooled one ({ours:.2f} s).")


def main() -> None:
    """Print the comparisons, and then how often the intervals hold in each design."""
    warnings.simplefilter("ignore", UserWarning)
    _beside_nlme()
    _as_farms_grow()
    print("| design | maximum | size at day 100 |\n|---|---|---|")
    for design in DESIGNS:
        maximum, size = covered(design, 400)
        print(f"| {design} | {100 * maximum:.0f} | {100 * size:.0f} |", flush=True)


if __name__ == "__main__":
    main()
