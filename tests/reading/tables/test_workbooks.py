import io
import zipfile
from datetime import date, datetime

import pandas as pd
import pytest
import xlsxwriter
import xlwt

from growthcore import DataError
from growthcore.reading.tables import read_table


def workbook(fill):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy"}) as book:
        fill(book)
    return content.getvalue()


@pytest.fixture
def farm():
    def fill(book):
        book.add_worksheet("Cover").write("A1", "Growth trial")
        sheet = book.add_worksheet("Samples")
        sheet.merge_range("C1:F1", "Spring crop", None)
        sheet.write_row("C3", ["Pond", "Tag", "Date", "Weight"])
        sheet.merge_range("C4:C5", "A", None)
        sheet.write_row("D4", ["007", date(2025, 4, 3), 1.125])
        sheet.write_row("D5", ["008", date(2025, 5, 3), "2,5"])
        other = book.add_worksheet("Water")
        other.write_row("A1", ["Day", "Oxygen"])
        other.write_row("A2", [1, 6.125])

    return workbook(fill)


def test_the_first_sheet_with_a_table_is_read(farm):
    table = read_table(farm)
    assert table.index.tolist() == [4, 5]
    assert table.to_dict("list") == {
        "Pond": ["A", "A"],
        "Tag": ["007", "008"],
        "Date": [pd.Timestamp("2025-04-03"), pd.Timestamp("2025-05-03")],
        "Weight": [1.125, 2.5],
    }


def test_a_sheet_is_chosen_by_name(farm):
    assert read_table(farm, "Water").to_dict("list") == {"Day": [1], "Oxygen": [6.125]}
    with pytest.raises(DataError, match="Choose “Cover”, “Samples” or “Water”"):
        read_table(farm, "Feed")


def test_a_truncated_workbook_is_refused(farm):
    with pytest.raises(DataError, match="cut short"):
        read_table(farm[: len(farm) // 2])


def test_a_protected_workbook_is_named_as_such():
    content = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le")
    with pytest.raises(DataError, match="password"):
        read_table(content)


def test_opendocument():
    def row(kind, *values):
        cell = (
            '<table:table-cell office:value-type="{0}" {1}><text:p>{2}</text:p></table:table-cell>'
        )
        cells = (cell.format(kind, f'office:value="{v}"' * (kind == "float"), v) for v in values)
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    rows = row("string", "Day", "Weight") + row("float", 0, 1.125) + row("float", 7, 2.375)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
    assert read_table(content.getvalue()).to_dict("list") == {
        "Day": [0, 7],
        "Weight": [1.125, 2.375],
    }


def test_an_opendocument_row_repeated_a_million_times_is_refused():
    cell = '<table:table-cell table:number-columns-repeated="900" office:value="1"/>'
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
        archive.writestr("content.xml", f"<table:table>{row}</table:table>")
    with pytest.raises(DataError, match="limit is"):
        read_table(content.getvalue())


def test_an_old_excel_workbook():
    workbook, content = xlwt.Workbook(), io.BytesIO()
    sheet, day = workbook.add_sheet("Growth"), xlwt.easyxf(num_format_str="dd/mm/yy")
    for column, header in enumerate(["Date", "Pond", "Weight"], 2):
        sheet.write(2, column, header)
    for row in (3, 4):
        sheet.write(row, 2, date(2025, 4, row), day)
        sheet.write(row, 3, "007")
        sheet.write(row, 4, row + 0.125)
    workbook.save(content)
    table = read_table(content.getvalue())
    assert table.loc[5].tolist() == [datetime(2025, 4, 4), "007", 4.125]
