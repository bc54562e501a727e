"""Which rows belong together, and what counts as a replicate."""

import pandas as pd


def ponds_of(rows: pd.DataFrame) -> pd.Series:
    """Each row's pond; failing that its group, or one name for all."""
    return rows.get("pond", rows.get("group", pd.Series("All", rows.index, dtype="category")))


def series_of(rows: pd.DataFrame) -> pd.Series:
    """What each row is one measurement of: an animal, a pond, a group or the whole study."""
    return rows.get("subject", rows.get("group", pd.Series("", rows.index, name="series")))


def repeated_subjects(rows: pd.DataFrame) -> int:
    """How many ponds or animals there are, if any was measured more than once; else 0."""
    subjects = rows["subject"].nunique() if "subject" in rows else 0
    return subjects if subjects < len(rows) else 0
