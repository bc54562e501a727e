"""The frame around every page: settings, navigation, the sidebar, and the last word on errors."""

import logging
from pathlib import Path

import streamlit as st

from growthcore.errors import DataError, message_of
from growthcore.text import translate
from ui.browser import keep_work
from ui.literal import literal
from ui.patience import interruptible_run
from ui.session import current_import, current_settings, open_linked_example, show_outcome
from ui.sidebar import show_loaded

st.set_page_config(page_icon="🐟", layout="wide", initial_sidebar_state=230)
st.html(Path(__file__).with_suffix(".css"))

data = st.Page(
    "data.py", title=translate("Data"), icon=":material/table:", url_path="start", default=True
)
analyses = [
    st.Page("fit.py", title=translate("Fit"), icon=":material/show_chart:"),
    st.Page("diagnostics.py", title=translate("Diagnostics"), icon=":material/troubleshoot:"),
    st.Page("compare.py", title=translate("Compare"), icon=":material/compare_arrows:"),
    st.Page(
        "gulland_holt.py",
        title=translate("Gulland-Holt"),
        icon=":material/trending_down:",
        url_path="gulland-holt",
    ),
    st.Page("ponds.py", title=translate("Ponds"), icon=":material/water:"),
    st.Page("forecast.py", title=translate("Forecast"), icon=":material/event:"),
    st.Page("report.py", title=translate("Report"), icon=":material/description:"),
    st.Page("guide.py", title=translate("Model guide"), icon=":material/menu_book:"),
]
# The default page lives at "/" whatever its url_path, so /data needs a page of its own.
data_link = st.Page(
    lambda: st.switch_page(data), title=translate("Data"), url_path="data", visibility="hidden"
)
page = st.navigation([data, *analyses, data_link])
st.set_page_config(page_title=f"{page.title} · growthcore")
is_data_page = page.url_path in (data.url_path, data_link.url_path)

try:
    open_linked_example()
    is_welcome = is_data_page and current_import() is None
    st.title(
        translate("Growth curves from your spreadsheet") if is_welcome else page.title, anchor=False
    )
    keep_work()
    show_loaded()
    with st.container():
        show_outcome()
    before = current_settings()
    with interruptible_run():
        page.run()
    if current_settings() != before:
        # A first visit marks an analysis as one for the report.
        keep_work("second-keeper")
except DataError as error:
    st.error(literal(message_of(error)), icon=":material/error:")
    loaded = current_import()
    if loaded and loaded.records and (loaded.records.doubts or loaded.records.undecided):
        st.page_link(data, label=translate("An open question on the Data page may be the cause."))
except Exception:
    logging.getLogger("growthcore").exception("The page %s failed", page.title)
    st.error(
        translate(
            "Something went wrong on this page, through no fault of yours. Your data is still "
            "loaded: undo your last choice, or open another page. The details are in the terminal."
        ),
        icon=":material/error:",
    )
