import re

import pandas as pd
from playwright.sync_api import expect

from growthcore.presenting.export.manager_sheet import as_manager_sheet
from growthcore.reading.examples import EXAMPLES
from tests import farms
from tests.browser.driving import go_to, plot, press, settle
from tests.projects import project_of

ROW_PIXELS = 35


def test_from_the_shrimp_example_to_a_harvest_date(page):
    page.goto("/ponds")
    press(page, "Shrimp ponds")
    expect(page.get_by_test_id("stMetric").filter(has_text="Biomass")).to_be_in_viewport()

    go_to(page, "Forecast")
    expect(plot(page, "80% range")).to_be_in_viewport()
    page.get_by_label("Target weight (g)").fill("23")
    page.keyboard.press("Enter")
    date = re.compile(r"should reach 23 g around \d+ (June|July) 2025")
    expect(page.get_by_role("heading", name=date)).to_be_in_viewport()
    expect(page.get_by_test_id("stMetric").filter(has_text="forecast error")).to_be_in_viewport()

    page.get_by_role("tab", name="On a date").click()
    expect(page.get_by_text("P3 should average")).to_be_visible()


def test_a_weeks_work_on_a_workbook(page, upload):
    this_week = pd.read_excel(EXAMPLES[-1].path, sheet_name=None, engine="calamine")
    last_week = {
        name: table[table["Date"] <= "2026-03-09"] if "Date" in table else table
        for name, table in this_week.items()
    }
    page.goto("/")
    upload("week 11.xlsx", farms.workbook(last_week).content)
    expect(page.get_by_text("35 crops were found in 12 ponds.")).to_be_visible()
    go_to(page, "Ponds")
    expect(page.get_by_role("heading", name=re.compile("“P7” is behind"))).to_be_in_viewport()
    page.get_by_label("Target weight (g)").fill("24")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Reaches 24 g").first).to_be_attached()
    settle(page)

    go_to(page, "Data")
    expect(page.get_by_text("35 crops were found in 12 ponds.")).to_be_visible()
    renamed = {f"{name} 12": table for name, table in this_week.items()}
    upload("week 12.xlsx", farms.workbook(renamed).content)
    expect(page.get_by_text("is a newer copy, and keeps your choices")).to_be_visible()
    go_to(page, "Ponds")
    expect(page.get_by_role("heading", name=re.compile("“P3” is losing animals"))).to_be_visible()
    expect(page.get_by_label("Target weight (g)")).to_have_value("24")

    expect(plot(page, "P3")).to_be_attached()
    settle(page)
    second_row = {"x": 30, "y": 2.5 * ROW_PIXELS}
    crops = page.get_by_test_id("stDataFrame").first
    # The grid learns which cell is meant from the pointer's moves, and not from the click.
    crops.hover(position=second_row)
    crops.click(position=second_row, delay=100)
    expect(plot(page, "P7")).to_be_attached()
    with page.expect_download() as download:
        page.get_by_role("button", name="Sheet for the manager").click()
    sheet = download.value.path().read_text("utf-8")
    assert "16 March 2026" in sheet
    assert "Reaches 24 g" in sheet


def test_the_managers_sheet_for_twenty_ponds_prints_on_one_page(page):
    days = farms.farm_days(20).drop(columns=["began", "alive", "Dead"])
    days["Pond"] = "<b>North field</b> " + days["Pond"]
    # A log that stops early, and no counts, give the sheet all of its small print.
    days["Feed (kg)"] = days["Feed (kg)"].where(days["Date"] < "2026-03-01")
    page.set_content(as_manager_sheet(project_of(days)))
    expect(page.get_by_role("cell", name="<b>North field</b> P20")).to_be_visible()
    pdf = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == 1
