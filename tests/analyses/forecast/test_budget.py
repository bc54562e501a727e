import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.forecast.margins import margins_of, price_of_a_kg
from growthcore.analyses.forecast.plan_tables import best_harvests, sizes_at
from growthcore.analyses.forecast.planning import plan_harvest
from growthcore.analyses.forecast.weeks import weeks_ahead
from growthcore.presenting.chapters.budget import biomass_and_feed
from growthcore.presenting.chapters.harvests import margin
from tests.projects import project_of, with_code


def records(drop=()):
    """Each animal gains 2 g a day at an FCR of 1.2, and 1% die each week."""
    tables = []
    for pond, weeks in (("Old", 40), ("A", 16), ("B", 12)):
        week = np.arange(weeks + 1)
        alive, weight = 10_000 * 0.99**week, 50 + 14.0 * week
        columns = {
            "Date": pd.Timestamp("2025-06-02")
            + pd.to_timedelta(7 * (week - weeks) - 90 * (pond == "Old"), "D"),
            "Weight (g)": weight,
            "Fish alive": alive.round(),
            "Feed (kg)": 1.2 * 0.014 * alive / 0.99**0.5 * (week > 0),
        }
        tables.append(pd.DataFrame({"Pond": pond, **columns}))
    return pd.concat(tables).drop(columns=list(drop)).to_csv(index=False)


def plan(drop=(), **choices):
    return project_of(records(drop), forecast=ForecastChoices(**choices)).plan


def assumed(given):
    return pd.DataFrame.from_dict(given.assumptions, orient="index")


def test_biomass_and_feed_follow_the_records():
    given = plan()
    assert assumed(given)[["mortality", "fcr"]].to_numpy() == pytest.approx(
        np.array([[1, 1.2]] * 2), rel=0.01
    )
    fourth = weeks_ahead(given).ponds.query("pond == 'A'").iloc[4]
    assert fourth["when"] == pd.Timestamp("2025-06-30")
    assert fourth["biomass"] == pytest.approx(10 * 0.99**20 * 330, rel=0.005)
    assert fourth["feed"] == pytest.approx(1.2 * 140 * 0.99**20.5, rel=0.01)
    assert weeks_ahead(given).totals["biomass"][0] == pytest.approx(
        10 * (0.99**16 * 274 + 0.99**12 * 218), 1e-3
    )


def test_a_pond_leaves_the_plan_at_its_target():
    given = plan(target=309, mortality=0, fcr=2, alive={"A": 1000})
    assert weeks_ahead(given).totals["ponds"].tolist() == [2, 2, 2, 1, 1, 1, 1]
    assert weeks_ahead(given).ponds.query("pond == 'A'")["feed"].sum() == pytest.approx(
        2 * 35, rel=0.01
    )
    assert set(assumed(given).loc["A", ["alive_from", "fcr_from"]]) == {"typed"}


def test_the_weeks_say_why_their_first_feed_is_less_than_the_tiles():
    assert "“A” as harvested within the first week" in next(biomass_and_feed(plan(target=280))).text
    assert "harvested" not in next(biomass_and_feed(plan(target=309))).text


def test_what_is_not_known_is_asked_for_or_named():
    bare = ("Fish alive", "Feed (kg)")
    with pytest.raises(gc.DataError, match="number of animals"):
        list(biomass_and_feed(plan(bare)))
    blocks = list(biomass_and_feed(plan(bare, alive={"A": 500})))
    assert "“B”" in with_code(blocks, "uncounted").text
    assert assumed(plan(bare))["fcr_from"].tolist() == ["assumed"] * 2
    with pytest.raises(gc.DataError, match="0 or more"):
        plan(feed_price=-1)
    with pytest.raises(gc.DataError, match="No growing pond is called “Z”"):
        gc.harvest_plan(records().encode(), {"alive": {"Z": 5}})
    with pytest.raises(gc.DataError, match="no assumption 'price'"):
        gc.harvest_plan(records().encode(), {"price": 5})


def test_the_price_of_a_kg_is_that_of_graded_animals():
    spread = np.sqrt(np.log1p(0.25**2))
    sizes = np.random.default_rng(0).lognormal(np.log(400) - spread**2 / 2, spread, 1_000_000)
    paid = np.select([sizes >= 500, sizes >= 300], [6, 4], 0) @ sizes / sizes.sum()
    assert price_of_a_kg(np.array(400.0), 0.25, ((500, 6), (300, 4))) == pytest.approx(
        paid, rel=0.003
    )


