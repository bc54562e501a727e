"""Tag-recapture files as they are published. The right results are scipy's, from their README."""

import json
import runpy

import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from growthcore.analyses.comparison.conclusion import Conclusion
from growthcore.analyses.increments.choices import IncrementChoices
from growthcore.analyses.increments.result import Reason, Slowing
from growthcore.cli import main
from growthcore.presenting.contents import Contents, chapters_of
from growthcore.presenting.export.script import as_script
from growthcore.presenting.plots import increments as plots
from growthcore.records.rates import rates_for
from tests.projects import codes, project_of, with_code

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PLAIN = IncrementChoices(covariates={})
PUBLISHED = (
    *("clam_zero_growth.csv", "skipjack_tags.csv", "fao_tags.csv", "scallop_delta_t.csv"),
    *("recaptured_twice.csv", "recaptured_before_release.csv"),
)


def tagged(headers=("L1", "L2", "dt"), n=60, seed=0):
    """Simulated fish with an L∞ of 60 and a K of 0.002 a day."""
    rng = np.random.default_rng(seed)
    first, days = rng.uniform(15, 45, n), rng.integers(40, 300, n)
    second = first + (60 - first) * (1 - np.exp(-0.002 * days)) + rng.normal(0, 0.5, n)
    return pd.DataFrame(dict(zip(headers, (first, second, days), strict=True))).round(1)


@pytest.mark.parametrize("name", PUBLISHED)
def test_every_row_is_an_increment(reference, name):
    right = json.loads((reference / "tags/expected.json").read_text("utf-8"))[name]
    project = project_of(reference / "tags" / name, increments=PLAIN)
    assert not project.records.doubts
    for method, key in (("Fabens", "fabens"), ("standard", "standard")):
        fit = project.increments.methods[method]
        assert fit.n == right["increments"]
        assert fit.params.to_dict() == pytest.approx(right[key], rel=1e-3)


@pytest.mark.parametrize(
    "headers", [("aaa", "bbb", "ccc"), ("Talla marcado", "Talla recaptura", "Días en libertad")]
)
@pytest.mark.parametrize("order", [[0, 1, 2], [2, 1, 0]])
def test_the_numbers_tell_the_two_sizes_whatever_the_headers(headers, order):
    project = project_of(tagged(headers).iloc[:, order], increments=PLAIN)
    fit = project.increments.methods["Fabens"]
    assert (fit.n, fit.Linf) == (60, pytest.approx(60, rel=0.05))
    assert bool(project.records.doubts) == (headers[0] == "aaa")


def test_two_lengths_at_an_age_are_no_recaptures():
    ages = np.repeat(np.arange(1, 9), 6)
    lengths = 50 * (1 - np.exp(-0.3 * ages)) * np.random.default_rng(0).normal(1, 0.05, 48)
    table = pd.DataFrame({"Age": ages, "aaa": 0.85 * lengths, "bbb": lengths}).round(1)
    assert "increment" not in project_of(table).records.measurements


def test_a_log_of_the_water_has_no_recaptures(reference):
    with pytest.raises(gc.DataError, match="which column holds the size"):
        gc.readings(reference / "farm/shrimp_water.csv")


def test_a_dose_is_not_taken_for_the_time_between_two_sizes():
    table = tagged(("Initial weight", "Final weight", "Lys"))
    table["Lys"] = pd.qcut(table["Lys"], 4, labels=False) + 1
    with pytest.raises(gc.DataError, match="How many days passed"):
        project_of(table)


def test_the_sizes_and_their_times_can_be_named_by_flag(tmp_path, capsys):
    table = tagged(("x", "y", "z"))
    table["from"] = pd.Timestamp("2024-01-13")
    table["to"] = table["from"] + pd.to_timedelta(2 * table["z"], "D")
    table.to_csv(tmp_path / "tags.csv", index=False)

    def K(*flags):
        main(["gulland-holt", str(tmp_path / "tags.csv"), "--sizes", "x", "y", *flags, "--json"])
        return json.loads(capsys.readouterr().out)["answer"]["K"]

    assert K("--interval", "z") == pytest.approx(2 * K("--dates", "from", "to"))
    assert K("--interval", "z") == pytest.approx(0.002, rel=0.15)


def test_a_recapture_before_its_release_is_a_finding(reference):
    (finding,) = project_of(reference / "tags/recaptured_before_release.csv").records.undecided
    assert (finding.kind, finding.rows[0] % 10**7) == ("early", 3)


def test_a_large_loss_is_a_finding_and_not_noise(reference):
    project = project_of(reference / "tags/one_shrinks.csv")
    (finding,) = project.records.undecided
    assert (finding.kind, finding.rows[0] % 10**7) == ("loss", 6)
    assert "large_loss" in codes(project.increments.warnings)
    assert "negative_increments" not in codes(project.increments.warnings)


