"""Ends a series of measurements at each grading, so that no curve takes the step for growth."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.records.design import ponds_of, with_new_names
from growthcore.records.ledger.crop import Crop
from growthcore.records.records import Records
from growthcore.records.samplings import days_per_unit
from growthcore.records.units import DAY_DECIMALS


def split_at_gradings(records: Records, crops: Mapping[str, Crop]) -> Records:
    """Give the samplings before each grading a name of their own, such as 'C1 (≤ 84)'.

    Tagged animals are followed one by one, so a grading does not change what is known of them.
    """
    rows = records.measurements
    graded = {name: crop for name, crop in crops.items() if crop.steps}
    if not graded or records.tagged:
        return records

    names = ponds_of(rows).astype(str).to_numpy(dtype=object)
    days = (rows["time"].to_numpy() * days_per_unit(records)).round(DAY_DECIMALS)
    positions = pd.Series(names).groupby(names).indices
    before_grading = {}
    logs = [records.log]
    for name, crop in graded.items():
        sampled = crop.weights.days
        ends = {step.first_after for step in crop.steps if 0 < step.first_after < len(sampled)}
        # From the latest back, so that each row ends up with the earliest name that fits it.
        for last_day in sampled[np.array(sorted(ends, reverse=True), dtype=int) - 1]:
            series = f"{name} (≤ {last_day / days_per_unit(records):g})"
            before_grading[series] = name
            names[positions[name][days[positions[name]] <= last_day]] = series
            if not records.log.empty:
                logs.append(records.log[records.log["pond"] == name].assign(pond=series))
    if not before_grading:
        return records
    return replace(
        records,
        measurements=with_new_names(rows, pd.Series(names, rows.index), records.tagged),
        log=pd.concat(logs, ignore_index=True),
        book=replace(records.book, before_grading=before_grading),
    )
