"""Forecasts on real crops that no constant was chosen on, beside the release and a straight line.

The crops are split in two. `--tuning` scores the half on which the constants in backtest.py
were chosen, with only that half as history, and tries further candidates for the blend.
"""

import io
import os
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

import growthcore as gc
from benchmarks.reference import reference
from benchmarks.release import ROOT, unpacked
from benchmarks.speed import GOOD_START, race, simulate, von_bertalanffy
from growthcore.arrays import Floats

Series = dict[str, tuple[Floats, Floats]]
Case = tuple[str, float, float]
"""A crop, the last day that is known, and the day to forecast."""
HISTORIES = {"none": 0, "3 crops": 3, "all": None}


def by_crop(rows: pd.DataFrame) -> Series:
    """Each crop's times and sizes, from a table of the columns crop, time and size."""
    rows = rows.sort_values(rows.columns[1], kind="stable")
    grouped = rows.groupby(rows.iloc[:, 0].astype(str))
    return {
        str(n): (r.iloc[:, 1].to_numpy(float), r.iloc[:, 2].to_numpy(float)) for n, r in grouped
    }


def backtest(crops: Series, cases: Iterable[Case], others: int | None) -> pd.DataFrame:
    """Forecast each case, and give its error and the linear baseline's, in percent.

    `others` limits the history to that many crops, drawn at random.
    """
    rng, tables = np.random.default_rng(0), []
    days_by_start: dict[tuple[str, float], list[float]] = {}
    for crop, known, day in cases:
        days_by_start.setdefault((crop, known), []).append(day)
    for (crop, known), wanted in days_by_start.items():
        time, size = crops[crop]
        days, truth = np.array(wanted), np.interp(wanted, time, size)
        t, y = time[time <= known], size[time <= known]
        history = rng.permutation([name for name in crops if name != crop])[:others]
        outlook = gc.forecast(t, y, [crops[name] for name in history])
        sizes, (lower, upper) = outlook.predict(days), outlook.interval(days, 0.8)
        baseline = y[-1] + np.polyfit(t, y, 1)[0] * (days - t[-1])
        columns = {
            "crop": crop,
            "known": known,
            "day": days,
            "size": sizes,
            "truth": truth,
            "growthcore": 100 * abs(sizes / truth - 1),
            "baseline": 100 * abs(baseline / truth - 1),
            "covered": 100 * ((lower <= truth) & (truth <= upper)),
        }
        tables.append(pd.DataFrame(columns))
    table = pd.concat(tables, ignore_index=True)
    return table.assign(weeks=2 ** np.log2((table["day"] - table["known"]) / 7).round())


def cases_in(crops: Series, weeks: Iterable[int] = (4,)) -> Iterator[Case]:
    """Pair samplings with those about so many weeks later, give or take a quarter."""
    for crop, (time, size) in crops.items():
        for known in _starts(time, size):
            for ahead in (7 * n for n in weeks):
                day = time[np.abs(time - known - ahead).argmin()]
                if abs(day - known - ahead) <= ahead / 4:
                    yield crop, known, day


def _starts(time: Floats, size: Floats) -> Iterator[float]:
    """The days to forecast from: after three samplings and 0.5 g, and at least five days apart."""
    last = -np.inf
    for day in time[3:][size[3:] >= 0.5]:
        if day - last >= 5:
            last = day
            yield day


def farms(tuning: bool) -> Iterator[tuple[str, Series, Series]]:
    """For each farm: its species, the crops to forecast, and those that may be history."""
    shrimp = by_crop(pd.read_csv(reference("forecast/crops.csv")))
    half = {n: crop for n, crop in shrimp.items() if zlib.crc32(n.encode()) % 2 != tuning}
    yield "shrimp", half, half if tuning else shrimp
    rows = pd.read_csv(reference("fits/populations.csv")).query("farm.str.startswith('oyster')")
    for at, (_, year) in enumerate(rows.groupby("farm")):
        if at // 2 % 2 == tuning:
            sites = by_crop(year[["pond", "time", "size"]])
            yield "oyster", sites, sites


def scores(tuning: bool) -> pd.DataFrame:
    """Every case of every farm, with each length of history."""
    return pd.concat(
        backtest(crops, cases_in(own, (2, 4, 8)), others).assign(data=species, history=label)
        for species, own, crops in farms(tuning)
        for label, others in HISTORIES.items()
    )


