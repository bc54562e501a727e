"""The built wheel, run from another folder."""

import json
import os
import socket
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import LOOPBACK, PATIENCE, ROOT, is_healthy
from tests.browser.driving import RANKED

PAGES = {
    "": "156 weights",
    "data": "156 weights",
    "diagnostics": "Plausibility",
    "compare": "more weight than",
    "gulland-holt": "K and W∞ cannot be estimated",
    "ponds": "Crops growing now",
    "forecast": "should reach",
    "report": "animals reached",
    "guide": "values that suit your data",
}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The `growthcore` command, and the folder and environment that make it use the wheel."""
    folder = tmp_path_factory.mktemp("wheel")
    python, site = [sys.executable, "-m"], folder / "site"
    subprocess.run(
        [*python, "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True
    )
    wheel = next(folder.glob("*.whl"))
    subprocess.run(
        [*python, "pip", "install", "--no-index", "--no-deps", "-t", site, wheel], check=True
    )
    environment = {**os.environ, "PYTHONPATH": str(site), "STREAMLIT_SERVER_HEADLESS": "true"}
    return next(site.glob("bin/growthcore*")), {"cwd": folder, "env": environment}


def test_fit_and_its_report(installed, page):
    command, options = installed
    folder = options["cwd"]
    assert (folder / "site/growthcore/py.typed").exists()
    example = folder / "site/growthcore/_app/data/simulated_seabass.csv"
    arguments = [command, "fit", example, "--json", "--report", "report.html"]
    printed = subprocess.run(arguments, capture_output=True, check=True, **options).stdout
    assert json.loads(printed)["fits"][0]["error"] == "multiplicative"

    page.set_content((folder / "report.html").read_text(encoding="utf-8"))
    figures = page.locator("figure").count()
    assert figures >= 4
    expect(page.locator("figure.js-plotly-plot")).to_have_count(figures)
    expect(page.get_by_text(RANKED).first).to_be_visible()


def test_app(installed, page):
    command, options = installed
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        port = probe.getsockname()[1]
    process = subprocess.Popen([command, "app", "--port", str(port)], **options)
    try:
        deadline = time.monotonic() + PATIENCE
        while not is_healthy(port):
            assert process.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.2)
        page.goto(f"http://{LOOPBACK}:{port}/fit")
        page.get_by_role("button", name="Shrimp ponds").click()
        expect(page.get_by_text(RANKED)).to_be_visible()
        for route, said in PAGES.items():
            page.goto(f"http://{LOOPBACK}:{port}/{route}?example=shrimp_ponds")
            expect(page.get_by_test_id("stMain").get_by_text(said).first).to_be_visible()
        page.goto(f"http://{LOOPBACK}:{port}/fit?example=shrimp_ponds&lang=id")
        expect(page.get_by_role("heading", level=3).first).to_contain_text("17,7 g")
        expect(page.get_by_role("heading", level=1)).to_have_text("Kurva")
    finally:
        process.kill()
        process.wait()
    assert not is_healthy(port), "stopping the command must stop the server"
