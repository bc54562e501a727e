"""A guess gives no verdict, and is mended by a few answers in the user's own terms."""

import json

import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from growthcore.analyses.settings import Settings
from growthcore.presenting.blocks import Plots
from growthcore.presenting.contents import chapters_of
from growthcore.project import Project
from growthcore.reading.answers import QUESTIONS, answers_for, weakest_role
from growthcore.reading.building.files import Source
from growthcore.reading.import_state import ImportState
from growthcore.records.tables import measurements_of
from growthcore.review.questions import review_of
from tests.projects import project_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def tanks(size="Weight (g)", pond="Tank"):
    rng = np.random.default_rng(0)
    rows = [
        (f"{diet}{n}", day, (5 + pace * day) * rng.normal(1, 0.02))
        for diet, pace in (("A", 0.5), ("B", 0.6))
        for n in (1, 2, 3)
        for day in range(0, 57, 14)
    ]
    return pd.DataFrame(rows, columns=[pond, "Day", size]).round(2)


def test_a_doubt_about_the_size_takes_the_verdicts_place_and_the_plot_stays():
    project = project_of(tanks(size="xyz").assign(abc=lambda table: table["xyz"] ** 2))
    assert weakest_role(project.import_state) == "size"
    lead = chapters_of(project, "fit")[0].lead
    assert [getattr(block, "code", type(block)) for block in lead] == ["unconfirmed", Plots]
    answers = answers_for(project.import_state, "size")
    assert sorted(answer.state.recipe.size for answer in answers[:2]) == ["abc", "xyz"]
    assert not answers[1].state.records.doubts


def test_a_doubt_about_the_ponds_holds_back_only_what_it_changes():
    project = project_of(tanks(pond="Kode"))
    assert weakest_role(project.import_state) == "pond"
    assert not review_of(project, "fit")
    assert review_of(project, "compare").doubts


def test_a_part_of_a_name_can_be_the_treatment():
    state = project_of(tanks()).import_state
    _none, by_diet = answers_for(state, "treatment")
    assert list(by_diet.state.records.measurements["treatment"].unique()) == ["A", "B"]
    saved = ImportState.of(
        state.files, type(state.recipe).from_json(by_diet.state.recipe.to_json())
    )
    assert saved.records.measurements.equals(by_diet.state.records.measurements)


@pytest.mark.parametrize(
    ("name", "levels"), [("lele_maggot.xlsx", 3), ("zebrafish_baskets.csv", 4)]
)
def test_the_treatment_in_a_real_tanks_name_is_offered(reference, name, levels):
    path = reference / "layouts/more" / name
    (offered,) = [r for r in gc.readings(path)[:3] if "part" in r.choices.get("treatment", "")]
    assert gc.read_measurements(path, **offered.choices)["treatment"].nunique() == levels


def test_counts_and_numbers_are_not_taken_for_ponds_and_samples(reference):
    more = reference / "layouts/more"
    assert "no.adults" not in gc.readings(more / "oyster_outplant.xlsx")[0].recipe.pond
    assert not gc.readings(more / "oyster_ph_weights.csv")[0].recipe.count


def test_a_numbered_start_and_end_are_times_once_the_duration_is_given(reference):
    rows = gc.read_measurements(reference / "layouts/more/ploidy_ph.csv", duration=84)
    assert set(rows["time"]) == {0, 84}


def test_the_larvaes_first_date_is_read_with_nothing_typed(reference):
    effects = project_of(reference / "layouts/more/oly_larvae.csv").trial.test.effects
    assert effects["percent"]["Fidalgo Bay"] > 0


def test_a_size_that_is_left_out_stays_named_after_confirming():
    table = tanks().assign(**{"Dry weight (g)": tanks()["Weight (g)"] / 4})
    notes = project_of(table).import_state.confirming().records.notes
    assert "“Dry weight (g)”" in " ".join(notes)


@pytest.mark.parametrize("choices", [{}, {"group": ""}])
def test_each_pond_has_its_own_clock_however_many_rows_there_are(choices):
    rng = np.random.default_rng(0)
    pond = np.repeat(np.arange(200), 150)
    days = np.tile(np.repeat(np.arange(0, 127, 14), 15), 200)
    dates = pd.Timestamp("2025-01-06") + pd.to_timedelta(days + rng.integers(0, 60, 200)[pond], "D")
    grams = 900 * np.exp(-np.log(45) * np.exp(-0.014 * days)) * rng.normal(1, 0.1, len(days))
    table = pd.DataFrame({"Pond": pond, "Date": dates, "Weight (g)": grams.round(1)})
    rows = gc.read_measurements(table.to_csv(index=False).encode(), **choices)
    assert np.array_equal(rows["time"], days)


def is_right(state, truths):
    """Whether the rows are those of any acceptable reading, by its count, sum, span and labels."""
    if state.records is None:
        return False
    rows = measurements_of(state.records).query("size > 0")
    seen = {"n": len(rows), "size_sum": rows["size"].sum(), "time_span": np.ptp(rows["time"])}
    for key, role in (("n_ponds", "pond"), ("n_treatments", "treatment"), ("n_animals", "subject")):
        seen[key] = rows[role].nunique() if role in rows else 0
    slack = {"n": 0.01, "size_sum": 0.01, "time_span": 0.03}
    return any(
        all(
            abs(seen[key] - truth[key]) <= slack.get(key, 0) * truth[key]
            for key in seen
            if key in truth
        )
        for truth in truths
    )


def is_mended_within(answers, state, truths, roles=tuple(QUESTIONS)):
    if is_right(state, truths):
        return True
    return answers > 0 and any(
        is_mended_within(answers - 1, answer.state, truths, roles[position + 1 :])
        for position, role in enumerate(roles)
        for answer in answers_for(state, role)[1:]
    )


def test_every_further_real_file_is_right_within_three_answers(reference):
    """The files of the other two folders are right with no answer, which their scoreboard holds."""
    folder = reference / "layouts/more"
    for name, truth in json.loads((folder / "truth.json").read_text("utf-8")).items():
        if truth["right"]:
            state = ImportState.open(Source.at(folder / name))
            assert is_mended_within(3, state, truth["right"]), name


def test_a_shared_first_sample_may_be_called_initial():
    later = tanks().query("Day > 0")
    first = pd.DataFrame({"Tank": "Initial", "Day": 0, "Weight (g)": [4.8, 5.0, 5.2]})
    state = project_of(pd.concat([first, later])).import_state
    by_diet = answers_for(state, "treatment")[1].state
    result = Project(by_diet, Settings()).trial
    assert (result.levels, result.test.period) == (("A", "B"), (0, 56))
