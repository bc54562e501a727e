"""A diet that stays with its pond is replicated by ponds, however many crops each has had."""

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.treatments import ancova_in
from tests.projects import project_of

DAYS = np.arange(0, 85, 14)


def trial(rng, diets="ABABAB"):
    crops = []
    for pond, diet in enumerate(diets):
        pace = rng.lognormal(0, 0.035)
        for crop in (1, 2, 3):
            weight = (2.7 + 0.04 * DAYS * pace * rng.lognormal(0, 0.012)) ** 3
            labels = {"Pond": f"P{pond}", "Diet": diet, "Crop": crop}
            crops.append(pd.DataFrame({**labels, "Day": DAYS, "Weight (g)": weight.round(2)}))
    return project_of(pd.concat(crops)).trial


def test_the_replicates_are_the_ponds():
    result = trial(np.random.default_rng(0))
    assert len(ancova_in(result.test).design.outcomes.kept_ponds) == 6


def test_one_pond_for_each_diet_has_no_replicates():
    assert trial(np.random.default_rng(0), "AB").replication.one_pond_each
