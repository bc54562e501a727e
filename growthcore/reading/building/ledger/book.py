"""From a farm's placed entries to the book that its records hold, with what the checks found."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.reading.building.decisions import decisions, shown
from growthcore.reading.building.ledger import amounts, checks
from growthcore.reading.building.ledger.entries import BLANK
from growthcore.reading.building.ledger.farm import Farm
from growthcore.reading.building.ledger.placing import with_other_ends
from growthcore.reading.building.ledger.prices import feed_price_in, prices_in
from growthcore.reading.building.ledger.roles import FEED
from growthcore.reading.building.ledger.rough_fcr import RoughGrowth, is_believable
from growthcore.reading.building.ledger.slips import slipped_amounts, with_amounts_mended
from growthcore.reading.building.ledger.sums import Sums, death_sums, feed_sums
from growthcore.reading.building.ledger.tables import MAIN
from growthcore.reading.building.ledger.uses import notes_on, uses_of
from growthcore.reading.building.recipe import Recipe
from growthcore.records.dates import as_dates, day_number, iso_date
from growthcore.records.design import ponds_of
from growthcore.records.events import (
    CROP_COLUMNS,
    EVENT_COLUMNS,
    Event,
    FarmBook,
    table_with,
    values_by_name,
)
from growthcore.records.findings import Finding
from growthcore.records.gradings import split_at_gradings
from growthcore.records.ledger.crops import TypedStock, crops_of_the_farm
from growthcore.records.ledger.ledger import samplings_of_crops
from growthcore.records.records import Records
from growthcore.records.units import DAY_DECIMALS

# A column is kept at every sampling if this share of the samplings after the first have it.
_SHARE_FILLED = 0.5
# With no feed to judge by, a count is the stock only if it falls in this share of the crops.
_SHARE_FALLING = 0.5
# Each round puts every crop together again.
_MOST_ROUNDS_OF_CHECKS = 8


def with_book(records: Records, farm: Farm, recipe: Recipe) -> Records:
    """Give records their crops, their events, and the findings and notes about them."""
    crops = _crops_in_view(records, farm, recipe)
    entries = _without_impossible_readings(farm.entries, records.findings)
    is_negative = (entries["number"] < 0) | (entries["kg"] < 0)
    negative = checks.negative_entries(entries[is_negative]) if is_negative.any() else ()
    findings = dict.fromkeys(negative, True)
    entries = entries[~is_negative]
    is_placed = entries["crop"].notna() & entries["day"].notna()
    unplaced = entries[~is_placed]
    entries = _entries_in_view(entries[is_placed], crops, farm, recipe)

    slips = decisions(slipped_amounts(entries), recipe)
    entries = with_amounts_mended(entries, slips)
    records = replace(records, findings={**records.findings, **shown(slips, bool(records.doubts))})

    book = FarmBook(
        crops=_crop_table(crops, farm),
        prices=next(filter(None, (prices_in(table, farm.animals) for table in farm.tables)), ()),
        feed_price=next(filter(None, map(feed_price_in, farm.tables)), None),
        has_counts_per_kg=recipe.size_is in ("per_kg", "per_lb")
        or any(role.endswith("per_kg") for table in farm.tables for role in table.roles.values()),
    )
    records = replace(records, book=book)
    entries, sums = _with_feed_and_deaths_summed(entries, crops, farm, records)
    records = replace(records, book=replace(book, events=_event_table(entries)))

    early = decisions(checks.before_stocking(unplaced, farm.crops), recipe) if len(unplaced) else {}
    if (entries["kind"] != Event.FED).any():
        records = _run_ledger_checks(records, recipe)
    uses = uses_of(farm, entries, sums, bool(book.prices))
    return replace(
        records,
        findings={**records.findings, **findings, **early},
        uses=uses,
        notes=(*records.notes, *notes_on(farm, crops, uses, unplaced, sums)),
    )


def _crops_in_view(records: Records, farm: Farm, recipe: Recipe) -> pd.DataFrame:
    """Keep the crops that have measurements. With no filter, also keep those only stocked."""
    sampled = ponds_of(records.measurements).unique().astype(str)
    is_filtered = bool(recipe.only) or recipe.since is not None or recipe.until is not None
    is_only_stocked = farm.crops["first_sampling"].isna() & (not is_filtered)
    return farm.crops[farm.crops.index.isin(sampled) | is_only_stocked]


def _entries_in_view(
    entries: pd.DataFrame, crops: pd.DataFrame, farm: Farm, recipe: Recipe
) -> pd.DataFrame:
    entries = entries[entries["crop"].isin(crops.index)]
    if isinstance(recipe.until, str):
        last_date = day_number(pd.Series([iso_date(recipe.until)]))[0]
        dates = entries["day"] + values_by_name(entries["crop"], crops["zero"])
        return entries[dates < float(last_date) + 1]
    if recipe.until is not None:
        return entries[entries["day"] <= recipe.until * farm.timeline.days_per_unit]
    return entries


def _without_impossible_readings(
    entries: pd.DataFrame, decided: Mapping[Finding, bool | None]
) -> pd.DataFrame:
    """Drop the cells that the check on readings has set aside."""
    set_aside = {
        (finding.variable, finding.rows[0])
        for finding, is_accepted in decided.items()
        if is_accepted and finding.kind == "reading"
    }
    if not set_aside:
        return entries
    # A log's column has its table's name added where another table has the same header.
    long_names = entries["column"] + " (" + entries["table"] + ")"
    is_renamed = long_names.isin({name for name, _row in set_aside})
    names = entries["column"].mask(is_renamed, long_names)
    cells = pd.MultiIndex.from_arrays([names, entries["row"]])
    return entries[~cells.isin(set_aside)]


def _crop_table(crops: pd.DataFrame, farm: Farm) -> pd.DataFrame:
    zero = as_dates(crops["zero"] if farm.timeline.is_dated else crops["zero"] * np.nan)
    began = crops["arrived"].fillna(crops["first_sampling"])
    if not farm.timeline.is_dated:
        began = began / farm.timeline.days_per_unit
    has_successor = crops["pond"].duplicated(keep="last")
    return table_with(
        CROP_COLUMNS, crops.assign(zero=zero, began=began, has_successor=has_successor)
    )


def _event_table(entries: pd.DataFrame) -> pd.DataFrame:
    rows = with_other_ends(entries) if len(entries) else None
    return table_with(EVENT_COLUMNS, rows).reset_index(drop=True)


def _with_feed_and_deaths_summed(
    entries: pd.DataFrame, crops: pd.DataFrame, farm: Farm, records: Records
) -> tuple[pd.DataFrame, list[Sums]]:
    """Turn the entries of feed and deaths into amounts that add up. Also give how each was read.

    The feed also shows whether a count of the samples is the stock. If not, that count is dropped.
    """
    by_hand = {(table.name, name) for table in farm.tables for name in table.by_hand}
    is_an_amount = entries["kind"].isin([Event.FED, Event.DIED]) & (entries["role"] != BLANK)
    fed = entries[entries["kind"] == Event.FED]
    died = entries[is_an_amount & (entries["kind"] == Event.DIED)]
    pieces = [entries[~is_an_amount]]
    sums = []
    has_sound_fcr = None
    if len(fed):
        growth = RoughGrowth(samplings_of_crops(records), entries)
        feed = feed_sums(
            _prepare_for_sums(fed, "kg", farm), crops, growth, by_hand, _feed_with_no_unit(farm)
        )
        sums.append(feed)
        pieces.append(feed.entries.assign(kg=feed.entries["amount"]))
        has_sound_fcr = is_believable(growth.fcr(feed.entries))
    if len(died):
        deaths = death_sums(_prepare_for_sums(died, "number", farm), crops, by_hand)
        sums.append(deaths)
        pieces.append(deaths.entries.assign(number=deaths.entries["amount"]))
    entries = pd.concat(pieces, ignore_index=True)
    return _without_sample_counts(entries, farm, has_sound_fcr), sums


def _feed_with_no_unit(farm: Farm) -> set[tuple[str, str]]:
    """Name the table and the column of all feed whose header states no unit."""
    return {
        (table.name, column.name)
        for table in farm.tables
        for column in table.having(*FEED)
        if amounts.grams_in_its_unit(column) is None
    }


def _without_sample_counts(
    entries: pd.DataFrame, farm: Farm, has_sound_fcr: bool | None
) -> pd.DataFrame:
    """Drop the counts that are on trial as the number alive, if they only count the samples.

    `has_sound_fcr` is whether they give a believable FCR, and is None if no feed was recorded.
    """
    if not farm.count_on_trial:
        return entries
    is_count = (entries["table"] == MAIN) & (entries["column"] == farm.count_on_trial)
    if has_sound_fcr is None:
        falls = entries["number"][is_count].groupby(entries["crop"]).nunique() > 1
        is_the_stock = falls.mean() >= _SHARE_FALLING
    else:
        is_the_stock = has_sound_fcr
    return entries if is_the_stock else entries[~is_count]


def _prepare_for_sums(entries: pd.DataFrame, amount: str, farm: Farm) -> pd.DataFrame:
    """Add the columns that `sums` needs: `amount`, `since`, `signature` and `row_before`."""
    signature = pd.Series(np.uint64(0), entries.index)
    for table in farm.tables[1:]:
        rows = entries["row"][entries["table"] == table.name]
        words = [c.cells for c in table.table.columns.values() if c.name not in table.roles]
        # A running number differs even between two copies of a row.
        words = [cells for cells in words if not cells.is_unique]
        if words and len(rows):
            hashes = pd.util.hash_pandas_object(pd.concat(words, axis="columns"), index=False)
            signature[rows.index] = hashes[rows].to_numpy()
    ready = entries.assign(amount=entries[amount], since=np.nan, signature=signature)
    return _with_rows_before(ready, farm)


def _with_rows_before(entries: pd.DataFrame, farm: Farm) -> pd.DataFrame:
    """For amounts that are written at each row of the measurements, find the crop's row before."""
    main = entries[entries["table"] == MAIN]
    rows = farm.rows.dropna(subset="time")
    day = (rows["time"] * farm.timeline.days_per_unit).round(DAY_DECIMALS)
    days = pd.DataFrame({"crop": ponds_of(rows).astype("str"), "day": day}).drop_duplicates()
    days = days.sort_values("day")
    by_crop = days.groupby("crop")["day"]
    days = days.assign(before=by_crop.shift(), after=by_crop.shift(-1))
    beside = main[["crop", "day"]].merge(days, how="left").set_axis(main.index)
    filled = beside.drop_duplicates()
    if filled["before"].count() < _SHARE_FILLED * days["before"].count():
        return entries.assign(row_before=np.nan)

    # Some trials write each period's feed on the row at its start, and leave the last row blank.
    is_given = main["amount"] > 0
    has_first = (beside["before"].isna() & is_given).groupby(main["crop"]).any()
    has_last = (beside["after"].isna() & is_given).groupby(main["crop"]).any()
    if (has_first & ~has_last).all() and (main["role"] == "feed").all():
        moved = main.assign(row_before=main["day"], day=beside["after"]).dropna(subset="day")
        return pd.concat([entries.drop(index=main.index), moved])
    return entries.assign(row_before=beside["before"])


