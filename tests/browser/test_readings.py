"""Record sheets go from the upload to every plot, with a click for each question."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import go_to, measured, plot, press, settle


@pytest.mark.parametrize(
    ("file", "points", "increments", "answers", "has_findings"),
    [
        ("real/jaula.xlsx", 504, 494, ["“pprom”", re.compile("^“sem”$")], False),
        ("small/sheet_per_pond.xlsx", 18, 15, [], False),
        ("real/rudd_mesocosm_french.csv", 160, 80, [], True),
    ],
)
def test_from_the_upload_to_every_plot(
    page, upload, reference, file, points, increments, answers, has_findings
):
    page.goto("/")
    upload(reference / "layouts" / file)
    for answer in answers:
        press(page, answer)
    expect(page.get_by_role("button", name="Fit growth curves")).to_be_in_viewport()
    expect(page.locator(".scatterlayer .point")).to_have_count(points)
    page.get_by_role("button", name="Fit growth curves").click()
    expect(page.locator("ul.legend")).to_be_attached()
    expect(measured(page.locator(".js-plotly-plot").first)).to_have_count(points)
    if has_findings:
        page.get_by_role("button", name="Keep all as typed").click()
    expect(plot(page, "/dt").locator(".js-line").first).to_be_attached()
    settle(page)
    go_to(page, "Diagnostics")
    expect(plot(page, "Residual").locator(".scatterlayer .point")).to_have_count(points)
    settle(page)
    go_to(page, "Gulland-Holt")
    expect(plot(page, "Mean ").locator(".scatterlayer .point")).to_have_count(increments)
    expect(page.get_by_text("unconfirmed")).to_have_count(0)


def test_a_role_is_changed_from_the_cells(page, upload):
    rows = "".join(f"{d},{p},{d + 1},{d + 20}\n" for p in "AB" for d in (0, 7, 14, 21))
    page.goto("/")
    upload("farm.csv", f"Day,Pond,Weight (g),Length (cm)\n{rows}".encode())
    expect(page.get_by_text("8 weights from 1 to 22 g")).to_be_visible()
    settle(page)
    cells = page.locator(".dvn-scroller").first
    cells.click(position={"x": cells.bounding_box()["width"] - 50, "y": 15})
    page.get_by_role("combobox", name="Role of").click()
    page.get_by_role("option", name="Size", exact=True).click()
    expect(page.get_by_text("8 lengths from 20 to 41 cm")).to_be_visible()
