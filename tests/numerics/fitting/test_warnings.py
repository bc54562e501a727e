import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from tests.cases import TIMES, noisy, true_sizes


def messages(fit):
    return {w.code: w.message for w in fit.warnings}


@pytest.mark.parametrize("model", ["von_bertalanffy", "gompertz", "schnute", "linear"])
def test_a_sound_fit_has_no_warning(model):
    assert not gc.fit(*noisy(model), model).warnings


def test_no_asymptote_speaks_the_users_language():
    days = np.arange(0, 85, 7)
    fit = gc.fit(days, 1 + (days / 20) ** 2, time_unit="day", size_unit="g")
    assert "by day 84. So the maximum weight cannot be estimated" in messages(fit)["no_asymptote"]
    assert "below zero at day 0" in messages(fit)["negative_size"]


def test_an_asymptote_far_beyond_the_data_is_flagged_however_precise():
    t = TIMES / 4
    fit = gc.fit(t, true_sizes("logistic", t), "logistic")
    assert "The maximum size of 30 is far above" in messages(fit)["implausible_asymptote"]


def test_a_falling_curve_is_flagged():
    assert {"sizes_fall", "shrinks"} == set(messages(gc.fit(TIMES, 30 - TIMES, "linear")))


def test_scatter_on_a_plateau_is_not_a_fall():
    rng = np.random.default_rng(5)
    t = np.arange(1.0, 31)
    sizes = true_sizes("logistic", t) * np.exp(rng.normal(0, 0.1, (200, len(t))))
    assert sum("sizes_fall" in messages(gc.fit(t, y, "linear")) for y in sizes) <= 4


def test_negative_sizes_are_counted():
    fit = gc.fit([1, 2, 3, 4, 5], [-99, 2, 3, 4, 5], "linear")
    assert "1 negative size" in messages(fit)["impossible_size"]


def test_every_parameter_that_is_not_estimable_is_explained(reference):
    rows = pd.read_csv(reference / "fits/series.csv")
    lost = 0
    for _, series in rows.groupby("series"):
        for fit in gc.fit_all(series["time"], series["size"], ["richards", "von_bertalanffy"]).fits:
            explained = {name for warning in fit.warnings for name in warning.parameters}
            assert set(fit.se.index[fit.se.isna()]) <= explained
            lost += fit.params.isna().sum()
    assert lost > 100
