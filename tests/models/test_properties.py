"""What must hold for every curve."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import growthcore as gc
from growthcore.models import CURVES
from tests.cases import TIMES, TRUTH, noisy, true_sizes

every_model = pytest.mark.parametrize("model", CURVES)
errors = st.sampled_from(["additive", "multiplicative"])
seeds = st.integers(0, 10_000)


def varied(model, seed):
    rng = np.random.default_rng(seed)
    spread = {"k": 0.06, "L2": 0.05, "L3": 0.05, "k2": 0.1}
    return {
        name: value * (1 + spread.get(name, 0.3) * rng.uniform(-1, 1))
        for name, value in TRUTH[model].items()
    }


@every_model
@settings(max_examples=15)
@given(seed=seeds, error=errors)
@pytest.mark.sweep(8)
def test_parameters_are_recovered_from_noise_free_data(model, seed, error):
    truth = varied(model, seed)
    fit = gc.fit(TIMES, true_sizes(model, params=truth), model, error, time_unit="year")
    assert fit.params.to_dict() == pytest.approx(truth, rel=1e-5)
    assert np.isfinite(fit.aicc)


@every_model
@settings(max_examples=6)
@given(seed=seeds, error=errors)
def test_rate_is_the_derivative_of_the_curve(model, seed, error):
    fit = gc.fit(*noisy(model, seed), model, error, time_unit="year")
    t, h = np.random.default_rng(seed).uniform(1, 14, 30), 1e-6
    slope = (fit.predict(t + h) - fit.predict(t - h)) / (2 * h)
    assert fit.rate(t) == pytest.approx(slope, rel=1e-5, abs=1e-6)


@every_model
@settings(max_examples=6)
@given(
    seed=seeds,
    error=errors,
    size_factor=st.sampled_from([1e-9, 1e-3, 25.4, 1e6, 1e12]),
    time_unit=st.sampled_from([("day", 365.25), ("month", 12.0), ("year", 1.0)]),
)
@pytest.mark.sweep(6)
def test_units_and_row_order_change_nothing_but_the_units(
    model, seed, error, size_factor, time_unit
):
    t, y = noisy(model, seed)
    curve = CURVES[model]
    unit, time_factor = ("year", 1.0) if curve.depends_on_time_unit else time_unit
    order = np.random.default_rng(seed).permutation(len(t))
    plain = gc.fit(t, y, model, error, time_unit="year")
    other = gc.fit(t[order] * time_factor, y[order] * size_factor, model, error, time_unit=unit)

    assert other.predict(TIMES * time_factor) / size_factor == pytest.approx(
        plain.predict(TIMES), rel=1e-5
    )
    assert other.aicc - plain.aicc == pytest.approx(2 * len(t) * np.log(size_factor), abs=1e-5)
    assert [w.code for w in other.warnings] == [w.code for w in plain.warnings]
    factor = [
        size_factor**p.size_power * time_factor**p.time_power for p in CURVES[model].parameters
    ]
    # A polynomial for log10 of the size takes the unit into its constant.
    params = other.params - [np.log10(size_factor), 0, 0] if "log_q" in model else other.params
    assert list(params / factor) == pytest.approx(plain.params, rel=1e-4, abs=1e-6, nan_ok=True)
    assert list(other.se / factor) == pytest.approx(plain.se, rel=1e-3, nan_ok=True)


@pytest.mark.parametrize("model", [m for m in CURVES if not CURVES[m].depends_on_time_unit])
def test_calendar_years_give_the_same_curve(model):
    t, y = noisy(model)
    plain, shifted = (gc.fit(t + start, y, model, time_unit="year") for start in (0, 2010))
    assert shifted.rss == pytest.approx(plain.rss, rel=1e-8)
    assert shifted.predict(TIMES + 2010) == pytest.approx(plain.predict(TIMES), rel=1e-5)


@every_model
@pytest.mark.parametrize("error", ["additive", "multiplicative"])
def test_the_estimates_give_the_fitted_curve_in_the_published_formula(model, error):
    t, y = noisy(model)
    fit = gc.fit(t, y, model, error, time_unit="year")
    assert true_sizes(model, t, fit.params.to_dict()) == pytest.approx(fit.fitted, rel=1e-7)
