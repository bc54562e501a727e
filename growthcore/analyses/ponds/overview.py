"""The farm's week: every crop with its figures and its status, and what to know about them."""

import math
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np
import pandas as pd

from growthcore.analyses.ponds.metrics import PondMetrics, analyse_ponds
from growthcore.analyses.ponds.warnings import about_the_stock
from growthcore.claims import FitWarning
from growthcore.records.ledger.crops import TypedStock
from growthcore.records.ledger.losses import NOTABLE_MORTALITY, TIMES_THE_USUAL
from growthcore.records.records import Records
from growthcore.records.samplings import days_per_unit

# A crop that has lately lost this percent a week is dying, whatever is usual on its farm.
_GRAVE_MORTALITY = 10
# Animals that are stocked and stay under this many grams are sold by their count per kg.
_LARGEST_SOLD_BY_COUNT = 80
# A band needs this many crops at an age. It holds the middle 80% of them.
_FEWEST_FOR_A_BAND = 3
_BAND = (0.1, 0.5, 0.9)
_POINTS_OF_A_BAND = 60


class Status(StrEnum):
    """How a standing crop is doing, from the worst to the best."""

    DYING = auto()
    STALLED = auto()
    BEHIND = auto()
    IN_QUESTION = auto()
    """A data check asks where its animals went."""
    NOT_SAMPLED = auto()
    FINE = auto()


NEEDS_A_LOOK = (Status.DYING, Status.STALLED, Status.BEHIND, Status.IN_QUESTION)


@dataclass(frozen=True)
class Totals:
    """The standing crops together. A figure that none of them has is NaN."""

    biomass: float
    crops_in_biomass: int
    """How many of them have a biomass."""
    is_estimate: bool
    weekly_gain: float
    survival: float
    fcr: float
    """These three are the medians of the crops'."""


@dataclass(frozen=True, eq=False)
class Overview:
    """The result of the Ponds page."""

    metrics: PondMetrics
    crops: pd.DataFrame
    """The ledger's figures, by pond and oldest first, with the columns `size`, `sampled_day`,
    `sizes`, `weekly_gain`, `per_kg`, `yield`, `lag`, `behind`, `stalled`, `dying` and `status`."""
    totals: Totals
    shows_count_per_kg: bool
    warnings: tuple[FitWarning, ...]

    @property
    def standing(self) -> pd.DataFrame:
        """The crops that are still in their ponds, worst first."""
        crops = self.crops[self.crops["standing"]]
        rank = crops["status"].map({status.value: rank for rank, status in enumerate(Status)})
        order = np.lexsort((-crops["lag"].fillna(0), rank))
        return crops.iloc[order]

    @property
    def finished(self) -> pd.DataFrame:
        """The other crops, latest first where they have dates."""
        crops = self.crops[~self.crops["standing"]]
        ended = crops["zero"] + pd.to_timedelta(crops["day"].round(), "D")
        return crops.assign(ended=ended).sort_values("ended", ascending=False, kind="stable")

    @property
    def not_compared(self) -> list[str]:
        """The standing crops that have no flag, but too few peers to be called on track."""
        crops = self.crops[self.crops["standing"] & (self.crops["status"] == Status.FINE)]
        return [crop for crop in crops.index if crop not in self.metrics.compared]

    @property
    def treatments(self) -> pd.Series:
        """The treatment of each crop that has exactly one."""
        rows = self.metrics.records.measurements
        if "treatment" not in rows or "pond" not in rows:
            return pd.Series(dtype="str")
        pairs = rows[["pond", "treatment"]].drop_duplicates().astype("str")
        return pairs.drop_duplicates("pond", keep=False).set_index("pond")["treatment"]

    @property
    def lag_goes_with_treatment(self) -> bool:
        """Whether each crop that is behind has a treatment in which most crops are behind."""
        standing = self.standing
        behind = standing["behind"]
        by_treatment = behind.groupby(self.treatments.reindex(standing.index))
        lagging = by_treatment.transform("sum")
        is_shared = (lagging > 1) & (lagging > by_treatment.transform("size") / 2)
        return bool(behind.any() and is_shared[behind].all())

    @property
    def today(self) -> pd.Timestamp | None:
        """The date of the farm's latest sampling, if it has dates."""
        dates = self.crops["zero"] + pd.to_timedelta(self.crops["sampled_day"].round(), "D")
        return None if dates.isna().all() else dates.max()


