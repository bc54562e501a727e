"""What the data checks add to the time of reading a file. The files are simulated."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any
from unittest import mock

from benchmarks.crops import daily_sheet
from benchmarks.reading import simulate
from growthcore.reading.building import from_recipe
from growthcore.reading.building.files import Source
from growthcore.reading.building.ledger import book
from growthcore.reading.examples import EXAMPLES
from growthcore.reading.import_state import ImportState

CHECKS = {
    from_recipe: ("misdated", "check_sizes", "_check_all_readings"),
    book: ("slipped_amounts", "_run_ledger_checks"),
}
ROUNDS = 3


def timed(check: Callable[..., Any], seconds: list[float]) -> Callable[..., Any]:
    """Wrap a check, so that each call adds its processor time to `seconds`."""

    def run(*arguments: Any) -> Any:
        start = time.process_time()
        found = check(*arguments)
        found = list(found) if isinstance(found, Iterator) else found
        seconds.append(time.process_time() - start)
        return found

    return run


def seconds_of(source: Source) -> tuple[float, float]:
    """Give the time to read a file without its checks, and that of the checks."""
    in_checks: list[float] = []
    with ExitStack() as patches:
        for module, names in CHECKS.items():
            for name in names:
                wrapped = timed(getattr(module, name), in_checks)
                patches.enter_context(mock.patch.object(module, name, wrapped))
        start = time.process_time()
        ImportState.open(Source(source.name, source.content)).finished()
        total = time.process_time() - start
    return total - sum(in_checks), sum(in_checks)


def main() -> None:
    """Print a row for each example, for a large farm and for a long file."""
    sources = {example.key: example.source() for example in EXAMPLES}
    sources["2,000 crops"] = daily_sheet(2_000)
    sources["a million rows"] = Source("rows.csv", simulate().to_csv(index=False).encode())
    print("| file | the checks add | reading without them |\n|---|---|---|")
    for label, source in sources.items():
        reading, checks = map(min, zip(*(seconds_of(source) for _ in range(ROUNDS)), strict=True))
        print(f"| {label} | {checks / reading:.0%} | {reading:.2f} s |", flush=True)


if __name__ == "__main__":
    main()
