"""What the header over a column of labels says that they are."""

import re
from dataclasses import replace
from typing import cast

from growthcore.reading.building.recipe import Recipe
from growthcore.reading.building.vocabulary import enclosure_score, tag_score
from growthcore.reading.tables.blocks import HEADINGS, SHEET
from growthcore.reading.tables.table import Table
from growthcore.reading.words import english
from growthcore.records.headings import Heading, UnitKind
from growthcore.records.records import Records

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


def with_ponds_named(records: Records, table: Table, recipe: Recipe) -> Records:
    """Call the ponds “Pond” or “Tank” where they come from sheets' names or tables' headings.

    The recipe keeps the added column's own name, such as “Heading 2”, since saved imports have it.
    """
    column = records.pond_name
    is_added = recipe.headers and column in (SHEET, *HEADINGS)
    if not column or not is_added or column in recipe.named_columns(but=("pond", "group")):
        return records
    # A sheet called T1 says less than the heading “Tank 1” on it.
    sources = [table.columns[name] for name in (column, *HEADINGS) if name in table.columns]
    enclosure = _ENCLOSURE.search(" ".join(source.meaning for source in sources))
    name = table.free_name(enclosure[0].capitalize() if enclosure else "Pond")
    return replace(
        records,
        pond_name=name,
        group_name=name if records.group_name == column else records.group_name,
        subject_name=name if records.subject_name == column else records.subject_name,
        headings={**records.headings, name: heading_of(name)},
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
