"""Forecasts four weeks ahead on real crops, beside the ruler; and the time that one takes."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

import growthcore as gc
from benchmarks.reference import reference
from benchmarks.speed import GOOD_START, race, simulate, von_bertalanffy
from growthcore.arrays import Floats

Series = dict[str, tuple[Floats, Floats]]
Case = tuple[str, float, float]
"""A crop, the last day that is known, and the day to forecast."""


def by_crop(rows: pd.DataFrame) -> Series:
    """From the columns crop, time and size, in that order."""
    grouped = rows.groupby(rows.iloc[:, 0].astype(str))
    return {
        str(n): (r.iloc[:, 1].to_numpy(float), r.iloc[:, 2].to_numpy(float)) for n, r in grouped
    }


def backtest(crops: Series, cases: Iterable[Case], others: int | None) -> pd.DataFrame:
    """`others` limits the history to that many crops, drawn at random."""
    rng, rows = np.random.default_rng(0), []
    for crop, known, day in cases:
        time, size = crops[crop]
        t, y, truth = time[time <= known], size[time <= known], size[time == day].mean()
        names = rng.permutation([name for name in crops if name != crop])[:others]
        outlook = gc.forecast(t, y, [crops[name] for name in names])
        lower, upper = outlook.interval(day, 0.8)
        ruler = y[t.argmax()] + np.polyfit(t, y, 1)[0] * (day - t.max())
        misses = (100 * abs(value / truth - 1) for value in (outlook.predict(day), ruler))
        rows.append((crop, *misses, 100 * (lower <= truth <= upper)))
    return pd.DataFrame(rows, columns=["crop", "growthcore", "ruler", "covered"])


def cases_in(crops: Series) -> Iterator[Case]:
    """From each fourth or later sample, to the one nearest four weeks on, within a week."""
    for crop, (time, _) in crops.items():
        for known in np.sort(time)[3:]:
            day = time[np.abs(time - known - 28).argmin()]
            if abs(day - known - 28) <= 7:
                yield crop, known, day


def show(data: str, history: str, result: pd.DataFrame) -> None:
    errors = result[["growthcore", "ruler"]]
    medians = [*errors.median(), *errors.groupby(result["crop"]).median().median()]
    cells = [
        data,
        history,
        len(result),
        *(f"{m:.1f}" for m in medians),
        f"{result['covered'].mean():.0f}",
    ]
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    shrimp = by_crop(pd.read_csv(reference("forecast/crops.csv")))
    cases = [(str(c), k, d) for c, k, d in pd.read_csv(reference("forecast/cases.csv")).to_numpy()]
    print("| data | history | cases | error | ruler | by crop | ruler, by crop | 80% range holds |")
    print("|---" * 8 + "|")
    for others in (None, 20, 3, 0):
        label = {None: "all", 0: "none"}.get(others, f"{others} crops")
        show("shrimp", label, backtest(shrimp, cases, others))
    # The file names no farms. Ponds that were registered together have neighbouring numbers.
    ponds = pd.read_csv(reference("farm/shrimp_cycles.csv")).groupby("id")["pond_id"].first() // 100
    block = {str(crop): number for crop, number in ponds.items()}
    largest = pd.Series([block[crop] for crop, _, _ in cases]).mode()[0]
    rest = {crop: series for crop, series in shrimp.items() if abs(block[crop] - largest) > 1}
    show(
        "shrimp, without the largest farm",
        "all",
        backtest(rest, (c for c in cases if c[0] in rest), None),
    )

    series = pd.read_csv(reference("fits/series.csv"))[["series", "time", "size"]]
    for species in ("trout", "oyster"):
        crops = by_crop(series[series["series"].str.startswith(f"farm/{species}")])
        for others in (None, 0):
            show(
                species,
                "all" if others is None else "none",
                backtest(crops, cases_in(crops), others),
            )

    own, *history = sorted(shrimp.values(), key=lambda crop: -len(crop[0]))[10:211]
    fish = simulate(300, distinct=False)

    def one() -> object:
        outlook = gc.forecast(own[0][:6], own[1][:6], history)
        return (
            outlook.predict(own[0][5] + 28),
            outlook.interval(own[0][5] + 28),
            outlook.time_to(20),
        )

    ours, theirs = race(
        one, lambda: [curve_fit(von_bertalanffy, *fish, GOOD_START) for _ in range(50)], rounds=41
    )
    print(f"\nOne forecast with {len(history)} crops: {1e3 * ours:.1f} ms")
    print(f"50 curve_fit calls: {1e3 * theirs:.1f} ms")


if __name__ == "__main__":
    main()
