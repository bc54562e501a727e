"""Puts files, projects and examples into a browser tab."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import streamlit as st

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.settings import Settings
from growthcore.errors import DataError, message_of
from growthcore.project_file import is_project, open_project
from growthcore.reading.building.files import Source
from growthcore.reading.copies import older_copy_of
from growthcore.reading.editing import blank_table
from growthcore.reading.examples import EXAMPLES, Example
from growthcore.reading.import_state import ImportState
from growthcore.reading.opening import open_files
from growthcore.reading.renewing import renewed
from growthcore.text import listed, quoted, say
from ui.session import (
    add_news,
    add_refusal,
    begin,
    current_import,
    current_settings,
    replace_import,
)

_ARRIVED = "arrived"


class SharedExample(NamedTuple):
    """An example as it comes, and its results."""

    import_state: ImportState
    fits: FitCache


def load_soon(how: Callable[..., None], *sources: Source) -> None:
    """Keep files from a widget's callback, for `load_arrivals` to hand to `how`.

    Reading takes time, and a click on another page would end the callback and lose the files.
    """
    st.session_state[_ARRIVED] = partial(how, *sources)


def load_arrivals() -> None:
    """Load the files that wait. If this run is overtaken, they are left for the next."""
    load = st.session_state.get(_ARRIVED)
    if load is None:
        return
    try:
        load()
    except Exception:
        # Otherwise they would break every later page too.
        del st.session_state[_ARRIVED]
        raise
    del st.session_state[_ARRIVED]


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
            news = say(
                "{file} does not repeat the rows of {earlier}, so it begins a new project, with no "
                "target or prices. The earlier project is under Recent work.",
                file=quoted(after.source.name),
                earlier=quoted(before.source.name),
            )
            add_news(news)
        begin(after, Settings())
    replace_import(after)
    add_refusal(*refusals)


def renew(*sources: Source) -> None:
    """Swap in newer copies of the loaded files, and keep every choice."""
    for source in sources:
        before = current_import()
        if before is None:
            return
        try:
            settings = current_settings().with_counts_dated(before.finished())
            after, news = renewed(before, source)
            begin(after, settings)
            kept = say("{file} is a newer copy, and keeps your choices.", file=quoted(source.name))
            add_news(kept, news)
        except DataError as error:
            refused = say("{file} was not swapped in.", file=quoted(source.name))
            add_refusal(refused, message_of(error))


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
        refusal = say(
            "There is no example {name}. Link to {examples}.",
            name=quoted(name),
            examples=listed(examples, "or"),
        )
        add_refusal(refusal)


@st.cache_resource(show_spinner=False)
def shared_examples() -> dict[str, SharedExample]:
    """The examples as they come, with their results: the only things that users share."""
    shared = {}
    for example in EXAMPLES:
        import_state = ImportState.open(example.source())
        shared[example.key] = SharedExample(import_state, FitCache(import_state.finished()))
    return shared


def open_example(example: Example) -> None:
    """Load an example, with no choices made."""
    begin(shared_examples()[example.key].import_state, Settings())


def open_blank() -> None:
    """Load an empty table, for the user to type into."""
    begin(blank_table(), Settings())


def open_saved(project: Source) -> bool:
    """Open a project file, and say whether that worked. If not, `show_outcome` says why."""
    try:
        import_state, settings = open_project(project.content, unfinished=True)
    except DataError as error:
        refused = say("{file} was not opened.", file=quoted(project.name))
        add_refusal(refused, message_of(error))
        return False
    begin(_shared_if_an_example(import_state), settings)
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
