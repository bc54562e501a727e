"""Crops are told apart in every layout, and what cannot be true of them is found."""

import numpy as np
import pandas as pd
import pytest

from growthcore.analyses.increments.from_records import steps_of
from growthcore.analyses.increments.scale import scale_for
from growthcore.analyses.ponds.overview import overview_of
from growthcore.reading.crop_marks import crop_list, joined_to_the_last, split_at
from tests.farms import TODAY, csv, farm_days, opened, sheet, sheets, workbook

DAYS = farm_days(4)
SHEETS = sheets(DAYS)
SAMPLED = sheet(DAYS, "ABW (g)", "DOC")
LAST_SIZES = DAYS.groupby(["Pond", "began"])["ABW (g)"].last().tolist()
BY_POND = SAMPLED.pivot(index="Date", columns="Pond", values="ABW (g)")
LAYOUTS = {
    "dates and day numbers": SAMPLED,
    "dates alone": SAMPLED.drop(columns="DOC"),
    "day numbers alone": SAMPLED.drop(columns="Date").assign(
        # Two crops with exactly the same weights would be one that was entered twice.
        **{
            "ABW (g)": SAMPLED["ABW (g)"]
            + (SAMPLED["DOC"] == 21) * SAMPLED["Date"].dt.year % 2 / 10
        }
    ),
    "a column for each pond": BY_POND.reset_index(),
    "a column for each date": BY_POND.T.rename(columns="{:%Y-%m-%d}".format).reset_index(),
    "a column of stocking dates": sheet(DAYS, "ABW (g)").assign(**{"Stocking date": DAYS["began"]}),
}


def crops_of(state):
    return overview_of(state.finished()).crops


@pytest.mark.parametrize("layout", LAYOUTS)
def test_two_crops_in_each_pond(layout):
    state = opened(csv(LAYOUTS[layout], "farm.csv"))
    crops = crops_of(state)
    assert crops["size"].tolist() == pytest.approx(LAST_SIZES)
    assert crops["standing"].tolist() == [False, True] * 4
    assert not state.records.doubts
    assert not state.records.findings


@pytest.mark.parametrize("column", ["ABW (g)", "Date", "DOC"])
@pytest.mark.parametrize("from_the_end", [1, 3])
def test_a_slip_of_the_pen_begins_no_crop(column, from_the_end):
    rows = SAMPLED.copy() if column != "ABW (g)" else SAMPLED.drop(columns="DOC")
    row = rows.index[rows["Pond"] == "P2"][-from_the_end]
    value = rows[column][row]
    rows.loc[row, column] = value + pd.DateOffset(years=1) if column == "Date" else value // 10
    assert len(opened(csv(rows, "farm.csv")).records.book.crops) == 8


def test_a_pond_that_is_stocked_and_not_yet_sampled_has_a_crop():
    stocking = pd.DataFrame({"Date": [TODAY], "Pond": "P9", "Number stocked": 5_000})
    book = SHEETS | {"Stocking": pd.concat([SHEETS["Stocking"], stocking])}
    new = crops_of(opened(workbook(book))).loc["P9"]
    assert new[["standing", "alive", "status"]].tolist() == [True, 5_000, "not_sampled"]


def test_crops_are_split_and_joined_by_hand():
    state = opened(csv(LAYOUTS["dates alone"], "farm.csv"))
    standing = crop_list(state.records).set_index("crop").loc["P1"]
    joined = state.choosing(**joined_to_the_last(state.recipe, standing))
    assert crop_list(joined.records)["pond"].value_counts()["P1"] == 1
    split = state.choosing(**split_at(state.recipe, "P1", "2026-03-05"))
    assert crop_list(split.records).query("pond == 'P1'")["samplings"].tolist() == [14, 6, 2]


def graded():
    """On day 43, the largest third of C1 goes to C2. Every fish gains 2 g a day throughout."""
    start = TODAY - pd.Timedelta(days=84)
    rows = [(day, "C1", 100 + 2 * day - 30 * (day > 43), 0) for day in range(0, 85, 7)]
    rows += [(day, "C2", 160 + 2 * day, 0) for day in range(49, 85, 7)]
    rows += [(day, f"C{n}", 98 + n + 2 * day, 0) for n in (3, 4, 5) for day in range(0, 85, 7)]
    samplings = pd.DataFrame(rows, columns=["Date", "Cage", "Weight (g)", "Dead"])
    samplings["Date"] = start + pd.to_timedelta(samplings["Date"], "D")
    move = {"From": "C1", "To": "C2", "Number": 3_000, "Weight (g)": 246}
    return {
        "Samplings": samplings,
        "Stocking": pd.DataFrame(
            {"Date": start, "Cage": ["C1", "C3", "C4", "C5"], "Number": 9_000}
        ),
        "Grading": pd.DataFrame({"Date": [start + pd.Timedelta(days=43)], **move}),
    }


