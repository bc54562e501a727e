"""A hidden sheet is left out and named, until it is asked for."""

import io
import json
import zipfile
from datetime import date, timedelta

import pytest

from growthcore import DataError, read_table
from growthcore.analyses.settings import Settings
from growthcore.cli import main
from growthcore.project_file import as_project, open_project
from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.describing import tables_in_use
from growthcore.reading.import_state import ImportState
from tests.pages.driving import opened, sound, words
from tests.reading.tables import builders
from tests.reading.tables.builders import Page

NOTE = "The sheet “Old” is hidden in the workbook, and is left out."
DATES = [date(2025, 3, 1) + timedelta(14 * step) for step in range(8)]


def samples(name, gain, hidden=False):
    rows = [[day, gain * (1.5 + step)] for step, day in enumerate(DATES)]
    return Page([["Date", "Weight (g)"], *rows], name, hidden=hidden)


def feed(hidden):
    rows = [[day, 20 + step] for step, day in enumerate(DATES)]
    return Page([["Date", "Feed (kg)"], *rows], "Feed", hidden=hidden)


def state_of(*pages, write=builders.xlsx):
    return ImportState.open(Source("farm.xlsx", write(*pages)))


def with_old_pond(write=builders.xlsx):
    return state_of(samples("Old", 3, True), samples("North", 5), samples("South", 7), write=write)


@pytest.mark.parametrize(
    "write", [builders.xlsx, builders.xlsb, builders.xls, builders.ods, builders.xml2003]
)
def test_it_is_left_out_and_named_even_after_confirming(write):
    state = with_old_pond(write)
    for records in (state.records, state.confirming().records):
        assert set(records.measurements["pond"]) == {"North", "South"}
        assert NOTE in records.notes


def test_the_ways_to_take_it_in():
    state = with_old_pond().confirming()
    assert state.choosing(sheet="Old").records.measurements["size"].min() == 4.5
    everything = state.choosing(hidden_sheets=True).confirming()
    assert len(everything.records.measurements) == 24
    assert NOTE not in everything.records.notes
    assert len(everything.choosing(hidden_sheets=False).records.measurements) == 16
    joined = state_of(samples("Old", 3, True), samples("North", 5)).joining(None, "Old")
    assert len(joined.records.measurements) == 16


def test_it_feeds_the_ledger_only_when_asked():
    state = state_of(samples("North", 5), feed(hidden=True))
    assert "Feed" not in tables_in_use(state.records)
    assert "Feed" in tables_in_use(state.choosing(hidden_sheets=True).records)
    assert "Feed" in tables_in_use(state.choosing(table_roles={"Feed": "feed"}).records)
    assert "Feed" in tables_in_use(state.joining(None, "Feed").records)


@pytest.mark.parametrize("visible", [Page([]), Page([["Farm records"], ["2025"]]), feed(False)])
def test_sizes_that_are_all_hidden_are_said_to_be(visible):
    with pytest.raises(DataError, match="the sheet “Old” is hidden"):
        state_of(visible, samples("Old", 3, True))


def test_read_table_reads_it_only_by_name():
    content = builders.xlsx(Page([]), samples("Old", 3, True))
    with pytest.raises(DataError, match="the sheet “Old” is hidden"):
        read_table(content)
    assert len(read_table(content, "Old")) == 8


def test_version_2_goes_on_reading_it():
    state = with_old_pond().confirming()
    choices = state.recipe.plain()
    del choices["hidden_sheets"]
    recipe = Recipe.from_json(json.dumps({"version": 2, "recipe": choices}))
    assert len(ImportState.of(Files(state.source), recipe).records.measurements) == 24

    project = as_project(state, Settings())
    index = json.loads(zipfile.ZipFile(io.BytesIO(project)).read("project.json"))
    older = builders.edited(project, "project.json", lambda _: json.dumps(index | {"version": 2}))
    assert len(open_project(older)[0].records.measurements) == 24


def test_the_reference_workbook(reference, capsys):
    path = reference / "faults/hidden_sheet.xlsx"
    state = ImportState.open(Source.at(path)).confirming()
    assert state.recipe.sheet == "Samples"
    assert len(state.records.measurements) == len(read_table(path, "Samples"))
    assert main(["forecast", str(path)]) == 0
    assert NOTE in capsys.readouterr().out
    assert main(["fit", str(path), "--hidden-sheets", "--model", "gompertz"]) == 0
    assert "2 tables, on 2 sheets" in capsys.readouterr().out


def test_the_data_page_names_it_and_takes_it_in():
    app = opened(with_old_pond().source, "data.py")
    assert NOTE in words(app)
    box = next(box for box in app.checkbox if box.label == "Read hidden sheets too")
    assert len(sound(box.check().run()).session_state["import"].records.measurements) == 24
