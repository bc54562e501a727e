"""What a log of conditions holds for a period, and what each pond yielded."""

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.records.design import places_of
from growthcore.records.events import Event
from growthcore.records.ledger.ledger import ledger_of
from growthcore.records.records import Records
from growthcore.records.samplings import days_per_unit
from growthcore.records.units import DAY_DECIMALS
from growthcore.text import Text, say, verbatim


def logged(
    records: Records, variable: str, ponds: pd.Series, start: pd.Series, end: pd.Series
) -> pd.DataFrame:
    """What a log holds for each pond's period, from its start up to but not including its end.

    The columns are the `sum` and the `mean` of the entries, which are NaN where there are none,
    and the share of the period's days that are `covered` by an entry.
    """
    entries = records.log[["pond", "time", variable]].dropna()
    pond_names = pd.Index(ponds.astype(str).unique())
    earliest = records.log["time"].min() - 1
    latest = records.log["time"].max() + 1

    def sort_key(pond: pd.Series, time: pd.Series) -> Floats:
        """One number that sorts by pond and then by time, so that one search serves all ponds."""
        pond_number = pond_names.get_indexer(pd.Index(pond.astype(str)))
        time_in_log = time.clip(earliest, latest).to_numpy(dtype=float).round(DAY_DECIMALS)
        return np.asarray(pond_number * (latest - earliest + 1) + time_in_log)

    keys = sort_key(entries["pond"], entries["time"])
    order = np.argsort(keys, kind="stable")
    first = np.searchsorted(keys[order], sort_key(ponds, start))
    after_last = np.searchsorted(keys[order], sort_key(ponds, end))
    entry_count = after_last - first
    running_sum = np.concatenate([[0], np.cumsum(entries[variable].to_numpy()[order])])
    total = pd.Series(running_sum[after_last] - running_sum[first], ponds.index)
    total = total.where(entry_count > 0)
    days = (end - start) * days_per_unit(records)
    covered = (entry_count / days).clip(upper=1)
    return pd.DataFrame({"sum": total, "mean": total / entry_count, "covered": covered})


def yields(records: Records) -> tuple[Text, pd.Series] | None:
    """A label, and each pond's yield: the mean harvest of its crops, or the last in its rows.

    Harvests are divided by the pond's area, where that is known. With no yields it is None.
    """
    places = places_of(records)
    if not (records.book.events["kind"] == Event.HARVESTED).any():
        for name in records.measuring("yield"):
            if name in records.covariates:
                return verbatim(name), records.covariates[name].groupby(places).last().dropna()
        return None
    crops = ledger_of(records).figures
    totals = crops["harvested"][~crops["standing"]].groupby(crops["pond"]).mean().dropna()
    hectares = crops.groupby("pond")["hectares"].last()
    if hectares.notna().any():
        return say("Harvested (kg/ha)"), (totals / hectares).dropna()
    for name in records.measuring("area"):
        if name in records.covariates:
            areas = records.covariates[name].groupby(places).last()
            return say("Harvested kg per {area}", area=name), (totals / areas[areas > 0]).dropna()
    return say("Harvested (kg)"), totals
