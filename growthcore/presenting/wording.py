"""Writing in the words of one farm."""

from contextlib import AbstractContextManager

from growthcore.records.design import heading_for
from growthcore.records.records import Records
from growthcore.text.enclosures import with_word_for_pond
from growthcore.text.languages import current_language, in_language


def in_the_words_of(records: Records | None) -> AbstractContextManager[None]:
    """Within a `with` block, say "tank" or "cage" for "pond", as these records' header does."""
    kind = heading_for(records, records.pond_name).unit if records and records.pond_name else None
    return in_language(with_word_for_pond(current_language(), kind))
