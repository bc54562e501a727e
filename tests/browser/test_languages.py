"""Two users of one server read two languages, in a room that is served over plain http."""

import base64
import io

import pytest
import segno
from playwright.sync_api import expect

from growthcore.presenting.catalogues import language_for
from growthcore.text import render, say
from tests.browser.driving import settle


def written(sentence, code):
    return render(say(sentence), language_for(code))


def choose_language(page, name):
    settle(page)
    page.get_by_test_id("stSidebar").get_by_role("combobox").first.click()
    page.get_by_role("option", name=name).click()


@pytest.mark.parametrize("device", [{"locale": "es-EC"}])
def test_each_user_has_a_language_that_is_remembered(page, browser, room):
    headline = page.get_by_role("heading", level=3).first
    page.goto(f"{room}/fit?example=shrimp_ponds")
    expect(headline).to_contain_text("17,7 g")
    expect(page.get_by_role("heading", level=1)).to_have_text("Ajuste")
    expect(page.get_by_text(written("Shrimp ponds", "es"))).to_be_visible()
    unreviewed = written("Model-translated, and not yet reviewed by native speakers.", "es")
    expect(page.get_by_text(unreviewed)).to_be_visible()

    with browser.new_context(locale="es-EC") as context:
        other = context.new_page()
        other.goto(f"{room}/forecast?example=shrimp_ponds&lang=vi")
        expect(other.get_by_role("heading", level=3).first).to_contain_text("10 tháng 6")
        expect(other.locator(".xtick").filter(has_text="Tháng 6").first).to_be_attached()
        expect(other.locator("html")).to_have_attribute("lang", "vi")

    choose_language(page, "English")
    expect(headline).to_contain_text("The animals reached 17.7 g")
    page.wait_for_function("document.cookie.includes('growthcore-language=en')")
    page.reload()
    expect(headline).to_contain_text("The animals reached 17.7 g")


def test_the_trainer_shows_a_qr_code_and_downloads_are_explained(page, room):
    page.goto(f"{room}/report?example=seabass&lang=id")
    keep = "Chrome may ask whether to keep a file from here. Choose Keep."
    expect(page.get_by_text(written(keep, "id"))).to_be_visible()
    settle(page)
    page.get_by_role("button", name=written("Invite the room", "id")).click()
    link = f"{room}/?example=shrimp_ponds&lang=id"
    expect(page.get_by_text(link)).to_be_visible()
    code = io.BytesIO()
    segno.make(link, micro=False).save(code, "png", scale=12)
    shown = page.get_by_alt_text(written("A QR code of the link", "id")).get_attribute("src")
    assert base64.b64decode(shown.partition(",")[2]) == code.getvalue()
