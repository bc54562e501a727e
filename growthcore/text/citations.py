"""Citations in sentences.

A citation is a Text that fills a blank, and it remembers its references. So the list of references
is read off the finished text, and the two cannot disagree.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from growthcore.text.languages import Language
from growthcore.text.messages import Text, render, say


@dataclass(frozen=True)
class Reference:
    """A paper or a book. A detail that is not known for sure is left empty."""

    authors: tuple[str, ...]
    """Each as 'Surname, I. J.', or as the surname alone. The last may be 'others', as in BibTeX."""
    year: int
    title: str
    kind: Literal["article", "book", "incollection"] = "article"
    """As BibTeX calls it."""
    container: str = ""
    """The journal of an article, the book of a chapter, or the series of a book."""
    volume: str = ""
    pages: tuple[int, int] | None = None
    edition: str = ""
    publisher: str = ""
    address: str = ""
    is_checked: bool = True
    """False for a work whose details were not compared with any published source."""

    @property
    def surnames(self) -> list[str]:
        """The authors without their initials."""
        return [author.partition(",")[0] for author in self.authors]

    @property
    def label(self) -> Text:
        """How a text names it: 'Richards 1959', 'Bates & Watts 1988', 'Chen et al. 1992'."""
        first, *others = self.surnames
        if not others:
            return say("{author} {year}", author=first, year=str(self.year))
        if len(others) == 1 and others != ["others"]:
            return say(
                "{first} & {second} {year}", first=first, second=others[0], year=str(self.year)
            )
        return say("{first} et al. {year}", first=first, year=str(self.year))


def cite(*references: Reference) -> Text:
    """'Ricker 1975; Chen et al. 1992', for a blank between a sentence's brackets."""
    return Text(_write_citation, *references)


def cited_in(*texts: Text) -> list[Reference]:
    """Every reference that these texts cite, once each, by author and year."""
    return sorted(
        set(_references_in(texts)),
        key=lambda each: ([name.casefold() for name in each.surnames], each.year, each.title),
    )


def _write_citation(language: Language, *references: Reference) -> str:
    return "; ".join(render(reference.label, language) for reference in references)


def _references_in(part: object) -> Iterator[Reference]:
    """Search a text's blanks, lists and sentences, and all that lies within those."""
    if isinstance(part, Reference):
        yield part
    elif isinstance(part, Text):
        yield from _references_in(part.arguments)
    elif isinstance(part, Mapping):
        yield from _references_in(tuple(part.values()))
    elif isinstance(part, tuple):
        for item in part:
            yield from _references_in(item)
