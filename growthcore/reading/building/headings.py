"""What the header over a column of labels says that they are."""

import re
from typing import cast

from growthcore.reading.building.vocabulary import enclosure_score, tag_score
from growthcore.reading.words import english
from growthcore.records.headings import Heading, UnitKind

_ENCLOSURE = re.compile(r"tank|pond|cage|raceway|basket|bag|tray|hapa|jar|\bpen\b")
_AMOUNT = re.compile(r"%|/|dos[ei]|level|inclusion|ppm")
# A header such as "id" scores 1, and may number anything. A higher score names an animal.
_VAGUEST_TAG_SCORE = 1


def heading_of(header: str) -> Heading:
    """Understand a header, in any of the languages that are read."""
    return Heading(
        unit=_unit_named_by(header),
        names_places=bool(enclosure_score(english(header))),
        names_amounts=bool(_AMOUNT.search(header.lower())),
    )


def _unit_named_by(header: str) -> UnitKind:
    """Tell what each label stands for: an animal, a kind of enclosure, or a replicate."""
    meaning = english(header)
    # "subject" is what `read_measurements` calls its column of tags.
    if header == "subject" or tag_score(meaning) > _VAGUEST_TAG_SCORE:
        return "animal"
    if enclosure := _ENCLOSURE.search(meaning):
        return cast(UnitKind, enclosure[0])
    return "replicate" if "rep" in meaning else "pond"
