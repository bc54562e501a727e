"""What fits on a laptop's first screen and on a phone, and whether everyone can use it."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from growthcore.reading.examples import EXAMPLES
from tests.browser.driving import settle

LAPTOP = {"viewport": {"width": 1366, "height": 768}}
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
ROUTES = (
    "",
    "fit",
    "diagnostics",
    "gulland-holt",
    "compare",
    "ponds",
    "forecast",
    "report",
    "guide",
)
# Streamlit's own menu wraps the items of its list in sections. These rules and elements are its.
STREAMLITS_OWN = {"list": ["stSidebarNavItems"], "listitem": ['<li class="st-emotion']}


def drawn(page):
    """Wait until the page has run, and the browser has drawn all of its plots."""
    expect(page.get_by_role("heading", level=1)).to_be_attached()
    settle(page)
    expect(page.get_by_test_id("stSkeleton")).to_have_count(0)
    expect(page.locator(".stPlotlyChart:visible:not(:has(.main-svg))")).to_have_count(0)


def turn_to(page, route):
    """Open another page without loading the dashboard again, whether or not the menu is folded."""
    before = page.title()
    link = page.locator(f"[data-testid=stSidebarNavLink][href$='/{route}']")
    link.dispatch_event("click")
    page.wait_for_function("before => document.title != before", arg=before)
    drawn(page)


def expect_wide_plots(page):
    """The drawing areas are at least 240 px wide, and the page does not scroll sideways."""
    page.wait_for_function(
        """() => [...document.querySelectorAll(".stPlotlyChart .xy .nsewdrag")]
            .map(area => area.getBoundingClientRect())
            .every(box => box.width == 0 || (box.width >= 240 && box.right <= 360))""",
        timeout=20_000,
    )
    main = page.get_by_test_id("stMain")
    assert main.evaluate("main => main.scrollWidth - main.clientWidth") == 0


@pytest.mark.parametrize("example", [example.key for example in EXAMPLES])
def test_fit_answers_on_the_first_screen_and_keeps_its_width_on_a_phone(page, example):
    page.goto(f"/fit?example={example}")
    plots = page.locator(".js-plotly-plot")
    expect(plots).to_have_count(3)
    drawn(page)
    headline = page.get_by_role("heading", level=3)
    assert len(headline.inner_text().split()) <= 18
    tiles = page.get_by_test_id("stMetric").all()
    assert 3 <= len(tiles) <= 5
    for part in (headline, *tiles, *plots.all(), page.locator("ul.legend")):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert page.locator(".legend [data-curve]").count() >= 3
    expect(page.locator(".legendtext")).to_have_count(0)

    page.set_viewport_size(PHONE["viewport"])
    expect(page.get_by_test_id("stExpandSidebarButton")).to_be_visible()
    expect(plots.locator(".nsewdrag")).to_have_count(3)
    expect_wide_plots(page)


@pytest.mark.parametrize("device", [PHONE])
@pytest.mark.parametrize("example", [example.key for example in EXAMPLES])
@pytest.mark.sweep(2)
def test_every_page_fits_a_phone(page, example):
    page.goto(f"/?example={example}")
    drawn(page)
    expect_wide_plots(page)
    for route in ROUTES[1:]:
        turn_to(page, route)
        expect_wide_plots(page)
        expect(page.locator(".modebar:visible")).to_have_count(0)


@pytest.mark.parametrize("device", [PHONE])
def test_a_swipe_over_a_plot_scrolls_the_page_and_the_menu_is_named(page):
    page.goto("/fit?example=seabass")
    expect(page.locator(".nsewdrag")).to_have_count(3)
    drawn(page)
    menu = page.get_by_test_id("stExpandSidebarButton")
    assert "Menu" in menu.evaluate("button => getComputedStyle(button, '::after').content")

    area = page.locator(".nsewdrag").first
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    touch = page.context.new_cdp_session(page)
    for step, kind in enumerate(["touchStart", *["touchMove"] * 10]):
        points = [{"x": x, "y": y - 15 * step}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_function(
        "top => document.querySelector('.nsewdrag').getBoundingClientRect().top < top - 80",
        arg=box["y"],
        timeout=20_000,
    )


def serious_faults(page):
    options = {"resultTypes": ["violations"]}
    violations = Axe().run(page, options=options).response["violations"]
    return [
        (violation["id"], node["html"][:200], node["failureSummary"])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
        if not any(own in node["html"] for own in STREAMLITS_OWN.get(violation["id"], ()))
    ]


@pytest.mark.parametrize(
    "device",
    [LAPTOP | {"color_scheme": theme} for theme in ("light", "dark")],
    ids=["light", "dark"],
)
def test_axe_finds_no_serious_fault(page):
    page.goto("/")
    drawn(page)
    faults = {"welcome": serious_faults(page)}
    page.goto("/?example=shrimp_ponds")
    drawn(page)
    faults["data"] = serious_faults(page)
    for route in ROUTES[1:]:
        turn_to(page, route)
        faults[route] = serious_faults(page)
    assert {route: found for route, found in faults.items() if found} == {}
