"""The release that the benchmarks stand beside, unpacked from this repository's history."""

import io
import subprocess
import tarfile
from pathlib import Path

RELEASE = "4c091d7"
ROOT = Path(__file__).resolve().parents[1]


def unpacked(folder: Path) -> Path:
    parts = ["growthcore", "pages", "app.py", "data", ".streamlit"]
    archive = subprocess.check_output(["git", "archive", RELEASE, *parts], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as release:
        release.extractall(folder / "release", filter="data")
    return folder / "release"
