"""The menu of pages, grouped by what the user has come to do."""

import streamlit as st

from growthcore.text import translate


def data_page() -> st.Page:
    """The first page, where files are opened."""
    return _page("data.py", translate("Data"), "table", url_path="start", default=True)


def is_data_page(page: st.Page) -> bool:
    """Whether a page is the first one, under either of its addresses."""
    return page.url_path in ("", "data")


def navigate() -> st.Page:
    """Show the menu, and give the page that the user is on."""
    data = data_page()
    # The default page lives at "/" whatever its url_path, so /data needs a page of its own.
    data_link = st.Page(
        lambda: st.switch_page(data), title=translate("Data"), url_path="data", visibility="hidden"
    )
    tasks = {
        "": [data, data_link],
        translate("Describe growth"): [
            _page("fit.py", translate("Fit"), "show_chart"),
            _page("diagnostics.py", translate("Diagnostics"), "troubleshoot"),
            _page("gulland_holt.py", translate("Gulland-Holt"), "trending_down", "gulland-holt"),
        ],
        translate("Judge a trial"): [_page("compare.py", translate("Compare"), "compare_arrows")],
        translate("Run the farm"): [
            _page("ponds.py", translate("Ponds"), "water"),
            _page("forecast.py", translate("Forecast"), "event"),
        ],
        translate("Share and learn"): [
            _page("report.py", translate("Report"), "description"),
            _page("guide.py", translate("Model guide"), "menu_book"),
        ],
    }
    page = st.navigation(tasks, expanded=True)
    st.set_page_config(page_title=f"{page.title} · growthcore")
    return page


def _page(
    script: str, title: str, icon: str, url_path: str | None = None, default: bool = False
) -> st.Page:
    icon = f":material/{icon}:"
    return st.Page(script, title=title, icon=icon, url_path=url_path, default=default)
