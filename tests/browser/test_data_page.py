import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from tests.browser.driving import RANKED, plot, press, settle


@pytest.mark.parametrize("path", ["/", "/data"])
def test_a_cold_link_reaches_an_example(page, path):
    page.goto(path)
    expect(page.get_by_role("img", name="Sizes over time in Tilapia ponds")).to_be_in_viewport()
    press(page, "Tilapia ponds")
    expect(page.locator(".scatterlayer .point")).to_have_count(390)
    expect(page.get_by_role("button", name="Fit growth curves")).to_be_in_viewport()
    expect(page.get_by_text("Page not found")).to_have_count(0)


def test_an_upload_is_plotted_and_a_bad_file_leaves_it(page, upload, reference):
    page.goto("/")
    upload(reference / "farm" / "salmon_tagged.csv")
    expect(page.locator(".scatterlayer .point")).to_have_count(2716)
    upload("broken.xlsx", b"PK\x03\x04")
    expect(page.get_by_text("“broken.xlsx” was not opened")).to_be_visible()
    expect(page.get_by_text("2,716 weights")).to_be_visible()


def test_pasting_then_answering_a_doubt(page):
    page.goto("/")
    page.get_by_role("button", name="Paste").click()
    page.get_by_role("textbox").fill("date\tweight\n03/04/2025\t1\n03/05/2025\t2")
    page.get_by_role("button", name="Use these cells").click()
    page.get_by_role("button", name="Day first (3 April 2025)").click()
    expect(page.get_by_text("over 30 days")).to_be_visible()


def test_names_stay_text(page, upload):
    name = "*a* :smile: :red[b] $c$ ![d](e) www.farm.test.csv"
    groups = ["$x$ & %{y}", "<b>A</b>"]
    rows = "".join(f"{day},{group},{day + 1}\n" for group in groups for day in (0, 7, 14))
    page.goto("/")
    upload(name, f"day,pond,weight\n{rows}".encode())
    expect(page.locator(".legendtext")).to_have_text(groups)
    title = page.get_by_test_id("stSidebarUserContent").locator("strong")
    assert title.inner_text().replace("\u2060", "") == name
    expect(title.locator("*")).to_have_count(0)


def test_the_template_downloads(page, tmp_path):
    page.goto("/")
    with page.expect_download() as download:
        page.get_by_role("button", name="Blank template").click()
    download.value.save_as(tmp_path / "template.xlsx")
    sheet = CalamineWorkbook.from_path(tmp_path / "template.xlsx").get_sheet_by_index(0)
    assert sheet.to_python() == [["Date", "Pond", "Weight (g)", "Length (cm)"]]


def test_a_column_for_each_tank_reaches_a_fit(page, upload, reference):
    page.goto("/")
    upload(reference / "farm/trout_tanks_wide.txt")
    expect(page.locator(".legendtext")).to_have_text(["A", "B", "C"])
    page.get_by_role("button", name="Fit growth curves").click()
    expect(page.get_by_text(RANKED)).to_be_visible()
    expect(page.locator(".js-plotly-plot").first.locator(".scatterlayer .point")).to_have_count(
        54 + 18
    )


def test_samplings_joined_to_their_cycles_reach_a_fit(page, upload, reference):
    page.goto("/")
    upload(reference / "farm/shrimp_samplings.csv")
    expect(plot(page, "Days since first sampling")).to_be_visible()
    settle(page)
    upload(reference / "farm/shrimp_cycles.csv")
    expect(plot(page, "Days since stocking")).to_be_visible()
    expect(page.get_by_text("116 duplicates, 1 sampling before stocking")).to_be_visible()
    page.locator(".st-key-accept_undecided button:visible").click()
    expect(page.get_by_text("1,759 weights")).to_be_visible()
    page.get_by_role("button", name="Fit growth curves").click()
    expect(page.get_by_text(RANKED)).to_be_visible()
    expect(plot(page, "Days since stocking").locator(".point")).to_have_count(1759)
