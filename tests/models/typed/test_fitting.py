"""A typed equation is a model like any other, and needs no starting values."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import growthcore as gc
from growthcore.models import find_curve
from growthcore.models.typed.ready_made import READY_MADE
from growthcore.models.typed.tree import value_of
from growthcore.records.units import Units
from tests.projects import codes

TYPED = gc.equation("Linf*(1 - exp(-K*(t - t0)))")
YEARS = Units(time="year", size="mm")


@pytest.fixture(scope="module")
def fish():
    """Simulated lengths of two sexes, in six ponds."""
    rng = np.random.default_rng(3)
    t = np.tile(np.arange(1.0, 11), 12)
    pond = np.repeat(np.arange(6), 20)
    sex = np.where(pond < 3, "F", "M")
    size = np.where(sex == "F", 420, 390) * (1 - np.exp(-0.3 * (t + 0.5)))
    size *= np.exp(rng.normal(0, 0.03, 6)[pond] + rng.normal(0, 0.04, len(t)))
    return pd.DataFrame({"t": t, "size": size, "sex": sex, "pond": pond})


@pytest.mark.parametrize("error", ["additive", "multiplicative"])
def test_a_typed_von_bertalanffy_matches_the_built_in_one(fish, error):
    typed, built_in = (gc.fit(fish.t, fish["size"], m, error) for m in (TYPED, "von_bertalanffy"))
    assert typed.params.to_dict() == pytest.approx(built_in.params.to_dict(), rel=1e-5)
    assert typed.se.to_dict() == pytest.approx(built_in.se.to_dict(), rel=1e-4)
    assert typed.confint().to_numpy() == pytest.approx(built_in.confint().to_numpy(), rel=1e-4)
    assert typed.skewness.to_numpy() == pytest.approx(built_in.skewness.to_numpy(), abs=2e-3)
    assert typed.rate([1, 5]) == pytest.approx(built_in.rate([1, 5]), rel=1e-5)
    resampled = [fit.bootstrap(199).confint().to_numpy() for fit in (typed, built_in)]
    assert resampled[0] == pytest.approx(resampled[1], rel=0.01)


def test_it_is_accepted_wherever_an_id_is(fish):
    data = fish.t, fish["size"]
    ranking = gc.fit_all(*data, ["von_bertalanffy", TYPED, "linear"], "additive")
    assert ranking.table["same_as"].tolist() == ["", "von_bertalanffy", ""]
    typed, built_in = (gc.compare_groups(*data, fish.sex, m) for m in (TYPED, "von_bertalanffy"))
    assert typed.table["p_F"].to_numpy() == pytest.approx(
        built_in.table["p_F"].to_numpy(), rel=1e-3
    )
    typed, built_in = (
        gc.fit_population(*data, pond=fish.pond, model=m) for m in (TYPED, "von_bertalanffy")
    )
    assert typed.predict(5.0) == pytest.approx(built_in.predict(5.0), rel=1e-3)
    assert typed.se.to_numpy() == pytest.approx(built_in.se.to_numpy(), rel=0.02)
    ranks = gc.compare_models(*data, fish.pond, ["linear", TYPED]).table
    assert ranks.index[0] == TYPED


def test_limits_and_fixed_values_hold(fish):
    data = fish.t, fish["size"]
    in_the_text = gc.fit(*data, gc.equation(f"{TYPED}; t0 = 0"))
    as_argument = gc.fit(*data, TYPED, fixed={"t0": 0})
    built_in = gc.fit(*data, "von_bertalanffy", fixed={"t0": 0})
    assert [in_the_text.aicc, as_argument.aicc] == pytest.approx([built_in.aicc] * 2)
    limited = gc.fit(*data, gc.equation(f"{TYPED}; K < 0.2"))
    assert limited.params["K"] == pytest.approx(0.2)
    assert "at_boundary" in codes(limited.warnings)
    with pytest.raises(gc.DataError, match=r"0\.2 or less"):
        gc.fit(*data, limited.model, fixed={"K": 0.3})


@pytest.mark.parametrize("limit", [0.1, 0.13, 0.17, 0.2, 0.23, 0.29])
def test_a_parameter_at_its_limit_is_reported_as_that_limit(fish, limit):
    fit = gc.fit(fish.t, fish["size"], gc.equation(f"{TYPED}; K < {limit}"))
    assert fit.params["K"] == pytest.approx(limit)


def test_more_parameters_than_the_data_can_carry_are_refused():
    with pytest.raises(gc.DataError, match=r"3 parameters to estimate.*3 different times"):
        gc.fit([1, 1, 2, 2], [3, 4, 5, 6], TYPED)


def test_an_equation_with_no_value_at_some_time_is_refused():
    with pytest.raises(gc.DataError, match="no value at t = 0"):
        gc.fit([0, 1, 2, 3], [3, 4, 5, 6], gc.equation("a + b*ln(t)"))


@pytest.mark.parametrize("bend", [0.0, 0.02])
def test_a_maximum_under_any_name_is_doubted_where_growth_does_not_slow(bend):
    t = np.repeat(np.arange(1.0, 9), 3)
    size = 2 + t + bend * t**2 + np.tile([-0.2, 0, 0.2], 8)
    (warning,) = [
        w for w in gc.fit(t, size, "y = A*(1 - exp(-k*(t - c)))").warnings if "A" in w.parameters
    ]
    assert warning.code == "no_asymptote"


def test_of_two_mirror_images_the_one_with_a_positive_rate_is_given(fish):
    fit = gc.fit(fish.t, fish["size"], gc.equation("lo + (hi - lo)/(1 + exp(-K*(t - 3)))"))
    assert fit.params["K"] > 0
    assert fit.params["hi"] > fit.params["lo"]


TRUTHS = {
    "weibull": {"Linf": 500, "L0": 30, "K": 0.25, "c": 1.8},
    "schnute_richards": {"Linf": 500, "a": 0.9, "K": 0.2, "c": 1.4, "b": 0.7},
    "morgan_mercer_flodin": {"L0": 30, "h": 3.5, "c": 2.4, "Linf": 500},
    "growth_cessation": {"L0": 20, "r": 90, "k": 1.4, "t50": 5},
    "logistic_with_floor": {"L0": 60, "Linf": 500, "K": 0.9, "ti": 5},
    "somers": {"Linf": 500, "K": 0.3, "t0": -0.4, "C": 1.6, "ts": 0.3},
}


@pytest.mark.parametrize("key", READY_MADE)
@pytest.mark.parametrize("unit", ["year", "day"])
def test_each_ready_made_equation_finds_its_own_curve_in_any_unit(key, unit):
    years = np.linspace(0, 12, 90)
    in_years = find_curve(gc.equation(READY_MADE[key].formula(YEARS)))
    truth = value_of(in_years.typed.tree, {"t": years, **TRUTHS[key]})
    noise = np.random.default_rng(1).normal(0, 2, len(years))
    model = gc.equation(READY_MADE[key].formula(Units(time=unit, size="mm")))
    fit = gc.fit(years * (365.25 if unit == "day" else 1), truth + noise, model)
    assert fit.rss <= noise @ noise
    assert np.abs(fit.fitted - truth).max() < 3


def test_mosquitofish_give_their_published_values(reference):
    """Ogle (2017), from FSAdata. The published RSS is 11004.65."""
    ages, lengths = pd.read_csv(reference / "faults/mosquitofish_seasonal.csv").to_numpy().T
    fit = gc.fit(ages, lengths, gc.equation(READY_MADE["somers"].formula(YEARS)))
    assert fit.params[["Linf", "K", "C"]].tolist() == pytest.approx([35.85, 2.012, 1.948], rel=5e-4)
    assert 11004 < fit.rss <= 11004.65


@pytest.mark.parametrize(
    ("model", "text"),
    [
        ("von_bertalanffy_weight", "W*(1 - exp(-K*(t - t0)))^3"),
        ("richards", "A*(1 - B*exp(-k*t))^m"),
        ("logistic", "1/(a + b*exp(c*t))"),
    ],
)
def test_real_series_reach_their_best_known_fits(reference, model, text):
    series = pd.read_csv(reference / "fits/series.csv").groupby("series")
    best = pd.read_csv(reference / "fits/best.csv").query("regular and model == @model")
    for case in best.iloc[::8].itertuples():
        rows = series.get_group(case.series)
        fit = gc.fit(rows["time"], rows["size"], gc.equation(text), case.error)
        assert fit.rss <= 1.001 * case.rss, case.series


DAYS = np.arange(0.0, 127, 7)


def test_a_curve_through_zero_does_not_escape_to_a_flat_line():
    weights = 0.5 + 30 * (1 - np.exp(-((DAYS / 80) ** 1.8)))
    with pytest.raises(gc.DataError, match="always 0 at t = 0"):
        gc.fit(DAYS, weights, gc.equation("Linf*(1 - exp(-(K*t)^c))"), "multiplicative")


def test_an_interval_reaches_into_every_valley_that_fits_as_well():
    """An S-shape has two corners, and a broken line can take either."""
    weights = 30 / (1 + np.exp(-(DAYS - 62) / 19))
    model = gc.equation("a + b*t + c*max(t - tb, 0)")
    fit = gc.fit(DAYS, weights, model)
    allowed = fit.rss * (1 + stats.f.ppf(0.95, 1, fit.df) / fit.df)
    fits = [gc.fit(DAYS, weights, model, fixed={"tb": corner}) for corner in (20, 105)]
    assert all(each.rss < allowed for each in fits)
    lower, upper = fit.confint().to_numpy().T
    assert all(((lower <= each.params) & (each.params <= upper)).all() for each in fits)
    assert any("tb" in warning.parameters for warning in fit.warnings)


def test_a_vertical_start_is_not_given_as_a_rate():
    fit = gc.fit(DAYS, 2 + np.sqrt(DAYS) + 0.1 * np.cos(DAYS), gc.equation("a + b*sqrt(t)"))
    assert fit.fastest_growth.rate == np.inf
    assert "no fastest rate" in repr(fit)


@pytest.mark.parametrize("text", ["(a + b*exp(-k*t))^(1/p)", "(a + b*exp(-k*t))^m"])
@pytest.mark.parametrize("name", ["farm/shrimp-15065", "farm/shrimp-15288", "farm/shrimp-19314"])
def test_a_power_whose_parameters_have_no_unit_reaches_the_best_fit(reference, text, name):
    rows = pd.read_csv(reference / "fits/series.csv").query("series == @name")
    best = pd.read_csv(reference / "fits/best.csv").set_index(["series", "model", "error"])
    fit = gc.fit(rows["time"], rows["size"], gc.equation(text), "multiplicative")
    assert fit.rss == pytest.approx(best.loc[(name, "richards", "multiplicative"), "rss"], rel=1e-3)


@pytest.mark.parametrize("text", ["(a + b*exp(-k*t))^3", "(a + b*exp(-k*t))^m"])
def test_a_size_of_zero_does_not_keep_a_power_from_its_best_fit(text):
    t = 7.0 * np.arange(1, 16)
    size = (10 - 8.5 * np.exp(-t / 30)) ** 3 * np.random.default_rng(0).lognormal(0, 0.03, len(t))
    size[0] = 0
    cubic = gc.fit(t, size, "von_bertalanffy_weight")
    assert gc.fit(t, size, gc.equation(text)).rss <= 1.001 * cubic.rss


def test_a_tiny_exponent_gives_a_fit_and_no_overflow(fish):
    fit = gc.fit(fish.t, fish["size"], gc.equation("(a + b*exp(-k*t))^0.001"))
    assert np.isfinite(fit.rss)
