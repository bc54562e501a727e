import numpy as np
import pytest
from scipy import stats
from scipy.optimize import curve_fit

import growthcore as gc
from growthcore.models import CURVES
from tests.cases import TIMES, noisy, true_sizes


def threshold(fit, level):
    return fit.rss * (1 + stats.t.ppf((1 + level) / 2, fit.df) ** 2 / fit.df)


@pytest.mark.parametrize("model", CURVES)
@pytest.mark.sweep(6)
def test_a_fit_fixed_at_a_profile_limit_has_the_threshold_rss(model):
    data = noisy(model, cv=0.004)
    fit = gc.fit(*data, model, "multiplicative", time_unit="year")
    for name, limits in fit.confint(0.9).iterrows():
        assert limits["lower"] < fit.params[name] < limits["upper"]
        for limit in limits:
            held = gc.fit(*data, model, "multiplicative", fixed={name: limit}, time_unit="year")
            assert held.rss == pytest.approx(threshold(fit, 0.9), rel=1e-5), name


def test_a_line_matches_ordinary_regression():
    t, y = noisy("linear")
    fit, line = gc.fit(t + 2000, y, "linear"), stats.linregress(t + 2000, y)
    assert list(fit.params) == pytest.approx([line.intercept, line.slope])
    assert list(fit.se) == pytest.approx([line.intercept_stderr, line.stderr])
    assert fit.r2 == pytest.approx(line.rvalue**2)
    assert fit.coefficients.loc["b", "p"] == pytest.approx(line.pvalue, rel=1e-3, abs=0)
    assert fit.coefficients.loc["b", "cv"] == pytest.approx(100 * line.stderr / line.slope)
    reach = stats.t.ppf(0.975, len(t) - 2) * line.stderr
    for method in ("wald", "profile"):
        limits = list(fit.confint(method=method).loc["b"])
        assert limits == pytest.approx([line.slope - reach, line.slope + reach])


def test_weights_match_scipy():
    t, y = noisy("richards", repeats=1)
    weights = np.random.default_rng(2).integers(1, 40, len(t))
    fit = gc.fit(t, y, "richards", weights=weights)

    def curve(t, *params):
        return true_sizes("richards", t, dict(zip(fit.params.index, params, strict=True)))

    params, covariance = curve_fit(curve, t, y, [80, 0.6, 5, -0.5], sigma=weights**-0.5)
    assert list(fit.params) == pytest.approx(params, rel=1e-4)
    assert fit.covariance.to_numpy() == pytest.approx(covariance, rel=1e-3)
    se = np.sqrt(np.diag(covariance))
    assert fit.correlation.to_numpy() == pytest.approx(covariance / np.outer(se, se), rel=1e-3)
    sd = np.sqrt(fit.rss / len(t) / weights)
    deviance = -2 * stats.norm.logpdf(y, fit.fitted, sd).sum()
    assert (fit.aic, fit.bic) == pytest.approx((deviance + 10, deviance + 5 * np.log(len(t))))
    assert fit.aicc == pytest.approx(fit.aic + 60 / (len(t) - 6))


@pytest.mark.parametrize(
    ("model", "limit", "lost"),
    [
        ("von_bertalanffy", "linear", ["Linf", "K"]),
        ("von_bertalanffy_weight", "cube_root", ["Linf", "K"]),
        ("gompertz", "exponential", ["Linf", "K", "ti"]),
        ("logistic", "exponential", ["Linf", "ti"]),
    ],
)
def test_growth_that_speeds_up_gives_the_limiting_curve(model, limit, lost):
    y = np.exp(0.2 * TIMES + 0.001 * TIMES**2 + 0.05 * np.cos(9 * TIMES))
    fit, limiting = gc.fit(TIMES, y, model), gc.fit(TIMES, y, limit)
    assert fit.predict(TIMES) == pytest.approx(limiting.predict(TIMES), rel=1e-6)
    assert fit.rate(TIMES) == pytest.approx(limiting.rate(TIMES), rel=1e-6)
    assert list(fit.params.index[fit.params.isna()]) == lost
    assert fit.warnings[0].code == "no_asymptote"
    assert "not estimable" in str(fit)
    lower, upper = fit.confint().loc["Linf"]
    assert upper == np.inf
    held = gc.fit(TIMES, y, model, fixed={"Linf": lower})
    assert held.rss == pytest.approx(threshold(fit, 0.95), rel=1e-5)
    if model == "logistic":
        assert fit.params["K"] == pytest.approx(limiting.params["r"])


def test_an_asymptote_that_could_be_infinite_is_kept_but_shown_as_a_lower_limit():
    y = 500 * (1 - np.exp(-0.01 * TIMES)) + 1.6 * np.cos(9 * TIMES)
    fit = gc.fit(TIMES, y)
    lower, upper = fit.confint().loc["Linf"]
    assert lower < fit.params["Linf"] < upper == np.inf
    assert fit.confint().loc["K", "lower"] == 0
    assert "no_asymptote" in [w.code for w in fit.warnings]
    assert f"at least {lower:.1f}" in str(fit)
    assert f"{fit.params['Linf']:.0f}" not in str(fit)
