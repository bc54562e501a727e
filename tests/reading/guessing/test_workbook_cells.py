"""Cells that mean more than their value, all the way to the measurements."""

import pytest

import growthcore as gc
from tests.loading import load


@pytest.fixture
def folder(reference):
    return reference / "workbooks"


@pytest.mark.parametrize(("name", "column"), [("cv_percent", "sd"), ("error_block", "pond")])
def test_a_workbook_reads_as_its_csv_does(folder, name, column):
    book, text = (load(folder / f"{name}.{end}").records.measurements for end in ("xlsx", "csv"))
    assert book[["time", "size", column]].equals(text[["time", "size", column]])


def test_error_cells_are_not_filled_down(folder):
    assert len(load(folder / "error_block.xlsx").records.measurements) == 69


def test_a_merged_weight_counts_once(folder):
    records = load(folder / "merged_weight.xlsx").records
    assert len(records.measurements) == 24
    assert set(records.left_out["reason"]) == {"The size is merged with the row above"}


@pytest.mark.parametrize(
    "file", ["stray_on_other_sheet.xlsx", "duration.xlsx", "html.xls", "xml2003.xls"]
)
def test_it_is_read_as_growth(folder, file):
    records = load(folder / file).records
    assert not records.doubts
    assert records.measurements["time"].corr(records.measurements["size"]) > 0.9


def test_durations_are_days(folder):
    assert load(folder / "duration.xlsx").records.units.time == "day"


def test_formulas_with_no_results_say_what_to_do(folder):
    with pytest.raises(gc.DataError, match="Open and save the file"):
        load(folder / "uncalculated.xlsx")


def test_hidden_rows_are_used_and_told(folder):
    records = load(folder / "hidden_rows.xlsx").records
    assert records.left_out.empty
    assert "hidden" in " ".join(records.notes)
