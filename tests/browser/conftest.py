"""A running dashboard, and a laptop-sized Chromium page that may not leave this machine."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
LOOPBACK = "127.0.0.1"
ROOM = "room.test"
"""A name for this machine, under which the browser treats it as any other plain http site."""
PATIENCE = int(
    os.environ.get("GROWTHCORE_PATIENCE", "120")
)  # Seconds. A busy machine is slow, not wrong.

expect.set_options(timeout=PATIENCE * 1000)


def is_healthy(port):
    connection = HTTPConnection(LOOPBACK, port, timeout=5)
    try:
        connection.request("GET", "/_stcore/health")
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()


@contextmanager
def dashboard(log, port=None):
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        port = port or probe.getsockname()[1]
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, f"--server.port={port}"], cwd=ROOT, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while not is_healthy(port):
            if process.poll() is not None or time.monotonic() > deadline:
                pytest.fail(f"The dashboard did not start:\n{log.read_text()}")
            time.sleep(0.2)
        yield f"http://{LOOPBACK}:{port}"
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def own_server(tmp_path):
    """For a test that stops and starts one."""
    return partial(dashboard, tmp_path / "log.txt")


@pytest.fixture(scope="session")
def browser():
    names = ("chromium", "chromium-browser")
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        pytest.skip("browser tests need Chromium, and there is no `chromium` on PATH")
    with sync_playwright() as playwright:
        # No other host can be found. Blocking by Playwright's routes would turn the cache off.
        hosts = f"MAP {ROOM} {LOOPBACK}, MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}"
        chromium = playwright.chromium.launch(
            executable_path=executable, args=[f"--host-resolver-rules={hosts}", "--no-proxy-server"]
        )
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """The dashboard's address. It asks for `browser` so as not to start where tests will skip."""
    with dashboard(tmp_path_factory.mktemp("server") / "log.txt") as address:
        yield address


@pytest.fixture
def device():
    """Playwright's options for the user's screen. A test may give others."""
    return {"viewport": {"width": 1366, "height": 768}}


@pytest.fixture
def page(browser, server, device):
    """A new user's tab, in which `page.goto("/fit")` works. Requests that leave loopback fail."""
    context = browser.new_context(base_url=server, **device)
    context.set_default_timeout(PATIENCE * 1000)
    outside = []

    def note_if_outside(request):
        # What the page made itself, such as a download, has a link with no host.
        if urlsplit(request.url).hostname not in (LOOPBACK, ROOM, None):
            outside.append(request.url)

    context.on("request", note_if_outside)
    yield context.new_page()
    context.close()
    assert outside == [], "the dashboard must work with no internet"


@pytest.fixture
def room(server):
    """The dashboard's address as others in a room reach it, which is no secure context."""
    return server.replace(LOOPBACK, ROOM)


@pytest.fixture
def upload(page):
    """Gives the Data page a file: a path, several, or a name and bytes."""

    def give(file, content=None):
        if content is not None:
            file = {"name": file, "mimeType": "application/octet-stream", "buffer": content}
        page.locator("input[type=file]").first.set_input_files(file)

    return give
