import itertools

import numpy as np
import pytest
from scipy import stats

import growthcore as gc
from growthcore.numerics.fitting.diagnosis import diagnose
from growthcore.numerics.inference.resampling import Rows
from growthcore.numerics.inference.residuals import runs_test
from tests.cases import noisy, true_sizes


def test_lack_of_fit_compares_the_curve_with_a_mean_for_each_time():
    t, y = noisy("gompertz", cv=0.2)
    fit = gc.fit(t, y, "linear")
    pure = 3 * y.reshape(45, 3).var(axis=1).sum()
    F = (fit.rss - pure) / 43 / (pure / 90)
    test = diagnose(fit).lack_of_fit
    assert (test.F, test.df_between, test.df_within) == (pytest.approx(F), 43, 90)
    assert test.p == pytest.approx(stats.f.sf(F, 43, 90))


def test_lack_of_fit_pools_neighbours_where_no_time_repeats():
    rng = np.random.default_rng(0)
    t = rng.uniform(1, 12, 400)
    y = true_sizes("logistic", t) + rng.normal(0, 1, 400)
    right, wrong = (diagnose(gc.fit(t, y, m)).lack_of_fit for m in ("logistic", "linear"))
    assert right.pooled
    assert wrong.p < 1e-6 < 0.05 < right.p


@pytest.mark.parametrize("signs", ["+++----+++", "+-+--++-+-", "++++-----+"])
def test_runs_match_a_count_of_every_order(signs):
    values = np.array([1.0 if sign == "+" else -1.0 for sign in signs])
    result = runs_test(Rows(np.arange(10), values, None))
    orders = [np.isin(range(10), c) for c in itertools.combinations(range(10), signs.count("+"))]
    runs = np.array([1 + np.diff(order).sum() for order in orders])
    assert (result.expected, result.p) == pytest.approx((runs.mean(), (runs <= result.runs).mean()))


def test_scatter_that_grows_shows_under_additive_error_only():
    data = noisy("exponential", cv=0.1, repeats=8)
    additive, logged = (
        diagnose(gc.fit(*data, "exponential", e)) for e in ("additive", "multiplicative")
    )
    assert additive.spread.ratio > 4
    assert additive.spread.p < 1e-6 < 0.05 < logged.spread.p
    sd = data[1].reshape(45, 8).std(axis=1, ddof=1)
    assert list(additive.variance_by_time["sd"]) == pytest.approx(sd)


def test_a_studentised_residual_is_that_of_a_fit_without_the_row():
    t, y = noisy("linear", repeats=1)
    y[7] += 4
    without = gc.fit(np.delete(t, 7), np.delete(y, 7), "linear")
    row = np.array([1, t[7]])
    sd = np.sqrt(without.residual_variance + row @ without.covariance.to_numpy() @ row)
    diagnosis = diagnose(gc.fit(t, y, "linear"))
    assert diagnosis.studentised[7] == pytest.approx((y[7] - without.predict(t[7])) / sd)
    assert list(diagnosis.outliers) == [7]
