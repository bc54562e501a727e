"""A blank workbook in the layout that needs no choices."""

import io
from functools import cache

import xlsxwriter

from growthcore.text import render, say, translate

HEADERS = (say("Date"), say("Pond"), say("Weight (g)"), say("Length (cm)"))
"""A test holds that the reader knows these in every language."""
_ADVICE = (
    say("Fill in the sheet “Measurements”, with one row for each animal or each sample mean."),
    say(
        "Give the date on every row. For ages, rename Date to Age (days) or Age (years), and set "
        "the column's format to General."
    ),
    say("Fill in weight, length or both. If you use other units, change them in the header."),
    say("Pond can be any group: rename it Tank, Cage, Treatment or Sex, or leave it empty."),
    say("Leave a missing measurement blank. Do not type 0."),
)


def blank_template() -> bytes:
    """Give the template as an .xlsx file, in the user's language."""
    sheets = translate("Measurements"), translate("How to fill it in")
    return _workbook(sheets, tuple(map(render, HEADERS)), tuple(map(render, _ADVICE)))


@cache
def _workbook(sheets: tuple[str, str], headers: tuple[str, ...], advice: tuple[str, ...]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(sheets[0])
        sheet.set_column("A:A", 14, workbook.add_format({"num_format": "yyyy-mm-dd"}))
        # As text, pond 007 keeps its zeros and pond 1-2 does not turn into a date.
        sheet.set_column("B:B", 14, workbook.add_format({"num_format": "@"}))
        sheet.set_column("C:D", 14)
        sheet.write_row("A1", headers, workbook.add_format({"bold": True, "bottom": 1}))
        sheet.freeze_panes("A2")

        advice_sheet = workbook.add_worksheet(sheets[1])
        advice_sheet.set_column("A:A", 110)
        advice_sheet.write_column("A1", advice)
    return content.getvalue()
