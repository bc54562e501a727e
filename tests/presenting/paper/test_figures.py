"""Figures for a paper: their bars, their ink, their words and their files."""

import io
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from PIL.ImageColor import getrgb

from growthcore.analyses.figure_choices import FigureChoices
from growthcore.presenting.blocks import Plots
from growthcore.presenting.contents import Contents, chapters_of, fit_chapter
from growthcore.presenting.paper.figure import for_a_paper
from growthcore.presenting.paper.files import as_bitmap, as_svg, width_in_pixels
from growthcore.presenting.plots.means import summary_at_each_time
from growthcore.reading.examples import EXAMPLES
from tests.projects import project_of

PATHS = {example.key: example.path for example in EXAMPLES}
BLACK_AND_WHITE = FigureChoices(in_colour=False)


def first_plots(chapter):
    return next(block for block in chapter.lead if isinstance(block, Plots))


@pytest.fixture(scope="module")
def fit_plots():
    return first_plots(fit_chapter(project_of(PATHS["shrimp_ponds"]), None))


def test_an_se_counts_ponds_and_not_the_animals_in_them():
    rows = pd.DataFrame({"time": 7, "pond": list("AAAABB"), "size": [9, 10, 10, 11, 13, 15]})
    table, unit = summary_at_each_time(rows)
    assert (unit, *table.loc[7]) == ("ponds", 12, pytest.approx(8**0.5), 2)


def test_means_with_their_sds_give_back_the_animals_own_sd():
    first, second = np.array([3.0, 5, 10]), np.array([7.0, 8, 12, 20])
    rows = pd.DataFrame(
        {"time": 0, "size": part.mean(), "sd": part.std(ddof=1), "count": len(part)}
        for part in (first, second)
    )
    table, unit = summary_at_each_time(rows)
    animals = np.concatenate([first, second])
    assert unit == "animals"
    assert table.loc[0].tolist() == pytest.approx([animals.mean(), animals.std(ddof=1), 7])


def test_means_are_of_all_the_rows_where_the_page_draws_only_some():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"day": np.repeat([0, 7, 14, 21, 28, 35], 1000)})
    rows["weight_g"] = (5 + rows["day"] / 7 + rng.normal(0, 0.5, len(rows))).round(3)
    plots = first_plots(fit_chapter(project_of(rows), None))
    paper = for_a_paper(plots, FigureChoices(means_with="se"))
    (means,) = [trace for trace in paper.figure.data if trace.meta]
    by_day = rows.groupby("day")["weight_g"]
    assert means.y == pytest.approx(by_day.mean().to_numpy())
    assert means.error_y.array == pytest.approx(by_day.sem().to_numpy())
    assert "means ± SE of the measurements (n = 1,000)" in paper.caption
    assert "random 5,000 of 6,000" in for_a_paper(plots, FigureChoices()).caption


def test_treatments_differ_in_dash_and_symbol_and_have_bars_over_their_ponds():
    (chapter,) = chapters_of(project_of(PATHS["shrimp_ponds"]), "compare")
    paper = for_a_paper(first_plots(chapter), replace(BLACK_AND_WHITE, means_with="se"))
    keys = [trace for trace in paper.figure.data if trace.mode == "lines+markers"]
    assert (
        len(keys) == len({k.line.dash for k in keys}) == len({k.marker.symbol for k in keys}) == 3
    )
    assert "means ± SE of the ponds' means (n = 4)" in paper.caption


def test_fits_plots_are_three_panels_or_one_alone(fit_plots):
    whole = for_a_paper(fit_plots, FigureChoices())
    assert [note.text for note in whole.figure.layout.annotations] == [
        f"<b>{letter}</b>" for letter in "abc"
    ]
    assert all(f"({letter}) The " in whole.caption for letter in "abc")
    assert (whole.figure.layout.width, whole.figure.layout.font.size) == (
        315,
        pytest.approx(32 / 3),
    )
    alone = for_a_paper(fit_plots, FigureChoices(only=("The residuals of each curve",))).figure
    assert alone.layout.xaxis.title.text == whole.figure.layout.xaxis3.title.text != ""
    assert alone.layout.showlegend


def test_the_users_words_stay_text_and_the_page_is_unchanged(fit_plots):
    before = [figure.to_json() for figure in fit_plots.in_the_language().values()]
    renamed = {
        "Weight (g)": "Mass <b>(g)</b>",
        "Gompertz": "G $1",
        "Hernandez-Llamas & Ratkowsky": "Best",
    }
    paper = for_a_paper(fit_plots, FigureChoices(renamed=renamed, left_out=("Logistic",)))
    assert paper.figure.layout.yaxis.title.text == "Mass &lt;b&gt;(g)&lt;/b&gt;"
    names = {trace.name for trace in paper.figure.data}
    assert "G &#36;1" in names
    assert names.isdisjoint({"Gompertz", "Logistic"})
    assert "residuals of “Best”" in paper.caption
    assert {"Weight (g)", "Gompertz"} <= set(paper.words)
    assert [figure.to_json() for figure in fit_plots.in_the_language().values()] == before


def colours_in(value):
    if isinstance(value, dict):
        for name, inner in value.items():
            if "color" in name and name != "colorway" and not isinstance(inner, dict):
                yield from np.atleast_1d(inner)
            elif name != "modebar":
                yield from colours_in(inner)
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from colours_in(inner)


def is_grey(colour):
    return colour.startswith("rgba(0, 0, 0,") or len(set(getrgb(colour)[:3])) == 1


@pytest.mark.parametrize("example", PATHS)
@pytest.mark.sweep(2)
def test_every_plot_has_a_figure_with_no_colour_left(example):
    blocks = [b for _, b in Contents(project_of(PATHS[example])).blocks if isinstance(b, Plots)]
    assert blocks
    for plots in blocks:
        for description in plots.figures:
            figure = for_a_paper(plots, replace(BLACK_AND_WHITE, only=(description,))).figure
            assert [c for c in colours_in(figure.to_dict()) if not is_grey(c)] == [], description


@pytest.mark.parametrize("kind", ["png", "tiff"])
def test_a_bitmap_records_its_size(kind):
    choices = FigureChoices(width=174, dpi=600)
    drawn = io.BytesIO()
    Image.new("RGBA", (width_in_pixels(choices), 50), "red").save(drawn, "png")
    image = Image.open(io.BytesIO(as_bitmap(drawn.getvalue(), kind, choices)))
    assert (image.format, image.mode) == (kind.upper(), "RGB")
    assert image.width / float(image.info["dpi"][0]) * 25.4 == pytest.approx(174, abs=0.03)


def test_an_svg_records_its_size():
    drawn = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="320" height="160" viewBox="0 0 320 160">'
    )
    root = ElementTree.fromstring(as_svg(f"{drawn}<text>Day</text></svg>", FigureChoices()))
    assert (root.get("width"), root.get("height"), root[0].text) == ("85mm", "42.50mm", "Day")
