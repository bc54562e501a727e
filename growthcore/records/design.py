"""Which rows belong together, and what counts as a replicate. Every analysis asks here."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from growthcore.errors import DataError
from growthcore.records.headings import Heading, UnitKind
from growthcore.records.labels import BLANK_GROUP, in_order
from growthcore.records.records import Records
from growthcore.text import say

Factor = Literal["treatment", "group", "pond"]
"""A column of the measurements whose levels can be compared."""

# Two ponds can be drawn in only three ways, which is too few for a bootstrap.
_FEWEST_TO_RESAMPLE = 3
# A pond with fewer rows than this has a start and an end, and so no curve of its own.
_FEWEST_ROWS_FOR_A_CURVE = 3
# A factor lies within the replicates if more than this share of them hold several of its levels.
_MOST_REPLICATES = 0.5
# Ages with no unit may be years only if none is above this.
_OLDEST_IN_YEARS = 30
# In hauls, at least this share of the ages have one fish, and as many have a whole sample's worth.
_SHARE_OF_UNEVEN_AGES = 0.2
_FISH_IN_A_SAMPLE = 3


def ponds_of(rows: pd.DataFrame) -> pd.Series:
    """Each row's pond; failing that its group, or one name for all."""
    return rows.get("pond", rows.get("group", pd.Series("All", rows.index, dtype="category")))


def with_new_names(rows: pd.DataFrame, names: pd.Series, is_tagged: bool) -> pd.DataFrame:
    """The rows with other names for their ponds. Groups and subjects that are the ponds follow."""
    ponds = names.astype(pd.CategoricalDtype(in_order(names.unique()), ordered=True))
    renamed = rows.assign(pond=ponds)
    if "group" in rows and rows["group"].astype("str").equals(ponds_of(rows).astype("str")):
        renamed["group"] = ponds
    if not is_tagged:
        renamed["subject"] = ponds.astype("str")
    return renamed


def places_of(records: Records) -> pd.Series:
    """The pond itself of each measurement, whichever of its crops that is of."""
    series = ponds_of(records.measurements)
    places = records.book.crops["pond"].to_dict()
    names = {name: places.get(records.book.crop_of(name), name) for name in series.unique()}
    return series.map(names).astype("str")


def is_before_any_pond(time: pd.Series, ponds: pd.Series) -> pd.Series:
    """Which rows were measured before the animals were shared out between the ponds.

    They have no pond, or a name such as "Initial" that is never met after time 0.
    """
    has_pond = ponds.notna()
    is_followed = has_pond & (time.groupby(ponds, observed=True).transform("max") > 0)
    if is_followed.any() and time[is_followed].min() > 0:
        has_pond = is_followed
    first_time_in_a_pond: float = time[has_pond].min()
    return ~has_pond & time.lt(first_time_in_a_pond)


