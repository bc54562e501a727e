"""A project file: a zip archive of the data files as they were given, and project.json."""

import io
import json
import zipfile
import zlib
from dataclasses import dataclass, replace
from importlib.metadata import version

import msgspec

from growthcore.analyses.settings import Settings
from growthcore.errors import DataError
from growthcore.models import find_curve
from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.limits import MAX_BYTES, MAX_UNPACKED

VERSION = 2
SUFFIX = ".growthcore"
_INDEX = "project.json"
# Asked once: the search goes through sys.path, which other users' pages change as they run.
_MADE_BY = f"growthcore {version('growthcore')}"
_DAMAGED = "The project file is damaged or cut short. Open another copy, or the spreadsheet itself."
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


@dataclass(frozen=True)
class _Entry:
    name: str
    member: str
    simulated: bool = False


@dataclass(frozen=True)
class _Index:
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
    """By its name, or by that of the archive's first member."""
    return source.name.lower().endswith(SUFFIX) or source.content[30:42] == _INDEX.encode()


def as_project(draft: ImportState, settings: Settings) -> bytes:
    sources = (draft.files.main, *draft.files.others)
    entries = [
        _Entry(s.name, f"data/{i}/{s.file_name}", s.simulated) for i, s in enumerate(sources)
    ]
    recipe = draft.recipe if draft.records else draft.chosen
    index = _Index(
        "growthcore project", VERSION, _MADE_BY, tuple(entries), recipe, settings, draft.chosen
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr(_INDEX, msgspec.json.format(msgspec.json.encode(index), indent=1))
        for entry, source in zip(entries, sources, strict=True):
            archive.writestr(entry.member, source.content)
    return content.getvalue()


def open_project(content: bytes, unfinished: bool = False) -> tuple[ImportState, Settings]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            index = _index(archive)
            main, *others = (
                Source(e.name, archive.read(e.member), e.simulated) for e in index.files
            )
    except DataError:
        raise
    except _DAMAGE:
        raise DataError(_DAMAGED) from None
    for model in (index.settings.fit and index.settings.fit.models) or ():
        find_curve(model)
    draft = ImportState.of(Files(main, tuple(others)), index.recipe)
    if index.chosen is not None:
        # An unconfirmed reading needs its rivals back, to be chosen from.
        again = ImportState.of(draft.files, index.chosen) if index.recipe.doubts else draft
        draft = replace(again if again.recipe == draft.recipe else draft, chosen=index.chosen)
    if not (unfinished and index.chosen):
        draft.finished()
    return draft, index.settings


def _index(archive: zipfile.ZipFile) -> _Index:
    if archive.getinfo(_INDEX).file_size > MAX_BYTES:
        raise DataError(_DAMAGED)
    plain = json.loads(archive.read(_INDEX))
    if plain["version"] > VERSION:
        raise DataError("The project was saved by a newer growthcore. Upgrade to open it.")
    index = msgspec.convert(plain, _Index)
    if sum(archive.getinfo(entry.member).file_size for entry in index.files) > MAX_UNPACKED:
        raise DataError(f"The project unpacks to more than {MAX_UNPACKED // 2**20} MB.")
    return index
