"""Files that arrive together: which holds the measurements, and which are joined to it."""

from collections.abc import Sequence
from enum import IntEnum
from pathlib import PurePath

from growthcore.errors import DataError, message_of
from growthcore.reading.building import vocabulary
from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.guessing.candidate import SURE_RISE
from growthcore.reading.guessing.search import search_readings
from growthcore.reading.import_state import ImportState
from growthcore.reading.words import english
from growthcore.text import Text, paragraph, quoted, say


class _Growth(IntEnum):
    """How surely a file holds the measurements of growth."""

    NONE = 0
    POSSIBLE = 1
    SURE = 2
    NAMED = 3
    """Its headers name both the time and the size."""


def open_files(
    sources: Sequence[Source], loaded: ImportState | None
) -> tuple[ImportState | None, list[Text]]:
    """Give the import that the files make, and the reason for each file that was refused.

    If no file holds growth, they are joined to what is already loaded, where they match it.
    """
    if len(sources) == 1 and loaded is None:
        return _take_all(sources, sources[0], None)

    growth_in = {}
    refusals = []
    for source in sources:
        try:
            growth_in[source] = _growth_in(source)
        except DataError as error:
            refusals.append(_refusal(source, error))

    # It takes more to replace what is loaded than to open a first file.
    needed = _Growth.POSSIBLE if loaded is None else _Growth.SURE
    eligible = [source for source, growth in growth_in.items() if growth >= needed]
    main = max(eligible, key=lambda source: growth_in[source], default=None)
    # Stocking tables are small, and go first, since the logs need their dates.
    in_order = sorted(growth_in, key=lambda source: (source is not main, len(source.content)))
    state, later_refusals = _take_all(in_order, main, loaded)
    return state, [*refusals, *later_refusals]


def _refusal(source: Source, error: DataError) -> Text:
    return paragraph(say("{file} was not opened.", file=quoted(source.name)), message_of(error))


def _growth_in(source: Source) -> _Growth:
    """Judge how surely a file, read on its own, holds growth."""
    options = search_readings(Files(source), Recipe()).options
    if not options:
        return _Growth.NONE
    growth = options[0].growth
    if growth.time.time_score <= vocabulary.RULED_OUT:
        return _Growth.POSSIBLE
    if growth.size_is_named:
        return _Growth.NAMED
    is_a_log = quantity(english(PurePath(source.name).stem)) or growth.size.is_derived
    if growth.layout.recipe.parts and growth.rise > SURE_RISE and not is_a_log:
        return _Growth.SURE
    return _Growth.POSSIBLE


def _take_all(
    sources: Sequence[Source], main: Source | None, state: ImportState | None
) -> tuple[ImportState | None, list[Text]]:
    """Open the main file and join the others, in order. Stop if the main file is refused."""
    refusals = []
    for source in sources:
        try:
            if source is main or state is None:
                state = ImportState.open(source)
            else:
                state = _join(state, source, else_open=len(sources) == 1)
        except DataError as error:
            refusals.append(_refusal(source, error))
            if source is main:
                break
    return state, refusals


def _join(state: ImportState, source: Source, else_open: bool) -> ImportState:
    """Join a file to the import. With `else_open`, one that does not belong begins a new import."""
    try:
        return state.joining(source)
    except DataError:
        if not else_open:
            raise
        return ImportState.open(source)
