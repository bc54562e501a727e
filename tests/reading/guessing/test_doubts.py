import json
import re

import pandas as pd
import pytest

import growthcore as gc
from growthcore.analyses.settings import Settings
from growthcore.cli import main
from growthcore.presenting.contents import Contents
from growthcore.presenting.export.document import as_html
from growthcore.project import Project
from growthcore.project_file import as_project, open_project
from growthcore.reading.building.files import Source
from growthcore.reading.import_state import ImportState
from growthcore.reading.renewing import renewed
from tests import farms
from tests.loading import load
from tests.reading.guessing.records import LAYOUTS, simulated_farm, table, text, workbook
from tests.reading.guessing.test_layouts import assert_holds, read

FARM = simulated_farm(0)
CUT_SHORT = text(table(FARM.means, day="sem", pond="Pond", weight="Peso (g)"))


def test_a_word_cut_short_is_asked_about_until_it_is_settled():
    best = gc.readings(CUT_SHORT)[0]
    assert best.doubts == ("Is “sem” the time, in weeks?",)
    assert (
        str(best)
        == "Time is from “sem” (weeks). Weight is from “Peso (g)” (g). Ponds are from “Pond”."
    )
    with pytest.warns(UserWarning, match="unconfirmed. Is “sem” the time, in weeks?"):
        assert gc.read_measurements(CUT_SHORT).attrs["doubts"] == best.doubts
    assert gc.readings(CUT_SHORT, time="sem")[0].doubts == ()
    assert "doubts" not in gc.read_measurements(CUT_SHORT, **best.choices).attrs


def test_doubts_reach_the_report_and_outlive_a_project():
    import_state, settings = open_project(as_project(load(CUT_SHORT), Settings()))
    assert "unconfirmed, and so is every result below. Is “sem”" in as_html(
        Contents(Project(import_state, settings))
    )
    assert "unconfirmed" not in as_html(Contents(Project(import_state.confirming(), settings)))


def test_two_sheets_that_both_hold_growth_are_rivals():
    sheets = {
        "Spring": table(FARM.means, day="Day", pond="Pond", weight="Weight (g)"),
        "Autumn": table(simulated_farm(1).means, date="Date", pond="Cage", weight="ABW"),
    }
    best, second, *_ = gc.readings(workbook(sheets))
    assert best.doubts == ("Are the sizes on the sheet “Spring”, or on “Autumn”?",)
    assert second.choices["sheet"] == "Autumn"
    assert second.doubts


def test_crops_that_follow_one_another_are_told_apart_in_ponds_and_else_asked_about():
    later = FARM.means.assign(day=FARM.means["day"] + FARM.days[-1] + 14)
    content = text(table(pd.concat([FARM.means, later]), day="Day", pond="Pond", weight="Weight"))
    assert not gc.readings(content)[0].doubts
    rows = read(content)
    assert rows["pond"].nunique() == 2 * rows["place"].nunique()
    assert rows["time"].max() == FARM.days[-1]
    pooled = text(table(pd.concat([FARM.means, later]), day="Day", weight="Weight"))
    assert "several crops" in gc.readings(pooled)[0].doubts[0]


def test_the_order_of_dates_is_settled_by_growth_or_offered_both_ways():
    dates = ["05/03/2025", "12/03/2025", "02/04/2025", "09/04/2025", "07/05/2025"]
    content = text([["Date", "Weight"], *zip(dates, [1, 2, 5, 6, 10], strict=True)])
    assert read(content)["time"].tolist() == [0, 7, 28, 35, 63]
    either = gc.readings(b"Date,Weight\n01/02/2025,1\n01/03/2025,2\n01/04/2025,4\n")
    assert [reading.choices["date_order"] for reading in either] == ["dmy", "mdy"]
    assert all("Which date" in reading.doubts[0] for reading in either)


@pytest.mark.parametrize(("apart", "origin"), [("stocked", "pond"), ("sampled", "file")])
def test_dates_count_from_where_the_sizes_line_up(apart, origin):
    rows = FARM.means
    if apart == "stocked":
        late = pd.to_timedelta(40 * (rows["pond"] == "Pond 1"), unit="D")
        rows = rows.assign(date=(pd.to_datetime(rows["date"]) + late).dt.date)
    else:
        rows = rows[(rows["diet"] == "A") | (rows["day"] > FARM.days[1])]
    content = text(table(rows, date="Date", diet="Diet", pond="Pond", weight="Weight"))
    assert gc.readings(content)[0].choices["origin"] == origin
    assert_holds(read(content), rows)


