import numpy as np
import pytest

import growthcore as gc
from tests.cases import TIMES, noisy, true_sizes


def test_the_true_curve_and_error_win_clearly():
    ranking = gc.fit_all(*noisy("logistic"), ["gompertz", "logistic", "linear"])
    assert (ranking.best.model, ranking.best.error) == ("logistic", "multiplicative")
    assert len(ranking.fits) == 6
    assert ranking.table["aicc"].is_monotonic_increasing
    assert ranking.verdict.startswith("The Logistic curve fits clearly better than the others.")
    assert ranking.verdict in str(ranking)


def test_akaike_weights_and_a_close_call():
    models = ["gompertz", "von_bertalanffy_weight", "logistic"]
    ranking = gc.fit_all(*noisy("gompertz", cv=0.5, repeats=1), models, "additive")
    odds = np.exp(-np.array([fit.aicc - ranking.best.aicc for fit in ranking.fits]) / 2)
    assert list(ranking.table["weight"]) == pytest.approx(odds / odds.sum())
    assert "about as well" in ranking.verdict


def test_errors_are_on_the_size_scale_under_either_error():
    t, y = noisy("gompertz")
    for fit in gc.fit_all(t, y, "gompertz").fits:
        errors = y - fit.predict(t)
        assert fit.rmse == pytest.approx(np.sqrt(np.mean(errors**2)))
        assert fit.mae == pytest.approx(np.mean(np.abs(errors)))
        assert fit.r2 == pytest.approx(1 - np.mean(errors**2) / y.var())


def test_one_curve_under_two_names_gets_one_weight():
    models = ["hernandez_ratkowsky", "hernandez_ratkowsky_gain", "gompertz"]
    table = gc.fit_all(*noisy("hernandez_ratkowsky"), models, "additive").table
    assert list(table["model"]) == models
    assert table["same_as"][1] == "hernandez_ratkowsky"
    assert np.isnan(table["weight"][1])
    assert table["weight"].sum() == pytest.approx(1)


def test_default_models_suit_the_kind_of_size():
    data = noisy("gompertz")
    lengths, weights = ({*gc.fit_all(*data, size_unit=u).table["model"]} for u in ("cm", "g"))
    assert "von_bertalanffy" in lengths - weights
    assert {"von_bertalanffy_weight", "hernandez_ratkowsky"} <= weights - lengths
    assert {*gc.fit_all(*data).table["model"]} == lengths | weights


def test_five_points_or_fewer_are_ranked_by_residual_variance():
    ranking = gc.fit_all([1, 2, 3, 4], [1.1, 3.0, 6.2, 8.1])
    table = ranking.table
    assert table["weight"].isna().all()
    assert (np.diff(table["residual_variance"]) > -1e-9).all()
    assert "too few" in ranking.verdict
    assert "at least 5 measurements" in ranking.skipped["schnute"]


def test_a_model_with_no_aicc_is_last_and_has_no_weight():
    t = TIMES[::8]
    table = gc.fit_all(t, true_sizes("schnute", t), error="additive").table
    assert table["model"].iloc[-1] == "schnute"
    assert np.isnan(table["weight"].iloc[-1])
    assert table["weight"].sum() == pytest.approx(1)


def test_the_simplest_exact_curve_wins_on_noise_free_data():
    assert gc.fit_all(TIMES, true_sizes("linear")).best.model == "linear"


def test_zeros_leave_out_multiplicative_error_with_the_reason():
    ranking = gc.fit_all(TIMES, np.r_[0, true_sizes("gompertz")[1:]])
    assert {fit.error for fit in ranking.fits} == {"additive"}
    assert "1 zero size" in ranking.skipped["multiplicative"]


def test_a_fixed_parameter_is_held_in_the_models_that_have_it():
    ranking = gc.fit_all(*noisy("gompertz"), ["gompertz", "linear"], "additive", fixed={"Linf": 44})
    assert [fit.fixed for fit in ranking.fits] == [{"Linf": 44}, {}]


def test_noise_gets_no_winner():
    sizes = np.random.default_rng(1).normal(10, 1, len(TIMES))
    assert gc.fit_all(TIMES, sizes).verdict.startswith("No curve describes these data well")


def test_too_little_data_for_any_model():
    with pytest.raises(gc.DataError, match="at least 3 measurements"):
        gc.fit_all([1, 2], [3, 4])


def test_the_averaged_curve():
    ranking = gc.fit_all(
        *noisy("gompertz", cv=0.5, repeats=1), ["gompertz", "logistic"], "additive"
    )
    (one, other), (share, rest) = ranking.fits, ranking.weights
    assert 0.1 < rest < share
    assert ranking.predict(TIMES) == pytest.approx(
        share * one.predict(TIMES) + rest * other.predict(TIMES)
    )
    assert ranking.rate(3.0) == pytest.approx(share * one.rate(3.0) + rest * other.rate(3.0))
