import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import go_to, plot, press


def test_from_a_real_file_to_curves_rates_and_residuals_with_no_typing(page, upload, reference):
    page.goto("/")
    upload(reference / "farm/salmon_tagged.csv")
    press(page, "Fit growth curves")

    expect(page.get_by_text("The animals reached")).to_be_in_viewport()
    curves = plot(page, "Measured")
    expect(curves).to_be_in_viewport(ratio=0.99)
    expect(curves.locator(".scatterlayer .point")).to_have_count(2716 + 6)
    expect(curves.locator(".legendtext").filter(has_text="Gompertz")).to_be_visible()
    expect(plot(page, "dW/dt").locator(".subplot.x2y .js-line").first).to_be_attached()
    page.get_by_role("tab", name="Parameters").click()
    expect(page.locator(".katex").first).to_be_visible()

    go_to(page, "Diagnostics")
    expect(plot(page, "Fitted weight").locator(".scatterlayer .point")).to_have_count(2716)
    expect(page.get_by_test_id("stException")).to_have_count(0)


@pytest.mark.parametrize(
    ("route", "then"),
    [
        ("/", "Fit growth curves"),
        ("/data", "Fit growth curves"),
        ("/fit", "The animals reached"),
        ("/diagnostics", "Fitted length"),
    ],
)
def test_each_page_opens_from_a_cold_link(page, route, then):
    page.goto(route)
    expect(page.get_by_text("No data loaded")).to_be_visible()
    page.get_by_role("button", name="Seabass nursery").click()
    expect(page.get_by_text(then).first).to_be_visible()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("(simulated)")


def test_the_guide_needs_no_data(page):
    page.goto("/guide")
    expect(plot(page, "dL/dt")).to_be_in_viewport()
    expect(page.get_by_role("slider").first).to_be_attached()


def test_choices_survive_page_switches(page):
    page.goto("/fit")
    page.get_by_role("button", name="Red drum").click()
    page.get_by_role("button", name="Scatter: automatic").click()
    page.get_by_text("Additive error", exact=True).click()
    expect(page.get_by_text("Fitted with additive error")).to_be_attached()
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Set a parameter").click()
    page.get_by_label("L∞ (in)", exact=True).fill("41")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Parameters set (1)")).to_be_visible()
    page.keyboard.press("Escape")

    go_to(page, "Data")
    expect(page.get_by_role("button", name="Fit growth curves")).to_be_visible()
    go_to(page, "Fit")
    expect(page.get_by_role("button", name="Scatter: additive")).to_be_visible()
    expect(page.get_by_role("button", name="Parameters set (1)")).to_be_visible()


def test_names_stay_text(page, upload):
    name = "<b>x</b> **y** ![z](/z.png) $w$"
    rows = [f"{pond},{day},{2 + day / 5 + day % 3 / 9}" for pond in (name, "B") for day in range(9)]
    page.goto("/")
    upload("names.csv", "\n".join(["*pond*,day,weight_g", *rows]).encode())
    page.get_by_role("button", name="Fit growth curves").click()
    page.get_by_text("Fit each *pond*").click()
    expect(page.locator(".legendtext").first).to_have_text(name)
    heading = page.get_by_role("heading", name=re.compile(r"\*pond\*"))
    assert heading.inner_text().replace("\u2060", "").strip() == f"*pond*: {name}"
