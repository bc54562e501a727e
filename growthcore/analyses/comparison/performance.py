"""Each replicate's performance over the period of a trial."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.design import Design
from growthcore.analyses.ponds.metrics import figures_between, kg_fed_between, samplings_with_stock
from growthcore.errors import DataError
from growthcore.records.design import Replication
from growthcore.records.events import FarmBook
from growthcore.records.ledger.ledger import ledger_of
from growthcore.records.records import Records
from growthcore.records.samplings import days_per_unit, require_samplings, whole_samplings

# Of a pond's several crops, those count that lasted this share of the trial.
_SHARE_OF_THE_PERIOD = 0.8
_FIGURES = [
    "initial",
    "final",
    "gain",
    "sgr",
    "tgc",
    "intake",
    "fcr",
    "survival",
    "cv",
    "condition",
]


def performance_of(records: Records, replication: Replication, design: Design) -> pd.DataFrame:
    """A row for each replicate, and a column for each figure that all of them have."""
    outcomes = design.outcomes
    initial = np.exp(design.of_ponds(outcomes.log_start))
    final = np.exp(design.of_ponds(outcomes.log_end))
    days = np.ptp(outcomes.times) * days_per_unit(records)
    names = outcomes.kept_ponds["pond"]
    table = pd.DataFrame({"initial": initial, "final": final, "gain": final - initial}, list(names))
    if not outcomes.has_start:
        return table[["final"]]
    table["sgr"] = 100 * np.log(final / initial) / days
    if design.is_published:
        # A stand-in's start and end are no pair, so only the means have an SGR.
        means = table.groupby(design.cell_names(outcomes.plots).to_numpy()).transform("mean")
        table["sgr"] = 100 * np.log(means["final"] / means["initial"]) / days
    elif names.is_unique:
        with suppress(DataError):
            more = _from_the_stock(records, replication, outcomes.period).reindex(table.index)
            if design.has_shared_start:
                # The other figures would count from each pond's own first sampling, which is later.
                more = more[["cv", "condition"]]
            else:
                # The mean SGR of untagged animals is that of their geometric means.
                table["sgr"] += (100 * more.pop("change_in_skew") / days).fillna(0)
            table = table.join(more)
    return table.reindex(columns=_FIGURES).dropna(axis="columns")


def _from_the_stock(
    records: Records, replication: Replication, period: tuple[float, float]
) -> pd.DataFrame:
    """The figures that the Ponds page gives, between the samplings nearest to a period's ends."""
    rows = records.measurements
    if replication.replicate == "subject":
        # Each animal has figures of its own, but no stock and no feed.
        rows = rows.assign(pond=rows["subject"].astype("category"))
        records = replace(records, measurements=rows, book=FarmBook())
    require_samplings(rows)
    records = whole_samplings(records).records
    table = samplings_with_stock(records, ledger_of(records))
    table["skew"] = _log_of_geometric_over_plain_mean(records.measurements, table)

    def nearest_to(time: float) -> pd.DataFrame:
        distance = (table["time"] - time).abs()
        return table.loc[distance.groupby(table["crop"]).idxmin()].set_index("crop")

    start, end = map(nearest_to, period)
    figures = figures_between(records, start, end)[["tgc", "fcr", "survival", "cv", "condition"]]
    # Those that were taken out on the way are counted as if they had stayed to the end.
    survivors = end["alive"] + end["went"] - start["went"]
    figures["intake"] = 1000 * kg_fed_between(start, end) / ((start["alive"] + survivors) / 2)
    figures["change_in_skew"] = end["skew"] - start["skew"]
    if not replication.pools_crops or replication.replicate == "subject":
        return figures
    has_lasted = end["time"] - start["time"] >= _SHARE_OF_THE_PERIOD * np.ptp(period)
    by_pond: pd.DataFrame = figures[has_lasted].groupby(records.book.crops["pond"]).mean()
    return by_pond


def _log_of_geometric_over_plain_mean(rows: pd.DataFrame, samplings: pd.DataFrame) -> pd.Series:
    """For each sampling. It is taken as 0 where the rows are already means."""
    if "count" in rows:
        return pd.Series(0.0, samplings.index)

    def logs(sizes: pd.Series) -> pd.Series:
        return pd.Series(np.log(sizes.where(sizes > 0)))

    mean_logs = logs(rows["size"]).groupby([rows["pond"], rows["time"]], observed=True).mean()
    return pd.Series(mean_logs.to_numpy() - logs(samplings["size"]))
