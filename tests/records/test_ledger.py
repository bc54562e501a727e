"""The ledger's arithmetic, on events that are typed or drawn at random."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from growthcore.records.ledger.crops import TypedStock
from growthcore.records.ledger.feeding import Feeding
from growthcore.records.ledger.ledger import ledger_of
from growthcore.records.ledger.losses import range_of
from tests import farms

PONDS = "ABC"
START = pd.Timestamp("2025-03-17")
events = st.tuples(
    st.integers(1, 69),
    st.sampled_from(["died", "harvested", "moved", "stocked"]),
    st.permutations(PONDS),
    st.floats(0.01, 0.3),
)


@settings(max_examples=15)
@given(st.lists(events, max_size=12))
def test_animals_are_conserved_through_any_events(drawn):
    alive = dict.fromkeys(PONDS, 10_000)
    rows = {"died": [(70, pond, 0) for pond in PONDS], "harvested": [], "moved": []}
    rows["stocked"] = [(0, pond, 10_000) for pond in PONDS]
    for day, kind, (pond, other, _), share in sorted(drawn):
        number = round(share * min(alive[pond], 5_000))
        alive[pond] += number if kind == "stocked" else -number
        alive[other] += number if kind == "moved" else 0
        rows[kind].append((day, pond, other, number) if kind == "moved" else (day, pond, number))

    def table(kind, *headers):
        typed = pd.DataFrame(rows[kind], columns=["Date", *headers])
        # Each row has a note of its own, so that two equal events are not taken for one.
        notes = [f"entry {position % 7}" for position in range(len(typed))]
        return typed.assign(Date=START + pd.to_timedelta(typed["Date"], "D"), Notes=notes)

    rows["sampled"] = [(day, pond, 50 + day) for pond in PONDS for day in range(0, 71, 7)]
    book = {
        "Samplings": table("sampled", "Pond", "Weight (g)"),
        "Stocking": table("stocked", "Pond", "Number stocked"),
        "Mortality": table("died", "Pond", "Dead"),
        "Harvests": table("harvested", "Pond", "Number harvested"),
        "Transfers": table("moved", "From", "To", "Number"),
    }
    records = farms.opened(farms.workbook({n: t for n, t in book.items() if len(t)})).finished()
    ledger = ledger_of(records)
    assert ledger.figures["alive"].to_dict() == pytest.approx(alive)

    total = {kind: sum(row[-1] for row in rows[kind]) for kind in rows}
    assert ledger.figures["alive"].sum() == total["stocked"] - total["died"] - total["harvested"]
    lost = ledger.figures["stocked"] * (1 - ledger.figures["survival"] / 100)
    assert lost.sum() == pytest.approx(total["died"], abs=1e-6)


def test_a_gap_in_a_log_is_unknown_but_a_holiday_is_not():
    days = np.array([day for day in range(1, 41) if day != 7 and not 20 < day <= 30], dtype=float)
    feeding = Feeding.of(days - 1, days, np.full(len(days), 2.0))
    fed = feeding.between(np.array([0.0, 14, 30]), np.array([14.0, 28, 40]))
    assert fed == pytest.approx([26, math.nan, 20], nan_ok=True)


def uncounted(days):
    tables = farms.sheets(days)
    del tables["Mortality"]
    return farms.opened(farms.workbook(tables)).finished()


def test_with_no_counts_the_number_is_estimated_from_the_finished_crops():
    days = farms.farm_days()
    standing = ledger_of(uncounted(days)).standing
    true = farms.truth(days)[1::2, 0]
    assert standing["alive"].to_numpy() == pytest.approx(true, rel=0.02)
    assert ((standing["alive_lower"] < true) & (true < standing["alive_upper"])).all()
    assert standing["is_estimate"].all()


def test_with_no_finished_crop_a_survival_is_asked_for_and_never_assumed():
    days = farms.farm_days()
    records = uncounted(days[days["began"] > "2025-12-01"])
    assert ledger_of(records).figures[["alive", "biomass", "survival", "fcr"]].isna().all(axis=None)
    typed = ledger_of(records, TypedStock(survival=80)).figures.loc["P3"]
    assert (typed["alive"], typed["is_estimate"]) == (pytest.approx(80_000), True)


def test_a_typed_count_belongs_to_the_crop_of_its_date():
    records = uncounted(farms.farm_days())
    today = TypedStock({"P3": 5_000}, {"P3": "2026-03-16"})
    assert ledger_of(records, today).figures.loc["P3", ["alive", "basis"]].tolist() == [
        5000,
        "typed",
    ]
    last_crop = TypedStock({"P3": 5_000}, {"P3": "2025-11-01"})
    assert ledger_of(records, last_crop).figures["basis"]["P3"] == "the finished crops"


@pytest.mark.parametrize("crops", [2, 8, 30])
def test_the_range_of_the_losses_holds_about_four_times_in_five(crops):
    rng = np.random.default_rng(crops)
    farms_of_losses = rng.gamma(4, 0.001, (600, crops + 1))
    ranges = [range_of(losses[1:]) for losses in farms_of_losses]
    held = [r.least < loss < r.most for r, loss in zip(ranges, farms_of_losses[:, 0], strict=True)]
    assert 0.72 < np.mean(held) < 0.9
