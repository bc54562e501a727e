import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from growthcore.analyses.growth.checks import Topic, checklist
from growthcore.analyses.growth.choices import FitChoices
from growthcore.numerics.fitting.diagnosis import diagnose
from growthcore.presenting.chapters.diagnostics import overall, which_error
from growthcore.presenting.contents import diagnostics_chapter
from tests.cases import TIMES, noisy, true_sizes
from tests.projects import project_of, taken_as_typed, with_code


def checks(t, y, model, error="multiplicative"):
    fits = {fit.error: fit for fit in gc.fit_all(t, y, [model]).fits}
    fit = fits.pop(error)
    lines = checklist(diagnose(fit), next(iter(fits.values()), None), pd.RangeIndex(2, len(t) + 2))
    return {check.topic: check for check in lines}


def statuses(*arguments):
    return {topic: c.status for topic, c in checks(*arguments).items() if c.status != "pass"}


def test_the_right_model_passes():
    data = noisy("gompertz", repeats=6)
    assert statuses(*data, "gompertz") == {}
    lines = list(checks(*data, "gompertz").values())
    assert (
        overall(gc.fit(*data, "gompertz"), lines)
        == "The Gompertz curve passes all five checks, and can be used."
    )


def test_sound_fits_seldom_fail():
    found = [statuses(*noisy("logistic", seed, cv=0.1), "logistic") for seed in range(60)]
    assert sum("fail" in lines.values() for lines in found) <= 1
    assert sum(map(bool, found)) <= 12


@pytest.mark.parametrize("repeats", [1, 6])
def test_the_wrong_shape_fails(repeats):
    assert statuses(*noisy("logistic", repeats=repeats), "exponential")[Topic.SHAPE] == "fail"


def test_the_wrong_error_fails_and_names_the_right_one():
    data = noisy("gompertz", cv=0.1)
    check = checks(*data, "gompertz", "additive")[Topic.SPREAD]
    assert (check.status, check.advice) == (
        "fail",
        "Set the scatter to multiplicative, or to automatic.",
    )
    additive, logged = (gc.fit(*data, "gompertz", e) for e in ("additive", "multiplicative"))
    assert which_error(additive, logged).startswith("Use multiplicative error")


def test_a_slipped_decimal_is_named_by_its_row():
    t, y = noisy("gompertz")
    y[40] *= 10
    check = checks(t, y, "gompertz")[Topic.OUTLIERS]
    assert check.status == "fail"
    assert "(row 42)" in check.finding


def test_no_asymptote_is_a_caution_not_a_failure():
    check = checks(*noisy("linear"), "von_bertalanffy")[Topic.PARAMETERS]
    assert check.status == "caution"
    assert "L∞ and K" in check.finding


def test_what_cannot_be_tested_does_not_pass():
    assert statuses([1, 2, 3, 4, 5], [2.1, 3.9, 6.2, 7.9, 10.1], "linear") == {
        Topic.SHAPE: "caution",
        Topic.SPREAD: "caution",
    }


def test_falling_sizes_fail():
    assert statuses(TIMES, 30 - TIMES + np.cos(9 * TIMES), "linear")[Topic.PLAUSIBILITY] == "fail"


def test_an_exact_fit_is_not_judged_by_its_rounding():
    assert statuses(TIMES, true_sizes("logistic"), "logistic") == {}


def test_the_tests_are_stated():
    days, sizes = noisy("logistic")
    project = project_of(
        pd.DataFrame({"Day": days, "Length": sizes}), fit=FitChoices(("linear",), "additive")
    )
    diagnosis = project.growth(None).detail.diagnosis
    blocks = diagnostics_chapter(project, None).tab("shape").blocks()
    assert f"on {diagnosis.lack_of_fit.df_between} and" in with_code(blocks, "lack_of_fit").text
    assert "4 runs" in with_code(blocks, "runs").text


def test_the_lack_of_fit_test_has_a_degree_of_freedom_for_each_spare_time_and_repeat():
    test = diagnose(gc.fit(*noisy("logistic"), "linear")).lack_of_fit
    assert (test.df_between, test.df_within) == (43, 90)
    assert test.p < 0.001


def test_a_curve_that_fit_calls_poor_is_never_passed():
    noise = np.random.default_rng(0)
    rows = [
        (f"P{pond}", day, 6**pond * (2 + day / 4) * noise.lognormal(0, 0.03))
        for pond in range(4)
        for day in range(0, 120, 10)
    ]
    table = pd.DataFrame(rows, columns=["Pond", "Day", "Weight (g)"])
    detail = taken_as_typed(project_of(table)).growth(None).detail
    (check,) = [check for check in detail.checks if check.topic is Topic.PLAUSIBILITY]
    assert check.status == "fail"
    assert "The ponds are too unlike" in check.finding
