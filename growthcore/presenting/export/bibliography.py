"""References written out: for a paper's list, and as BibTeX."""

import re
import unicodedata
from collections.abc import Iterable

from growthcore.text.citations import Reference

_SPECIAL_IN_TEX = re.compile(r"[&%$#_]")
_FIELD_OF_THE_CONTAINER = {"article": "journal", "incollection": "booktitle", "book": "series"}


def as_entry(reference: Reference) -> str:
    """One line in a list of references. Like the work itself, it is not translated."""
    *first, last = reference.authors
    if last == "others":
        authors = f"{', '.join(first)} et al."
    else:
        authors = f"{', '.join(first)} & {last}" if first else last
    place = f"{reference.container} {reference.volume}".strip()
    if reference.pages:
        place += ": {}–{}".format(*reference.pages)
    parts = [
        f"{authors} ({reference.year})",
        reference.title,
        f"{reference.edition} edition" if reference.edition else "",
        f"In: {place}" if reference.kind == "incollection" else place,
        ", ".join(filter(None, [reference.publisher, reference.address])),
    ]
    return " ".join(f"{part.removesuffix('.')}." for part in parts if part)


def as_bibtex(references: Iterable[Reference]) -> str:
    """A .bib file of these references."""
    return "\n".join(map(_bibtex_entry, references))


def _bibtex_entry(reference: Reference) -> str:
    fields = {
        "author": " and ".join(reference.authors),
        "year": str(reference.year),
        # The inner braces keep the capitals of names such as Gompertz.
        "title": f"{{{reference.title}}}",
        _FIELD_OF_THE_CONTAINER[reference.kind]: reference.container,
        "volume": reference.volume,
        "pages": "{}--{}".format(*reference.pages) if reference.pages else "",
        "edition": reference.edition,
        "publisher": reference.publisher,
        "address": reference.address,
    }
    lines = [f"  {name} = {{{_escaped(value)}}}," for name, value in fields.items() if value]
    return "\n".join([f"@{reference.kind}{{{_key(reference)},", *lines, "}\n"])


def _escaped(value: str) -> str:
    return _SPECIAL_IN_TEX.sub(r"\\\g<0>", value)


def _key(reference: Reference) -> str:
    """'chen1992'."""
    letters = unicodedata.normalize("NFKD", reference.surnames[0]).lower()
    return f"{re.sub('[^a-z]', '', letters)}{reference.year}"
