"""The names of ponds, treatments and groups: their order, and their spellings."""

from dataclasses import replace

import pandas as pd

from growthcore.reading.building.columns import names_of
from growthcore.reading.tables.grid import per_distinct
from growthcore.reading.tables.table import Column
from growthcore.records.labels import BLANK_GROUP, natural
from growthcore.text import count, quoted, some


def labels_in(column: Column) -> list[str]:
    return sorted(names_of([column]).fillna(BLANK_GROUP).unique(), key=natural)


def ordered_labels(columns: list[Column]) -> pd.Series:
    names = names_of(columns).fillna(BLANK_GROUP)
    codes, distinct = names.factorize()
    labels = pd.Categorical.from_codes(codes, pd.Index(distinct))
    return pd.Series(labels.reorder_categories(sorted(distinct, key=natural), True), names.index)


def folded(names: pd.Series) -> pd.Series:
    """Without the differences of case and spaces."""
    return per_distinct(names, lambda some: some.str.lower().str.replace(" ", "", regex=False))


def with_one_spelling(column: Column) -> Column:
    """Each name in its commonest spelling."""
    if column.kind != "text":
        return column
    names = column.values.value_counts().index.to_series()
    usual = names.groupby(folded(names)).transform("first")
    odd = usual[usual != names]
    if odd.empty:
        return column
    first = odd.iloc[0]
    note = (
        f"In {quoted(column.name)}, {some([first, *odd.index[odd == first]], 4)} are taken as one"
    )
    others = odd.nunique() - 1
    note += f", and so are the spellings of {count(others, 'more name')}." if others else "."
    cells = column.cells.mask(column.cells.isin(odd.index), column.cells.map(odd))
    values = cells.where(column.values.notna())
    return replace(column, cells=cells, values=values, notes=(*column.notes, note))
