"""False alarms and power of the treatment test, and the time to rank models over many crops.

`python -m benchmarks.comparison scaling` times only `growthcore compare`, on 200 and 2,000 ponds.
Two other numbers of ponds may follow.
"""

import io
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import growthcore as gc
from benchmarks.reference import reference
from benchmarks.speed import race
from growthcore import cli

TRIALS = 1_000
# The usual level, at which a sound test gives false alarms in 5% of trials.
SIGNIFICANCE = 0.05
# Ten times the ponds should cost at most 12 times as much.
FEW_PONDS = 200
MANY_PONDS = 2_000


def simulate(seed: int, effect: float) -> pd.DataFrame:
    """Make a trial of 2 treatments, each with 4 ponds that are sampled 8 times.

    The second treatment ends heavier by the share `effect`. Ponds differ by 6%, and samplings
    by 3%.
    """
    rng = np.random.default_rng(seed)
    rows = pd.DataFrame(
        [(pond // 4, pond, day) for pond in range(8) for day in range(0, 85, 12)],
        columns=["treatment", "pond", "day"],
    )
    share_of_gain = ((1 - 0.8 ** (rows["day"] / 12)) / (1 - 0.8**7)) ** 3
    final_weight = 20 * (1 + effect * rows["treatment"])
    scatter = rng.lognormal(0, 0.06, 8)[rows["pond"]] * rng.lognormal(0, 0.03, len(rows))
    return rows.assign(weight=(1 + (final_weight - 1) * share_of_gain) * scatter)


def trial(seed: int, effect: float) -> dict[str, bool]:
    """Simulate a trial, and tell which tests find a difference and whether the interval holds."""
    rows = simulate(seed, effect)
    columns = (rows["day"], rows["weight"], rows["treatment"])
    test = gc.compare_treatments(*columns, rows["pond"])
    arss = gc.compare_groups(*columns, "hernandez_ratkowsky", "multiplicative")
    lower, upper = test.effects[["lower", "upper"]].iloc[0]
    return {
        "compare_treatments finds one": test.p < SIGNIFICANCE,
        "its interval covers": lower <= 100 * effect <= upper,
        "plain ARSS finds one": arss.p < SIGNIFICANCE,
    }


def farm(ponds: int, has_diets: bool) -> pd.DataFrame:
    """Make ponds of 150 rows: 15 fish, weighed on each of 10 days."""
    rng = np.random.default_rng(0)
    pond = np.repeat(np.arange(ponds), 150)
    days = np.tile(np.repeat(np.arange(0, 127, 14), 15), ponds)
    pace = rng.lognormal(0, 0.04, ponds)[pond]
    grams = 900 * np.exp(-np.log(45) * np.exp(-0.014 * days * pace))
    grams *= rng.lognormal(0, 0.12, len(days))
    rows = pd.DataFrame(
        {"Pond": [f"P{n}" for n in pond], "Day": days, "Weight (g)": grams.round(1)}
    )
    return rows.assign(Diet=np.array(["A", "B", "C"])[pond % 3]) if has_diets else rows


def compare(path: Path, flags: list[str]) -> None:
    """Run `growthcore compare`, and throw away what it prints."""
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as errors:
        status = cli.main(["compare", str(path), *flags])
    if status:
        raise RuntimeError(errors.getvalue())


def scaling(few: int = FEW_PONDS, many: int = MANY_PONDS) -> None:
    """Print what the command costs on few ponds and on many, as JSON and as text."""
    with tempfile.TemporaryDirectory() as folder:
        small, *paths = (Path(folder, f"{name}.csv") for name in ("small", "few", "many"))
        # A first run loads the libraries, which would otherwise flatter the ratio.
        farm(6, has_diets=True).to_csv(small, index=False)
        compare(small, [])
        for design, has_diets in {"ponds only": False, "three diets": True}.items():
            for path, ponds in zip(paths, (few, many), strict=True):
                farm(ponds, has_diets).to_csv(path, index=False)
            for form, flags in {"JSON": ["--json"], "text": []}.items():
                first, second = race(*(partial(compare, path, flags) for path in paths), rounds=1)
                print(
                    f"{design}, {form}: {few:,} ponds {first:.1f} s, "
                    f"{many:,} ponds {second:.1f} s, {second / first:.1f} times",
                    flush=True,
                )


def main() -> None:
    """Print how often the tests find a difference, then time the ranking of real crops."""
    with ProcessPoolExecutor() as pool:
        shares = {
            f"{effect:.0%} apart": 100
            * pd.DataFrame(pool.map(trial, range(TRIALS), [effect] * TRIALS, chunksize=50)).mean()
            for effect in (0.0, 0.3)
        }
    print(f"Percent of {TRIALS:,} trials\n{pd.DataFrame(shares).round(1)}\n")

    crops = pd.read_csv(reference("forecast/crops.csv"))
    names = np.random.default_rng(0).permutation(crops["crop"].unique())

    def rank(count: int) -> gc.ModelComparison:
        """Rank the models over this many of the crops."""
        rows = crops[crops["crop"].isin(names[:count])]
        return gc.compare_models(rows["day"], rows["weight"], rows["crop"], size_unit="g")

    counts = (53, 106, 212)
    for count, seconds in zip(
        counts, race(*(partial(rank, n) for n in counts), rounds=3), strict=True
    ):
        print(f"{count} crops: {seconds:.1f} s, {1e3 * seconds / count:.0f} ms each")
    print(rank(212))


if __name__ == "__main__":
    if sys.argv[1:2] == ["scaling"]:
        scaling(*map(int, sys.argv[2:]))
    else:
        main()
