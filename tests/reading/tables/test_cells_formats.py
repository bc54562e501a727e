"""What is peculiar to one format, or to one program that writes it."""

import re
from struct import pack

import pytest

from growthcore import DataError
from growthcore.reading.tables.delimited import split_text
from growthcore.reading.tables.formats import xlsx_scan
from growthcore.reading.tables.grid import UNCALCULATED
from growthcore.reading.tables.workbook import Workbook, is_workbook
from tests.reading.tables import builders
from tests.reading.tables.builders import FORMULA, PERCENT, Page, Shown, edited, record, wide

SHEET = "xl/worksheets/sheet1.xml"


def cells(content):
    content = content.encode() if isinstance(content, str) else content
    assert is_workbook(content)
    book = Workbook(content)
    return book.grid(book.sheets[0]).cells.to_numpy().tolist()


def xlsx_column(*contents):
    """Each is the rest of a cell after its address."""
    rows = "".join(f'<row r="{n}"><c r="A{n}"{c}</c></row>' for n, c in enumerate(contents, 1))
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    return edited(builders.xlsx(Page([])), SHEET, lambda _: sheet)


def test_the_ways_in_which_a_formula_has_no_value():
    ways = ["><f>1</f><v />", "><f>1</f><v></v>", "><f>1</f>", ' t="str"><f t="shared" si="0"/>']
    assert cells(xlsx_column(*ways)) == [[UNCALCULATED]] * 4


def test_a_formula_may_truly_give_zero_or_empty_text():
    results = ["><f>1</f><v>0</v>", ' t="str"><f>""</f><v></v>', "><f>1</f><v>0.5</v>"]
    assert cells(xlsx_column(*results)) == [["0"], [""], ["0.5"]]
    zero = xlsx_column(results[0])
    saved = edited(zero, "xl/workbook.xml", lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""))
    assert (cells(zero), cells(saved)) == ([[UNCALCULATED]], [["0"]])


def test_all_of_an_array_formula_is_uncalculated():
    column = xlsx_column('><f t="array" ref="A1:A2">B1:B2</f><v>0</v>', "><v>0</v>", "><v>0</v>")
    assert cells(column) == [[UNCALCULATED], [UNCALCULATED], ["0"]]


def test_newer_errors_are_errors_too():
    column = xlsx_column(' t="e"><v>#SPILL!</v>', "><v>2</v>", ' t="e"><v>Err:502</v>')
    assert cells(column) == [["#SPILL!"], ["2"], ["#ERROR!"]]


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb'<c (r="\w+")([^>/]*)', rb"<c\2 \1", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b'"', b"'"),
        lambda xml: xml.replace(b"><", b">\n  <"),
    ],
    ids=["no addresses", "address last", "prefixes", "single quotes", "indented"],
)
def test_xlsx_as_other_programs_write_it(rewrite):
    table = [["A", Shown(0.2, PERCENT), FORMULA], [None, "#N/A", 1]]
    content = builders.xlsx(Page(table, merges=[(0, 0, 1)], hidden_rows=(1,)))
    grid = Workbook(edited(content, SHEET, rewrite)).grid("Samples")
    assert grid.cells.to_numpy().tolist() == [["A", "20%", UNCALCULATED], ["A", "#N/A", "1"]]
    assert grid.notes[0].startswith("Row 2 is hidden")


@pytest.mark.parametrize("kind", ["s", "str", "inlineStr", "e", "n"])
def test_cells_that_have_only_a_type_are_blank(kind):
    assert cells(xlsx_column(f' t="{kind}">', "><v>1</v>", f' t="{kind}">')) == [["1"]]


def test_an_empty_sheet_is_told_from_one_cut_short():
    content = builders.xlsx(Page([[1], [2]]))
    assert (
        cells(edited(content, SHEET, lambda _: "<x:worksheet><x:sheetData/></x:worksheet>")) == []
    )
    with pytest.raises(DataError, match="cut short"):
        cells(edited(content, SHEET, lambda xml: xml[: xml.index(b'<row r="2"')]))


