"""What headers, units and months are called, from a data file for each language.

A file has `months`, `[headers]` and `[units]`, each English word with its spellings. Case and
accents do not matter, except under `[exact]`. A spelling that starts with * may end a compound.
In an `unspaced` script, a spelling is found anywhere in the header.
"""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from growthcore.reading.words import version_1

_LISTS: dict[str, dict[str, Any]] = {
    file.name.removesuffix(".toml"): tomllib.loads(file.read_text(encoding="utf-8"))
    for file in sorted(files(__name__).iterdir(), key=lambda file: file.name)
    if file.name.endswith(".toml")
}
LANGUAGES = tuple(_LISTS)
# Only so many characters of a header are read. Longer text is a remark.
_LONGEST_HEADER = 200
# Fewer letters than this could be short for too many words, or months.
_SHORTEST_WORD = 3
# These letters have no accent that could be taken off.
_LETTERS = str.maketrans({"đ": "d", "ß": "ss", "ı": "i", "ø": "o", "æ": "ae"})
# Words such as the "de" of "fecha de siembra".
_LINKING = re.compile(r"(?<=[a-z]) (?:de|del|do|da|dos|du|des|der|la) (?=[a-z]{3})|\b[ld]['’]")
_GERMAN = re.compile(r"gewicht|l(?:ä|ae)nge|datum|becken|teich|anzahl|gr(?:ö|oe)(?:ß|ss)e")


def unaccented(text: str) -> str:
    """Write text in lower case, and without accents."""
    text = unicodedata.normalize("NFKD", text.lower().translate(_LETTERS).replace("µ", "μ"))
    return "".join(character for character in text if not unicodedata.combining(character))


def _english_by_spelling(part: str, languages: Iterable[str] = LANGUAGES) -> dict[str, str]:
    """Give the English word for each spelling in one part of these languages' files."""
    return {
        spelling: word
        for language in languages
        for word, spellings in _LISTS[language].get(part, {}).items()
        for spelling in spellings
    }


UNITS = _english_by_spelling("units")
"""Each spelling, in lower case, and the unit that it stands for."""
_VERSION_1_UNITS = {
    spelling: unit for spelling, unit in UNITS.items() if spelling in version_1.UNITS
}


def _months() -> dict[str, int]:
    """Give the number of the month for each name, and for each start that only one month has."""
    months_by_start: defaultdict[str, set[int]] = defaultdict(set)
    for word_list in _LISTS.values():
        for month, names in enumerate(word_list.get("months", ()), start=1):
            for name in map(unaccented, names.split()):
                for length in range(_SHORTEST_WORD, len(name) + 1):
                    months_by_start[name[:length]].add(month)
    return {start: months.pop() for start, months in months_by_start.items() if len(months) == 1}


MONTHS = _months()
"""Each name, and each start of one that only one month has."""


def role_scores(role: str) -> dict[str, int]:
    """Give the English words for a role such as "time", and how surely each one names it."""
    tiers = _LISTS["en"]["roles"][role]
    return {word: int(score) for score, words in tiers.items() for word in words.split()}


def whole_words(name: str) -> frozenset[str]:
    """Give a set of English words without its abbreviations, such as the "i" for "initial"."""
    return frozenset(word for word in word_set(name) if len(word) >= _SHORTEST_WORD)


def word_set(name: str) -> frozenset[str]:
    """Give one of the named sets of English words."""
    return frozenset(_LISTS["en"]["sets"][name].split())


_SIZES = frozenset([*role_scores("weight"), *role_scores("length"), "size"])
# What an import of version 1 reads in place of a word that got its role or its unit later.
_STAND_INS = {
    word: "animals" if word in word_set("animals") else "unknown"
    for role in ("time", "treatment", "enclosure", "tag")
    for word in (*role_scores(role), *word_set("events"))
    if word not in version_1.ROLES
}
# The J of J14 is a French day.
_STAND_INS |= dict.fromkeys([*UNITS.keys() - version_1.UNITS, "j"], "unknown")


def known_units() -> dict[str, str]:
    """Give the unit for each spelling. An import of version 1 knows fewer."""
    return _VERSION_1_UNITS if version_1.in_use() else UNITS


