"""Which rows belong together, and what counts as a replicate."""

import pandas as pd

from growthcore.records.records import Records

# Two ponds can be drawn in only three ways, which is too few for a bootstrap.
_FEWEST_TO_RESAMPLE = 3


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


def animal_tags(records: Records, rows: pd.DataFrame) -> pd.Series | None:
    """The tag of each row's animal, or None where the animals cannot be told apart."""
    return rows["subject"] if records.tagged else None


def resampling_units(rows: pd.DataFrame) -> pd.Series | None:
    """The pond or animal of each row, if a bootstrap should draw these whole. Otherwise None."""
    return rows["subject"] if repeated_subjects(rows) >= _FEWEST_TO_RESAMPLE else None
