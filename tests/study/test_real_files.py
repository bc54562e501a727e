import pytest

from growthcore import DataError
from growthcore.study.draft import Draft
from growthcore.study.loading import Source, load_study
from growthcore.study.recipe import Recipe
from growthcore.study.units import Units

GUESSES = {
    "farm/salmon_tagged.csv": (2716, "days", "w", "tank", ("ID",)),
    "farm/scallop_individuals.csv": (
        12629,
        "Age_DPF",
        "Length_mm",
        "Treatment",
        ("Treatment", "Replicate"),
    ),
    "farm/scallop_tank_means.csv": (262, "Age_DPF", "Length_mm", "pCO2", ("pCO2", "Replicate")),
    "farm/sturgeon_tanks.csv": (437, "Date", "Mass", "Treatment", ("Tank", "FishID")),
    "farm/zebrafish_semicolons.csv": (2020, "Days", "Length", "Condition", ("Tank",)),
    "farm/oyster_sites_cp1252.csv": (267, "date", "mean_mass", "batch", ("batch", "site")),
    "farm/shrimp_samplings.csv": (1878, "sampled_at", "average_weight", "cycle_id", ("cycle_id",)),
    "textbook/croaker.csv": (318, "age", "tl", "sex", ()),
    "textbook/hake_by_sex.csv": (24, "age", "length", "sex", ()),
    "hard/narrow_ages_by_sex.csv": (55, "age", "length", "sex", ()),
    "hard/many_zeros.csv": (27, "time", "size", "", ()),
    "hard/rises_then_falls.csv": (20, "time", "size", "", ()),
    "hard/straight_line.csv": (9, "time", "size", "", ()),
}


@pytest.mark.parametrize("file", GUESSES)
def test_guesses(reference, file):
    draft = Draft.open(Source(file, (reference / file).read_bytes()))
    recipe = draft.recipe
    found = (len(draft.study.measurements), recipe.time, recipe.size, recipe.group, recipe.subject)
    assert found == GUESSES[file]


def test_salmon(reference):
    study, sentence = load_study(reference / "farm/salmon_tagged.csv")
    assert study.units == Units("day", None, "weight")
    assert study.measurements.loc[2].tolist() == [0, 33.87, "5", "722"]
    assert list(study.groups()) == ["5", "16", "17"]
    assert "weight from “w” (unit not stated)" in sentence
    assert "542 left out" in sentence


def test_salmon_dates_agree_with_its_day_numbers(reference):
    by_day, _ = load_study(reference / "farm/salmon_tagged.csv")
    by_date, _ = load_study(reference / "farm/salmon_tagged.csv", Recipe(time="date"))
    assert (by_day.measurements["time"] - by_date.measurements["time"]).abs().max() <= 5


@pytest.mark.parametrize(
    ("file", "group", "note"),
    [
        ("trout_tanks_wide.txt", None, "more such sizes in “gw150B” and “gw150C”"),
        ("oyster_bag_totals.csv", None, "total for the number in “Count”"),
        ("scallop_tank_means.csv", None, "look like means"),
        ("oyster_sites_cp1252.csv", "", "several crops"),
    ],
)
def test_layouts_that_could_mislead_are_pointed_out(reference, file, group, note):
    study, _ = load_study(reference / "farm" / file, Recipe(group=group))
    assert note in study.notes[0]


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("farm/cod_tagged_wide.csv", "a column for each date"),
        ("farm/trout_diet_trial.xlsx", "a start and an end"),
        ("textbook/trout_tagged.csv", "a start and an end"),
        ("farm/shrimp_water.csv", "which column holds the size"),
        ("farm/shrimp_cycles.csv", "which column holds the time"),
    ],
)
def test_other_layouts_are_refused(reference, file, cause):
    with pytest.raises(DataError, match=cause):
        load_study(reference / file)
