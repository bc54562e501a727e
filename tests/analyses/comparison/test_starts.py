"""Trials whose tanks share a first sample, have none, or start unequally."""

import json

import numpy as np
import pandas as pd
import pytest

import growthcore as gc
from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.comparison.conclusion import Conclusion
from growthcore.cli import main
from growthcore.presenting.contents import chapters_of
from growthcore.presenting.export.console import as_plain_text
from growthcore.presenting.export.script_comparison import comparison_lines
from tests.projects import codes, project_of


def trial(tanks=4):
    """Three diets, of which C gives 20% more gain, after one sample of the whole batch."""
    rng = np.random.default_rng(0)
    parts = [pd.DataFrame({"Day": 0, "Weight (g)": 8 * rng.lognormal(0, 0.1, 40)})]
    days = np.repeat([21, 42], 15)
    for diet, pace in {"A": 1, "B": 1, "C": 1.2}.items():
        for tank in range(tanks):
            grams = (8 + 0.5 * days * pace * rng.lognormal(0, 0.03)) * rng.lognormal(0, 0.1, 30)
            labels = {"Diet": diet, "Tank": f"{diet}{tank}"}
            parts.append(pd.DataFrame({**labels, "Day": days, "Weight (g)": grams}))
    return pd.concat(parts, ignore_index=True).round(2)


def compared(rows, **keywords):
    columns = (rows[name] for name in ("Day", "Weight (g)", "Diet", "Tank"))
    return gc.compare_treatments(*columns, **keywords)


def page_of(project):
    return " ".join(as_plain_text(*chapters_of(project, "compare")).split())


def test_a_sample_of_the_whole_batch_is_every_tanks_start():
    project = project_of(trial())
    assert project.trial.test.period == (0, 42)
    assert project.trial.conclusion is Conclusion.DIFFERENT
    assert codes(project.trial.warnings) == ["shared_start"]
    page = page_of(project)
    assert "was taken as the start of every replicate" in page
    assert "(blank)" not in page


def test_fidalgo_bay_ends_larger_than_dabob_bay(reference):
    path = reference / "layouts/more/oly_larvae.csv"
    roles = {"pond": "Replicate", "treatment": "Population"}
    with pytest.warns(UserWarning, match="first date|not used"):
        rows = gc.read_measurements(path, time="Date", size="Average_Length", **roles)
    test = gc.compare_treatments(rows["time"], rows["size"], rows["treatment"], rows["pond"])
    assert test.reference == "Dabob Bay"
    assert test.effects["percent"]["Fidalgo Bay"] == pytest.approx(9, abs=0.5)


def test_a_first_sample_of_one_treatment_is_not_lent_to_the_others():
    test = compared(trial().fillna({"Diet": "A"}))
    assert test.period == (21, 42)
    assert "shared_start" not in codes(test.warnings)


def test_a_shared_sample_is_no_second_tank_of_its_treatment():
    rows = trial(tanks=1)
    first = rows[rows["Day"] == 0]
    rows = pd.concat([*(first.assign(Diet=diet) for diet in "ABC"), rows.dropna()])
    assert project_of(rows).trial.replication.replicate is None


def test_final_sizes_alone_are_compared():
    rows = trial().query("Day == 42")
    test = compared(rows)
    assert test.p == pytest.approx(compared(trial()).p)
    assert codes(test.warnings) == ["no_start"]
    assert list(test.table.index) == ["end"]

    project = project_of(rows)
    page = page_of(project)
    assert "Final weight differs between treatments" in page
    assert "Initial weight" not in page
    (chapter,) = chapters_of(project, "compare")
    (plots,) = [block for block in chapter.lead if hasattr(block, "figures")]
    assert all(draw().data for draw in plots.figures.values())


def test_a_tank_that_was_emptied_early_is_not_set_against_the_final_sizes():
    rows = trial().dropna()
    test = compared(rows[rows["Day"] == np.where(rows["Tank"] == "A0", 21, 42)])
    assert test.period == (42, 42)
    assert "Left out, as not sampled at time 42: “A0”." in str(test)


def test_a_sampling_that_took_two_days_is_not_a_start_and_an_end():
    rows = trial().dropna()
    rows = rows[rows["Day"] == np.where(rows["Tank"].str.endswith("0"), 21, 42)]
    rows = rows.assign(Day=rows["Day"] + np.arange(len(rows)) % 2)
    assert compared(rows).period == (43, 43)


def test_an_early_sampling_of_more_treatments_is_not_the_end():
    rows = trial().dropna()
    is_early = rows["Tank"].str.endswith(("0", "1")) | (rows["Diet"] == "C")
    test = compared(rows[rows["Day"] == np.where(is_early, 21, 42)])
    assert test.period == (42, 42)
    assert "short_treatment" in codes(test.warnings)


def heavier_stock():
    """Two diets that do nothing, of which B was given fish 15% heavier."""
    rng = np.random.default_rng(1)
    start = np.repeat([10, 11.5], 6) * rng.lognormal(0, 0.06, 12)
    end = 3 * start * rng.lognormal(0, 0.01, 12)
    tanks = pd.DataFrame({"Diet": np.repeat(["A", "B"], 6), "Tank": [f"T{n}" for n in range(12)]})
    samplings = [{"Day": 0, "Weight (g)": start}, {"Day": 42, "Weight (g)": end}]
    return pd.concat([tanks.assign(**sampling) for sampling in samplings]).round(2)


@pytest.mark.parametrize(
    ("adjust_start", "conclusion"),
    [(True, Conclusion.NOT_SHOWN), (False, Conclusion.DIFFERENT_FOR_UNKNOWN_CAUSE)],
)
def test_the_lead_says_when_the_adjustment_changes_the_conclusion(adjust_start, conclusion):
    project = project_of(heavier_stock(), compare=CompareChoices(adjust_start=adjust_start))
    assert project.trial.conclusion is conclusion
    (chapter,) = chapters_of(project, "compare")
    assert "depends_on_adjustment" in [getattr(block, "code", None) for block in chapter.lead]
    assert f"    adjust_start={adjust_start}," in comparison_lines(project.trial)


def test_an_adjustment_that_changes_nothing_is_not_remarked_on():
    rows = heavier_stock()
    rows.loc[(rows["Diet"] == "B") & (rows["Day"] == 42), "Weight (g)"] *= 1.3
    assert "depends_on_adjustment" not in codes(compared(rows).warnings)


def test_the_flag_and_the_keyword_turn_the_adjustment_off(tmp_path, capsys):
    heavier_stock().to_csv(tmp_path / "trial.csv", index=False)
    main(["compare", str(tmp_path / "trial.csv"), "--json", "--no-adjust-start"])
    record = json.loads(capsys.readouterr().out)
    assert not record["design"]["adjusted"]
    assert record["p"] == pytest.approx(compared(heavier_stock(), adjust_start=False).p)
