"""Reading a million rows beside pandas, and refusing files that are over the limits."""

import io
import multiprocessing
import resource
import tempfile
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

import growthcore as gc
from benchmarks.speed import race

ROWS = 1_000_000
FORMS: dict[str, tuple[dict[str, Any], str]] = {
    "commas, ISO dates": ({}, "%Y-%m-%d"),
    "semicolons, decimal commas, day first": ({"sep": ";", "decimal": ","}, "%d/%m/%Y"),
}


def simulate() -> pd.DataFrame:
    """Make a million dated lengths and weights, from 39 ponds."""
    rng = np.random.default_rng(0)
    day = np.sort(rng.integers(0, 400, ROWS))
    length = (5 + day / 12) * rng.lognormal(0, 0.1, ROWS)
    return pd.DataFrame(
        {
            "Date": pd.Timestamp("2024-01-01") + pd.to_timedelta(day, unit="D"),
            "Pond": np.char.add("P", rng.integers(1, 40, ROWS).astype(str)),
            "Length (cm)": length.round(1),
            "Weight (g)": (0.015 * length**3).round(2),
        }
    )


def time_reading(path: Path, options: dict[str, Any], date_format: str) -> list[float]:
    """Give the seconds that growthcore and pandas take to read a file, once they agree on it."""

    def with_pandas() -> pd.DataFrame:
        frame: pd.DataFrame = pd.read_csv(
            path, parse_dates=["Date"], date_format=date_format, **options
        )
        return frame

    if not (gc.read_table(path).to_numpy() == with_pandas().to_numpy()).all():
        raise SystemExit("The two readers disagree.")
    return race(lambda: gc.read_table(path), with_pandas, rounds=7)


def padded_workbook(padding: int) -> bytes:
    """Make a small workbook whose sheet unpacks to `padding` more bytes."""
    plain, padded = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(plain, {"in_memory": True}) as book:
        book.add_worksheet().write_column(0, 0, ["weight", 1, 2])
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(padded, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            member = old.read(name)
            if name.endswith("sheet1.xml"):
                member += b" " * padding
            new.writestr(name, member)
    return padded.getvalue()


def refusal(path: Path) -> tuple[float, float]:
    """Give the seconds until the DataError, and this process's peak memory in MB."""
    start = time.perf_counter()
    try:
        gc.read_table(path)
    except gc.DataError:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        return time.perf_counter() - start, peak
    raise SystemExit(f"{path.name} was not refused.")


def main() -> None:
    """Print a table of the times to read, and one of the costs of refusing."""
    oversized: dict[str, Callable[[], bytes]] = {
        "150 MB of text": lambda: b"1,2.5\n" * 25_000_000,
        "15 million short rows": lambda: b"day,w\n" + b"1,2.5\n" * 15_000_000,
        "a row of 20 million cells": lambda: b"day,w\n" + b"1,2\n" * 400 + b"1," * 20_000_000,
        "a sheet that unpacks to 400 MB": lambda: padded_workbook(400 * 2**20),
    }
    # Started before this process grows, since a child inherits its parent's peak.
    context = multiprocessing.get_context("forkserver")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool,
    ):
        pool.submit(int).result()
        path, table = Path(folder) / "farm", simulate()
        print("| a million rows | growthcore | pandas | ratio |\n|---|---|---|---|")
        for name, (options, date_format) in FORMS.items():
            table.to_csv(path, index=False, date_format=date_format, **options)
            ours, theirs = time_reading(path, options, date_format)
            print(f"| {name} | {ours:.2f} s | {theirs:.2f} s | {ours / theirs:.1f} |", flush=True)
        print("\n| refused | time | peak memory |\n|---|---|---|")
        for name, make in oversized.items():
            path.write_bytes(make())
            seconds, peak = pool.submit(refusal, path).result()
            print(f"| {name} | {seconds:.1f} s | {peak:.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
