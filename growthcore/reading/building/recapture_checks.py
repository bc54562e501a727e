"""Data checks on the rows of a tag file, each of which has a release and a recapture."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from growthcore.numerics.increments.rows import LARGE_LOSS
from growthcore.reading.building.neighbours import SD_PER_MEDIAN_DEVIATION
from growthcore.records.findings import Finding, scaled
from growthcore.records.recaptures import releases_and_recaptures
from growthcore.records.units import SizeKind
from growthcore.text import number, percent, say

# An animal that starves loses far more of its weight than of its length.
_LARGE_LOSS_OF_WEIGHT = 0.25
# A slipped size makes the growth this far from the usual, in powers of ten and in SDs.
_SLIP_GAP = 0.65
_SLIP_SDS = 6
# Once corrected, it is within this many powers of ten of the usual growth (1.8 times).
_CORRECTED_GAP = 0.25


def check_recaptures(rows: pd.DataFrame, kind: SizeKind | None) -> Iterator[Finding]:
    """Find recaptures before their release, slipped decimals, and large losses."""
    releases, recaptures = releases_and_recaptures(rows[rows["size"] > 0])
    if releases.empty:
        return
    is_early = recaptures["time"] <= releases["time"]
    for row, size in recaptures.loc[is_early, ["row", "size"]].itertuples(index=False):
        problem = say("The recapture is not after the release, so it shows no growth.")
        yield Finding("early", (row,), size, problem)

    growth = recaptures["size"] / releases["size"]
    powers = _slipped_powers(growth).mask(is_early, 0)
    for position in powers.index[powers != 0]:
        yield _slipped_decimal(releases, recaptures, position, powers[position])

    most_lost = _LARGE_LOSS_OF_WEIGHT if kind == "weight" else LARGE_LOSS
    for position in growth.index[(growth < 1 - most_lost) & (powers == 0) & ~is_early]:
        first, last = releases["size"][position], recaptures["size"][position]
        problem = say(
            "It went from {first} to {last}, a loss of {share}. Is one of the two mistyped?",
            first=number(first),
            last=number(last),
            share=percent(1 - last / first),
        )
        yield Finding("loss", (int(recaptures["row"][position]),), last, problem)


def _slipped_powers(growth: pd.Series) -> pd.Series:
    """Give the power of ten by which each animal's growth is off, or 0 where it is not."""
    logs = growth.map(np.log10)
    gap = logs - logs.median()
    sd = SD_PER_MEDIAN_DEVIATION * gap.abs().median()
    is_far = gap.abs() > max(_SLIP_GAP, _SLIP_SDS * sd)
    powers: pd.Series = gap.round()
    return powers.where(is_far & ((gap - powers).abs() < _CORRECTED_GAP), 0)


def _slipped_decimal(
    releases: pd.DataFrame, recaptures: pd.DataFrame, position: int, power: float
) -> Finding:
    """Blame whichever of the two sizes is the further from the others in its column."""

    def strangeness(side: pd.DataFrame) -> float:
        return float(abs(np.log(side["size"][position] / side["size"].median())))

    blamed, other, factor = recaptures, releases, 10.0**-power
    if strangeness(releases) > strangeness(recaptures):
        blamed, other, factor = releases, recaptures, 10.0**power
    size = blamed["size"][position]
    problem = say(
        "{size}, where the same animal's other size is {other}.",
        size=number(size),
        other=number(other["size"][position]),
    )
    row = int(blamed["row"][position])
    return Finding("scale", (row,), size, problem, factor=factor, offer=scaled(size, factor))
