"""The table of parameters by group."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import growthcore as gc
from growthcore.analyses.growth import group_estimates
from growthcore.analyses.growth.choices import FitChoices
from growthcore.presenting.blocks import Table
from growthcore.presenting.chapters import group_parameters
from growthcore.presenting.contents import groups_chapter
from tests.pages.driving import SHELL, sound
from tests.projects import project_of, with_code

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

AGES = np.repeat(np.arange(1.0, 11), 4)
SHAPES = {
    "Female": 60 * (1 - np.exp(-0.4 * AGES)),
    "Male": 45 * (1 - np.exp(-0.6 * AGES)),
    "Straight": 5 + 4 * AGES,
    "Falling": 40 - 2.5 * np.abs(AGES - 3) ** 1.2,
}


def fish(*groups):
    rng = np.random.default_rng(0)
    sizes = {group: SHAPES[group] + rng.normal(0, 0.8, len(AGES)) for group in groups}
    return pd.concat(
        pd.DataFrame({"Strain": group, "Age (years)": AGES, "Length (cm)": lengths})
        for group, lengths in sizes.items()
    )


def tab_of(rows, *models, **choices):
    fit = FitChoices(models, "additive", focus=models[0], separately=True, **choices)
    blocks = groups_chapter(project_of(rows, fit=fit)).tab("estimates").blocks()
    paper, numbers = (block for block in blocks if isinstance(block, Table))
    assert (paper.is_worded, paper.is_for_pasting) == (True, True)
    return paper.rendered().set_index("Strain"), numbers.rendered(), blocks


def numbers_in(cell):
    return [float(each) for each in re.findall(r"-?[\d.]+", cell.replace("−", "-"))]


def fitted(rows, group, model="von_bertalanffy"):
    part = rows[rows["Strain"] == group]
    return gc.fit(part["Age (years)"], part["Length (cm)"], model, time_unit="year", size_unit="cm")


def test_each_group_has_its_estimates_intervals_aicc_and_index():
    rows = fish("Female", "Male")
    table, numbers, _ = tab_of(rows, "von_bertalanffy")
    for group, cells in table.iterrows():
        fit = fitted(rows, group)
        for name, label in {"Linf": "L∞ (cm)", "K": "K (per year)"}.items():
            expected = [fit.params[name], *fit.confint().loc[name]]
            assert numbers_in(cells[label]) == pytest.approx(expected, rel=1e-3)
        assert numbers_in(cells["AICc"]) == pytest.approx([fit.aicc], abs=0.051)
        index, lower, upper = numbers_in(cells["φ′"])
        assert index == pytest.approx(
            np.log10(fit.params["K"] * fit.params["Linf"] ** 2), abs=0.006
        )
        assert lower < index < upper
    assert numbers["Estimate"].tolist()[:3] == pytest.approx(fitted(rows, "Female").params.tolist())


def test_what_a_warning_voids_is_not_quotable():
    table, numbers, _ = tab_of(fish("Female", "Straight", "Falling"), "von_bertalanffy")
    assert re.fullmatch("not estimable|at least .*", table["L∞ (cm)"]["Straight"])
    assert table["φ′"][["Straight", "Falling"]].tolist() == ["–", "–"]
    for cell in table.loc["Falling", ["L∞ (cm)", "K (per year)", "t₀ (years)"]]:
        assert re.fullmatch(r"not estimable|\S+ \(do not quote\)", cell)
    assert "does not follow the sizes" in table["Notes"]["Falling"]
    marks = numbers.groupby("Group")["Not to be quoted"].sum()
    assert (marks["Female"], marks["Falling"]) == ("", "×××")


def test_a_typed_equation_takes_the_index_from_von_bertalanffy():
    rows = fish("Female", "Male")
    model = gc.equation("Mine: y = A*(1 - exp(-(K*t)^n))")
    table, _, blocks = tab_of(rows, model, "von_bertalanffy", fixed={model: {"n": 1}})
    assert numbers_in(table["A (cm)"]["Male"])[0] == pytest.approx(45, abs=1)
    assert table.loc["Male", ["Measurements", "n"]].tolist() == ["40", "1 (fixed)"]
    index = numbers_in(table["φ′"]["Male"])[0]
    assert index == pytest.approx(fitted(rows, "Male").phi_prime, abs=0.006)
    notes = with_code(blocks, "table_notes").text
    assert "y = A*(1 - exp(-(K*t)^n))" in notes
    assert "φ′ is from the Von Bertalanffy curve" in notes


def show(table):
    from ui.tables import show_worded_table

    show_worded_table(table)


def test_the_page_shows_a_parameter_that_is_named_like_a_column(monkeypatch):
    monkeypatch.syspath_prepend(Path(SHELL).parent)
    blocks = tab_of(fish("Female", "Male"), gc.equation("a*t^AICc"))[2]
    paper = next(block for block in blocks if isinstance(block, Table))
    app = sound(AppTest.from_function(show, args=(paper,), default_timeout=120).run())
    assert [column[0] for column in app.table[0].value][:5] == [*"SnaAA"]


def test_very_many_groups_get_estimates_alone(monkeypatch):
    for module in (group_estimates, group_parameters):
        monkeypatch.setattr(module, "MOST_WITH_INTERVALS", 2)
    table, _, blocks = tab_of(fish("Female", "Male", "Straight"), "von_bertalanffy")
    assert numbers_in(table["L∞ (cm)"]["Female"]) == pytest.approx([60], abs=1)
    assert len(numbers_in(table["φ′"]["Female"])) == 1
    assert (table["L∞ (cm)"]["Straight"], table["φ′"]["Straight"]) == ("not estimable", "–")
    assert "up to 2 groups" in with_code(blocks, "table_notes").text


def test_parameters_that_refer_to_other_times_are_not_set_side_by_side_in_silence():
    rows = fish("Female", "Male")
    assert "t₁ to t₂" not in tab_of(rows, "schnute")[0]
    table, _, blocks = tab_of(rows.query("Strain == 'Male' or `Age (years)` < 9"), "schnute")
    assert table["t₁ to t₂"].tolist() == ["1 to 8, at 8 times", "1 to 10, at 10 times"]
    assert with_code(blocks, "other_reference_times").tone == "caution"
