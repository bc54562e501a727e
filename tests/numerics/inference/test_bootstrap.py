import numpy as np
import pytest
from scipy import stats

import growthcore as gc
from growthcore.models import CURVES
from growthcore.numerics.fitting.fit import internals
from growthcore.numerics.solver.refit import refit
from tests.cases import TIMES, noisy, true_sizes


def width(limits):
    return (limits["upper"] - limits["lower"]).to_numpy()


@pytest.mark.parametrize("model", CURVES)
@pytest.mark.parametrize("error", ["additive", "multiplicative"])
@pytest.mark.sweep(12)
def test_a_batch_of_refits_equals_one_global_fit_after_another(model, error):
    data = [noisy(model, seed, cv=0.004, repeats=1) for seed in range(4)]
    fit, *others = (gc.fit(t, y, model, error, time_unit="year") for t, y in data)
    sample = internals(fit).optimum.sample
    means = np.array([sample.on_scale(y) for _, y in data[1:]])
    batch = refit(internals(fit).optimum, sample, means, sample.weight)
    rss = ((sample.on_scale(batch.size(TIMES)) - means) ** 2).sum(axis=1)
    assert rss == pytest.approx([other.rss for other in others], rel=1e-3)


@pytest.mark.parametrize("model", CURVES)
def test_on_precise_data_it_agrees_with_the_standard_errors(model):
    fit = gc.fit(*noisy(model, cv=0.001), model, "multiplicative", time_unit="year")
    resampled = fit.bootstrap(999, seed=1)
    assert width(resampled.confint()) == pytest.approx(width(fit.confint(method="wald")), rel=0.15)
    for band, curve in ((resampled.band, fit.predict), (resampled.rate_band, fit.rate)):
        lower, upper = band(TIMES)
        assert ((lower <= curve(TIMES)) & (curve(TIMES) <= upper)).all()


def test_a_line_gets_the_textbook_bands():
    t = np.arange(10.0)
    fit = gc.fit(
        t,
        3 + 2 * t + stats.norm.ppf([0.35, 0.95, 0.15, 0.55, 0.05, 0.75, 0.45, 0.85, 0.25, 0.65]),
        "linear",
    )
    resampled = fit.bootstrap(20_000)
    leverage = 1 / 10 + (t - t.mean()) ** 2 / ((t - t.mean()) ** 2).sum()
    reach = stats.t.ppf(0.975, 8) * np.sqrt(fit.residual_variance)
    assert np.ptp(resampled.band(t), axis=0) / 2 == pytest.approx(reach * leverage**0.5, rel=0.04)
    assert np.ptp(resampled.prediction_band(t), axis=0) / 2 == pytest.approx(
        reach * (1 + leverage) ** 0.5, rel=0.08
    )


def test_it_is_seeded():
    fit = gc.fit(*noisy("gompertz"), "gompertz")
    assert fit.bootstrap(99, seed=1).params.equals(fit.bootstrap(99, seed=1).params)
    assert not fit.bootstrap(99, seed=1).params.equals(fit.bootstrap(99, seed=2).params)


@pytest.mark.parametrize("method", ["residuals", "cases"])
def test_weights_and_many_distinct_times(method):
    rng = np.random.default_rng(4)
    t, weights = rng.uniform(1, 12, 3000), rng.choice([1, 4, 50], 3000)
    y = true_sizes("logistic", t) + rng.normal(0, weights**-0.5)
    fit = gc.fit(t, y, "logistic", weights=weights)
    limits, wald = fit.bootstrap(method=method).confint(), fit.confint(method="wald")
    assert (np.abs(limits - wald).to_numpy() < 0.1 * width(wald)[:, None]).all()


def test_resamples_with_no_asymptote_are_kept():
    fit = gc.fit(TIMES, 500 * (1 - np.exp(-0.01 * TIMES)) + 1.6 * np.cos(9 * TIMES))
    resampled = fit.bootstrap()
    assert len(resampled.params.dropna()) == 999
    assert 0.025 < np.isinf(resampled.params["Linf"]).mean() < 0.5
    assert resampled.confint().loc["Linf", "upper"] == np.inf
    assert resampled.confint().loc["K", "lower"] == 0
    assert np.isfinite(resampled.band(TIMES)).all()


def test_whole_ponds_are_resampled():
    """Parallel ponds: the intercept's interval is that of a t-test on the ponds' own levels."""
    levels = 10 + stats.norm.ppf((np.arange(12) + 0.5) / 12)
    t, pond = np.tile(np.arange(20.0), 12), np.repeat(np.arange(12), 20)
    fit = gc.fit([np.nan, *t], [1, *(levels[pond] + t)], "linear")
    limits = fit.bootstrap(9999, cluster=[None, *(f"P{p}" for p in pond)]).confint()
    expected = stats.ttest_1samp(levels, 0).confidence_interval()
    assert list(limits.loc["a"]) == pytest.approx(expected, abs=0.03)
    assert width(limits)[0] > 2 * width(fit.bootstrap().confint())[0]


def test_derived_quantities_follow_the_parameters():
    fit = gc.fit(*noisy("gompertz"), "gompertz", "multiplicative")
    resampled = fit.bootstrap()
    limits, derived = resampled.confint(), resampled.derived()
    assert list(derived.loc["fastest_time"]) == pytest.approx(limits.loc["ti"], rel=1e-6)
    assert list(derived.loc["fastest_size"]) == pytest.approx(limits.loc["Linf"] / np.e, rel=1e-6)
    early, late = resampled.time_to(30)
    assert (resampled.band(early)[1], resampled.band(late)[0]) == pytest.approx((30, 30))
    assert resampled.time_to(fit.params["Linf"] - 0.01)[1] == np.inf


def test_phi_prime_has_an_interval():
    fit = gc.fit(*noisy("von_bertalanffy"), time_unit="year", size_unit="cm")
    resampled = fit.bootstrap()
    draws = np.sort(np.log10(resampled.params.eval("K * Linf**2")))
    assert list(resampled.derived().loc["phi_prime"]) == pytest.approx(draws[[24, 974]])


def test_a_fixed_parameter_stays_fixed():
    resampled = gc.fit(*noisy("von_bertalanffy"), fixed={"t0": -0.4}).bootstrap(99)
    assert list(resampled.params["t0"]) == pytest.approx([-0.4] * 99)
    assert resampled.confint().isna().all(axis=1).to_dict() == {
        "Linf": False,
        "K": False,
        "t0": True,
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"resamples": 0}, "number of resamples"),
        ({"seed": "x"}, "seed must be"),
        ({"method": "wild"}, "'residuals' or 'cases'"),
        ({"cluster": [1, 2, 3]}, "each of the 45 rows"),
        ({"cluster": [None, *range(44)]}, "missing for 1 row"),
        ({"cluster": [1] * 44 + [2]}, "at least 3"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(gc.DataError, match=message):
        gc.fit(*noisy("linear", repeats=1), "linear").bootstrap(**arguments)
