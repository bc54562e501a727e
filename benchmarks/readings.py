"""All the readings of a file, beside the single guess of the release that had no others.

Each side runs in a process of its own.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from benchmarks.reading import simulate
from benchmarks.release import ROOT, unpacked

PATIENCE = 120
_TIMER = """
import json, sys, time, warnings
import growthcore as gc
warnings.simplefilter("ignore")

def guess(path):
    from growthcore.study import layouts, roles
    from growthcore.study.files import Source
    from growthcore.study.recipe import Recipe
    table = Source.at(path).table(None, Recipe())
    recipe = layouts.with_layout(table, Recipe())
    return roles.complete(layouts.reshape(table, recipe), recipe)

def seconds(task, path):
    start = time.process_time()
    try:
        task(path)
    except gc.DataError:
        return None
    return time.process_time() - start

path, rounds = sys.argv[1], int(sys.argv[2])
tasks = getattr(gc, "readings", guess), gc.read_measurements
times = [[seconds(task, path) for _ in range(rounds)] for task in tasks]
print(json.dumps([None if None in each else min(each) for each in times]))
"""


def many_columns(path: Path) -> None:
    rng, days = np.random.default_rng(0), np.arange(0, 140, 7)
    sizes = (2 + days[:, None] / 20) ** 3 * rng.lognormal(0, 0.05, (len(days), 1_999))
    table = pd.DataFrame(sizes.round(1), pd.Index(days, name="Day"))
    table.add_prefix("Pond ").to_csv(path)


def many_sheets(path: Path) -> None:
    rng = np.random.default_rng(0)
    with xlsxwriter.Workbook(path) as book:
        for pond in range(200):
            sheet = book.add_worksheet(f"Pond {pond + 1}")
            sheet.write_row(0, 0, ["Day", "Weight (g)", "Feed (kg)"])
            for row, day in enumerate(range(0, 140, 7), 1):
                weight = round((2 + day / 20) ** 3 * rng.lognormal(0, 0.05), 1)
                sheet.write_row(row, 0, [day, weight, day + 5])


def timed(package: Path, file: Path, rounds: int) -> list[float | None]:
    command = [sys.executable, "-c", _TIMER, str(file), str(rounds)]
    environment = {**os.environ, "PYTHONPATH": str(package), "OPENBLAS_NUM_THREADS": "1"}
    try:
        output = subprocess.check_output(command, cwd=package, env=environment, timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        return [math.inf, math.inf]
    return list(json.loads(output))


def beside(ours: float | None, theirs: float | None) -> str:
    if ours is None or theirs is None:
        return "refused" if ours is None else f"{ours:.2f} s (the release refuses it)"
    if math.isinf(theirs):
        return f"{ours:.2f} s (the release is stopped after {PATIENCE} s)"
    return f"{ours / theirs:.1f} ({ours:.2f} s)"


def main() -> None:
    large: dict[str, tuple[str, Callable[[Path], object]]] = {
        "a million rows": ("rows.csv", lambda path: simulate().to_csv(path, index=False)),
        "2,000 columns": ("columns.csv", many_columns),
        "200 sheets": ("sheets.xlsx", many_sheets),
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        release = unpacked(folder)
        files = {path.stem: (path, 7) for path in sorted((ROOT / "data").glob("*.csv"))}
        pd.read_csv(ROOT / "data" / "simulated_shrimp_ponds.csv").to_excel(
            folder / "usual.xlsx", index=False, engine="xlsxwriter"
        )
        files["the shrimp, as a workbook"] = folder / "usual.xlsx", 7
        for label, (file, write) in large.items():
            write(folder / file)
            files[label] = folder / file, 2
        print("| times as long as the release | all readings | the whole import |\n|---|---|---|")
        for label, (path, rounds) in files.items():
            ours, theirs = (timed(package, path, rounds) for package in (ROOT, release))
            print(f"| {label} | {' | '.join(map(beside, ours, theirs))} |", flush=True)


if __name__ == "__main__":
    main()
