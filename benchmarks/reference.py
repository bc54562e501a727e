"""The real data that some benchmarks need."""

from pathlib import Path


def reference(name: str) -> Path:
    path = Path(__file__).resolve().parents[2] / "shared" / "reference" / name
    if not path.exists():
        raise SystemExit("Skipped: the reference data is not at ../shared/reference.")
    return path
