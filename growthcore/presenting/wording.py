"""Writing in the words of one farm."""

from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cache

from growthcore.reading.examples import example_words
from growthcore.records.design import heading_for
from growthcore.records.records import Records
from growthcore.text import render
from growthcore.text.enclosures import with_word_for_pond, without_word_for_pond
from growthcore.text.languages import ENGLISH, Language, current_language, in_language


def in_the_words_of(records: Records | None) -> AbstractContextManager[None]:
    """Within a `with` block, say "tank" or "cage" for "pond", as these records' header does.

    An example's headers and labels are ours, so those are translated too.
    """
    kind = heading_for(records, records.pond_name).unit if records and records.pond_name else None
    language = without_word_for_pond(current_language())
    if records and records.simulated:
        language = _with_example_words(language)
    return in_language(with_word_for_pond(language, kind))


@cache
def _with_example_words(language: Language) -> Language:
    if language is ENGLISH or language.example_words:
        return language
    words = {str(word): render(word, language) for word in example_words()}
    return replace(language, example_words=words)
