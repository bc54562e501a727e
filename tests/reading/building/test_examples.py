import runpy
import tomllib
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from growthcore import DataError
from growthcore.reading.building.files import Source
from growthcore.reading.examples import EXAMPLES
from growthcore.reading.import_state import ImportState
from growthcore.reading.template import blank_template

ROOT = Path(__file__).resolve().parents[3]
EXPECTED = {
    "Shrimp ponds": (156, 3, "Time (days)", "Weight (g)"),
    "Tilapia ponds": (390, 30, "Days since first sampling", "Length (cm)"),
    "Seabass nursery": (780, 0, "Age (days)", "Length (mm)"),
    "Red drum": (500, 0, "Age (years)", "Length (in)"),
    "Lysine doses": (90, 18, "Time (days)", "Weight (g)"),
    "Trout year": (97, 5, "Days since first sampling", "Weight (g)"),
    "Shrimp farm": (371, 35, "Time (days)", "Weight (g)"),
}


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.title)
def test_examples_open_with_no_choices_and_say_that_they_are_simulated(example):
    records = ImportState.open(example.source()).records
    found = (
        len(records.measurements),
        len(records.groups()),
        records.time_label,
        records.size_label,
    )
    assert found == EXPECTED[example.title]
    assert records.simulated
    assert "simulated" in records.name


def test_the_files_are_what_the_script_writes(tmp_path):
    runpy.run_path(ROOT / "data" / "simulate.py")["write_examples"](tmp_path)
    written = {path.name: content_of(path) for path in tmp_path.iterdir()}
    assert written == {example.file: content_of(example.path) for example in EXAMPLES}


def content_of(path):
    if path.suffix == ".csv":
        return path.read_text()
    workbook = CalamineWorkbook.from_path(path)
    return {name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names}


def test_the_wheel_lists_every_example():
    build = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    included = build["targets"]["wheel"]["force-include"]
    for example in EXAMPLES:
        assert included[f"data/{example.file}"] == f"growthcore/_app/data/{example.file}"


def test_the_template_needs_no_choices_once_filled_in(tmp_path):
    (tmp_path / "template.xlsx").write_bytes(blank_template())
    [header] = (
        CalamineWorkbook.from_path(tmp_path / "template.xlsx").get_sheet_by_index(0).to_python()
    )
    filled = ",".join(header) + "\n2025-03-03,A,,5\n2025-03-10,A,,6\n"
    records = ImportState.open(Source("filled", filled.encode())).records
    assert records.size_label == "Length (cm)"
    assert records.measurements["time"].tolist() == [0, 7]
    with pytest.raises(DataError, match="one row for each measurement"):
        ImportState.open(Source("blank", blank_template()))
