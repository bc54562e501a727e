"""The relation ln W = ln a + b·ln L between weight and length, and whether b differs from 3."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from growthcore.numerics.inference.clusters import Clustered
from growthcore.records.design import animal_tags, ponds_of
from growthcore.records.records import Records
from growthcore.records.weighings import weights_and_lengths

ISOMETRIC = 3
"""The exponent of an animal that keeps its shape as it grows."""
_FEWEST_ANIMALS = 5
# Lengths whose logarithms vary less than this are all the same, and give no slope.
_LEAST_SPREAD = 1e-6
_SIGNIFICANT = 0.05
# Keeps an exact line from dividing by zero.
_LEAST_VARIANCE = 1e-24


@dataclass(frozen=True)
class Exponent:
    """The farm's b: the mean of its ponds', with its 95% interval if there are several."""

    b: float
    lower: float
    upper: float
    ponds: int
    differs_from_3: bool


def length_weight_by_pond(records: Records) -> pd.DataFrame:
    """The columns a, b and the p of b = 3, for each pond with enough weights and lengths."""
    grams, centimetres = weights_and_lengths(records)
    sizes = pd.DataFrame({"length": centimetres, "weight": grams})
    logs = sizes[(sizes > 0).all(axis="columns")].apply(np.log)
    rows = records.measurements.loc[logs.index]
    # An animal that is measured again is one replicate, as are the animals of one sampling.
    tags = animal_tags(records, rows)
    replicates = rows["time"] if tags is None else tags
    lines = {}
    for pond, pond_logs in logs.groupby(ponds_of(rows), observed=True):
        if len(pond_logs) >= _FEWEST_ANIMALS and pond_logs["length"].std() > _LEAST_SPREAD:
            lines[pond] = _fit_line(pond_logs, replicates[pond_logs.index])
    return pd.DataFrame(lines.values(), list(lines), ["a", "b", "p"], float)


def farm_exponent(ponds: pd.DataFrame) -> Exponent:
    """Sum up the ponds' exponents. With several ponds, they are the replicates."""
    known = ponds.dropna(subset="b")
    b = float(known["b"].mean())
    if len(known) == 1:
        return Exponent(b, math.nan, math.nan, 1, bool(known["p"].iloc[0] < _SIGNIFICANT))
    reach = stdtrit(len(known) - 1, 0.975) * known["b"].std() / math.sqrt(len(known))
    return Exponent(b, b - reach, b + reach, len(known), bool(abs(b - ISOMETRIC) > reach))


def _fit_line(logs: pd.DataFrame, replicates: pd.Series) -> tuple[float, float, float]:
    """One pond's a and b, and the p of b = 3 with errors that allow for the replicates."""
    design = np.column_stack([np.ones(len(logs)), logs["length"]])
    log_weights = logs["weight"].to_numpy()
    line = np.linalg.lstsq(design, log_weights)[0]
    log_a, b = line
    cluster = pd.factorize(replicates, use_na_sentinel=False)[0]
    if not cluster.any():
        # In a single sampling, each animal is a replicate.
        cluster = np.arange(len(logs))
    errors = Clustered(design, log_weights - design @ line, cluster)
    standard_error = math.sqrt(max(errors.covariance[1, 1], _LEAST_VARIANCE))
    t = abs(b - ISOMETRIC) / standard_error
    slope_alone = np.array([0.0, 1.0])
    return np.exp(log_a), b, 2 * stdtr(errors.df(slope_alone), -t)
