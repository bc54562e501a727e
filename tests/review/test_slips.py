"""One slip of the pen: its cell is blamed, its value is offered, and the answer waits for it."""

import json

import numpy as np
import pandas as pd
import pytest

from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.cli import main
from growthcore.presenting.blocks import Plots, Words
from growthcore.presenting.contents import chapters_of
from growthcore.review.questions import review_of
from tests.projects import project_of

SIZE, ALIVE, FEED = "Mean weight (g)", "Fish alive", "Feed (kg)"


def farm(ponds=4):
    """Simulated ponds, sampled every two weeks from 3 February."""
    rng = np.random.default_rng(0)
    days = np.arange(0, 127, 14)
    grams = 900 * np.exp(-np.log(45) * np.exp(-0.014 * days))
    alive = (10_000 * 0.99 ** np.arange(len(days))).round()
    tables = [
        pd.DataFrame(
            {
                "Pond": f"P{pond + 1}",
                "Date": pd.Timestamp("2025-02-03") + pd.to_timedelta(days, "D"),
                SIZE: (grams * rng.normal(1, 0.01, len(days))).round(1),
                ALIVE: alive,
                FEED: (1.4 * alive * np.diff(grams, prepend=grams[0]) / 1000).round(),
            }
        )
        for pond in range(ponds)
    ]
    return pd.concat(tables, ignore_index=True)


def spoilt(table, row, column, slip):
    table = table.copy()
    table.loc[row, column] = slip(table.loc[row, column])
    return table


SLIPS = {
    "late year": ("Date", lambda date: date + pd.DateOffset(years=1)),
    "early year": ("Date", lambda date: date - pd.DateOffset(years=1)),
    "year 2052": ("Date", lambda date: date.replace(year=2052)),
    "swapped": ("Date", lambda date: date.replace(month=date.day, day=date.month)),
    "weight": (SIZE, lambda size: 10 * size),
    "count": (ALIVE, lambda count: 10 * count),
    "feed": (FEED, lambda feed: 10 * feed),
}


@pytest.mark.parametrize("ponds", [1, 4])
@pytest.mark.parametrize("row", [7, 9], ids=["within", "last"])
@pytest.mark.parametrize("slip", SLIPS)
@pytest.mark.sweep(10)
def test_the_slipped_cell_is_blamed_and_its_value_offered(slip, row, ponds):
    table = farm(ponds)
    column, spoil = SLIPS[slip]
    state = project_of(spoilt(table, row, column, spoil)).import_state
    (finding,) = state.records.undecided
    right = table.loc[row, column]
    assert finding.rows == (row + 2,)
    assert finding.offer.mended == (right.date() if column == "Date" else pytest.approx(right))

    mended = state.choosing(accepted=("all",)).finished()
    clean = project_of(table).records
    pd.testing.assert_frame_equal(mended.measurements, clean.measurements)
    pd.testing.assert_frame_equal(mended.book.events, clean.book.events)


@pytest.mark.parametrize(("row", "factor"), [(0, 10), (1, 0.1), (8, 10)])
def test_a_slip_at_or_beside_an_end_spoils_no_other_size(row, factor):
    (finding,) = project_of(spoilt(farm(), row, SIZE, lambda size: factor * size)).records.undecided
    assert (finding.rows, finding.factor) == ((row + 2,), pytest.approx(1 / factor))


def test_a_date_that_all_ponds_share_is_one_slip():
    table = farm()
    table.loc[table["Date"] == "2025-04-14", "Date"] = pd.Timestamp("2024-04-14")
    (finding,) = project_of(table).records.undecided
    assert (finding.kind, len(finding.rows)) == ("date", 4)


def test_a_day_number_with_an_extra_zero_does_not_spoil_its_size():
    table = farm().assign(Day=np.tile(np.arange(0, 127, 14), 4))[["Pond", "Day", SIZE]]
    (finding,) = project_of(spoilt(table, 1, "Day", lambda day: 10 * day)).records.undecided
    assert (finding.kind, finding.offer) == ("date", (140, 14))


def test_the_count_is_blamed_where_a_total_was_divided_by_it():
    table = farm()[["Pond", "Date"]].assign(Count=30, **{"Total weight (g)": 30 * farm()[SIZE]})
    (finding,) = project_of(spoilt(table, 4, "Count", lambda n: 10 * n)).records.undecided
    assert (finding.kind, finding.offer) == ("amount", (300, pytest.approx(30)))


def test_a_year_too_early_is_a_finding_about_the_date(reference):
    state = project_of(reference / "faults/year_too_early.csv").import_state
    (finding,) = state.records.undecided
    assert (finding.kind, str(finding.offer.mended)) == ("date", "2025-05-12")
    assert state.choosing(accepted=("all",)).finished().measurements["size"][7] == 215.4


def test_a_true_break_a_new_crop_and_a_harvest_are_no_slips():
    table = farm()
    table.loc[9, "Date"] += pd.Timedelta(days=45)
    table.loc[9, SIZE] = 640
    table.loc[19, ALIVE] = 5_000
    next_crop = table.loc[[20]].assign(Date=pd.Timestamp("2026-02-02"))
    findings = project_of(pd.concat([table[:30], next_crop, table[30:]])).records.undecided
    assert not [finding for finding in findings if finding.kind in ("date", "amount")]


def test_a_slip_that_matters_takes_the_verdicts_place(tmp_path, capsys):
    table = spoilt(farm(), 9, *SLIPS["late year"])
    project = project_of(table, forecast=ForecastChoices(target=650))
    (chapter,) = chapters_of(project, "forecast")
    (question,) = [block for block in chapter.lead if isinstance(block, Words)]
    assert question.code == "unreviewed"
    assert all(part in question.text for part in ("row 11", "9 June 2026", "9 June 2025"))
    assert any(isinstance(block, Plots) for block in chapter.lead)

    table.to_csv(tmp_path / "farm.csv", index=False)

    def answers(*flags):
        main(["fit", str(tmp_path / "farm.csv"), "--no-group", "--json", *flags])
        printed = json.loads(capsys.readouterr().out)
        return [warning["code"] for warning in printed["warnings"]], printed["answers"][0]

    warnings, answer = answers()
    assert (warnings, answer["sure"]) == (["unreviewed"], False)
    assert answer["warnings"][0]["code"] == "unreviewed"
    assert answers("--accept", "all")[0] == answers("--reject", "all")[0] == []


def test_only_the_findings_that_change_a_page_are_asked_on_it():
    table = spoilt(spoilt(farm(), 7, *SLIPS["feed"]), 14, *SLIPS["count"])
    project = project_of(table)
    assert len(project.records.undecided) == 2
    assert not review_of(project, "increments")
    assert [finding.rows for finding in review_of(project, "ponds").findings] == [(9,)]


@pytest.mark.parametrize("name", ["real/oly_imagej.csv", "small/length_classes.csv"])
def test_sound_real_rows_are_not_blamed(reference, name):
    assert not project_of(reference / "layouts" / name).records.undecided