def test_a_grading_links_two_crops_and_is_not_slow_growth():
    state = opened(workbook(graded()))
    crops = crops_of(state)
    assert crops.loc[["C1", "C2"], "alive"].tolist() == [6_000, 3_000]
    assert set(crops["survival"]) == {100}
    assert set(crops["status"]) == {"fine"}
    assert set(crops["day"]) == {84}
    steps = steps_of(state.records, scale_for(state.records, "cube_root", None, None), ()).table
    assert np.allclose((steps["l2"] ** 3 - steps["l1"] ** 3) / steps["dt"], 2)
    assert not state.records.findings


def changed(name, row, **values):
    table = SHEETS[name].reset_index(drop=True)
    for column, value in values.items():
        table.loc[row, column] = value
    return SHEETS | {name: table}


@pytest.mark.parametrize(
    ("book", "row"),
    [
        (changed("Harvests", 1, **{"Number harvested": 200_000}), 3),
        (changed("Harvests", 0, Date=pd.Timestamp("2024-01-01")), 2),
        (changed("Mortality", 30, Dead=99_999), 32),
    ],
    ids=["more harvested than stocked", "harvested before stocking", "more dead than alive"],
)
def test_an_impossible_ledger_is_a_finding_with_its_row(book, row):
    state = opened(workbook(book))
    (finding,) = state.records.undecided
    assert finding.kind == "ledger"
    assert row <= finding.rows[0] <= row + (50 if "died" in finding.variable else 0)
    assert "impossible_ledger" in [w.code for w in overview_of(state.records).warnings]
    assert crops_of(state.choosing(accepted=(finding.key,)))["survival"].max() <= 100


def test_a_survival_over_100_percent_is_a_finding():
    rows = SAMPLED.assign(**{"SR (%)": 90}).reset_index(drop=True)
    rows.loc[5, "SR (%)"] = 120
    (finding,) = opened(csv(rows, "farm.csv")).records.undecided
    assert (finding.kind, finding.rows) == ("ledger", (7,))


def test_harvests_with_the_samplings_own_headers_are_harvests():
    harvests = SHEETS["Harvests"].drop(columns="Number harvested")
    harvests["ABW (g)"] = 1000 * harvests["Harvest (kg)"] / SHEETS["Harvests"]["Number harvested"]
    state = opened(workbook(SHEETS | {"Harvests": harvests}))
    assert not state.records.doubts
    assert np.allclose(crops_of(state)["alive"], crops_of(opened(workbook(SHEETS)))["alive"])


def test_a_tonnage_in_kg_is_in_kg():
    harvests = SHEETS["Harvests"].rename(columns={"Harvest (kg)": "Tonase (kg)"})
    harvested = crops_of(opened(workbook(SHEETS | {"Harvests": harvests})))["harvested"]
    assert harvested.sum() == pytest.approx(DAYS["Harvest (kg)"].sum())


def test_accepting_all_leaves_no_impossible_survival():
    harvests = SHEETS["Harvests"].assign(**{"Number harvested": 500_000})
    state = opened(workbook(SHEETS | {"Harvests": harvests})).choosing(accepted=("all",))
    assert not (crops_of(state)["survival"] > 100).any()


def test_a_stocking_with_an_extra_zero_is_found_where_nobody_counts():
    state = opened(workbook(changed("Stocking", 7, **{"Number stocked": 1_000_000})))
    (finding,) = state.records.undecided
    assert (finding.rows, finding.offer) == ((9,), (1_000_000, pytest.approx(100_000)))


def test_a_slip_in_a_crops_first_size_makes_no_further_crop():
    name = next(name for name, table in SHEETS.items() if "ABW (g)" in table)
    sampled = SHEETS[name].reset_index(drop=True)
    row = sampled.index[sampled["ABW (g)"] == sampled["ABW (g)"].min()][-1]
    state = opened(workbook(changed(name, row, **{"ABW (g)": 10 * sampled["ABW (g)"][row]})))
    assert len(state.records.book.crops) == 8
    assert [finding.rows for finding in state.records.undecided] == [(row + 2,)]
