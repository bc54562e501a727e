"""A student answers a reviewer: an equation of their own, and a figure of it."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.driving import download, settle


def type_into(page, placeholder, text):
    settle(page)
    box = page.get_by_placeholder(placeholder)
    box.fill(text)
    box.press("Enter")


def test_a_typed_equation_becomes_an_85_mm_figure(page, tmp_path):
    page.goto("/fit?example=seabass")
    expect(page.locator("ul.legend")).to_be_visible()
    page.get_by_role("button", name="Models").click()
    page.get_by_role("tab", name="Your equation").click()
    type_into(page, "Linf*", "Linf*(1 - exp(-(Kt)^c)")
    expect(page.get_by_text("never closed")).to_be_visible()
    type_into(page, "Linf*", "Mine *<b>: Linf*(1 - exp(-(K*(t - t0))^c)); t0 = -10")
    expect(page.get_by_text("To be estimated: L∞ (mm), K (per day) and c.")).to_be_visible()
    expect(page.locator(".katex").first).to_be_visible()
    expect(page.locator(".katex-error")).to_have_count(0)
    page.get_by_role("button", name="Add and fit").click()
    expect(page.locator("ul.legend")).to_contain_text("Mine *<b>")
    page.keyboard.press("Escape")

    page.get_by_text("Figure for a paper").click()
    page.get_by_text("Black and white").click()
    page.get_by_text("Your own axis titles and names").click()
    type_into(page, "Length (mm)", "Total length (mm)")
    preview = page.get_by_alt_text("The figure as it will be saved")
    expect(preview).to_have_attribute("src", re.compile("Total%20length"))

    svg = ElementTree.parse(download(page, "Download SVG", tmp_path)).getroot()
    texts = {"".join(text.itertext()): text for text in svg.iterfind(".//{*}text")}
    assert svg.get("width") == "85mm"
    assert {"Total length (mm)", "Mine *<b>", "a", "b", "c"} <= set(texts)
    assert "font-size: 10.67px" in texts["Total length (mm)"].get("style")  # 8 points, in pixels.
    for kind in ("PNG", "TIFF"):
        image = Image.open(download(page, f"Download {kind}", tmp_path))
        assert (image.format, image.mode, image.width) == (kind, "L", 1004)
        assert [float(dpi) for dpi in image.info["dpi"]] == pytest.approx([300, 300], abs=0.01)
        assert 0.02 < (np.asarray(image) < 128).mean() < 0.3
