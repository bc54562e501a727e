"""Whole sentences with named blanks, which are put into the user's language last."""

import datetime
from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any, Self

import numpy as np
from babel.dates import format_date
from babel.numbers import format_decimal

from growthcore.text.languages import ENGLISH, Language, current_language

Blank = str | int | np.integer | datetime.date
"""What can fill a blank. A float goes through `number` first, which fixes its digits."""


class Text(str):
    """English words that can also be written out in another language.

    It is a string because the public API's messages are English strings. It also remembers the
    function and the values that wrote it, so that `render` can write it again in any language.
    That is why one cached result serves every user.

    Adding, joining or formatting a Text gives a plain string, which can no longer be translated.
    Whatever a user reads is therefore annotated as Text, and mypy refuses a glued sentence.
    """

    writer: Callable[..., str]
    arguments: tuple[Any, ...]

    def __new__(cls, writer: Callable[..., str], *arguments: Any) -> Self:
        text = super().__new__(cls, writer(ENGLISH, *arguments))
        text.writer = writer
        text.arguments = arguments
        return text

    def __reduce__(self) -> tuple[type[Self], tuple[Any, ...]]:
        return type(self), (self.writer, *self.arguments)


def say(template: str, /, **blanks: Blank) -> Text:
    """Mark a whole sentence or label for translation, and give the values of its blanks.

    The template must be a literal, so that `pybabel extract` finds it. A whole number is written
    with separators of thousands, so give a year or a row number as a string.
    """
    return Text(_write_sentence, template, blanks)


def say_plural(singular: str, plural: str, n: int | np.integer, /, **blanks: Blank) -> Text:
    """Mark a sentence whose wording depends on a count. The count fills the blank `{n}`."""
    return Text(_write_plural, singular, plural, int(n), blanks)


def verbatim(words: str) -> Text:
    """Words that are the same in every language: the user's own, a symbol or a citation."""
    return Text(_write_verbatim, str(words))


def paragraph(*sentences: Text | None) -> Text:
    """Whole sentences, one after another. Any that are None or empty are left out."""
    return Text(_write_paragraph, tuple(sentence for sentence in sentences if sentence))


def render(text: str, language: Language | None = None) -> str:
    """Write text out as a plain string, by default in the current user's language."""
    language = language or current_language()
    if isinstance(text, Text) and language is not ENGLISH:
        return text.writer(language, *text.arguments)
    return language.our_labels.get(text, str(text))


def translate(template: str, /, **blanks: Blank) -> str:
    """Mark a label and write it out at once, for a widget or a plot that is being drawn."""
    return _write_sentence(current_language(), template, blanks)


def _write_sentence(language: Language, template: str, blanks: Mapping[str, Blank]) -> str:
    return _fill(language, language.catalogue.gettext(template), blanks)


def _write_plural(
    language: Language, singular: str, plural: str, n: int, blanks: Mapping[str, Blank]
) -> str:
    return _fill(language, language.catalogue.ngettext(singular, plural, n), {"n": n, **blanks})


def _write_verbatim(language: Language, words: str) -> str:
    return language.our_labels.get(words, words)


def _write_paragraph(language: Language, sentences: tuple[Text, ...]) -> str:
    return " ".join(render(sentence, language) for sentence in sentences)


def _fill(language: Language, template: str, blanks: Mapping[str, Blank]) -> str:
    """Put the values into the blanks. Braces in the values themselves stay as they are."""
    if not blanks:
        return template
    return template.format_map({name: _write_blank(language, v) for name, v in blanks.items()})


def _write_blank(language: Language, value: Blank) -> str:
    if isinstance(value, datetime.date):
        return format_date(value, "long", language.locale)
    if isinstance(value, Integral):
        return format_decimal(int(value), locale=language.locale)
    if isinstance(value, str):
        return render(value, language)
    raise TypeError(f"A blank cannot hold {value!r}. Pass a float through number().")
