import numpy as np
import pytest

import growthcore as gc
from tests.cases import TIMES, noisy, true_sizes


def exact(model, **options):
    return gc.fit(TIMES, true_sizes(model), model, **options)


@pytest.mark.parametrize(
    ("model", "time", "size", "rate"),
    [
        ("gompertz", 4, 45 / np.e, 45 * 0.45 / np.e),
        ("logistic", 6, 15, 30 * 0.7 / 4),
        ("von_bertalanffy_weight", -0.8 + np.log(3) / 0.35, 900 * 8 / 27, 900 * 0.35 * 4 / 9),
    ],
)
def test_fastest_growth_is_at_the_inflection(model, time, size, rate):
    peak = exact(model).fastest_growth
    assert (peak.time, peak.size, peak.rate) == pytest.approx((time, size, rate), rel=1e-6)
    assert peak.inside


@pytest.mark.parametrize(("model", "time"), [("von_bertalanffy", 1), ("exponential", 12)])
def test_fastest_growth_at_an_end_says_so(model, time):
    peak = exact(model).fastest_growth
    assert (peak.time, peak.inside) == (time, False)


@pytest.mark.parametrize("size", [5, 30, 59.9])
def test_time_to_a_size_before_within_and_after_the_data(size):
    assert exact("von_bertalanffy").time_to(size) == pytest.approx(
        -0.5 - np.log(1 - size / 60) / 0.3
    )


@pytest.mark.parametrize("model", ["von_bertalanffy", "gompertz", "logistic", "richards"])
def test_far_beyond_the_data_a_curve_stays_at_its_asymptote(model):
    fit = exact(model)
    assert fit.predict(np.geomspace(200, 1e7, 500)) == pytest.approx(fit.params["Linf"])
    assert fit.time_to(1.001 * fit.params["Linf"]) == np.inf


def test_a_size_below_the_whole_curve():
    assert np.isnan(exact("logistic").time_to(-1))


def test_specific_rate():
    assert exact("exponential").specific_rate([2, 9]) == pytest.approx([25, 25])


def test_phi_prime_is_per_year_and_in_centimetres():
    y = true_sizes("von_bertalanffy")
    fit = gc.fit(TIMES * 365.25, y * 10, time_unit="day", size_unit="mm")
    assert fit.phi_prime == pytest.approx(np.log10(0.3) + 2 * np.log10(60))
    assert np.isnan(fit.phi)
    assert np.isnan(exact("von_bertalanffy", time_unit="year").phi_prime)
    assert np.isnan(exact("gompertz", time_unit="year", size_unit="cm").phi_prime)


def test_phi_is_per_year_and_in_grams():
    fit = exact("von_bertalanffy_weight", time_unit="month", size_unit="kg")
    assert fit.phi == pytest.approx(np.log10(0.35 * 12) + 2 / 3 * np.log10(900_000))


def test_the_mean_lies_above_the_median_under_multiplicative_error():
    fit = gc.fit(*noisy("gompertz", cv=0.4, repeats=400), "gompertz", "multiplicative")
    assert fit.predict(6, mean=True) / fit.predict(6) == pytest.approx(np.exp(0.08), rel=0.003)
