"""Each pond's measured sizes, and a close-to-linear curve through them for its growth rate."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.outcomes import FIRST, Outcomes
from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.models import find_curve
from growthcore.numerics.ancova import Stratum
from growthcore.numerics.fitting.observations import observe
from growthcore.numerics.solver.optimum import Curves
from growthcore.numerics.solver.refit import refit
from growthcore.numerics.solver.search import search
from growthcore.records.labels import in_order
from growthcore.text import say


@dataclass(frozen=True, eq=False)
class MeasuredPonds:
    """The sizes of a trial's ponds at its common times."""

    labels: pd.DataFrame
    """The `treatment` and the `pond` of each."""
    times: Floats
    sizes: Floats
    """A row for each pond, and a column for each time."""

    @property
    def treatments(self) -> list[str]:
        """The levels of the first factor."""
        return in_order(self.labels["treatment"])

    def of(self, treatment: str, values: Floats) -> Floats:
        """From a row of values for each pond, the rows of one treatment's ponds."""
        return np.asarray(values[(self.labels["treatment"] == treatment).to_numpy()])

    def sizes_at(self, t: Floats) -> Floats:
        """Each pond's size at any times, on straight lines between the samplings."""
        return np.array([np.interp(t, self.times, sizes) for sizes in self.sizes])


@dataclass(frozen=True, eq=False)
class PondCurves:
    """The same model, fitted to each pond."""

    measured: MeasuredPonds
    model: str
    curves: Curves
    table: pd.DataFrame
    """Each pond's labels; stocked and final as measured; and start, end, gain and k as fitted."""


def measured_ponds(outcomes: Outcomes) -> MeasuredPonds:
    """Each pond's sizes under each level of the first factor, averaged over its other plots."""
    plots = outcomes.plots
    keys = [plots[FIRST].rename("treatment"), plots["pond"], plots["replicate"]]
    logs = pd.DataFrame(outcomes.logs).groupby(keys).mean()
    labels = logs.index.to_frame(index=False)[["treatment", "pond"]]
    return MeasuredPonds(labels, outcomes.times, np.exp(logs.to_numpy()))


def fit_ponds(outcomes: Outcomes) -> PondCurves:
    """Fit each pond with additive error, which weighs the large sizes that make most gain."""
    if not outcomes.has_start:
        raise DataError(say("Final sizes alone do not tell how each replicate grew."))
    ponds = measured_ponds(outcomes)
    times = ponds.times
    sizes = ponds.sizes
    data = observe(times, sizes.mean(axis=0))
    fitted = {}
    for model in _models_for(len(times)):
        if of_all_ponds := search(find_curve(model)(data.scale), data.additive, {}):
            fitted[model] = refit(of_all_ponds, data.additive, sizes, np.ones_like(sizes))
    if not fitted:
        raise DataError(
            say("No curve can be fitted to these ponds. Check the time and size columns.")
        )
    best = min(fitted, key=lambda model: np.square(fitted[model].size(times) - sizes).sum())
    curves = fitted[best]
    start, end = curves.size(times[[0, -1]]).T
    table = ponds.labels.assign(
        stocked=sizes[:, 0],
        start=start,
        end=end,
        gain=end - start,
        k=curves.parameters().get("k", np.nan),
        final=sizes[:, -1],
    )
    return PondCurves(ponds, best, curves, table)


def _models_for(times: int) -> list[str]:
    if times == 2:
        return ["linear"]
    if times == 3:
        # Both curves pass through any three means, and the plainer invents no S shape.
        return ["ratkowsky"]
    return ["ratkowsky", "hernandez_ratkowsky"]


def one_way_tests(ponds: pd.DataFrame) -> pd.DataFrame:
    """Test the treatments on each figure in a table of ponds' curves, ignoring other factors."""
    term = ("treatment",)
    tests = {}
    for name, column in {"gain": "gain", "start": "stocked", "end": "end", "k": "k"}.items():
        if ponds[column].notna().all():
            tests[name] = Stratum(ponds, ponds[column].to_numpy(), None, [term]).test(term)
    if ponds.groupby("treatment")["stocked"].nunique().max() > 1:
        gain = ponds["gain"].to_numpy()
        stocked = ponds["stocked"].to_numpy()
        tests["adjusted_gain"] = Stratum(ponds, gain, stocked, [term]).test(term)
    return pd.DataFrame(list(tests.values()), list(tests))


def one_way_test_of_ends(outcomes: Outcomes) -> pd.DataFrame:
    """The one row of `one_way_tests` that final sizes alone can give."""
    term = ("treatment",)
    ponds = measured_ponds(outcomes)
    return pd.DataFrame(
        [Stratum(ponds.labels, ponds.sizes[:, -1], None, [term]).test(term)], ["end"]
    )
