"""A server with a worker, which dies."""

import time

import psutil
from playwright.sync_api import expect

from tests.browser.conftest import PATIENCE
from tests.browser.driving import go_to, settle

FILE = b"Day,Weight (g)\n0,10\n7,14\n14,19\n21,25\n28,31\n35,38\n"


def workers_of_this_test():
    started = psutil.Process().children(recursive=True)
    return [each for each in started if is_alive(each) and "popen_loky" in " ".join(each.cmdline())]


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_worker_that_dies_costs_one_try_and_none_outlives_the_server(
    page, upload, own_server, monkeypatch
):
    others = set(workers_of_this_test())
    monkeypatch.setenv("GROWTHCORE_WORKERS", "1")
    with own_server() as address:
        page.goto(address)
        upload("mine.csv", FILE)
        expect(page.get_by_text("6 weights")).to_be_visible()
        neighbour = page.context.new_page()
        neighbour.goto(f"{address}/report")
        expect(neighbour.get_by_role("heading", name="Report")).to_be_visible()
        settle(neighbour)

        # Held still, the worker cannot finish before it is killed.
        (worker,) = set(workers_of_this_test()) - others
        worker.suspend()
        go_to(page, "Fit")
        expect(page.get_by_text("Fitting curves")).to_be_visible()
        worker.kill()
        expect(page.get_by_text("The calculation was interrupted")).to_be_visible()
        expect(neighbour.get_by_text("interrupted")).to_have_count(0)

        neighbour.reload()
        settle(neighbour)
        page.get_by_role("button", name="Try again").click()
        expect(page.get_by_text("The animals reached")).to_be_visible()
        (successor,) = set(workers_of_this_test()) - others
    deadline = time.monotonic() + PATIENCE
    while is_alive(successor):
        assert time.monotonic() < deadline
        time.sleep(0.1)
