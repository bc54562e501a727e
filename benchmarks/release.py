"""The release that the benchmarks stand beside, unpacked from this repository's history."""

import io
import subprocess
import tarfile
from pathlib import Path

RELEASE = "e12d98e"
ROOT = Path(__file__).resolve().parents[1]


def unpacked(folder: Path) -> Path:
    """Unpack the release into a folder, and give its root."""
    parts = ["growthcore", "pages", "app.py", "data", ".streamlit"]
    archive = subprocess.check_output(["git", "archive", RELEASE, *parts], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as release:
        release.extractall(folder / "release", filter="data")
    return folder / "release"
