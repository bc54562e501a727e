"""A blank workbook in the layout that needs no choices."""

import io
from functools import cache

import xlsxwriter

_HEADERS = ("Date", "Pond", "Weight (g)", "Length (cm)")
_ADVICE = (
    "Fill in the sheet “Measurements”, with one row for each animal or each sample mean.",
    "Give the date on every row. For ages, rename Date to Age (days) or Age (years), and set "
    "the column's format to General.",
    "Fill in weight, length or both. If you use other units, change them in the header.",
    "Pond can be any group: rename it Tank, Cage, Treatment or Sex, or leave it empty.",
    "Leave a missing measurement blank; do not type 0.",
)


@cache
def blank_template() -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("Measurements")
        sheet.set_column(0, 0, 14, workbook.add_format({"num_format": "yyyy-mm-dd"}))
        # As text, pond 007 keeps its zeros and pond 1-2 does not turn into a date.
        sheet.set_column(1, 1, 14, workbook.add_format({"num_format": "@"}))
        sheet.set_column(2, 3, 14)
        sheet.write_row(0, 0, _HEADERS, workbook.add_format({"bold": True, "bottom": 1}))
        sheet.freeze_panes(1, 0)
        advice = workbook.add_worksheet("How to fill it in")
        advice.set_column(0, 0, 110)
        advice.write_column(0, 0, _ADVICE)
    return content.getvalue()
