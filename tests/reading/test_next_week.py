"""Next week's file keeps every choice, whatever it and its sheets are called."""

import pandas as pd
import pytest

from growthcore.reading.copies import older_copy_of
from growthcore.reading.renewing import renewed
from tests.farms import csv, farm_days, figures, opened, sheets, truth, workbook

DAYS = farm_days()
NEW = sheets(DAYS)
OLD = sheets(DAYS[DAYS["Date"] <= "2026-03-09"])


def with_private_feed(tables):
    return tables | {"Feed": tables["Feed"].rename(columns={"Feed (kg)": "qz %"})}


@pytest.fixture(scope="module")
def last_week():
    state = opened(workbook(with_private_feed(OLD)))
    return state.choosing(column_roles={"Feed": {"qz %": "feed"}}).choosing(excluded=(4,))


def test_a_renamed_file_with_renamed_and_reordered_tabs(last_week):
    tabs = {f"Week 12, {n}": table for n, table in enumerate(with_private_feed(NEW).values())}
    tabs["Week 12, 0"] = tabs["Week 12, 0"][::-1]
    newer = workbook(dict(reversed(tabs.items())), "week 12.xlsx")
    assert older_copy_of(newer, last_week) is last_week.source
    state, _news = renewed(last_week, newer)
    assert figures(state) == pytest.approx(truth(DAYS), rel=1e-4)
    kept, before = state.records.excluded, last_week.records.excluded
    assert kept[["time", "size"]].values.tolist() == before[["time", "size"]].values.tolist()


def test_a_workbook_that_comes_back_as_csv_says_what_it_lacks(last_week):
    newer = csv(NEW["Samplings"], "export.csv")
    assert older_copy_of(newer, last_week) is last_week.source
    state, news = renewed(last_week, newer)
    assert (len(state.records.measurements), len(state.records.excluded)) == (
        len(NEW["Samplings"]) - 1,
        1,
    )
    assert "“Harvests”" in news


def test_a_renamed_log_replaces_the_old_one_and_is_not_added_to_it():
    others = workbook({name: table for name, table in NEW.items() if name != "Harvests"})
    state = opened(others, csv(OLD["Harvests"], "harvests to 9 March.csv"))
    state, _news = renewed(state, csv(NEW["Harvests"], "harvests to 16 March.csv"))
    assert figures(state) == pytest.approx(truth(DAYS), rel=1e-4)


def test_another_farms_file_is_no_copy(last_week):
    other = NEW["Samplings"].assign(**{"ABW (g)": lambda rows: rows["ABW (g)"] * 1.13})
    assert older_copy_of(csv(pd.DataFrame(other), "farm.csv"), last_week) is None
