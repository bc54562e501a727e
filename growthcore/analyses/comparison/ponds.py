"""One close-to-linear curve through each pond's sizes, for its growth rate and its curvature."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.labels import in_order
from growthcore.analyses.comparison.outcomes import Outcomes
from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.models import CURVES
from growthcore.numerics.fitting.observations import observe
from growthcore.numerics.solver.optimum import Curves
from growthcore.numerics.solver.refit import refit
from growthcore.numerics.solver.search import search


@dataclass(frozen=True, eq=False)
class Ponds:
    model: str
    curves: Curves
    table: pd.DataFrame
    """treatment, pond, stocked and final as measured, and start, end, gain and k as fitted."""
    times: Floats
    sizes: Floats
    """(ponds, times), as measured."""

    @property
    def treatments(self) -> list[str]:
        return in_order(self.table["treatment"])

    @property
    def df(self) -> int:
        return len(self.table) - len(self.treatments)

    def of(self, treatment: str, values: Floats) -> Floats:
        return np.asarray(values[(self.table["treatment"] == treatment).to_numpy()])

    def measured(self, t: Floats) -> Floats:
        return np.array([np.interp(t, self.times, own) for own in self.sizes])


def fit_ponds(outcomes: Outcomes) -> Ponds:
    """With additive error, which weighs the large sizes that the gain mostly consists of."""
    plots, times = outcomes.plots, outcomes.times
    logs = pd.DataFrame(outcomes.logs).groupby([plots["f0"], plots["pond"], plots["unit"]]).mean()
    sizes = np.exp(logs.to_numpy())
    data = observe(times, sizes.mean(axis=0))
    # Both curves pass through any three means, and the plainer then invents no S shape.
    models = ["ratkowsky", "hernandez_ratkowsky"][: len(times) - 2] or ["linear"]
    fitted = {
        model: refit(pooled, data.additive, sizes, np.ones_like(sizes))
        for model in models
        if (pooled := search(CURVES[model](data.frame), data.additive, {}))
    }
    if not fitted:
        raise DataError("No curve can be fitted to these ponds. Check the time and size columns.")
    model = min(fitted, key=lambda model: np.square(fitted[model].size(times) - sizes).sum())
    start, end = fitted[model].size(times[[0, -1]]).T
    table = logs.reset_index()[["f0", "pond"]].rename(columns={"f0": "treatment"})
    table = table.assign(stocked=sizes[:, 0], start=start, end=end, gain=end - start)
    table = table.assign(k=fitted[model].parameters().get("k", np.nan), final=sizes[:, -1])
    return Ponds(model, fitted[model], table, times, sizes)
