"""The names of ponds, treatments and groups: their order, and their spellings."""

from dataclasses import replace

import pandas as pd

from growthcore.reading.building.columns import names_of
from growthcore.reading.tables.grid import per_distinct
from growthcore.reading.tables.table import Column
from growthcore.records.labels import BLANK_GROUP, natural
from growthcore.text import Text, paragraph, quoted, say, say_plural, some


def labels_in(column: Column) -> list[str]:
    """List a column's different names, in natural order."""
    return sorted(names_of([column]).fillna(BLANK_GROUP).unique(), key=natural)


def ordered_labels(columns: list[Column]) -> pd.Series:
    """Give each row's name from these columns, as a category in natural order."""
    names = names_of(columns).fillna(BLANK_GROUP)
    codes, distinct = names.factorize()
    labels = pd.Categorical.from_codes(codes, pd.Index(distinct))
    return pd.Series(
        labels.reorder_categories(sorted(distinct, key=natural), ordered=True), names.index
    )


def fold_names(names: pd.Series) -> pd.Series:
    """Give the names without their differences of case and spaces."""
    return per_distinct(
        names, lambda distinct: distinct.str.lower().str.replace(" ", "", regex=False)
    )


def with_one_spelling(column: Column) -> Column:
    """Write names that differ only in case or spaces in their commonest spelling."""
    if column.kind != "text":
        return column
    commonest_first = column.values.value_counts().index.to_series()
    usual = commonest_first.groupby(fold_names(commonest_first)).transform("first")
    corrections = usual[usual != commonest_first]
    if corrections.empty:
        return column
    cells = column.cells.mask(column.cells.isin(corrections.index), column.cells.map(corrections))
    return replace(
        column,
        cells=cells,
        values=cells.where(column.values.notna()),
        notes=(*column.notes, _note_on(corrections, column.name)),
    )


def _note_on(corrections: pd.Series, column_name: str) -> Text:
    """Name the spellings of the first corrected name, and count the other names."""
    first = corrections.iloc[0]
    spellings = some([first, *corrections.index[corrections == first]], 4)
    note = say(
        "In {column}, {names} are taken as one.", column=quoted(column_name), names=spellings
    )
    if others := corrections.nunique() - 1:
        more = say_plural(
            "The spellings of {n} more name are merged too.",
            "The spellings of {n} more names are merged too.",
            others,
        )
        return paragraph(note, more)
    return note
