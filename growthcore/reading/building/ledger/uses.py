"""What each column was taken for, and what the user should know about the ledger's reading."""

from collections.abc import Iterator

import pandas as pd

from growthcore.reading.building.ledger import amounts
from growthcore.reading.building.ledger.farm import Farm
from growthcore.reading.building.ledger.roles import (
    COLUMN_ROLES,
    FEED,
    PLACING,
    UNUSED,
    WATER,
    family_of,
)
from growthcore.reading.building.ledger.sums import Sums
from growthcore.reading.building.ledger.tables import MAIN, LedgerTable
from growthcore.records.records import ColumnUse
from growthcore.records.rows import rows_named
from growthcore.text import Text, listed, paragraph, quoted, say, say_plural, some

_PRICES = ("price", "price_size", "price_per_kg")
_MOST_NAMED = 4


def uses_of(
    farm: Farm, used: pd.DataFrame, sums: list[Sums], has_prices: bool
) -> tuple[ColumnUse, ...]:
    """List each column that has a role in the ledger, or would have had one.

    A column keeps its role only if some of its cells are among the `used` entries.
    """
    settled = {source: role for each in sums for source, role in each.roles.items()}
    summaries = {source for each in sums for source in each.summaries}
    uses = []
    for table in farm.tables:
        giving = set(used["column"][used["table"] == table.name].unique())
        families = {family_of(table.roles[name]) for name in giving} - {None}
        for name, role in table.roles.items():
            role = settled.get((table.name, name), role)
            if _is_used(table, name, role, giving, families, has_prices) or role == UNUSED:
                uses.append(ColumnUse(table.name, name, role))
            elif (table.name, name) in summaries:
                why = say("It only sums up a daily log.")
                uses.append(ColumnUse(table.name, name, UNUSED, why))
            elif role not in PLACING and (table.name, name) != (MAIN, farm.count_on_trial):
                uses.append(ColumnUse(table.name, name, UNUSED, _why_unused(table, role)))
        uses += [ColumnUse(table.name, name, UNUSED, why) for name, why in table.refused.items()]
    return tuple(uses)


def _is_used(
    table: LedgerTable,
    name: str,
    role: str,
    giving: set[str],
    families: set[str | None],
    has_prices: bool,
) -> bool:
    if role in PLACING:
        return bool(giving)
    if role == "area":
        return amounts.hectares_in(table.table.columns[name]) is not None
    if role in _PRICES:
        return has_prices
    if role == "harvest_kind":
        return "harvested" in families
    return name in giving or family_of(role) in families or role in (*WATER, "feed_price")


def _why_unused(table: LedgerTable, role: str) -> Text:
    if role == "area":
        return say("Its header does not say whether it is in ha or in m².")
    if role in _PRICES:
        return say("A price list needs a column of prices, and one of sizes or counts per kg.")
    if role.endswith(("_size", "_per_kg", "_kind")):
        return say("There is no number or total weight beside it.")
    if table.where.place.isna().all():
        return say("Its rows do not name one pond each.")
    return say("None of its cells belongs to a crop.")


def notes_on(
    farm: Farm,
    crops: pd.DataFrame,
    uses: tuple[ColumnUse, ...],
    unplaced: pd.DataFrame,
    sums: list[Sums],
) -> Iterator[Text]:
    """Say how the crops were told apart, and for each table what was taken from it."""
    if crops["pond"].duplicated().any():
        yield say_plural(
            "{crops} crops were found in {n} pond.",
            "{crops} crops were found in {n} ponds.",
            crops["pond"].nunique(),
            crops=len(crops),
        )
    for table in farm.tables:
        its_uses = [use for use in uses if use.table == table.name]
        sentences = [*_on_columns(table, its_uses), *_on_units(table, its_uses, sums)]
        if any(use.role != UNUSED for use in its_uses):
            sentences += _on_rows(table, unplaced, sums)
        if sentences:
            yield paragraph(*sentences)


def _on_columns(table: LedgerTable, uses: list[ColumnUse]) -> Iterator[Text]:
    by_role: dict[str, list[str]] = {}
    for use in uses:
        if use.role not in ("pond", "date", UNUSED, *WATER):
            by_role.setdefault(use.role, []).append(use.column)
    parts = listed(
        say("{role} ({columns})", role=COLUMN_ROLES[role], columns=some(names, _MOST_NAMED))
        for role, names in by_role.items()
    )
    if by_role and table.name == MAIN:
        yield say("The measurements' table also gives {records}.", records=parts)
    elif by_role:
        yield say("{table} gives {records}.", table=quoted(table.name), records=parts)
    for use in uses:
        if use.why_not:
            yield say("{column} is not used.", column=quoted(use.column))
            yield use.why_not


def _on_units(table: LedgerTable, uses: list[ColumnUse], sums: list[Sums]) -> Iterator[Text]:
    in_grams = {source for each in sums for source in each.in_grams}
    for use in uses:
        is_a_weight = use.role in (*FEED, "stocked_kg", "harvested_kg", "moved_kg")
        if is_a_weight and amounts.grams_in_its_unit(table.table.columns[use.column]) is None:
            unit = "g" if (table.name, use.column) in in_grams else "kg"
            yield say(
                "{column} states no unit, and is taken to be in {unit}.",
                column=quoted(use.column),
                unit=unit,
            )


def _on_rows(table: LedgerTable, unplaced: pd.DataFrame, sums: list[Sums]) -> Iterator[Text]:
    if rows := sorted(set(unplaced["row"][unplaced["table"] == table.name])):
        yield say_plural(
            "{n} row is not used, since it has no pond or date within a crop ({rows}).",
            "{n} rows are not used, since they have no pond or date within a crop ({rows}).",
            len(rows),
            rows=rows_named(rows),
        )
    repeats = [each.repeats for each in sums if each.repeats is not None]
    if rows := sorted({r for each in repeats for r in each["row"][each["table"] == table.name]}):
        yield say_plural(
            "{n} row repeats another, and is not used ({rows}).",
            "{n} rows repeat others, and are not used ({rows}).",
            len(rows),
            rows=rows_named(rows),
        )
