"""Files that arrive together: which holds the measurements, and which are joined to it."""

from collections.abc import Sequence
from pathlib import PurePath

from growthcore.errors import DataError
from growthcore.reading.building.conditions import quantity
from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.guessing.search import search
from growthcore.reading.import_state import ImportState
from growthcore.reading.words import english
from growthcore.text import quoted


def open_files(
    sources: Sequence[Source], loaded: ImportState | None
) -> tuple[ImportState | None, list[str]]:
    """The import, and the reason for each file that was refused.

    If no file holds growth, they are joined to what is already loaded, where they match it.
    """
    if len(sources) == 1 and loaded is None:
        return _each_taken(sources, sources[0], None)
    merits, refusals = {}, []
    for source in sources:
        try:
            merits[source] = _merit(source)
        except DataError as error:
            refusals.append(f"{quoted(source.name)} was not opened. {error}")
    needed = 1 if loaded is None else 2
    main = max((s for s in merits if merits[s] >= needed), key=merits.__getitem__, default=None)
    # Stocking tables are small, and go first, since the logs need their dates.
    waiting = sorted(merits, key=lambda source: (source is not main, len(source.content)))
    draft, later = _each_taken(waiting, main, loaded)
    return draft, [*refusals, *later]


def _merit(source: Source) -> int:
    """3 if headers name its time and size, 2 if it surely holds growth, 1 if it might, or 0."""
    options = search(Files(source), Recipe()).options
    if not options:
        return 0
    growth = options[0].growth
    if growth.time.time_score <= 1:
        return 1
    if growth.size_is_named:
        return 3
    is_a_log = quantity(english(PurePath(source.name).stem)) or growth.size.is_derived
    return 2 if growth.shape.recipe.parts and growth.rise > 0.8 and not is_a_log else 1


def _each_taken(
    sources: Sequence[Source], main: Source | None, draft: ImportState | None
) -> tuple[ImportState | None, list[str]]:
    refusals = []
    for source in sources:
        try:
            draft = _taken(source, draft, source is main, len(sources) == 1)
        except DataError as error:
            refusals.append(f"{quoted(source.name)} was not opened. {error}")
            if source is main:
                break
    return draft, refusals


def _taken(source: Source, draft: ImportState | None, is_main: bool, alone: bool) -> ImportState:
    if is_main or draft is None:
        return ImportState.open(source)
    try:
        return draft.joining(source)
    except DataError:
        if not alone:
            raise
        return ImportState.open(source)
