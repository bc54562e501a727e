"""A project file: a zip archive of the data files as they were given, and project.json."""

import io
import json
import zipfile
import zlib
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import Any

import msgspec

from growthcore.analyses.settings import Settings
from growthcore.errors import DataError
from growthcore.models import find_curve
from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.recipe import FIRST_WITH_A_LEDGER, Recipe
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.limits import MAX_BYTES, MAX_UNPACKED
from growthcore.text import say

VERSION = 4
SUFFIX = ".growthcore"
_INDEX = "project.json"
# Asked once: the search goes through sys.path, which other users' pages change as they run.
_MADE_BY = f"growthcore {version('growthcore')}"
_DAMAGED = say(
    "The project file is damaged or cut short. Open another copy, or the spreadsheet itself."
)
# In a zip archive, the name of the first member starts at this byte.
_FIRST_NAME_AT = 30
# What reading a damaged archive or index can raise.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)
# Of 1 to 9. A low level keeps saving quick.
_COMPRESSION_LEVEL = 3
_BYTES_IN_A_MB = 2**20


@dataclass(frozen=True)
class _Entry:
    """One data file: the name that it was given under, and its place in the archive."""

    name: str
    member: str
    simulated: bool = False


@dataclass(frozen=True)
class _Index:
    """The content of project.json."""

    format: str
    version: int
    made_by: str
    files: tuple[_Entry, ...]
    """The measurements first."""
    recipe: Recipe
    """With every guess written out, so that better guessing cannot change a saved analysis."""
    settings: Settings
    chosen: Recipe | None = None
    """What of that the user settled. The rest is guessed again when the reading next changes."""


def is_project(source: Source) -> bool:
    """Whether a file is a project, by its own name or that of its archive's first member."""
    starts_with_the_index = source.content.startswith(_INDEX.encode(), _FIRST_NAME_AT)
    return source.name.lower().endswith(SUFFIX) or starts_with_the_index


def as_project(import_state: ImportState, settings: Settings) -> bytes:
    """Pack the data files and every choice into a project file."""
    sources = (import_state.files.main, *import_state.files.others)
    entries = tuple(
        _Entry(source.name, f"data/{position}/{source.file_name}", source.simulated)
        for position, source in enumerate(sources)
    )
    index = _Index(
        format="growthcore project",
        version=VERSION,
        made_by=_MADE_BY,
        files=entries,
        recipe=import_state.recipe if import_state.records else import_state.chosen,
        settings=settings,
        chosen=import_state.chosen,
    )
    content = io.BytesIO()
    with zipfile.ZipFile(
        content, "w", zipfile.ZIP_DEFLATED, compresslevel=_COMPRESSION_LEVEL
    ) as archive:
        archive.writestr(_INDEX, msgspec.json.format(msgspec.json.encode(index), indent=1))
        for entry, source in zip(entries, sources, strict=True):
            archive.writestr(entry.member, source.content)
    return content.getvalue()


def open_project(content: bytes, unfinished: bool = False) -> tuple[ImportState, Settings]:
    """Open a project file. With `unfinished`, its import may still be waiting for a choice."""
    index, files = _unpack(content)
    for model in index.settings.named_models:
        find_curve(model)  # Refuses a curve that this version does not have, or cannot read.
    import_state = ImportState.of(files, index.recipe)
    if index.chosen is not None:
        import_state = _with_users_choices(import_state, index.chosen, bool(index.recipe.doubts))
    if not unfinished or index.chosen is None:
        import_state.finished()
    return import_state, index.settings


def _with_users_choices(saved: ImportState, chosen: Recipe, has_doubts: bool) -> ImportState:
    """Tell the saved import which of its choices the user made, and which were guessed."""
    if has_doubts:
        # An unconfirmed reading needs its rivals back, to be chosen from.
        guessed_again = ImportState.of(saved.files, chosen)
        if guessed_again.recipe == saved.recipe:
            saved = guessed_again
    return replace(saved, chosen=chosen)


def _unpack(content: bytes) -> tuple[_Index, Files]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            index = _read_index(archive)
            main, *others = (
                Source(entry.name, archive.read(entry.member), entry.simulated)
                for entry in index.files
            )
    except DataError:
        raise
    except _DAMAGE:
        raise DataError(_DAMAGED) from None
    return index, Files(main, tuple(others))


def _read_index(archive: zipfile.ZipFile) -> _Index:
    """Read project.json, and refuse a project that is too new or too large."""
    if archive.getinfo(_INDEX).file_size > MAX_BYTES:
        raise DataError(_DAMAGED)
    plain = json.loads(archive.read(_INDEX))
    if plain["version"] > VERSION:
        raise DataError(say("The project was saved by a newer growthcore. Upgrade to open it."))
    index = msgspec.convert(plain, _Index)
    if index.version < FIRST_WITH_A_LEDGER:
        # Sheets that were gathered then included the hidden ones.
        as_then: dict[str, Any] = {"other_sheets": False, "hidden_sheets": index.recipe.every_sheet}
        chosen = index.chosen and replace(index.chosen, **as_then)
        index = replace(index, recipe=replace(index.recipe, **as_then), chosen=chosen)
    if sum(archive.getinfo(entry.member).file_size for entry in index.files) > MAX_UNPACKED:
        raise DataError(
            say("The project unpacks to more than {n} MB.", n=MAX_UNPACKED // _BYTES_IN_A_MB)
        )
    return index
