from playwright.sync_api import expect

from tests.browser.driving import go_to, plot


def test_scallops_are_compared_by_treatment_with_the_tank_as_the_replicate(page, upload, reference):
    page.goto("/")
    upload(reference / "farm/scallop_individuals.csv")
    expect(page.get_by_role("button", name="Fit growth curves")).to_be_visible()
    go_to(page, "Compare")
    expect(page.get_by_role("heading", name="on the gains of")).to_be_in_viewport()
    expect(page.get_by_text("Each “Replicate” is one replicate")).to_be_attached()
    expect(plot(page, "Treatment").locator(".legendtext").first).to_have_text("Low OA")
    expect(page.get_by_text("“High OA” is not compared")).to_be_attached()
    expect(plot(page, "dL/dt")).to_be_attached()


def test_models_are_ranked_over_many_crops_with_progress(page, upload, reference):
    page.goto("/")
    upload(reference / "forecast/crops.csv")
    expect(page.get_by_text("in 212 groups")).to_be_visible()
    go_to(page, "Compare")
    page.get_by_role("tab", name="Models").click()
    expect(page.get_by_text("of 212…")).to_be_visible()
    expect(page.get_by_text("Friedman's")).to_be_visible(timeout=240_000)
