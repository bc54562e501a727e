"""The data check on counts and feed: a cell with a zero too many, or one too few."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from growthcore.arrays import Floats, Ints, Mask, shifted_within
from growthcore.reading.building.ledger.checks import name_of_entry
from growthcore.reading.building.ledger.entries import FACT
from growthcore.records.events import ARRIVALS, DEPARTURES, Event
from growthcore.records.findings import Finding, scaled, written_value
from growthcore.text import paragraph, quoted, say

# All gaps here are in powers of ten. A slipped cell is this far from every neighbour (3 times).
_FAR = 0.48
# Once mended, a feed is this near what its neighbours suggest (1.6 times), and a count this near
# (8%). A last count that was too high may be lower still, after a harvest.
_NEAR_FOR_FEED = 0.2
_NEAR_FOR_COUNTS = 0.035
_LOWER_AFTER_A_HARVEST = 0.4
# A number stocked is set against this many other crops', which lie within twice their median.
_FEWEST_OTHER_CROPS = 3
_NEAR_FOR_STOCKINGS = 0.3
# Feeding is often cut for a day or two, so too little feed is a slip only over this many days.
_DAYS_OF_A_STEADY_FEED = 7
# Feed is for the days since the entry before, which may be up to this many times the usual days.
_LONGER_PERIOD = 3
# Where more than this share of a column's cells, and more than two, look slipped, that is its way.
_MOST_SHARE_SLIPPED = 0.02


class _Cells:
    """Entries in order of time within each series, with the logs of their amounts."""

    def __init__(self, entries: pd.DataFrame, amounts: pd.Series, keys: list[str]) -> None:
        series = entries.groupby(keys, sort=False).ngroup().to_numpy()
        order = np.lexsort((entries["kind"], entries["day"], series))
        self.entries = entries.iloc[order]
        self.series: Ints = np.asarray(series[order], dtype=np.intp)
        self.amounts: Floats = amounts.to_numpy(dtype=float)[order]
        self.logs: Floats = np.log10(self.amounts)
        self.days: Floats = self.entries["day"].to_numpy(dtype=float)

    def shifted(self, values: Floats, by: int) -> Floats:
        """Give the value `by` entries later in the same series, or NaN beyond it."""
        return shifted_within(self.series, values, by)

    def gaps(self) -> tuple[Floats, Mask]:
        """Give each log's gap from what its neighbours suggest, and whether it is far from all."""
        earlier, before, after, later = (self.shifted(self.logs, by) for by in (-2, -1, 1, 2))
        expected = (before + after) / 2
        expected = np.where(np.isnan(after), 2 * before - earlier, expected)
        expected = np.where(np.isnan(before), 2 * after - later, expected)
        apart = self.logs - np.array([earlier, before, after, later])
        is_above = ~(apart < _FAR).any(axis=0)
        is_below = ~(apart > -_FAR).any(axis=0)
        return self.logs - expected, is_above | is_below


def slipped_amounts(entries: pd.DataFrame) -> Iterator[Finding]:
    """Find the counts and feeds that are a power of ten away from those around them."""
    if entries.empty:
        return
    fed = entries[(entries["kind"] == Event.FED) & (entries["kg"] > 0)]
    if len(fed):
        cells = _Cells(fed, fed["kg"], ["table", "column", "crop"])
        yield from _findings(cells, _powers_of_feed(cells))
    counts = _counts_of_stock(entries)
    if len(counts):
        cells = _Cells(counts, counts["number"], ["crop"])
        left = entries[entries["kind"].isin([*DEPARTURES, Event.DIED])]
        yield from _findings(cells, _powers_of_counts(cells, left))
    stocked = _single_stockings(entries)
    stocked = stocked[~stocked["crop"].isin(counts["crop"])]
    if len(stocked) > _FEWEST_OTHER_CROPS and len(fed):
        cells = _Cells(stocked, stocked["number"], ["crop"])
        yield from _findings(cells, _powers_of_stockings(cells, fed))


def with_amounts_mended(
    entries: pd.DataFrame, decided: Mapping[Finding, bool | None]
) -> pd.DataFrame:
    """Give the entries with each accepted finding's factor applied to its cell."""
    for finding, is_accepted in decided.items():
        if is_accepted and finding.factor:
            its_row = entries[entries["row"] == finding.rows[0]]
            names = map(_name_of_cell, its_row["table"], its_row["kind"], its_row["column"])
            blamed = its_row.index[[name == finding.variable for name in names]]
            entries = entries.copy()
            is_feed = (entries.loc[blamed, "kind"] == Event.FED).all()
            entries.loc[blamed, "kg" if is_feed else "number"] *= finding.factor
    return entries


def _name_of_cell(table: str, kind: int, column: str) -> str:
    return f"{name_of_entry(table, kind)} {column}"


