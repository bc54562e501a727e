"""Trials as they are run. designs.R made the two tables beside it, with R 4.2 and car 3.1."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import growthcore as gc
from growthcore.cli import main
from growthcore.reading.examples import EXAMPLES

ROWS = pd.read_csv(Path(__file__).with_name("designs.csv"))
TESTS = pd.read_csv(Path(__file__).with_name("designs_tests.csv"))
DAYS = np.array([0, 28, 56, 84])


def trial(seed, *tanks):
    """Each tank is its labels, with any of `pace`, `start` and `times`, which scales its sizes."""
    rng, parts = np.random.default_rng(seed), []
    for number, given in enumerate(tanks, 1):
        labels = dict(given)
        pace = labels.pop("pace", 1) * rng.lognormal(0, 0.025)
        start = labels.pop("start", 20) * rng.lognormal(0, 0.03)
        sizes = (start ** (1 / 3) + 0.04 * pace * DAYS) ** 3 * labels.pop("times", 1)
        sizes = sizes * rng.lognormal(0, 0.01, len(DAYS))
        parts.append(pd.DataFrame({"Tank": number, **labels, "Day": DAYS, "Weight (g)": sizes}))
    return pd.concat(parts, ignore_index=True).dropna()


def diets(seed, n=(4, 4), **of_b):
    return trial(seed, *[{"Diet": "A"}] * n[0], *[{"Diet": "B", **of_b}] * n[1])


def doses(seed, pace, amounts=(1, 1.4, 1.8, 2.2, 2.6, 3)):
    return trial(seed, *({"Lysine (%)": x, "pace": pace(x)} for x in amounts for _ in range(3)))


def compare(rows, **options):
    factors = rows.drop(columns=["Tank", "Day", "Weight (g)", "Block"], errors="ignore")
    return gc.compare_treatments(
        rows["Day"], rows["Weight (g)"], factors, rows["Tank"], block=rows.get("Block"), **options
    )


@pytest.fixture
def run(tmp_path, capsys):
    def said(rows, *options):
        if isinstance(rows, pd.DataFrame):
            rows.to_csv(tmp_path / "trial.csv", index=False)
            rows = tmp_path / "trial.csv"
        assert main(["compare", str(rows), *options]) == 0
        out = capsys.readouterr().out
        return json.loads(out) if "--json" in options else " ".join(out.split())

    return said


@pytest.mark.parametrize("design", TESTS["design"].unique())
def test_the_tables_are_rs_with_nothing_typed(run, design):
    rows = ROWS[ROWS["design"] == design].rename(columns={"start": 0, "end": 84})
    labels = [
        name for name in ("Tank", "Diet", "Density", "Block", "Sex") if rows[name].nunique() > 1
    ]
    rows = rows.melt(labels, [0, 84], "Day", "Weight (g)")
    found = run(rows, "--json")["terms"]
    found = {frozenset(term.split(":")): test for term, test in found.items()}
    expected = TESTS[TESTS["design"] == design]
    assert len(found) == len(expected)
    for row in expected.itertuples():
        theirs = {"F": row.F, "df": row.df, "df_error": row.df_error, "p": row.p}
        assert found[frozenset(row.term.split(":"))] == pytest.approx(theirs, rel=1e-6)


@pytest.mark.parametrize(
    ("design", "least", "most"),
    [
        ({}, 0, 0.12),
        ({"n": (2, 6)}, 0, 0.12),
        ({"start": 25}, 0, 0.12),
        ({"start": 25, "n": (6, 3)}, 0, 0.12),
        ({"times": [1, 0.7, 0.9, 1]}, 0, 0.12),
        ({"pace": 1.08}, 0.8, 1),
        ({"pace": 1.1, "n": (2, 6)}, 0.8, 1),
    ],
)
@pytest.mark.sweep(3)
def test_false_alarms_are_rare_and_effects_are_found(design, least, most):
    assert least <= np.mean([compare(diets(seed, **design)).p < 0.05 for seed in range(50)]) <= most


def test_a_lost_tank_is_named_and_does_not_shorten_the_trial():
    test = compare(diets(0, times=[1, 1, 1.02, 1.2]).query("Tank > 1 or Day < 84"))
    assert (test.period, test.p < 0.05) == ((0, 84), True)
    assert "“1”" in test.warnings[0].message
    assert test.design == "2 levels of “Diet”, 4 tanks each, 8 tanks in all, 1 left out"


def test_the_course_says_when_they_parted_and_that_they_caught_up(run):
    said = run(diets(0, times=[1, 1, 0.7, 1]))
    assert "B was behind A by day 56" in said
    assert "caught up until no gap is shown" in said
    bands = [compare(diets(seed)).course("B") for seed in range(50)]
    assert np.mean([((b["lower"] < 0) & (b["upper"] > 0)).all() for b in bands]) >= 0.88


def test_what_a_design_cannot_tell_is_said():
    tied = compare(diets(0, pace=1.1).assign(Room=lambda rows: rows["Diet"] + " room"))
    assert list(tied.terms.index) == ["Diet"]
    assert "the design cannot show why" in tied.verdict
    assert "“Room” goes with “Diet”" in str(tied)
    single = compare(trial(0, *({"Diet": d, "Light": s} for d in "ABC" for s in "xyz")))
    assert list(single.terms.index) == ["Diet", "Light"]
    assert "highest interaction cannot be tested" in str(single)


def test_the_requirement_is_held_by_its_interval_or_said_to_be_out_of_range(run):
    def pace(x):
        return 1 - 0.15 * max(2.1 - x, 0)

    ends = [compare(doses(seed, pace)).dose.loc["broken line"] for seed in range(30)]
    assert np.mean([each["lower"] <= 2.1 <= each["upper"] for each in ends]) >= 0.8
    knee = run(doses(0, pace), "--json")["dose"]["breakpoint"]
    assert knee == pytest.approx(ends[0].drop("aicc").to_dict() | {"bracketed": True})
    beyond = run(doses(0, lambda x: 0.7 + 0.1 * x), "--json")["dose"]["breakpoint"]
    assert beyond["lower"] < 100 < beyond["upper"]
    assert not beyond["bracketed"]
    assert "do not bracket" in run(doses(0, lambda x: 0.7 + 0.1 * x))
    assert "give no requirement" in run(doses(0, lambda x: 1))
    harmed = run(doses(0, lambda x: 1 if x == 1 else 0.8))
    assert "lighter than Lysine (%) 1" in harmed
    named = doses(0, pace, (0, 1, 2, 4)).astype({"Lysine (%)": str}).replace("0", "Control")
    assert len(compare(named).dose) == 3


@pytest.mark.parametrize("names", [(1, 2, 3, 4), (3, 7, 16, 17), (2010, 2015, 2020, 2025)])
def test_numbers_that_are_names_are_no_doses_unless_the_user_says_so(names):
    rows = doses(0, lambda x: 1, names).rename(columns={"Lysine (%)": "Family"})
    assert compare(rows).dose is None
    assert len(compare(rows, dose=True).dose) == 3


def test_the_flags_name_the_design(run):
    tanks = ({"x": d, "y": s, "z": b} for d in "AB" for s in "uv" for b in "pqr")
    options = "--treatment", "y", "--treatment", "x", "--block", "z", "--pond", "Tank", "--json"
    found = run(trial(0, *tanks), *options)
    assert list(found["terms"]) == ["y", "x", "y:x"]
    assert (found["p"], found["design"]["blocks"]) == (found["terms"]["y"]["p"], 3)


def test_published_means_give_the_test_of_their_replicates(run):
    rows = diets(0, (3, 4), pace=1.05).query("Day in (0, 84)")
    means = rows.groupby(["Diet", "Day"])["Weight (g)"].agg(["mean", "std", "size"])
    means = means.set_axis(["Mean weight (g)", "SD", "n"], axis="columns").reset_index()
    finals = (own for _, own in rows.query("Day == 84").groupby("Diet")["Weight (g)"])
    assert run(means, "--json")["p"] == pytest.approx(stats.f_oneway(*finals).pvalue)
    assert "Each n is taken to count replicate tanks" in run(means)


def test_wide_published_spreads_keep_the_ratio_and_the_test_in_step():
    given = [0, 56, 0, 56], [10, 40, 10, 48], [*"AABB"], None, [60] * 4
    test = gc.compare_treatments(*given, sd=[np.nan, 20, np.nan, 24])
    assert test.p == pytest.approx(stats.ttest_ind_from_stats(40, 20, 60, 48, 24, 60).pvalue)
    assert test.effects["percent"]["B"] == pytest.approx(20)
    assert (test.effects["lower"]["B"] > 0) == (test.p < 0.05)


def test_the_papers_table_is_what_a_spreadsheet_would_give():
    rows, table = pd.read_csv(EXAMPLES[4].path), gc.trial_table(EXAMPLES[4].path)
    tanks = rows[rows["Lysine (%)"] == 1.2].groupby("Tank")
    first, last = (tanks.nth(at).set_index("Tank") for at in (0, -1))
    w0, w1, n0, n1 = (e[c] for c in ("Mean weight (g)", "Fish alive") for e in (first, last))
    for title, values in {
        "Final weight (g)": w1,
        "SGR (%/day)": 100 * np.log(w1 / w0) / 84,
        "FCR": tanks["Feed (g)"].sum() / (w1 * n1 - w0 * n0),
        "Survival (%)": 100 * n1 / n0,
    }.items():
        mean, se = table["1.2"][title].rstrip("ᵃᵇᶜ").split(" ± ")
        places = len(mean.partition(".")[2])
        assert [mean, se] == [f"{value:.{places}f}" for value in (values.mean(), values.sem())]
    assert table["1.2"]["FCR"][-1] != table["2.7"]["FCR"][-1]
    assert {"TGC", "Feed intake (g each)"} < set(table.index)
    assert "SEM" in gc.trial_table(EXAMPLES[4].path, pooled=True)


def test_the_plan_is_rs_power_t_test():
    # power.t.test(delta = log(1.1), sd = sqrt(0.04^2 + 0.2^2 / 25), n = 7) gives 0.8244.
    plan = gc.plan_trial(10, 4, 20, [25]).iloc[0]
    assert plan.tolist() == pytest.approx([25, 7, 0.8244], abs=1e-4)
    assert gc.plan_trial(10, 4, 20, [25], treatments=5)["tanks"][0] > 7
    with pytest.raises(gc.DataError, match="must be above 0"):
        gc.plan_trial(0, 4)


@pytest.mark.parametrize(
    ("file", "options", "said"),
    [
        (
            "layouts/real/oyster_larvae_factorial.csv",
            (),
            "× 2 levels of “Temp”, 3 replicates each, 24",
        ),
        ("layouts/real/bremen_oyster.csv", (), "2 levels of “Location” × 3 levels of “Gear”"),
        ("layouts/real/biometria.xlsx", (), "3 doses of “Dosis”, 3 ponds each, 9 ponds"),
        (
            "farm/trout_diet_trial.xlsx",
            ("--duration", "90"),
            "Dieta C D1 D2 D3 D4 p, Dieta Initial",
        ),
        ("farm/salmon_tagged.csv", (), "than Tank 5 at day 276"),
    ],
)
def test_real_trials_are_recognised(run, reference, file, options, said):
    assert said in run(reference / file, *options)
