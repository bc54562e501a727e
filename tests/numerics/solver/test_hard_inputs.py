"""Inputs that broke other tools, and other awkward but valid data."""

import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from growthcore.models import CURVES
from tests.cases import true_sizes


def codes(fit):
    return {w.code for w in fit.warnings}


@pytest.mark.parametrize(("sex", "rss"), [("Female", 98531.05), ("Male", 140506.48)])
def test_narrow_ages(reference, sex, rss):
    fish = pd.read_csv(reference / "hard/narrow_ages_by_sex.csv").query("sex == @sex")
    assert gc.fit(fish["age"], fish["length"]).rss == pytest.approx(rss, abs=0.01)


def test_straight_line(reference):
    rows = pd.read_csv(reference / "hard/straight_line.csv")
    fit = gc.fit(rows["time"], rows["size"], "von_bertalanffy")
    assert fit.rss == pytest.approx(13477.49, abs=0.01)
    assert codes(fit) == {"no_asymptote"}


def test_rises_then_falls(reference):
    rows = pd.read_csv(reference / "hard/rises_then_falls.csv")
    fit = gc.fit(rows["time"], rows["size"], "gompertz")
    assert fit.rss <= 5.83e20
    assert codes(fit) == {"sizes_fall", "at_boundary"}
    assert fit.params.isna().all()


def test_many_zeros(reference):
    rows = pd.read_csv(reference / "hard/many_zeros.csv")
    fit = gc.fit(rows["time"], rows["size"], "logistic")
    assert fit.rss <= 0.7140
    assert [w.code for w in fit.warnings if "K" in w.parameters] == ["not_identifiable"]
    with pytest.raises(gc.DataError, match="15 zero sizes"):
        gc.fit(rows["time"], rows["size"], "logistic", "multiplicative")


def test_four_points():
    t = np.array([1.0, 3, 6, 10])
    fit = gc.fit(t, true_sizes("gompertz", t), "gompertz")
    assert list(fit.params) == pytest.approx([45, 0.45, 4])
    assert np.isnan(fit.aicc)


def test_float32_is_fitted_in_double_precision():
    t = np.arange(2001, 2021, dtype=np.float32)
    y = (3e-6 * (1 - np.exp(-0.2 * (t.astype(float) - 2000)))).astype(np.float32)
    assert list(gc.fit(t, y).params) == pytest.approx([3e-6, 0.2, 2000], rel=1e-5)


def test_many_distinct_times_are_all_used():
    rng = np.random.default_rng(3)
    t = rng.uniform(1, 12, 50_000)
    y = true_sizes("von_bertalanffy", t) + rng.normal(0, 3, len(t))
    fit = gc.fit(t, y)
    Linf, K, t0 = fit.params
    decay = np.exp(-K * (t - t0))
    jacobian = np.c_[1 - decay, Linf * (t - t0) * decay, -Linf * K * decay]
    se = np.sqrt(np.diag(np.linalg.inv(jacobian.T @ jacobian)) * fit.residual_variance)
    assert np.abs(np.linalg.lstsq(jacobian, fit.residuals)[0] / se).max() < 1e-3
    assert list(fit.se) == pytest.approx(se, rel=1e-4)


@pytest.mark.parametrize("model", CURVES)
@pytest.mark.parametrize(
    "sizes",
    [
        np.full(12, 5.0),
        np.linspace(20, 3, 12),
        np.repeat([1.0, 9.0], 6),
        np.r_[np.ones(11), 1e6],
        np.tile([2.0, 8.0], 6),
        np.exp(np.arange(12.0) ** 2 / 9),
    ],
    ids=["flat", "falling", "step", "outlier", "zigzag", "explosive"],
)
@pytest.mark.sweep(30)
def test_data_that_is_not_growth_gives_a_finite_curve_and_a_summary(model, sizes):
    t = np.arange(1, 13) * 0.7
    for error in ("additive", "multiplicative"):
        fit = gc.fit(t, sizes, model, error, time_unit="year")
        assert np.isfinite(fit.predict(t)).all()
        level = np.log(sizes) if error == "multiplicative" else sizes
        assert fit.rss <= 1.0001 * 12 * level.var() + 1e-9
        # A summary profiles every parameter, which takes seconds where there are many.
        if error == "additive" and (len(fit.params) < 5 or sizes[0] > sizes[-1]):
            assert fit.name in str(fit)
