"""The length-weight relation of each group, and whether its exponent b differs between them."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np
import pandas as pd

from growthcore.analyses.ponds.length_weight import (
    Relation,
    logged_sizes,
    mean_of_ponds,
    relations_by,
)
from growthcore.numerics.ancova import Stratum
from growthcore.records.design import (
    Replication,
    comparable_factors,
    is_a_survey_of_ages,
    ponds_are_hauls,
    replicates_of,
    replication_of,
    rows_in_ponds,
)
from growthcore.records.labels import BLANK_GROUP, in_order
from growthcore.records.records import Records


class Basis(StrEnum):
    """How the groups' exponents were compared, or why they were not."""

    BETWEEN_PONDS = auto()
    """By analysis of variance of the ponds' own b."""
    WITHIN_PONDS = auto()
    """The same with the ponds as blocks, because each holds several groups."""
    WITHOUT_PONDS = auto()
    """By Welch's test, because the records name no ponds, or one that all the groups share."""
    ONE_POND_EACH = auto()
    TOO_FEW = auto()


@dataclass(frozen=True)
class ExponentTest:
    """The F test of whether b differs between groups."""

    F: float
    df: float
    df_error: float
    p: float


@dataclass(frozen=True, eq=False)
class GroupRelations:
    """The relation in each level of one factor."""

    replication: Replication
    relations: dict[str, Relation]
    left_out: tuple[str, ...]
    """The levels with too few weights and lengths."""
    basis: Basis
    test: ExponentTest | None = None


@dataclass(frozen=True, eq=False)
class LengthWeight:
    """How weight goes with length: in all, in each pond, and in each group."""

    rows: pd.DataFrame
    """The measurements that have both sizes, with `log_length` and `log_weight`."""
    overall: Relation
    ponds: dict[str, Relation]
    """Empty unless there are several."""
    factors: tuple[GroupRelations, ...]
    """For the treatments and for the groups, unless these are the ponds themselves."""
    are_wild: bool


def analyse_length_weight(records: Records) -> LengthWeight | None:
    """Relate weight to length. None where too few animals have both."""
    rows = logged_sizes(records)
    rows = rows[rows.index.isin(rows_in_ponds(records.measurements).index)]
    has_ponds = "pond" in rows and rows["pond"].nunique() > 1 and not ponds_are_hauls(records)
    lines = relations_by(records, rows, rows["pond"] if has_ponds else pd.Series("", rows.index))
    if not lines:
        return None
    replications = [replication_of(records, factor) for factor in comparable_factors(records)]
    factors = [
        _by_level(records, rows, replication, has_ponds)
        for replication in replications
        if not replication.levels_are_ponds
    ]
    return LengthWeight(
        rows=rows,
        overall=mean_of_ponds(list(lines.values())),
        ponds=lines if has_ponds else {},
        factors=tuple(factor for factor in factors if factor.relations),
        are_wild=is_a_survey_of_ages(records),
    )


def _by_level(
    records: Records, rows: pd.DataFrame, replication: Replication, has_ponds: bool
) -> GroupRelations:
    rows = rows[rows[replication.by] != BLANK_GROUP]
    ponds = replicates_of(records, replication)
    if replication.replicate == "pond" and ponds is not None:
        relations, basis, test = _over_ponds(records, rows, replication, ponds)
    elif has_ponds:
        relations = relations_by(records, rows, rows[replication.by])
        basis, test = Basis.ONE_POND_EACH, None
    else:
        relations = relations_by(records, rows, rows[replication.by])
        basis, test = Basis.WITHOUT_PONDS, _welch_test(relations.values())
    if basis is not Basis.ONE_POND_EACH and (test is None or math.isnan(test.p)):
        basis, test = Basis.TOO_FEW, None
    levels = in_order(rows_in_ponds(records.measurements)[replication.by])
    left_out = tuple(level for level in levels if level not in (*relations, BLANK_GROUP))
    return GroupRelations(replication, relations, left_out, basis, test)


def _over_ponds(
    records: Records, rows: pd.DataFrame, replication: Replication, ponds: pd.Series
) -> tuple[dict[str, Relation], Basis, ExponentTest | None]:
    """Fit a line to each level in each pond. Each of those lines then counts once."""
    lines = {
        str(level): relations_by(records, part, ponds[part.index])
        for level, part in rows.groupby(replication.by, observed=True)
    }
    relations = {level: mean_of_ponds([*each.values()]) for level, each in lines.items() if each}
    if len(relations) < 2:
        return relations, Basis.TOO_FEW, None
    exponents = pd.DataFrame(
        [(level, pond, line.b) for level, each in lines.items() for pond, line in each.items()],
        columns=["level", "pond", "b"],
    )
    is_within = replication.name in replication.within
    if not is_within and len(exponents) == len(relations):
        return relations, Basis.ONE_POND_EACH, None
    blocks = [("pond",)] if is_within else []
    model = Stratum(exponents, exponents["b"].to_numpy(), None, [("level",)], blocks)
    basis = Basis.WITHIN_PONDS if is_within else Basis.BETWEEN_PONDS
    return relations, basis, ExponentTest(*model.test(("level",)))


def _welch_test(relations: Collection[Relation]) -> ExponentTest | None:
    """Compare exponents that each have a standard error and degrees of freedom of their own."""
    from statsmodels.stats.oneway import anova_generic  # Slow to load.

    if len(relations) < 2 or any(math.isnan(relation.df) for relation in relations):
        return None
    b, se, df = np.array([(relation.b, relation.se, relation.df) for relation in relations]).T
    # The mean of df + 1 values with this variance has that standard error, on those df.
    test = anova_generic(b, se**2 * (df + 1), df + 1, use_var="unequal")
    return ExponentTest(*map(float, (test.statistic, *test.df, test.pvalue)))
