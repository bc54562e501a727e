"""What one browser tab holds: its import, its choices, and its results."""

import uuid
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.settings import Settings
from growthcore.errors import DataError, message_of
from growthcore.reading.guessing.reading import Reading
from growthcore.reading.import_state import ImportState
from growthcore.records.findings import Finding
from growthcore.text import Text, paragraph
from ui.literal import literal

# Keys of the session.
_IMPORT = "import"
_REFUSAL = "refusal"
_SETTINGS = "settings"
_NEWS = "news"
PROJECT_ID = "work"
"""The key of an id under which the browser keeps this project apart from others."""
# The choices of an import that change what a typed size or time means.
_MEANINGS = ("time", "size", "time_unit", "size_unit", "size_kind", "size_is")

T = TypeVar("T")


class _Remembered(NamedTuple):
    inputs: tuple[object, ...]
    result: Any


def current_import() -> ImportState | None:
    """The loaded files and how they are read, or None if nothing is loaded."""
    import_state: ImportState | None = st.session_state.get(_IMPORT)
    return import_state


def session_id() -> str:
    """An id by which the browser can tell that the server has begun a new session."""
    session: str = st.session_state.setdefault("session", uuid.uuid4().hex)
    return session


def change(how: Callable[[ImportState], ImportState]) -> None:
    """Apply a change to the import. If it is refused, keep the old import and show why."""
    before = current_import()
    if before is None:
        return
    try:
        replace_import(how(before))
    except DataError as error:
        add_refusal(message_of(error))


def refuse(error: DataError) -> None:
    """Show an error from a widget's callback, which has no place on the page of its own."""
    st.toast(literal(message_of(error)), icon=":material/error:", duration="long")


def show_outcome() -> None:
    """Show what came of the last attempt to open something."""
    if news := st.session_state.pop(_NEWS, None):
        st.success(literal(news), icon=":material/check:")
    if refusal := st.session_state.pop(_REFUSAL, None):
        st.error(literal(refusal), icon=":material/error:")


def choose(**choices: Any) -> None:
    """Change how the loaded file is read."""
    _reread(lambda import_state: import_state.choosing(**choices))


def confirm(reading: Reading) -> None:
    """Take one of the file's readings as the right one."""
    _reread(lambda import_state: import_state.confirming(reading))


def take_import(answered: ImportState) -> None:
    """Take the import that an answer to a question gives."""
    _reread(lambda _import_state: answered)


def decide(verdicts: Mapping[Finding, bool]) -> None:
    """Accept or reject findings of the data checks."""
    _reread(lambda import_state: import_state.deciding(verdicts))


def _reread(how: Callable[[ImportState], ImportState]) -> None:
    """Change the reading. Typed sizes and times are forgotten if their meaning has changed."""
    before = current_import()
    if before is None:
        return
    after = how(before)
    replace_import(after)
    if any(getattr(before.recipe, name) != getattr(after.recipe, name) for name in _MEANINGS):
        st.session_state[_SETTINGS] = current_settings().without_quantities()


def current_settings() -> Settings:
    """The user's choices for every analysis."""
    settings: Settings = st.session_state.setdefault(_SETTINGS, Settings())
    return settings


def choices_for(analysis: str, defaults: T) -> T:
    """The choices of one analysis. Asking for them marks it as one that the user ran."""
    choices: T = getattr(current_settings(), analysis) or defaults
    keep(analysis, choices)
    return choices


def update_choices(analysis: str, **choices: Any) -> None:
    """Change the choices of one analysis."""
    if before := getattr(current_settings(), analysis):
        keep(analysis, replace(before, **choices))


def update_forecast_choices(**choices: Any) -> None:
    """Change the choices of the forecast, which Ponds can do before Forecast was ever opened."""
    keep("forecast", replace(current_settings().forecast or ForecastChoices(), **choices))


def keep(analysis: str, choices: Any) -> None:
    """Replace one field of the settings."""
    st.session_state[_SETTINGS] = replace(current_settings(), **{analysis: choices})


@st.cache_resource(scope="session", show_spinner=False)
def _results() -> dict[str, _Remembered]:
    """This tab's results. Unlike the session's state, they are let go as soon as it is gone."""
    return {}


def cached_result(name: str, inputs: tuple[object, ...], make: Callable[[], T]) -> T:
    """The last result under this name, if it was made from the same inputs."""
    results = _results()
    if name not in results or results[name].inputs != inputs:
        results[name] = _Remembered(inputs, make())
    result: T = results[name].result
    return result


def begin(import_state: ImportState, settings: Settings) -> None:
    """Begin new work. The browser keeps it apart, and keeps the work before it as it was."""
    st.session_state[_IMPORT] = import_state
    st.session_state[_SETTINGS] = settings
    st.session_state[PROJECT_ID] = uuid.uuid4().hex


def replace_import(import_state: ImportState | None) -> None:
    """Go on with the same work and the same choices, on another import."""
    st.session_state[_IMPORT] = import_state


def add_news(*sentences: Text) -> None:
    """Have `show_outcome` tell of something that was done."""
    st.session_state[_NEWS] = paragraph(st.session_state.get(_NEWS), *sentences)


def add_refusal(*sentences: Text) -> None:
    """Have `show_outcome` tell why something was not done."""
    st.session_state[_REFUSAL] = paragraph(st.session_state.get(_REFUSAL), *sentences)
