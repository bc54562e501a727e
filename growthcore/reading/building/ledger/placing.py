"""Gives each entry its crop, and its day on that crop's clock."""

import pandas as pd

from growthcore.reading.building.ledger.crops import crop_of_entries
from growthcore.reading.building.ledger.entries import BLANK, FACT
from growthcore.reading.building.ledger.series import Timeline
from growthcore.reading.building.ledger.tables import MAIN
from growthcore.records.events import Event, values_by_name
from growthcore.records.units import DAY_DECIMALS


def place_entries(entries: pd.DataFrame, crops: pd.DataFrame, timeline: Timeline) -> pd.DataFrame:
    """Add the column `crop`, and fill in `day`. The crop is missing where it cannot be told.

    `crops` must have the `zero` and the `first_day` of every crop.
    """
    entries = entries.reset_index(drop=True)
    if entries.empty:
        return entries.assign(crop=entries["series"])
    crop = crop_of_entries(crops, entries, timeline)
    moment = entries["date" if timeline.is_dated else "day"]
    day = moment - values_by_name(crop, crops["zero"])

    if not timeline.is_dated:
        # Only the measurements' own table tells which run of day numbers a row is in.
        is_main = entries["table"] == MAIN
        lines = entries["row"][is_main].map(timeline.rows["line"])
        in_runs = crop_of_entries(crops, entries[is_main].assign(series=lines), timeline)
        crop = in_runs.reindex(entries.index).fillna(crop)
        day = moment - values_by_name(crop, crops["zero"])

    # An entry that is timed in another way, or not at all, needs a name that has only one crop.
    sole_crops = crops.reset_index(names="crop").drop_duplicates("series", keep=False)
    sole_crop = entries["series"].map(sole_crops.set_index("series")["crop"]).astype("str")
    is_timed_otherwise = crop.isna() & (moment.isna() | (not timeline.is_dated))
    first_date = entries["date"].groupby(entries["table"]).transform("min")
    own_day = entries["day"].fillna(entries["date"] - first_date)
    is_a_fact = (entries["kind"] == Event.STOCKED) & own_day.isna()
    is_placed = is_timed_otherwise & (own_day.notna() | is_a_fact)
    crop = crop.mask(is_placed, sole_crop)
    day = day.mask(is_placed, own_day)

    entries = entries.assign(crop=crop, day=day.round(DAY_DECIMALS))
    entries = _with_facts_at_the_start(entries, is_a_fact | (entries["role"] == FACT), crops)
    return _without_idle_blanks(entries)


def _without_idle_blanks(entries: pd.DataFrame) -> pd.DataFrame:
    """Of the blank deaths, keep each crop's last, which shows for how long they were recorded."""
    is_blank = entries["role"] == BLANK
    with_deaths = entries["crop"][~is_blank & (entries["kind"] == Event.DIED)].dropna()
    blanks = entries[is_blank & entries["crop"].isin(with_deaths)]
    last = blanks.sort_values("day", kind="stable").drop_duplicates("crop", keep="last")
    return pd.concat([entries[~is_blank], last], ignore_index=True)


def _with_facts_at_the_start(
    entries: pd.DataFrame, is_a_fact: pd.Series, crops: pd.DataFrame
) -> pd.DataFrame:
    """A number stocked that has no date of its own counts once, from its crop's first day."""
    has_a_stocking = entries["crop"][~is_a_fact & (entries["kind"] == Event.STOCKED)]
    facts = entries[is_a_fact & ~entries["crop"].isin(has_a_stocking.dropna())]
    facts = facts.sort_values("day", kind="stable").drop_duplicates(["crop", "series"])
    facts = facts.assign(day=values_by_name(facts["crop"], crops["first_day"]), role="stocked")
    return pd.concat([entries[~is_a_fact], facts], ignore_index=True)


def with_other_ends(entries: pd.DataFrame) -> pd.DataFrame:
    """Add the column `other`: for each half of a move, the crop of its other half."""
    halves = entries[entries["kind"].isin([Event.MOVED_IN, Event.MOVED_OUT])]
    by_move = halves.groupby(["table", "row", "column"])["crop"]
    first, last = by_move.transform("first"), by_move.transform("last")
    other = last.where(halves["crop"] == first, first).where(first != last)
    return entries.assign(other=other.reindex(entries.index))