def test_an_overstated_count_of_strings_reserves_no_memory():
    # Before 0.11, python-calamine aborts the process here.
    def overstated(xml):
        return xml.replace(b'uniqueCount="1"', b'uniqueCount="99999999999"')

    assert cells(edited(builders.xlsx(Page([["A"]])), "xl/sharedStrings.xml", overstated)) == [
        ["A"]
    ]


def test_a_long_sheet_is_scanned_in_pieces(monkeypatch):
    monkeypatch.setattr(xlsx_scan, "_CHUNK", 50)
    table = [[Shown(n / 100, PERCENT), FORMULA] for n in range(30)]
    assert cells(builders.xlsx(Page(table))) == [[f"{n}%", UNCALCULATED] for n in range(30)]


@pytest.mark.parametrize(("number", "text"), [(10, "4575000%"), (31, "2025-04-03")])
def test_built_in_formats(number, text):
    content = builders.xlsx(Page([[Shown(45_750, builders.DAY)]]))
    style = b'<xf numFmtId="%d"' % number
    content = edited(content, "xl/styles.xml", lambda x: re.sub(rb'<xf numFmtId="\d+"', style, x))
    assert cells(content) == [[text]]


def test_the_other_records_of_a_binary_sheet():
    sheet = [
        record(0, bytes(17)),
        record(2, pack("<IIi", 0, 0, -7 << 2 | 2)),
        record(2, pack("<IIi", 1, 0, 125 << 2 | 3)),
        record(13, bytes(4) + pack("<d", 2.5)[4:]),
        record(8, pack("<II", 3, 0) + wide("é" * 100)),
        record(62, pack("<IIB", 4, 0, 0) + wide("rich")),
        record(4, pack("<IIB", 5, 0, 1)),
        record(146),
    ]
    content = edited(builders.xlsb(Page([])), "xl/worksheets/sheet1.bin", lambda _: b"".join(sheet))
    assert cells(content) == [["-7", "1.25", "2.5", "é" * 100, "rich", "True"]]


def test_dates_counted_from_1904():
    content = builders.xlsb(Page([[Shown(366, builders.DAY)]]))
    content = edited(content, "xl/workbook.bin", lambda old: record(153, pack("<I", 1)) + old)
    assert cells(content) == [["1905-01-01"]]


def ods_rows(*rows, repeated=1):
    opening = f'<table:table-row table:number-rows-repeated="{repeated}">'
    xml = "".join(
        f"{opening}<table:table-cell {c}</table:table-cell></table:table-row>" for c in rows
    )
    return builders.ods_document(f'<table:table table:name="A">{xml}</table:table>')


def test_opendocument_times_beside_a_longer_one_are_durations():
    times = [f'office:time-value="{span}">' for span in ("PT12H00M00S", "PT36H", "P2DT6H")]
    assert cells(ods_rows(*times)) == [["0.5 d"], ["1.5 d"], ["2.25 d"]]


def test_opendocument_text_leaves_comments_out():
    comment = "<office:annotation><text:p>ask</text:p></office:annotation>"
    text = "<text:p>Pond<text:s/><text:span>1</text:span></text:p><text:p>west</text:p>"
    empty = 'table:formula="of:=T(1)"><text:p/>'
    error = 'table:formula="of:=1/0" office:value="0"><text:p>#DIV/0!</text:p>'
    assert cells(ods_rows(f">{comment}{text}", empty, error)) == [
        ["Pond 1\nwest"],
        [""],
        ["#DIV/0!"],
    ]


@pytest.mark.parametrize("times", [2, 30])
def test_opendocument_repeats(times):
    cell = 'table:number-columns-repeated="3" office:value-type="percentage" office:value="0.5">'
    assert cells(ods_rows(cell, repeated=times)) == [["50%"] * 3] * times


def test_a_protected_opendocument_is_named_as_such():
    members = {"META-INF/manifest.xml": "<manifest:encryption-data/>", "content.xml": b"\x93\x07"}
    with pytest.raises(DataError, match="password"):
        Workbook(builders.zipped(members))


