import json

import numpy as np
import pandas as pd
import pytest

import growthcore as gc


@pytest.fixture(scope="module")
def expected(reference):
    return json.loads((reference / "expected.json").read_text())


def close(values):
    return pytest.approx(values, rel=5e-5)


def codes(fit):
    return {warning.code for warning in fit.warnings}


def test_tagged_trout_match_r(reference, expected):
    answers = expected["tagged"]
    trout = pd.read_csv(reference / answers["file"]).to_numpy().T
    standard, fabens = gc.gulland_holt(*trout), gc.fabens(*trout)
    assert {"K": standard.K, "Linf": standard.Linf, "se_K": standard.se["K"]} == close(
        answers["standard"]
    )
    assert gc.gulland_holt(*trout, linf=600).params.to_dict() == close(answers["forced"])
    assert fabens.params.to_dict() == close(answers["fabens"]["params"])
    assert fabens.se.to_dict() == close(answers["fabens"]["se"])


def test_sturgeon_covariates_match_r(reference, expected):
    answers = expected["covariates"]
    fish = pd.read_csv(reference / answers["file"])
    given, covariates = (fish["L1"], fish["L2"], fish["dt"]), fish[["density", "full_ration"]]
    fits = {
        "extended": gc.gulland_holt(*given, covariates),
        "extended_forced": gc.gulland_holt(*given, covariates, linf=2000),
        "direct_k": gc.direct_k(*given, 2000, covariates),
    }
    for method, fit in fits.items():
        assert fit.n == answers["n"]
        for column in set(answers[method]) - {"Linf", "se_clustered_by_tank"}:
            assert fit.coefficients[column].dropna().to_dict() == close(answers[method][column])
    clustered = gc.gulland_holt(*given, covariates, cluster=fish["tank"]).coefficients
    assert clustered["se"].to_dict() == close(answers["extended"]["se_clustered_by_tank"])
    assert "no_asymptote" in codes(fits["extended"])
    assert np.isnan([fits["extended"].K, fits["extended"].Linf, fits["extended_forced"].r2]).all()


def simulated(n=400, K=1.0, dt=0.1, noise=0.3, seed=0):
    rng = np.random.default_rng(seed)
    l1 = rng.uniform(5, 25, n)
    l2 = 30 - (30 - l1) * np.exp(-K * dt)
    return l1 + rng.normal(0, noise, n), l2 + rng.normal(0, noise, n), np.full(n, dt)


def test_dropping_negative_increments_overstates_growth():
    noisy = simulated(20_000, noise=0.9)
    kept, dropped = (gc.gulland_holt(*noisy, linf=30, drop_negative=drop) for drop in (False, True))
    assert abs(kept.K - 1) < 0.02
    assert dropped.K > 1.1
    assert codes(kept) == {"negative_increments", "large_loss"}
    assert codes(dropped) == {"negative_dropped"}


def test_long_intervals_bias_k_down_and_fabens_is_free_of_it():
    exact = simulated(dt=2, noise=0)
    line = gc.gulland_holt(*exact)
    assert line.params.to_dict() == pytest.approx({"Linf": 30, "K": np.tanh(1)})
    assert "long_intervals" in codes(line)
    for unbiased in (gc.fabens(*exact), gc.direct_k(*exact, 30)):
        assert unbiased.params.to_dict() == pytest.approx({"Linf": 30, "K": 1})
    assert not codes(gc.gulland_holt(*simulated(noise=0)))


def test_the_intervals_cover_and_linf_is_fiellers():
    truth = pd.Series({"Linf": 30, "K": 1, "phi_prime": np.log10(900)})
    fits = [
        gc.gulland_holt(*simulated(30, seed=seed), time_unit="year", size_unit="cm")
        for seed in range(300)
    ]
    limits = [fit.confint() for fit in fits]
    covered = np.mean([(ends["lower"] <= truth) & (truth <= ends["upper"]) for ends in limits], 0)
    assert covered == pytest.approx([0.95] * 3, abs=0.035)
    # At Fieller's limits, the band of the line just touches zero growth.
    line, ends = fits[0]._line, limits[0].loc["Linf"].to_numpy()
    reach = line.reach(line.design(ends, line.centre))
    assert np.abs(line.rate(ends, line.centre)) == pytest.approx(reach, rel=1e-5)


def test_a_slope_that_may_be_zero_leaves_linf_open():
    fit = gc.gulland_holt([5, 8, 11, 14, 17], [7.1, 9.6, 13.2, 15.5, 18.8], 1)
    assert (codes(fit), fit.confint().loc["Linf", "upper"]) == ({"no_asymptote"}, np.inf)
    assert 17 < fit.confint().loc["Linf", "lower"] < fit.Linf


def test_categories_transforms_and_collinearity():
    l1, l2, dt = simulated(noise=0.01)
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"diet": rng.choice(["A", "B"], 400), "density": rng.uniform(1, 9, 400)})
    l2 = l2 + dt * (2 * (table["diet"] == "B") - np.sqrt(table["density"]))
    fit = gc.gulland_holt(l1, l2, dt, table, transforms={"density": "sqrt"})
    assert fit.coefficients["estimate"][["diet: B", "√density"]].tolist() == pytest.approx(
        [2, -1], abs=0.13
    )
    assert fit.under({"diet": "B", "density": 4})["Linf"] == pytest.approx(30, abs=0.1)
    table["biomass"] = table["density"] + rng.normal(0, 0.1, 400)
    assert "collinear" in codes(gc.gulland_holt(l1, l2, dt, table))
    with pytest.raises(gc.DataError, match="follows exactly"):
        gc.gulland_holt(l1, l2, dt, table.assign(biomass=2 * table["density"]))


def test_rows_that_cannot_be_used_are_counted():
    l1, l2, dt = simulated(noise=0)
    l2[:3] = np.nan
    fit = gc.direct_k(l1, l2, dt, 24, cluster=np.arange(400) % 3)
    assert fit.n == (l2 < 24).sum()
    assert codes(fit) == {"rows_dropped", "above_linf", "few_clusters"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 2], [2, 3, 4], [1, 1]), "l2 has 3"),
        (([1, 2, 3], [2, 3, 4], [1, 0, 1]), "dt is 0 or less"),
        (([1, 2], [2, 3], [1, 1]), "at least 3"),
        (([1, 1, 1], [2, 2, 2], 1), "same mean length"),
        (([1, 2, 3, 4], [2, 3, 4, 4], 1, {"x": [1, 1, 1, 1]}), "same in every increment"),
        (([1, 2, 3], [2, 3, 4], 1, None, -5), "above 0"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises(gc.DataError, match=cause):
        gc.gulland_holt(*arguments)
