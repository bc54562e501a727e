"""The order of the columns in a paper's table, its letters, and what its note says of them."""

import unicodedata
from itertools import combinations

import pandas as pd
import pytest

import growthcore as gc
from growthcore.analyses.comparison.paper import _raised_letters

WITH_LETTERS = (
    "In a row with letters, means that share no letter differ by Tukey's test (p < 0.05), "
    "and “a” marks the highest mean."
)
WITHOUT_LETTERS = "In a row without letters, Tukey's test showed no pair to differ."


@pytest.fixture
def table_of(tmp_path):
    def table(treatments, factors=("Diet",)):
        """Three tanks for each (*levels, initial weight, final weight)."""
        rows = []
        for number, (*levels, initial, final) in enumerate(treatments):
            for tank, (at_start, at_end) in enumerate([(0.99, 1), (1, 0.99), (1.01, 1.01)]):
                name = f"T{3 * number + tank + 1}"
                rows.append([name, *levels, 0, initial * at_start])
                rows.append([name, *levels, 42, (initial + final) / 2 * at_end])
                rows.append([name, *levels, 84, final * at_end])
        path = tmp_path / "trial.csv"
        pd.DataFrame(rows, columns=["Tank", *factors, "Day", "Weight (g)"]).to_csv(
            path, index=False
        )
        return gc.trial_table(path)

    return table


def letters_in(table, row):
    cells = table.loc[row].drop("p, Diet")
    return {name: "".join(filter(str.isalpha, cell)) for name, cell in cells.items()}


def test_only_the_reference_is_moved_to_the_front(table_of):
    table = table_of([("Algae", 20, 90), ("Control", 20, 80), ("Control + enzyme", 20, 100)])
    assert list(table.columns[:3]) == ["Control", "Algae", "Control + enzyme"]


def test_every_combination_with_the_reference_is_moved_to_the_front(table_of):
    finals = {"Algae": 90, "Control": 80, "Control + enzyme": 100}
    crossed = [(diet, at, 20, final) for diet, final in finals.items() for at in ("high", "low")]
    table = table_of(crossed, ("Diet", "Density"))
    assert list(table.columns[:3]) == ["Control × high", "Control × low", "Algae × high"]


def test_a_marks_the_highest_mean_in_every_row(table_of):
    table = table_of([("A", 30, 80), ("B", 20, 160), ("C", 25, 120)])
    assert letters_in(table, "Initial weight (g)") == {"A": "ᵃ", "B": "ᶜ", "C": "ᵇ"}
    assert letters_in(table, "Final weight (g)") == {"A": "ᶜ", "B": "ᵃ", "C": "ᵇ"}
    assert WITH_LETTERS in table.attrs["methods"]


def test_every_letter_is_raised():
    names = [f"D{number}" for number in range(24)]
    pairs = pd.DataFrame(combinations(names, 2), columns=["first", "second"]).assign(p_adjusted=0)
    marks = "".join(_raised_letters(pd.Series(range(24, 0, -1), names), pairs).values())
    assert unicodedata.normalize("NFKC", marks) == "abcdefghijklmnoprstuvwxy"
    assert not any(mark.isascii() for mark in marks)


def test_the_note_explains_a_row_without_letters(table_of):
    table = table_of([("A", 20, 80), ("B", 20, 160)])
    assert letters_in(table, "Initial weight (g)") == {"A": "", "B": ""}
    assert f"{WITH_LETTERS} {WITHOUT_LETTERS}" in table.attrs["methods"]

    alike = table_of([("A", 20, 80), ("B", 20, 80)]).attrs["methods"]
    assert WITHOUT_LETTERS in alike
    assert WITH_LETTERS not in alike


def test_the_note_claims_no_test_of_pairs_where_they_were_too_many(table_of):
    table = table_of([(name, 20, 80 + 10 * i) for i, name in enumerate("ABCDEFGHIJKLM")])
    assert set(letters_in(table, "Final weight (g)").values()) == {""}
    assert "Pairs of means were not compared" in table.attrs["methods"]
    assert "Tukey" not in table.attrs["methods"]


def test_the_note_names_the_rows_whose_pairs_were_not_compared(tmp_path):
    path = tmp_path / "published.csv"
    path.write_text(
        "Diet,Day,Mean weight (g),SD,n\nA,0,20,1,3\nA,84,80,2,3\nB,0,20,1,3\nB,84,120,2,3\n"
    )
    note = gc.trial_table(path).attrs["methods"]
    assert "Pairs were not compared for “Initial weight (g)”, “Gain (g)”" in note
    assert "without letters" not in note
