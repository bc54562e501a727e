import io

import pandas as pd
import pytest

import growthcore as gc
from growthcore.analyses.settings import Settings
from growthcore.presenting.contents import Contents
from growthcore.presenting.export.spreadsheets import as_mended
from growthcore.project import Project
from growthcore.project_file import as_project, open_project
from growthcore.reading.building.files import Source
from growthcore.reading.editing import blank_table, renamed, typed_into, undone
from growthcore.reading.import_state import ImportState
from growthcore.reading.renewing import renewed

LONG = "Day;Weight (g)\n0;10,5\n7;14,2\n14;191\n21;25,3\n"
WIDE = pd.DataFrame(
    {"Pond": list("ABC"), **{f"Day {d}": [d + 5.5, d + 6.5, d + 7.5] for d in (0, 7, 14)}}
)


def sizes(import_state):
    return import_state.finished().measurements["size"].tolist()


def mended():
    first = typed_into(
        ImportState.open(Source("a.csv", LONG.encode())), None, None, {(4, 1): " 19,1"}
    )
    return typed_into(first, None, None, {(6, 0): "28", (6, 1): "31", (2, 0): "0"})


def test_edits_are_read_listed_undone_and_repeated_by_a_script():
    import_state = mended()
    assert sizes(import_state) == [10.5, 14.2, 19.1, 25.3, 31]
    assert sizes(undone(import_state)) == sizes(import_state)[:4]
    assert sizes(undone(import_state, everything=True)) == [10.5, 14.2, 191, 25.3]
    listed = Contents(Project(import_state, Settings(reported=()))).tables()["Data, Cells edited"]
    assert listed.to_numpy().tolist() == [["B4", "191", "19,1"], ["A6", "", "28"], ["B6", "", "31"]]
    choices = import_state.recipe.settled()
    assert gc.read_measurements(LONG.encode(), **choices)["size"].tolist() == sizes(import_state)
    assert sizes(ImportState.open(Source(*as_mended(import_state.source)))) == sizes(import_state)
    with pytest.raises(gc.DataError, match="B4 was edited from “191”, but this file has “20”"):
        gc.read_measurements(LONG.replace("191", "20").encode(), **choices)


def test_steps_that_arrive_together_are_undone_one_by_one():
    import_state = typed_into(mended(), None, None, {(6, 1): "3"}, {(6, 1): "32"}, {(6, 1): "32"})
    assert [sizes(state)[-1] for state in (import_state, undone(import_state))] == [32, 3]


def test_edits_outlive_other_choices():
    import_state = mended()
    for changed in (
        import_state.choosing(layout="long"),
        import_state.confirming(import_state.readings[0]),
        import_state.choosing(size_unit="kg"),
    ):
        assert sizes(changed) == sizes(import_state)


def test_a_newer_copy_keeps_the_edits_whose_rows_it_left_alone():
    import_state, said = renewed(mended(), Source("a.csv", f"{LONG}28;30,8\n".encode()))
    assert sizes(import_state) == [10.5, 14.2, 19.1, 25.3, 30.8]
    assert "2 edits" in said


def test_a_new_sampling_may_be_a_new_column_of_a_saved_workbook():
    content = io.BytesIO()
    WIDE.to_excel(content, sheet_name="Ponds", index=False, engine="xlsxwriter")
    saved = ImportState.open(Source("w.xlsx", content.getvalue())).confirming()
    column = {(row, 4): text for row, text in enumerate(["Day 21", "26.5", "27.5", "28.5"], 1)}
    import_state = typed_into(open_project(as_project(saved, Settings()))[0], None, "Ponds", column)
    assert len(sizes(import_state)) == 12
    assert sizes(ImportState.open(Source(*as_mended(import_state.source)))) == sizes(import_state)


def test_an_empty_grid_grows_into_a_farm_across_a_save():
    import_state = blank_table()
    for pond, first in (("A", 2), ("B", 6)):
        import_state = open_project(as_project(import_state, Settings()), unfinished=True)[0]
        rows = [(f"2025-03-{day:02}", pond, f"{day + first}.5") for day in (1, 8, 15, 22)]
        typed = {(first + r, c): text for r, row in enumerate(rows) for c, text in enumerate(row)}
        import_state = typed_into(import_state, None, None, typed)
    assert import_state.finished().measurements["pond"].tolist() == list("AAAABBBB")
    named = renamed(renamed(import_state, " North  ponds "), " ")
    assert (named.finished().name, sizes(named)) == ("North ponds", sizes(import_state))


def wide():
    return ImportState.open(
        Source("w.csv", WIDE.assign(**{"Day 21": WIDE["Day 14"] + 7}).to_csv(index=False).encode())
    )


def test_an_exclusion_stays_on_its_measurement_when_a_column_is_cleared():
    rows = wide().finished().measurements
    import_state = wide().choosing(excluded=tuple(map(int, rows.index[rows["size"] == 20.5])))
    import_state = typed_into(import_state, None, None, {(row, 1): "" for row in range(1, 5)})
    assert import_state.finished().excluded["size"].tolist() == [20.5]
    assert undone(import_state).finished().excluded["size"].tolist() == [20.5]


def test_a_confirmed_reading_takes_in_a_new_column_and_a_corrected_header():
    import_state = typed_into(wide().confirming(), None, None, {(1, 5): "Day 28"}).confirming()
    import_state = typed_into(import_state, None, None, {(2, 5): "33", (3, 5): "34"})
    assert len(sizes(import_state)) == 14
    import_state = typed_into(import_state.confirming(), None, None, {(1, 5): "Day 29"})
    assert import_state.finished().measurements["time"].max() == 29
    in_kg = typed_into(mended().confirming(), None, None, {(1, 1): "Weight (kg)"})
    assert in_kg.finished().units.size == "kg"
