"""Shared fixtures, and the rule that CI may skip nothing."""

import os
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


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("GROWTHCORE_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"GROWTHCORE_NO_SKIPS is set, and this was skipped: {report.longrepr}"
    return report
