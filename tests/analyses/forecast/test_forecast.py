import numpy as np
import pandas as pd
import pytest
from scipy import stats

import growthcore as gc
from benchmarks.forecast import backtest, by_crop, cases_in, farms
from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.forecast.planning import Status
from growthcore.presenting.chapters.forecast_answer import verdict
from growthcore.reading.examples import EXAMPLES
from tests.projects import project_of

DAYS = np.arange(0.0, 141, 7)
SHAPES = {
    "upward": lambda t: (1 + t / 50) ** 3,
    "straight": lambda t: 2 + t / 5,
    "levelling": lambda t: 30 - 25 * np.exp(-t / 50),
}


def simulated(shape, crops=12, noise=0.02):
    rng = np.random.default_rng(0)
    sizes = (
        SHAPES[shape](DAYS * rng.normal(1, 0.08)) * rng.lognormal(0, noise, len(DAYS))
        for _ in range(crops)
    )
    return {str(crop): (DAYS, size) for crop, size in enumerate(sizes)}


def test_real_shrimp(reference):
    crops = by_crop(pd.read_csv(reference / "forecast/crops.csv"))
    cases = [(str(c), k, d) for c, k, d in pd.read_csv(reference / "forecast/cases.csv").to_numpy()]
    result = backtest(crops, cases, None)
    assert result["baseline"].median() == pytest.approx(13.5, abs=0.05)
    assert result["growthcore"].median() <= 10
    assert 75 <= result["covered"].mean() <= 85


@pytest.mark.parametrize("others", [3, 0])
@pytest.mark.usefixtures("reference")
def test_the_ranges_hold_with_little_history_on_crops_that_chose_no_constant(others):
    _, own, crops = next(farms(tuning=False))
    result = backtest(crops, cases_in(own, (2, 4, 8)), others)
    assert 75 <= result["covered"].mean() <= 85


@pytest.mark.parametrize("others", [None, 0])
@pytest.mark.parametrize("species", ["trout", "oyster"])
def test_other_species_are_no_worse_than_a_straight_line(reference, species, others):
    rows = pd.read_csv(reference / "fits/series.csv")[["series", "time", "size"]]
    crops = by_crop(rows[rows["series"].str.startswith(f"farm/{species}")])
    result = backtest(crops, cases_in(crops), others)
    assert result["growthcore"].median() <= result["baseline"].median()


@pytest.mark.parametrize("shape", SHAPES)
def test_history_helps_whatever_the_shape(shape):
    crops = simulated(shape)
    informed, alone = (backtest(crops, cases_in(crops), others) for others in (None, 0))
    assert informed["growthcore"].median() < 4
    assert alone["growthcore"].median() < alone["baseline"].median() + 0.5
    assert informed["covered"].mean() > 75


def test_a_pond_alone_has_wider_ranges_and_units_do_not_matter():
    (time, size), *history = simulated("upward").values()
    informed, alone = gc.forecast(time[:6], size[:6], history), gc.forecast(time[:6], size[:6])
    assert np.ptp(alone.interval(63)) > 2 * np.ptp(informed.interval(63))
    rescaled = gc.forecast(time[:6] / 7, size[:6] / 1000, [(t / 7, y / 1000) for t, y in history])
    assert 1000 * rescaled.predict(9) == pytest.approx(informed.predict(63), rel=1e-4)


def test_it_starts_from_the_latest_size_and_its_answers_agree():
    (time, size), *history = simulated("straight").values()
    outlook = gc.forecast(time[:8], size[:8], history)
    assert outlook.predict([49, 49.001]) == pytest.approx([size[7]] * 2, rel=1e-3)
    assert outlook.predict(outlook.time_to(20)) == pytest.approx(20)
    early, late = outlook.time_interval(20)
    assert (outlook.interval(early)[1], outlook.interval(late)[0]) == pytest.approx((20, 20))
    assert outlook.time_to(1e4) == np.inf
    spread, mean = np.sqrt(np.log(1 + 0.2**2)), outlook.predict(80)
    animals = stats.lognorm(spread, scale=mean * np.exp(-(spread**2) / 2))
    assert (animals.mean(), outlook.share_above(20, 80, cv=20)) == pytest.approx(
        (mean, animals.sf(20))
    )


def test_dates_one_sample_and_flat_sizes():
    dates = pd.date_range("2025-01-01", periods=4, freq="7D")
    assert gc.forecast(dates, [1, 2, 3, 4]).predict(pd.Timestamp("2025-01-29")) == pytest.approx(
        5, abs=0.1
    )
    assert gc.forecast([7], [3.4], simulated("straight").values()).predict(35) == pytest.approx(
        9, rel=0.1
    )
    assert gc.forecast([0, 7, 14], [5, 5, 5]).time_to(6) == np.inf
    with pytest.raises(gc.DataError, match="two times"):
        gc.forecast([7], [3.4])
    with pytest.raises(gc.DataError, match="a pair"):
        gc.forecast([0, 7], [1, 2], [1, 2])


def farm(later=1.0):
    """Ponds stocked three weeks apart. `later` scales pond 2 after its seventh sampling."""
    rows = ["pond,date,weight"]
    for pond, (time, size) in simulated("upward", 6).items():
        dates = pd.Timestamp("2025-01-01") + pd.to_timedelta(time + 21 * int(pond), "D")
        size = np.where((time > 42) & (pond == "2"), size * later, size)
        rows += [f"{pond},{date:%F},{value}" for date, value in zip(dates, size, strict=True)]
    return project_of("\n".join(rows)).plan.farm


def test_a_forecast_never_uses_the_ponds_own_later_samples():
    row = 2 * len(DAYS) + 6
    plain, changed = farm(), farm(later=1.5)
    forecasts = [each._forecast_from(row)[0] for each in (plain, changed)]
    assert changed.crops.size[row + 4] > 1.4 * plain.crops.size[row + 4]
    assert forecasts[0].predict(70) == forecasts[1].predict(70)
    assert forecasts[0].interval(70) == forecasts[1].interval(70)
    # Within one backtest as well, a crop is never among its own peers.
    gains = [
        each.time_scale.methods.borrowed(np.array([row]), np.array([28.0]))[0, 0]
        for each in (plain, changed)
    ]
    assert gains[0] == pytest.approx(gains[1], rel=0.02)


def test_ended_crops_are_history():
    assert farm().growing == ["4", "5"]


@pytest.mark.parametrize(
    ("target", "status", "words"),
    [
        (10, Status.REACHED, "has reached 10 g"),
        (23, Status.AHEAD, "should reach 23 g around"),
        (60, Status.BEYOND, "too far ahead"),
        (900, Status.NEVER, "does not reach"),
    ],
)
def test_only_a_target_within_the_evidence_gets_a_date(target, status, words):
    plan = project_of(EXAMPLES[0].path, forecast=ForecastChoices(target, "P1")).plan
    assert plan.calendar["status"]["P1"] == status
    assert words in verdict(plan).text
