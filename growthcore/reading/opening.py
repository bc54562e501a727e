"""Files that arrive together: which holds the measurements, and which are joined to it."""

from collections.abc import Sequence
from enum import IntEnum
from pathlib import PurePath

from growthcore.errors import DataError, message_of
from growthcore.reading.building import vocabulary
from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.ledger.naming import topic_of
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
    if loaded and _is_only_a_log(loaded):
        # A farm's logs may come before its samplings, and are then opened again with those.
        new_names = {source.name for source in sources}
        earlier = [
            old for old in (loaded.source, *loaded.files.others) if old.name not in new_names
        ]
        if any(_has_growth(source) for source in sources):
            return open_files([*sources, *earlier], None)
        if all(_topic_of(source) for source in sources):
            first, *others = (*earlier, *sources)
            return ImportState.of(Files(first, tuple(others)), Recipe()), []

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
    # Of equals the first by name is taken, so that the order of uploading changes nothing.
    eligible.sort(key=lambda source: (bool(_topic_of(source)), source.name))
    main = max(eligible, key=lambda source: growth_in[source], default=None)
    # Stocking tables are small, and go first, since the logs need their dates.
    in_order = sorted(growth_in, key=lambda source: (source is not main, len(source.content)))
    state, later_refusals = _take_all(in_order, main, loaded)
    return state, [*refusals, *later_refusals]


def _refusal(source: Source, error: DataError) -> Text:
    return paragraph(say("{file} was not opened.", file=quoted(source.name)), message_of(error))


def _topic_of(source: Source) -> str | None:
    """Tell what a file holds, if it is a table of stockings, feed, deaths, harvests or the like."""
    try:
        table = source.table(Recipe())
    except DataError:
        return None
    topic = topic_of(table, (table.sheet or "", PurePath(source.name).stem))
    has_sizes = any(map(vocabulary.names_a_size, table.with_values()))
    has_records = any(quantity(column.meaning) for column in table.with_values())
    return topic or ("log" if has_records and not has_sizes else None)


def _has_growth(source: Source) -> bool:
    try:
        growth = _growth_in(source)
    except DataError:
        return False
    return growth >= _Growth.SURE or (growth == _Growth.POSSIBLE and not _topic_of(source))


def _is_only_a_log(state: ImportState) -> bool:
    """Whether what is loaded is a farm's other records, which are waiting for its samplings."""
    is_by_hand = state.chosen.size is not None
    return not is_by_hand and bool(_topic_of(state.source)) and not _has_growth(state.source)


def _growth_in(source: Source) -> _Growth:
    """Judge how surely a file, read on its own, holds growth."""
    options = search_readings(Files(source), Recipe()).options
    if not options:
        return _Growth.NONE
    growth = options[0].growth
    if growth.time.time_score <= vocabulary.RULED_OUT:
        return _Growth.POSSIBLE
    # A table of harvests or of stockings has dates and sizes too, but those do not grow.
    if growth.rise <= SURE_RISE and len(source.sheets) <= 1 and _topic_of(source):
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