def _counts_of_stock(entries: pd.DataFrame) -> pd.DataFrame:
    """Give the counts, after the number stocked, of the crops whose animals all came at once."""
    counts = entries[(entries["kind"] == Event.COUNTED) & (entries["number"] > 0)]
    if counts.empty:
        return counts
    stocked = _single_stockings(entries)
    came = entries["crop"][entries["kind"].isin(ARRIVALS) & (entries["role"] != FACT)]
    together = pd.concat([stocked[stocked["crop"].isin(counts["crop"])], counts])
    return together[~together["crop"].isin(came[came.duplicated()])]


def _single_stockings(entries: pd.DataFrame) -> pd.DataFrame:
    """Give the stockings that are their crops' only arrivals."""
    came = entries[entries["kind"].isin(ARRIVALS) & (entries["role"] != FACT)]
    came = came[~came["crop"].duplicated(keep=False)]
    return came[(came["kind"] == Event.STOCKED) & (came["number"] > 0)]


def _powers_of_stockings(cells: _Cells, fed: pd.DataFrame) -> Floats:
    """A slipped stocking is far from all the others, though its crop was fed as they were."""
    gap = cells.logs - np.median(cells.logs)
    power = gap.round()
    if not np.any(power) or (np.abs(gap[power == 0]) > _NEAR_FOR_STOCKINGS).any():
        return np.zeros(len(gap))
    early = fed[fed["day"] <= fed.groupby("crop")["day"].max().min()]
    feed = np.log10(early.groupby("crop")["kg"].sum().reindex(cells.entries["crop"]).to_numpy())
    is_fed_alike = np.abs(feed - np.nanmedian(feed)) < _NEAR_FOR_STOCKINGS
    return np.where(is_fed_alike & (np.abs(gap - power) < _NEAR_FOR_STOCKINGS), power, 0)


def _powers_of_feed(cells: _Cells) -> Floats:
    gap, is_far = cells.gaps()
    power = gap.round()
    period = cells.days - cells.shifted(cells.days, -1)
    other_period = np.fmax(cells.shifted(period, -1), cells.shifted(period, 1))
    can_be_too_high = ~(period > _LONGER_PERIOD * other_period)
    can_be_too_low = np.fmin(period, other_period) >= _DAYS_OF_A_STEADY_FEED
    can_be_too_low &= np.isfinite(period) & (other_period <= _LONGER_PERIOD * period)
    is_possible = np.where(power > 0, can_be_too_high, can_be_too_low)
    return np.where(is_far & is_possible & (np.abs(gap - power) < _NEAR_FOR_FEED), power, 0)


def _powers_of_counts(cells: _Cells, left: pd.DataFrame) -> Floats:
    """A mended count lies between its neighbours. `left` are the deaths and departures."""
    gap, is_far = cells.gaps()
    power = gap.round()
    mended = cells.logs - power
    before, after = (cells.shifted(cells.logs, by) for by in (-1, 1))
    highest = np.where(np.isnan(before), after + _NEAR_FOR_COUNTS, before)
    at_the_end = before - np.where(power > 0, _LOWER_AFTER_A_HARVEST, 0)
    lowest = np.where(np.isnan(after), at_the_end, after)
    fits = (mended <= highest + _NEAR_FOR_COUNTS) & (mended >= lowest - _NEAR_FOR_COUNTS)
    powers = np.where(is_far & fits, power, 0)

    # A last count is truly low if most of the animals are recorded to have gone before it.
    for position in np.flatnonzero((powers < 0) & np.isnan(after)):
        since = left[left["crop"] == cells.entries["crop"].iloc[position]]
        since = since[since["day"] >= cells.days[position - 1]]
        if since["number"].isna().any() or since["number"].sum() > cells.amounts[position - 1] / 2:
            powers[position] = 0
    return powers


def _findings(cells: _Cells, powers: Floats) -> Iterator[Finding]:
    slipped = np.flatnonzero(powers)
    if len(slipped) > max(2, _MOST_SHARE_SLIPPED * len(powers)):
        return
    for position in slipped:
        entry = cells.entries.iloc[position]
        factor = 10.0 ** -powers[position]
        offer = scaled(cells.amounts[position], factor)
        problem = paragraph(
            say(
                "{column} is {typed} in {pond}, far from the entries around it.",
                column=quoted(entry["column"]),
                typed=written_value(offer.typed),
                pond=quoted(entry["crop"]),
            ),
            say("Should it be {mended}?", mended=written_value(offer.mended)),
            say("The row is in {table}.", table=quoted(entry["table"])) if entry["table"] else None,
        )
        name = _name_of_cell(entry["table"], entry["kind"], entry["column"])
        value = cells.amounts[position]
        yield Finding("amount", (entry["row"],), value, problem, factor, name, offer=offer)