def released_scores(tuning: bool) -> pd.DataFrame:
    """The same, by the release's forecast."""
    code = f"from benchmarks.forecast import scores; print(scores({tuning}).to_csv())"
    with tempfile.TemporaryDirectory() as folder:
        release, environment = unpacked(Path(folder)), {**os.environ, "PYTHONPATH": str(ROOT)}
        printed = subprocess.check_output(
            [sys.executable, "-c", code], cwd=release, env=environment
        )
    return pd.read_csv(io.BytesIO(printed))


def noise_floor(crops: Iterable[tuple[Floats, Floats]]) -> float:
    """The median miss, in percent, of a forecast that knew the true mean size.

    Each sample is set against the line through its neighbours, less their own noise. Growth that
    bends within a fortnight counts as noise, and an error that lasts for weeks does not.
    """
    misses = []
    for time, size in crops:
        share, logs = (time[1:-1] - time[:-2]) / (time[2:] - time[:-2]), np.log(size)
        gaps = logs[1:-1] - (1 - share) * logs[:-2] - share * logs[2:]
        misses.append((gaps / np.sqrt(1 + share**2 + (1 - share) ** 2))[3:])
    return float(100 * np.median(np.abs(np.concatenate(misses))))


def candidates() -> None:
    """What a share of each further candidate does to the error, four weeks ahead."""
    _, crops, _ = next(farms(tuning=True))
    result, tried = backtest(crops, cases_in(crops), None), []
    rows = pd.concat(pd.DataFrame({"crop": n, "t": t, "y": y}) for n, (t, y) in crops.items())
    for crop, known, day, size in result[["crop", "known", "day", "size"]].to_numpy():
        t, y = (values[crops[crop][0] <= known] for values in crops[crop])
        seen = rows[(rows["crop"] != crop) | (rows["t"] <= known)]
        curve = gc.fit_population(seen["t"], seen["y"], seen["crop"])
        now, then = curve.predict([known, day], pond=crop)
        filtered = np.polyval(np.polyfit(t[-4:], y[-4:], 1), known)
        tried.append((then, y[-1] + then - now, size + filtered - y[-1]))
    names = ["its population curve", "that curve's gain", "a filtered size"]
    print("\n| mean error, with a share of | 0 | 0.1 | 0.25 | 0.5 | 1 |\n" + "|---" * 6 + "|")
    for name, sizes in zip(names, np.array(tried).T, strict=True):
        mixed = (result["size"] * (1 - w) + sizes * w for w in (0, 0.1, 0.25, 0.5, 1))
        errors = (f"{100 * (each / result['truth'] - 1).abs().mean():.1f}" for each in mixed)
        print(f"| {name} | {' | '.join(errors)} |", flush=True)


def speed() -> None:
    """Race one forecast with 200 crops of history against 50 fits by scipy."""
    shrimp = by_crop(pd.read_csv(reference("forecast/crops.csv")))
    own, *history = sorted(shrimp.values(), key=lambda crop: -len(crop[0]))[10:211]
    fish, day = simulate(300, distinct=False), own[0][5] + 28

    def one() -> object:
        outlook = gc.forecast(own[0][:6], own[1][:6], history)
        return outlook.predict(day), outlook.interval(day), outlook.time_to(20)

    ours, theirs = race(
        one, lambda: [curve_fit(von_bertalanffy, *fish, GOOD_START) for _ in range(50)], rounds=41
    )
    print(f"\nOne forecast with {len(history)} crops: {1e3 * ours:.1f} ms")
    print(f"50 curve_fit calls: {1e3 * theirs:.1f} ms")


def main() -> None:
    """Print the errors and the coverage, beside the release's."""
    tuning, keys = "--tuning" in sys.argv, ["data", "history", "weeks"]
    ours = scores(tuning).groupby(keys, sort=False)
    released = released_scores(tuning).groupby(keys, sort=False)
    columns = {
        "cases": ours.size(),
        "baseline": ours["baseline"].median(),
        "median": ours["growthcore"].median(),
        "release's median": released["growthcore"].median(),
        "mean": ours["growthcore"].mean(),
        "release's mean": released["growthcore"].mean(),
        "holds": ours["covered"].mean(),
        "release's holds": released["covered"].mean(),
    }
    print(pd.DataFrame(columns).sort_index().round(1).to_string(), flush=True)
    for species in ("shrimp", "oyster"):
        crops = [c for name, tested, _ in farms(tuning) if name == species for c in tested.values()]
        print(f"The floor that sampling noise sets, {species}: {noise_floor(crops):.1f}%")
    if tuning:
        candidates()
    else:
        speed()


if __name__ == "__main__":
    main()