def test_xml2003_styles_come_from_columns_and_parents():
    body = """<Styles><Style ss:ID="a"><NumberFormat ss:Format="Percent"/></Style>
    <Style ss:ID="b" ss:Parent="a"/></Styles><Worksheet ss:Name="A"><Table>
    <Column ss:Index="3" ss:StyleID="b"/><Row>
    <Cell ss:MergeAcross="1"><Data ss:Type="Number">1,5</Data></Cell>
    <Cell><Data ss:Type="Number">0.2</Data><Comment><ss:Data>ask</ss:Data></Comment></Cell>
    <Cell><ss:Data ss:Type="String"><B>P</B>1</ss:Data></Cell></Row></Table></Worksheet>"""
    assert cells("\n" + builders.xml2003_document(body)) == [["1,5", "", "20%", "P1"]]


def test_xml2003_as_libreoffice_writes_it():
    age = '<Cell><Data ss:Type="DateTime">1899-12-31T{}:00:00.000</Data></Cell>'
    pond = '<Cell ss:MergeDown="1"><Data ss:Type="String">A</Data></Cell>'
    table = f"<Table><Row>{pond}{age.format(12)}</Row><Row>{age.format(36)}</Row></Table>"
    document = builders.xml2003_document(f"<Worksheet>{table}</Worksheet>")
    assert cells(document) == [["A", "0.5 d"], ["A", "1.5 d"]]


def test_entities_are_refused():
    text = builders.xml2003_document("&a;").replace("\n", '<!DOCTYPE x [<!ENTITY a "b">]>')
    with pytest.raises(DataError, match="entities"):
        Workbook(text.encode())


@pytest.mark.parametrize("write", [builders.html, builders.xml2003])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_markup_in_any_encoding(write, encoding):
    assert cells(write(Page([["Étang", 1.5]])).decode().encode(encoding)) == [["Étang", "1.5"]]


def test_a_declared_encoding_is_believed_and_a_guess_is_told():
    table = "<table><tr><td>Ağırlık"
    declared = Workbook(f'<meta charset="windows-1254">{table}'.encode("cp1254")).grid("Table 1")
    assert (declared.cells.loc[1, 0], declared.notes) == ("Ağırlık", ())
    assert "encoding" in Workbook(table.encode("cp1254")).grid("Table 1").notes[0]


def test_each_table_of_a_page_is_a_sheet():
    book = Workbook(
        b"""<!DOCTYPE html><TABLE><TR><TD><table><caption>Pond 1</caption>
        <thead><tr><th rowspan=9>Day<th colspan=2>Mean<br>weight&nbsp;(g)<th>R&amp;D
        <tbody><tr><td>7<td><b>1</b>,250<script>x("<td>")</script><td><td>20%</table></TABLE>
        <table><tr><td>1</table><table><caption>Pond 1</caption><tr><td>2"""
    )
    assert book.sheets == ("Pond 1", "Table 2", "Pond 1 (2)")
    grid = book.grid("Pond 1")
    assert grid.cells.to_numpy().tolist() == [
        ["Day", "Mean weight (g)", "", "R&D"],
        ["7", "1,250", "", "20%"],
    ]
    assert not grid.stored_numbers.any(axis=None)


@pytest.mark.parametrize(
    "text", ["<html><p>Sign in", "<?xml version='1.0'?><Data><Table><Day>1</Day></Table></Data>"]
)
def test_other_markup_is_refused(text):
    assert not is_workbook(text.encode())
    with pytest.raises(DataError, match="web page or a document"):
        split_text(text)


def test_a_page_that_only_speaks_of_a_table_is_refused():
    with pytest.raises(DataError, match="web page with no table"):
        Workbook(b"<html><script>write('<table><td>1')</script>")


@pytest.mark.parametrize("text", ["<NA>,day\n<table>,<td>", "day,note\n1,<table><td>"])
def test_text_that_holds_tags_is_not_a_workbook(text):
    assert not is_workbook(text.encode())
