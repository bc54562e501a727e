"""Animals that were measured at a release and at a recapture, as one row of a tag file has it."""

import pandas as pd

# Times at liberty differ from animal to animal if their SD is this share of their mean.
_UNEQUAL_INTERVALS = 0.1
# The animals were of different ages if their first sizes have an SD of this share of the mean gain.
_UNEQUAL_STARTS = 0.25


def has_recaptures(rows: pd.DataFrame) -> bool:
    """Whether the measurements come in pairs of a release and a recapture."""
    return "increment" in rows


def releases_and_recaptures(
    rows: pd.DataFrame, column: str = "size"
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The measurements at release and at recapture, row for row, where `column` has both.

    Each keeps its own row's number in the column `row`.
    """
    known = rows[rows[column].notna()]
    known = known.assign(row=known.index)
    paired = known[known["increment"].duplicated(keep=False)].sort_values("increment")
    releases = paired[~paired["is_recapture"]]
    recaptures = paired[paired["is_recapture"]]
    return releases.reset_index(drop=True), recaptures.reset_index(drop=True)


def is_a_tag_study(rows: pd.DataFrame) -> bool:
    """Whether animals of many sizes were each at liberty for a time of their own.

    That time is not an age, so only their increments tell how they grow. In a trial, by contrast,
    the animals start alike or are measured after the same time.
    """
    if not has_recaptures(rows):
        return False
    releases, recaptures = releases_and_recaptures(rows)
    intervals = recaptures["time"] - releases["time"]
    gains = recaptures["size"] - releases["size"]
    return bool(
        intervals.std() > _UNEQUAL_INTERVALS * intervals.mean()
        and releases["size"].std() > _UNEQUAL_STARTS * gains.mean()
    )
