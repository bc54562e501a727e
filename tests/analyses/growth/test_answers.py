"""The command line, the chapters and the script give the population curve, with nothing chosen."""

import json

import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from benchmarks.population import farm, fitted
from growthcore.cli import main
from growthcore.numerics.inference.clusters import Clustered

HEADERS = {"time": "Day", "size": "Weight (g)", "pond": "Pond", "animal": "Tag"}


@pytest.fixture
def run(tmp_path, capsys):
    def said(command, rows, *options):
        rows.rename(columns=HEADERS).to_csv(tmp_path / "farm.csv", index=False)
        assert main([command, str(tmp_path / "farm.csv"), *options]) == 0
        out = capsys.readouterr().out
        return json.loads(out) if "--json" in options else " ".join(out.split())

    return said


def test_the_answer_is_the_population_curve_and_the_fits_stay_pooled(run):
    rows = farm(0, 12)
    found = run("fit", rows, "--json", "--no-group")
    (answer,) = found["answers"]
    assert (answer["model"], answer["error"], answer["sure"]) == (
        "gompertz",
        "multiplicative",
        True,
    )
    assert answer["intervals"]["Linf"] == pytest.approx(list(fitted(rows).confint().loc["Linf"]))
    pooled = gc.fit_all(rows["time"], rows["size"], size_unit="g").best
    assert found["fits"][0]["params"] == pytest.approx(pooled.params.to_dict())
    said = run("fit", rows, "--no-group")
    for words in ("clearly better", "Ponds differ by", "One new pond", "add ponds"):
        assert words in said


def test_two_ponds_cannot_make_a_curve_sure_against_a_close_one(run):
    answers = [run("fit", farm(seed, 2), "--json", "--no-group")["answers"][0] for seed in range(4)]
    assert not any(answer["sure"] for answer in answers)


def increments(seed, tanks=1, tags=60, linf_sd=0.0, step=28):
    rng = np.random.default_rng(seed)
    tank, tag, at = (a.ravel() for a in np.indices((tanks, tags, 6)))
    linf = 30 * rng.lognormal(0, linf_sd, tanks * tags)[tank * tags + tag]
    K = 2.5 / 365.25 * rng.lognormal(0, 0.05 * (tanks > 1), tanks)[tank]
    length = linf - (linf - 5) * np.exp(-K * step * at) + rng.normal(0, 0.1, len(at))
    table = {"Tank": tank, "Tag": tank * tags + tag, "Day": step * at, "Length (cm)": length}
    return pd.DataFrame(table).assign(Temperature=24 + 4 * (tank % 2))


def line(rows, conditions=None):
    ahead = rows.groupby("Tag").shift(-1).dropna()
    rows = rows.loc[ahead.index]
    given = rows["Length (cm)"], ahead["Length (cm)"], ahead["Day"] - rows["Day"]
    covariates = conditions and rows[conditions]
    return gc.gulland_holt(*given, covariates, cluster=rows["Tank"], series=rows["Tag"])


@pytest.mark.parametrize("step", [28, 120])
def test_k_is_not_too_small_where_maxima_differ_or_intervals_are_long(step):
    ends = [line(increments(s, linf_sd=0.1, step=step)).confint().loc["K"] for s in range(40)]
    assert np.mean([lower < 2.5 / 365.25 < upper < 1.2 * lower for lower, upper in ends]) >= 0.85


def test_a_condition_of_the_tank_is_tested_on_tanks():
    fits = [line(increments(seed, 6, 10, 0.04), ["Temperature"]) for seed in range(60)]
    tests = pd.DataFrame(fit.coefficients.loc["Temperature"] for fit in fits)
    assert (tests["p"] < 0.05).mean() <= 0.12
    assert tests["df"].tolist() == pytest.approx([4] * 60, abs=0.01)
    assert np.isnan(line(increments(0, 2, 10), ["Temperature"]).coefficients["p"]["Temperature"])


def test_the_answer_joins_the_papers_methods(run):
    rows = increments(0, linf_sd=0.1).drop(columns=["Tank", "Temperature"])
    found = run("gulland-holt", rows, "--json")
    assert [each["method"] for each in found["methods"]] == ["standard", "Fabens"]
    lower, upper = found["answer"]["intervals"]["K"]
    assert found["methods"][0]["K"] < lower < found["answer"]["K"] < upper
    assert found["answer"]["K"] == pytest.approx(2.5 / 365.25, rel=0.03)
    assert "cannot be allowed for" in run("gulland-holt", rows.query("Day < 30"))


def test_clustered_errors_of_a_mean_are_those_of_the_clusters_means():
    y, cluster = np.random.default_rng(0).normal(size=35), np.repeat(np.arange(5), 7)
    errors = Clustered(np.ones((35, 1)), y - y.mean(), cluster)
    assert errors.covariance[0, 0] == pytest.approx(y.reshape(5, 7).mean(axis=1).var(ddof=1) / 5)
    assert errors.df(np.ones(1)) == pytest.approx(4)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_b_is_tested_on_animals_and_not_on_their_repeated_rows():
    rng = np.random.default_rng(0)
    pond, tag, at = (a.ravel() for a in np.indices((60, 15, 6)))
    animal = pond * 15 + tag
    length = (20 + at) * rng.lognormal(0, 0.2, 900)[animal]
    weight = 0.01 * length**3 * rng.lognormal(0, 0.1, 900)[animal] * rng.lognormal(0, 0.01, 5400)
    table = {
        "Pond": pond,
        "Tag": animal,
        "Day": 14 * at,
        "Length (cm)": length,
        "Weight (g)": weight,
    }
    figures = gc.pond_figures(pd.DataFrame(table).to_csv(index=False).encode())
    assert figures["p"].count() == 60
    assert (figures["p"] < 0.05).mean() <= 0.12
