"""Increments as checked arrays, made from whatever array-likes the user gives."""

from collections.abc import Sized
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.arrays import Floats, Ints, Mask
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.fitting.columns import as_column, as_days, as_numbers
from growthcore.text import listed, percent, say, say_plural

LARGE_LOSS = 0.1
"""An animal that loses this share of its length was mismeasured, mistyped or is another animal."""


@dataclass(frozen=True, eq=False)
class Increments:
    """Each row is a growth from length `l1` to length `l2` in the time `dt`."""

    l1: Floats
    l2: Floats
    dt: Floats
    covariates: pd.DataFrame
    cluster: Ints | None
    """The number of each row's replicate."""
    positions: Ints
    """Each row's place among those that were given."""
    warnings: tuple[FitWarning, ...] = ()
    series: Ints | None = None
    """The number of the animal or the pond that grew."""

    @property
    def rate(self) -> Floats:
        """The growth rate over each interval."""
        return (self.l2 - self.l1) / self.dt

    @property
    def mean_length(self) -> Floats:
        """The mean length over each interval."""
        return (self.l1 + self.l2) / 2

    @property
    def clusters(self) -> int:
        """How many clusters there are, or 0 if none were given."""
        return 0 if self.cluster is None else len(np.unique(self.cluster))

    def with_warning(self, warning: FitWarning) -> Self:
        """The same rows, with one more warning."""
        return replace(self, warnings=(*self.warnings, warning))

    def where(self, kept: Mask) -> Self:
        """Only the rows that are kept."""
        return replace(
            self,
            l1=self.l1[kept],
            l2=self.l2[kept],
            dt=self.dt[kept],
            covariates=self.covariates[kept],
            cluster=None if self.cluster is None else self.cluster[kept],
            series=None if self.series is None else self.series[kept],
            positions=self.positions[kept],
        )


def checked_increments(
    l1: ArrayLike,
    l2: ArrayLike,
    dt: ArrayLike,
    covariates: Any,
    cluster: ArrayLike | None,
    drop_negative: bool,
    series: ArrayLike | None = None,
) -> Increments:
    """Refuse input that cannot be increments, and leave out rows with a missing value."""
    first, second = as_numbers(l1, "l1"), as_numbers(l2, "l2")
    n = len(first)
    durations, _ = as_days(np.full(n, dt) if np.isscalar(dt) else dt, None, dates=False)
    rows = Increments(
        l1=first,
        l2=second,
        dt=durations,
        covariates=_as_table(covariates, n),
        cluster=_label_numbers(cluster, "cluster"),
        positions=np.arange(n),
        series=_label_numbers(series, "series"),
    )
    _check_lengths(rows)
    _check_values(rows)
    return _with_negatives(_without_missing(rows), drop_negative)


def _label_numbers(labels: ArrayLike | None, name: str) -> Ints | None:
    """A number for each label, from 0. A missing label gets −1."""
    if labels is None:
        return None
    numbers, _ = pd.factorize(as_column(labels, name))
    return numbers


def _as_table(covariates: Any, n: int) -> pd.DataFrame:
    try:
        table = pd.DataFrame(index=range(n)) if covariates is None else pd.DataFrame(covariates)
    except (TypeError, ValueError):
        message = say("covariates must be a DataFrame, with a row for each increment.")
        raise DataError(message) from None
    table = table.rename(columns=str).reset_index(drop=True).infer_objects()
    if table.columns.duplicated().any() or {"intercept", "Lmean"} & set(table.columns):
        raise DataError(
            say("Each covariate needs a name of its own, other than intercept and Lmean.")
        )
    return table


def _check_lengths(rows: Increments) -> None:
    arguments: dict[str, Sized | None] = {
        "l1": rows.l1,
        "l2": rows.l2,
        "dt": rows.dt,
        "covariates": rows.covariates,
        "cluster": rows.cluster,
        "series": rows.series,
    }
    lengths = {name: len(values) for name, values in arguments.items() if values is not None}
    if len(set(lengths.values())) > 1:
        counts = listed(say("{name} has {n}", name=name, n=n) for name, n in lengths.items())
        raise DataError(say("Each increment needs one value of each, but {counts}.", counts=counts))


