"""Each expected value is worked out here, from the numbers in the tables."""

from math import log

import numpy as np
import pytest
from scipy import stats

from growthcore.analyses.ponds.metrics import analyse_ponds
from growthcore.analyses.ponds.overview import overview_of
from growthcore.reading.examples import EXAMPLES
from tests.reading.building.typed import load

FISH = {
    0: [(6, 7.5), (8, 8), (10, 8.6)],
    10: [(24, 11), (27, 12), (30, 12.2)],
    30: [(56, 15), (64, 16), (72, 16.1)],
}
SAMPLES = "day,pond,Weight (g),Length (mm)\n" + "".join(
    f"{day},A,{w},{10 * cm:g}\n" for day, fish in FISH.items() for w, cm in fish
)
STOCKING = "pond,Number stocked\nA,1000\nB,500\n"
LOG = "day,pond,Temp,Feed (kg),Deaths\n" + "".join(
    f"{day},A,{20 if day < 10 else 25},2,{5 if day < 10 else ''}\n" for day in range(35)
)


def test_every_figure_of_a_pond():
    pond = analyse_ponds(load(SAMPLES, STOCKING, LOG)).ponds.loc["A"]
    expected = {
        "size": 64,
        "gain": 56 / 30,
        "recent_gain": 37 / 20,
        "sgr": 100 * log(8) / 30,
        "tgc": 1000 * (4 - 2) / (10 * 20 + 20 * 25),
        "cv": 100 * 8 / 64,
        "condition": np.mean([100 * w / cm**3 for w, cm in FISH[30]]),
        "survival": 95,
        "biomass": 0.950 * 64,
        "fcr": 60 / (0.950 * 64 - 8),
    }
    assert pond[list(expected)].to_dict() == pytest.approx(expected)
    weight, length = np.log([fish for sample in FISH.values() for fish in sample]).T
    line = stats.linregress(length, weight)
    p = 2 * stats.t.sf(abs(line.slope - 3) / line.stderr, 7)
    assert pond[["a", "b"]].tolist() == pytest.approx([np.exp(line.intercept), line.slope])
    assert p < pond["p"] < 1


def test_the_figures_of_each_interval():
    first, second = analyse_ponds(load(SAMPLES, STOCKING, LOG)).intervals.to_dict("records")
    assert (first["gain"], first["tgc"], first["fcr"]) == pytest.approx(
        (1.9, 5, 20 / (0.95 * 27 - 8))
    )
    assert (second["sgr"], second["fcr"]) == pytest.approx((5 * log(64 / 27), 40 / (0.95 * 37)))


@pytest.mark.parametrize(
    ("header", "feed"),
    [
        ("Feed (kg)", (9, 140, 280)),
        ("Cumulative feed (kg)", (9, 149, 429)),
        ("Feed (kg/day)", (9, 10, 20)),
    ],
)
def test_feed_in_the_table_weeks_kilograms_and_fahrenheit(header, feed):
    rows = zip((0, 2, 4), (1, 1.331, 1.728), (0.1, 0.2, 0.3), (900, 850, 800), feed, strict=True)
    text = "".join(f"{','.join(map(str, row))},68\n" for row in rows)
    pond = analyse_ponds(
        load(f"week,Weight (kg),SD,Alive,{header},Temperature\n{text}")
    ).ponds.iloc[0]
    expected = [0.728 / 28, 1000 * 2 / (28 * 20), 30 / 1.728, 420 / (800 * 1.728 - 900)]
    assert pond[["gain", "tgc", "cv", "fcr"]].tolist() == pytest.approx(expected)


def test_what_the_data_does_not_tell_is_left_blank():
    pond = analyse_ponds(load(SAMPLES.replace(" (g)", ""), STOCKING)).ponds.loc["A"]
    assert pond[["tgc", "condition", "survival", "biomass", "fcr"]].isna().all()


def test_a_lagging_and_a_stalled_pond_are_flagged_and_sound_ones_are_not():
    rng, rows = np.random.default_rng(0), ["pond,day,weight"]
    for pond in "ABCDEFGH":
        for day in range(0, 60, 10):
            size = (2 + min(day, 40 if pond == "B" else 99) / 2) * (0.7 if pond == "A" else 1)
            rows.append(f"{pond},{day},{size * rng.lognormal(0, 0.015)}")
    figures = analyse_ponds(load("\n".join(rows)))
    assert figures.ponds["lag"]["A"] == pytest.approx(30, abs=3)
    assert list(figures.ponds.query("stalled").index) == ["B"]
    assert figures.ponds["lag"]["C":].isna().all()
    statuses = overview_of(figures.records).standing["status"]
    assert statuses[:3].to_dict() == {"B": "stalled", "A": "behind", "C": "fine"}
    assert not analyse_ponds(load(EXAMPLES[0].path.read_text())).ponds["stalled"].any()


def test_a_fish_measured_two_days_late_or_when_it_died_is_no_sampling():
    rows = [f"{day},A,{50 + day + fish}" for day in (0, 30, 60, 90) for fish in range(-4, 5)]
    figures = analyse_ponds(load("\n".join(["day,pond,length", *rows, "92,A,100", "45,A,40"])))
    pond = figures.ponds.loc["A"]
    assert (pond["times"], pond["size"]) == (pytest.approx([0, 30, 60, 90.2]), pytest.approx(136))
    assert "1 animal was measured apart" in figures.note


def test_one_blank_temperature_leaves_the_tgc():
    rows = "0,8,20\n10,27,\n20,64,20\n30,125,20\n"
    pond = analyse_ponds(load(f"day,Weight (g),Temperature (C)\n{rows}")).ponds.iloc[0]
    assert pond["tgc"] == pytest.approx(1000 * (5 - 2) / (30 * 20))
