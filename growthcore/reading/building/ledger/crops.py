"""Tells a farm's crops apart, names them, and puts each one's measurements on its own clock."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building.ledger.entries import FACT
from growthcore.reading.building.ledger.series import Timeline
from growthcore.reading.building.ledger.starts import (
    JUST_AFTER,
    OVERLAP,
    Arrival,
    Departure,
    Habits,
    History,
    Sampling,
    starts_in,
)
from growthcore.reading.building.recipe import Recipe
from growthcore.records.dates import as_dates, day_number, iso_date
from growthcore.records.design import ponds_of, with_new_names
from growthcore.records.events import ARRIVALS, DEPARTURES, Event, values_by_name
from growthcore.records.labels import natural
from growthcore.records.samplings import MOST_SAMPLING_TIMES
from growthcore.records.units import GRAMS_IN_A_KG, IN_GRAMS
from growthcore.text import quoted, say

# The rows are a pond's means if there are no more than this many to a sampling.
ROWS_OF_A_MEAN = 1.5


def crops_in(timeline: Timeline, entries: pd.DataFrame, recipe: Recipe) -> pd.DataFrame:
    """Give a row for each crop, by pond and oldest first, indexed by the crop's name.

    Its columns are `pond`, `line`, `series` and `has_successor`; `begins`, `arrived`,
    `first_sampling` and `zero`, on the timeline's axis; `is_retimed`, for a crop whose rows do not
    yet count from that zero; and `counts_from_stocking`.
    """
    rows = timeline.rows.dropna(subset="when")
    samplings = _samplings(rows, entries, timeline, recipe)
    habits = Habits(
        step=samplings.groupby("line")["when"].diff().median(),
        first_size=samplings.groupby("line")["size"].first().median(),
        trusts_sizes=_can_trust_sizes(samplings, timeline, recipe),
    )
    places = rows.groupby("line")["place"].first().to_dict()
    crops = []
    for line, history in _histories(timeline, samplings, entries, recipe):
        sampled_until = -math.inf
        for start in starts_in(history, habits):
            first = history.samplings[start.samplings[0]] if start.samplings else None
            stated = first.zero if first else math.nan
            # A stocking date that was looked up may be that of the crop before.
            is_stale = timeline.times_are_dates and stated < sampled_until - OVERLAP
            crop = {
                "pond": places.get(line, line),
                "line": line,
                "series": first.series if first else places.get(line, line),
                "begins": start.begins,
                "arrived": start.arrived,
                "is_moved_in": start.is_moved_in,
                "first_sampling": first.when if first else math.nan,
                "is_first": math.isinf(sampled_until),
                "stated": math.nan if is_stale else stated,
                "is_stale": is_stale,
            }
            crops.append(crop)
            sampled_until = history.samplings[start.samplings[-1]].when if first else start.begins
    table = pd.DataFrame(sorted(crops, key=_pond_and_age if timeline.is_dated else _pond_and_name))
    table["has_successor"] = table["pond"].duplicated(keep="last")
    table = _with_zeros(table, timeline, entries, recipe)
    return table.set_axis(_names(table, timeline))


def _pond_and_age(crop: dict[str, Any]) -> tuple[object, ...]:
    return natural(crop["pond"]), crop["begins"]


def _pond_and_name(crop: dict[str, Any]) -> tuple[object, ...]:
    return natural(crop["pond"]), natural(crop["line"]), crop["begins"]


def _samplings(
    rows: pd.DataFrame, entries: pd.DataFrame, timeline: Timeline, recipe: Recipe
) -> pd.DataFrame:
    """Give each line's samplings in order of time, with the fields of `Sampling` and `rows`."""
    sized = rows.dropna(subset="size")
    has_own_times = recipe.has_recaptures or sized["when"].nunique() > MOST_SAMPLING_TIMES**2
    if has_own_times and not recipe.pond:
        # Each animal has a time of its own, so the first of each line can stand for them all.
        sized = sized.sort_values("when").drop_duplicates("line")
    samplings = sized.groupby(["line", "when"]).agg(
        size=("size", "median"),
        zero=("zero", "min"),
        first=("series", "idxmax"),
        rows=("size", "size"),
    )
    counts = entries[entries["kind"] == Event.COUNTED]
    counted = counts["number"].groupby(list(_on_the_axis(counts, timeline))).max()
    samplings["alive"] = counted.reindex(samplings.index).to_numpy()
    samplings["series"] = sized["series"][samplings["first"]].to_numpy()
    return samplings.reset_index()


def _can_trust_sizes(samplings: pd.DataFrame, timeline: Timeline, recipe: Recipe) -> bool:
    """Whether a fall in size shows a new crop. It does not in wild samples, or with many ages."""
    if timeline.names_its_crops:
        return False
    if timeline.is_dated:
        return bool(recipe.pond) or bool(samplings["rows"].mean() <= ROWS_OF_A_MEAN)
    return bool(recipe.pond) and not recipe.tag


