"""A date that is split over three columns."""

from dataclasses import replace

import pandas as pd

from growthcore.tables.columns import type_columns
from growthcore.tables.table import Table


def with_whole_date(table: Table) -> Table:
    parts = {c.meaning: c for c in table.columns.values() if c.meaning in ("year", "month", "day")}
    if len(parts) < 3 or parts["day"].kind != "number" or parts["year"].kind != "number":
        return table
    if not parts["day"].values.dropna().between(1, 31).all() or parts["year"].values.min() < 1900:
        return table
    cells: pd.Series = parts["year"].cells + "-" + parts["month"].cells + "-" + parts["day"].cells
    name = table.free_name("Date")
    date = type_columns({name: cells}, {}, False, None, None)[name]
    kept = {name: c for name, c in table.columns.items() if c not in parts.values()}
    return replace(table, columns={name: date, **kept})
