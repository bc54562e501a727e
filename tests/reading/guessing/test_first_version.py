"""What release 4c091d7 saved gives the rows that it gave, also where it had guessed wrongly."""

import io
import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import growthcore as gc
from growthcore.project_file import as_project, open_project
from growthcore.records.tables import measurements_of

SAVED = zipfile.ZipFile(Path(__file__).with_name("version_1.zip"))
CASES = sorted({name.split("/")[0] for name in SAVED.namelist()})
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def is_as_saved(rows, case):
    saved = SAVED.read(f"{case}/rows").decode()
    return rows.to_csv() == saved and rows.attrs == json.loads(SAVED.read(f"{case}/units"))


def unpacked(case, folder):
    paths = []
    with zipfile.ZipFile(io.BytesIO(SAVED.read(f"{case}/project"))) as project:
        for entry in json.loads(project.read("project.json"))["files"]:
            paths.append(folder / entry["name"])
            paths[-1].write_bytes(project.read(entry["member"]))
    return paths


@pytest.mark.parametrize("case", CASES)
@pytest.mark.sweep(10)
def test_a_project_an_import_and_its_arguments_give_the_same_rows(case, tmp_path):
    import_state, settings = open_project(SAVED.read(f"{case}/project"))
    assert is_as_saved(measurements_of(import_state.records), case)
    again, _ = open_project(as_project(import_state, settings))
    assert is_as_saved(measurements_of(again.records), case)

    main, *_ = unpacked(case, tmp_path)
    (recipe := tmp_path / "import.json").write_bytes(SAVED.read(f"{case}/import"))
    assert is_as_saved(gc.read_measurements(main, recipe=recipe), case)
    arguments = json.loads(recipe.read_bytes())["recipe"]
    assert is_as_saved(gc.read_measurements(main, **arguments), case)


@pytest.mark.parametrize("case", ["turkish_total", "sheet_for_each_pond", "names_typed_carelessly"])
def test_some_of_them_were_misread(case, tmp_path):
    today = gc.read_measurements(unpacked(case, tmp_path)[0])
    then = pd.read_csv(io.BytesIO(SAVED.read(f"{case}/rows")))
    ponds = [rows["pond"].nunique() if "pond" in rows else 0 for rows in (today, then)]
    assert ponds[0] != ponds[1]