def overview_of(records: Records, typed: TypedStock | None = None) -> Overview:
    """Work out every crop's figures, and find those that need a look."""
    metrics = analyse_ponds(records, typed)
    figures = metrics.ledger.figures
    sampled = metrics.ponds.set_axis(metrics.ponds.index.astype(str)).reindex(figures.index)
    grams = pd.Series({name: crop.latest_grams for name, crop in metrics.ledger.crops.items()})
    crops = figures.assign(
        size=sampled["size"],
        sampled_day=sampled["time"] * days_per_unit(records),
        sizes=sampled["sizes"],
        weekly_gain=sampled["weekly_gain"] if records.units.time else math.nan,
        per_kg=1000 / grams.where(sampled["size"] > 0),
        lag=sampled["lag"],
        behind=sampled["lag"] > 0,
        stalled=sampled["stalled"].eq(True),
        dying=is_dying(figures),
    )
    crops["yield"] = crops["harvested"] / crops["hectares"]
    crops["status"] = _statuses(crops)

    is_small = metrics.samplings["grams"].max() <= _LARGEST_SOLD_BY_COUNT
    by_count = records.book.has_counts_per_kg or (is_small and crops["counts_from_stocking"].any())
    warnings = tuple(about_the_stock(records, metrics.ledger))
    return Overview(metrics, crops, _totals(crops[crops["standing"]]), bool(by_count), warnings)


def is_dying(figures: pd.DataFrame) -> pd.Series:
    """Whether each crop of a ledger's figures is losing far more animals than is usual."""
    latest = figures["latest_mortality"]
    usual = figures["usual_mortality"].dropna()
    times_the_usual = TIMES_THE_USUAL * usual.median() if len(usual) else math.inf
    is_high = (latest > max(NOTABLE_MORTALITY, times_the_usual)) | (latest > _GRAVE_MORTALITY)
    return is_high & figures["standing"] & ~figures["in_question"]


def _statuses(crops: pd.DataFrame) -> np.ndarray:
    conditions = {
        Status.DYING: crops["dying"],
        Status.STALLED: crops["stalled"] & ~crops["in_question"],
        Status.BEHIND: crops["behind"],
        Status.IN_QUESTION: crops["in_question"],
        Status.NOT_SAMPLED: crops["size"].isna(),
    }
    return np.select(list(conditions.values()), list(map(str, conditions)), str(Status.FINE))


def _totals(standing: pd.DataFrame) -> Totals:
    def median_of(column: str) -> float:
        known = standing[column].dropna()
        return float(known.median()) if len(known) else math.nan

    return Totals(
        biomass=float(standing["biomass"].sum(min_count=1)),
        crops_in_biomass=int(standing["biomass"].count()),
        is_estimate=bool(standing["is_estimate"].any()),
        weekly_gain=median_of("weekly_gain"),
        survival=median_of("survival"),
        fcr=median_of("fcr"),
    )


def band_of_earlier_crops(overview: Overview, crop: str) -> tuple[pd.DataFrame, bool]:
    """The sizes that other crops had at each age: the columns time, lower, middle and upper.

    They are the finished crops where there are enough, and the second value then is true.
    Otherwise they are all the others. The table is empty if there are too few.
    """
    others = overview.crops.drop(index=crop).dropna(subset="size")
    finished = others[~others["standing"]]
    is_of_finished = len(finished) >= _FEWEST_FOR_A_BAND
    table = overview.metrics.samplings
    table = table[table["crop"].isin((finished if is_of_finished else others).index)]
    if table.empty:
        return pd.DataFrame(columns=["time", "lower", "middle", "upper"]), False

    times = np.linspace(table["time"].min(), table["time"].max(), _POINTS_OF_A_BAND)
    sampled = table["time"].to_numpy()
    sizes = table["size"].to_numpy()
    lines = pd.DataFrame(
        np.interp(times, sampled[rows], sizes[rows], left=np.nan, right=np.nan)
        for rows in table.groupby("pond", observed=True).indices.values()
    )
    enough = lines.loc[:, lines.count() >= _FEWEST_FOR_A_BAND]
    band = enough.quantile(list(_BAND)).T.set_axis(["lower", "middle", "upper"], axis="columns")
    return band.assign(time=times[band.index.to_numpy(dtype=int)]), is_of_finished
