"""The user's own word for where the animals are kept.

Sentences are written about ponds, or in a trial about tanks. A farm that says "cage" reads the same
sentences with its own word in them. The word is swapped in the template, before any blank is
filled, so that the user's own text is never touched.
"""

import re
from dataclasses import replace
from functools import cache
from gettext import NullTranslations

from growthcore.text.languages import Language
from growthcore.text.messages import Text, render, say

# In a language with genders, all of these must have the same one, since articles are not changed.
_WORDS: dict[str, tuple[Text, Text]] = {
    "pond": (say("pond"), say("ponds")),
    "tank": (say("tank"), say("tanks")),
    "cage": (say("cage"), say("cages")),
    "raceway": (say("raceway"), say("raceways")),
    "basket": (say("basket"), say("baskets")),
    "bag": (say("bag"), say("bags")),
    "tray": (say("tray"), say("trays")),
    "hapa": (say("hapa"), say("hapas")),
    "jar": (say("jar"), say("jars")),
    "pen": (say("pen"), say("pens")),
}
_WRITTEN_ABOUT = ("pond", "tank")
# A name in braces is a blank, and one after two hyphens is a flag of a command.
_WHOLE_WORD = r"(?<![\w{{-])(?:{words})(?![\w}}])"
_IN_ENGLISH = re.compile(
    _WHOLE_WORD.format(words="|".join(f"{kind}s?" for kind in _WORDS)), re.IGNORECASE
)


@cache
def with_word_for_pond(language: Language, kind: str | None) -> Language:
    """The language as a farm speaks it that keeps its animals in this kind of place."""
    language = without_word_for_pond(language)
    if kind not in _WORDS:
        return language
    return replace(language, catalogue=_WithUsersWord(language, kind))


def without_word_for_pond(language: Language) -> Language:
    """The language as it was before any farm's word was put into it."""
    if isinstance(language.catalogue, _WithUsersWord):
        return language.catalogue.language
    return language


class _WithUsersWord(NullTranslations):
    """A language's catalogue, with one word in place of "pond" or "tank"."""

    def __init__(self, language: Language, kind: str) -> None:
        super().__init__()
        self.language = language
        self._kind = kind
        self._swapped: dict[tuple[str, str], str] = {}

    def gettext(self, message: str) -> str:
        return self._with_the_word(message, self.language.catalogue.gettext(message))

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        return self._with_the_word(msgid2, self.language.catalogue.ngettext(msgid1, msgid2, n))

    def _with_the_word(self, english: str, template: str) -> str:
        if (english, template) not in self._swapped:
            self._swapped[english, template] = self._swap(english, template)
        return self._swapped[english, template]

    def _swap(self, english: str, template: str) -> str:
        named = {word.lower().removesuffix("s") for word in _IN_ENGLISH.findall(english)}
        # A sentence that names several kinds, such as "a pond or a tank", is about the words.
        if len(named) != 1 or named.isdisjoint(_WRITTEN_ABOUT):
            return template
        ours = [render(word, self.language) for word in _WORDS[named.pop()]]
        theirs = [render(word, self.language) for word in _WORDS[self._kind]]
        swaps = dict(zip(ours, theirs, strict=True))

        def swapped(match: re.Match[str]) -> str:
            word = swaps[match[0].lower()]
            return word.capitalize() if match[0][0].isupper() else word

        pattern = _WHOLE_WORD.format(words="|".join(map(re.escape, ours)))
        return re.sub(pattern, swapped, template, flags=re.IGNORECASE)
