import pytest

from growthcore.reading.building.files import Source
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.import_state import ImportState
from growthcore.reading.opening import open_files
from tests.reading.guessing.records import text

DATES = [f"2025-03-{day}" for day in range(10, 25)]
SAMPLES = [["Date", "Pond", "ABW"]] + [
    [date, f"Pond {pond}", 1 + n + pond / 10]
    for pond in (1, 2)
    for n, date in enumerate(DATES[::7])
]


def down(*headers, values=(27, 29)):
    return [["Date", *headers], *([date, *values] for date in DATES)]


def across(*values):
    return [["Pond", *DATES], *([n, *[value] * len(DATES)] for n, value in enumerate(values, 1))]


TEMPERATURE = {"temperature": [27, 29]}
BOTH = TEMPERATURE | {"oxygen": [5, 6]}
LONG = [["Date", "Pond", "Parameter", "Value"]] + [
    [date, pond, name, values[pond - 1]]
    for date in DATES
    for pond in (1, 2)
    for name, values in BOTH.items()
]


@pytest.mark.parametrize(
    ("name", "rows", "expected"),
    [
        ("temperature.csv", down("Pond 1", "Pond 2"), TEMPERATURE),
        ("log.csv", [["Water temperature"], *down("E-1", "E-2")], TEMPERATURE),
        ("log.csv", down("Temp P1", "Temp P2", "DO P1", "DO P2", values=(27, 29, 5, 6)), BOTH),
        ("feed.csv", across(40, 50), {"feed": [40, 50]}),
        ("log.csv", [["Temperature"], *across(27, 29), [], ["Oxygen"], *across(5, 6)], BOTH),
        ("log.csv", LONG, BOTH),
    ],
)
def test_each_pond_gets_its_own_readings(name, rows, expected):
    import_state, refusals = open_files(
        [Source(name, text(rows)), Source("abw.csv", text(SAMPLES))], None
    )
    assert not refusals
    replayed = ImportState.of(import_state.files, Recipe.from_json(import_state.recipe.to_json()))
    for records in (import_state.records, replayed.records):
        log = records.log.groupby("pond")
        found = {v.quantity: log[column].mean().tolist() for column, v in records.variables.items()}
        assert found == expected
        assert log.size().tolist() == [15, 15]