def _run_ledger_checks(records: Records, recipe: Recipe) -> Records:
    """Run the checks on the ledger, apply those that are accepted, and allow for gradings.

    Each crop shows only its first impossible entry, so the checks run again on what is mended.
    """
    # A slip makes the entries around it look impossible, so those wait until it is decided.
    has_open_slip = any(finding.kind in ("date", "amount") for finding in records.undecided)
    must_wait = bool(records.doubts) or has_open_slip
    samplings = samplings_of_crops(records)
    crops = crops_of_the_farm(records, samplings, TypedStock()).crops
    for _round in range(_MOST_ROUNDS_OF_CHECKS):
        moves = dict(checks.unrecorded_gradings(crops, records.book.crops["zero"]))
        found = [*checks.impossible_numbers(crops), *moves]
        new = [finding for finding in found if finding not in records.findings]
        decided = shown(decisions(new, recipe), must_wait)
        records = replace(records, findings={**records.findings, **decided})
        accepted = [finding for finding, is_accepted in decided.items() if is_accepted]
        if not accepted:
            break
        events = _without_faulty_events(records.book.events, accepted)
        added = pd.DataFrame([moves[finding] for finding in accepted if finding in moves])
        events = pd.concat([events, table_with(EVENT_COLUMNS, added)], ignore_index=True)
        records = replace(records, book=replace(records.book, events=events))
        crops = crops_of_the_farm(records, samplings, TypedStock()).crops
    return split_at_gradings(records, crops)


def _without_faulty_events(events: pd.DataFrame, findings: Collection[Finding]) -> pd.DataFrame:
    rows = {(finding.variable, finding.rows[0]) for finding in findings if finding.kind == "ledger"}
    names = map(checks.name_of_entry, events["table"], events["kind"])
    is_out = [entry in rows for entry in zip(names, events["row"], strict=True)]
    return events[~np.array(is_out, dtype=bool)]
