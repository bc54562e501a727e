import pytest
from playwright.sync_api import expect

from tests.browser.driving import go_to, plot, settle


@pytest.fixture
def points(page, upload):
    """The Diagnostics page's points, of which the sixth is three times too large."""
    sizes = [(2 + day / 5 + day % 3 / 9) * (3 if day == 35 else 1) for day in range(0, 99, 7)]
    rows = (f"{7 * week},{size:.2f}" for week, size in enumerate(sizes))
    page.goto("/")
    upload("slip.csv", "\n".join(["day,weight_g", *rows]).encode())
    expect(page.get_by_role("button", name="Fit growth curves")).to_be_visible()
    go_to(page, "Diagnostics")
    expect(page.get_by_role("alert").get_by_text("far from the curve (row 7)")).to_be_visible()
    expect(page.get_by_role("cell", name="Plausibility")).to_be_attached()
    settle(page)
    return plot(page, "Weight (g)").locator(".scatterlayer .point")


def centre(point):
    box = point.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_clicked_point_is_excluded_and_the_fit_changes(page, points):
    before = plot(page, "Weight (g)").locator(".js-line").get_attribute("d")
    page.mouse.move(*centre(points.nth(5)))
    expect(page.locator(".hovertext")).to_contain_text("row 7")
    page.mouse.click(*centre(points.nth(5)))
    page.get_by_role("button", name="Exclude 1 point").click()
    expect(page.get_by_text("No point lies further")).to_be_visible()
    expect(plot(page, "Weight (g)").locator(".js-line")).not_to_have_attribute("d", before)

    go_to(page, "Fit")
    expect(page.locator("ul.legend").get_by_text("Excluded")).to_be_visible()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("14 measurements")
    page.get_by_role("button", name="Restore all").click()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("15 measurements")


def lasso(page, left, top, right, bottom):
    page.mouse.move(left, top)
    page.mouse.down()
    for x, y in ((right, top), (right, bottom), (left, bottom), (left, top + 2)):
        page.mouse.move(x, y, steps=8)
    page.mouse.up()


def test_a_lasso_excludes_and_restores(page, points):
    page.get_by_text("Lasso", exact=True).click()
    settle(page)
    expect(page.locator(".modebar-btn.active[data-val=lasso]")).to_have_count(2)
    (left, bottom), (right, top) = centre(points.nth(8)), centre(points.nth(10))
    outline = (left - 9, top - 15, right + 9, bottom + 15)
    lasso(page, *outline)
    page.get_by_role("button", name="Exclude 3 points").click()
    expect(page.get_by_text("3 points excluded")).to_be_visible()
    settle(page)
    crosses = plot(page, "Weight (g)").locator(".scatterlayer .trace").nth(1).locator(".point")
    expect(crosses).to_have_count(3)
    x, y = centre(crosses.nth(1))
    lasso(page, x - 12, y - 20, x + 12, y + 20)
    page.get_by_role("button", name="Restore 1 point").click()
    expect(page.get_by_text("2 points excluded")).to_be_visible()
