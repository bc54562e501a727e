"""A first sample that was taken before the animals were shared out is the start of every tank."""

from dataclasses import dataclass

import pandas as pd

from growthcore.claims import FitWarning
from growthcore.records.design import is_before_any_pond
from growthcore.records.phrases import when
from growthcore.records.units import Units
from growthcore.text import say


@dataclass(frozen=True, eq=False)
class SharedStart:
    """A trial's rows, with the shared sample's mean as the first row of each of its tanks."""

    rows: pd.DataFrame
    warning: FitWarning


def shared_start_in(
    rows: pd.DataFrame, between: list[str], within: list[str], units: Units
) -> SharedStart | None:
    """Give each tank the first sample that has no tank. None unless every tank gets one.

    `rows` has time, size, n, pond, and the labels that vary `between` the tanks and `within` them.
    A sample with a treatment belongs to that treatment's tanks, and one without to all of them.
    """
    is_early = is_before_any_pond(rows["time"], rows["pond"])
    if not is_early.any():
        return None
    in_tanks = rows[~is_early]
    # A label such as "Initial", which no tank has, names no treatment.
    early = rows[is_early]
    early = early.assign(
        **{key: early[key].where(early[key].isin(in_tanks[key])) for key in between}
    )
    same_labels = [early[key].fillna("") for key in between] or [pd.Series("", early.index)]
    shared = early[early["time"] == early["time"].groupby(same_labels).transform("min")]

    tanks = in_tanks[[*between, "pond"]].dropna().drop_duplicates()
    starts = []
    for _, sample in shared.groupby([*between, *within], dropna=False):
        first = sample.iloc[0]
        given = first[between].dropna()
        its_tanks = tanks[(tanks[given.index] == given).all(axis="columns")]
        n = sample["n"].sum()
        mean = (sample["size"] * sample["n"]).sum() / n
        starts.append(its_tanks.assign(time=first["time"], size=mean, n=n, **first[within]))
    first_rows = pd.concat(starts)
    if tanks.empty or first_rows.index.nunique() < len(tanks):
        return None

    time = when(shared["time"].min(), units)
    if shared[between].notna().any(axis=None):
        message = say(
            "Each treatment's first sample, at {time}, was taken as the start of all its "
            "replicates.",
            time=time,
        )
    else:
        message = say(
            "The first sample, at {time}, was taken as the start of every replicate.", time=time
        )
    return SharedStart(
        pd.concat([first_rows, rows.drop(shared.index)], ignore_index=True),
        FitWarning("shared_start", message, voids=()),
    )
