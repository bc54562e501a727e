"""nlme.csv is what benchmarks/nlme.R prints with R 4.2 and nlme 3.1, without its times."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from benchmarks.population import DAYS, DESIGNS, TRUTHS, covered, farm, fitted, is_sound
from growthcore.models import CURVES, default_models


@pytest.fixture(scope="module")
def farms(reference):
    table = pd.read_csv(reference / "fits/populations.csv")
    return {name: rows.drop(columns="farm") for name, rows in table.groupby("farm")}


def test_estimates_and_likelihoods_are_nlmes(farms):
    matched, apart = 0, []
    for r in pd.read_csv(Path(__file__).with_name("nlme.csv")).itertuples():
        rows = farms[r.farm]
        curve = fitted(rows, r.model)
        if "pace" not in curve.structure:
            continue
        ours = np.array([np.log(curve.params["Linf"]), *curve.params[["K", "ti"]]])
        gaps = (ours - [r.log_Linf, r.K, r.ti]) / [r.log_Linf_se, r.K_se, r.ti_se]
        deviance = curve._population.deviance - 2 * np.log(rows["size"]).sum()
        if np.abs(gaps).max() < 0.25:
            assert deviance == pytest.approx(r.deviance, abs=0.1)
            assert curve.variation["scatter"] == pytest.approx(100 * r.scatter, rel=0.01)
            matched += 1
        elif deviance > r.deviance:
            apart.append((r.farm, r.model))
    assert apart == []
    assert matched >= 25


def test_every_real_farm_gets_a_sound_curve_from_every_default_model(farms):
    for name, rows in farms.items():
        assert [m for m in default_models(None) if not is_sound(fitted(rows, m), rows)] == [], name


@pytest.mark.parametrize("design", DESIGNS)
def test_intervals_hold_the_truth(design):
    assert min(covered(design, 30)) >= 25 / 30


def test_crops_that_leave_early_bend_only_the_pooled_curve():
    rows = farm(0, 200, harvest=350)
    lower, upper = fitted(rows).confint().loc["Linf"]
    pooled = gc.fit(rows["time"], rows["size"], "gompertz", "multiplicative").confint()
    assert pooled["upper"]["Linf"] < lower < 600 < upper < 1.1 * lower


def test_each_kind_of_variation_is_found():
    found = fitted(farm(1, 80, tagged=6)).variation
    assert found.tolist() == pytest.approx([10, 8, 12, 4, 3, 2], rel=0.25)
    untagged = fitted(farm(1, 80, animals=6)).variation
    assert untagged.tolist() == pytest.approx([10, 8, np.nan, np.nan, 3, 12], rel=0.25, nan_ok=True)


def test_a_pond_that_is_really_ahead_is_told_from_luck():
    rng = np.random.default_rng(0)
    pond, time = np.repeat([*"ABCDEFGHIJ"], len(DAYS)), np.tile(DAYS, 10)
    size = TRUTHS["gompertz"][1](time) * rng.lognormal(0, 0.05, 100) * np.where(pond == "C", 1.3, 1)
    curve = gc.fit_population(time, size, pond)
    assert list(curve.ponds.index[curve.ponds["lower"] > 0]) == ["C"]
    assert curve.predict(100, pond="C") / curve.predict(100, pond="A") == pytest.approx(1.3, 0.05)
    these, typical, new = (np.ptp(curve.band(100, of=of)) for of in ("these", "typical", "new"))
    assert these < typical / 2 < new / 4
    with pytest.raises(gc.DataError, match="no curve for pond 'Z'"):
        curve.predict(100, pond="Z")


def test_the_range_for_a_new_pond_holds_new_ponds():
    lower, upper = fitted(farm(0, 100)).band(100, of="new")
    rng = np.random.default_rng(1)
    new = rng.lognormal(0, 0.1, 2000) * TRUTHS["gompertz"][1](100 * rng.lognormal(0, 0.08, 2000))
    assert 0.91 < np.mean((lower < new) & (new < upper)) < 0.985


@pytest.mark.parametrize("repeats", [1, 30])
def test_independent_rows_get_the_least_squares_answer(repeats):
    time = np.repeat(DAYS, repeats)
    size = TRUTHS["gompertz"][1](time) * np.random.default_rng(1).lognormal(0, 0.1, len(time))
    curve, fit = gc.fit_population(time, size), gc.fit(time, size, "gompertz", "multiplicative")
    assert curve.confint().equals(fit.confint())
    assert curve.structure == "scatter alone"


def test_no_asymptote_stays_a_normal_result():
    rows = farm(0, 8)
    rows["size"] *= np.exp(0.02 * rows["time"]) / TRUTHS["gompertz"][1](rows["time"])
    curve = fitted(rows)
    assert [warning.code for warning in curve.warnings] == ["no_asymptote"]
    assert curve.confint()["upper"]["Linf"] == np.inf


def test_two_samplings_can_show_only_a_difference_in_size():
    rows = farm(0, 8).query("time in (0, 100)")
    assert fitted(rows, "exponential").structure == "ponds that differ in size"


@pytest.mark.parametrize("error", ["additive", "multiplicative"])
@pytest.mark.parametrize("model", [m for m in CURVES if m != "seasonal_damped"])
def test_every_curve_can_be_a_population_curve(model, error):
    rows = farm(0, 5)
    curve = gc.fit_population(
        2 * rows["time"], rows["size"], rows["pond"], None, model, error, time_unit="day"
    )
    lower, upper = curve.band(200)
    assert lower < curve.predict(200) < upper
    assert "ponds that differ" in str(curve)


def test_units_and_the_order_of_rows_do_not_matter():
    rows = farm(0, 4, tagged=5)
    other = rows.sample(frac=1, random_state=0)
    other = other.assign(time=other["time"] / 7 + 2000, size=other["size"] / 1000)
    ends = [fitted(each).confint().loc["Linf"] for each in (rows, other)]
    assert (1000 * ends[1]).tolist() == pytest.approx(ends[0].tolist(), rel=1e-3)


def test_a_fixed_value_is_held_and_a_row_with_no_pond_is_counted():
    rows = farm(0, 5).astype({"pond": float})
    rows.loc[[3, 4], "pond"] = np.nan
    curve = gc.fit_population(rows["time"], rows["size"], rows["pond"], fixed={"Linf": 600})
    assert (curve.params["Linf"], curve.params["K"]) == (600, pytest.approx(0.018, rel=0.1))
    assert curve.warnings[0].message == "Left out 2 rows with a missing value."
    assert list(curve.ponds.index) == [*"01234"]


def test_ponds_that_start_alike_and_differ_in_their_maximum_are_told_so():
    rng, held = np.random.default_rng(0), []
    pond, time = np.repeat(range(12), len(DAYS)), np.tile(2 * DAYS, 12)
    for _ in range(15):
        size = 8 + 35 * rng.lognormal(0, 0.15, 12)[pond] * (1 - np.exp(-0.01 * time))
        noisy = size * rng.lognormal(0, 0.02, len(size))
        curve = gc.fit_population(time, noisy, pond, model="von_bertalanffy")
        lead = 100 * (size[time == 360] / curve.predict(360) - 1)
        held += list((curve.ponds["lower"] < lead) & (lead < curve.ponds["upper"]))
    assert "size and gain" in curve.structure
    assert np.mean(held) > 0.88


def test_pace_is_found_where_most_records_begin_late():
    rows = farm(1, 40)
    late, whole = fitted(rows.query("pond < 15 or time >= 80")), fitted(rows)
    assert late.variation["pond_pace"] == pytest.approx(whole.variation["pond_pace"], rel=0.25)