@pytest.mark.parametrize("column", ["L1", "L2"])
def test_the_slipped_one_of_two_sizes_is_blamed(column):
    table = tagged()
    right = table.loc[4, column]
    table.loc[4, column] = 10 * right
    (finding,) = project_of(table).records.undecided
    assert finding.offer == pytest.approx((10 * right, right))


def test_the_sexes_are_groups_and_not_ponds(reference):
    result = project_of(reference / "tags/two_sexes.csv").increments
    assert "few_clusters" not in codes(result.warnings)
    assert np.isfinite(result.answer.confint().loc[["K", "Linf"]]).all(axis=None)
    assert list(result.by_group) == ["F", "M"]
    names = [
        trace.name for trace in plots.gulland_holt(result, rates_for(result.records, "day")).data
    ]
    assert {"F", "M"} <= set(names)


def test_groups_are_compared_by_their_increments(reference, tmp_path, monkeypatch):
    path = reference / "tags/rig_by_sex.csv"
    project = project_of(path, reported=("compare",))
    result = project.trial
    assert sum(fit.n for fit in result.fits.values()) == 114
    assert (result.test.F, result.test.df, result.df_left) == (
        pytest.approx(19.57, abs=0.01),
        2,
        110,
    )
    assert list(result.fits["F"].params) == pytest.approx([132.9, 0.117], rel=3e-3)
    assert list(result.fits["M"].params) == pytest.approx([141.9, 0.0379], rel=3e-3)
    assert result.conclusion is Conclusion.DIFFERENT

    (tmp_path / path.name).write_bytes(path.read_bytes())
    (tmp_path / "analysis.py").write_text(as_script(Contents(project)), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    assert runpy.run_path("analysis.py")["F"] == pytest.approx(result.test.F)


def test_a_time_at_liberty_is_not_an_age(reference):
    growth = project_of(reference / "tags/rig_by_sex.csv").growth(None)
    assert "no_ages" in codes(growth.warnings)
    assert not growth.is_sure


def test_the_headline_the_plot_and_the_covariates_are_of_one_method(reference):
    project = project_of(reference / "tags/long_at_liberty.csv")
    result = project.increments
    assert (result.answer.method, result.reason) == ("extended Fabens", Reason.LONG_INTERVALS)
    assert [term.covariate for term in result.line.terms] == list(result.transforms)
    (drawn,) = [
        t
        for t in plots.gulland_holt(result, rates_for(result.records, "day")).data
        if t.name == "extended Fabens"
    ]
    assert -np.polyfit(drawn.x, drawn.y, 1)[0] == pytest.approx(result.answer.K)
    assert with_code(
        chapters_of(project, "increments")[0].tab("details").blocks(), "long_intervals_allowed_for"
    )


def test_fabens_finds_the_effect_of_a_covariate_over_long_intervals():
    rng = np.random.default_rng(0)
    first, days, warmth = rng.uniform(15, 45, 50), rng.uniform(300, 900, 50), rng.normal(0, 2, 50)
    second = first + (60 + 1.5 * warmth - first) * (1 - np.exp(-0.002 * days))
    fit = gc.fabens(first, second, days, covariates=pd.DataFrame({"warmth": warmth}))
    assert list(fit.under({"warmth": 2})) == pytest.approx([63, 0.002], rel=1e-6)


def weighed(weights, days, seed):
    rng = np.random.default_rng(seed)
    rows = [
        (f"P{pond}", day, weights(day * pace) * np.exp(rng.normal(0, 0.015)))
        for pond, pace in enumerate(np.exp(rng.normal(0, 0.03, 6)))
        for day in days
    ]
    return project_of(pd.DataFrame(rows, columns=["Pond", "Day", "Mean weight (g)"]).round(2))


@pytest.mark.parametrize("seed", range(3))
def test_a_steady_gain_in_weight_has_no_maximum(seed):
    result = weighed(lambda day: 0.22 * day - 2.7, range(35, 106, 7), seed).increments
    assert result.slowing is not Slowing.ESTIMATED
    assert result.answer.confint()["upper"]["Linf"] == np.inf


def test_weights_that_level_off_keep_their_maximum():
    result = weighed(lambda day: 500 * (1 - 0.8 * np.exp(-0.012 * day)) ** 3, range(0, 240, 21), 0)
    assert result.increments.slowing is Slowing.ESTIMATED
    _estimate, lower, upper = result.increments.estimates(result.increments.answer).loc["Linf"]
    assert 440 < lower < 500 < upper < 570
