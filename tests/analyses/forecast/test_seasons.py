import json
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from benchmarks.seasons import AHEAD, KINDS, claims_a_maximum, simulate, trials
from growthcore.analyses.clock.choice import ClockReason
from growthcore.analyses.growth.choices import FitChoices
from growthcore.cli import main
from growthcore.presenting.plots.fit import of_the_models
from growthcore.records.rates import rates_for
from growthcore.records.temperatures import checked_monthly, water_of
from tests.projects import codes, project_of
from tests.reading.building.typed import load

TROUT = simulate(KINDS["trout"], 0)


def growth_of(rows, **choices):
    return project_of(rows, fit=FitChoices(**choices)).growth(None)


@pytest.mark.parametrize("kind", ["trout", "salmon"])
def test_a_harvest_across_a_winter_is_dated_within_two_weeks(kind):
    found = trials(KINDS[kind], 40)
    assert found["days off"].median() <= 14 < found["with no temperatures"].median()
    assert found["range holds"].mean() >= 0.75


@pytest.mark.parametrize("kind", ["tropical, no effect", "cold winters, no effect"])
def test_a_temperature_that_does_nothing_is_not_chosen(kind):
    found = trials(KINDS[kind], 20)
    assert found["on degree-days"].mean() < 0.1
    assert found["days off"].median() <= found["with no temperatures"].median() + 0.5
    assert simulate(KINDS[kind], 0).growth().clock_choice.degree_days is None


def test_a_winter_is_no_maximum():
    days = np.arange(0, 300, 14)
    water = 9 + 7 * np.cos(2 * np.pi * (np.arange(300) - 70) / 365)
    noise = np.random.default_rng(0).lognormal(0, 0.02, len(days))
    weight = (3 + 0.002 * (np.cumsum(water) - water[0])[days]) ** 3 * noise
    rows = pd.DataFrame({"Day": days, "Weight (g)": weight, "Temperature (C)": water[days]})
    assert claims_a_maximum(growth_of(rows.drop(columns="Temperature (C)")))
    # In noisier samples, the temperature's effect is no longer clear.
    unsure = growth_of(rows.assign(**{"Weight (g)": weight * noise}))
    assert "cooling" in codes(unsure.warnings)
    assert not claims_a_maximum(unsure)
    rows["Weight (g)"] = weight / noise**0.75
    found = growth_of(rows)
    assert found.clock_choice.degree_days.base == 0
    assert not claims_a_maximum(found)
    assert found.period[-1] == 294
    plots = of_the_models(found, found.detail, rates_for(found.records, "day"))
    *_, figure = plots.in_the_language().values()
    rate = next(t for t in figure.data if t.name == found.fit.name)
    true = 3 * 0.002 * water[days] * (weight / noise) ** (2 / 3)
    assert np.interp(days, rate.x, rate.y) == pytest.approx(true, rel=0.1)
    # A rate that is fixed for each day keeps its meaning.
    assert (
        growth_of(rows, fixed={"gompertz": {"K": 0.01}}).clock_choice.reason
        is ClockReason.FIXED_IN_DAYS
    )


def test_the_base_is_estimated_where_the_water_tells():
    assert simulate(
        KINDS["seabass, from 10 °C"], 0
    ).growth().clock_choice.degree_days.base == pytest.approx(10, abs=2)


def test_a_fall_in_the_heat_is_warned_of():
    rng, tables = np.random.default_rng(0), []
    for pond in range(8):
        water = 12 + 9 * np.sin(2 * np.pi * (np.arange(365) / 365 + pond / 8))
        days = np.arange(0, 365, 14)
        for name, pace in (("level", water), ("falls", np.minimum(water, 38 - 1.3 * water))):
            weight = (3 + 0.0015 * np.cumsum(pace)[days]) ** 3 * rng.lognormal(0, 0.01, len(days))
            columns = {"Day": days, "Weight (g)": weight, "Temperature (C)": water[days]}
            tables.append(pd.DataFrame({"Pond": f"P{pond}", **columns}, [name] * len(days)))
    rows = pd.concat(tables)
    assert "too_warm" in codes(growth_of(rows.loc["falls"]).warnings)
    assert "too_warm" not in codes(growth_of(rows.loc["level"]).warnings)


def test_degree_days_fill_gaps_and_take_fahrenheit():
    text = "Day,Weight (g),Temperature ({})\n0,10,{}\n10,12,\n20,15,{}\n30,19,{}\n"
    for file in (text.format("C", 10, 14, 14), text.format("F", 50, 57.2, 57.2)):
        assert gc.degree_days(file.encode()).tolist() == pytest.approx([0, 110, 240, 380], abs=2.1)
        assert gc.degree_days(file.encode(), 4).iloc[-1] == pytest.approx(260, abs=2.1)
        assert water_of(load(file)).days_filled_in == 28
    with pytest.raises(gc.DataError, match="in a column or a log"):
        gc.degree_days(b"Day,Weight (g)\n0,10\n10,12\n20,15\n")


