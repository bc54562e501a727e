"""Bring the catalogues up to date with the source: `python .ci/catalogues.py [NEW_CODE]`.

New sentences are added with no translation, and those that are gone are removed. Each entry that
still needs work is then listed. A code, such as pt, starts the catalogue of another language.
"""

import ast
import csv
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.pofile import write_po

from growthcore.presenting.catalogues import (
    LOCALES,
    UnreadableCatalogueError,
    fault_in,
    read_catalogue,
)

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ("growthcore", "pages")
MARKS = {"say": 1, "translate": 1, "say_plural": 2}
"""The functions that mark a sentence, and how many templates each takes."""
GLOSSARY = list(csv.DictReader((LOCALES / "glossary.csv").read_text("utf-8").splitlines()))
"""Each term's word in each language. Where the word has several stems, a / stands between them."""
# Blanks, flags and names in code stay English, whatever words they hold.
_BLANK_OR_FLAG = re.compile(r"\{\w+\}|--[\w-]+|`[^`]*`|'\w+'|\w+[=_]\w*")


def marked_calls() -> Iterator[tuple[str, ast.Call]]:
    """Each call that marks a sentence, with its file. Babel would miss those inside f-strings."""
    for path in sorted(path for folder in SOURCES for path in (ROOT / folder).rglob("*.py")):
        calls = [
            node
            for node in ast.walk(ast.parse(path.read_text("utf-8")))
            if isinstance(node, ast.Call) and getattr(node.func, "id", None) in MARKS
        ]
        for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
            yield path.relative_to(ROOT).as_posix(), call


def templates_of(call: ast.Call) -> list[str]:
    """A call's sentence, or its singular and plural. They must be written out in the call."""
    return [ast.literal_eval(arg) for arg in call.args[: MARKS[ast.unparse(call.func)]]]


def sentences() -> Catalog:
    """Every sentence in the source, with the files that hold it."""
    catalogue = Catalog()
    for file, call in marked_calls():
        templates = templates_of(call)
        catalogue.add(templates[0] if len(templates) == 1 else tuple(templates), None, [(file, 0)])
    return catalogue


def faults(catalogue: Catalog, wanted: Catalog) -> list[str]:
    """What is missing, stale or broken in a language's catalogue."""
    found = []
    for sentence in filter(lambda message: message.id, wanted):
        message = catalogue.get(sentence.id)
        fault = fault_in(message) if message and message.id == sentence.id else "it is missing"
        if fault or (fault := off_the_glossary(message, str(catalogue.locale))):
            found.append(f"{sentence.id!r}: {fault}")
    stale = [message.id for message in catalogue if message.id and message.id not in wanted]
    return found + [f"{id!r}: it is no longer used" for id in [*stale, *catalogue.obsolete]]


def off_the_glossary(message: Message, code: str) -> str | None:
    """Name a term that the English holds, and whose agreed word the translation lacks."""
    english = _BLANK_OR_FLAG.sub("", message.id if isinstance(message.id, str) else message.id[1])
    written = message.string if isinstance(message.string, str) else message.string[-1]
    for term in GLOSSARY:
        is_in_the_english = re.search(rf"\b{term['en']}s?\b", english, re.IGNORECASE)
        stems = (term.get(code) or "").split("/")
        if is_in_the_english and not any(stem in written.lower() for stem in stems):
            return f"the glossary has {term[code]!r} for {term['en']!r}"
    return None


def read(path: Path) -> Catalog:
    """A language's catalogue, which is empty if its file is not there yet."""
    if not path.exists():
        return Catalog(path.stem, "", "# growthcore", "growthcore", fuzzy=False)
    try:
        return read_catalogue(path)
    except UnreadableCatalogueError as error:
        sys.exit(f"{path.name}: {error}")


def write(path: Path, catalogue: Catalog) -> None:
    """Save a catalogue with one line for each sentence, so that a correction is easy to find."""
    for message in catalogue:
        # Babel takes "5% of" for a blank of another kind.
        message.flags.discard("python-format")
    with path.open("wb") as file:
        write_po(file, catalogue, width=0, include_lineno=False, ignore_obsolete=True)


def main() -> None:
    """Update every catalogue, and print what is left to translate."""
    wanted = sentences()
    for path in {*LOCALES.glob("*.po"), *(LOCALES / f"{code}.po" for code in sys.argv[1:])}:
        catalogue = read(path)
        catalogue.update(wanted, no_fuzzy_matching=True, update_creation_date=False)
        catalogue.obsolete.clear()
        write(path, catalogue)
        for fault in faults(catalogue, wanted):
            print(f"{path.name}: {fault}")


if __name__ == "__main__":
    main()
