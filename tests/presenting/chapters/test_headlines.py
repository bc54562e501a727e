"""No headline is taken back by its own small print."""

import re

import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from growthcore.analyses.growth.choices import FitChoices
from growthcore.claims import FitWarning, Statement, first_supported
from growthcore.presenting.blocks import UNSUPPORTED, Tiles, Words, sections_of
from growthcore.presenting.contents import Contents
from growthcore.reading.examples import EXAMPLES
from tests.conftest import REFERENCE
from tests.projects import project_of, taken_as_typed

FOLDERS = ("farm", "textbook", "layouts/real", "layouts/small")
FILES = [example.path for example in EXAMPLES] + [
    path
    for folder in FOLDERS
    for path in sorted((REFERENCE / folder).glob("*"))
    if path.suffix in (".csv", ".xlsx", ".xls", ".ods", ".txt", ".tsv")
]
# What the small print says, and what a headline then may not: read from the words themselves.
TAKES_BACK = {
    "do not quote it": r"∞ (about )?\d",
    "surer than they are": "clearly better|weight of evidence",
    "does not follow a straight line": "K is",
    "make K too small": "K is",
    "may be too small": r"\d \w*.? ?\(\d",
    "not growth|curve is flat|none of the variation": "animals reached|They grew",
    "turns down": "gaining|growth is",
    "the opposite for|overstates the evidence": "Growth differs|do not show a difference",
    "cannot allow for that": r"^The \w+ differ|depends on",
    "cannot be told apart": r"^The .*\)\.$",
    "cannot be shown to be": r"^The treatments differ|^Growth differs between (?!the ponds)",
}


def contents_of(data, **settings):
    return Contents(taken_as_typed(project_of(data, **settings)))


def words_in(blocks):
    return [block for block in blocks if isinstance(block, Words)]


def tiles_in(blocks):
    return [tile for block in blocks if isinstance(block, Tiles) for tile in block.tiles]


def assert_honest(chapter, blocks):
    words = words_in(blocks)
    said = [block for block in words if block.tone == "verdict" or block.claims]
    claims = {claim for block in [*said, *tiles_in(chapter.lead)] for claim in block.claims}
    assert not claims & {claim for block in words for claim in block.voids}
    small_print = " ".join(block.text for block in words if block not in said)
    for caution, forbidden in TAKES_BACK.items():
        if re.search(caution, small_print):
            assert not [block.text for block in said if re.search(forbidden, block.text)], caution
    for block in words:
        assert not re.search(r"^[a-z]+\b|at least 0\b|\bnan\b|\b[Tt]ick\b| above,", block.text)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
@pytest.mark.sweep(10)
def test_a_headline_makes_only_claims_that_stand(path):
    try:
        contents = contents_of(path)
    except gc.DataError:
        with pytest.raises(gc.DataError):
            gc.read_measurements(path)
        return
    is_whole = path in FILES[: len(EXAMPLES)] or path.name == "salmon_tagged.csv"
    for chapter in contents.analyses:
        parts = sections_of(chapter) if is_whole else [("", chapter.lead)]
        assert_honest(chapter, [block for _, blocks in parts for block in blocks])
    answers = dict(contents.summary)
    if answers.get("Diagnostics", "").startswith("Do not rely"):
        fit = next(chapter for chapter in contents.analyses if chapter.id == "fit")
        assert not [tile for tile in tiles_in(fit.lead) if "intervals" in tile.claims]


def test_the_reference_files_are_among_them(reference):
    assert all(any(path.parent == reference / folder for path in FILES) for folder in FOLDERS)


def test_the_strongest_statement_that_stands_is_made():
    options = Statement("sure", "ranking", "curve"), Statement("best", "curve"), Statement("none")
    made = [
        first_supported([FitWarning("code", "", voids=voids)], *options).text
        for voids in ((), ("ranking",), ("curve",))
    ]
    assert made == ["sure", "best", "none"]
    assert (
        first_supported([FitWarning("code", "", ("K",), voids=())], Statement("K", "K")).text == ""
    )


def test_a_voided_number_stays_in_its_table_marked(reference):
    contents = contents_of(reference / "farm/salmon_tagged.csv", reported=("increments",))
    assert "K and W∞ cannot be estimated" in contents.summary[0][1]
    table = contents.tables()["Gulland-Holt, Increment methods"]
    row = table[table.iloc[:, 0].str.lower() == "standard"].iloc[0]
    assert (round(row["W∞"], -2), row[UNSUPPORTED]) == (21_100, "W∞, K, φ")


def animals(curve, days=range(0, 181, 20), noise=0.05):
    days = np.repeat(days, 30)
    sizes = curve(days) * np.random.default_rng(0).lognormal(0, noise, len(days))
    return pd.DataFrame({"Day": days, "Weight (g)": sizes.round(2)})


