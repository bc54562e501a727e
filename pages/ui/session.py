"""The data that one browser tab has loaded."""

import uuid
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.settings import Settings
from growthcore.errors import DataError
from growthcore.project_file import is_project, open_project
from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.examples import EXAMPLES, Example
from growthcore.reading.guessing.reading import Reading
from growthcore.reading.import_state import ImportState
from growthcore.reading.opening import open_files
from growthcore.reading.renewing import edits_lost, renewed
from growthcore.records.records import Records
from growthcore.text import listed, quoted
from ui.literal import literal

_DRAFT = "draft"
_REFUSAL = "refusal"
_SETTINGS = "settings"
_NEWS = "news"
WORK = "work"
TYPED = "Typed data"
_MEANINGS = ("time", "size", "time_unit", "size_unit", "size_kind", "size_is")

T = TypeVar("T")


def current_draft() -> ImportState | None:
    draft: ImportState | None = st.session_state.get(_DRAFT)
    return draft


def open_sources(*sources: Source) -> None:
    """Loads files. If one cannot be used, what was loaded stays, and `show_outcome` says why."""
    if project := next(filter(is_project, sources), None):
        if open_saved(project):
            # Data that comes with a project is a newer copy of its own.
            renew(*(source for source in sources if source is not project))
        return
    draft, refusals = open_files(sources, current_draft())
    if draft and draft.source in sources:
        _begin(draft, Settings())
    elif draft and (before := current_draft()) and (lost := edits_lost(before, draft)):
        st.session_state[_NEWS], st.session_state[WORK] = lost, uuid.uuid4().hex
    st.session_state[_DRAFT], st.session_state[_REFUSAL] = draft, " ".join(refusals)


def renew(*sources: Source) -> None:
    """Swaps in newer copies of the loaded files."""
    for source in sources:
        try:
            st.session_state[_DRAFT], st.session_state[_NEWS] = renewed(require_draft(), source)
            st.session_state[WORK] = uuid.uuid4().hex
        except DataError as error:
            st.session_state[_REFUSAL] = f"{quoted(source.name)} was not swapped in. {error}"


def open_linked_example() -> None:
    """As in /forecast?example=shrimp_ponds. It then leaves the address, for a reload's sake."""
    name = st.query_params.pop("example", None)
    if name is None:
        return
    if example := next((example for example in EXAMPLES if example.key == name), None):
        open_example(example)
    else:
        known = listed((example.key for example in EXAMPLES), "or")
        st.session_state[_REFUSAL] = f"There is no example {quoted(name)}. Link to {known}."


def change(how: Callable[[ImportState], ImportState]) -> None:
    """The same, for any other step that may be refused."""
    try:
        st.session_state[_DRAFT] = how(require_draft())
    except DataError as error:
        st.session_state[_REFUSAL] = str(error)


def refuse(error: DataError) -> None:
    """From a widget's callback, which has no place on the page of its own."""
    st.toast(literal(str(error)), icon=":material/error:", duration="long")


def show_outcome() -> None:
    """What came of the last attempt to open something."""
    if news := st.session_state.pop(_NEWS, None):
        st.success(literal(news), icon=":material/check:")
    if refusal := st.session_state.pop(_REFUSAL, None):
        st.error(literal(refusal), icon=":material/error:")


def choose(**choices: Any) -> None:
    """Changes how the loaded file is read."""
    _reread(lambda draft: draft.choosing(**choices))


def confirm(reading: Reading) -> None:
    _reread(lambda draft: draft.confirming(reading))


def _reread(how: Callable[[ImportState], ImportState]) -> None:
    if before := current_draft():
        after = st.session_state[_DRAFT] = how(before)
        if any(getattr(before.recipe, n) != getattr(after.recipe, n) for n in _MEANINGS):
            st.session_state[_SETTINGS] = current_settings().without_quantities()


def current_settings() -> Settings:
    settings: Settings = st.session_state.setdefault(_SETTINGS, Settings())
    return settings


def choices_for(analysis: str, defaults: T) -> T:
    """One of the settings. Asking for it marks the analysis as one that the user ran."""
    choices: T = getattr(current_settings(), analysis) or defaults
    keep(analysis, choices)
    return choices


def settle(analysis: str, **choices: Any) -> None:
    """Changes the choices of one analysis."""
    if before := getattr(current_settings(), analysis):
        keep(analysis, replace(before, **choices))


def keep(analysis: str, choices: Any) -> None:
    st.session_state[_SETTINGS] = replace(current_settings(), **{analysis: choices})


@st.cache_resource(scope="session", show_spinner=False)
def _results() -> dict[str, tuple[tuple[object, ...], Any]]:
    """Unlike the session's state, this is let go as soon as its tab is gone."""
    return {}


def remembered(name: str, inputs: tuple[object, ...], make: Callable[[], T]) -> T:
    """The last result under this name, if it was made from the same inputs."""
    results = _results()
    last: tuple[tuple[object, ...], T] | None = results.get(name)
    if last is None or last[0] != inputs:
        last = results[name] = (inputs, make())
    return last[1]


@st.cache_resource(show_spinner=False)
def shared_examples() -> dict[str, tuple[ImportState, FitCache]]:
    """The examples as they come, with their results: the only things that users share."""
    drafts = {example.key: ImportState.open(example.source()) for example in EXAMPLES}
    return {key: (draft, FitCache(draft.finished())) for key, draft in drafts.items()}


def _begin(draft: ImportState, settings: Settings) -> None:
    """New work, which the browser keeps apart from the work before."""
    st.session_state[_DRAFT], st.session_state[_SETTINGS] = draft, settings
    st.session_state[WORK] = uuid.uuid4().hex


def open_example(example: Example) -> None:
    _begin(shared_examples()[example.key][0], Settings())


def open_blank() -> None:
    _begin(ImportState.of(Files(Source(TYPED, b"Date,Pond,Weight (g)\n")), Recipe()), Settings())


def open_saved(project: Source) -> bool:
    try:
        draft, settings = open_project(project.content, unfinished=True)
    except DataError as error:
        st.session_state[_REFUSAL] = f"{quoted(project.name)} was not opened. {error}"
        return False
    if draft.source.simulated and not draft.files.others:
        same = (each for each, _ in shared_examples().values() if _is_same(each, draft))
        draft = next(same, draft)
    _begin(draft, settings)
    return True


def _is_same(one: ImportState, other: ImportState) -> bool:
    return (one.recipe, one.source.content) == (other.recipe, other.source.content)


def require_draft(meanwhile: Callable[[], None] = lambda: None) -> ImportState:
    """With none, the page shows what needs no file, and stops."""
    draft = current_draft()
    if draft is None:
        _show_empty_state(draft)
        meanwhile()
        st.stop()
    return draft


def require_records() -> Records:
    """The study, the same object until its file or columns change. With none, the page stops."""
    draft = require_draft()
    if draft.records is None:
        _show_empty_state(draft)
        st.stop()
    return draft.records


def _show_empty_state(draft: ImportState | None) -> None:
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
    columns = [*st.columns(3, border=True), *st.columns(3, border=True)]
    for column, example in zip(columns, EXAMPLES, strict=True):
        with column:
            example_button(example)
            st.caption(example.lesson)


def example_button(example: Example, then: Callable[[], None] | None = None) -> None:
    def clicked() -> None:
        open_example(example)
        if then:
            then()

    st.button(
        example.title,
        key=f"example_{example.key}",
        width="stretch",
        on_click=clicked,
    )