def test_typed_months_and_warmer_water():
    own = TROUT.rows.query("Pond == 'Now'")
    given = own["Date"], own["Weight (g)"]
    usual, warm = (gc.forecast(*given, monthly=TROUT.monthly, warmer=more) for more in (0, 2))
    assert usual.time_to(TROUT.target) - usual.last_time == pytest.approx(AHEAD, abs=30)
    assert warm.time_to(TROUT.target) < usual.time_to(TROUT.target) - 20
    assert warm.predict(usual.last_time) == usual.last_size
    in_fahrenheit = gc.forecast(*given, monthly=[32 + 1.8 * c for c in TROUT.monthly])
    assert in_fahrenheit.predict(300) == pytest.approx(usual.predict(300))
    for bad, why in (
        ({"monthly": [5] * 11}, "twelve"),
        ({"warmer": 50}, "10 °C"),
        ({"temperature": [5, 6, 7]}, "a pair"),
    ):
        with pytest.raises(gc.DataError, match=why):
            gc.forecast(*given, **bad)
    with pytest.raises(gc.DataError, match="as dates"):
        gc.forecast([0, 7], [1, 2], monthly=TROUT.monthly)


def test_with_no_dates_the_forecast_says_that_it_cannot_know_the_season():
    rows = TROUT.rows.assign(Day=lambda r: r.groupby("Pond").cumcount() * 14).drop(columns="Date")
    outlook = project_of(rows).plan.farm.outlook("Now")
    assert [w.code for w in outlook.warnings] == ["no_seasons"]


def test_a_past_forecast_knows_no_later_temperatures():
    later = TROUT.rows["Date"] > "2025-03-01"
    hotter = TROUT.rows.assign(**{"Temperature (C)": TROUT.rows["Temperature (C)"] + 3 * later})
    farms = [project_of(rows).plan.farm for rows in (TROUT.rows, hotter)]
    base = farms[0].time_scale.base
    assert base is not None
    farms[1].time_scale = replace(farms[1].time_scale, base=base)
    assert len({farm._forecast_from(8)[0].predict(200) for farm in farms}) == 1


def test_json_keeps_the_calendar_curve_and_adds_the_thermal_one(tmp_path, capsys):
    TROUT.rows.query("Pond == 'B'").to_csv(tmp_path / "trout.csv", index=False)
    main(["fit", str(tmp_path / "trout.csv"), "--model", "cube_root", "--json"])
    (answer,) = json.loads(capsys.readouterr().out)["answers"]
    assert answer["warnings"][-1]["code"] == "follows_temperature"
    slopes = [list(each["params"].values())[1] for each in (answer, answer["thermal"])]
    daily = (900 ** (1 / 3) - 20 ** (1 / 3)) / 360
    assert slopes[1] == pytest.approx(daily / 9.5, rel=0.1)
    assert slopes[0] > daily / 2


def test_water_that_was_not_measured_is_not_made_up():
    rows, name = TROUT.rows.reset_index(drop=True), "Temperature (C)"

    def degree_days(values):
        with warnings.catch_warnings(action="ignore"):
            return gc.degree_days(rows.assign(**{name: values}).to_csv(index=False).encode())

    true, is_a = degree_days(rows[name]), rows["Pond"] == "A"
    assert degree_days(rows[name].mask(is_a, 32 + 1.8 * rows[name])).tolist() == pytest.approx(
        true.tolist(), rel=0.03
    )
    dead = degree_days(rows[name].mask(is_a & (rows.index > 8), 0))
    assert dead.tolist() == pytest.approx(true.tolist(), rel=0.08)
    with pytest.raises(gc.DataError, match="every two months"):
        degree_days(rows[name].where(rows["Date"].dt.month.between(5, 10)))


def test_months_may_be_a_dict_or_cold_fahrenheit_and_logs_may_have_a_time_zone():
    assert checked_monthly(dict.fromkeys(range(1, 13), 41)) == pytest.approx([5] * 12)
    own = TROUT.rows.query("Pond == 'Now'")
    log = own.set_index("Date")["Temperature (C)"]
    plain, zoned = (
        gc.forecast(own["Date"], own["Weight (g)"], temperature=each, monthly=TROUT.monthly)
        for each in (log, log.tz_localize("UTC"))
    )
    assert zoned.predict(300) == plain.predict(300)


@pytest.mark.parametrize("kind", ["trout", "tropical, no effect"])
def test_the_forecast_is_on_the_clock_of_the_fit(kind):
    project = project_of(simulate(KINDS[kind], 1).rows)
    degree_days = project.growth(None).clock_choice.degree_days
    assert (degree_days is not None) == (kind == "trout")
    assert project.plan.farm.time_scale.base == (degree_days and degree_days.base)
