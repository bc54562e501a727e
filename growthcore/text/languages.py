"""The language that text is written out in."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from gettext import NullTranslations

from babel import Locale


@dataclass(frozen=True, eq=False)
class Language:
    """A catalogue of sentences, and the rules for writing numbers, dates and lists."""

    locale: Locale
    catalogue: NullTranslations
    our_labels: Mapping[str, str] = field(default_factory=dict)
    """The translations of those headers and labels in the open file that we wrote, as in an
    example. They stand where a user's own words would, which are never translated."""

    @property
    def code(self) -> str:
        """Its name in a link or a command: 'es'."""
        return self.locale.language


# The sentences in the source are the English catalogue. British rules give "4 March 2025".
ENGLISH = Language(Locale("en", "GB"), NullTranslations())

# A context variable, so that two users of one server can read different languages.
_current = ContextVar("language", default=ENGLISH)


def current_language() -> Language:
    """The language of the user who is being answered."""
    return _current.get()


@contextmanager
def in_language(language: Language) -> Iterator[None]:
    """Make `render` and `translate` write in this language within a `with` block."""
    token = _current.set(language)
    try:
        yield
    finally:
        _current.reset(token)
