from playwright.sync_api import expect

from tests.browser.driving import go_to, plot, press, settle


def test_the_tilapia_example_reaches_the_extended_result_in_two_clicks(page):
    page.goto("/")
    press(page, "Tilapia ponds")
    expect(page.get_by_role("button", name="Fit growth curves")).to_be_visible()
    go_to(page, "Gulland-Holt")
    expect(page.get_by_text("Each dot is the growth between")).to_be_in_viewport()
    expect(plot(page, "Mean length").locator(".textpoint")).to_have_text("L∞")
    expect(plot(page, "Change in growth").locator(".point")).to_have_count(4)

    page.get_by_role("tab", name="What if").click()
    sentence = page.get_by_text("under these conditions, and")
    before = sentence.inner_text()
    settle(page)
    page.get_by_role("slider").last.press("End")
    expect(sentence).not_to_have_text(before)

    page.get_by_label("Assume L∞").fill("30")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="If growth stops at 30 cm")).to_be_visible()


def test_real_shrimp_with_their_water_log(page, upload, reference):
    page.goto("/")
    upload([reference / f"farm/shrimp_{name}.csv" for name in ("water", "samplings", "cycles")])
    page.locator(".st-key-accept_undecided button:visible").click()
    expect(page.get_by_text("1,759 weights")).to_be_visible()
    go_to(page, "Gulland-Holt")
    for name in ("morning_temperature", "morning_do"):
        expect(plot(page, "Change in growth")).to_contain_text(f"{name}: from")
    page.get_by_role("tab", name="Details").click()
    for name in ("morning_temperature", "morning_do"):
        expect(page.get_by_text(f"Set aside in “{name}”")).to_contain_text("impossible readings")
