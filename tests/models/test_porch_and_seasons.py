import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from growthcore.models import CURVES
from growthcore.numerics.fitting.fit import internals
from tests.cases import TIMES, noisy, true_sizes

RED_DRUM = {
    "von_bertalanffy": [37.7, 0.323, -0.646],
    "linear_von_bertalanffy": [32.5, 0.284, 0.590, 0.126],
    "double_von_bertalanffy": [40.0, 0.412, 0.053, 0.114, -8.41],
    "damped": [44.1, 0.0416, 0.362, 0.667, 0.464],
    "seasonal_damped": [43.4, 0.0475, 0.443, 0.695, 0.476, 0.301, 0.344, 0.439],
}
SEASONAL = ["seasonal_von_bertalanffy", "seasonal_damped"]


@pytest.mark.parametrize("model", RED_DRUM)
def test_porchs_red_drum_curves_are_recovered(model):
    rng = np.random.default_rng(2002)
    ages = 0.6 + np.minimum(rng.exponential(rng.choice([1.5, 12], 6000)), 37)
    truth = pd.Series(RED_DRUM[model], [p.name for p in CURVES[model].parameters])
    sizes = true_sizes(model, ages, truth.to_dict())
    exact = gc.fit(ages, sizes, model, time_unit="year")
    assert list(exact.params) == pytest.approx(truth, rel=1e-5)
    fit = gc.fit(ages, sizes + rng.normal(0, 1.5, len(ages)), model, time_unit="year")
    assert (abs(fit.params - truth) < 3 * fit.se).all()


def coefficient(fit, t):
    p = fit.params
    season = p["k2"] * np.exp(-p["lambda2"] * t) * np.sin(2 * np.pi * (t - p["tc"]))
    return p["k0"] + p["k1"] * np.exp(-p["lambda1"] * t) + season


@pytest.mark.parametrize("lambda2", [0.0, 0.3, 1.2])
def test_the_growth_coefficient_touches_zero_where_the_data_wants_it_below(lambda2):
    t = np.linspace(0.5, 6, 150)
    shrinking = {"Linf": 44, "k0": 0.1, "t0": 0.1, "k1": 0.5, "lambda1": 0.6}
    shrinking |= {"k2": 1.3 if lambda2 else 0.3, "lambda2": lambda2, "tc": 0.1}
    fit = gc.fit(
        t, true_sizes("seasonal_damped", t, shrinking), "seasonal_damped", time_unit="year"
    )
    assert coefficient(fit, np.linspace(fit.params["t0"], 6, 200_000)).min() == pytest.approx(
        0, abs=1e-6
    )
    assert "at_boundary" in [w.code for w in fit.warnings]


@pytest.mark.parametrize("model", SEASONAL)
@pytest.mark.parametrize(
    ("times", "unit", "message"),
    [
        (np.arange(1.0, 21), "year", "whole-year ages"),
        (np.arange(1.0, 21) * 365, "day", "whole-year ages"),
        (np.arange(1.0, 21) / 2, "year", "one or two times of year"),
        (np.arange(1.0, 21) * 7, "day", "more than half a year"),
        (np.arange(1.0, 21) / 7, None, "Give the time unit"),
    ],
)
def test_times_that_cannot_show_a_season_are_refused(model, times, unit, message):
    with pytest.raises(gc.DataError, match=message):
        gc.fit(times, np.sqrt(times), model, time_unit=unit)
    assert (
        message
        in gc.fit_all(times, np.sqrt(times), [model, "linear"], time_unit=unit).skipped[model]
    )


def test_seasons_on_real_oysters(reference):
    rows = pd.read_csv(
        reference / "farm/oyster_sites_cp1252.csv", encoding="cp1252", skipinitialspace=True
    )
    rows = rows.dropna(subset="mean_mass")
    peaks = []
    for _, batch in rows.groupby(["site", "batch"]):
        t, y = batch["DOY"], batch["mean_mass"]
        if len(t) < 10:
            continue
        plain, seasonal, damped, both = (
            gc.fit(t, y, model, time_unit="day")
            for model in ("von_bertalanffy", SEASONAL[0], "damped", SEASONAL[1])
        )
        assert seasonal.rss <= plain.rss * 1.0001
        assert both.rss <= damped.rss * 1.001
        for fit in (seasonal, both):
            assert fit.rate(np.linspace(t.min(), t.max(), 500)).min() > -1e-9
        peaks.append(seasonal.fastest_growth.time)
    assert len(peaks) >= 10
    assert 150 < np.median(peaks) < 260, "oysters in France grow fastest in summer"


@pytest.mark.parametrize(
    ("model", "same", "convert"),
    [
        ("von_bertalanffy_l0", "von_bertalanffy", lambda f, p: [p.Linf, p.K, f.predict(0)]),
        ("von_bertalanffy_francis", "von_bertalanffy", lambda f, p: f.predict([1, 6.5, 12])),
        ("gompertz_hr", "gompertz", lambda f, p: [p.Linf, p.K * p.ti, p.K]),
        (
            "richards_hr",
            "richards",
            lambda f, p: [p.Linf, p.K * p.ti + np.log(-p.delta), p.K, -1 / p.delta],
        ),
    ],
)
def test_other_parameter_sets_are_the_same_curve(model, same, convert):
    ranking = gc.fit_all(*noisy(same), [same, model], "additive")
    classic, other = ranking.fits
    assert list(other.params) == pytest.approx(convert(classic, classic.params), rel=1e-5)
    assert list(ranking.table["same_as"]) == ["", same]


def test_polynomials_that_turn_down_or_go_negative_are_flagged():
    def codes(y, model):
        return {w.code for w in gc.fit(TIMES, y, model).warnings}

    assert codes(60 * (1 - np.exp(-0.6 * TIMES)), "quadratic") == {"shrinks"}
    assert "negative_size" in codes(true_sizes("logistic"), "quadratic")
    assert codes(true_sizes("quadratic_log_time"), "quadratic_log_time") == {"depends_on_time_unit"}
    with pytest.raises(gc.DataError, match="above −1"):
        gc.fit(TIMES - 2, TIMES, "log_quadratic_log_time")


def test_the_deepest_season_allowed_just_touches_zero_growth():
    t = np.linspace(0, 3, 30)
    form = CURVES["seasonal_damped"](
        internals(gc.fit(t, t + 1, "linear", time_unit="year")).data.scale
    )
    form, rng = form.form({}), np.random.default_rng(0)
    values = {
        "pace": np.ones((2000, 1)),
        "share": rng.uniform(0.01, 0.99, (2000, 1)),
        "t0": rng.uniform(-0.1, 0, (2000, 1)),
        "lambda1": 10 ** rng.uniform(-1, 3, (2000, 1)),
        "depth": np.ones((2000, 1)),
        "lambda2": 10 ** rng.uniform(-2, 0.5, (2000, 1)),
        "tc": rng.uniform(0, 1, (2000, 1)),
    }
    with np.errstate(all="ignore"):
        p = form.resolve(values)
    t = values["t0"] + np.linspace(0, 1, 3000) * (3 - values["t0"])
    k, without_season = form.coefficient(t, p), form.coefficient(t, {**p, "swing": 0.0})
    lowest = (k / without_season).min(axis=1)
    assert lowest.min() > -1e-9
    assert lowest.max() < 1e-2
