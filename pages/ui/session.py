"""The data that one browser tab has loaded."""

import uuid
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.settings import Settings
from growthcore.errors import DataError, message_of
from growthcore.project_file import is_project, open_project
from growthcore.reading.building.files import Source
from growthcore.reading.copies import older_copy_of
from growthcore.reading.editing import blank_table
from growthcore.reading.examples import EXAMPLES, Example
from growthcore.reading.guessing.reading import Reading
from growthcore.reading.import_state import ImportState
from growthcore.reading.opening import open_files
from growthcore.reading.renewing import renewed
from growthcore.records.design import is_a_survey_of_ages
from growthcore.records.findings import Finding
from growthcore.records.records import Records
from growthcore.text import listed, paragraph, quoted, render, say, translate
from ui.example_cards import show_example_cards
from ui.literal import literal
from ui.needs import needs_of_this_page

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


class SharedExample(NamedTuple):
    """An example as it comes, and its results."""

    import_state: ImportState
    fits: FitCache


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


def open_sources(*sources: Source) -> None:
    """Load files. If one cannot be used, what was loaded stays, and `show_outcome` says why."""
    if project := next(filter(is_project, sources), None):
        if open_saved(project):
            # Data that comes with a project is a newer copy of its own.
            renew(*(source for source in sources if source is not project))
        return
    before = current_import()
    if before and before.records:
        copies = [source for source in sources if older_copy_of(source, before)]
        renew(*copies)
        sources = tuple(source for source in sources if source not in copies)
    if sources:
        _open_others(sources)


def _open_others(sources: tuple[Source, ...]) -> None:
    """Join files to what is loaded, or begin a new project with them."""
    before = current_import()
    after, refusals = open_files(sources, before)
    if after and after.source in sources:
        if before and current_settings().forecast and not before.source.simulated:
            st.session_state[_NEWS] = say(
                "{file} does not repeat the rows of {earlier}, so it begins a new project, with no "
                "target or prices. The earlier project is under Recent work.",
                file=quoted(after.source.name),
                earlier=quoted(before.source.name),
            )
        _begin(after, Settings())
    st.session_state[_IMPORT] = after
    st.session_state[_REFUSAL] = paragraph(st.session_state.get(_REFUSAL), *refusals)


def renew(*sources: Source) -> None:
    """Swap in newer copies of the loaded files, and keep every choice."""
    for source in sources:
        try:
            before = require_import()
            settings = current_settings().with_counts_dated(before.finished())
            after, news = renewed(before, source)
            _begin(after, settings)
            kept = say("{file} is a newer copy, and keeps your choices.", file=quoted(source.name))
            st.session_state[_NEWS] = paragraph(st.session_state.get(_NEWS), kept, news)
        except DataError as error:
            refused = say("{file} was not swapped in.", file=quoted(source.name))
            st.session_state[_REFUSAL] = paragraph(refused, message_of(error))


def open_linked_example() -> None:
    """Open the example that the address names, as in /forecast?example=shrimp_ponds.

    The name is then taken out of the address, so that a reload does not undo the user's work.
    """
    name = st.query_params.pop("example", None)
    if name is None:
        return
    examples = {example.key: example for example in EXAMPLES}
    if name in examples:
        open_example(examples[name])
    else:
        st.session_state[_REFUSAL] = say(
            "There is no example {name}. Link to {examples}.",
            name=quoted(name),
            examples=listed(examples, "or"),
        )


def change(how: Callable[[ImportState], ImportState]) -> None:
    """Apply a change to the import. If it is refused, keep the old import and show why."""
    try:
        st.session_state[_IMPORT] = how(require_import())
    except DataError as error:
        st.session_state[_REFUSAL] = message_of(error)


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
    st.session_state[_IMPORT] = after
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


