"""What headers, units and months are called, from a data file for each language.

A file has `months`, `[headers]` and `[units]`, each English word with its spellings. Case and
accents do not matter, except under `[exact]`. A spelling that starts with * may end a compound.
In an `unspaced` script, a spelling is found anywhere in the header.
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from growthcore.reading.words import version_1

_LISTS: dict[str, dict[str, Any]] = {
    file.name.removesuffix(".toml"): tomllib.loads(file.read_text(encoding="utf-8"))
    for file in sorted(files(__name__).iterdir(), key=lambda file: file.name)
    if file.name.endswith(".toml")
}
LANGUAGES = tuple(_LISTS)
_LETTERS = str.maketrans({"đ": "d", "ß": "ss", "ı": "i", "ø": "o", "æ": "ae"})
_LINKING = re.compile(r"(?<=[a-z]) (?:de|del|do|da|dos|du|des|der|la) (?=[a-z]{3})|\b[ld]['’]")
_GERMAN = re.compile(r"gewicht|l(?:ä|ae)nge|datum|becken|teich|anzahl|gr(?:ö|oe)(?:ß|ss)e")


def unaccented(text: str) -> str:
    """In lower case, and without accents."""
    text = unicodedata.normalize("NFKD", text.lower().translate(_LETTERS).replace("µ", "μ"))
    return "".join(c for c in text if not unicodedata.combining(c))


def _spelt(part: str, languages: Iterable[str] = LANGUAGES) -> dict[str, str]:
    return {
        spelling: word
        for language in languages
        for word, spellings in _LISTS[language].get(part, {}).items()
        for spelling in spellings
    }


UNITS = _spelt("units")
"""Each spelling, in lower case, and the unit that it stands for."""
_FIRST_UNITS = {spelling: unit for spelling, unit in UNITS.items() if spelling in version_1.UNITS}
_MONTH_NAMES = [
    (unaccented(name), month)
    for words in _LISTS.values()
    for month, names in enumerate(words.get("months", ()), 1)
    for name in names.split()
]
_MONTH_STARTS = {(name[:n], month) for name, month in _MONTH_NAMES for n in range(3, len(name) + 1)}
MONTHS = {
    start: month
    for start, month in _MONTH_STARTS
    if sum((start, other) in _MONTH_STARTS for other in range(1, 13)) == 1
}
"""Each name, and each start of one that only one month has."""


def role_scores(role: str) -> dict[str, int]:
    tiers = _LISTS["en"]["roles"][role]
    return {word: int(score) for score, words in tiers.items() for word in words.split()}


def whole_words(name: str) -> frozenset[str]:
    """Give a set of English words without its abbreviations, such as the "i" for "initial"."""
    return frozenset(word for word in word_set(name) if len(word) > 2)


def word_set(name: str) -> frozenset[str]:
    return frozenset(_LISTS["en"]["sets"][name].split())


_SIZES = frozenset([*role_scores("weight"), *role_scores("length"), "size"])
_LATER = {
    word: "animals" if word in word_set("animals") else "unknown"
    for role in ("time", "treatment", "enclosure", "tag")
    for word in (*role_scores(role), *word_set("events"))
    if word not in version_1.ROLES
}
# The J of J14 is a French day.
_LATER |= dict.fromkeys([*UNITS.keys() - version_1.UNITS, "j"], "unknown")


def known_units() -> dict[str, str]:
    return _FIRST_UNITS if version_1.in_use() else UNITS


def is_month(word: str) -> bool:
    return word in MONTHS and (not version_1.in_use() or word in version_1.MONTHS)


def _any_of(spellings: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(spellings, key=len, reverse=True))) or "(?!)"


@cache
def _dictionary() -> tuple[dict[str, str], re.Pattern[str]]:
    unspaced = [language for language in LANGUAGES if _LISTS[language].get("unspaced")]
    anywhere = {
        unaccented(s): w for p in ("units", "headers") for s, w in _spelt(p, unspaced).items()
    }
    known = {unaccented(spelling): word for spelling, word in _spelt("headers").items()}
    phrases = (spelling for spelling in known if spelling[0] != "*" and spelling not in anywhere)
    endings = (spelling[1:] for spelling in known if spelling[0] == "*")
    pattern = rf"(?<![a-z])(?:({_any_of(phrases)})|[a-z]*?({_any_of(endings)}))(?![a-z])"
    return known | anywhere, re.compile(rf"{pattern}|({_any_of(anywhere)})")


def english(header: str) -> str:
    """'pesoMédio_g' gives 'weight mean g'. What is not known stays, in lower case."""
    return _as_first_known(header) if version_1.in_use() else _english(header)


def _as_first_known(header: str) -> str:
    """Words that became a role or a unit after version 1 give way to ones that are neither."""
    text = version_1.english(header)
    # A size's meaning becomes its name in some layouts, so it must stay as it is spelt.
    if not _SIZES.isdisjoint(re.findall(r"[a-z]+", text)):
        return text
    return re.sub(r"[^\W\d_]+", lambda found: _LATER.get(found[0], found[0]), text)


@lru_cache(8192)
def _english(header: str) -> str:
    known, pattern = _dictionary()

    def translated(found: re.Match[str]) -> str:
        return f" {known[found[3]]} " if found[3] else known[found[1] or f"*{found[2]}"]

    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header[:200]).replace("_", " ")
    if not text.isascii():
        exact = _spelt("exact")
        text = re.sub(r"\w+", lambda found: exact.get(found[0].lower(), found[0]), text)
    text = re.sub(r"(?<=[a-z])-(?=[a-z])|\s+", " ", unaccented(text))
    text = _LINKING.sub(" ", pattern.sub(translated, text))
    if not header.isascii():
        text = re.sub(r"(?<=[(/]) | (?=[)/])", "", " ".join(text.split()))
    return text.strip()


def short_for(word: str) -> set[str]:
    """What a word may stand for, if it was cut short: 'sem' gives 'week'."""
    known, _ = _dictionary()
    word = unaccented(word)
    return {
        meaning
        for spelling, meaning in known.items()
        if len(spelling) > len(word) > 2 and spelling.startswith(word)
    }


def is_german(headers: list[str]) -> bool:
    """Where they are, "Tag" is a day."""
    return any(_GERMAN.search(header.lower()) for header in headers)
