"""A cell means the same in every format."""

import contextlib
import random
import tracemalloc
from datetime import date

import pytest

from growthcore import DataError
from growthcore.reading.tables import limits
from growthcore.reading.tables.formats.values import kind_of
from growthcore.reading.tables.grid import UNCALCULATED
from growthcore.reading.tables.workbook import Workbook, is_workbook
from tests.reading.tables import builders
from tests.reading.tables.builders import CLOCK, FORMULA, HOURS, LITERAL, PERCENT, Page, Shown

SPREADSHEETS = [builders.xlsx, builders.xlsb, builders.xls, builders.ods, builders.xml2003]
spreadsheets = pytest.mark.parametrize("write", SPREADSHEETS)
every_format = pytest.mark.parametrize("write", [*SPREADSHEETS, builders.html])


def first_grid(content):
    assert is_workbook(content)
    book = Workbook(content)
    return book.grid(book.sheets[0])


def rows(frame):
    return frame.to_numpy().tolist()


@every_format
def test_values_are_text_at_full_precision_in_their_own_places(write):
    grid = first_grid(write(Page([[], [None, " Étang ", "007", 1 / 3, 12, date(2025, 4, 3)]])))
    assert rows(grid.cells) == [["Étang", "007", "0.3333333333333333", "12", "2025-04-03"]]
    assert rows(grid.stored_numbers) == [[False, False, True, True, False]]
    assert (list(grid.cells.index), list(grid.cells.columns)) == ([2], [1, 2, 3, 4, 5])
    assert (grid.merged, grid.notes) == (None, ())


@every_format
def test_a_percentage_is_the_number_that_the_sheet_shows(write):
    shares = [Shown(share, PERCENT) for share in (0.2, 0.07, 0.123456, 0, 1)]
    grid = first_grid(write(Page([[*shares, Shown(-0.29, "0.0%;[Red]-0.0%"), Shown(20, LITERAL)]])))
    assert rows(grid.cells) == [["20%", "7%", "12.3456%", "0%", "100%", "-29%", "20"]]
    assert grid.stored_numbers.all(axis=None)


@every_format
def test_a_duration_is_in_days_and_a_time_of_day_is_not(write):
    ages = [Shown(days, HOURS) for days in (0, 0.5, 1.5, 70)]
    grid = first_grid(write(Page([[*ages, Shown(0.5, CLOCK)]])))
    assert rows(grid.cells) == [["0 d", "0.5 d", "1.5 d", "70 d", "12:00:00"]]
    assert rows(grid.stored_numbers) == [[True, True, True, True, False]]


@every_format
def test_an_error_is_its_code_even_at_the_edge(write):
    grid = first_grid(write(Page([["#REF!", 1], ["A", "#N/A"], [None, "#DIV/0!"]])))
    assert rows(grid.cells) == [["#REF!", "1"], ["A", "#N/A"], ["", "#DIV/0!"]]
    assert grid.stored_numbers.sum(axis=None) == 1


@every_format
def test_a_formula_with_no_result_is_neither_blank_nor_zero(write):
    grid = first_grid(write(Page([[0, FORMULA], [FORMULA, FORMULA]])))
    assert rows(grid.cells) == [["0", UNCALCULATED], [UNCALCULATED, UNCALCULATED]]
    assert rows(grid.stored_numbers) == [[True, False], [False, False]]


@every_format
def test_merged_cells_repeat_every_kind_of_value_and_are_marked(write):
    top = ["A", 12, 2.5, Shown(0.2, PERCENT), date(2025, 4, 3), "#N/A", None]
    merges = [(column, 0, 1) for column in range(7)]
    grid = first_grid(write(Page([[*top, 1], [None] * 7 + [2], [None] * 7 + [3]], merges=merges)))
    shown = ["A", "12", "2.5", "20%", "2025-04-03", "#N/A", ""]
    assert rows(grid.cells) == [[*shown, "1"], [*shown, "2"], [""] * 7 + ["3"]]
    assert rows(grid.merged) == [[False] * 8, [True] * 6 + [False] * 2, [False] * 8]
    assert rows(grid.stored_numbers)[1] == rows(grid.stored_numbers)[0]


