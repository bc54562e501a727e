"""The time to list the readings of a file and to import it, beside the same in release e12d98e.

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

# A side that takes more seconds than this over one file is stopped.
PATIENCE = 120
_TIMER = """
import json, sys, time, warnings
import growthcore as gc
warnings.simplefilter("ignore")

def seconds(task, path):
    start = time.process_time()
    try:
        task(path)
    except gc.DataError:
        return None
    return time.process_time() - start

path, rounds = sys.argv[1], int(sys.argv[2])
tasks = gc.readings, gc.read_measurements
times = [[seconds(task, path) for _ in range(rounds)] for task in tasks]
print(json.dumps([None if None in runs else min(runs) for runs in times]))
"""


def many_columns(path: Path) -> None:
    """Write a CSV file with a column for each of 1,999 ponds."""
    rng, days = np.random.default_rng(0), np.arange(0, 140, 7)
    sizes = (2 + days[:, None] / 20) ** 3 * rng.lognormal(0, 0.05, (len(days), 1_999))
    table = pd.DataFrame(sizes.round(1), pd.Index(days, name="Day"))
    table.add_prefix("Pond ").to_csv(path)


def many_sheets(path: Path) -> None:
    """Write a workbook with a sheet for each of 200 ponds."""
    rng = np.random.default_rng(0)
    with xlsxwriter.Workbook(path) as book:
        for pond in range(200):
            sheet = book.add_worksheet(f"Pond {pond + 1}")
            sheet.write_row(0, 0, ["Day", "Weight (g)", "Feed (kg)"])
            for row, day in enumerate(range(0, 140, 7), 1):
                weight = round((2 + day / 20) ** 3 * rng.lognormal(0, 0.05), 1)
                sheet.write_row(row, 0, [day, weight, day + 5])


def timed(package: Path, file: Path, rounds: int) -> list[float | None]:
    """Give the least seconds that a package takes to list a file's readings, and to import it.

    A time is None if the file is refused, and infinite if the process had to be stopped.
    """
    command = [sys.executable, "-c", _TIMER, str(file), str(rounds)]
    environment = {**os.environ, "PYTHONPATH": str(package), "OPENBLAS_NUM_THREADS": "1"}
    try:
        output = subprocess.check_output(command, cwd=package, env=environment, timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        return [math.inf, math.inf]
    return list(json.loads(output))


def beside(ours: float | None, theirs: float | None) -> str:
    """Write a cell of the table: our time as a multiple of the release's."""
    if ours is None:
        return "refused"
    if theirs is None:
        return f"{ours:.2f} s (the release refuses it)"
    if math.isinf(theirs):
        return f"{ours:.2f} s (the release is stopped after {PATIENCE} s)"
    return f"{ours / theirs:.1f} ({ours:.2f} s)"


def main() -> None:
    """Print a row for each example file, and for three large ones."""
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