def _check_values(rows: Increments) -> None:
    numbers = rows.covariates.select_dtypes("number").to_numpy(float)
    if np.isinf([rows.l1, rows.l2, rows.dt]).any() or np.isinf(numbers).any():
        raise DataError(
            say("A length, an interval or a covariate is infinite. Correct it, or make it NaN.")
        )
    if wrong := int((rows.dt <= 0).sum()):
        raise DataError(
            say_plural(
                "dt is 0 or less in {n} row. Correct the dates, or leave it out.",
                "dt is 0 or less in {n} rows. Correct the dates, or leave those out.",
                wrong,
            )
        )
    if (rows.l1 < 0).any() or (rows.l2 < 0).any():
        raise DataError(
            say("Some lengths are negative. If they mark missing values, make them NaN.")
        )


def _without_missing(rows: Increments) -> Increments:
    is_missing = np.isnan([rows.l1, rows.l2, rows.dt]).any(axis=0)
    is_missing |= rows.covariates.isna().any(axis="columns").to_numpy()
    for numbers in (rows.cluster, rows.series):
        if numbers is not None:
            is_missing |= numbers < 0
    if not is_missing.any():
        return rows
    message = say_plural(
        "Left out {n} increment with a missing value.",
        "Left out {n} increments with a missing value.",
        int(is_missing.sum()),
    )
    return rows.where(~is_missing).with_warning(FitWarning("rows_dropped", message, voids=()))


def _with_negatives(rows: Increments, drop: bool) -> Increments:
    """Keep or drop the increments that shrink, and say which was done."""
    is_negative = rows.l2 < rows.l1
    total = len(is_negative)
    if not is_negative.any():
        return rows
    if drop:
        message = say_plural(
            "Left out {n} negative increment of {total}. Errors in the other direction stay in, so "
            "growth is now overstated.",
            "Left out {n} negative increments of {total}. Errors in the other direction stay in, "
            "so growth is now overstated.",
            int(is_negative.sum()),
            total=total,
        )
        warning = FitWarning("negative_dropped", message, voids=())
        return rows.where(~is_negative).with_warning(warning)

    is_large = rows.l2 < (1 - LARGE_LOSS) * rows.l1
    if small := int((is_negative & ~is_large).sum()):
        message = say_plural(
            "Kept {n} small negative increment of {total}. These are mostly sampling noise, and "
            "dropping them overstates growth.",
            "Kept {n} small negative increments of {total}. These are mostly sampling noise, and "
            "dropping them overstates growth.",
            small,
            total=total,
        )
        rows = rows.with_warning(FitWarning("negative_increments", message, voids=()))
    if is_large.any():
        message = say_plural(
            "In {n} increment the length falls by over {share}. It is kept. Check it for a slip.",
            "In {n} increments the length falls by over {share}. They are kept. Check them for "
            "slips.",
            int(is_large.sum()),
            share=percent(LARGE_LOSS),
        )
        rows = rows.with_warning(FitWarning("large_loss", message, voids=()))
    return rows


def require_enough(rows: Increments, coefficients: int) -> None:
    """Refuse rows that leave no degree of freedom beyond this many coefficients."""
    if len(rows.dt) <= coefficients:
        raise DataError(
            say_plural(
                "There is {n} usable increment, and this needs at least {needed}. Add samplings, "
                "or leave out covariates.",
                "There are {n} usable increments, and this needs at least {needed}. Add "
                "samplings, or leave out covariates.",
                len(rows.dt),
                needed=coefficients + 1,
            )
        )


def numbered_from_zero(labels: Ints | None) -> Ints:
    """Number clusters or series afresh, so that those whose rows were left out leave no gap."""
    _, numbers = np.unique(np.asarray(labels), return_inverse=True)
    return numbers


def about_own_mean(values: Floats, series: Ints) -> Floats:
    """Each value less the mean of its series."""
    return np.asarray(values - (np.bincount(series, values) / np.bincount(series))[series])
