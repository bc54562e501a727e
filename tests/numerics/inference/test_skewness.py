import numpy as np
import pytest

import growthcore as gc
from growthcore.models import CURVES
from growthcore.numerics.inference.skewness import skewness_class
from tests.cases import noisy, true_sizes


def hougaard(model, t, fit, weights):
    """The published triple sum, by differences of the published formula in its own parameters."""
    x, steps = fit.params.to_numpy(), np.diag(np.minimum(0.02 * fit.se, 1e-3 * fit.params.abs()))

    def f(x):
        sizes = true_sizes(model, t, dict(zip(fit.params.index, x, strict=True)))
        return np.log(sizes) * np.sqrt(weights)

    J = np.array([(f(x + h) - f(x - h)) / (2 * h.sum()) for h in steps]).T
    H = np.array(
        [
            [
                (f(x + a + b) - f(x + a - b) - f(x - a + b) + f(x - a - b))
                / (4 * a.sum() * b.sum())
                for b in steps
            ]
            for a in steps
        ]
    )
    L, W, s2 = np.linalg.inv(J.T @ J), np.einsum("rj,klr->jkl", J, H), fit.residual_variance
    W = W + W.transpose(1, 0, 2) + W.transpose(2, 1, 0)
    return -(s2**2) * np.einsum("ij,ik,il,jkl->i", L, L, L, W) / (s2 * np.diag(L)) ** 1.5


@pytest.mark.parametrize("model", CURVES)
def test_every_curve_matches_the_published_formula(model):
    t, y = noisy(model, cv=0.01)
    weights = 1 + np.arange(len(t)) % 4
    fit = gc.fit(t, y, model, "multiplicative", weights, time_unit="year")
    assert list(fit.skewness) == pytest.approx(hougaard(model, t, fit, weights), abs=1e-3, rel=2e-3)


def test_it_is_absent_where_there_is_no_standard_error():
    fit = gc.fit(*noisy("exponential"), "von_bertalanffy", fixed={"t0": 0})
    assert fit.skewness.isna().all()


def test_classes():
    classes = [skewness_class(h) for h in (-0.1, 0.11, -0.15, 0.16, np.nan)]
    assert classes == ["negligible", "moderate", "moderate", "severe", ""]
