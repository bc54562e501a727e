import codecs

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from growthcore import DataError
from growthcore.reading.tables import read_table
from growthcore.reading.tables.book import Book
from growthcore.reading.tables.table import SetAside

CLEAN = "pond,day,weight\nÉtang,0,1.5\nÉtang,7,2.25\nPeña,14,1250.5\n"
EXPECTED = {"pond": ["Étang", "Étang", "Peña"], "day": [0, 7, 14], "weight": [1.5, 2.25, 1250.5]}


def read(text, **options):
    return read_table(text.encode(), **options)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman"],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    assert read_table(CLEAN.replace("\n", line_end).encode(encoding)).to_dict("list") == EXPECTED


def test_a_guessed_code_page_is_noted():
    table = Book("пруд,day,weight\nПервый пруд,0,1\nВторой пруд,7,2\n".encode("cp1251")).table(None)
    assert table.columns["пруд"].values.tolist() == ["Первый пруд", "Второй пруд"]
    assert "cp1251" in table.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", " ").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.rstrip(),
        "Trial 4, spring 2025\n\n" + CLEAN,
        "Farm:,Santa Rosa,\nStocked:,2025-01-03,\n,,\n" + CLEAN,
        "".join(f",,{line}\n" for line in ["", "", *CLEAN.splitlines()]),
        CLEAN.replace("weight\n", "weight\n,(days),g\n"),
        CLEAN.replace(".5\n", ".5 g\n").replace(",7,", ",Day 7,"),
        CLEAN.replace("1250.5", '"1,250.5"'),
    ],
)
def test_forms_that_read_like_the_clean_file(text):
    assert read(text).to_dict("list") == EXPECTED


def test_rows_keep_the_numbers_that_a_spreadsheet_shows():
    table = read('Title\n\nday,weight,note\n0,1,"two\nlines"\n\n7,2\n14,3,x\n')
    assert table.index.tolist() == [4, 6, 7]
    assert table["weight"].tolist() == [1, 2, 3]


def test_a_path_is_read(tmp_path):
    (tmp_path / "ponds.csv").write_text(CLEAN, encoding="utf-8")
    assert read_table(tmp_path / "ponds.csv").to_dict("list") == EXPECTED
    with pytest.raises(DataError, match="no such file"):
        read_table(tmp_path / "absent.csv")


def test_a_table_with_no_header_keeps_its_first_row():
    assert read("0,1.5\n7,2.5\n").to_dict("list") == {"Column A": [0, 7], "Column B": [1.5, 2.5]}


def test_repeated_names_stay_apart():
    assert list(read("day,w,w\n0,1,2\n7,3,4\n")) == ["day", "w", "w (column C)"]


def test_row_names_written_by_r_do_not_shift_the_header():
    table = read('"day" "weight"\n"1" 0 1.5\n"2" 7 2.5\n')
    assert table[["day", "weight"]].to_dict("list") == {"day": [0, 7], "weight": [1.5, 2.5]}


@pytest.mark.parametrize(
    "last",
    ["Total,21,1254.25", "Mean,7,418.1", ",Average,418.1", "Peña total,,9", "pond,day,weight"],
)
def test_totals_and_repeated_headers_are_left_out_aloud(last):
    with pytest.warns(UserWarning, match="Row 5 was left out"):
        assert read(CLEAN + last).to_dict("list") == EXPECTED


def test_a_totals_row_with_no_label():
    table = Book(b"day,w\n1,2\n2,3\n3,5\n4,6\n5,7\n15,23\n").table(None)
    assert table.reasons.to_dict() == {7: SetAside.SUMMARY}


def test_names_and_notes_that_sound_like_totals_are_data():
    text = "density,day,w,note\nBaja,0,1,\nBaja,7,2,total loss\nMedia,0,1,\nMedia,7,3,\n"
    assert len(read(text)) == 4


def test_a_remark_beside_the_table_is_harmless():
    assert read("day,w\n0,1.5\n7,2.5,weighed twice\n14,4\n")["w"].tolist() == [1.5, 2.5, 4]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"day,weight\n", "No column of numbers"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a spreadsheet"),
        (b"<html><p>Sign in", "web page"),
        (codecs.BOM_UTF16_LE + b"d\x00a", "cut short"),
        (b"day,weight\n1,1,5\n2,2,5\n", "Row 2 has 3 cells"),
        (b"day,weight,pond\n0,1,A\n7,2,5,A\n14,3,A\n", "Row 3 has 4 cells"),
        (b"pond day weight\nA 0 1\nA 7\nA 14 3\n", "Row 3 has 2 cells"),
        (b'day,w,pond\n0,1,A\n7,2,"\n14,3,"\n21,4,A\n', "Row 3 opens a quotation mark"),
        (b'day,pond,w\n0,A,1\n7,"A,2\n14,A,3\n21,A,4\n', "quotation mark"),
        (b"day,w\n0,1\n7,2\n\nw,day\n3,14\n4,21\n", "second table .* row 5"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(content, cause):
    with pytest.raises(DataError, match=cause):
        read_table(content)


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(st.binary() | st.text('019,;.\t\n\r" -/agé').map(str.encode))
def test_arbitrary_bytes_give_a_table_or_a_data_error(content):
    try:
        table = read_table(content)
    except DataError:
        return
    assert isinstance(table, pd.DataFrame)
    assert len(table) > 0


def test_a_first_row_of_crosses_is_not_the_header():
    table = read_table(b"Pond,Week 1,Week 2\nA,x,x\nB,2.1,3.2\nC,2.2,3.1\nD,2.0,3.3\n")
    assert list(table.columns) == ["Pond", "Week 1", "Week 2"]
