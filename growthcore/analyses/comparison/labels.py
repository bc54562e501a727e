"""The labels that put rows into groups, and the warnings about rows that are left out."""

import pandas as pd
from numpy.typing import ArrayLike

from growthcore.claims import FitWarning
from growthcore.numerics.fitting.observations import Observations
from growthcore.records.labels import BLANK_GROUP
from growthcore.text import say_plural


def labels_for(data: Observations, values: ArrayLike, name: str) -> pd.Series:
    """The label of each usable row as text, or missing where it is blank."""
    given = data.used(values, name).reset_index(drop=True)
    labels = given.astype("str").str.strip()
    if given.dtype.kind == "f":
        labels = labels.str.removesuffix(".0")
    return labels.mask(given.isna() | labels.isin(["", BLANK_GROUP]))


def about_blank_labels(labels: pd.Series, name: str) -> list[FitWarning]:
    """A warning that counts the rows with no label, if there are any."""
    blank = int(labels.isna().sum())
    if not blank:
        return []
    message = say_plural(
        "Left out {n} row with no {label}.", "Left out {n} rows with no {label}.", blank, label=name
    )
    return [FitWarning("blank_group", message, voids=())]


def about_dropped_rows(data: Observations) -> list[FitWarning]:
    """A warning that counts the rows with no time, size or weight, if there are any."""
    if not data.dropped:
        return []
    message = say_plural(
        "Left out {n} row with a missing value.",
        "Left out {n} rows with a missing value.",
        data.dropped,
    )
    return [FitWarning("rows_dropped", message, voids=())]
