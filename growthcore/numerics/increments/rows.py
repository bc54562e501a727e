"""Array-likes to checked increments."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.arrays import Floats, Ints, Mask
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.fitting.observations import as_column, as_days, as_numbers
from growthcore.text import count, listed


@dataclass(frozen=True, eq=False)
class Increments:
    l1: Floats
    l2: Floats
    dt: Floats
    covariates: pd.DataFrame
    cluster: Ints | None
    positions: Ints
    """Each row's place among those that were given."""
    warnings: tuple[FitWarning, ...] = ()
    series: Ints | None = None
    """The animal or the pond that grew."""

    @property
    def rate(self) -> Floats:
        return (self.l2 - self.l1) / self.dt

    @property
    def mean(self) -> Floats:
        return (self.l1 + self.l2) / 2

    def where(self, kept: Mask, *warnings: FitWarning) -> Self:
        return replace(
            self,
            l1=self.l1[kept],
            l2=self.l2[kept],
            dt=self.dt[kept],
            covariates=self.covariates[kept],
            cluster=None if self.cluster is None else self.cluster[kept],
            series=None if self.series is None else self.series[kept],
            positions=self.positions[kept],
            warnings=(*self.warnings, *warnings),
        )


def checked(
    l1: ArrayLike,
    l2: ArrayLike,
    dt: ArrayLike,
    covariates: Any,
    cluster: ArrayLike | None,
    drop_negative: bool,
    series: ArrayLike | None = None,
) -> Increments:
    numbers = {"l1": as_numbers(l1, "l1"), "l2": as_numbers(l2, "l2")}
    n = len(numbers["l1"])
    numbers["dt"] = as_days(np.full(n, dt) if np.isscalar(dt) else dt, None, dates=False)[0]
    frame = _frame(covariates, n)
    ponds, grown = (
        None if labels is None else pd.factorize(as_column(labels, name))[0]
        for name, labels in (("cluster", cluster), ("series", series))
    )
    given: dict[str, Any] = {**numbers, "covariates": frame, "cluster": ponds, "series": grown}
    lengths = {name: len(values) for name, values in given.items() if values is not None}
    if len(set(lengths.values())) > 1:
        each = listed(f"{name} has {length:,}" for name, length in lengths.items())
        raise DataError(f"Each increment needs one value of each, but {each} values.")
    sizes = np.column_stack([*numbers.values()])
    if np.isinf(sizes).any() or np.isinf(frame.select_dtypes("number").to_numpy(float)).any():
        raise DataError(
            "A length, an interval or a covariate is infinite. Correct it, or make it NaN."
        )
    if wrong := int((numbers["dt"] <= 0).sum()):
        raise DataError(
            f"dt is 0 or less in {count(wrong, 'row')}. Correct the dates, or leave those out."
        )
    if (sizes < 0).any():
        raise DataError("Some lengths are negative. If they mark missing values, make them NaN.")

    l1, l2, dt = numbers.values()
    rows = Increments(l1, l2, dt, frame, ponds, np.arange(n), series=grown)
    whole = ~np.isnan(sizes).any(axis=1) & frame.notna().all(axis="columns").to_numpy()
    for labels in (ponds, grown):
        whole &= True if labels is None else labels >= 0
    if not whole.all():
        message = f"Left out {count(int((~whole).sum()), 'increment')} with a missing value."
        rows = rows.where(whole, FitWarning("rows_dropped", message, voids=()))
    return _with_negatives(rows, drop_negative)


def _frame(covariates: Any, n: int) -> pd.DataFrame:
    try:
        frame = pd.DataFrame(index=range(n)) if covariates is None else pd.DataFrame(covariates)
    except (TypeError, ValueError):
        raise DataError("covariates must be a DataFrame, with a row for each increment.") from None
    frame = frame.rename(columns=str).reset_index(drop=True).infer_objects()
    if frame.columns.duplicated().any() or {"intercept", "Lmean"} & set(frame.columns):
        raise DataError("Each covariate needs a name of its own, other than intercept and Lmean.")
    return frame


def _with_negatives(rows: Increments, drop: bool) -> Increments:
    negative = rows.l2 < rows.l1
    if not negative.any():
        return rows
    found = f"{count(int(negative.sum()), 'negative increment')} of {len(negative):,}"
    if drop:
        message = f"Left out {found}. They are mostly sampling noise, so growth is now overstated."
        return rows.where(~negative, FitWarning("negative_dropped", message, voids=()))
    message = f"Kept {found}: they are mostly sampling noise, and dropping them overstates growth."
    return replace(
        rows, warnings=(*rows.warnings, FitWarning("negative_increments", message, voids=()))
    )
