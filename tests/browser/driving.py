"""Steps that many browser tests take."""

import re

from playwright.sync_api import expect

RANKED = re.compile("fits clearly better|fits best|ranks first")


def settle(page):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def press(page, name):
    """Click a button and leave the page where it is. Playwright's own click may scroll it."""
    button = page.get_by_role("button", name=name).first
    expect(button).to_be_visible()
    settle(page)
    button.dispatch_event("click")


def go_to(page, name):
    page.get_by_test_id("stSidebarNav").get_by_text(name, exact=True).click()


def plot(page, axis_title):
    return page.locator(".js-plotly-plot").filter(has_text=axis_title).first


def measured(figure):
    """Its measurements, without the samplings' means that are drawn over them."""
    return figure.locator(".scatterlayer .trace:has(.point)").first.locator(".point")


def clipboard(page):
    """The text and the HTML that a paste gives. Plain http has no other way to read them."""
    assert page.evaluate("navigator.clipboard") is None
    page.evaluate(
        """window.addEventListener("paste", (event) => {
            window.pasted = ["plain", "html"].map((t) => event.clipboardData.getData(`text/${t}`));
        }, { once: true })"""
    )
    page.keyboard.press("Control+V")
    return page.evaluate("window.pasted")


def download(page, button, folder):
    settle(page)
    with page.expect_download() as started:
        page.get_by_test_id("stMain").get_by_role("button", name=button).click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path