def rows_in_ponds(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows without a first sample that all ponds share, which is no pond of its own."""
    if "pond" not in rows:
        return rows
    return rows[~is_before_any_pond(rows["time"], rows["pond"].where(rows["pond"] != BLANK_GROUP))]


def ponds_are_hauls(records: Records) -> bool:
    """Whether each "pond" is one catch of fish of several ages, and was not followed over time.

    A pond's samplings are all means, or all of about as many animals. A haul has whatever the net
    held: many fish of one age, and a single one of another.
    """
    rows = records.measurements
    if "pond" not in rows or "count" in rows or records.tagged or "zero" in rows:
        return False
    could_be_years = records.units.time is None and rows["time"].max() <= _OLDEST_IN_YEARS
    if not (records.units.time == "year" or could_be_years):
        return False
    fish = rows.groupby(["pond", "time"], observed=True).size()
    fish = fish[fish.groupby("pond", observed=True).transform("size") > 1]
    shares = (fish == 1).mean(), (fish >= _FISH_IN_A_SAMPLE).mean()
    return rows["pond"].nunique() > 1 and all(share >= _SHARE_OF_UNEVEN_AGES for share in shares)


def is_a_survey_of_ages(records: Records) -> bool:
    """Whether the rows are separate fish aged in years, with no pond, tag, date or stocking.

    Their groups, such as sexes or lakes, are then no crops. Ages with no unit are taken as years
    only beside lengths, since a survey measures its fish and a farm weighs them.
    """
    rows = records.measurements
    if any(column in rows for column in ("pond", "subject", "zero")) or len(records.book.events):
        return False
    if records.units.time:
        return records.units.time == "year"
    could_be_years = records.times_are_ages and rows["time"].max() <= _OLDEST_IN_YEARS
    return bool(could_be_years and records.units.kind == "length")


def has_several_crops(records: Records) -> bool:
    """Whether any pond has held more than one crop, so that the crops outnumber the ponds."""
    rows = records.measurements
    return "pond" in rows and places_of(records).nunique() < rows["pond"].nunique()


def series_of(rows: pd.DataFrame) -> pd.Series:
    """What each row is one measurement of: an animal, a pond, a group or all the records."""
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


def replicate_of_increments(
    increments: pd.DataFrame, fewest: int
) -> Literal["pond", "series"] | None:
    """The column whose increments belong together, or None if every increment stands alone.

    Ponds come before animals, unless only the animals number at least `fewest`.
    """
    columns: tuple[Literal["pond", "series"], ...] = ("pond", "series")
    repeated = [name for name in columns if 1 < increments[name].nunique() < len(increments)]
    for name in repeated:
        if increments[name].nunique() >= fewest:
            return name
    return repeated[0] if repeated else None


@dataclass(frozen=True)
class Replication:
    """How the levels of one factor are replicated."""

    by: Factor
    name: str
    """The user's header for the factor."""
    replicate: Literal["pond", "subject"] | None
    """The column of the replicates. With None, each row has to count as one."""
    pools_crops: bool
    """Whether a pond's crops count together, as they do when it keeps its treatment."""
    kind: UnitKind
    """What one replicate is, such as a tank."""
    one_pond_each: bool
    """Whether each level is a single pond, so that the two cannot be told apart."""
    levels_are_ponds: bool
    """Whether the factor is the column of ponds itself."""
    may_be_published_means: bool
    """Whether the rows have an SD and an n, and no ponds within the levels."""
    has_blocks: bool
    further_factors: tuple[str, ...]
    """The headers of the other factors that can be tested beside this one."""
    within: tuple[str, ...]
    """The headers of the factors that vary inside each replicate, such as sex."""


def comparable_factors(records: Records) -> dict[Factor, str]:
    """The columns that have levels to compare, with the user's header for each."""
    headers: dict[Factor, str | None] = {
        "treatment": records.treatment_name,
        "group": records.group_name,
        "pond": records.pond_name,
    }
    rows = rows_in_ponds(records.measurements)
    factors: dict[Factor, str] = {}
    for factor, header in headers.items():
        if header and header not in factors.values() and rows[factor].nunique() > 1:
            factors[factor] = header
    return factors


def heading_for(records: Records, header: str | None) -> Heading:
    """What a header was understood to name. One that is not known is taken to name ponds."""
    return records.headings.get(header or "", Heading())


def replication_of(records: Records, wanted: Factor | None) -> Replication:
    """Decide what the replicate is for a factor. By default that is the first with levels."""
    factors = comparable_factors(records)
    rows = rows_in_ponds(records.measurements)
    if not factors:
        raise DataError(
            say("There is nothing to compare. Choose a column of groups, treatments or ponds.")
        )
    by = wanted if wanted in factors else next(iter(factors))
    name = factors[by]
    pools_crops = _pools_crops(records, by, name)
    if pools_crops:
        rows = rows.assign(pond=places_of(records))
    has_sd_and_n = "sd" in rows and "count" in rows
    may_be_published = has_sd_and_n and by != "pond" and records.pond_name in (None, name)
    replicate = _replicate_for(rows, by, may_be_published, records.tagged)
    if ponds_are_hauls(records):
        replicate = None  # A haul has no start and no end to compare.

    others = {str(header): labels for header, labels in records.factors.items() if header != name}
    if by == "pond" or (replicate is None and not may_be_published):
        others = {}
    within = [
        header
        for header, labels in {name: rows[by], **others}.items()
        if _share_with_several_levels(labels, rows, replicate, at_one_time=True) > _MOST_REPLICATES
    ]
    # A label that changes in the course of the trial is no factor of its design.
    further = [
        header
        for header, labels in others.items()
        if header in within or _share_with_several_levels(labels, rows, replicate) == 0
    ]
    return Replication(
        by=by,
        name=name,
        replicate=replicate,
        pools_crops=pools_crops,
        kind="animal" if replicate == "subject" else heading_for(records, records.pond_name).unit,
        one_pond_each=_has_one_pond_each(rows, by),
        levels_are_ponds=name == records.pond_name,
        may_be_published_means=may_be_published,
        has_blocks="block" in rows and by != "pond" and records.block_name != name,
        further_factors=tuple(further),
        within=tuple(within),
    )


def replicates_of(records: Records, replication: Replication) -> pd.Series | None:
    """The replicate of each measurement, or None where each has to count as one."""
    if replication.replicate == "pond" and replication.pools_crops:
        return places_of(records)
    return records.measurements[replication.replicate] if replication.replicate else None


def _pools_crops(records: Records, by: Factor, name: str) -> bool:
    """Crops of one pond share all that sets it apart. They replicate only the pond itself."""
    rows = records.measurements
    if "pond" not in rows or by == "pond" or name == records.pond_name:
        return False
    if not has_several_crops(records):
        return False
    places = places_of(records)
    levels_are_places = places.groupby(rows[by], observed=True).nunique().max() == 1
    return not (levels_are_places and heading_for(records, name).names_places)


def _replicate_for(
    rows: pd.DataFrame, by: Factor, may_be_published_means: bool, is_tagged: bool
) -> Literal["pond", "subject"] | None:
    """Ponds where a level has several, or else tagged animals."""
    if "pond" in rows and rows.groupby(by, observed=True)["pond"].nunique().max() > 1:
        return "pond"
    if may_be_published_means:
        return None
    if by != "pond" and _has_one_pond_each(rows, by):
        most_rows = rows.groupby("pond", observed=True).size().max()
        if most_rows < _FEWEST_ROWS_FOR_A_CURVE:
            return "pond"
    return "subject" if is_tagged else None


def _has_one_pond_each(rows: pd.DataFrame, by: Factor) -> bool:
    """Whether every level has exactly one pond, which it shares with no other level."""
    if "pond" not in rows:
        return False
    ponds_in_level = rows.groupby(by, observed=True)["pond"].nunique()
    return bool(ponds_in_level.max() == 1 and rows["pond"].nunique() == len(ponds_in_level))


def _share_with_several_levels(
    labels: pd.Series, rows: pd.DataFrame, replicate: str | None, at_one_time: bool = False
) -> float:
    """The share of the replicates that hold more than one of these labels."""
    if replicate is None:
        return 0
    keys = [rows[replicate], rows["time"]] if at_one_time else [rows[replicate]]
    levels = labels.reindex(rows.index).groupby(keys, observed=True).nunique()
    return float((levels.groupby(level=0, observed=True).max() > 1).mean())
