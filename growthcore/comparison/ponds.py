"""One close-to-linear curve for each pond, and the period that the ponds share."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.comparison.labels import in_order
from growthcore.errors import DataError
from growthcore.fitting.observations import Observations
from growthcore.models import CURVES
from growthcore.solver.optimum import Curves
from growthcore.solver.refit import refit
from growthcore.solver.search import search
from growthcore.study.columns import some
from growthcore.study.phrases import when
from growthcore.study.units import Units
from growthcore.tables.grid import quoted

_MOST_CELLS = 20_000_000


@dataclass(frozen=True, eq=False)
class Ponds:
    model: str
    curves: Curves
    table: pd.DataFrame
    """treatment, pond, stocked (the size measured at the start), start, end, gain and k."""
    period: tuple[float, float]

    @property
    def treatments(self) -> list[str]:
        return in_order(self.table["treatment"])

    @property
    def df(self) -> int:
        return len(self.table) - len(self.treatments)

    def of(self, treatment: str, values: Floats) -> Floats:
        return np.asarray(values[(self.table["treatment"] == treatment).to_numpy()])


def fit_ponds(
    data: Observations, treatment: pd.Series, pond: pd.Series
) -> tuple[Ponds, list[FitWarning]]:
    """Nothing here depends on which treatment a pond had, so it cannot bias the test."""
    rows = pd.DataFrame({"treatment": treatment, "pond": pond, "time": data.time}).dropna()
    each = rows.groupby(["treatment", "pond"])["time"]
    spans = each.agg(["min", "max", "nunique"])
    first, last = spans["min"].median(), spans[spans["nunique"] > 1]["max"].median()
    overlap = spans["max"].clip(upper=last) - spans["min"].clip(lower=first)
    is_curved = (spans["nunique"][overlap > 0] >= 3).mean() >= 0.75
    usable = (
        (overlap >= (last - first) * 2 / 3) & (overlap > 0) & (spans["nunique"] >= 2 + is_curved)
    )
    if spans[usable].index.get_level_values(0).nunique() < 2:
        raise DataError(
            "A comparison needs two treatments, each with a pond that was sampled at least twice "
            "over the same period. Check the columns of treatments and ponds."
        )
    kept = usable.to_numpy()[each.ngroup().to_numpy()]
    unit = np.unique(each.ngroup().to_numpy()[kept], return_inverse=True)[1]
    used = data.part(rows.index[kept].to_numpy())
    means, weights = _means(used, unit)
    # Both curves pass through any three means, and the plainer then invents no S shape.
    models = ["ratkowsky", "hernandez_ratkowsky"][: 1 + (spans[usable]["nunique"].median() > 3)]
    models = models if is_curved else ["linear"]
    fitted = {model: _fit_all(used, model, means, weights) for model in models}
    model = min(fitted, key=lambda model: fitted[model][1])
    curves, period = fitted[model][0], (spans[usable]["min"].max(), spans[usable]["max"].min())
    start, end = curves.size(np.array(period)).T
    times = used.distinct[0]
    stocked = [
        np.interp(period[0], times[w > 0], m[w > 0]) for m, w in zip(means, weights, strict=True)
    ]
    table = spans[usable].index.to_frame(index=False)
    table = table.assign(stocked=stocked, start=start, end=end, gain=end - start)
    table["k"] = curves.parameters()["k"] if is_curved else np.nan
    ponds = Ponds(model, curves, table, (float(period[0]), float(period[1])))
    return ponds, _left_out(spans, usable, first, last, data.units)


def _left_out(
    spans: pd.DataFrame, usable: pd.Series, first: float, last: float, units: Units
) -> list[FitWarning]:
    found, is_compared = [], usable.groupby("treatment").transform("any")
    for treatment, ponds in spans[~is_compared].groupby("treatment"):
        begin, end = ponds["min"].min(), ponds["max"].max()
        cause = f"begin at {when(begin, units)}" if begin - first > last - end else ""
        cause = cause or f"end at {when(end, units)}"
        is_short = min(end, last) - max(begin, first) < (last - first) * 2 / 3
        message = f"{quoted(str(treatment))} is not compared: " + (
            f"its samples {cause}. Filter the period to one that it shares."
            if is_short and begin < end
            else "its ponds were sampled too seldom or too briefly."
        )
        found.append(FitWarning("short_treatment", message, voids=()))
    if short := [pond for _, pond in spans.index[is_compared & ~usable]]:
        message = f"Left out, as sampled too seldom or too briefly: {some(short, 5)}."
        found.append(FitWarning("short_series", message, voids=()))
    return found


def _means(data: Observations, unit: np.ndarray) -> tuple[Floats, Floats]:
    """(ponds, times), with no weight where a pond was not sampled."""
    times, at = data.distinct
    shape = (int(unit.max()) + 1, len(times))
    if shape[0] * shape[1] > _MOST_CELLS:
        raise DataError(
            "There are too many ponds with times of their own. Round the times to days."
        )
    cell, w = unit * shape[1] + at, np.ones(len(at)) if data.weights is None else data.weights
    weights, sums = (
        np.bincount(cell, v, shape[0] * shape[1]).reshape(shape) for v in (w, w * data.size)
    )
    return sums / np.where(weights > 0, weights, 1), weights.astype(float)


def _fit_all(
    data: Observations, model: str, means: Floats, weights: Floats
) -> tuple[Curves, float]:
    """With additive error, which weighs the large sizes that the gain mostly consists of."""
    pooled = search(CURVES[model](data.frame), data.additive, {})
    if pooled is None:
        raise DataError("No curve can be fitted to these ponds. Check the time and size columns.")
    curves = refit(pooled, data.additive, means, weights)
    return curves, float((weights * (means - curves.size(data.additive.time)) ** 2).sum())
