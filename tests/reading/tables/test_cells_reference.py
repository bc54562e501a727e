"""The reference workbooks, whose cells mean more than their values."""

import subprocess
import sys

import pytest

from growthcore.reading.tables.delimited import split_text
from growthcore.reading.tables.grid import UNCALCULATED
from growthcore.reading.tables.workbook import Workbook


@pytest.fixture
def grid(reference):
    def first_sheet(name):
        book = Workbook((reference / "workbooks" / name).read_bytes())
        return book.grid(book.sheets[0])

    return first_sheet


@pytest.mark.parametrize("name", ["cv_percent", "error_block"])
def test_a_sheet_has_the_cells_of_its_csv(grid, reference, name):
    text = split_text((reference / "workbooks" / f"{name}.csv").read_text())
    expected = text.cells.replace(r"\.0$", "", regex=True)
    assert grid(f"{name}.xlsx").cells.to_dict() == expected.to_dict()


def test_a_merged_weight_is_marked_where_it_repeats(grid):
    sheet = grid("merged_weight.xlsx")
    (weight,) = sheet.cells.columns[sheet.cells.iloc[0].str.contains("eight")]
    assert (sheet.stored_numbers[weight] & ~sheet.merged[weight]).sum() == 24


def test_a_stray_cell_on_another_sheet_is_harmless(reference):
    book = Workbook((reference / "workbooks" / "stray_on_other_sheet.xlsx").read_bytes())
    assert any(book.grid(name).stored_numbers.any(axis=None) for name in book.sheets)


def test_a_stray_cell_in_a_binary_workbook_costs_no_memory(reference):
    script = """
import pathlib, resource, sys
from growthcore.reading.tables.workbook import Workbook
book = Workbook(pathlib.Path(sys.argv[1]).read_bytes())
grid = book.grid(book.sheets[0])
assert list(grid.cells.iloc[0]) == ["Day", "Weight (g)"] and "far from" in grid.notes[0]
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""
    # A child inherits its parent's peak, so a small process stands between this one and it.
    launch = "import subprocess, sys; sys.exit(subprocess.call([sys.executable, *sys.argv[1:]]))"
    path = reference / "workbooks" / "stray_cell.xlsb"
    peak = int(subprocess.check_output([sys.executable, "-c", launch, "-c", script, path]))
    assert peak * (1 if sys.platform == "darwin" else 1_024) < 300e6


def test_ages_in_hours_are_days(grid):
    assert grid("duration.xlsx").cells[0].tolist()[1:4] == ["0.5 d", "1 d", "1.5 d"]


def test_formulas_with_no_value(grid):
    assert set(grid("uncalculated.xlsx").cells[2].iloc[1:]) == {UNCALCULATED}


@pytest.mark.parametrize("name", ["html.xls", "xml2003.xls"])
def test_exports_that_only_call_themselves_xls(grid, name):
    assert grid(name).cells.head(2).to_numpy().tolist() == [
        ["Pond", "Date", "Weight (g)"],
        ["P1", "2025-03-05", "0.82"],
    ]


def test_hidden_rows(grid):
    sheet = grid("hidden_rows.xlsx")
    assert sheet.cells.loc[4:5, 2].tolist() == ["2.99", "4.5"]
    assert "4–5" in sheet.notes[0]
