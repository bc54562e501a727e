"""How often the 95% intervals and bands hold the truth, in seeded simulations."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

import growthcore as gc
from benchmarks.speed import von_bertalanffy
from growthcore.arrays import Floats, exp

TRUTH = {"Linf": 60.0, "K": 0.3, "t0": -0.5}
CHECKED_AT = np.array([1.5, 3.5, 5.5, 7.5, 9.5])


@dataclass(frozen=True)
class Design:
    """What the rows of a simulated study are, and how they scatter."""

    rows: Literal["10 means", "300 individuals", "30 animals × 10"]
    error: Literal["additive", "multiplicative"]

    def scatter(self, size: Floats, noise: Floats) -> Floats:
        """Add noise to true sizes.

        Individuals have an SD of 4, or of 10%. Means of 16 of them have a quarter of that.
        """
        noise = noise / 4 if self.rows == "10 means" else noise
        return size + 4 * noise if self.error == "additive" else size * exp(0.1 * noise)


def trial(design: Design, seed: int) -> dict[str, float]:
    """Simulate a study, and tell whether each interval held the truth.

    For a band, give the share of the times at which it did.
    """
    rng = np.random.default_rng(seed)
    t = np.tile(np.arange(1.0, 11), 1 if design.rows == "10 means" else 30)
    noise, animal = rng.normal(size=len(t)), None
    if design.rows == "30 animals × 10":
        # Half of the variance is each animal's own, and stays with it.
        animal = np.repeat(np.arange(30), 10)
        noise = (noise + rng.normal(size=30)[animal]) / np.sqrt(2)
    y = design.scatter(von_bertalanffy(t, **TRUTH), noise)
    fit = gc.fit(t, y, "von_bertalanffy", design.error)
    resampled = fit.bootstrap(seed=seed, cluster=animal)

    held = {}
    for method, limits in (("profile", fit.confint()), ("bootstrap", resampled.confint())):
        for name, value in TRUTH.items():
            held[f"{name}, {method}"] = float(
                limits["lower"][name] <= value <= limits["upper"][name]
            )
    size = von_bertalanffy(CHECKED_AT, **TRUTH)
    new_sizes = design.scatter(size, rng.normal(size=(200, len(size))))
    for name, truth, (lower, upper) in (
        ("confidence band", size, resampled.band(CHECKED_AT)),
        ("rate band", TRUTH["K"] * (TRUTH["Linf"] - size), resampled.rate_band(CHECKED_AT)),
        ("prediction band", new_sizes, resampled.prediction_band(CHECKED_AT)),
    ):
        held[name] = float(np.mean((lower <= truth) & (truth <= upper)))
    return held


def main() -> None:
    """Print how often each interval and band held the truth, for each design."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    trials = parser.parse_args().trials
    designs = [
        Design(rows, error)
        for rows in ("10 means", "300 individuals", "30 animals × 10")
        for error in ("additive", "multiplicative")
    ]
    columns = {}
    with ProcessPoolExecutor() as pool:
        for position, design in enumerate(designs):
            seeds = range(position * trials, (position + 1) * trials)
            results = pd.DataFrame(pool.map(trial, [design] * trials, seeds, chunksize=25))
            columns[f"{design.rows}, {design.error}"] = 100 * results.mean()
    print(f"Percent covered, in {trials:,} trials each")
    print(pd.DataFrame(columns).to_string(float_format="{:.1f}".format))


if __name__ == "__main__":
    main()
