"""Excel's .xlsx and .xlsm. Calamine reads the values, and a scan of the XML adds the rest."""

import io
import re
from html import unescape

import numpy as np
from numpy.typing import NDArray
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from growthcore.reading.tables.formats import xlsx_scan as scan
from growthcore.reading.tables.formats.archive import Archive, links_path, part_path, zip_archive_of
from growthcore.reading.tables.formats.cells import extent_of
from growthcore.reading.tables.formats.markup import Attributes, elements, is_true
from growthcore.reading.tables.formats.sheet import Sheet
from growthcore.reading.tables.formats.values import (
    REGIONAL_FORMATS,
    Kind,
    has_a_bare_unit,
    kind_of_format,
    value_of_number,
)
from growthcore.reading.tables.grid import UNCALCULATED

_FORMAT_CODE = re.compile(rb"""\bformatCode\s*=\s*(?P<quote>["'])(?P<code>.*?)(?P=quote)""")


class Xlsx:
    """The reader of .xlsx and .xlsm files."""

    def __init__(self, content: bytes, archive: Archive, path: str) -> None:
        self._archive = archive
        links = archive.links(path)
        styles = part_path(path, links, "styles")
        strings = part_path(path, links, "sharedStrings")
        parts = (links_path(""), path, links_path(path), styles, strings)
        self._shared_parts = [part for part in parts if part in archive]
        # Calamine unpacks the strings on opening, so their size is checked first.
        archive.read_if_present(strings)
        styles_xml = archive.read_if_present(styles)
        self._styles = _styles_to_apply(styles_xml)
        plain_styles = _without_bare_units(styles_xml)
        self._mended_parts = {styles: plain_styles} if plain_styles != styles_xml else {}
        described = elements(archive.read(path))
        settings = _settings(described)
        self._from_1904 = is_true(settings.get("date1904"))
        calculates_on_opening = is_true(settings.get("fullCalcOnLoad"))
        calculated_on_saving = is_true(settings.get("calcOnSave", "1"))
        self._awaits_calculation = calculates_on_opening or not calculated_on_saving
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        ids = [attributes.get("id", "") for tag, attributes in described if tag == "sheet"]
        self.is_hidden: dict[str, bool] = {}
        self._paths: dict[str, str] = {}
        for sheet, link in zip(self._book.sheets_metadata, ids, strict=True):
            if sheet.typ == SheetTypeEnum.WorkSheet:
                self.is_hidden[sheet.name] = sheet.visible != SheetVisibleEnum.Visible
                self._paths[sheet.name] = links[link].path

    def sheet(self, name: str) -> Sheet:
        """Read the worksheet that has this name."""
        xml = scan.regular(self._archive.read(self._paths[name]))
        if not scan.is_whole(xml):
            raise ValueError("the sheet is cut short")
        # Calamine lays out every cell up to the farthest, so that is looked for first.
        extent = extent_of(*scan.filled_places(xml))
        sheet = Sheet(extent.blank(), extent, scan.layout(xml))
        if extent.rows:
            errors = scan.errors(xml)
            self._read_values(name, xml, sheet, errors)
            self._apply_styles(xml, sheet)
            self._mark_failures(xml, sheet, errors)
        return sheet

    def _read_values(self, name: str, xml: bytes, sheet: Sheet, errors: dict[str, str]) -> None:
        """Fill `sheet` with calamine's values, keeping from it the cells that it cannot bear."""
        strays = sheet.extent.strays
        try:
            book = self._book
            if strays or self._mended_parts:
                book = self._copy(name, scan.without(xml, strays) if strays else xml)
            worksheet = book.get_sheet_by_name(name)
        except CalamineError:
            if not errors:
                raise
            # Calamine gives up at an error code that it does not know, such as #SPILL!.
            book = self._copy(name, scan.without(xml, {*strays, *errors}))
            worksheet = book.get_sheet_by_name(name)
        if worksheet.start and (rows := worksheet.to_python()):
            top, left = worksheet.start
            area = sheet.extent.area(
                range(top, top + len(rows)), range(left, left + worksheet.width)
            )
            sheet.values[area] = rows

    def _copy(self, name: str, xml: bytes) -> CalamineWorkbook:
        """Open a copy of the workbook that has this XML for its only sheet."""
        members = {part: self._archive.read(part) for part in self._shared_parts}
        members |= self._mended_parts
        return CalamineWorkbook.from_filelike(zip_archive_of({**members, self._paths[name]: xml}))

    def _apply_styles(self, xml: bytes, sheet: Sheet) -> None:
        """Turn stored numbers into percentages, durations or dates, where calamine has not."""
        for kind, styles in self._styles.items():
            rows, columns = scan.places_with_styles(xml, styles)
            kept = sheet.extent.holds(rows, columns)
            styled_cells = sheet.extent.offsets(rows[kept], columns[kept])
            sheet.values[styled_cells] = _objects(
                [
                    value_of_number(value, kind, self._from_1904) if type(value) is float else value
                    for value in sheet.values[styled_cells].tolist()
                ]
            )

    def _mark_failures(self, xml: bytes, sheet: Sheet, errors: dict[str, str]) -> None:
        """Write in the error codes, and mark the formulas that have no result."""
        values = sheet.values
        extent = sheet.extent
        rows, columns = scan.places([address.encode() for address in errors])
        kept = extent.holds(rows, columns)
        values[extent.offsets(rows[kept], columns[kept])] = _objects(list(errors.values()))[kept]
        for down, across in scan.uncalculated_areas(xml, self._awaits_calculation):
            values[extent.area(down, across)] = UNCALCULATED


def _settings(workbook: list[tuple[str, Attributes]]) -> Attributes:
    """Gather a workbook's settings for its dates and its calculation."""
    settings: Attributes = {}
    for tag, attributes in workbook:
        if tag in ("workbookPr", "calcPr"):
            settings.update(attributes)
    return settings


def _objects(values: list[object]) -> NDArray[np.object_]:
    """Make an array that keeps each value as it is, whatever its type."""
    return np.array(values, dtype=object)


def _without_bare_units(styles: bytes) -> bytes:
    """Make formats such as 0.0 g plain, since calamine takes their letters for those of a date."""

    def plain(attribute: re.Match[bytes]) -> bytes:
        code = unescape(attribute["code"].decode(errors="replace"))
        return b'formatCode="0"' if has_a_bare_unit(code) else attribute.group()

    return _FORMAT_CODE.sub(plain, styles)


def _styles_to_apply(xml: bytes) -> dict[Kind, list[int]]:
    """List the cell styles, by kind, whose numbers calamine leaves as they are stored."""
    codes: dict[int, str] = {}
    formats: list[int] = []
    section = ""
    for tag, attributes in elements(xml):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            formats.append(int(attributes.get("numFmtId") or 0))
    styles: dict[Kind, list[int]] = {}
    for style, number in enumerate(formats):
        kind = kind_of_format(number, codes)
        if kind in ("percent", "duration") or (kind == "date" and number in REGIONAL_FORMATS):
            styles.setdefault(kind, []).append(style)
    return styles
