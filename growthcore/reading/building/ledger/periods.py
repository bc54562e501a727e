"""The days that each entry of feed covers. A day that no entry covers is unknown."""

import numpy as np
import pandas as pd

from growthcore.reading.building.ledger.tables import MAIN
from growthcore.records.events import values_by_name
from growthcore.records.ledger.feeding import DAYS_UNFED, Feeding

# An entry covers the days since the one before, unless that gap is this many times the usual.
# A missed entry would make it twice as long.
_LONGEST_GAP = 1.75
# A log is daily if its entries are usually no more than this many days apart.
_DAILY = 1.5
# A table sums a daily log up if its entries cover this many days, and agree within this share.
_DAYS_OF_A_SUMMARY = 5
_AGREEMENT = 0.25


def usual_gaps(entries: pd.DataFrame) -> pd.Series:
    """Give for each entry the usual days between its crop's entries. NaN if it has only one."""
    return _gaps(entries).groupby(entries["crop"]).transform("median")


def _gaps(entries: pd.DataFrame) -> pd.Series:
    """Give for each entry the days since the last earlier day on which its crop has one."""
    days = entries[["crop", "day"]].drop_duplicates().sort_values("day")
    days["gap"] = days.groupby("crop")["day"].diff()
    return entries[["crop", "day"]].merge(days, how="left")["gap"].set_axis(entries.index)


def with_periods(entries: pd.DataFrame, crops: pd.DataFrame) -> pd.DataFrame:
    """Fill in the column `since`, and turn daily rations into the amounts for their periods.

    The column `row_before` holds, for a column that is kept at every sampling, the day of the
    crop's row before. A blank cell there leaves just its own period unknown.
    """
    is_open = entries["since"].isna()
    is_by_row = is_open & (entries["table"] == MAIN) & entries["row_before"].notna()
    logged = entries[is_open]
    gap = _gaps(logged)
    usual = usual_gaps(logged)
    span = gap.where(gap <= np.maximum(_LONGEST_GAP * usual, 1 + DAYS_UNFED), usual)
    first_day = values_by_name(logged["crop"], crops["first_day"])
    # A crop's only entry, made at its end, is the feed of the whole crop.
    is_the_total = usual.isna() & (
        logged["day"] >= values_by_name(logged["crop"], crops["last_day"])
    )
    span = span.mask(is_the_total, logged["day"] - first_day)
    is_daily = (usual <= _DAILY).reindex(entries.index, fill_value=False)
    # On a first row, 0 stands for "nothing yet", and not for a period without feed.
    is_a_placeholder = gap.isna() & (logged["amount"] == 0) & (usual > _DAILY)
    since = (logged["day"] - span.mask(is_a_placeholder, 0).fillna(0)).clip(lower=first_day)
    since = entries["since"].fillna(entries["row_before"].where(is_by_row)).fillna(since)

    is_a_ration = (entries["role"] == "feed_per_day") & ~is_daily
    amount = entries["amount"].mask(is_a_ration, entries["amount"] * (entries["day"] - since))
    # A day's feed counts towards a weighing on that day. So the feed of the first day counts only
    # if the last weighing's day has none, or a crop would have one day of feed too many.
    is_on_the_last = (entries["day"] == values_by_name(entries["crop"], crops["last_day"])) & (
        amount > 0
    )
    is_first_meal = is_daily & (
        entries["day"] == values_by_name(entries["crop"], crops["first_day"])
    )
    is_first_meal &= ~is_on_the_last.groupby(entries["crop"]).transform("any")
    day = entries["day"].mask(is_first_meal, entries["day"] + 1)
    return entries.assign(since=since, amount=amount, day=day)


def _logged_in_each_period(coarse: pd.DataFrame, fine: pd.DataFrame) -> pd.Series:
    """Give what the fine entries add up to in each coarse one's period, if they cover it."""
    logged = np.full(len(coarse), np.nan)
    fine = fine[fine["since"] < fine["day"]]
    of_crop = fine.groupby("crop").indices
    values = fine[["since", "day", "amount"]].to_numpy()
    periods = coarse[["since", "day"]].to_numpy()
    for crop, rows in coarse.groupby("crop").indices.items():
        if crop in of_crop:
            log = Feeding.of(*values[of_crop[crop]].T)
            logged[rows] = log.between(*periods[rows].T)
    return pd.Series(logged, coarse.index)


def is_a_summary_of(coarse: pd.DataFrame, fine: pd.DataFrame) -> bool:
    """Whether a table only repeats a daily log: as sums, or as the ration of its own days."""
    days = coarse["day"] - coarse["since"]
    if (
        not days.median() >= _DAYS_OF_A_SUMMARY
        or not (fine["day"] - fine["since"]).median() < days.median() / 2
    ):
        return False
    logged = _logged_in_each_period(coarse, fine)
    is_compared = logged.notna() & (days > 0)
    total = logged[is_compared & ~coarse.duplicated(["crop", "day"])].sum()
    as_sums = coarse["amount"]
    as_rations = coarse["amount"] * days
    return total > 0 and any(
        abs(amounts[is_compared].sum() / total - 1) <= _AGREEMENT
        for amounts in (as_sums, as_rations)
    )


def without_overlap(coarse: pd.DataFrame, fine: pd.DataFrame) -> pd.Index:
    """Give the entries to keep: the daily ones, and a summary for each period that they miss."""
    needed = coarse[_logged_in_each_period(coarse, fine).isna() & (coarse["since"] < coarse["day"])]
    asked = fine[["crop", "day"]].sort_values("day")
    ends = needed[["crop", "day", "since"]].sort_values("day")
    since = pd.merge_asof(asked, ends, on="day", by="crop", direction="forward")["since"]
    is_in_a_summary = since.to_numpy() < asked["day"].to_numpy()
    return needed.index.append(asked.index[~is_in_a_summary])
