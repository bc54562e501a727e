"""What each sampling tells of a pond's animals: their mean size, its spread and their shape."""

import numpy as np
import pandas as pd

from growthcore.records.design import ponds_of
from growthcore.records.records import Records
from growthcore.records.samplings import FEWEST_IN_A_SAMPLE, samplings
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS

# A mean with an SD and no count is taken to be of so many animals that n − 1 is as good as n.
_VERY_MANY = 1e9


def weighings(records: Records) -> pd.DataFrame:
    """The table of `samplings` for each pond, with cv, zero, grams and condition.

    A figure that the records do not allow is NaN.
    """
    rows = records.measurements
    table = samplings(rows, ponds_of(rows))
    table["cv"] = 100 * _standard_deviations(rows, table["n"]) / table["size"]
    zeros = _by_sampling(rows, rows["zero"]).min().to_numpy() if "zero" in rows else pd.NaT
    table["zero"] = pd.Series(zeros, table.index, dtype="datetime64[us]")
    grams, centimetres = weights_and_lengths(records)
    table["grams"] = _mean_of_each_sampling(rows, grams)
    # Fulton's condition factor, K = 100·W/L³.
    condition = 100 * grams / centimetres.where(centimetres > 0) ** 3
    table["condition"] = _mean_of_each_sampling(rows, condition)
    return table


def weights_and_lengths(records: Records) -> tuple[pd.Series, pd.Series]:
    """Each row's weight in g and its length in cm. They are NaN where it has none."""
    return _sizes_in(records, IN_GRAMS), _sizes_in(records, IN_CENTIMETRES)


def _sizes_in(records: Records, factors: dict[str, float]) -> pd.Series:
    """Whichever of each row's two sizes has one of these units, converted by its factor."""
    rows = records.measurements
    if records.units.size in factors:
        return rows["size"] * factors[records.units.size]
    if records.other_unit in factors and "other" in rows:
        return rows["other"] * factors[records.other_unit]
    return pd.Series(np.nan, rows.index)


def _by_sampling(rows: pd.DataFrame, values: pd.Series) -> "pd.api.typing.SeriesGroupBy":  # type: ignore[type-arg]
    return values.groupby([ponds_of(rows), rows["time"]], observed=True)


def _mean_of_each_sampling(rows: pd.DataFrame, values: pd.Series) -> pd.Series:
    """Rows that are themselves means are weighted by their counts."""
    animals = rows.get("count", pd.Series(1.0, rows.index)).where(values.notna())
    totals = _by_sampling(rows, values * animals).sum()
    means: pd.Series = totals / _by_sampling(rows, animals).sum()
    return means.reset_index(drop=True)


def _standard_deviations(rows: pd.DataFrame, animals_sampled: pd.Series) -> pd.Series:
    """The SD of the animals at each sampling, from single animals or from the SDs of means."""
    if "sd" not in rows:
        if "count" in rows:
            return pd.Series(np.nan, animals_sampled.index)
        deviations: pd.Series = _by_sampling(rows, rows["size"]).std().reset_index(drop=True)
        return deviations.where(animals_sampled >= FEWEST_IN_A_SAMPLE)

    # The animals behind several means scatter within each, and with the means themselves.
    n = rows.get("count", pd.Series(_VERY_MANY, rows.index))
    centre = _by_sampling(rows, n * rows["size"]).transform("sum")
    centre /= _by_sampling(rows, n).transform("sum")
    squares = (n - 1) * rows["sd"] ** 2 + n * (rows["size"] - centre) ** 2
    total = _by_sampling(rows, squares).sum(min_count=1)
    animals = _by_sampling(rows, n.where(squares.notna())).sum(min_count=1)
    variances: pd.Series = total / (animals - 1)
    return variances.reset_index(drop=True) ** 0.5
