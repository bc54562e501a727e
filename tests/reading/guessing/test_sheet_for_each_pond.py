"""A sheet for each pond, with a title above its table and signatures under it."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from growthcore.reading.building.files import Source
from growthcore.reading.describing import describe_columns
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.book import Book
from tests.reading.tables.builders import Page, xlsx

NAMES = ["North", "South", "River"]
SIGNED = date(2025, 7, 1)


def imported(names, title="Pond {}", footer=()):
    pages = []
    for number, name in enumerate(names, 1):
        above = [[title.format(number)], ["Growth record"], [], ["Date", "Weight (g)"]]
        rows = [[date(2025, 3, 1) + timedelta(14 * k), 5.5 + k * (6 + number)] for k in range(8)]
        pages.append(Page([*above, *rows, *footer], name))
    return ImportState.open(Source("farm.xlsx", xlsx(*pages)))


@pytest.mark.parametrize(
    ("names", "title", "called", "ponds"),
    [
        (NAMES, "Pond {}", "Pond", NAMES),
        (NAMES, "Record no. {} of 2025", "Pond", NAMES),
        (["T1", "T2", "T3"], "Tank {}", "Tank", ["T1", "T2", "T3"]),
        (["Sheet1", "Sheet2", "Sheet3"], "Cage {}", "Cage", ["Cage 1", "Cage 2", "Cage 3"]),
    ],
)
def test_ponds_have_names_that_a_user_knows(names, title, called, ponds):
    state = imported(names, title)
    for records in (state.records, state.confirming().records):
        assert not records.doubts
        assert records.pond_name == records.group_name == called
        assert set(records.measurements["pond"]) == set(ponds)
    assert "Heading" not in describe_columns(state.recipe)


def test_a_saved_import_keeps_its_headings():
    state = imported(NAMES)
    saved = replace(state.recipe, pond=("Heading 2",), group="Heading 2")
    records = ImportState.of(state.files, saved).finished()
    assert set(records.measurements["pond"]) == {"Pond 1", "Pond 2", "Pond 3"}
    assert records.group_name == "Pond"


@pytest.mark.parametrize("names", [NAMES, NAMES[:1]])
@pytest.mark.parametrize(
    "footer",
    [
        [[], ["Checked by: Ana"]],
        [["Checked by:", "Ana"], ["Date:", SIGNED]],
        [[], ["Checked by", "Date"], ["Ana", SIGNED]],
        [[], ["Checked by", "Staff no"], ["Ana", 1043]],
        [[], ["Prepared by", "Approved by"], ["______", "______"], [SIGNED, SIGNED]],
        [[], ["Signature"], [SIGNED]],
        [[], ["Ana Silva"], ["Farm manager"]],
        [["Responsable: Ana"]],
    ],
)
def test_a_footer_raises_no_doubt(names, footer):
    records = imported(names, footer=footer).finished()
    assert not records.doubts
    assert len(records.measurements) == 8 * len(names)


def test_another_table_of_numbers_still_does():
    records = imported(NAMES, footer=[[], ["Day", "Mass"], [1, 2], [5, 3], [9, 5]]).finished()
    assert "hold more sizes" in records.doubts[0]


@pytest.mark.parametrize(
    ("foot", "set_aside"),
    [
        ("Total,,\nChecked by: Ana,,", {4: "summary", 5: "footer"}),
        ("Checked by: Ana,,\nB,2025-03-29,9", {}),
        ("Note: rain,,\nA,2025-03-29,dead", {}),
        ("Killed by birds,,12", {}),
        (",,\nB,2025-03-29,", {}),
    ],
)
def test_a_footer_is_listed_and_takes_no_entry_with_it(foot, set_aside):
    text = f"Pond,Date,Weight\nA,2025-03-01,5\nA,2025-03-15,7\n{foot}"
    assert Book(text.encode()).table(None).reasons.to_dict() == set_aside
