"""A unit in a format makes no date, and a date is the same in either system of dates."""

import pytest

from growthcore.reading.tables.formats.values import kind_of
from growthcore.reading.tables.workbook import Workbook
from tests.reading.tables import builders
from tests.reading.tables.builders import DAY, Page, Shown

WITH_UNITS = [
    *("0.0 g", "0.0 mm", "0 d", '0.00 "kg"', r"0.0\ \g", "#,##0.0 kg", "0.0 cm;-0.0 cm"),
    *("0 days", "0.0 h", "General g", "Day 0", "[Red]0.0 mg/L", "0.0E+00 g"),
]
DATES = ["mm:ss.0", "ss.00", "dd.mm.20yy", "yyyy-mm-dd 00:00", "[$-409]d-mmm;@", "General Date"]


def first_row(content):
    book = Workbook(content.encode() if isinstance(content, str) else content)
    return book.grid(book.sheets[0]).cells.iloc[0].tolist()


@pytest.mark.parametrize("write", [builders.xlsx, builders.xlsb, builders.xls, builders.xml2003])
def test_a_unit_in_the_format_leaves_the_number(write, monkeypatch):
    monkeypatch.setattr(builders, "FORMATS", [*builders.FORMATS, *WITH_UNITS])
    row = [Shown(45000, DAY), *(Shown(12.5, code) for code in WITH_UNITS)]
    assert first_row(write(Page([row]))) == ["2023-03-15", *["12.5"] * len(WITH_UNITS)]


@pytest.mark.parametrize("code", DATES)
def test_a_date_may_have_zeros_in_its_format(code):
    assert kind_of(code) == "date"


def test_xml_2003_from_1904():
    cells = [
        ("day", "Number", "43538"),
        ("day", "DateTime", "2023-03-15T00:00:00.000"),
        ("hours", "DateTime", "1904-01-02T12:00:00.000"),
        ("day", "DateTime", "1904-01-01T06:00:00.000"),
    ]
    row = "".join(
        f'<Cell ss:StyleID="{style}"><Data ss:Type="{kind}">{text}</Data></Cell>'
        for style, kind, text in cells
    )
    document = builders.xml2003_document(
        "<ExcelWorkbook><Date1904/></ExcelWorkbook><Styles>"
        '<Style ss:ID="day"><NumberFormat ss:Format="Short Date"/></Style>'
        '<Style ss:ID="hours"><NumberFormat ss:Format="[h]:mm"/></Style></Styles>'
        f'<Worksheet ss:Name="A"><Table><Row>{row}</Row></Table></Worksheet>'
    )
    assert first_row(document) == ["2023-03-15", "2023-03-15", "1.5 d", "06:00:00"]


@pytest.mark.parametrize(
    ("head", "serial"), [("", 45000), ("<!--[if gte mso 9]><x:Date1904/><![endif]-->", 43538)]
)
@pytest.mark.parametrize(
    ("code", "text"),
    [
        (r"dd\.mm\.yyyy", "15.03.2023"),
        ("Short Date", "15.03.2023"),
        ("Short Date", "3/15/2023"),
        ("", "15.03.2023"),
        ("yyyymmdd", "20230315"),
        (r"dd\.mm", "15.03"),
    ],
)
def test_a_date_on_a_web_page(head, serial, code, text):
    date = f"""<td style='mso-number-format:"{code}"' x:num="{serial}">{text}"""
    page = f'<html>{head}<table><tr>{date}<td x:num="1234567">1.234.567</table>'
    assert first_row(page) == ["2023-03-15", "1234567"]