def _on_the_axis(entries: pd.DataFrame, timeline: Timeline) -> tuple[pd.Series, pd.Series]:
    """Give each entry's line and moment. The moment is NaN if it is timed in another way."""
    if timeline.is_dated:
        return entries["place"], entries["date"]
    return entries["series"], entries["day"]


def _histories(
    timeline: Timeline, samplings: pd.DataFrame, entries: pd.DataFrame, recipe: Recipe
) -> Iterator[tuple[str, History]]:
    """Give the history of each line that was sampled, and of each pond that was only stocked."""
    sampled = _by_line(samplings["line"], Sampling, *(samplings[f] for f in Sampling._fields))
    events = entries[entries["role"] != FACT]
    line, when = _on_the_axis(events, timeline)
    events = events.assign(line=line, when=when).dropna(subset=["line", "when"]).sort_values("when")

    came = events[events["kind"].isin(ARRIVALS)]
    grams = (GRAMS_IN_A_KG * came["kg"] / came["number"]).fillna(came["grams"])
    sizes = grams / IN_GRAMS.get(recipe.size_unit or "", math.nan)
    arrivals = _by_line(came["line"], Arrival, came["when"], came["kind"] == Event.MOVED_IN, sizes)
    went = events[events["kind"].isin(DEPARTURES)]
    departures = _by_line(went["line"], Departure, went["when"], went["is_final"] == 1)

    first_rows = timeline.rows if not recipe.parts else timeline.rows.dropna(subset="size")
    first_row = first_rows.groupby("line")["when"].min().to_dict()
    new, same = (_by_hand(marks, timeline) for marks in (recipe.new_crops, recipe.same_crops))
    for name in sampled | arrivals if timeline.is_dated else sampled:
        history = History(
            sampled.get(name, ()),
            arrivals.get(name, ()),
            departures.get(name, ()),
            first_row.get(name, math.nan),
            new.get(name, ()),
            same.get(name, ()),
        )
        yield name, history


def _by_line(lines: pd.Series, kind: type, *columns: pd.Series) -> dict[str, list[Any]]:
    by_line: dict[str, list[Any]] = {}
    for line, *values in zip(lines.tolist(), *(c.tolist() for c in columns), strict=True):
        by_line.setdefault(line, []).append(kind(*values))
    return by_line


def _by_hand(
    marks: tuple[tuple[str, str | float], ...], timeline: Timeline
) -> dict[str, list[float]]:
    """Put the moments that the user gave for each pond on the axis of its lines."""
    by_line: dict[str, list[float]] = {}
    for pond, moment in marks:
        if isinstance(moment, str) != timeline.is_dated:
            if timeline.is_dated:
                cure = say("Give the start of a crop in {pond} as a date.", pond=quoted(pond))
            else:
                cure = say("Give the start of a crop in {pond} as a time.", pond=quoted(pond))
            raise DataError(cure)
        if isinstance(moment, str):
            when = float(day_number(pd.Series([iso_date(moment)]))[0])
        else:
            when = moment * timeline.days_per_unit
        for line in timeline.rows["line"][timeline.rows["place"] == pond].unique():
            by_line.setdefault(line, []).append(when)
    return by_line


def _with_zeros(
    crops: pd.DataFrame, timeline: Timeline, entries: pd.DataFrame, recipe: Recipe
) -> pd.DataFrame:
    """Add each crop's time 0: what its rows state, or else its arrival or first sampling."""
    has_arrived = crops["arrived"].notna()
    from_stocking = timeline.counts_from_stocking
    if not timeline.is_dated:
        # Days that run on through a restocking start again from the new crop's first sampling.
        is_retimed = ~crops["is_first"]
        zero = crops["first_sampling"].where(is_retimed, 0.0)
        return crops.assign(
            zero=zero, is_retimed=is_retimed, counts_from_stocking=~is_retimed & from_stocking
        )

    is_stated = crops["stated"].notna()
    if not timeline.times_are_dates:
        is_retimed = pd.Series(False, crops.index)
    elif recipe.start:
        is_retimed = ~is_stated & (has_arrived | crops["is_stale"])
    else:
        is_a_farm = has_arrived.any() or crops["series"].duplicated().any()
        is_retimed = pd.Series(bool(is_a_farm), crops.index)
    own_start = crops["begins"].where(crops["is_first"], crops["first_sampling"])
    crops = crops.assign(
        zero=crops["stated"].fillna(crops["arrived"]).fillna(own_start.where(is_retimed)),
        is_retimed=is_retimed,
        counts_from_stocking=(is_stated & from_stocking) | (~is_stated & has_arrived),
    )
    return _with_ages_carried_over(crops, entries)