def test_the_best_day_is_where_growth_stops_paying_for_the_losses():
    # The margin peaks where 2 g a day, less its feed, pays for the deaths: at 2·(5 − 3)/(5·m) g.
    given = plan(pond="A", mortality=1.4, fcr=1.5, prices=((0, 5),), feed_price=2)
    found = margins_of(given, "A")
    assert found.table["size"][found.best] == pytest.approx(0.8 / (-np.log(0.986) / 7), rel=0.02)
    assert found.window[0] < found.best < found.window[1]
    assert next(margin(given)).text.startswith("Harvest A from ")
    endless = plan_harvest(given.farm, replace(given.choices, mortality=0))
    assert next(margin(endless)).text.startswith("No best date for A is in sight")


def test_a_partial_harvest_is_no_mortality_and_an_ended_crop_no_stock():
    rows = pd.read_csv(io.StringIO(records()))
    rows.loc[(rows["Pond"] == "A") & (rows["Date"] > "2025-05-15"), "Fish alive"] //= 2
    given = project_of(rows, forecast=ForecastChoices(ended_too=True)).plan
    assert assumed(given)["mortality"]["A"] == pytest.approx(1, abs=0.03)
    assert set(weeks_ahead(given).ponds["pond"]) == {"A", "B"}
    assert "“A”" in with_code(biomass_and_feed(given), "sudden_fall").text


def test_no_margin_is_given_where_nothing_can_be_sold():
    with pytest.raises(gc.DataError, match="no animals in a priced grade"):
        margins_of(plan(prices=((5000, 4),), feed_price=1), "A")


def test_one_date_has_one_biomass():
    given = plan(pond="A", prices=((0, 5),), feed_price=2, mortality=1.4, fcr=1.5)
    date = pd.Timestamp("2025-06-30")
    by_week = weeks_ahead(given).ponds.query("when == @date").set_index("pond")["biomass"]
    assert sizes_at(given, date)["biomass"].to_dict() == pytest.approx(by_week.to_dict())
    assert margins_of(given, "A").table["sales"][28] == pytest.approx(5 * by_week["A"])
    today = project_of(records()).overview.standing["biomass"].sum()
    assert weeks_ahead(given).totals["biomass"][0] == pytest.approx(today)


def test_every_pond_has_its_best_harvest_and_its_feed_in_one_table():
    given = plan(mortality=1.4, fcr=1.5, prices=((0, 5),), feed_price=2)
    table = best_harvests(given).set_index("pond")
    assert table["size"].tolist() == pytest.approx([0.8 / (-np.log(0.986) / 7)] * 2, rel=0.02)
    assert (table["best"]["B"] - table["best"]["A"]).days == pytest.approx(28, abs=2)
    assert table["feed"]["A"] == pytest.approx(1.5 * 140 * 0.99**16 * 0.993, rel=0.01)


def test_prices_by_count_per_kg_are_those_by_size():
    by_count = plan(prices=((4, 5), (2, 6)), prices_by_count=True)
    assert by_count.prices == ((250, 5), (500, 6))


def test_a_planned_partial_harvest_sells_its_share_and_feeds_the_rest():
    choices = {"pond": "A", "mortality": 0, "fcr": 1, "prices": ((0, 5),), "feed_price": 2}
    given = plan(**choices, alive={"A": 1000}, partial_harvests={"A": ("2025-06-09", 40)})
    margins = margins_of(given, "A")
    assert margins.kg_thinned == pytest.approx(0.4 * 288, rel=0.005)
    sales, costs = margins.table.loc[14, ["sales", "costs"]]
    assert sales == pytest.approx(5 * (0.4 * 288 + 0.6 * 302), rel=0.005)
    assert costs == pytest.approx(2 * (14 + 0.6 * 14), rel=0.01)
    assert with_code(margin(given), "partial_harvest")


def test_a_plan_that_is_cut_short_says_so():
    assert not weeks_ahead(plan(target=309)).still_standing
    too_far = plan(target=2000)
    assert set(weeks_ahead(too_far).still_standing) == {"A", "B"}
    assert with_code(biomass_and_feed(too_far), "cut_short")


def test_a_typed_count_ages_from_its_date():
    given = plan(
        alive={"A": 5000}, counted_on={"A": "2025-05-05"}, mortality=2, drop=["Fish alive"]
    )
    assert given.assumptions["A"]["alive"] == pytest.approx(5000 * 0.98**4)
    assert given.assumptions["A"]["alive_from"] == "an earlier count"
