"""The time from a click on Fit until Chromium has drawn its first screen, beside the release's."""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.reference import reference
from benchmarks.release import RELEASE, ROOT, unpacked
from benchmarks.visitor import LOOPBACK, Server, serving

REPEATS = 7
# The answer is on the page, and every plot that reaches into the first screen has been drawn.
_IS_DRAWN = """() => {
    const isOnScreen = plot => plot.offsetParent && plot.getBoundingClientRect().top < innerHeight;
    const plots = [...document.querySelectorAll(".stPlotlyChart")].filter(isOnScreen);
    const headlines = [...document.querySelectorAll("h3, h5")].map(line => line.textContent);
    return headlines.some(line => /reached|They grew|animals/.test(line))
        && !document.querySelector("[data-stale=true], [data-testid=stSkeleton]")
        && plots.length > 0 && plots.every(plot => plot.querySelector(".js-line"));
}"""


def seconds_to_fit(browser: Browser, server: Server, file: Path | None) -> float:
    """Open a file, or with None the shrimp example, as a new user. Then time the click on Fit."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    page = context.new_page()
    page.goto(f"http://{LOOPBACK}:{server.port}/" + ("" if file else "?example=shrimp_ponds"))
    if file:
        page.locator("input[type=file]").first.set_input_files(file)
    page.get_by_role("button", name="Fit growth curves").wait_for()
    page.locator(".js-plotly-plot .point").first.wait_for()
    page.wait_for_timeout(1500)
    link = page.locator("[data-testid=stSidebarNavLink][href$='/fit']")
    start = time.perf_counter()
    link.dispatch_event("click")
    page.wait_for_function(_IS_DRAWN)
    seconds = time.perf_counter() - start
    context.close()
    return seconds


def main() -> None:
    """Print the median of a few visits to each version, taken in turn after one to warm up."""
    files = {"the shrimp example": None, "2,716 salmon": reference("farm/salmon_tagged.csv")}
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(unpacked(Path(folder))) as release,
        serving(ROOT) as this,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, file in files.items():
            visits = [
                [seconds_to_fit(browser, server, file) for server in (this, release)]
                for _ in range(1 + REPEATS)
            ]
            ours, theirs = map(statistics.median, zip(*visits[1:], strict=True))
            print(f"{name}: {ours:.2f} s, which is {ours / theirs:.2f} of {RELEASE}'s")


if __name__ == "__main__":
    main()
