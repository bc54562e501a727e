import datetime
import pickle

import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from tests.cases import noisy

T = [1, 2, 3, 4, 5, 6, 7]
Y = [10.2, 17.8, 24.1, 28.3, 31.9, 33.8, 35.9]


@pytest.mark.parametrize(
    "wrap",
    [
        tuple,
        np.array,
        pd.Index,
        lambda v: pd.array(v, "Float64"),
        lambda v: np.c_[v],
        pd.Categorical,
    ],
)
def test_any_array_like(wrap):
    assert gc.fit(wrap(T), wrap(Y)).rss == gc.fit(T, Y).rss


def test_rows_are_paired_by_position_not_by_index():
    assert gc.fit(pd.Series(T, index=T[::-1]), pd.Series(Y)).rss == gc.fit(T, Y).rss


def test_rows_with_a_missing_value_are_dropped_with_their_weight_and_counted():
    fit = gc.fit([None, 9, 8, 8, *T], [5, pd.NA, 1, 2, *Y], weights=[99, 99, np.nan, 0, *T])
    assert (fit.n, fit.rss) == (7, gc.fit(T, Y, weights=T).rss)
    assert fit.warnings[0].code == "rows_dropped"
    assert "4 rows" in fit.warnings[0].message


def test_means_weighted_by_their_counts_give_the_curve_of_the_individuals():
    rows = pd.DataFrame(np.c_[noisy("gompertz")], columns=["t", "y"]).sample(100, random_state=1)
    means = rows.groupby("t")["y"].agg(["mean", "size"])
    by_mean = gc.fit(means.index, means["mean"], "gompertz", weights=means["size"])
    assert list(by_mean.params) == pytest.approx(gc.fit(rows.t, rows.y, "gompertz").params)


def test_dates_become_days_since_the_first():
    dates = [datetime.date(2025, 2, 26) + datetime.timedelta(days=day) for day in T]
    fit = gc.fit(dates, Y)
    assert list(fit.params) == pytest.approx(gc.fit(np.array(T) - 1, Y).params)
    assert fit.predict(datetime.date(2025, 3, 1)) == fit.predict(2)
    assert "per day" in str(fit)


def test_a_fit_does_not_change_with_its_input_or_output_and_can_be_pickled():
    y = np.array(Y)
    fit = gc.fit(T, y)
    y[:] = 0
    params = fit.params
    params["K"] = 0
    copy = pickle.loads(pickle.dumps(fit))
    assert (copy.r2, copy.params["K"]) == (gc.fit(T, Y).r2, gc.fit(T, Y).params["K"])


def test_predictions_take_the_shape_of_the_times():
    fit = gc.fit(T, Y)
    assert isinstance(fit.predict(2), float)
    assert fit.rate(np.ones((2, 3))).shape == (2, 3)
    assert fit.predict([]).shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"size": Y[:-1]}, "time: 7, size: 6"),
        ({"size": [*Y[:-1], "dead"]}, "'dead', which is not a number"),
        ({"size": [*Y[:-1], np.inf]}, "infinite"),
        ({"size": [np.nan] * 7}, "No row has both"),
        ({"size": [0] * 7}, "No size is above 0"),
        ({"size": 5}, "one list or column"),
        ({"size": [[1, 2], [3]]}, "one list or column"),
        ({"time": [], "size": []}, "nothing to fit"),
        ({"time": [3] * 7}, "same time"),
        ({"time": [1, 1, 1, 2, 2, 2, 2]}, "3 different times"),
        ({"time": T[:3], "size": Y[:3]}, "at least 4 measurements"),
        ({"model": "gomperts"}, "Did you mean 'gompertz'"),
        ({"error": "log"}, "'additive' or 'multiplicative'"),
        ({"weights": [-1] * 7}, "weights are negative"),
        ({"fixed": {"ti": 0}}, "Use Linf, K or t0"),
        ({"fixed": {"K": -1}}, "above 0"),
        ({"fixed": {"K": "fast"}}, "at a number"),
        ({"fixed": ["K"]}, "a value for each name"),
        ({"time_unit": "fortnight"}, "'day', 'week', 'month' or 'year'"),
        ({"size_unit": "stone"}, "size_unit cannot be"),
        ({"reference_times": (5, 2)}, "the earlier one first"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(gc.DataError, match=message):
        gc.fit(**{"time": T, "size": Y, **arguments})


@pytest.mark.parametrize(("arguments", "message"), [((95,), "0.95"), ((0.9, "boot"), "'wald'")])
def test_bad_interval_arguments(arguments, message):
    with pytest.raises(gc.DataError, match=message):
        gc.fit(T, Y).confint(*arguments)


def test_counts_and_sds_rebuild_the_fit_to_every_animal():
    rng = np.random.default_rng(0)
    fish = pd.DataFrame({"t": rng.integers(1, 9, 300)})
    fish["y"] = 60 * (1 - np.exp(-0.3 * fish["t"])) + rng.normal(0, 3, 300)
    means = fish.groupby("t")["y"].agg(["mean", "std", "size"])
    whole = gc.fit(fish["t"], fish["y"])
    rebuilt = gc.fit(means.index, means["mean"], weights=means["size"], sd=means["std"])
    for name in ("n", "rss", "aicc", "r2", "rmse"):
        assert getattr(rebuilt, name) == pytest.approx(getattr(whole, name))
    assert rebuilt.se.to_dict() == pytest.approx(whole.se.to_dict())
    widths = [np.ptp(fit.bootstrap().band(4.0)) for fit in (rebuilt, whole)]
    assert widths[0] == pytest.approx(widths[1], rel=0.2)
    with pytest.raises(gc.DataError, match="cannot rebuild"):
        gc.fit(
            means.index,
            means["mean"],
            error="multiplicative",
            weights=means["size"],
            sd=means["std"],
        )
