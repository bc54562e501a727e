"""One user, then twenty at once, each going from upload to report in Chromium, on loopback.

The browsers share this machine with the server, so the times are an upper bound for a room.
"""

import asyncio
import re
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Awaitable
from contextlib import suppress
from pathlib import Path

import numpy as np
from playwright.async_api import Browser, Page, async_playwright

from benchmarks.comparison import simulate

USERS = 20
PAGES = {
    "Fit": "equation and parameters",
    "Compare": "The bands are 95% intervals",
    "Forecast": "Harvest calendar",
    "Report": "The camera button",
}


def own_file(user: int) -> bytes:
    rows = simulate(user, 0.2)
    return rows.assign(pond=f"user{user}x" + rows["pond"].astype(str)).to_csv(index=False).encode()


async def visit(page: Page, user: int, seconds: list[float]) -> None:
    async def timed(action: Awaitable[None], text: str) -> None:
        start = time.perf_counter()
        await action
        await page.get_by_test_id("stMain").get_by_text(text).first.wait_for(state="attached")
        await page.locator("[data-test-script-state=notRunning]").wait_for()
        seconds.append(time.perf_counter() - start)
        require_own(await page.inner_text("body"), user)

    upload = page.locator("input[type=file]").first
    name, content = f"user{user}x.csv", own_file(user)
    await timed(
        upload.set_input_files({"name": name, "mimeType": "text/csv", "buffer": content}),
        "64 weights",
    )
    for title, text in PAGES.items():
        await timed(
            page.get_by_test_id("stSidebarNav").get_by_text(title, exact=True).click(), text
        )
    start = time.perf_counter()
    async with page.expect_download() as started:
        await page.get_by_test_id("stMain").get_by_role("button", name="Report").click()
    report = Path(await (await started.value).path()).read_text(encoding="utf-8")
    seconds.append(time.perf_counter() - start)
    require_own(report, user)


def require_own(text: str, user: int) -> None:
    if set(re.findall(r"user(\d+)x", text)) != {str(user)} or "Something went wrong on" in text:
        raise SystemExit(f"User {user} saw an error, or another user's data.")


async def room(browser: Browser, address: str, users: range) -> list[float]:
    pages = [await (await browser.new_context()).new_page() for _ in users]
    for page in pages:
        page.set_default_timeout(400_000)
        await page.goto(address)
        await page.get_by_role("button", name="Shrimp ponds").wait_for()
    seconds: list[float] = []
    await asyncio.gather(
        *(visit(page, user, seconds) for page, user in zip(pages, users, strict=True))
    )
    for page in pages:
        await page.context.close()
    return seconds


def usage(process: int) -> tuple[float, float]:
    """A process's peak memory in MB, and its processor time in seconds, on Linux."""
    status, stat = (Path(f"/proc/{process}/{name}").read_text() for name in ("status", "stat"))
    return int(status.split("VmHWM:")[1].split()[0]) / 1024, sum(
        map(int, stat.split()[13:15])
    ) / 100


async def measure(address: str, process: int) -> None:
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=shutil.which("chromium"))
        await room(browser, address, range(100, 101))  # The first visit loads the libraries.
        print("| users | median page | slowest page | server's time a user | its peak memory |")
        for users in (range(101, 102), range(USERS)):
            before = usage(process)[1]
            seconds = await room(browser, address, users)
            peak, used = usage(process)
            times = f"{np.median(seconds):.1f} s | {max(seconds):.1f} s"
            print(
                f"| {len(users)} | {times} | {(used - before) / len(users):.1f} s | {peak:.0f} MB |"
            )


def main() -> None:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
    root = Path(__file__).resolve().parents[1]
    server = subprocess.Popen(
        [*command, f"--server.port={port}"], cwd=root, stdout=subprocess.DEVNULL
    )
    try:
        for _ in range(100):
            time.sleep(0.3)
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
        asyncio.run(measure(f"http://127.0.0.1:{port}", server.pid))
    finally:
        server.kill()


if __name__ == "__main__":
    main()