@st.cache_resource(show_spinner=False)
def shared_examples() -> dict[str, SharedExample]:
    """The examples as they come, with their results: the only things that users share."""
    shared = {}
    for example in EXAMPLES:
        import_state = ImportState.open(example.source())
        shared[example.key] = SharedExample(import_state, FitCache(import_state.finished()))
    return shared


def _keep_apart() -> None:
    """Have the browser keep what follows as new work, and the work before it as it was."""
    st.session_state[PROJECT_ID] = uuid.uuid4().hex


def _begin(import_state: ImportState, settings: Settings) -> None:
    st.session_state[_IMPORT] = import_state
    st.session_state[_SETTINGS] = settings
    _keep_apart()


def open_example(example: Example) -> None:
    """Load an example, with no choices made."""
    _begin(shared_examples()[example.key].import_state, Settings())


def open_blank() -> None:
    """Load an empty table, for the user to type into."""
    _begin(blank_table(), Settings())


def open_saved(project: Source) -> bool:
    """Open a project file, and say whether that worked. If not, `show_outcome` says why."""
    try:
        import_state, settings = open_project(project.content, unfinished=True)
    except DataError as error:
        refused = say("{file} was not opened.", file=quoted(project.name))
        st.session_state[_REFUSAL] = paragraph(refused, message_of(error))
        return False
    _begin(_shared_if_an_example(import_state), settings)
    return True


def _shared_if_an_example(import_state: ImportState) -> ImportState:
    """An unchanged example is swapped for the shared one, whose results may be ready."""
    if import_state.source.simulated and not import_state.files.others:
        for example in shared_examples().values():
            shared = example.import_state
            if (shared.recipe, shared.source.content) == (
                import_state.recipe,
                import_state.source.content,
            ):
                return shared
    return import_state


def require_import(meanwhile: Callable[[], None] = lambda: None) -> ImportState:
    """The loaded import. With none, the page offers examples, calls `meanwhile`, and stops."""
    import_state = current_import()
    if import_state is None:
        _show_empty_state(import_state)
        meanwhile()
        st.stop()
    return import_state


def require_records() -> Records:
    """The records: one object until their file or columns change. With none, the page stops."""
    import_state = require_import()
    if import_state.records is None:
        _show_empty_state(import_state)
        st.stop()
    return import_state.records


def require_ponds() -> Records:
    """The records of a farm. With a survey of wild fish, the page says what it needs, and stops."""
    records = require_records()
    if is_a_survey_of_ages(records):
        st.subheader(
            translate("This page is for ponds, and your table looks like wild fish of many ages."),
            anchor=False,
        )
        st.markdown(render(paragraph(*needs_of_this_page())))
        st.markdown(
            translate(
                "Use Fit or Compare for these fish. If they are farmed, choose the column of ponds "
                "or the unit of time on the Data page."
            )
        )
        with st.container(horizontal=True):
            if st.button(translate("Fit growth curves"), type="primary"):
                st.switch_page("fit.py")
            if st.button(translate("Go to the Data page")):
                st.switch_page("data.py")
        st.stop()
    return records


def _show_empty_state(import_state: ImportState | None) -> None:
    if import_state:
        st.info(translate("Your file needs a choice on the Data page first."))
        label = translate("Go to the Data page")
    else:
        gives, needs = needs_of_this_page()
        st.subheader(render(gives), anchor=False)
        st.markdown(render(needs))
        label = translate("Open your own file")
    if st.button(label, icon=":material/table:", type="primary"):
        st.switch_page("data.py")
    if not import_state:
        show_examples()


def show_examples() -> None:
    """Offer the examples, each with its picture."""
    show_example_cards(example_button, lambda example: shared_examples()[example.key].fits.records)


def example_button(example: Example, then: Callable[[], None] | None = None) -> None:
    """A button that opens an example, and `then` does anything more."""

    def clicked() -> None:
        open_example(example)
        if then:
            then()

    st.button(
        render(example.title),
        key=f"example_{example.key}",
        width="stretch",
        on_click=clicked,
    )
