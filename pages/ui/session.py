"""The data that one browser tab has loaded. Nothing here is shared between users."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from growthcore.errors import DataError
from growthcore.report.settings import Settings
from growthcore.study.draft import Draft, open_files
from growthcore.study.examples import EXAMPLES, Example
from growthcore.study.files import Source
from growthcore.study.study import Study

_DRAFT = "draft"
_REFUSAL = "refusal"
_SETTINGS = "settings"

T = TypeVar("T")


def current_draft() -> Draft | None:
    draft: Draft | None = st.session_state.get(_DRAFT)
    return draft


def open_sources(*sources: Source) -> None:
    """Loads files. If one cannot be used, what was loaded stays, and `take_refusal` says why."""
    draft, refusals = open_files(sources, current_draft())
    if draft and draft.source in sources:
        st.session_state[_SETTINGS] = Settings()
    st.session_state[_DRAFT], st.session_state[_REFUSAL] = draft, " ".join(refusals)


def change(how: Callable[[Draft], Draft]) -> None:
    """The same, for any other step that may be refused."""
    try:
        st.session_state[_DRAFT] = how(require_draft())
    except DataError as error:
        st.session_state[_REFUSAL] = str(error)


def take_refusal() -> str | None:
    refusal: str | None = st.session_state.pop(_REFUSAL, None)
    return refusal


def choose(**choices: Any) -> None:
    """Changes how the loaded file is read."""
    if draft := current_draft():
        st.session_state[_DRAFT] = draft.choosing(**choices)


def current_settings() -> Settings:
    settings: Settings = st.session_state.setdefault(_SETTINGS, Settings())
    return settings


def choices_for(analysis: str, defaults: T) -> T:
    """One of the settings. Asking for it marks the analysis as one that the user ran."""
    choices: T = getattr(current_settings(), analysis) or defaults
    _keep(analysis, choices)
    return choices


def settle(analysis: str, **choices: Any) -> None:
    """Changes the choices of one analysis."""
    if before := getattr(current_settings(), analysis):
        _keep(analysis, replace(before, **choices))


def _keep(analysis: str, choices: Any) -> None:
    st.session_state[_SETTINGS] = replace(current_settings(), **{analysis: choices})


def remembered(name: str, inputs: tuple[object, ...], make: Callable[[], T]) -> T:
    """The last result under this name, if it was made from the same inputs."""
    last: tuple[tuple[object, ...], T] | None = st.session_state.get(f"last-{name}")
    if last is None or last[0] != inputs:
        last = st.session_state[f"last-{name}"] = (inputs, make())
    return last[1]


def require_draft() -> Draft:
    """With none, the page stops."""
    draft = current_draft()
    if draft is None:
        _show_empty_state(draft)
        st.stop()
    return draft


def require_study() -> Study:
    """The study, the same object until its file or columns change. With none, the page stops."""
    draft = require_draft()
    if draft.study is None:
        _show_empty_state(draft)
        st.stop()
    return draft.study


def _show_empty_state(draft: Draft | None) -> None:
    if draft:
        st.info("Your file needs a choice on the Data page first.")
    else:
        st.info("No data is loaded yet. Open your own spreadsheet, or try an example below.")
    if st.button("Go to the Data page", icon=":material/table:", type="primary"):
        st.switch_page("data.py")
    if not draft:
        show_examples()


def show_examples() -> None:
    st.subheader("Simulated examples", anchor=False)
    for column, example in zip(st.columns(len(EXAMPLES), border=True), EXAMPLES, strict=True):
        with column:
            example_button(example)
            st.caption(example.lesson)


def example_button(example: Example, then: Callable[[], None] | None = None) -> None:
    def open_example() -> None:
        open_sources(example.source())
        if then:
            then()

    st.button(
        example.title,
        key=f"example_{example.path.stem.removeprefix('simulated_')}",
        width="stretch",
        on_click=open_example,
    )