def _with_ages_carried_over(crops: pd.DataFrame, entries: pd.DataFrame) -> pd.DataFrame:
    """Animals that are moved keep their age, so their new crop takes the old one's time 0."""
    moved_in = crops[crops["is_moved_in"] & crops["stated"].isna()].sort_values("arrived")
    if moved_in.empty:
        return crops
    came, went = (entries[entries["kind"] == kind] for kind in (Event.MOVED_IN, Event.MOVED_OUT))
    moves = came.merge(went, on=["table", "row"], suffixes=("", "_left"))
    origins = moves.groupby(["place", "date"])["place_left"].first().to_dict()
    crops = crops.copy()
    of_pond = crops.groupby("pond").indices
    for position, pond, arrived in moved_in[["pond", "arrived"]].itertuples():
        earlier = crops.iloc[of_pond.get(origins.get((pond, arrived)), [])]
        earlier = earlier[earlier["begins"] < arrived].dropna(subset="zero")
        if not earlier.empty:
            for column in ("zero", "counts_from_stocking"):
                crops.loc[position, column] = earlier[column].iloc[-1]
    return crops


def _names(crops: pd.DataFrame, timeline: Timeline) -> list[str]:
    """Name each crop after its series. All but the latest add their date, or their number."""
    if timeline.is_dated:
        began = crops["arrived"].fillna(crops["stated"]).fillna(crops["first_sampling"])
        marks = as_dates(began).dt.strftime("%Y-%m-%d")
    else:
        marks = (crops.groupby("series").cumcount() + 1).astype("str")
    is_earlier = crops["series"].duplicated(keep="last")
    names = crops["series"].mask(is_earlier, crops["series"] + " (" + marks + ")")
    # A crop that is split by hand has one stated date for both of its parts.
    copy = names.groupby(names).cumcount()
    return names.mask(copy > 0, names + " " + (copy + 1).astype("str")).tolist()


def crop_at(crops: pd.DataFrame, lines: pd.Series, moments: pd.Series) -> pd.Series:
    """Name the crop that each line held at each moment. It is missing before the line's first."""
    asked = pd.DataFrame({"line": lines.astype("str"), "begins": moments}).dropna()
    starts = crops[["line", "begins"]].astype({"line": "str"}).reset_index(names="crop")
    asked = asked.sort_values("begins", kind="stable")
    matched = pd.merge_asof(asked, starts.sort_values("begins"), on="begins", by="line")
    return matched["crop"].set_axis(asked.index).reindex(lines.index).astype("str")


def crop_of_entries(crops: pd.DataFrame, entries: pd.DataFrame, timeline: Timeline) -> pd.Series:
    """Name each entry's crop. On the day that a pond is emptied and restocked, it has two."""
    lines, moments = _on_the_axis(entries, timeline)
    # A departure is looked up just before its moment, so it is the old crop's. An arrival is looked
    # up two steps after, since its crop may begin one step after a sampling of that day.
    shift = np.select(
        [entries["kind"].isin(DEPARTURES), entries["kind"].isin(ARRIVALS)], [-1, 2], default=0
    )
    shifted = crop_at(crops, lines, moments + JUST_AFTER * shift)
    return shifted.fillna(crop_at(crops, lines, moments))


def on_their_clocks(
    rows: pd.DataFrame, timeline: Timeline, crops: pd.DataFrame, is_tagged: bool
) -> pd.DataFrame:
    """Give the measurements their crops' names, and times that count from each crop's zero."""
    is_renamed = crops.index != crops["series"]
    is_newly_dated = timeline.is_dated and "zero" not in rows
    is_joined = timeline.rows.dropna(subset="size")["series"].nunique() > crops["series"].nunique()
    if not (is_renamed.any() or crops["is_retimed"].any() or is_newly_dated or is_joined):
        return rows

    placed = timeline.rows
    first_crops = crops.reset_index(names="crop").groupby("line")["crop"].first()
    names = crop_at(crops, placed["line"], placed["when"]).fillna(placed["line"].map(first_crops))
    zero = values_by_name(names, crops["zero"])
    is_retimed = values_by_name(names, crops["is_retimed"]).eq(True)
    rows = rows.copy()
    rows["time"] = rows["time"].mask(is_retimed, (placed["when"] - zero) / timeline.days_per_unit)
    if timeline.is_dated:
        is_set = is_retimed if timeline.times_are_dates else zero.notna()
        rows["zero"] = as_dates(zero).where(is_set, rows.get("zero"))
    if is_renamed.any() or is_joined:
        rows = with_new_names(rows, names.fillna(ponds_of(rows).astype("str")), is_tagged)
    return rows
