"""The relation ln W = ln a + b·ln L between weight and length, and whether b differs from 3."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from growthcore.numerics.inference.clusters import Clustered
from growthcore.records.design import animal_tags, is_a_survey_of_ages, ponds_of
from growthcore.records.records import Records
from growthcore.records.weighings import weights_and_lengths

ISOMETRIC = 3
"""The exponent of an animal that keeps its shape as it grows."""
FEWEST_ANIMALS = 5
"""Fewer than this give no line."""
# Lengths whose logarithms vary less than this are all the same, and give no slope.
_LEAST_SPREAD = 1e-6
# Keeps an exact line from dividing by zero.
_LEAST_VARIANCE = 1e-24
# A two-sided 95% interval leaves 2.5% in each tail.
_QUANTILE = 0.975


@dataclass(frozen=True)
class Relation:
    """W = a·L^b, with W in g and L in cm."""

    a: float
    b: float
    se: float
    """The standard error of b."""
    df: float
    """NaN where the replicates are too few to tell how sure b is."""
    rows: int
    replicates: int
    replicate: Literal["pond", "sampling", "animal"]
    """What counts once in the standard error."""

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% interval of b."""
        reach = float(stdtrit(self.df, _QUANTILE)) * self.se
        return self.b - reach, self.b + reach

    @property
    def p(self) -> float:
        """The p-value of b = 3."""
        return float(2 * stdtr(self.df, -abs(self.b - ISOMETRIC) / self.se))


def logged_sizes(records: Records) -> pd.DataFrame:
    """The rows that have both sizes, with their logs as `log_length` and `log_weight`."""
    grams, centimetres = weights_and_lengths(records)
    has_both = (grams > 0) & (centimetres > 0)
    return records.measurements[has_both].assign(
        log_length=np.log(centimetres[has_both]), log_weight=np.log(grams[has_both])
    )


def relations_by(records: Records, rows: pd.DataFrame, labels: pd.Series) -> dict[str, Relation]:
    """A line through the logged sizes of each label, if they are enough for one."""
    return {
        str(label): line_through(records, part)
        for label, part in rows.groupby(labels, observed=True)
        if len(part) >= FEWEST_ANIMALS and part["log_length"].std() > _LEAST_SPREAD
    }


def length_weight_by_pond(records: Records) -> pd.DataFrame:
    """The columns a, b and the p of b = 3, for each pond with enough weights and lengths."""
    rows = logged_sizes(records)
    ponds = relations_by(records, rows, ponds_of(rows))
    figures = [(relation.a, relation.b, relation.p) for relation in ponds.values()]
    return pd.DataFrame(figures, list(ponds), ["a", "b", "p"], float)


def line_through(records: Records, rows: pd.DataFrame) -> Relation:
    """The least-squares line through the logged sizes of animals that were kept together."""
    design = np.column_stack([np.ones(len(rows)), rows["log_length"]])
    log_weights = rows["log_weight"].to_numpy()
    line = np.linalg.lstsq(design, log_weights)[0]
    log_a, b = line

    # An animal that is measured again is one replicate, as are the animals of one sampling.
    tags = animal_tags(records, rows)
    cluster = pd.factorize(rows["time"] if tags is None else tags, use_na_sentinel=False)[0]
    counts_samplings = tags is None
    if not cluster.any() or is_a_survey_of_ages(records):
        # In a single sampling each animal is a replicate, and wild fish of one age are no sampling.
        cluster = np.arange(len(rows))
        counts_samplings = False
    errors = Clustered(design, log_weights - design @ line, cluster)
    slope_alone = np.array([0.0, 1.0])
    return Relation(
        a=float(np.exp(log_a)),
        b=float(b),
        se=math.sqrt(max(errors.covariance[1, 1], _LEAST_VARIANCE)),
        df=errors.df(slope_alone),
        rows=len(rows),
        replicates=int(cluster.max()) + 1,
        replicate="sampling" if counts_samplings else "animal",
    )


def mean_of_ponds(ponds: Sequence[Relation]) -> Relation:
    """The mean of the ponds' lines, in which each pond counts once. One pond keeps its own."""
    if len(ponds) == 1:
        return ponds[0]
    exponents = np.array([pond.b for pond in ponds])
    with np.errstate(divide="ignore"):
        log_a = np.log([pond.a for pond in ponds]).mean()
    return Relation(
        a=float(np.exp(log_a)),
        b=float(exponents.mean()),
        se=math.sqrt(max(exponents.var(ddof=1) / len(ponds), _LEAST_VARIANCE)),
        df=len(ponds) - 1,
        rows=sum(pond.rows for pond in ponds),
        replicates=len(ponds),
        replicate="pond",
    )
