"""The frame around every page: settings, navigation, the sidebar, and the last word on errors."""

import logging

import streamlit as st

from growthcore.errors import DataError, message_of
from growthcore.presenting.wording import in_the_words_of
from growthcore.text import translate
from growthcore.workers.pool import WorkerError
from growthcore.workers.sharing import workers_for_a_page
from ui.browser import keep_work
from ui.language import choose_language, in_users_language, take_linked_language
from ui.literal import literal
from ui.loading import load_arrivals, open_linked_example
from ui.look import apply_look
from ui.navigation import data_page, is_data_page, navigate
from ui.patience import interruptible_run
from ui.room import offer_the_room
from ui.session import current_import, current_settings, session_id, show_outcome
from ui.sidebar import show_loaded


def show(page: st.Page) -> None:
    """Draw the page, with what surrounds it."""
    is_welcome = is_data_page(page) and current_import() is None
    st.title(
        translate("Growth curves from your spreadsheet") if is_welcome else page.title, anchor=False
    )
    keep_work()
    choose_language()
    show_loaded()
    offer_the_room()
    with st.container():
        show_outcome()
    before = current_settings()
    with workers_for_a_page(session_id()):
        page.run()
    if current_settings() != before:
        # A first visit marks an analysis as one for the report.
        keep_work("second-keeper")


def show_or_explain() -> None:
    """Draw the page that was asked for, or else say what went wrong."""
    try:
        load_arrivals()
        open_linked_example()
        loaded = current_import()
        with in_the_words_of(loaded.records if loaded else None):
            show(navigate())
    except DataError as error:
        st.error(literal(message_of(error)), icon=":material/error:")
        loaded = current_import()
        if loaded and loaded.records and (loaded.records.doubts or loaded.records.undecided):
            label = translate("An open question on the Data page may be the cause.")
            st.page_link(data_page(), label=label)
    except WorkerError as error:
        st.error(literal(error.message), icon=":material/error:")
        st.button(translate("Try again"), type="primary", icon=":material/refresh:")
    except Exception:
        logging.getLogger("growthcore").exception("A page failed")
        st.error(
            translate(
                "Something went wrong on this page, through no fault of yours. Your data is still "
                "loaded: undo your last choice, or open another page. The details are in the "
                "terminal."
            ),
            icon=":material/error:",
        )


st.set_page_config(page_icon="🐟", layout="wide", initial_sidebar_state=230)
take_linked_language()
with interruptible_run(), in_users_language():
    apply_look()
    show_or_explain()
