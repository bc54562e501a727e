"""Work outlives its tab and its server, and stays with its user."""

from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from growthcore.project_file import open_project
from tests.browser.driving import go_to, settle

FILE = b"Day,Weight (g)\n0,10\n7,14\n14,19\n21,25\n28,31\n35,38\n"


def aim_at(page, target):
    field = page.get_by_label("Target weight")
    field.fill(str(target))
    field.press("Enter")
    expect(page.get_by_text(f"should reach {target} g")).to_be_visible()
    settle(page)


def forecasting(page, address="", name="mine.csv"):
    page.goto(f"{address}/")
    file = {"name": name, "mimeType": "text/csv", "buffer": FILE}
    page.locator("input[type=file]").first.set_input_files(file)
    expect(page.get_by_text("6 weights")).to_be_visible()
    go_to(page, "Forecast")
    aim_at(page, 45)


def kept(page, before=None):
    """Waits until the browser has stored the tab's latest work."""
    return page.wait_for_function(
        "before => sessionStorage.growthcore !== before && sessionStorage.growthcore", arg=before
    ).json_value()


def test_work_survives_a_reload_a_restart_and_a_closed_tab(page, own_server):
    with own_server() as address:
        forecasting(page, address)
        kept(page)
        page.reload()
        expect(page.get_by_text("should reach 45 g")).to_be_visible()
        # The browser fetches each kind of widget as it first draws one.
        expect(page.get_by_label("Target weight")).to_be_enabled()
    with own_server(urlsplit(address).port):
        expect(page.get_by_label("Target weight")).to_be_enabled()
        page.get_by_role("tab", name="On a date").click()
        expect(page.get_by_text("should average")).to_be_visible()
        expect(page.get_by_text("should reach 45 g")).to_be_visible()
        later = page.context.new_page()
        page.close()
        later.goto(address)
        later.get_by_role("button", name="mine.csv", exact=True).click()
        expect(later.get_by_text("6 weights")).to_be_visible()
        go_to(later, "Forecast")
        expect(later.get_by_text("should reach 45 g")).to_be_visible()


def test_two_tabs_keep_both_versions_and_another_user_sees_neither(page, browser, server):
    forecasting(page, name="<b>mine</b>.csv")
    kept(page)
    second = page.context.new_page()
    second.goto("/")
    second.get_by_role("button", name="<b>mine</b>.csv", exact=True).click()
    expect(second.get_by_text("6 weights")).to_be_visible()
    go_to(second, "Forecast")
    before = kept(second)
    aim_at(second, 48)
    kept(second, before)
    for tab, target in ((page, 45), (second, 48)):
        tab.reload()
        expect(tab.get_by_text(f"should reach {target} g")).to_be_visible()

    with browser.new_context() as other:
        stranger = other.new_page()
        stranger.goto(f"{server}/?example=seabass")
        expect(stranger.get_by_role("button", name="Forget Seabass")).to_be_visible()
        expect(stranger.get_by_text("mine")).to_have_count(0)

    go_to(page, "Data")
    page.get_by_role("button", name="Forget all", exact=True).click()
    page.get_by_role("button", name="No, keep it").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page.get_by_text("Recent work")).to_be_visible()
    page.get_by_role("button", name="Forget all", exact=True).click()
    page.get_by_role("button", name="Yes, forget all").click()
    expect(page.get_by_text("Recent work")).to_have_count(0)
    expect(page.get_by_text("no longer kept")).to_be_visible()
    page.reload()
    expect(page.get_by_text("No data loaded")).to_be_visible()


def test_a_browser_that_keeps_nothing_says_so_and_offers_the_project(page):
    page.add_init_script("IDBObjectStore.prototype.put = () => { throw new DOMException('Full') }")
    page.goto("/?example=seabass")
    expect(page.get_by_text("will not keep your work")).to_be_visible()
    with page.expect_download() as started:
        page.get_by_role("button", name="Save the project file").click()
    assert open_project(Path(started.value.path()).read_bytes())[0].source.simulated
