import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import growthcore as gc
from benchmarks.comparison import simulate
from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.comparison.conclusion import Conclusion
from growthcore.analyses.comparison.result import analyse_comparison
from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.presenting.chapters.compare import chapter
from growthcore.presenting.export.console import as_plain_text
from growthcore.records.rates import rates_for
from tests.reading.building.typed import load


def compare(rows, **options):
    return gc.compare_treatments(
        rows["day"], rows["weight"], rows["treatment"], rows["pond"], **options
    )


def codes(test):
    return [warning.code for warning in test.warnings]


def test_the_table_has_the_anova_of_each_ponds_fitted_gain():
    rows = simulate(0, 0.1)
    test = compare(rows)
    fits = [gc.fit(pond["day"], pond["weight"], test.model) for _, pond in rows.groupby("pond")]
    gains = np.array([fit.params["yf"] - fit.params["yi"] for fit in fits])
    expected = stats.f_oneway(gains[:4], gains[4:]).pvalue
    assert test.table["p"]["gain"] == pytest.approx(expected, rel=2e-3)


def test_the_effect_in_the_users_terms():
    test = compare(simulate(1, 0.3), target=15, time_unit="day", size_unit="g")
    effect = test.effects.loc["1"]
    assert effect["lower"] < 30 < effect["upper"]
    days = [
        12 * np.log(1 - (14 / gain) ** (1 / 3) * (1 - 0.8**7)) / np.log(0.8) for gain in (19, 25)
    ]
    assert effect["sooner"] == pytest.approx(days[0] - days[1], abs=3)
    assert "heavier than Treatment 0 at day 84. The 95% interval is" in str(test)
    assert "days less to reach 15 g" in str(test)


def test_false_alarms_are_rare_and_the_detectable_effect_is_found_four_times_in_five():
    null = [compare(simulate(seed, 0)) for seed in range(120)]
    assert np.mean([test.p < 0.05 for test in null]) < 0.1
    effect = np.mean([test.detectable for test in null]) / 100
    assert 0.6 < np.mean([compare(simulate(seed, effect)).p < 0.05 for seed in range(120)]) < 0.9


def test_tukey_and_the_adjusted_gain_match_other_software():
    from statsmodels.formula.api import ols

    rows = pd.concat([simulate(2, 0.1), simulate(3, 0.3).query("pond > 4").assign(treatment=2)])
    test = compare(rows)
    alike = compare(rows.assign(weight=rows["weight"].where(rows["day"] > 0, 1)))
    logs = [np.log(ponds["final"]) for _, ponds in test.ponds.groupby("treatment")]
    assert alike.pairwise()["p_adjusted"].tolist() == pytest.approx(
        stats.tukey_hsd(*logs).pvalue[[0, 0, 1], [1, 2, 2]]
    )
    full, reduced = (
        ols(f"gain ~ stocked {term}", test.ponds).fit() for term in ("+ treatment", "")
    )
    assert test.table["p"]["adjusted_gain"] == pytest.approx(full.compare_f_test(reduced)[1])


def test_different_sampling_days_a_pond_that_ended_early_and_unequal_starts():
    rows = simulate(4, 0)
    rows = rows[(rows["pond"] != 0) | (rows["day"] < 30)]
    rows = rows[(rows["pond"] != 5) | (rows["day"] < 80)]
    rows["day"] += rows["pond"] % 3
    rows["weight"] *= np.where(rows["treatment"], 1.5, 1)
    test = compare(rows)
    assert (test.period, len(test.ponds)) == ((2, 84), 6)
    assert codes(test) == ["short_series", "unequal_start", "depends_on_adjustment"]


def test_one_pond_for_each_treatment_proves_nothing():
    test = compare(simulate(5, 0.3).query("pond in (0, 4)"))
    assert np.isnan([test.p, test.detectable]).all()
    assert codes(test) == ["no_replication"]
    assert "cannot show" in str(test)


def test_only_a_start_and_an_end():
    rows = simulate(6, 0.3).query("day in (0, 84)")
    rows = rows.assign(weight=rows["weight"].where(rows["day"] > 0, 1))
    logs = np.log(rows.groupby("pond")["weight"].max())
    assert compare(rows).p == pytest.approx(stats.ttest_ind(logs[:4], logs[4:]).pvalue)


@pytest.mark.parametrize(
    ("kept", "header", "replicate", "test", "conclusion"),
    [
        ("pond >= 0", "treatment,pond", "pond", gc.TreatmentComparison, Conclusion.DIFFERENT),
        ("pond >= 0", "treatment,tag", "subject", gc.TreatmentComparison, Conclusion.DIFFERENT),
        ("pond in (0, 4)", "treatment,pond", None, gc.GroupComparison, Conclusion.CANNOT_TELL),
        ("pond >= 0", "sex,notes", None, gc.GroupComparison, Conclusion.DIFFERENT),
    ],
)
def test_the_design_picks_the_test(kept, header, replicate, test, conclusion):
    rows = simulate(7, 0.3).query(kept).to_csv(index=False, header=False)
    fits = FitCache(load(f"{header},day,weight\n{rows}"))
    result = analyse_comparison(fits, CompareChoices(), ModelChoices(("linear", "gompertz")))
    assert result.replication.replicate == replicate
    assert isinstance(result.test, test)
    assert result.conclusion is conclusion
    assert ("confounded" in codes(result)) == result.replication.one_pond_each
    copy = pickle.loads(pickle.dumps(result))
    rates = rates_for(fits.records)
    assert as_plain_text(chapter(copy, fits, rates)) == as_plain_text(chapter(result, fits, rates))


@pytest.mark.parametrize(
    ("days", "cause"),
    [
        (range(60, 85, 12), "not measured before day 60"),
        (range(0, 25, 12), "not measured after day 24"),
    ],
)
def test_a_treatment_that_is_left_out_is_told_why(days, cause):
    rows = [
        (day, 2 + day / 5 + pond / 9 + day % 5 / 20, diet, f"{diet}{pond}")
        for diet in "ABCDE"
        for pond in range(2)
        for day in (days if diet == "E" else range(0, 85, 12))
    ]
    test = gc.compare_treatments(*zip(*rows, strict=True), time_unit="day")
    assert cause in test.warnings[0].message
