"""The measurements as one plain table, in the form that the public API gives."""

import pandas as pd

from growthcore.records.records import Records
from growthcore.records.rows import row_numbers


def with_covariates(table: pd.DataFrame, covariates: pd.DataFrame) -> pd.DataFrame:
    return table.join(covariates.rename(columns={name: f"{name} (covariate)" for name in table}))


def measurements_of(records: Records) -> pd.DataFrame:
    rows = records.measurements
    roles = ("time", "size", "group", "treatment", "block", "pond", "subject", "count", "sd")
    table = rows[[role for role in roles if role in rows]]
    table = with_covariates(table, records.covariates)
    if records.factors.shape[1] > 1:
        further = [name for name in records.factors if name not in table]
        table = table.join(records.factors[further])
    table = table.set_axis(row_numbers(table.index)).rename_axis("row")
    table.attrs = {"time_unit": records.units.time, "size_unit": records.units.size}
    table.attrs |= {"doubts": records.doubts} if records.doubts else {}
    return table
