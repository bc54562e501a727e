"""One description of a sheet, written out in each format of workbook."""

import io
import zipfile
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from struct import pack

import xlsxwriter
import xlwt

CODES = {"#DIV/0!": 0x07, "#REF!": 0x17, "#N/A": 0x2A}
PERCENT, HOURS, DAY, CLOCK, LITERAL = "0%", "[h]:mm", "dd/mm/yyyy", "hh:mm", '0"%"'
FORMATS = ["General", PERCENT, HOURS, DAY, CLOCK, LITERAL, "0.0%;[Red]-0.0%"]
FORMULA = object()
"""A formula that was never calculated."""


@dataclass
class Shown:
    number: float
    format: str


@dataclass
class Page:
    rows: list
    name: str = "Samples"
    merges: list = field(default_factory=list)
    """Each is a column, a first row and a last row, from 0."""
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    hidden: bool = False
    more: dict = field(default_factory=dict)
    """Further cells, by their row and column."""

    def by_row(self):
        """Each row that has cells, with their columns and values."""
        rows = {r: dict(enumerate(row)) for r, row in enumerate(self.rows)}
        for (r, c), value in self.more.items():
            rows.setdefault(r, {})[c] = value
        return [
            (r, [(c, _shown(v)) for c, v in sorted(row.items()) if v is not None])
            for r, row in sorted(rows.items())
        ]

    def height(self, row, column):
        return next((b - a + 1 for c, a, b in self.merges if (a, c) == (row, column)), 1)


