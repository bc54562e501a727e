import re

from playwright.sync_api import expect

from tests.browser.driving import go_to, plot


def test_from_the_shrimp_example_to_a_harvest_date(page):
    page.goto("/ponds")
    page.get_by_role("button", name="Shrimp ponds").click()
    expect(page.get_by_text("The 12 ponds typically gained")).to_be_visible()
    expect(plot(page, "FCR")).to_be_attached()

    go_to(page, "Forecast")
    page.get_by_label("Target weight (g)").fill("23")
    page.keyboard.press("Enter")
    date = re.compile(r"should reach 23 g around \d+ (June|July) 2025 \(80% range")
    expect(page.get_by_role("heading", name=date)).to_be_in_viewport()
    expect(plot(page, "80% range")).to_be_in_viewport()
    expect(page.get_by_text("Four weeks ahead, forecasts on your ponds")).to_be_visible()

    page.get_by_role("tab", name="On a date").click()
    expect(page.get_by_text("P1 should average")).to_be_visible()