@every_format
def test_hidden_rows_and_columns_are_used_and_named(write):
    table = [[1, 2, None, 3]] * 5 + [[], [1, 2, None, 3]]
    grid = first_grid(write(Page(table, hidden_rows=(1, 2, 4, 5), hidden_columns=(1, 2))))
    assert (grid.cells[1] == "2").sum() == 6
    assert grid.notes == (
        "Rows 2–3 and 5 are hidden in the sheet, and are used like any other.",
        "Column B is hidden in the sheet, and is used like any other.",
    )


@spreadsheets
def test_hidden_sheets_come_last_and_any_can_be_read_twice(write):
    book = Workbook(write(Page([[1]], "Old", hidden=True), Page([[2]], "New"), Page([], "Empty")))
    assert book.sheets == ("New", "Empty", "Old")
    assert [rows(book.grid(name).cells) for name in book.sheets * 2] == [[["2"]], [], [["1"]]] * 2
    with pytest.raises(DataError, match="Choose “New”, “Empty” or “Old”"):
        book.grid("Feed")


@spreadsheets
def test_far_stray_cells_are_passed_over_with_a_note(write):
    row, column, name = (65_535, 255, "IV") if write is builders.xls else (2**20 - 1, 16_383, "XFD")
    strays = {(0, column): Shown(0.5, PERCENT), (row, 0): "#REF!", (row, column): FORMULA}
    grid = first_grid(write(Page([["Day", "Weight"], [0, 1.5], [7, 2.5]], more=strays)))
    assert rows(grid.cells) == [["Day", "Weight"], ["0", "1.5"], ["7", "2.5"]]
    assert grid.notes == (
        f"Cells {name}1, A{row + 1} and {name}{row + 1} lie far from the table, and were passed "
        "over.",
    )


@spreadsheets
def test_a_sheet_that_is_too_large_is_refused_alone_and_cheaply(write):
    scattered = {(250 * n, n): 1 for n in range(250)}
    content = write(Page([], "Notes", more=scattered), Page([[1]]))
    tracemalloc.start()
    try:
        book = Workbook(content)
        with pytest.raises(DataError, match=r"reaches to cell IP62251.*Delete any stray cells"):
            book.grid("Notes")
        assert tracemalloc.get_traced_memory()[1] < 30 * 2**20
    finally:
        tracemalloc.stop()
    assert rows(book.grid("Samples").cells) == [["1"]]


@pytest.mark.parametrize("write", [builders.xlsx, builders.xlsb])
def test_a_sheet_that_unpacks_too_far_is_refused_alone(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED", 20_000)
    book = Workbook(write(Page([[1, 2]] * 1_000, "Log"), Page([[1]])))
    with pytest.raises(DataError, match="unpacks to more than"):
        book.grid("Log")
    assert rows(book.grid("Samples").cells) == [["1"]]


@spreadsheets
def test_a_file_cut_short_is_refused(write):
    content = write(Page([["Day", "Weight"]] + [[day, 1.5] for day in range(300)]))
    with pytest.raises(DataError, match="cut short"):
        first_grid(content[: len(content) // 2])


@every_format
def test_damage_gives_a_grid_or_a_data_error(write):
    content = write(Page([["A", Shown(0.2, PERCENT)], [None, FORMULA]], merges=[(0, 0, 1)]))
    chance = random.Random(1)
    for _ in range(100):
        damaged = bytearray(content)
        for _ in range(3):
            damaged[chance.randrange(len(damaged))] = chance.randrange(256)
        with contextlib.suppress(DataError):
            book = Workbook(bytes(damaged))
            assert all(book.grid(name).cells.notna().all(axis=None) for name in book.sheets)


@pytest.mark.parametrize(
    ("kind", "codes"),
    [
        ("plain", ["General", "0.00E+00", r"0\%", '0.0 "days"', "0_%", "[Red]0;[$-409]0", "@"]),
        ("percent", ["0%", "#,##0.00 %", '[Blue]0.0%" a day"']),
        ("duration", ["[h]:mm", "[HH]:MM:SS", "[mm]:ss", "[Red][s]"]),
        ("date", ["d-mmm", "[$-F800]dddd", "h:mm AM/PM", 'yyyy"年"']),
    ],
)
def test_the_kind_of_a_number_format(kind, codes):
    assert {code: kind_of(code) for code in codes} == dict.fromkeys(codes, kind)