def _shown(value):
    if isinstance(value, date):
        return Shown((value - date(1899, 12, 30)).days, DAY)
    return Shown(value, "General") if isinstance(value, int | float) else value


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def edited(content, name, change):
    """The archive with `change` applied to one member's bytes."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    return zipped({**members, name: change(members[name])})


def xlsx(*pages):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        styles = {code: book.add_format({"num_format": code}) for code in FORMATS}
        for page in pages:
            sheet = book.add_worksheet(page.name)
            for c, first, last in page.merges:
                sheet.merge_range(first, c, last, c, "", styles["General"])
            for r, cells in page.by_row():
                for c, value in cells:
                    if isinstance(value, Shown):
                        sheet.write(r, c, value.number, styles[value.format])
                    elif value is FORMULA or value in CODES:
                        sheet.write_formula(r, c, "=1+1", None, 0 if value is FORMULA else value)
                    else:
                        sheet.write(r, c, value)
            for r in page.hidden_rows:
                sheet.set_row(r, options={"hidden": True})
            for c in page.hidden_columns:
                sheet.set_column(c, c, options={"hidden": True})
            if page.hidden:
                sheet.hide()
            else:
                sheet.activate()
    return content.getvalue()


def xls(*pages):
    book, content = xlwt.Workbook(), io.BytesIO()
    styles = {code: xlwt.easyxf(num_format_str=code) for code in FORMATS}
    for page in pages:
        sheet = book.add_sheet(page.name, cell_overwrite_ok=True)
        sheet.visibility = int(page.hidden)
        for c, first, last in page.merges:
            sheet.merge(first, last, c, c)
        for r, cells in page.by_row():
            for c, value in cells:
                if isinstance(value, Shown):
                    sheet.write(r, c, value.number, styles[value.format])
                elif value in CODES:
                    sheet.row(r).set_cell_error(c, CODES[value])
                else:
                    sheet.write(r, c, xlwt.Formula("1+1") if value is FORMULA else value)
        for r in page.hidden_rows:
            sheet.row(r).hidden = True
        for c in page.hidden_columns:
            sheet.col(c).hidden = True
    book.save(content)
    return content.getvalue()


def record(number, body=b""):
    def seven_bit(n):
        return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + seven_bit(n >> 7)

    return seven_bit(number) + seven_bit(len(body)) + body


def wide(text):
    return pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(*pages):
    strings = []

    def cell(c, value):
        if isinstance(value, Shown):
            return record(5, pack("<IId", c, FORMATS.index(value.format), value.number))
        if value is FORMULA:
            return record(9, pack("<IIdH", c, 0, 0, 0) + pack("<IBHI", 3, 0x1E, 2, 0))
        if value in CODES:
            return record(3, pack("<IIB", c, 0, CODES[value]))
        strings.append(record(19, b"\0" + wide(value)))
        return record(7, pack("<3I", c, 0, len(strings) - 1))

    members, listed, links = {}, b"", ""
    for n, page in enumerate(pages, 1):
        sheet = [record(129), record(148, bytes(16)), record(390)]
        sheet += [record(60, pack("<4IH", c, c, 2_000, 0, 1)) for c in page.hidden_columns]
        sheet += [record(391), record(145)]
        for r, cells in page.by_row():
            flags = 0x10 * (r in page.hidden_rows)
            sheet.append(record(0, pack("<IIH3BI", r, 0, 300, 0, flags, 0, 0)))
            sheet += [cell(c, value) for c, value in cells]
        sheet += [record(146), record(177, pack("<I", len(page.merges)))]
        sheet += [record(176, pack("<4I", a, b, c, c)) for c, a, b in page.merges]
        members[f"xl/worksheets/sheet{n}.bin"] = b"".join([*sheet, record(178), record(130)])
        listed += record(156, pack("<2I", page.hidden, n) + wide(f"rId{n}") + wide(page.name))
        links += f'<Relationship Id="rId{n}" Target="worksheets/sheet{n}.bin"/>'
    total = pack("<I", len(FORMATS))
    styles = [record(615, total)]
    styles += [record(44, pack("<H", 164 + n) + wide(code)) for n, code in enumerate(FORMATS)]
    styles += [record(616), record(617, total)]
    styles += [record(47, pack("<2H", 0, 164 + n) + bytes(12)) for n in range(len(FORMATS))]
    calculation = record(157, bytes(24) + b"\1\0")
    return zipped(
        members
        | {
            "xl/workbook.bin": record(143) + listed + record(144) + calculation + record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>",
            "xl/styles.bin": b"".join([*styles, record(618)]),
            "xl/sharedStrings.bin": record(159, pack("<I", len(strings)) * 2) + b"".join(strings),
        }
    )


def _moment(number):
    return (datetime(1899, 12, 30 + (number < 60)) + timedelta(number)).isoformat()


def ods_document(tables):
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "content.xml": f"""<office:document-content><office:automatic-styles>
<number:time-style style:name="N1" number:truncate-on-overflow="false"/>
<style:style style:name="hours" style:data-style-name="N1"/>
<style:style style:name="hide"><style:table-properties table:display="false"/></style:style>
</office:automatic-styles><office:body>{tables}</office:body></office:document-content>""",
        }
    )


def ods(*pages):
    def typed(value):
        if value is FORMULA:
            return 'table:formula="of:=1+1">'
        if isinstance(value, str):
            kind = 'calcext:value-type="error" office:string-value=""' * (value in CODES)
            return f'office:value-type="string" {kind}><text:p>{value}</text:p>'
        if value.format == DAY:
            return f'office:value-type="date" office:date-value="{_moment(value.number)}">'
        if value.format in (HOURS, CLOCK):
            style = 'table:style-name="hours"' * (value.format == HOURS)
            return f'{style} office:value-type="time" office:time-value="PT{value.number * 24:g}H">'
        kind = "float" if value.format in ("General", LITERAL) else "percentage"
        return f'office:value-type="{kind}" office:value="{value.number}">'

    def gap(tag, axis, size):
        return f'<table:table-{tag} table:number-{axis}-repeated="{size}"/>' * (size > 0)

    xml, hide = "", ' table:visibility="collapse"'
    for page in pages:
        xml += f'<table:table table:name="{page.name}" table:style-name="{"hide" * page.hidden}">'
        xml += "".join(
            f"<table:table-column{hide * (c in page.hidden_columns)}/>" for c in range(9)
        )
        next_row = 0
        for r, cells in page.by_row():
            xml += gap("row", "rows", r - next_row)
            xml += f"<table:table-row{hide * (r in page.hidden_rows)}>"
            next_row, next_column = r + 1, 0
            for c, value in cells:
                xml += gap("cell", "columns", c - next_column)
                xml += f'<table:table-cell table:number-rows-spanned="{page.height(r, c)}" '
                xml += f"{typed(value)}</table:table-cell>"
                next_column = c + 1
            xml += "</table:table-row>"
        xml += "</table:table>"
    return ods_document(xml)


def xml2003_document(body):
    schema = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?>\n<Workbook xmlns="{schema}" xmlns:ss="{schema}">{body}</Workbook>'
    )


def xml2003(*pages):
    def typed(value):
        if value is FORMULA:
            return 'ss:Formula="=1+1">'
        if isinstance(value, str):
            return f'><Data ss:Type="{"Error" if value in CODES else "String"}">{value}</Data>'
        is_date = value.format in (DAY, HOURS, CLOCK)
        kind, text = ("DateTime", _moment(value.number)) if is_date else ("Number", value.number)
        return f'ss:StyleID="s{FORMATS.index(value.format)}"><Data ss:Type="{kind}">{text}</Data>'

    styles = (
        f"<Style ss:ID='s{n}'><NumberFormat ss:Format='{code}'/></Style>"
        for n, code in enumerate(FORMATS)
    )
    xml = f"<Styles>{''.join(styles)}</Styles>"
    for page in pages:
        xml += f'<Worksheet ss:Name="{page.name}"><Table>'
        xml += "".join(f'<Column ss:Index="{c + 1}" ss:Hidden="1"/>' for c in page.hidden_columns)
        for r, cells in page.by_row():
            xml += f'<Row ss:Index="{r + 1}" ss:Hidden="{int(r in page.hidden_rows)}">'
            for c, value in cells:
                xml += f'<Cell ss:Index="{c + 1}" ss:MergeDown="{page.height(r, c) - 1}" '
                xml += f"{typed(value)}</Cell>"
            xml += "</Row>"
        state = "<Visible>SheetHidden</Visible>" * page.hidden
        xml += f"</Table><WorksheetOptions>{state}</WorksheetOptions></Worksheet>"
    return xml2003_document(xml).encode()


def html(*pages):
    """As Excel writes a web page: rounded text, with the number and its format beside it."""

    def typed(value):
        if value is FORMULA:
            return 'x:fmla="=1+1">'
        if isinstance(value, str):
            return f">{value}"
        number, code = value.number, value.format
        texts = {"General": f"{number:.1f}", DAY: "1/1/25", HOURS: "0:00", CLOCK: "0:00"}
        return f'class=xl{FORMATS.index(code)} x:num="{number}">{texts.get(code, "0%")}'

    escaped = (code.replace('"', r"\0022").replace(":", r"\:") for code in FORMATS)
    rules = (f'.xl{n} {{mso-number-format:"{code}";}}' for n, code in enumerate(escaped))
    text, hide = f"<html><style>{''.join(rules)}</style>", " style='display:none'"
    for page in pages:
        text += f"<table><caption>{page.name}</caption>"
        text += "".join(f"<col{hide * (c in page.hidden_columns)}>" for c in range(9))
        for r, row in enumerate(page.rows):
            text += f"<tr{hide * (r in page.hidden_rows)}>"
            for c, value in enumerate(row):
                if not any(c == column and a < r <= b for column, a, b in page.merges):
                    text += f"<td rowspan={page.height(r, c)} "
                    text += f"{'>' if value is None else typed(_shown(value))}</td>"
        text += "</table>"
    return text.encode()
