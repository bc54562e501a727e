import pytest
from playwright.sync_api import expect

from tests.browser.driving import plot, settle


@pytest.mark.parametrize("device", [{"viewport": {"width": 360, "height": 740}}])
def test_a_phone_shows_eight_sliders_with_their_curve_and_the_whole_equation(page):
    page.goto("/guide")
    page.get_by_role("combobox", name="Curve").fill("Seasonal damped")
    page.get_by_role("option").first.click()
    expect(page.get_by_role("slider")).to_have_count(8 + 1)
    settle(page)
    curve = plot(page, "Length")
    curve.evaluate("curve => curve.scrollIntoView()")
    expect(curve).to_be_in_viewport(ratio=0.99)
    expect(page.get_by_test_id("stSlider").nth(7)).to_be_in_viewport(ratio=0.99)
    parts = page.locator(".katex-html > *")
    expect(parts.first).to_be_attached()
    assert all(
        0 <= box["x"] <= 360 - box["width"] for box in (p.bounding_box() for p in parts.all())
    )
