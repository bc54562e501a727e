"""Fits and bootstraps, as ratios beside scipy's curve_fit on the same simulated fish."""

import multiprocessing
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy.optimize import curve_fit

import growthcore as gc
from growthcore.arrays import Floats, exp

TRUTH = (420.0, 0.25, -1.5)
GOOD_START = (400.0, 0.3, -1.0)
RESAMPLES = 999


def von_bertalanffy(t: Floats, Linf: float, K: float, t0: float) -> Floats:
    """Give the length at age `t`, as a plain function that curve_fit can take."""
    return Linf * (1 - exp(-K * (t - t0)))


def simulate(rows: int, distinct: bool) -> tuple[Floats, Floats]:
    """Make lengths with a CV of 10%, at whole ages from 1 to 15 or at ages that all differ."""
    rng = np.random.default_rng(rows)
    t = rng.uniform(1, 15, rows) if distinct else rng.integers(1, 16, rows).astype(float)
    return t, von_bertalanffy(t, *TRUTH) * exp(rng.normal(0, 0.1, rows))


def race(*runners: Callable[[], object], rounds: int) -> list[float]:
    """Give the median seconds of each. They take turns, so a busy machine slows all alike."""
    seconds = np.zeros((rounds, len(runners)))
    for turn in range(rounds):
        for position, runner in enumerate(runners):
            start = time.perf_counter()
            runner()
            seconds[turn, position] = time.perf_counter() - start
    return [float(median) for median in np.median(seconds, axis=0)]


def whole_fit(t: Floats, y: Floats) -> object:
    """Fit, and ask for what curve_fit gives and the warnings, since results come on demand."""
    fit = gc.fit(t, y, "von_bertalanffy")
    return fit.params, fit.se, fit.warnings


def one_fit(t: Floats, y: Floats) -> list[float]:
    """Give the seconds for one fit, by growthcore and by curve_fit from a good start."""
    return race(
        lambda: whole_fit(t, y), lambda: curve_fit(von_bertalanffy, t, y, GOOD_START), rounds=41
    )


def bootstraps(t: Floats, y: Floats) -> list[float]:
    """Give the seconds for a bootstrap, by growthcore and by a loop over curve_fit."""
    fit = gc.fit(t, y, "von_bertalanffy")
    optimum, fitted, residuals = fit.params.to_numpy(), fit.fitted, fit.residuals

    def with_scipy() -> None:
        rng = np.random.default_rng(1)
        for _ in range(RESAMPLES):
            curve_fit(von_bertalanffy, t, fitted + rng.choice(residuals, len(t)), optimum)

    return race(lambda: fit.bootstrap(RESAMPLES, seed=1).confint(), with_scipy, rounds=5)


def all_models(t: Floats, y: Floats) -> list[float]:
    """Give the seconds to fit every model, and those of 999 calls to curve_fit as a yardstick."""

    def with_scipy() -> None:
        for _ in range(RESAMPLES):
            curve_fit(von_bertalanffy, t, y, GOOD_START)

    return race(lambda: gc.fit_all(t, y).table, with_scipy, rounds=7)


def scaling(distinct: bool) -> tuple[float, float, float]:
    """Give the seconds for 100,000 and a million rows, and this process's peak memory in MB."""
    small, large = simulate(100_000, distinct), simulate(1_000_000, distinct)
    small_seconds, large_seconds = race(
        lambda: whole_fit(*small), lambda: whole_fit(*large), rounds=5
    )
    return small_seconds, large_seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    """Print a table of the times beside scipy, and one of how they grow with the rows."""
    ages = {False: "15 ages", True: "all ages distinct"}
    print("| task | rows | ages | growthcore | scipy | times faster |\n|---|---|---|---|---|---|")
    for task, measure, rows in (
        ("999 bootstrap refits", bootstraps, 300),
        ("999 bootstrap refits", bootstraps, 33_000),
        ("one fit", one_fit, 33_000),
        ("fit_all, beside 999 calls", all_models, 300),
    ):
        for distinct, label in ages.items():
            ours, theirs = measure(*simulate(rows, distinct))
            times = f"{1e3 * ours:.1f} ms | {1e3 * theirs:.1f} ms"
            print(f"| {task} | {rows:,} | {label} | {times} | {theirs / ours:.1f} |", flush=True)

    print("\n| ages | 100,000 rows | a million | ratio | peak memory |\n|---|---|---|---|---|")
    for distinct, label in ages.items():
        # A process of its own, so that the peak is this task's.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            small_seconds, large_seconds, peak = pool.submit(scaling, distinct).result()
        times = f"{1e3 * small_seconds:.0f} ms | {1e3 * large_seconds:.0f} ms"
        print(f"| {label} | {times} | {large_seconds / small_seconds:.1f} | {peak:.0f} MB |")


if __name__ == "__main__":
    main()
