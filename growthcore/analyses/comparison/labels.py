"""Which rows belong to which group, and which groups can be told apart."""

from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.fitting.observations import Observations
from growthcore.records.labels import BLANK_GROUP, natural
from growthcore.text import count

Adjustment = Literal["holm", "bonferroni"]


def labels_for(
    data: Observations, values: ArrayLike, name: str
) -> tuple[pd.Series, list[FitWarning]]:
    """Each usable row's label as text, missing where it is blank; and what that leaves out."""
    given = data.used(values, name).reset_index(drop=True)
    text = given.astype("str").str.strip()
    text = text.str.removesuffix(".0") if given.dtype.kind == "f" else text
    text = text.mask(given.isna() | text.isin(["", BLANK_GROUP]))
    blank = int(text.isna().sum())
    message = f"Left out {count(blank, 'row')} with no {name}."
    return text, [FitWarning("blank_group", message, voids=())] * bool(blank)


def dropped(data: Observations) -> list[FitWarning]:
    message = f"Left out {count(data.dropped, 'row')} with a missing value."
    return [FitWarning("rows_dropped", message, voids=())] * bool(data.dropped)


def in_order(labels: Iterable[object]) -> list[str]:
    return sorted(map(str, set(labels)), key=natural)


def adjusted(p: ArrayLike, method: Adjustment) -> Floats:
    from statsmodels.stats.multitest import multipletests  # Slow to load.

    if method not in ("holm", "bonferroni"):
        raise DataError(f"adjust cannot be {method!r}. Use 'holm' or 'bonferroni'.")
    return np.asarray(multipletests(np.nan_to_num(np.asarray(p), nan=1.0), method=method)[1])


def letters(names: Sequence[str], pairs: pd.DataFrame) -> pd.Series:
    """Two names share a letter exactly when their pair's p_adjusted is 0.05 or more."""
    sets = [frozenset(names)]
    differing = pairs[pairs["p_adjusted"] < 0.05]
    for one, other in zip(differing["first"], differing["second"], strict=True):
        split = {
            part
            for each in sets
            for part in ((each - {one}, each - {other}) if {one, other} <= each else (each,))
        }
        sets = [each for each in split if not any(each < larger for larger in split)]
    sets.sort(key=lambda each: sorted(map(names.index, each)))
    marks = [chr(97 + i % 26) + "′" * (i // 26) for i in range(len(sets))]
    held = (
        "".join(m for m, each in zip(marks, sets, strict=True) if name in each) for name in names
    )
    return pd.Series(held, list(names), name="letters")
