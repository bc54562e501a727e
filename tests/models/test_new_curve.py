"""A curve needs only its formula and its parameters."""

import numpy as np
import pytest

import growthcore as gc
from growthcore.models import CURVES, Curve
from growthcore.models.forms import parameters


@pytest.fixture
def hyperbola():
    class Hyperbola(Curve):
        id = "hyperbola"
        name = "Hyperbola"
        parameters = (parameters.ASYMPTOTE, parameters.GROWTH_COEFFICIENT)

        def size(self, t, Linf, K):
            return Linf * K * t / (1 + K * t)

    yield Hyperbola
    del CURVES["hyperbola"]


def test_one_definition_is_enough_to_fit_it(hyperbola):
    t = np.arange(1.0, 20)
    fit = gc.fit(t, 80 * 0.2 * t / (1 + 0.2 * t) * (1 + 1e-4 * np.cos(5 * t)), hyperbola.id)
    assert fit.params.to_dict() == pytest.approx({"Linf": 80, "K": 0.2}, rel=1e-3)
    assert fit.rate(5.0) == pytest.approx(80 * 0.2 / 4, rel=1e-3)
    assert fit.confint().to_numpy() == pytest.approx(fit.confint(method="wald"), rel=1e-5)
