import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import friedmanchisquare

import growthcore as gc
from growthcore.analyses.comparison.groups import nested_test
from growthcore.analyses.comparison.models import friedman, ponds_to_rank
from growthcore.analyses.comparison.pairs import letters
from growthcore.models import CURVES
from tests.cases import TIMES, true_sizes
from tests.projects import project_of


def test_kimuras_hake_match_r(reference):
    expected = json.loads((reference / "expected.json").read_text())["groups"]
    hake = pd.read_csv(reference / expected["file"])
    test = gc.compare_groups(hake["age"], hake["length"], hake["sex"], "von_bertalanffy")
    assert test.rss_separate == pytest.approx(expected["rss_separate"])
    for name, row in expected["tests"].items():
        assert test.table.loc[name].to_dict() == pytest.approx(row, rel=5e-5)
    patterns = test.patterns.set_index("shared")
    assert len(patterns) == 8
    assert patterns["aicc"]["Linf, K, t0"] == pytest.approx(test.pooled.aicc)
    assert patterns["rss"]["K, t0"] >= patterns["rss"]["K"]


def test_unsexed_fish_are_left_out_with_a_note(reference):
    fish = pd.read_csv(reference / "hard/narrow_ages_by_sex.csv")
    test = gc.compare_groups(fish["age"], fish["length"], fish["sex"])
    assert sorted(fit.rss for fit in test.fits.values()) == pytest.approx([98531.05, 140506.48])
    assert test.table.loc["all", ["F", "p_F"]].tolist() == pytest.approx([2.13, 0.110], rel=4e-3)
    assert "4 rows with no group" in test.warnings[0].message


@pytest.mark.parametrize(
    ("pooled", "df", "separate", "df_separate", "F"),
    [
        (110.55, 9, 105.53, 6, 0.10),
        (206.86, 16, 30.39, 10, 9.68),
        (32761.9, 71, 980.99, 56, 121.0),
        (59747.1, 140, 55350.7, 137, 3.63),
        (1830.8, 31, 293.8, 25, 21.8),
    ],
)
def test_chens_f_values(pooled, df, separate, df_separate, F):
    found = nested_test(pooled, separate, df - df_separate, df_separate, df).F
    assert found == pytest.approx(F, rel=1e-3, abs=0.005)


def test_chens_rank_sums():
    assert friedman([39, 109.5, 95, 68, 136, 56.5], 24) == pytest.approx((77.5, 0.646), rel=1e-3)


def test_ties_are_corrected_as_scipy_does():
    scores = pd.DataFrame(np.random.default_rng(0).integers(0, 4, (15, 5)) + np.arange(5) // 2)
    result, expected = (
        gc.ModelComparison(scores.rank(axis=1), {}),
        friedmanchisquare(*scores.to_numpy().T),
    )
    assert (result.chi2, result.p) == pytest.approx((expected.statistic, expected.pvalue))


@pytest.mark.parametrize("error", ["additive", "multiplicative"])
@pytest.mark.parametrize("model", [m for m, c in CURVES.items() if len(c.parameters) <= 4])
@pytest.mark.sweep(12)
def test_no_shared_value_beats_the_one_found(model, error):
    rng, t = np.random.default_rng(1), np.repeat(TIMES, 2)
    sizes = [true_sizes(model, t) * scale * rng.lognormal(0, 0.03, len(t)) for scale in (1, 1.06)]
    group = np.repeat(["a", "b"], len(t))
    test = gc.compare_groups(np.tile(t, 2), np.concatenate(sizes), group, model, error)
    for name in test.pooled.params.index:
        ends = [fit.params[name] for fit in test.fits.values()]
        scanned = [
            sum(gc.fit(t, y, model, error, fixed={name: value}).rss for y in sizes)
            for value in np.linspace(*ends, 5)
            if np.isfinite(value)
        ]
        assert (
            test.rss_separate
            <= test.table["rss"][name]
            <= min(scanned, default=np.inf) * (1 + 1e-6)
        )


def test_a_polynomials_test_is_the_analysis_of_covariance():
    rng = np.random.default_rng(2)
    t, group = rng.uniform(0, 9, 60), np.arange(60) % 3
    y = 5 + (2 + 0.2 * group) * t + rng.normal(size=60)
    one_slope = np.column_stack([t, *(group == g for g in range(3))])
    found = gc.compare_groups(t, y, group, "linear").table["rss"]["b"]
    assert found == pytest.approx(np.linalg.lstsq(one_slope, y)[1][0])


def test_pairs_letters_and_a_group_too_small():
    rng, t = np.random.default_rng(3), np.tile(np.arange(1.0, 9), 9)
    group = np.repeat(["A", "B", "C"], 24)
    y = np.where(group == "C", 1.3, 1) * np.exp(0.3 * t) * rng.lognormal(0, 0.05, 72)
    test = gc.compare_groups(
        [*t, 1], [*y, 2], [*group, "D"], "hernandez_ratkowsky", "multiplicative"
    )
    assert test.letters().to_dict() == {"A": "a", "B": "a", "C": "b"}
    assert "“D”" in test.warnings[0].message
    plain = test.pairwise("bonferroni")
    assert plain["p_adjusted"].tolist() == pytest.approx((3 * plain["p"]).clip(upper=1).tolist())
    chain = pd.DataFrame({"first": ["A"], "second": ["C"], "p_adjusted": [0.01]})
    assert letters(["A", "B", "C"], chain).tolist() == ["a", "ab", "b"]


def test_models_are_ranked_across_groups_and_a_failure_stops_nothing():
    rng, t = np.random.default_rng(4), np.tile(np.arange(1.0, 13), 12)
    y = 60 * (1 - np.exp(-0.3 * t)) + rng.normal(0, 0.5, len(t))
    models = ["von_bertalanffy", "ratkowsky", "linear"]
    result = gc.compare_models([*t, 1], [*y, 2], [*np.repeat(range(12), 12), 99], models)
    assert result.table["mean_rank"].to_dict() == {
        "von_bertalanffy": 1.5,
        "ratkowsky": 1.5,
        "linear": 3,
    }
    assert (result.W, list(result.skipped)) == (pytest.approx(1), ["99"])


def test_ranking_models_counts_the_rows_that_it_leaves_out():
    t = np.tile(np.arange(1.0, 9), 3)
    y, group = 5 * t + np.cos(7 * t), np.repeat([*"ABC"], 8)
    y[[2, 11]] = np.nan
    result = gc.compare_models(t, y, group, ["linear", "exponential"])
    assert "Left out 2 rows with a missing value" in str(result)


def test_of_very_many_ponds_only_some_are_ranked():
    rows = pd.DataFrame(
        {"Pond": f"P{pond}", "Day": day, "Weight (g)": 2 + day / 4 + pond / 100}
        for pond in range(150)
        for day in (0, 14, 28)
    )
    fits = project_of(rows).fits
    assert len(set(ponds_to_rank(fits))) == 100
    assert ponds_to_rank(fits) == ponds_to_rank(fits)
