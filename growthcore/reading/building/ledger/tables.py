"""A table as the ledger reads it: the role of each column, and the pond and date of each row."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building import vocabulary
from growthcore.reading.building.columns import in_unit, time_unit_of
from growthcore.reading.building.headers import HARVESTS, has_any_word
from growthcore.reading.building.keys import Keys, key_values, spellings
from growthcore.reading.building.labels import fold_names
from growthcore.reading.building.ledger import naming
from growthcore.reading.building.ledger.naming import Animals
from growthcore.reading.building.ledger.roles import (
    COLUMN_ROLES,
    FAMILY_OF_TOPIC,
    UNUSED,
    family_of,
)
from growthcore.reading.building.recipe import Join, Recipe
from growthcore.reading.tables.columns import labels
from growthcore.reading.tables.table import Column, Table
from growthcore.records.dates import day_number
from growthcore.records.units import PER_YEAR
from growthcore.text import Text, listed, quoted, say

MAIN = ""
"""In place of a table's name, for the table of the measurements."""
ANY = "*"
"""In place of a table's name, for a role that holds in every table that has the column."""
# A column names the farm's ponds if this share of its names are theirs.
_SHARE_OF_PONDS = 0.5


class Whereabouts(NamedTuple):
    """For each row of a table, what it is about. Either is missing where it cannot be told."""

    place: pd.Series
    """The pond itself."""
    series: pd.Series
    """The name that the pond's measurements have, which may tell the crop too."""


@dataclass(frozen=True, eq=False)
class LedgerTable:
    """One table, ready to give its entries."""

    name: str
    table: Table
    topic: str | None
    roles: dict[str, str]
    """The role of each column that has one."""
    by_hand: frozenset[str]
    """The columns whose role the user has set."""
    where: Whereabouts
    dates: pd.Series
    """Each row's date as a day number, or NaN."""
    days: pd.Series
    """Each row's days since its crop's time 0, or NaN."""
    destination: Whereabouts | None = None
    harvest_dates: pd.Series | None = None
    """In a register with a row for each crop, the dates of the harvests beside the stockings'."""
    refused: dict[str, Text] = field(default_factory=dict)
    """The columns that would have a role, and why they cannot be used."""

    def having(self, *roles: str) -> list[Column]:
        """List the columns that have any of these roles."""
        return [self.table.columns[name] for name, role in self.roles.items() if role in roles]


@dataclass(frozen=True, eq=False)
class Ponds:
    """The ponds of the measurements, to which the rows of other tables are matched."""

    table: Table
    where: Whereabouts
    column: str | None
    """The column that names them."""

    def of_rows(self, other: Table, keys: Keys) -> Whereabouts:
        """Match each row of another table. A pond that was never sampled keeps its own name."""
        own_keys, other_keys = key_values(self.table, other, keys)
        place, series = (other_keys.map(_unique_by(own_keys, names)) for names in self.where)
        if keys:
            is_new = other_keys.notna() & ~other_keys.isin(own_keys)
            pond_column = next((right for left, right in keys if left == self.column), keys[0][1])
            new_names = labels(other.columns[pond_column].cells)[is_new]
            place = place.astype("str").fillna(self._spelt_alike(new_names))
        return Whereabouts(place.astype("str"), series.astype("str"))

    def _spelt_alike(self, names: pd.Series) -> pd.Series:
        """Give names that differ only in case or spaces one spelling, the samplings' if any."""
        known = pd.Series([*self.where.place.dropna().unique(), *names.unique()], dtype="str")
        return fold_names(names).map(known.groupby(fold_names(known)).first()).astype("str")

    def are_named_in(self, column: Column) -> bool:
        """Whether a column of another table holds the names of these ponds."""
        if self.column is None or column.kind == "date":
            return False
        may_be_names = column.kind == "text" or vocabulary.is_label(column.meaning)
        shared = spellings(self.table.columns[self.column], column).shared if may_be_names else 0
        return shared >= _SHARE_OF_PONDS


def _unique_by(keys: pd.Series, names: pd.Series) -> pd.Series:
    """Give the name that goes with each key, for the keys that have just one."""
    pairs = pd.DataFrame({"key": keys, "name": names}).dropna().drop_duplicates()
    return pairs.drop_duplicates("key", keep=False).set_index("key")["name"]


def roles_by_hand(recipe: Recipe, name: str, table: Table) -> dict[str, str]:
    """Give the roles that the user set for a table's columns, in any case of their headers."""
    headers = {header.casefold(): header for header in table.columns}
    roles = {}
    for wanted in (recipe.column_roles.get(ANY, {}), recipe.column_roles.get(name, {})):
        for header, role in wanted.items():
            if role not in COLUMN_ROLES:
                message = say(
                    "A column cannot be taken for {role}. Use {roles}.",
                    role=quoted(role),
                    roles=listed(COLUMN_ROLES, "or"),
                )
                raise DataError(message)
            if header.casefold() in headers:
                roles[headers[header.casefold()]] = role
    return roles


def main_table(
    ponds: Ponds, recipe: Recipe, dates: pd.Series, days: pd.Series, animals: Animals
) -> LedgerTable:
    """Prepare the table of the measurements, whose other columns may hold a daily record."""
    table = ponds.table
    by_hand = roles_by_hand(recipe, MAIN, table)
    taken = set(recipe.named_columns(but=("covariates",)))
    columns = [
        column
        for column in table.columns.values()
        if not column.is_looked_up and (column.name not in taken or column.name in by_hand)
    ]
    roles = naming.guess_roles(columns, None, by_hand, animals) | by_hand
    prepared = LedgerTable(MAIN, table, None, roles, frozenset(by_hand), ponds.where, dates, days)
    if "moved" in map(family_of, roles.values()):
        prepared = _with_destination(prepared, ponds, columns)
    return _without_doubtful_numbers(prepared)