def test_every_treatment_and_the_block_are_kept():
    cells = [(d, s, b) for d in ("Soy", "Fish") for s in ("Low", "High") for b in (1, 2, 3)]
    rows = [[day, n, *cell, 5 + day + n / 9] for n, cell in enumerate(cells) for day in (0, 7, 14)]
    content = text([["Day", "Tank", "Diet", "Density", "Block", "Weight (g)"], *rows])
    records = load(content).records
    assert records.factors.nunique().to_dict() == {"Diet": 2, "Density": 2}
    assert records.measurements[["pond", "block"]].nunique().tolist() == [12, 3]
    assert {"Diet", "Density", "block"} <= set(read(content))


def test_spellings_are_merged_and_told_unless_case_is_all_there_is():
    content, _ = LAYOUTS["names_typed_carelessly"](simulated_farm(0))
    assert "are taken as one" in " ".join(load(content).records.notes)
    rows = [[day, name, day + 1] for name in ("AA", "Aa", "aa") for day in (0, 7, 14)]
    assert read(text([["Day", "Group", "Weight"], *rows]))["group"].nunique() == 3


@pytest.mark.parametrize(
    ("content", "given"),
    [
        (b"Tank,Day 0,Day 7,Day 14\nA,1,2,3\nB,2,3,4\n", {"size": "mass"}),
        (b"Tank,Day 0,Day 7,Day 14\nA,9,5,3\nB,8,3,1\n", {}),
        (b"Tank,Day 0,Day 7,Day 14\nA,9,5,3\nB,8,3,1\n", {"layout": "times"}),
    ],
)
def test_a_refusal_names_only_the_files_own_columns(content, given):
    with pytest.raises(gc.DataError) as refusal:
        gc.readings(content, **given)
    named = set(re.findall("“(.*?)”", str(refusal.value))) - set(given.values())
    assert named
    assert named <= {"Tank", "Day 0", "Day 7", "Day 14"}


@pytest.mark.parametrize("name", ["dates_across", "sheet_for_each_date", "blocks_for_each_pond"])
def test_a_saved_reading_takes_in_what_a_newer_copy_adds(name):
    earlier = simulated_farm(0)
    earlier.animals = earlier.animals.query(f"day < {FARM.days[-1]} and pond != 'Pond 2'")
    import_state = ImportState.open(Source("farm", LAYOUTS[name](earlier)[0])).confirming()
    content, truth = LAYOUTS[name](FARM)
    assert len(renewed(import_state, Source("farm", content))[0].records.measurements) == len(truth)


def test_the_command_line_lists_readings_and_takes_one(tmp_path, capsys):
    file = tmp_path / "farm.csv"
    file.write_bytes(text(table(FARM.means, day="sem", weight="Peso (g)", length="Talla (cm)")))
    assert main(["read", str(file), "--json"]) == 0
    first, second = json.loads(capsys.readouterr().out)[:2]
    assert (first["doubts"], second["choices"]["size"]) == (
        ["Is “sem” the time, in weeks?"],
        "Talla (cm)",
    )
    main(["fit", str(file), "--model", "linear"])
    assert "unconfirmed. Is “sem” the time, in weeks?" in capsys.readouterr().out
    main(["fit", str(file), "--model", "linear", "--reading", "2"])
    printed = capsys.readouterr().out
    assert "Length is from “Talla (cm)”" in printed
    assert "unconfirmed" not in printed
    assert main(["fit", str(file), "--reading", "9"]) == 2
    assert "there is no reading 9" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["Harvests", "Harvests and prices"])
def test_harvests_are_not_taken_for_samplings_without_a_question(name):
    days = farms.farm_days()
    tables = farms.sheets(days)
    harvests = tables.pop("Harvests")
    tables[name] = harvests.assign(
        **{"Mean weight (g)": 1000 * harvests["Harvest (kg)"] / harvests["Number harvested"]}
    )
    assert farms.opened(farms.workbook(tables)).records.doubts == ()

    tables["Samplings"] = tables["Samplings"].assign(**{"ABW (g)": None})
    state = farms.opened(farms.workbook(tables))
    assert state.recipe.sheet == name
    assert "It seems to list harvests" in state.records.doubts[0]
    assert state.confirming().records.doubts == ()
