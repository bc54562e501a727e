import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import go_to, plot, press, settle

NEAR_THE_END = """line => {
    const point = line.getPointAtLength(0.95 * line.getTotalLength());
    const onScreen = point.matrixTransform(line.getScreenCTM());
    return [onScreen.x, onScreen.y];
}"""


def test_from_a_real_file_to_curves_rates_and_residuals_with_no_typing(page, upload, reference):
    page.goto("/")
    upload(reference / "farm/salmon_tagged.csv")
    press(page, "Fit growth curves")

    expect(page.get_by_text("The animals reached")).to_be_in_viewport()
    curves = plot(page, "Weight")
    expect(curves.locator(".scatterlayer .point")).to_have_count(2716 + 6)
    expect(page.locator(".legend").get_by_text("Gompertz")).to_be_visible()
    for title in ("Weight", "Residual", "dW/dt"):
        expect(plot(page, title)).to_be_in_viewport(ratio=0.99)
    page.get_by_role("tab", name="Equation and parameters").click()
    expect(page.locator(".katex").first).to_be_visible()

    go_to(page, "Diagnostics")
    expect(plot(page, "Residual").locator(".scatterlayer .point")).to_have_count(2716)
    expect(page.get_by_test_id("stException")).to_have_count(0)


@pytest.mark.parametrize(
    ("route", "then"),
    [
        ("/", "Fit growth curves"),
        ("/data", "Fit growth curves"),
        ("/fit", "The animals reached"),
        ("/diagnostics", "passes all five checks"),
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
    page.get_by_role("button", name="More").click()
    page.get_by_text("Additive error", exact=True).click()
    expect(page.get_by_text("Fitted with additive error")).to_be_attached()
    page.get_by_label("L∞ (in)", exact=True).fill("41")
    page.keyboard.press("Enter")
    chosen = page.get_by_text("Scatter is additive. 1 parameter is set.")
    expect(chosen).to_be_attached()
    page.keyboard.press("Escape")

    go_to(page, "Data")
    expect(page.get_by_role("button", name="Fit growth curves")).to_be_visible()
    go_to(page, "Fit")
    expect(chosen).to_be_visible()


def test_the_menu_of_models_stays_open_while_ticking(page):
    page.goto("/fit?example=seabass")
    page.get_by_role("button", name="Models").click()
    menu = page.get_by_test_id("stPopoverBody")
    for model, count in (("Richards", 1), ("Logistic", 0)):
        menu.locator("strong").filter(has_text=re.compile(f"^{model}.$")).first.click()
        expect(page.locator(".legend").get_by_text(model, exact=True)).to_have_count(count)
        settle(page)
        expect(menu).to_be_visible()


def test_pointing_at_a_curve_picks_it_out_in_all_three_plots(page):
    page.goto("/fit?example=seabass")
    lines = page.locator(".scatterlayer .trace:not(.is-faded) .js-line")
    expect(page.locator(".js-plotly-plot .main-svg .scatterlayer")).to_have_count(3)
    settle(page)

    def expect_only(model):
        sample = page.locator(f".legend [data-curve='{model}'] i")
        colour = sample.evaluate("sample => getComputedStyle(sample).backgroundColor")
        drawn = lines.and_(page.locator(f"[style*='stroke: {colour}']"))
        expect(drawn).to_have_count(3)
        expect(page.locator(".legend [data-curve]:not(.is-faded)")).to_have_text([model])
        expect(page.locator(".scatterlayer .trace.is-faded .js-line").first).to_be_attached()
        expect(page.locator("tr.is-picked")).to_contain_text(model)

    page.locator(".legend").get_by_text("Gompertz").hover()
    expect_only("Gompertz")
    linear = page.locator(".legend [data-curve='Linear'] i")
    colour = linear.evaluate("sample => getComputedStyle(sample).backgroundColor")
    line = page.locator(f".js-line[style*='stroke: {colour}']").first
    page.mouse.move(*line.evaluate(NEAR_THE_END), steps=5)
    expect_only("Linear")
    page.get_by_role("cell", name="Logistic").hover()
    expect_only("Logistic")
    page.get_by_role("heading", name="Fit", exact=True).hover()
    expect(page.locator(".is-faded")).to_have_count(0)


def test_names_stay_text(page, upload):
    name = "<b>x</b> **y** ![z](/z.png) $w$"
    rows = [f"{pond},{day},{2 + day / 5 + day % 3 / 9}" for pond in (name, "B") for day in range(9)]
    page.goto("/")
    upload("names.csv", "\n".join(["*pond*,day,weight_g", *rows]).encode())
    page.get_by_role("button", name="Fit growth curves").click()
    page.get_by_text("Fit each *pond*").click()
    expect(page.locator(".legend li").first).to_have_text(name)
    heading = page.get_by_role("heading", name="reached").first
    assert f"“{name}”" in heading.inner_text().replace("\u2060", "")
