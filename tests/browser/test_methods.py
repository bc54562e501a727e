from playwright.sync_api import expect

from tests.browser.driving import clipboard


def test_the_methods_and_their_bibtex_are_copied_over_plain_http(page, room):
    page.goto(f"{room}/report?example=seabass")
    page.get_by_role("button", name="Copy the text").click()
    expect(page.get_by_text("The text is copied")).to_be_visible()
    text, html = clipboard(page)
    assert "Von Bertalanffy (Ricker 1975)" in text
    assert "\n\nRicker, W. E. (1975). Computation" in text
    assert html == ""
    page.get_by_text("Read the methods and references").click()
    page.get_by_role("button", name="Copy the references as BibTeX").click()
    expect(page.get_by_text("The references are copied")).to_be_visible()
    assert "@article{ricker1975," in clipboard(page)[0]
