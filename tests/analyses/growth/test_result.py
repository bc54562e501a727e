"""The decisions of the growth result: the trend, the sureness and the maximum."""

import json

import numpy as np
import pandas as pd
import pytest

from growthcore.analyses.growth.choices import FitChoices
from growthcore.analyses.growth.course import Trend
from growthcore.analyses.growth.maximum import parameter_intervals, widened_maximum
from growthcore.analyses.growth.result import Sureness
from growthcore.cli import main
from growthcore.presenting.contents import fit_chapter
from growthcore.reading.examples import EXAMPLES
from tests.projects import codes, project_of


def animals(curve, days=range(0, 181, 20), noise=0.05):
    days = np.repeat(days, 30)
    sizes = curve(days) * np.random.default_rng(0).lognormal(0, noise, len(days))
    return pd.DataFrame({"Day": days, "Weight (g)": sizes.round(2)})


def gompertz(days):
    return 600 * np.exp(-np.exp(-0.018 * (days - 70)))


def growth_of(data):
    return project_of(data).growth(None)


@pytest.mark.parametrize(
    ("curve", "trend"),
    [
        (lambda days: (2 + days / 40) ** 3, Trend.SPEEDING_UP),
        (lambda days: 20 + days / 2, Trend.STEADY),
        (gompertz, Trend.SLOWING),
        (lambda days: 300 / (1 + np.exp(-0.08 * (days - 40))), Trend.STOPPED),
        (lambda days: 200 - days / 2, Trend.SHRINKING),
    ],
)
def test_the_trend_is_that_of_the_true_curve(curve, trend):
    assert growth_of(animals(curve)).course.trend is trend


def test_the_seabass_have_stopped_growing():
    assert growth_of(EXAMPLES[2].path).course.trend is Trend.STOPPED


def test_a_real_stop_is_found(reference):
    assert growth_of(reference / "faults/stopped.csv").course.trend is Trend.STOPPED


def test_a_curve_that_misses_the_samplings_claims_no_slowing_that_they_do_not_show(reference):
    assert growth_of(reference / "farm/sturgeon_tanks.csv").course.trend is Trend.STEADY


def test_the_sizes_and_rates_hold_the_truth():
    result = growth_of(animals(gompertz))
    course = result.course
    assert (result.fit.model, course.has_earlier_peak) == ("gompertz", True)
    assert (course.first_size, course.peak_time) == pytest.approx((gompertz(0), 70), rel=0.05)
    for estimate, truth in (
        (course.last_size, gompertz(180)),
        (course.last_rate, gompertz(180.5) - gompertz(179.5)),
        (course.peak_rate, 600 * 0.018 / np.e),
    ):
        assert 0.85 * truth < estimate.lower <= truth <= estimate.upper < 1.15 * truth


def test_growth_that_no_curve_fits_is_not_sure_in_the_json_either(tmp_path, capsys):
    stairs = animals(lambda days: 10 + 100 * (days > 50) + 300 * (days > 130))
    stairs["Day"] += np.random.default_rng(0).uniform(0, 10, len(stairs)).round(2)
    assert growth_of(stairs).sureness is Sureness.POOR_FIT
    stairs.to_csv(tmp_path / "stairs.csv", index=False)
    main(["fit", str(tmp_path / "stairs.csv"), "--json"])
    (answer,) = json.loads(capsys.readouterr().out)["answers"]
    assert (answer["sure"], answer["trend"]) == (False, None)
    assert "failed_check" in [warning["code"] for warning in answer["warnings"]]


def test_the_maximum_covers_a_rival_that_is_not_ruled_out(reference):
    rows = pd.read_csv(reference / "faults/rivals_disagree.csv").drop(columns="Weight (g)")
    project = project_of(rows)
    result = project.growth(None)
    rival = max(result.selection.not_ruled_out, key=lambda fit: fit.params.get("Linf", 0))
    assert (result.fit.params["Linf"], rival.params["Linf"]) == pytest.approx(
        (23.8, 31.3), abs=0.05
    )
    own, its = result.fit.confint().loc["Linf"], rival.confint().loc["Linf"]
    assert own["upper"] < its["lower"]
    shown = parameter_intervals(result.fit, result.plausible).loc["Linf"]
    assert list(shown) == [own["lower"], its["upper"]]
    blocks = fit_chapter(project, None).tab("parameters").blocks()
    table = next(block for block in blocks if getattr(block, "id", None) == "parameters")
    assert table.column("interval").values[0].endswith(f" {its['upper']:.4g}")


def test_a_clear_winner_keeps_its_own_maximum():
    result = project_of(animals(gompertz), fit=FitChoices(("gompertz", "logistic"))).growth(None)
    assert result.is_sure
    assert widened_maximum(result.fit, result.plausible) is None


def test_three_times_tell_no_rate():
    result = growth_of(animals(gompertz, days=(0, 90, 180)))
    assert "few_times" in codes(result.warnings)
    assert result.course.trend is None
