"""A first screen agrees with its picture, and leaves out nothing that would change it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from growthcore.analyses.comparison.treatments import ancova_in
from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.increments.obstacle import Obstacle, obstacle_in
from growthcore.presenting.blocks import Plots, Table, Words
from growthcore.presenting.chapters import doses, loaded
from growthcore.presenting.chapters.forecast_answer import about_the_target
from growthcore.presenting.chapters.moments import moment_in_words, short_moment
from growthcore.presenting.contents import chapters_of, diagnostics_chapter
from growthcore.reading.examples import EXAMPLES
from growthcore.records.design import is_a_survey_of_ages
from growthcore.records.units import Units
from tests.projects import project_of, taken_as_typed

PATHS = {example.key: example.path for example in EXAMPLES}


def lead_of(data, name, **settings):
    project = project_of(PATHS[data] if isinstance(data, str) else data, **settings)
    return chapters_of(taken_as_typed(project), name)[0].lead


def first(kind, lead):
    return next(block for block in lead if isinstance(block, kind))


def tile(lead, id):
    return next(tile for tile in lead[1].tiles if tile.id == id)


def caution_in_view(lead):
    return next(block for block in lead if isinstance(block, Words) and block.tone == "caution")


def figures(lead):
    return list(first(Plots, lead).in_the_language().values())


def tanks(days_of, header="Tank"):
    """Weights in the tanks that `days_of` names. The first letter of each name is its diet."""
    noise = np.random.default_rng(0)
    rows = [
        (name, f"Diet {name[0]}", day, round((5 + day / 4) * noise.lognormal(0, 0.02), 2))
        for name, days in days_of.items()
        for day in days
    ]
    return pd.DataFrame(rows, columns=[header, "Diet", "Day", "Weight (g)"])


@pytest.mark.parametrize(
    ("example", "obstacle"),
    [
        ("shrimp_farm", Obstacle.WEIGHTS_KEEP_RISING),
        ("lysine_doses", Obstacle.NO_FALL),
        ("shrimp_ponds", Obstacle.CURVED),
    ],
)
def test_increments_give_the_true_reason_and_a_next_step(example, obstacle):
    assert obstacle_in(project_of(PATHS[example]).increments) is obstacle
    lead = lead_of(example, "increments")
    assert "Fit page" in caution_in_view(lead).text
    assert "cube root" in first(Plots, lead).caption


def test_a_line_that_falls_unsurely_is_not_said_to_be_level(reference):
    hake = reference / "textbook/hake_by_sex.csv"
    assert obstacle_in(project_of(hake).increments) is Obstacle.UNSURE_FALL
    assert lead_of(hake, "increments")[0].text.startswith("The line falls, but")


def test_the_chief_condition_is_named_only_if_it_is_clear():
    chief = tile(lead_of("tilapia_ponds", "increments"), "condition")
    assert (chief.value, chief.detail) == ("Density (kg/m3)", "slower growth where it is high")
    assert tile(lead_of("lysine_doses", "increments"), "condition").value == "None is clear"


@pytest.mark.parametrize(
    ("header", "is_a_survey"),
    [
        ("age,length,sex", True),
        ("Age (years),Weight (g),Lake", True),
        ("Age (years),Length (cm),Tank", False),
        ("Age (days),Length (mm),Vessel", False),
        ("age,weight,Vessel", False),
        ("time,length,Vessel", False),
        ("day,weight", False),
    ],
)
def test_only_ages_in_years_with_no_pond_are_a_survey(header, is_a_survey):
    rows = [(t, 10 + 4 * t + i, name) for i, name in enumerate("FM") for t in range(1, 9)]
    columns = header.split(",")
    table = pd.DataFrame([row[: len(columns)] for row in rows], columns=columns)
    assert is_a_survey_of_ages(project_of(table).records) is is_a_survey


def test_a_forecast_tells_of_the_dying_and_of_those_with_no_date():
    lead = lead_of("shrimp_farm", "forecast")
    assert caution_in_view(lead).text.startswith("“P3” is losing animals")
    assert "“P7” has no date yet." in first(Plots, lead).caption
    assert "arrow" not in first(Plots, lead).caption


def test_a_target_is_called_a_guess_only_if_it_is_one():
    guessed = project_of(PATHS["shrimp_ponds"]).plan
    typed = project_of(PATHS["shrimp_ponds"], forecast=ForecastChoices(target=23)).plan
    assert "is a guess" in about_the_target(guessed)
    assert "usual size" in about_the_target(project_of(PATHS["shrimp_farm"]).plan)
    assert about_the_target(typed) is None


def test_long_names_do_not_make_the_next_harvests_taller_than_the_forecast():
    table = tanks({f"A north field {n}": range(0, 60, 10) for n in range(9)}).drop(columns="Diet")
    forecast, harvests = figures(lead_of(table, "forecast"))
    assert harvests.layout.height == forecast.layout.height


def test_days_are_whole_and_weeks_are_not():
    assert short_moment(95.6, Units("day")) == moment_in_words(95.6, Units("day")) == "day 96"
    assert short_moment(9.5, Units("week")) == "week 9.5"


def test_a_partial_harvest_is_marked_as_one():
    (figure,) = figures(lead_of("shrimp_farm", "ponds"))
    names = [trace.name for trace in figure.data]
    assert ("Partial harvest" in names, "Harvested" in names) == (True, False)


def test_a_dose_is_a_range_only_where_the_shapes_disagree():
    response = ancova_in(project_of(PATHS["lysine_doses"]).trial.test).dose
    assert "between 1.88 and 2.33" in doses.verdict(response, "Lysine")
    agreeing = replace(response, table=response.table.assign(upper=2.5))
    assert "up to about 1.88" in doses.verdict(agreeing, "Lysine")


def test_a_headline_names_those_compared_if_a_treatment_is_left_out():
    days = {
        f"{diet}{n}": range(0, 30 if diet == "C" else 90, 10) for diet in "ABC" for n in range(3)
    }
    table = tanks(days)
    # The tanks differ, and the diets do not.
    table["Weight (g)"] *= 1 + table["Tank"].str[1].astype(int) * table["Day"] / 900
    lead = lead_of(table, "compare")
    assert lead[0].text.endswith("between Diet A and Diet B.")
    assert caution_in_view(lead).text.startswith("“Diet C” is not compared")


def test_crops_are_not_counted_as_ponds_and_the_two_named_are_drawn():
    lead = lead_of("shrimp_farm", "compare")
    compared = tile(lead, "groups")
    assert (compared.value, compared.detail) == ("32 crops", "3 left out: too little data")
    assert "day 49, the latest that all" in first(Plots, lead).caption
    assert [trace.name for trace in figures(lead)[0].data[1:]] == ["P12 (2025-06-16)", "P7"]


@pytest.mark.parametrize(("n", "status"), [(3, "Too few crops to compare"), (4, "On track")])
def test_a_crop_with_too_few_peers_is_not_called_on_track(n, status):
    table = first(Table, lead_of(tanks({f"A{i}": range(0, 60, 10) for i in range(n)}), "ponds"))
    assert list(table.column("status").values) == [status] * n


def test_a_lag_is_put_down_to_a_treatment_only_if_its_other_tanks_share_it():
    lead = lead_of("lysine_doses", "ponds")
    assert "Their treatment may be why" in lead[0].text
    assert first(Table, lead).rendered()["Treatment"][0] == "1.2"
    table = tanks({f"{diet}{n}": range(0, 60, 10) for diet in "AB" for n in range(3)})
    table.loc[table["Tank"] == "A0", "Weight (g)"] *= 0.7
    assert lead_of(table, "ponds")[0].text == "“A0” is behind."


def test_residuals_from_each_ponds_own_curve_say_so():
    lead = diagnostics_chapter(project_of(PATHS["shrimp_ponds"]), None).lead
    assert "its own pond" in figures(lead)[1].layout.title.text


def test_a_failed_shape_says_where_to_find_curves_and_what_to_do_without_one(reference):
    project = project_of(reference / "farm/scallop_tank_means.csv")
    advice = caution_in_view(diagnostics_chapter(project, None).lead).text
    assert advice.endswith("under Models. If none fits, use the measured means.")


def test_rows_that_are_left_out_give_their_reason():
    records = project_of("day,weight\n0,1\n7,\n14,3\n21,\n28,6\n35,8").records
    (left_out,) = [tile for tile in loaded.tiles(records).tiles if tile.id == "left_out"]
    assert (left_out.value, left_out.detail) == ("2", "Reason: No size")


def test_a_crop_that_has_levelled_off_is_said_to_have_stopped():
    days = np.arange(0, 400, 14)
    sizes = 300 * (1 - np.exp(-0.05 * (days + 3)))
    sizes *= np.random.default_rng(0).lognormal(0, 0.0005, len(days))
    lead = lead_of(pd.DataFrame({"Day": days, "Length (mm)": sizes}), "forecast")
    assert lead[0].text.endswith("is not expected to grow further.")
    assert tile(lead, "gain").value == "Almost none"


@pytest.mark.parametrize(
    ("last", "headline"),
    [
        ([24, 28, 32], "No crop has slowed sharply. It takes 4 crops"),
        ([19.9, 19.8, 19.7], "The crop has not grown lately."),
    ],
)
def test_a_lone_crop_is_judged_by_its_own_growth(last, headline):
    sizes = [12, 16, 20, 20.1 if last[0] < 20 else 22, *last]
    table = pd.DataFrame({"Day": range(0, 70, 10), "Weight (g)": sizes})
    assert lead_of(table, "ponds")[0].text.startswith(headline)


def test_increments_say_when_they_are_of_lengths_or_of_means(reference):
    def tiles_and_caption(name):
        _headline, tiles, pictures, *_ = lead_of(reference / "farm" / name, "increments")
        return {tile.id: tile for tile in tiles.tiles}, pictures.caption

    tiles, caption = tiles_and_caption("sturgeon_tanks.csv")
    assert tiles["average"].label == "Average gain in length"
    assert "uses the lengths in your file" in caption
    assert "A rising line" in caption
    assert tiles["Linf"].detail.startswith("the largest so far")
    tiles, _ = tiles_and_caption("scallop_individuals.csv")
    assert tiles["average"].label == "Average gain"
    assert tiles["Linf"].detail == "the largest mean so far is 50.6 mm"