def gompertz(days):
    return 600 * np.exp(-np.exp(-0.018 * (days - 70)))


def test_the_fit_first_says_how_the_animals_grew():
    lead = contents_of(animals(gompertz), reported=("fit",)).analyses[0].lead
    size, gain, fastest, best, checks = tiles_in(lead)
    assert lead[0].text == (
        f"The animals reached {size.value} by day 180, and their growth is slowing."
    )
    true_gains = {gain: gompertz(180.5) - gompertz(179.5), fastest: 600 * 0.018 / np.e}
    for tile, truth in {size: gompertz(180), **true_gains}.items():
        lower, upper = map(float, tile.detail.split(" to "))
        assert lower < truth < upper
    assert gain.value.endswith(" g a day")
    assert re.fullmatch(r"Fastest gain, at day (69|70|71)", fastest.label)
    assert (best.value, checks.value) == ("Gompertz", "5 of 5 pass")


def test_fish_that_outgrow_a_level_curve_are_not_said_to_have_stopped():
    lead = contents_of(EXAMPLES[3].path, reported=("fit",)).analyses[0].lead
    assert lead[0].text.endswith("and their growth is slowing.")
    assert [tile.id for tile in tiles_in(lead)] == ["size", "average", "best", "checks"]


def groups_lead(table):
    choices = FitChoices(separately=True)
    return contents_of(table, reported=("fit",), fit=choices).analyses[0].lead


def test_groups_are_told_at_a_time_that_most_of_them_reached():
    ends = {"A": 181, "B": 181, "C": 141, "D": 181, "E": 61}
    table = pd.concat(
        animals(lambda days, k=k: (1 + k / 10) * gompertz(days), range(0, end, 20)).assign(Sex=name)
        for k, (name, end) in enumerate(ends.items())
    )
    lead = groups_lead(table)
    least, most = re.fullmatch(
        r"By day 140, the groups reached from (\d+) g in “A” to (\d+) g in “D”.", lead[0].text
    ).groups()
    assert [int(least), int(most)] == pytest.approx(gompertz(140) * np.array([1, 1.3]), rel=0.02)
    assert "The headline leaves out “E”, with no size for day 140." in [
        block.text for block in words_in(lead)
    ]


def test_a_group_that_no_curve_follows_is_kept_out_of_the_headline():
    wavy = animals(lambda days: 900 + 500 * np.sin(days / 15)).assign(Sex="F")
    lead = groups_lead(pd.concat([animals(gompertz).assign(Sex="M"), wavy]))
    assert re.fullmatch(r"By day 180, “M” reached \d+ g.", lead[0].text)
    assert "misfitted_groups" in [block.code for block in words_in(lead)]


def test_the_seabass_are_said_to_have_stopped():
    headline = contents_of(EXAMPLES[2].path, reported=("fit",)).summary[0].text
    assert headline == "The animals reached 136 mm by day 195, and have stopped growing."


def test_a_line_that_does_not_fit_does_not_say_that_growth_speeds_up(reference):
    contents = contents_of(reference / "layouts/real/jaula.xlsx", reported=("increments",))
    assert contents.summary[0][1].startswith("The dots do not follow a straight line")


def test_sizes_that_fall_get_their_measured_means():
    contents = contents_of(animals(lambda days: 50 + days * (120 - days) / 300), reported=("fit",))
    assert contents.summary[0][1].startswith("The measured mean went from")


def test_long_intervals_are_answered_by_the_method_that_they_do_not_bias():
    rng = np.random.default_rng(0)
    ages = rng.uniform(0.3, 1.5, 40)[:, None] + [0, 1]
    lengths = 50 * (1 - np.exp(-0.9 * ages)) + rng.normal(0, 0.2, ages.shape)
    table = {"Tag": np.repeat(range(40), 2), "Year": [0, 1] * 40, "Length (cm)": lengths.ravel()}
    contents = contents_of(pd.DataFrame(table), reported=("increments",))
    assert contents.project.increments.answer.method == "Fabens"
    K = contents.analyses[0].lead[1].tiles[0].value.removesuffix(" per year")
    assert float(K) == pytest.approx(0.9, 0.03)


def test_no_sentence_begins_with_a_lower_case_name():
    table = pd.read_csv(EXAMPLES[1].path).rename(columns=str.lower)
    shrimp = pd.read_csv(EXAMPLES[0].path).rename(columns=str.lower)
    for rows in (table, shrimp.assign(treatment=shrimp["treatment"].str.lower())):
        for chapter in contents_of(rows, reported=("compare", "increments", "forecast")).analyses:
            assert_honest(chapter, chapter.lead)
            if chapter.id == "increments":
                assert_honest(chapter, [b for _, blocks in sections_of(chapter) for b in blocks])
