"""What the plan takes each pond's number, mortality and feed conversion to be, and why."""

import math
from collections.abc import Mapping

import pandas as pd

from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.records.ledger.ledger import Basis, Ledger
from growthcore.records.ledger.losses import weekly_percent

# Where an assumption is from. Programs read these codes, so they stay as they are.
TYPED = "typed"
OWN_RECORDS = "its records"
LESS_A_FALL = "its records, less a sudden fall"
FINISHED_CROPS = "the finished crops"
OTHER_PONDS = "the other ponds"
ASSUMED = "assumed"

USUAL_FCR = 1.5
# A recent FCR outside this range is a mistake in the records, and no guide to the weeks ahead.
_BELIEVABLE_FCR = (0.3, 6)


def assumptions_for(ponds: list[str], ledger: Ledger, choices: ForecastChoices) -> pd.DataFrame:
    """For each pond: `mortality` in percent a week, `fcr` and `alive`, each with its origin.

    `alive` is the number on the ledger's `day`, and has the ends of its 80% range beside it.
    """
    figures = ledger.figures.reindex(ponds)
    table = pd.DataFrame(index=pd.Index(ponds))

    # A survival that the user typed implies a mortality.
    implied = figures["loss"].where(figures["basis"] == Basis.TYPED_LOSSES).map(weekly_percent)
    mortalities = {
        TYPED: implied if choices.mortality is None else choices.mortality,
        OWN_RECORDS: figures["mortality"],
        FINISHED_CROPS: weekly_percent(ledger.usual_loss.likely),
        OTHER_PONDS: _median(figures["mortality"]),
        ASSUMED: 0.0,
    }
    table["mortality"], table["mortality_from"] = _first_known(table.index, mortalities)
    is_less_a_fall = (table["mortality_from"] == OWN_RECORDS) & figures["had_a_fall"].eq(True)
    table.loc[is_less_a_fall, "mortality_from"] = LESS_A_FALL

    own_fcr = figures["recent_fcr"].where(figures["recent_fcr"].between(*_BELIEVABLE_FCR))
    finished_fcr = ledger.figures["fcr"][~ledger.figures["standing"]]
    ratios = {
        TYPED: choices.fcr,
        OWN_RECORDS: own_fcr,
        OTHER_PONDS: _median(own_fcr),
        FINISHED_CROPS: _median(finished_fcr[finished_fcr.between(*_BELIEVABLE_FCR)]),
        ASSUMED: USUAL_FCR,
    }
    table["fcr"], table["fcr_from"] = _first_known(table.index, ratios)

    # A crop that has ended can still be forecast, but has no stock.
    is_standing = figures["standing"].eq(True)
    table["alive"] = figures["alive"].where(is_standing)
    table["alive_from"] = figures["basis"].where(is_standing, "")
    for end in ("alive_lower", "alive_upper"):
        table[end] = figures[end].where(is_standing)
    return table


def _median(values: pd.Series) -> float:
    return float(values.median()) if values.notna().any() else math.nan


def _first_known(
    ponds: pd.Index, by_origin: Mapping[str, pd.Series | float | None]
) -> tuple[pd.Series, pd.Series]:
    """For each pond the first value that is known, and its origin."""
    table = pd.DataFrame(
        {name: pd.Series(value, ponds, float) for name, value in by_origin.items()}
    )
    return table.bfill(axis="columns").iloc[:, 0], table.notna().idxmax(axis="columns")
