"""What no headline may say, however the file was read."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from growthcore.analyses.growth.choices import FitChoices
from growthcore.claims import voided
from growthcore.cli import main
from growthcore.presenting.chapters.growth import how_they_grew
from growthcore.records.design import ponds_are_hauls
from tests.projects import codes, project_of


def test_a_size_above_all_that_were_measured_is_not_announced(reference):
    rows = pd.read_csv(reference / "layouts/more/camaron_daily.csv")
    rows = rows[rows["feeder_type"] == "AA/platos"]
    names = {"day": "Day", "shrimp_grown": "Weight (g)", "pool_id": "Tag"}
    logistic = FitChoices(models=("logistic",), error="multiplicative")
    growth = project_of(rows[list(names)].rename(columns=names), fit=logistic).growth(None)
    assert "far_from_measured" in codes(growth.warnings)
    assert not growth.is_sure
    headline = how_they_grew(growth)
    assert headline.text.startswith("The measured mean went from")


def test_nor_is_one_that_is_only_a_little_above_them_all(reference):
    growth = project_of(reference / "layouts/more/camaron_daily.csv").growth(None)
    assert growth.course.last_size.value < 1.05 * 28.3 or "curve" in voided(growth.warnings)


def test_one_last_weight_for_each_crop_shows_no_trend(reference):
    growth = project_of(reference / "layouts/more/camaron_cycles.csv").growth(None)
    assert "ponds_not_followed" in codes(growth.warnings)
    assert growth.course.trend is None
    assert not growth.is_sure


@pytest.mark.parametrize(("ages", "is_mixed"), [([1, 2, 3, 4], True), ([1], False)])
def test_mixed_cohorts_with_no_ages_are_named(ages, is_mixed):
    rng = np.random.default_rng(0)
    days = np.repeat(np.arange(0, 180, 30), 40)
    years = rng.choice(ages, len(days)) + days / 365
    lengths = 400 * (1 - np.exp(-0.2 * years)) * rng.lognormal(0, 0.08, len(days))
    dates = pd.Timestamp("2025-03-01") + pd.to_timedelta(days, "D")
    rows = pd.DataFrame({"Date": dates, "Length (mm)": lengths.round()})
    growth = project_of(rows, fit=FitChoices(models=("linear",))).growth(None)
    assert ("mixed_cohorts" in codes(growth.warnings)) == is_mixed


@pytest.mark.parametrize("name", ["oyster_outplant.xlsx", "oyster_ph_weights.csv"])
def test_no_reading_of_the_oysters_gives_an_absurd_effect(reference, name, capsys):
    path = str(reference / "layouts/more" / name)
    main(["read", path, "--json"])
    for reading in json.loads(capsys.readouterr().out):
        main(["compare", path, "--reading", str(reading["reading"]), "--model", "linear"])
        assert not re.search(r"(?<![\d.])\d[\d,]{3,}%", capsys.readouterr().out)


def test_sizes_in_two_units_are_given_as_measured():
    grams = [20, 21, 22, 20_000, 21_000, 23_000]
    test = gc.compare_treatments([42] * 6, grams, list("AAABBB"), list("123456"))
    assert "implausible_effect" in codes(test.warnings)
    assert test.effects["percent"].isna().all()
    assert "the measured means ran from 21 in A" in str(test)


def test_a_haul_is_not_followed_as_a_pond(reference):
    rows = pd.read_csv(reference / "faults/pinfish_hauls.csv").rename(columns={"field_no": "Pond"})
    project = project_of(rows, fit=FitChoices(models=("von_bertalanffy",)))
    for sex, maximum in {"1": 230, "2": 213}.items():
        growth = project.growth(sex)
        assert "hauls" in codes(growth.warnings)
        assert growth.fit.params["Linf"] == pytest.approx(maximum, rel=0.1)
    assert project.trial.replication.replicate is None


@pytest.mark.parametrize("animals", [1, 10])
def test_ponds_that_are_sampled_every_year_are_not_hauls(animals):
    rows = pd.DataFrame(
        {"Pond": pond, "Age (years)": age, "Length (mm)": 90 * age**0.7 + animal}
        for pond in "ABCD"
        for age in range(1, 6)
        for animal in range(animals)
    )
    assert not ponds_are_hauls(project_of(rows).records)


def test_a_maximum_that_only_the_mixed_model_sees_is_warned_of(reference):
    rows = pd.read_csv(reference / "faults/chick_weights.csv")
    columns = rows["Time"], rows["weight"], rows["Chick"]
    curve = gc.fit_population(*columns, model="logistic", error="additive")
    assert "implausible_asymptote" in codes(curve.warnings)
