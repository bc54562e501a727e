"""The small files that once got a wrong answer. The right results are those of their README."""

import pandas as pd
import pytest

import growthcore as gc
from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.ponds.overview import overview_of
from tests.projects import codes, project_of


@pytest.fixture
def fault(reference):
    return lambda name, **settings: project_of(reference / "faults" / name, **settings)


def test_a_pond_that_is_stocked_again_has_two_crops(fault):
    crops = fault("reused_pond.csv").overview.crops
    assert crops[["standing", "size", "day"]].values.tolist() == [
        [False, 25.6, 112],
        [True, 10.7, 56],
    ]


def test_a_second_crop_is_healthy(fault):
    project = fault("one_pond_restocked.csv", forecast=ForecastChoices(target=400))
    crops = project.overview.crops.query("pond == 'P1'")
    assert crops["fcr"].tolist() == pytest.approx([1.445, 1.44], abs=0.01)
    assert crops.loc["P1", ["standing", "status"]].tolist() == [True, "fine"]
    assert project.plan.calendar["status"]["P1"] == "ahead"


def test_harvested_fish_are_neither_there_nor_dead(fault):
    p1 = fault("harvest_column.csv").overview.crops.loc["P1"]
    assert (p1["alive"], p1["survival"]) == pytest.approx((5_350, 90.4), rel=0.002)


@pytest.mark.parametrize("name", ["clean.csv", "weighed_monthly.csv", "running_feed_total.csv"])
def test_all_of_the_feed_counts_once(fault, name):
    assert fault(name).overview.crops["fcr"]["P1"] == pytest.approx(1.445, abs=0.001)


def test_an_unrecorded_grading_is_a_question(fault):
    project = fault("graded.csv")
    (question,) = project.records.undecided
    assert "26 May" in question.problem
    p1 = project.overview.crops.loc["P1"]
    assert (p1["status"], p1[["survival", "fcr"]].isna().all()) == ("in_question", True)
    assert codes(project.overview.warnings) == ["unrecorded_grading"]

    answered = project.import_state.choosing(accepted=(question.key,)).finished()
    p1 = overview_of(answered).crops.loc["P1"]
    assert p1["status"] == "fine"
    assert (p1["survival"], p1["fcr"]) == pytest.approx((91.7, 1.445), rel=0.05)


def test_a_dying_pond_is_flagged_and_planned_as_dying(fault):
    project = fault("dying.csv")
    assert project.overview.standing["status"].tolist() == ["dying", "fine", "fine", "fine"]
    assert project.plan.assumptions["P1"]["mortality"] == pytest.approx(11, abs=0.5)


def test_ponds_that_are_stocked_in_turn_each_have_their_own_day(fault):
    crops = fault("stocked_in_turn.xlsx").overview.crops
    assert crops["day"].tolist() == [105, 91, 77, 63]
    assert not crops["behind"].any()


def test_indonesian_headers_give_biomass_and_fcr(fault):
    a1 = fault("indonesian_headers.csv").overview.crops.loc["A1"]
    assert (a1["biomass"], a1["fcr"]) == pytest.approx((126_899 * 16.2 / 1000, 1.3), rel=0.01)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_trials_own_headers_give_the_papers_table_its_feed_figures(reference):
    labels = " ".join(
        map(str, gc.trial_table(reference / "faults/trial_headers.xlsx").to_string().split())
    )
    assert all(figure in labels for figure in ("FCR", "intake", "Survival"))


@pytest.mark.parametrize(("crop", "truth"), [("P04 / 6", "2027-02-04"), ("P09 / 6", "2027-02-11")])
def test_a_crop_that_was_slow_all_along_is_not_forecast_at_its_neighbours_pace(fault, crop, truth):
    harvest = fault("slow_ponds.csv", forecast=ForecastChoices(target=20)).plan.calendar.loc[crop]
    assert harvest["earliest"] <= pd.Timestamp(truth) <= harvest["latest"]
    assert abs(harvest["expected"] - pd.Timestamp(truth)) <= pd.Timedelta(days=7)
