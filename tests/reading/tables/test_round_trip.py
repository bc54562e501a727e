"""A known table, saved in random combinations of the ways that people do, reads back the same."""

import csv
import io
import random
import warnings
from datetime import date, timedelta

import pytest
import xlsxwriter

from growthcore import DataError, read_table
from growthcore.reading.building.files import Source
from growthcore.reading.import_state import ImportState

DATE_FORMS = {
    "%Y-%m-%d": None,
    "%d/%m/%Y": "dmy",
    "%m/%d/%Y": "mdy",
    "%d.%m.%y": "dmy",
    "%m-%d-%Y": "mdy",
    "%d %B %Y": None,
    "%b %d, %Y": None,
    "%d-%b-%y": None,
    "%Y%m%d": None,
    "serial": None,
}


def known_table(rng):
    first = date(2024, 1, 1) + timedelta(rng.randrange(600))
    step, ponds = rng.choice([1, 7, 30]), rng.choice([["007", "010"], ["Étang A", "B"]])
    scale, digits = rng.choice([(1, 2), (1, 3), (900, 1), (900, 0)])
    rows = [
        [first + timedelta(step * i), pond, round(scale * (1 + i + rng.random()), digits)]
        for i in range(rng.randint(3, 9))
        for pond in ponds
        for _ in range(3)
    ]
    rows[rng.randrange(1, len(rows))][2] = None
    return rows, digits


def saved(rows, digits, rng):
    """The file, and the answers that its owner would give if asked."""
    form, comma, grouped = rng.choice(list(DATE_FORMS)), rng.random() < 0.4, rng.random() < 0.4
    units, missing = rng.choice(["header", "row", "cells"]), rng.choice(["", "NA", "-", "#REF!"])

    def day(value):
        return str((value - date(1899, 12, 30)).days) if form == "serial" else value.strftime(form)

    def weight(value):
        if value is None:
            return missing
        text = f"{value:{',' * grouped}.{digits}f}"
        return (text.translate(str.maketrans(",.", ".,")) if comma else text) + " g" * (
            units == "cells"
        )

    cells = [[day(when), pond, weight(size)] for when, pond, size in rows]
    for column in (c for c in (0, 1) if rng.random() < 0.3):
        for above, row, full in zip(rows, cells[1:], rows[1:], strict=False):
            row[column] = "" if above[: column + 1] == full[: column + 1] else row[column]
    if rng.random() < 0.3:
        cells.insert(6, ["", "", ""])
    if rng.random() < 0.3:
        cells.append(["Total", "", weight(sum(row[2] or 0 for row in rows))])
    head = [["Date", "Pond", "Weight (g)" if units == "header" else "Weight"]]
    head += [["", "", "g"]] * (units == "row")
    titles = rng.choice([[], [["Growth records", "", ""], ["", "", ""]], [["", "", ""]] * 2])
    margin, gap = [""] * rng.choice([0, 0, 2]), [""] * rng.choice([0, 0, 1])
    grid = [[*margin, a, *gap, b, c] for a, b, c in titles + head + cells]
    content = as_workbook(grid) if rng.random() < 0.25 else as_text(grid, comma and not digits, rng)
    return content, {"decimal": "comma" if comma else "point", "date_order": DATE_FORMS[form]}


def as_text(grid, thousands_point, rng):
    """No spreadsheet that writes a thousand as 1.000 separates its cells with commas."""
    text = io.StringIO()
    options = {
        "delimiter": rng.choice(";\t|" + "," * (not thousands_point)),
        "lineterminator": rng.choice(["\n", "\r\n", "\r"]),
    }
    csv.writer(text, quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), **options).writerows(
        grid
    )
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def as_workbook(grid):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        for at, row in enumerate(grid):
            sheet.write_row(at, 0, row)
    return content.getvalue()


@pytest.mark.parametrize("seed", range(250))
@pytest.mark.sweep(40)
def test_the_same_table_or_a_named_ambiguity(seed):
    rng = random.Random(seed)
    rows, digits = known_table(rng)
    content, answers = saved(rows, digits, rng)
    import_state = ImportState.open(Source("farm", content))
    for _ in answers:
        if doubt := getattr(import_state.problem, "doubt", None):
            assert f"--{doubt.option.replace('_', '-')}" in str(import_state.problem)
            import_state = import_state.choosing(**{doubt.option: answers[doubt.option]})
    found = import_state.finished().measurements
    expected = [[(when - rows[0][0]).days, pond, size] for when, pond, size in rows if size]
    assert found[["time", "pond", "size"]].to_numpy().tolist() == expected
    assert (found["zero"].iloc[0].date(), import_state.records.units.size) == (rows[0][0], "g")


@pytest.mark.parametrize("seed", range(150))
@pytest.mark.sweep(20)
def test_a_damaged_file_gives_a_table_or_a_data_error(seed):
    rng = random.Random(seed)
    content = bytearray(saved(*known_table(rng), rng)[0])
    for _ in range(rng.choice([1, 5, 40])):
        at = rng.randrange(len(content))
        content[at : at + rng.randrange(4)] = rng.choice(
            [rng.randbytes(1), b",", b"\n", b"9", b"-"]
        )
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            assert len(read_table(bytes(content)))
        import_state = ImportState.open(Source("farm", bytes(content)))
    except DataError:
        return
    assert (import_state.records is None) != (import_state.problem is None)
