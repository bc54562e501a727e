from playwright.sync_api import expect

from growthcore.reading.examples import EXAMPLES
from tests.browser.driving import download, go_to


def heading(page, text):
    found = page.get_by_role("heading", name=text)
    expect(found).to_be_visible()
    return found.inner_text()


def test_the_report_opens_with_the_network_blocked(page, browser, tmp_path):
    page.goto("/compare?example=shrimp_ponds")
    verdict = heading(page, "more weight than")
    go_to(page, "Forecast")
    heading(page, "should reach")
    go_to(page, "Report")
    expect(page.get_by_text("Download one table")).to_be_visible()
    report = download(page, "Report", tmp_path)

    context, asked, errors = browser.new_context(offline=True), [], []
    context.on("request", lambda request: asked.append(request.url))
    offline = context.new_page()
    offline.on("pageerror", lambda error: errors.append(error))
    offline.goto(report.as_uri())
    expect(offline.locator("h2")).to_have_text(["Compare", "Forecast", "Data", "Methods"])
    expect(offline.locator(".verdict").first).to_have_text(verdict.replace("\u2060", ""))
    expect(offline.locator("figure.js-plotly-plot")).to_have_count(
        offline.locator("figure").count()
    )
    expect(offline.locator(".js-line").first).to_be_attached()
    context.close()
    assert (asked, errors) == ([report.as_uri()], [])


def test_a_project_survives_a_reload_and_takes_a_newer_copy(page, upload, tmp_path):
    page.goto("/")
    page.get_by_role("button", name="Tilapia ponds").click()
    expect(page.get_by_role("button", name="Fit growth curves")).to_be_visible()
    go_to(page, "Gulland-Holt")
    page.get_by_label("Assume L∞").fill("31")
    page.keyboard.press("Enter")
    before = heading(page, "If growth stops at 31 cm")
    go_to(page, "Report")
    expect(page.get_by_text("Download one table")).to_be_visible()
    project = download(page, "Project", tmp_path)

    page.reload()
    expect(page.get_by_text("No data loaded")).to_be_visible()
    go_to(page, "Data")
    upload(project)
    expect(page.get_by_text("390 lengths")).to_be_visible()
    go_to(page, "Gulland-Holt")
    assert heading(page, "If growth stops at 31 cm") == before
    expect(page.get_by_label("Assume L∞")).to_have_value("31")

    go_to(page, "Report")
    expect(page.get_by_text("New samples")).to_be_visible()
    upload("newer.csv", EXAMPLES[1].path.read_bytes() + b"T30,2025-10-20,24,0.3,400,100,2,\n")
    expect(page.get_by_text("has 391 measurements. The older had 390")).to_be_visible()
    expect(page.get_by_text("If growth stops at 31 cm")).to_be_visible()
