"""The length-weight relation of each group, against scipy and statsmodels."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

from growthcore.analyses.ponds.length_weight_groups import Basis, analyse_length_weight
from growthcore.presenting.blocks import Table
from growthcore.presenting.chapters import length_weight
from growthcore.presenting.contents import chapters_of
from growthcore.presenting.wording import in_the_words_of
from growthcore.text import references, render
from growthcore.text.citations import cited_in
from tests.projects import project_of, with_code

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LENGTH, WEIGHT = "Length (cm)", "Weight (g)"


def trial(tanks=3, exponents=(3, 3, 3), seed=0, days=(0, 20, 40, 60)):
    """Diets in tanks that each have a b and a condition of their own."""
    rng = np.random.default_rng(seed)
    diet, tank, at, fish = (a.ravel() for a in np.indices((len(exponents), tanks, len(days), 8)))
    tank = diet * tanks + tank
    day = np.array(days)[at]
    length = (10 + day / 6) * rng.lognormal(0, 0.1, len(day))
    b = np.array(exponents)[diet] + rng.normal(0, 0.08, tank.max() + 1)[tank]
    condition = rng.lognormal(0, 0.04, tank.max() + 1)[tank] * rng.lognormal(0, 0.05, len(day))
    return pd.DataFrame(
        {
            "Tank": [f"T{n}" for n in tank],
            "Diet": np.array([*"ABC"])[diet],
            "Sex": np.array(["Female", "Male"])[fish % 2],
            "Day": day,
            LENGTH: length,
            WEIGHT: 34 * (length / 15) ** b * condition,
        }
    )


def analysed(rows, *labels):
    return analyse_length_weight(project_of(rows[[*labels, "Day", LENGTH, WEIGHT]]).records)


def lines_of(rows, *labels):
    def line(part):
        return pd.Series(np.polyfit(np.log(part[LENGTH]), np.log(part[WEIGHT]), 1), ["b", "log_a"])

    return rows.groupby([*labels]).apply(line).reset_index()


def test_each_tank_counts_once():
    rows = trial(exponents=(3, 3, 3.4)).query("Tank != 'T0'")
    (factor,) = analysed(rows, "Tank", "Diet").factors
    tanks = lines_of(rows, "Diet", "Tank").groupby("Diet")
    for diet, lines in tanks:
        relation, expected = factor.relations[diet], stats.ttest_1samp(lines["b"], 3)
        assert (relation.a, relation.b, *relation.interval, relation.p) == pytest.approx(
            (
                np.exp(lines["log_a"].mean()),
                lines["b"].mean(),
                *expected.confidence_interval(),
                expected.pvalue,
            )
        )
    expected = stats.f_oneway(*(lines["b"] for _, lines in tanks))
    assert (factor.test.F, factor.test.p) == pytest.approx(tuple(expected))
    assert (factor.basis, factor.test.df_error) == (Basis.BETWEEN_PONDS, 5)
    assert factor.test.p < 0.05


def test_sexes_that_share_tanks_are_compared_within_them():
    rows = trial(tanks=4, exponents=(3,))
    (factor,) = analysed(rows, "Tank", "Sex").factors
    expected = anova_lm(ols("b ~ Tank + Sex", lines_of(rows, "Sex", "Tank")).fit()).loc["Sex"]
    assert factor.basis is Basis.WITHIN_PONDS
    assert (factor.test.F, factor.test.p) == pytest.approx((expected["F"], expected["PR(>F)"]))


def test_with_no_tanks_two_groups_get_welchs_t_test():
    (factor,) = analysed(trial(tanks=1, exponents=(3, 3.1)), "Diet").factors
    one, other = factor.relations.values()
    variance = one.se**2 + other.se**2
    df = variance**2 / (one.se**4 / one.df + other.se**4 / other.df)
    assert (factor.basis, one.replicate) == (Basis.WITHOUT_PONDS, "sampling")
    assert factor.test.p == pytest.approx(2 * stats.t.sf(abs(one.b - other.b) / variance**0.5, df))


def test_the_test_holds_its_level_when_tanks_differ():
    """A test that counts every fish finds a difference in about half of such trials."""
    records = project_of(trial(tanks=2).drop(columns="Sex")).records
    sizes = (WEIGHT, LENGTH) if records.units.kind == "weight" else (LENGTH, WEIGHT)
    found = []
    for seed in range(50):
        size, other = trial(tanks=2, seed=seed)[[*sizes]].to_numpy().T
        drawn = records.with_measurements(records.measurements.assign(size=size, other=other))
        found.append(analyse_length_weight(drawn).factors[0].test.p < 0.05)
    assert np.mean(found) <= 0.12


def test_one_tank_a_group_cannot_tell_whether_b_differs():
    project = project_of(trial(tanks=1, exponents=(2.6, 3, 3.4)).drop(columns="Sex"))
    (chapter,) = chapters_of(project, "ponds")
    blocks = chapter.tab("length_weight").blocks()
    with in_the_words_of(project.records):
        answer = render(with_code(blocks, Basis.ONE_POND_EACH).text)
    assert "cannot tell whether b depends on “Diet”. Each group has only one tank" in answer
    assert "for that pond alone" in with_code(blocks, "length_weight_notes").text
    table = next(block for block in blocks if isinstance(block, Table)).rendered()
    assert table["b against 3"].tolist()[::2] == ["below 3", "above 3"]
    assert "compared" not in chapter.method
    assert references.RICKER_1975 in cited_in(chapter.method)


def test_a_group_with_no_lengths_is_named_and_the_rest_are_tested():
    rows = trial()
    rows.loc[rows["Diet"] == "C", LENGTH] = np.nan
    rows = rows[["Tank", "Diet", "Day", WEIGHT, LENGTH]]
    result = analyse_length_weight(project_of(rows).records)
    (factor,) = result.factors
    assert (list(factor.relations), factor.left_out, factor.test.df) == (["A", "B"], ("C",), 1)
    assert "left out: “C”" in with_code(length_weight.blocks(result), "length_weight_notes").text


def test_tanks_with_no_groups_are_the_replicates_of_one_relation():
    rows = trial(tanks=4, exponents=(3.3,))
    result = analysed(rows, "Tank")
    expected = stats.ttest_1samp(lines_of(rows, "Tank")["b"], 3)
    assert (result.factors, result.overall.p) == ((), pytest.approx(expected.pvalue))
    assert "over 4 ponds). It differs" in with_code(length_weight.blocks(result), "exponent").text


@pytest.mark.parametrize("labels", [[], ["Sex"]])
def test_wild_fish_are_each_a_replicate_and_have_their_tab_on_fit(labels):
    rng = np.random.default_rng(0)
    age = rng.integers(1, 12, 200)
    length = 50 * (1 - np.exp(-0.25 * (age + 0.5))) * rng.lognormal(0, 0.06, len(age))
    weight = 0.008 * length**3.1 * rng.lognormal(0, 0.08, len(age))
    rows = pd.DataFrame({"Sex": [*"FM"] * 100, "Age (years)": age, LENGTH: length, WEIGHT: weight})
    project = project_of(rows[[*labels, "Age (years)", LENGTH, WEIGHT]])

    relation = analyse_length_weight(project.records).overall
    logs = {"x": np.log(length), "y": np.log(weight)}
    expected = ols("y ~ x", pd.DataFrame(logs)).fit(cov_type="HC2")
    assert (relation.b, relation.se) == pytest.approx((expected.params["x"], expected.bse["x"]))
    assert (relation.replicates, relation.replicate) == (200, "animal")

    chapters = chapters_of(project, "fit")
    (chapter,) = [each for each in chapters if "length_weight" in (tab.id for tab in each.tabs)]
    assert chapter is chapters[0]
    assert references.RICKER_1975 in cited_in(chapter.method)
