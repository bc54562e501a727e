"""Forecasts on real crops that no constant was chosen on, beside the release and the ruler.

The crops are split in two. `--tuning` scores the half on which the constants in farm/backtest.py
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
    """From the columns crop, time and size, in that order."""
    rows = rows.sort_values(rows.columns[1], kind="stable")
    grouped = rows.groupby(rows.iloc[:, 0].astype(str))
    return {
        str(n): (r.iloc[:, 1].to_numpy(float), r.iloc[:, 2].to_numpy(float)) for n, r in grouped
    }


def backtest(crops: Series, cases: Iterable[Case], others: int | None) -> pd.DataFrame:
    """`others` limits the history to that many crops, drawn at random."""
    rng, rows = np.random.default_rng(0), []
    for (crop, known), ahead in pd.DataFrame(cases).groupby([0, 1], sort=False)[2]:
        (time, size), days, known = crops[str(crop)], ahead.to_numpy(), float(str(known))
        t, y, truth = time[time <= known], size[time <= known], np.interp(days, time, size)
        names = rng.permutation([name for name in crops if name != crop])[:others]
        outlook = gc.forecast(t, y, [crops[name] for name in names])
        (lower, upper), sizes = outlook.interval(days, 0.8), outlook.predict(days)
        ruler = y[-1] + np.polyfit(t, y, 1)[0] * (days - t[-1])
        found = {"crop": crop, "known": known, "day": days, "size": sizes, "truth": truth}
        misses = {"growthcore": 100 * abs(sizes / truth - 1), "ruler": 100 * abs(ruler / truth - 1)}
        rows.append(
            pd.DataFrame(found | misses | {"covered": 100 * ((lower <= truth) & (truth <= upper))})
        )
    table = pd.concat(rows, ignore_index=True)
    return table.assign(weeks=2 ** np.log2((table["day"] - table["known"]) / 7).round())


def cases_in(crops: Series, weeks: Iterable[int] = (4,)) -> Iterator[Case]:
    """From the fourth sample on, at most every fifth day, to the nearest within a quarter."""
    for crop, (time, size) in crops.items():
        last = -np.inf
        for known in time[3:][size[3:] >= 0.5]:
            if known - last >= 5:
                last = known
                for days in 7 * np.array(list(weeks)):
                    day = time[np.abs(time - known - days).argmin()]
                    yield from [(crop, known, day)] * bool(abs(day - known - days) <= days / 4)


def farms(tuning: bool) -> Iterator[tuple[str, Series, Series]]:
    """A species, the crops to forecast, and those that may be history."""
    shrimp = by_crop(pd.read_csv(reference("forecast/crops.csv")))
    half = {n: crop for n, crop in shrimp.items() if zlib.crc32(n.encode()) % 2 != tuning}
    yield "shrimp", half, half if tuning else shrimp
    rows = pd.read_csv(reference("fits/populations.csv")).query("farm.str.startswith('oyster')")
    for at, (_, year) in enumerate(rows.groupby("farm")):
        if at // 2 % 2 == tuning:
            sites = by_crop(year[["pond", "time", "size"]])
            yield "oyster", sites, sites


def scores(tuning: bool) -> pd.DataFrame:
    return pd.concat(
        backtest(crops, cases_in(own, (2, 4, 8)), others).assign(data=species, history=label)
        for species, own, crops in farms(tuning)
        for label, others in HISTORIES.items()
    )


def released_scores(tuning: bool) -> pd.DataFrame:
    code = f"from benchmarks.forecast import scores; print(scores({tuning}).to_csv())"
    with tempfile.TemporaryDirectory() as folder:
        release, environment = unpacked(Path(folder)), {**os.environ, "PYTHONPATH": str(ROOT)}
        found = subprocess.check_output([sys.executable, "-c", code], cwd=release, env=environment)
    return pd.read_csv(io.BytesIO(found))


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
    tuning, keys = "--tuning" in sys.argv, ["data", "history", "weeks"]
    ours, theirs = (each(tuning).groupby(keys, sort=False) for each in (scores, released_scores))
    table = pd.DataFrame({"cases": ours.size(), "ruler": ours["ruler"].median()})
    for how in ("median", "mean"):
        table[how], table[f"release's {how}"] = (
            each["growthcore"].agg(how) for each in (ours, theirs)
        )
    table["holds"], table["release's holds"] = (each["covered"].mean() for each in (ours, theirs))
    print(table.sort_index().round(1).to_string(), flush=True)
    for species in ("shrimp", "oyster"):
        crops = [c for name, own, _ in farms(tuning) if name == species for c in own.values()]
        print(f"The floor that sampling noise sets, {species}: {noise_floor(crops):.1f}%")
    candidates() if tuning else speed()


if __name__ == "__main__":
    main()
