"""The languages that have a catalogue: one gettext file each, in the folder `locales`.

The files are read as they are, so a corrected sentence shows as soon as the dashboard is restarted.
"""

import io
import logging
import re
from functools import cache
from gettext import GNUTranslations
from pathlib import Path
from string import Formatter

from babel import Locale, localedata
from babel.messages import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

from growthcore.text.languages import ENGLISH, Language

LOCALES = Path(__file__).with_name("locales")
# A line is blank, a comment, or a quoted text that may follow a keyword such as msgstr[0].
_WHOLE_LINE = re.compile(r'|#.*|(msg\S+\s+)?".*"')


class UnreadableCatalogueError(Exception):
    """A language's file cannot be read. The message tells its translator what to do."""


@cache
def language_names() -> dict[str, str]:
    """Each language's name in that language, by its code. English comes first."""
    # A translator's copy, such as "es - copy.po", is no language.
    stems = sorted(path.stem for path in LOCALES.glob("*.po"))
    codes = [ENGLISH.code, *filter(localedata.exists, stems)]
    names = {code: str(Locale.parse(code).get_display_name()) for code in codes}
    return {code: name[0].upper() + name[1:] for code, name in names.items()}


def code_in(tag: str | None) -> str | None:
    """The code of our language for a browser's tag, such as 'es-EC'. None if we do not have it."""
    code = (tag or "").replace("_", "-").partition("-")[0].lower()
    return code if code in language_names() else None


@cache
def language_for(code: str) -> Language:
    """The language with this code. A sentence that is missing or broken falls back to English."""
    if code == ENGLISH.code:
        return ENGLISH
    path = LOCALES / f"{code}.po"
    try:
        catalogue = read_catalogue(path)
    except UnreadableCatalogueError as error:
        logging.getLogger("growthcore").error("%s is not used. %s", path, error)
        return Language(Locale.parse(code), ENGLISH.catalogue)
    for message in list(catalogue):
        if message.id and fault_in(message):
            catalogue.delete(message.id)
    compiled = io.BytesIO()
    write_mo(compiled, catalogue)
    compiled.seek(0)
    return Language(Locale.parse(code), GNUTranslations(compiled))


def read_catalogue(path: Path) -> Catalog:
    """Read a language's file. Raise UnreadableCatalogueError if a hand edit has damaged it."""
    try:
        text = path.read_text("utf-8-sig")
    except UnicodeDecodeError:
        raise UnreadableCatalogueError("Save it as UTF-8.") from None
    # Babel would take a sentence's first or last letter for the missing mark, and drop it.
    for number, line in enumerate(text.split("\n"), 1):
        if not _WHOLE_LINE.fullmatch(line.strip()):
            raise UnreadableCatalogueError(f"Line {number} must have its text in quotation marks.")
    return read_po(io.StringIO(text), path.stem)


def fault_in(message: Message) -> str | None:
    """Why a translation cannot be used, in words for its translator. None if it can."""
    english = [message.id] if isinstance(message.id, str) else list(message.id)
    forms = [message.string] if isinstance(message.string, str) else list(message.string or [""])
    if not all(forms) or message.fuzzy:
        return "it is not translated"
    # One form may serve every count, so it is held to the English plural. "One" may stand for {n}.
    wanted = _blanks_in(english[-1])
    for position, form in enumerate(forms):
        is_singular = position == 0 and len(forms) > 1
        if _blanks_in(form) not in (wanted, _blanks_in(english[0]) if is_singular else wanted):
            return "its blanks differ from the English ones"
    return None


def _blanks_in(template: str) -> set[str] | None:
    """Each blank as it is written. None for a template with a stray brace."""
    try:
        parts = list(Formatter().parse(template))
    except ValueError:
        return None
    return {
        f"{name}{conversion or ''}{spec}" for _, name, spec, conversion in parts if name is not None
    }
