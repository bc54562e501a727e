"""What speaks against the ledger's figures, or keeps them from being known."""

from collections.abc import Iterator

import pandas as pd

from growthcore.claims import FitWarning
from growthcore.records.design import ponds_of
from growthcore.records.ledger.ledger import Basis, Ledger
from growthcore.records.records import Records
from growthcore.records.rows import rows_named
from growthcore.records.samplings import days_per_unit
from growthcore.text import Text, number, paragraph, quoted, say, say_plural, some

_MOST_NAMED = 4
# A stocking that is dated a year early puts the first sampling at least this many days late.
_DAYS_OF_A_WRONG_YEAR = 300
# Fed animals do not gain over twice the weight of their feed.
_LOWEST_FCR = 0.5


def about_the_stock(records: Records, ledger: Ledger) -> Iterator[FitWarning]:
    """The warnings on a farm's numbers and feed, the gravest first."""
    standing = ledger.standing
    messages = {
        "unrecorded_grading": _unrecorded_gradings(records),
        "impossible_ledger": _impossible_entries(records),
        "late_first_sampling": _late_first_samplings(records),
        "implausible_fcr": _implausible_fcr(standing),
        "no_survival": _no_survival(standing),
        "estimated_count": _estimates(standing),
        "feed_in_part": _feed_in_part(standing),
    }
    for code, message in messages.items():
        if message:
            yield FitWarning(code, message, voids=())


def _names(crops: pd.DataFrame) -> Text:
    return some(list(crops.index), _MOST_NAMED)


def _unrecorded_gradings(records: Records) -> Text | None:
    questions = [finding.problem for finding in records.undecided if finding.kind == "moved"]
    if not questions:
        return None
    cure = say("Answer in the data checks on the Data page. Until then it has no survival or FCR.")
    return paragraph(*questions[:_MOST_NAMED], cure)


def _impossible_entries(records: Records) -> Text | None:
    findings = [finding for finding in records.undecided if finding.kind == "ledger"]
    if not findings:
        return None
    where = say_plural(
        "{n} stock entry cannot be right ({rows}).",
        "{n} stock entries cannot be right ({rows}).",
        len(findings),
        rows=rows_named(finding.rows[0] for finding in findings),
    )
    return paragraph(where, findings[0].problem, say("See the data checks on the Data page."))


def _late_first_samplings(records: Records) -> Text | None:
    rows = records.measurements
    first_days = rows["time"].groupby(ponds_of(rows), observed=True).min() * days_per_unit(records)
    first_days = first_days.rename(str).reindex(records.book.crops.index)
    first_days = first_days[records.book.crops["counts_from_stocking"]]
    is_late = first_days > first_days.median() + _DAYS_OF_A_WRONG_YEAR
    if not is_late.any():
        return None
    return say(
        "The first sampling of {ponds} is about a year later after stocking than in your other "
        "crops. Check the year of the stocking date.",
        ponds=some(list(first_days.index[is_late]), _MOST_NAMED),
    )


def _implausible_fcr(standing: pd.DataFrame) -> Text | None:
    too_low = standing[standing["fcr"] < _LOWEST_FCR]
    if too_low.empty:
        return None
    return say(
        "The FCR of {ponds} is under {fcr}. Unless they live on natural food, check the number "
        "stocked, the counts and the feed.",
        ponds=_names(too_low),
        fcr=number(_LOWEST_FCR),
    )


def _no_survival(standing: pd.DataFrame) -> Text | None:
    uncounted = standing[standing["alive"].isna() & standing["stocked"].notna()]
    if uncounted.empty:
        return None
    return say(
        "Nobody has counted {ponds}, and no finished crop shows how many survive. Enter a survival "
        "or a count, to get the biomass and the FCR.",
        ponds=_names(uncounted),
    )


def _estimates(standing: pd.DataFrame) -> Text | None:
    estimated = standing[standing["is_estimate"]]
    if estimated.empty:
        return None
    sentences = []
    if len(crops := estimated[estimated["basis"] == Basis.FINISHED_CROPS]):
        sentences.append(
            say(
                "Nobody has counted {ponds}. The number alive is estimated from the survival of "
                "your finished crops.",
                ponds=_names(crops),
            )
        )
    if len(crops := estimated[estimated["basis"] == Basis.TYPED_LOSSES]):
        sentences.append(
            say(
                "The number alive in {ponds} rests on the losses that you entered.",
                ponds=_names(crops),
            )
        )
    if len(crops := estimated[estimated["basis"] == Basis.AGED_COUNT]):
        sentences.append(
            say("The deaths in {ponds} since the last count are estimated.", ponds=_names(crops))
        )
    return paragraph(*sentences, say("So the biomass, the survival and the FCR are estimates."))


def _feed_in_part(standing: pd.DataFrame) -> Text | None:
    in_part = standing[standing["fcr"].notna() & ~standing["fcr_is_whole"]]
    if in_part.empty:
        return None
    cause = say(
        "The feed records do not cover all the days of {ponds}, so the FCR is for the days that "
        "they do cover.",
        ponds=_names(in_part),
    )
    example = say(
        "For {pond} those lie between day {first} and day {last}.",
        pond=quoted(in_part.index[0]),
        first=number(in_part["fcr_from"].iloc[0]),
        last=number(in_part["fcr_to"].iloc[0]),
    )
    return paragraph(cause, example)
