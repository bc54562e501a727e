"""The measurements as one plain table, in the form that the public API gives."""

import pandas as pd

from growthcore.records.design import places_of
from growthcore.records.records import Records
from growthcore.records.rows import row_numbers

_PUBLIC_COLUMNS = ("time", "size", "group", "treatment", "block", "pond", "subject", "count", "sd")


def with_covariates(table: pd.DataFrame, covariates: pd.DataFrame) -> pd.DataFrame:
    """Put the covariates beside a table. One whose name is taken gets "(covariate)" after it."""
    return table.join(covariates.rename(columns={name: f"{name} (covariate)" for name in table}))


def measurements_of(records: Records) -> pd.DataFrame:
    """The measurements with their covariates and treatments, indexed by the file's rows."""
    rows = records.measurements
    table = rows[[name for name in _PUBLIC_COLUMNS if name in rows]]
    if "pond" in rows and (places := places_of(records)).nunique() < rows["pond"].nunique():
        table = table.assign(place=places)
    table = with_covariates(table, records.covariates)
    if len(records.factors.columns) > 1:
        further_factors = [name for name in records.factors if name not in table]
        table = table.join(records.factors[further_factors])
    table = table.set_axis(row_numbers(table.index)).rename_axis("row")
    table.attrs = {"time_unit": records.units.time, "size_unit": records.units.size}
    if records.doubts:
        table.attrs["doubts"] = tuple(str(doubt) for doubt in records.doubts)
    return table