def joined_table(
    other: Table, join: Join, ponds: Ponds, recipe: Recipe, animals: Animals
) -> LedgerTable:
    """Prepare a table that is joined to the measurements."""
    by_hand = roles_by_hand(recipe, join.label, other)
    topic = topic_for(other, join, recipe)
    keys = join.keys or ()
    time = other.columns.get(join.time or join.start or "")
    settled = {right: "pond" for _, right in keys} | ({time.name: "date"} if time else {}) | by_hand
    columns = list(other.columns.values())
    roles = naming.guess_roles(columns, topic, settled, animals) | settled

    dates = pd.Series(np.nan, other.index)
    days = pd.Series(np.nan, other.index)
    if time and time.kind == "date":
        dates = pd.Series(day_number(time.values), other.index)
    elif time:
        unit = time_unit_of(time) or recipe.time_unit or "day"
        days = in_unit(time, unit) * PER_YEAR["day"] / PER_YEAR[unit]
    where = ponds.of_rows(other, keys)
    prepared = LedgerTable(join.label, other, topic, roles, frozenset(by_hand), where, dates, days)
    if topic == "stocking":
        prepared = _as_a_register(prepared)
    if "moved" in map(family_of, roles.values()):
        prepared = _with_origin(_with_destination(prepared, ponds, columns), ponds, columns)
    return _without_doubtful_numbers(prepared)


def topic_for(other: Table, join: Join, recipe: Recipe) -> str | None:
    """Tell what a joined table holds: as the user says, or by its name and its headers."""
    if topic := recipe.table_roles.get(join.label):
        return None if topic == "log" else topic
    if join.role == "stocking":
        return "stocking"
    titles = (join.sheet or "", (join.file or "").rpartition(".")[0], other.title)
    if topic := naming.topic_of(other, titles):
        return topic
    by_hand = set(roles_by_hand(recipe, join.label, other).values())
    if "price" in by_hand:
        return "prices"
    families = set(map(family_of, by_hand)) - {None}
    return next((topic for topic, family in FAMILY_OF_TOPIC.items() if families == {family}), None)


def _as_a_register(table: LedgerTable) -> LedgerTable:
    """Keep a stocking table's totals from being taken as events of the day of stocking."""
    dates = [column for column in table.table.columns.values() if column.kind == "date"]
    harvest_date = next((date for date in dates if has_any_word(date.meaning, HARVESTS)), None)
    families = ("stocked", "harvested") if harvest_date else ("stocked",)
    roles = {
        name: role
        for name, role in table.roles.items()
        if name in table.by_hand or family_of(role) in families or role in ("pond", "date", "area")
    }
    if harvest_date is None or "harvested" not in map(family_of, roles.values()):
        return replace(table, roles=roles)
    harvest_dates = pd.Series(day_number(harvest_date.values), table.table.index)
    return replace(table, roles=roles | {harvest_date.name: "date"}, harvest_dates=harvest_dates)


def _with_destination(table: LedgerTable, ponds: Ponds, columns: list[Column]) -> LedgerTable:
    """Find the column of the ponds that animals went to. With no header for it, it is the last."""
    free = [c for c in columns if table.roles.get(c.name) in (None, "pond") and c.kind != "date"]
    of_ponds = [column for column in free if ponds.are_named_in(column)]
    named = [*table.having("to"), *filter(naming.names_a_destination, free)]
    if not named and any(map(naming.names_an_origin, free)):
        named = [column for column in of_ponds if not naming.names_an_origin(column)]
    named = named or of_ponds[1:][-1:]
    if not named or ponds.column is None:
        return table
    destination = ponds.of_rows(table.table, ((ponds.column, named[0].name),))
    return replace(table, roles=table.roles | {named[0].name: "to"}, destination=destination)


def _with_origin(table: LedgerTable, ponds: Ponds, columns: list[Column]) -> LedgerTable:
    """Find the column of the ponds that animals left, which the table may not be matched by."""
    free = [c for c in columns if table.roles.get(c.name) in (None, "pond") and c.kind != "date"]
    named = [*table.having("from"), *filter(naming.names_an_origin, free)]
    named += filter(ponds.are_named_in, free)
    if ponds.column is None:
        return table
    if not named:
        nowhere = pd.Series(np.nan, table.table.index, dtype="str")
        return replace(table, where=Whereabouts(nowhere, nowhere))
    where = ponds.of_rows(table.table, ((ponds.column, named[0].name),))
    return replace(table, roles=table.roles | {named[0].name: "from"}, where=where)


def _without_doubtful_numbers(table: LedgerTable) -> LedgerTable:
    """Set aside each column that holds no numbers, or whose decimal mark is in doubt."""
    whole = ("stocked", "harvested", "moved", "moved_in", "alive", "deaths", "deaths_total")
    not_numbers = ("pond", "date", "from", "to", "harvest_kind", "price_size", "price_per_kg")
    refused = {}
    for name, role in table.roles.items():
        column = table.table.columns[name]
        if role in (*not_numbers, UNUSED):
            continue
        if column.kind != "number":
            refused[name] = say("It does not hold numbers.")
        elif column.doubt and role not in whole:
            refused[name] = column.doubt.question
    return without(table, refused)


def without(table: LedgerTable, refused: Mapping[str, Text]) -> LedgerTable:
    """Take their roles from some columns, each for a reason that the user is told."""
    roles = {name: role for name, role in table.roles.items() if name not in refused}
    return replace(table, roles=roles, refused={**table.refused, **refused})