def is_month(word: str) -> bool:
    """Whether a word, in lower case and without accents, is a month's name or its start."""
    return word in MONTHS and (not version_1.in_use() or word in version_1.MONTHS)


def _any_of(spellings: Iterable[str]) -> str:
    """Write a pattern that matches the longest of these spellings, or nothing if there are none."""
    return "|".join(map(re.escape, sorted(spellings, key=len, reverse=True))) or "(?!)"


class _Dictionary(NamedTuple):
    """The headers' words in every language."""

    meanings: dict[str, str]
    """The English for each spelling, which has no accents."""
    pattern: re.Pattern[str]
    """Finds a whole `phrase`, the `ending` of a compound, or a word of an `unspaced` script."""


@cache
def _dictionary() -> _Dictionary:
    """Put the dictionary together, the first time that it is needed."""
    unspaced_languages = [language for language in LANGUAGES if _LISTS[language].get("unspaced")]
    unspaced = {
        unaccented(spelling): word
        for part in ("units", "headers")
        for spelling, word in _english_by_spelling(part, unspaced_languages).items()
    }
    headers = {
        unaccented(spelling): word for spelling, word in _english_by_spelling("headers").items()
    }
    phrases = _any_of(
        spelling
        for spelling in headers
        if not spelling.startswith("*") and spelling not in unspaced
    )
    endings = _any_of(
        spelling.removeprefix("*") for spelling in headers if spelling.startswith("*")
    )
    pattern = re.compile(
        rf"(?<![a-z])(?:(?P<phrase>{phrases})|[a-z]*?(?P<ending>{endings}))(?![a-z])"
        rf"|(?P<unspaced>{_any_of(unspaced)})"
    )
    return _Dictionary(headers | unspaced, pattern)


def english(header: str) -> str:
    """Put a header into lower-case English: 'pesoMédio_g' gives 'weight mean g'.

    Words that are not known stay.
    """
    return _english_of_version_1(header) if version_1.in_use() else _english(header)


def _english_of_version_1(header: str) -> str:
    """Put a header into English, and hide the words that became a role or a unit later."""
    text = version_1.english(header)
    # A size's meaning becomes its name in some layouts, so it must stay as it is spelt.
    if not _SIZES.isdisjoint(re.findall(r"[a-z]+", text)):
        return text
    return re.sub(r"[^\W\d_]+", lambda word: _STAND_INS.get(word.group(), word.group()), text)


@lru_cache(8192)
def _english(header: str) -> str:
    """Put a header into English with the latest words."""
    # "pesoMedio" and "peso_medio" are two words each.
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header[:_LONGEST_HEADER]).replace("_", " ")
    if not text.isascii():
        # Words that only their accents tell apart are translated before those are taken off.
        exact = _english_by_spelling("exact")
        text = re.sub(r"\w+", lambda word: exact.get(word.group().lower(), word.group()), text)
    text = re.sub(r"(?<=[a-z])-(?=[a-z])|\s+", " ", unaccented(text))
    text = _LINKING.sub(" ", _dictionary().pattern.sub(_english_for_match, text))
    if not header.isascii():
        # The spaces that were put around unspaced words are not wanted in "(g)" or "g/day".
        text = re.sub(r"(?<=[(/]) | (?=[)/])", "", " ".join(text.split()))
    return text.strip()


def _english_for_match(match: re.Match[str]) -> str:
    """Give the English for what the dictionary's pattern has matched."""
    meanings = _dictionary().meanings
    if match["unspaced"]:
        return f" {meanings[match['unspaced']]} "
    return meanings[match["phrase"] or f"*{match['ending']}"]


def short_for(word: str) -> set[str]:
    """Give what a word may stand for, if it was cut short: 'sem' gives 'week'."""
    word = unaccented(word)
    if len(word) < _SHORTEST_WORD:
        return set()
    return {
        meaning
        for spelling, meaning in _dictionary().meanings.items()
        if spelling.startswith(word) and spelling != word
    }


def is_german(headers: list[str]) -> bool:
    """Whether any header is German, in which case "Tag" is a day."""
    return any(_GERMAN.search(header.lower()) for header in headers)
