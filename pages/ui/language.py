"""Each user's language: from the link, the sidebar, an earlier visit, or else the browser."""

import os
from contextlib import AbstractContextManager

import streamlit as st

from growthcore.cli.app import LANGUAGE_VARIABLE
from growthcore.presenting.catalogues import code_in, language_for, language_names
from growthcore.text import translate
from growthcore.text.languages import ENGLISH, in_language

_CHOSEN = "language"
_MENU = "language-menu"
_COOKIE = "growthcore-language"
_SECONDS_IN_A_YEAR = 365 * 24 * 3600


def take_linked_language() -> None:
    """Take `?lang=es` as a choice, and out of the address, so that it does not undo a later one."""
    if code := code_in(st.query_params.pop("lang", None)):
        st.session_state[_CHOSEN] = code


def users_language() -> str:
    """The code of this user's language."""
    chosen = st.session_state.get(_CHOSEN), st.context.cookies.get(_COOKIE)
    tags = (*chosen, os.environ.get(LANGUAGE_VARIABLE), st.context.locale)
    return next(filter(None, map(code_in, tags)), ENGLISH.code)


def in_users_language() -> AbstractContextManager[None]:
    """Write in this user's language. A widget's callback runs before its page, and needs it too."""
    return in_language(language_for(users_language()))


def choose_language() -> None:
    """Show the menu of languages, and tell the browser which one is in use."""
    code = users_language()
    names = language_names()
    st.session_state[_MENU] = code
    st.sidebar.selectbox(
        translate("Language"),
        list(names),
        format_func=names.__getitem__,
        icon=":material/language:",
        key=_MENU,
        on_change=lambda: st.session_state.update({_CHOSEN: st.session_state[_MENU]}),
        label_visibility="collapsed",
        filter_mode=None,
    )
    if code != ENGLISH.code:
        st.sidebar.caption(
            translate("Model-translated, and not yet reviewed by native speakers."),
            help=translate(
                "An AI model made this translation. If a sentence seems wrong, check it in "
                "English. The manual's page on languages, docs/languages.md, says how to correct a "
                "sentence or add a language."
            ),
        )
    # The code is one of our own, and never the user's text.
    script = f'document.documentElement.lang = "{code}";'
    if _CHOSEN in st.session_state:
        lasting = f"max-age={_SECONDS_IN_A_YEAR}; path=/; samesite=lax"
        script += f'document.cookie = "{_COOKIE}={code}; {lasting}";'
    with st.sidebar.container(key="language-script"):
        st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)
