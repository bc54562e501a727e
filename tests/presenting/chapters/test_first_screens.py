"""Compare, Gulland-Holt, Ponds and Forecast open with a short headline, tiles and pictures."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from growthcore.analyses.forecast.choices import ForecastChoices
from growthcore.analyses.increments.choices import IncrementChoices
from growthcore.claims import voided
from growthcore.presenting.blocks import Plots, Tiles, Words
from growthcore.presenting.chapters import compare, gulland_holt
from growthcore.presenting.contents import chapters_of
from growthcore.presenting.plots.rows import name_the_rows
from growthcore.reading.examples import EXAMPLES
from growthcore.records.rates import rates_for
from tests.projects import project_of, with_code

PATHS = {example.key: example.path for example in EXAMPLES}


def chapter_of(example, name, **settings):
    return chapters_of(project_of(PATHS[example], **settings), name)[0]


def tiles_of(chapter):
    """The first tile with each id."""
    return {tile.id: tile for tile in reversed(chapter.lead[1].tiles)}


def figures_of(chapter):
    return list(chapter.lead[2].in_the_language().values())


@pytest.mark.parametrize(
    ("example", "name", "headline"),
    [
        ("shrimp_ponds", "compare", "High protein gave 16% more weight than Standard feed."),
        ("lysine_doses", "compare", "Growth rose with “Lysine (%)”, and levelled off somewhere"),
        ("trout_year", "compare", "At day 112, “Raceway E” was the largest"),
        ("tilapia_ponds", "increments", "Growth slows as the animals get larger. In average"),
        ("shrimp_ponds", "increments", "The dots do not follow a straight line"),
        ("lysine_doses", "increments", "Growth shows no sign of stopping yet"),
        ("shrimp_farm", "ponds", "“P3” is losing animals. “P7” is behind."),
        ("tilapia_ponds", "ponds", "“T23” is behind."),
        ("shrimp_farm", "forecast", "Pond P3 is next: it should reach 27 g around 9 April 2026."),
        ("trout_year", "forecast", "1 pond is ready. Raceway D is next"),
    ],
)
def test_a_headline_then_tiles_then_pictures(example, name, headline):
    lead = chapter_of(example, name).lead
    assert [type(block) for block in lead[:3]] == [Words, Tiles, Plots]
    assert lead[0].text.startswith(headline)
    assert len(lead[0].text.split()) <= 19
    assert 3 <= len(lead[1].tiles) <= 5
    words = " ".join(block.text for block in lead if isinstance(block, Words))
    assert not re.search(r"\bp [=<]|interval|ARSS|covariate", words)


def test_a_trials_statistics_are_one_click_away():
    chapter = chapter_of("shrimp_ponds", "compare")
    effect = tiles_of(chapter)["effect"]
    assert (effect.label, effect.value) == ("High protein", "+16%")
    assert effect.detail == "clear: +2.5% to +31% (adjusted for starting sizes)"
    assert "(p = 0.0014)" in with_code(chapter.tab("details").blocks(), "test").text


def test_a_reworded_caution_keeps_its_full_message_in_the_details():
    chapter = chapter_of("trout_year", "compare")
    assert "difference" in with_code(chapter.lead, "dependent_rows").voids
    assert "p < 0.001" in with_code(chapter.tab("details").blocks(), "dependent_rows_in_full").text
    assert tiles_of(chapter)["conclusion"].value == "Cannot tell"


def test_wild_groups_are_set_side_by_side_at_an_age_that_they_share():
    ages = np.tile(np.repeat(np.arange(1, 9), 6), 2)
    sexes = np.repeat(["F", "M"], 48)
    lengths = np.where(sexes == "F", 60, 50) * (1 - np.exp(-0.4 * ages))
    lengths *= np.random.default_rng(0).lognormal(0, 0.02, len(ages))
    table = pd.DataFrame({"Age (years)": ages, "Sex": sexes, "Length (cm)": lengths.round(1)})
    (chapter,) = chapters_of(project_of(table), "compare")
    lead = re.search(r"At year 8, “F” was (\d+)% larger than “M”", chapter.lead[0].text)
    assert int(lead[1]) == pytest.approx(20, abs=2)


@pytest.mark.parametrize("example", ["shrimp_ponds", "lysine_doses", "seabass"])
def test_estimates_that_are_void_are_not_given(example):
    project = project_of(PATHS[example])
    assert "K" in voided(project.increments.warnings)
    tiles = tiles_of(chapters_of(project, "increments")[0])
    assert [tiles[name].value for name in ("K", "Linf", "index")] == ["Not known"] * 3
    assert re.match(r"[\d.]+ (g|mm) a (day|week)", tiles["average"].value)


def test_an_assumed_maximum_is_not_passed_off_as_an_estimate():
    chapter = chapter_of("tilapia_ponds", "increments", increments=IncrementChoices(linf=30))
    assert chapter.lead[0].text.startswith("If growth stops at 30 cm, K is about")
    assert tiles_of(chapter)["Linf"].detail == "as you assumed"


def test_the_rates_of_increments_are_converted_and_K_stays_yearly():
    result = project_of(PATHS["tilapia_ponds"]).increments
    daily, weekly = (
        gulland_holt.chapter(result, rates_for(result.records, period))
        for period in ("day", "week")
    )
    (line_a_day, effects_a_day), (line, effects) = figures_of(daily), figures_of(weekly)
    for per_day, per_week in zip(line_a_day.data, line.data, strict=True):
        assert np.array(per_week.y) == pytest.approx(7 * np.array(per_day.y), 1e-2, abs=1e-9)
    assert len(effects.data) == 4
    assert effects.data[0].x[0] == pytest.approx(7 * effects_a_day.data[0].x[0], 1e-2)
    assert effects.layout.xaxis.title.text == "Change in growth (cm a week)"
    assert tiles_of(daily)["K"].value == tiles_of(weekly)["K"].value == "2.8 per year"
    table = weekly.tab("increments").blocks()[0].rendered()
    gained = table["Second size (cm)"] - table["First size (cm)"]
    weeks = table["Time between (days)"] / 7
    assert list(table["Growth rate (cm a week)"]) == pytest.approx(list(gained / weeks), 1e-2)


def test_the_rates_of_a_comparison_are_converted():
    project = project_of(PATHS["shrimp_ponds"])
    rates = {}
    for period in ("day", "week"):
        chapter = compare.chapter(
            project.trial, project.fits, replace(project.rates, period=period)
        )
        (figure,) = chapter.tab("curves").blocks()[0].in_the_language().values()
        assert f"g a {period}" in figure.layout.yaxis.title.text
        rates[period] = np.concatenate([trace.y for trace in figure.data])
    assert rates["week"] == pytest.approx(7 * rates["day"], 1e-2)


@pytest.mark.parametrize(
    ("choices", "headline", "date"),
    [
        (ForecastChoices(pond="P1", target=23), "Pond P1 should reach 23 g around", "Ju"),
        (ForecastChoices(target=5), "All 12 ponds have reached 5 g.", "Ready"),
        (ForecastChoices(target=80), "80 g", "No date"),
    ],
)
def test_a_forecast_follows_the_pond_and_the_target(choices, headline, date):
    chapter = chapter_of("shrimp_ponds", "forecast", forecast=choices)
    assert headline in chapter.lead[0].text
    assert date in tiles_of(chapter)["date"].value


def test_long_names_stand_above_their_rows_as_text():
    short = name_the_rows(go.Figure(), ["P1", "P2"]).layout
    assert (short.yaxis.ticktext, short.annotations) == (("P1", "P2"), ())
    long = name_the_rows(go.Figure(), ["P1", "<b>North field</b>"]).layout
    assert long.yaxis.showticklabels is False
    assert long.annotations[1].text == "&lt;b&gt;North field&lt;/b&gt;"
