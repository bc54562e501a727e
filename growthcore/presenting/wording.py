"""Writing in the words of one farm."""

from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cache

from growthcore.reading.examples import EXAMPLE_WORDS
from growthcore.records.design import heading_for
from growthcore.records.records import Records
from growthcore.text import Text, render, say
from growthcore.text.enclosures import with_word_for_pond, without_word_for_pond
from growthcore.text.languages import ENGLISH, Language, current_language, in_language

_THE_ONLY_POND = say("All")


def in_the_words_of(records: Records | None) -> AbstractContextManager[None]:
    """Within a `with` block, say "tank" or "cage" for "pond", as these records' header does.

    The headers and labels that are ours, such as an example's, are translated too.
    """
    language = without_word_for_pond(current_language())
    if records is None:
        return in_language(language)
    kind = heading_for(records, records.pond_name).unit if records.pond_name else None
    return in_language(with_word_for_pond(_with_labels(language, _our_labels(records)), kind))


def _our_labels(records: Records) -> tuple[Text, ...]:
    labels = [*records.made_up_names, *(EXAMPLE_WORDS if records.simulated else ())]
    if not (records.pond_name or records.group_name):
        labels.append(_THE_ONLY_POND)
    return tuple(labels)


@cache
def _with_labels(language: Language, labels: tuple[Text, ...]) -> Language:
    if language is ENGLISH or language.our_labels or not labels:
        return language
    return replace(language, our_labels={str(label): render(label, language) for label in labels})
