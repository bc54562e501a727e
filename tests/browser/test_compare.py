from playwright.sync_api import expect

from tests.browser.driving import clipboard, go_to, plot, press


def test_scallops_are_compared_by_treatment_with_the_tank_as_the_replicate(page, upload, reference):
    page.goto("/")
    upload(reference / "farm/scallop_individuals.csv")
    expect(page.get_by_role("button", name="Fit growth curves")).to_be_visible()
    go_to(page, "Compare")
    expect(page.get_by_role("heading", name="No clear difference")).to_be_in_viewport()
    expect(plot(page, "Treatment").locator(".legendtext").first).to_have_text("Low OA")
    expect(page.get_by_text("“High OA” is not compared")).to_be_attached()
    page.get_by_role("tab", name="Details").click()
    expect(page.get_by_text("counts once. The log of")).to_be_attached()
    page.get_by_role("tab", name="Curves").click()
    expect(plot(page, "dL/dt")).to_be_attached()


def test_a_trial_is_planned_with_no_file_and_then_from_a_dose_trial(page, room):
    page.goto(f"{room}/compare")
    expect(page.get_by_text("It needs sizes from two or more treatments")).to_be_visible()
    expect(page.get_by_text("give each 7 tanks")).to_be_attached()
    page.get_by_label("Difference to find").fill("20")
    page.keyboard.press("Enter")
    page.wait_for_function("sessionStorage['growthcore-notes']?.includes('20')")
    page.reload()
    expect(page.get_by_text("difference of 20%")).to_be_attached()
    press(page, "Lysine doses")
    expect(page.get_by_role("heading", name="levelled off somewhere")).to_be_in_viewport()
    page.get_by_role("tab", name="Paper's table").click()
    expect(page.get_by_role("cell", name="FCR")).to_be_visible()
    page.get_by_role("button", name="Copy for Word or Excel").click()
    expect(page.get_by_text("The table is copied")).to_be_visible()
    text, html = clipboard(page)
    assert "\nFCR\t" in text
    assert "<td>FCR</td>" in html
    page.get_by_role("tab", name="Next trial").click()
    page.get_by_label("Difference to find").fill("5")
    page.keyboard.press("Enter")
    expect(page.get_by_text("difference of 5% among 6 treatments")).to_be_visible()
    the_methods_and_their_bibtex_are_copied(page)


def the_methods_and_their_bibtex_are_copied(page):
    go_to(page, "Report")
    page.get_by_role("button", name="Copy the text").click()
    expect(page.get_by_text("The text is copied")).to_be_visible()
    text, html = clipboard(page)
    assert "Each tank counts once" in text
    assert "\n\nZar, J. H. (1984). Biostatistical analysis" in text
    assert html == ""
    page.get_by_text("Read the methods and references").click()
    page.get_by_role("button", name="Copy the references as BibTeX").click()
    expect(page.get_by_text("The references are copied")).to_be_visible()
    assert "@book{zar1984," in clipboard(page)[0]


def test_models_are_ranked_over_many_crops_with_progress(page, upload, reference):
    page.goto("/")
    upload(reference / "forecast/crops.csv")
    expect(page.get_by_role("button", name="Fit growth curves")).to_be_visible()
    go_to(page, "Compare")
    page.get_by_role("tab", name="Models").click()
    expect(page.get_by_text("of 100…")).to_be_visible()
    expect(page.get_by_text("Friedman's")).to_be_visible(timeout=240_000)
