"""Data checks on the ledger: entries that cannot all be true, and animals that went unrecorded."""

import math
from collections.abc import Iterator, Mapping

import pandas as pd

from growthcore.records.events import ARRIVALS, DEPARTURES, Event, values_by_name
from growthcore.records.findings import Finding
from growthcore.records.ledger.crop import Crop
from growthcore.records.ledger.entries import Entry
from growthcore.records.ledger.losses import periods_of
from growthcore.records.units import GRAMS_IN_A_KG
from growthcore.text import Text, day_and_month, decimals, number, paragraph, percent, quoted, say

# Numbers that come from a weight and a count per kg are off by about this share.
_ROUNDING = 0.01
# A sudden fall is taken for a grading if it took this share of the stock, while the mean gained
# under this share of its usual gain.
_SHARE_GRADED = 0.15
_SHARE_OF_THE_GAIN = 0.6
_DAYS_BEFORE_THE_SAMPLING = 0.01


def name_of_entry(table: str, kind: int) -> str:
    """Give the name under which a decision on an entry is saved, apart from its row."""
    return f"{Event(kind).name.lower()} {table}".strip()


def _finding(entry: Entry, crop: str | None, problem: Text) -> Finding:
    if entry.table:
        problem = paragraph(problem, say("The row is in {table}.", table=quoted(entry.table)))
    value = entry.kg if math.isnan(entry.number) else entry.number
    variable = name_of_entry(entry.table, entry.kind)
    return Finding("ledger", (entry.row,), value, problem, variable=variable, crop=crop)


def _entries_in(rows: pd.DataFrame) -> Iterator[Entry]:
    return map(Entry, *(rows[name].tolist() for name in Entry._fields))


def negative_entries(entries: pd.DataFrame) -> Iterator[Finding]:
    """Find the entries whose number or weight is below 0."""
    for entry in _entries_in(entries.assign(other="")):
        yield _finding(entry, None, say("An amount below 0 is not used."))


def before_stocking(unplaced: pd.DataFrame, crops: pd.DataFrame) -> Iterator[Finding]:
    """Find the harvests and moves that are dated before their pond's first stocking."""
    stocked = crops["arrived"].groupby(crops["pond"]).first(skipna=False)
    is_early = unplaced["date"] < values_by_name(unplaced["place"], stocked)
    early = unplaced[is_early & unplaced["kind"].isin(DEPARTURES)]
    for entry, pond in zip(_entries_in(early.assign(other="")), early["place"], strict=True):
        problem = say("Animals leave {pond} before any are stocked.", pond=quoted(pond))
        yield _finding(entry, None, problem)


def impossible_numbers(crops: Mapping[str, Crop]) -> Iterator[Finding]:
    """Find in each crop the first entry that makes more animals than there were."""
    for name, crop in crops.items():
        totals = crop.account.totals
        has_arrivals = any(entry.kind in ARRIVALS for entry in crop.entries)
        for after, entry in enumerate(crop.entries, 1):
            came = totals.came[after] if has_arrivals else math.nan
            if problem := _problem(name, entry, came, totals.went[after], totals.alive[after]):
                yield _finding(entry, name, problem)
                break


def _problem(crop: str, entry: Entry, came: float, went: float, alive: float) -> Text | None:
    pond = quoted(crop)
    most = came * (1 + _ROUNDING)
    if entry.kind == Event.SURVIVAL and entry.number > 100 * (1 + _ROUNDING):
        survival = decimals(entry.number, 0)
        return say("The survival of {pond} is given as {survival}%.", pond=pond, survival=survival)
    if entry.kind in DEPARTURES and went > most:
        return say(
            "{went} animals have left {pond}, but only {came} were stocked.",
            pond=pond,
            went=round(went),
            came=round(came),
        )
    if entry.kind == Event.COUNTED and alive + went > most:
        return say(
            "This count gives {pond} a survival of {survival}.",
            pond=pond,
            survival=percent((alive + went) / came),
        )
    if entry.kind == Event.DIED and alive < -_ROUNDING * came:
        return say("More animals have died in {pond} than were left in it.", pond=pond)
    return None


def unrecorded_gradings(
    crops: Mapping[str, Crop], zeros: pd.Series
) -> Iterator[tuple[Finding, dict[str, object]]]:
    """Find the counts that fall suddenly while the mean hardly rises, as when the largest leave.

    Each comes with the event that would explain it. `zeros` has the date of each crop's day 0.
    """
    for name, crop in crops.items():
        counts = {entry.day: entry for entry in crop.entries if entry.kind == Event.COUNTED}
        if not counts:
            continue
        periods = periods_of(crop)
        is_large = periods.is_sudden & (periods.falls > -math.log1p(-_SHARE_GRADED))
        for day in periods.ends[is_large]:
            if day in counts and (move := _move_that_explains(crop, day, periods.usual_loss)):
                zero = zeros[name]
                problem = _question(
                    name, day, zero, move["number"] / (move["number"] + move["left"])
                )
                count = counts[day]
                variable = f"moved {count.table}".strip()
                finding = Finding(
                    "moved", (count.row,), count.number, problem, None, variable, name
                )
                event = {"crop": name, "day": day - _DAYS_BEFORE_THE_SAMPLING, "row": count.row}
                yield finding, {**event, **move, "kind": Event.MOVED_OUT, "table": count.table}


def _move_that_explains(crop: Crop, day: float, usual_loss: float) -> dict[str, float] | None:
    """Give the number and the kg that left, if the mean gained too little for them to have died."""
    days = crop.weights.days
    grams = crop.weights.grams
    position = int(days.searchsorted(day))
    if position < 2 or position == len(days) or days[position] != day:
        return None
    expected = crop.weights.on(day - _DAYS_BEFORE_THE_SAMPLING)
    before = grams[position - 1]
    sampled = grams[position]
    if not (expected > before and sampled - before < _SHARE_OF_THE_GAIN * (expected - before)):
        return None
    earlier, left = crop.account.on(days[position - 1 : position + 1]).alive
    stock = earlier * math.exp(-usual_loss * (day - days[position - 1]))
    if not stock > left > 0:
        return None
    kg = (stock * expected - left * sampled) / GRAMS_IN_A_KG
    return {"number": stock - left, "kg": kg, "left": left}


def _question(crop: str, day: float, zero: pd.Timestamp, share: float) -> Text:
    if pd.isna(zero):
        when = say("day {time}", time=number(day, 3))
    else:
        when = day_and_month((zero + pd.Timedelta(days=day)).date())
    return say(
        "On {date}, {pond} had lost {share} of its animals, and their mean weight had hardly "
        "risen. Were the largest moved out?",
        date=when,
        pond=quoted(crop),
        share=percent(share),
    )
