"""Shared fixtures, the sampling of long sweeps, and the rule that CI may skip nothing."""

import os
import zlib
from collections import defaultdict
from pathlib import Path

# Two workers on two cores only hinder each other with threads of their own.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import Phase, settings

REFERENCE = Path(__file__).resolve().parents[2] / "shared" / "reference"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, phases=[Phase.generate]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """The folder of real data and right answers, which lies beside the project."""
    if not REFERENCE.is_dir():
        pytest.skip("the reference data is not at ../shared/reference")
    return REFERENCE


def pytest_addoption(parser):
    parser.addoption("--all-cases", action="store_true", help="run every case of each sweep")


def pytest_collection_modifyitems(config, items):
    """Of a test marked `sweep(n)`, run only n cases, always the same ones."""
    if config.getoption("--all-cases"):
        return
    sweeps = defaultdict(list)
    for item in items:
        if item.get_closest_marker("sweep"):
            sweeps[item.function].append(item)
    left_out = set()
    for cases in sweeps.values():
        (kept,) = cases[0].get_closest_marker("sweep").args
        cases.sort(key=lambda case: zlib.crc32(case.name.encode()))
        left_out.update(cases[kept:])
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("GROWTHCORE_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"GROWTHCORE_NO_SKIPS is set, and this was skipped: {report.longrepr}"
    return report
