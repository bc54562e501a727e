import json
import os
import re
import sys

import pytest

from growthcore.cli import main
from growthcore.reading.examples import EXAMPLES

ROWS = [
    (pond, day, round(2 + day / 5 + day % 3 / 9, 3)) for pond in "AB" for day in range(0, 70, 7)
]


@pytest.fixture
def run(capsys):
    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def ponds(tmp_path):
    def write(rows=ROWS):
        path = tmp_path / "ponds.csv"
        path.write_text(
            "\n".join(["pond,day,weight_g", *(",".join(map(str, row)) for row in rows)])
        )
        return path

    return write


def test_json_matches_r(run, reference):
    expected = json.loads((reference / "expected.json").read_text())["fits"][0]
    options = ["--model", "von_bertalanffy", "--error", "additive", "--no-group", "--json"]
    status, out, err = run("fit", reference / expected["file"], *options)
    (fit,) = json.loads(out)["fits"]
    assert list(fit) == ["group", "model", "error", "n", "params", "se", "rss", "aicc", "warnings"]
    assert (status, fit["group"], fit["n"]) == (0, None, 318)
    assert fit["params"] == pytest.approx(expected["params"], rel=5e-5)
    assert "“age”" in err


def test_json_is_best_first_in_each_group_with_null_for_what_is_not_estimable(run, ponds):
    rows = [(pond, day, round(1.05**day + size / 9, 3)) for pond, day, size in ROWS]
    fits = json.loads(run("fit", ponds(rows), "--json")[1])["fits"]
    for pond in "AB":
        aicc = [round(fit["aicc"], 5) for fit in fits if fit["group"] == pond]
        assert len(aicc) == 16
        assert aicc == sorted(aicc)
    limiting = next(fit for fit in fits if fit["model"] == "von_bertalanffy_weight")
    assert (limiting["params"]["Linf"], limiting["se"]["Linf"]) == (None, None)
    assert limiting["warnings"][0]["code"] == "no_asymptote"


def test_text_gives_the_guess_the_verdict_and_what_was_not_fitted(run, ponds):
    status, out, err = run("fit", ponds([*ROWS, ("C", 7, 3), ("A", 70, "dead")]))
    assert (status, err) == (0, "")
    assert out.startswith("Time is from “day” (days). Weight is from “weight_g” (g).")
    assert "row 23" in out
    assert "C Every size has the same time" in out
    assert out.count("The animals reached") == 2


def test_dates_count_from_each_groups_first(run, tmp_path):
    path = tmp_path / "dates.csv"
    rows = [
        f"{p},2025-{m}-{d + 1:02},{3 + 2 * d}" for p, m in ("A1", "B5") for d in range(0, 28, 4)
    ]
    path.write_text("\n".join(["pond,date,weight_g", *rows]).replace("2025-", "2025-0"))
    for fit in json.loads(run("fit", path, "--model", "linear", "--json")[1])["fits"]:
        assert fit["params"] == pytest.approx({"a": 3, "b": 2})


def test_the_report_keeps_names_as_text(run, ponds, tmp_path):
    rows = [("<img src=x>" if pond == "A" else pond, *rest) for pond, *rest in ROWS]
    assert run("fit", ponds(rows), "--report", tmp_path / "out.html")[0] == 0
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert "pond: &lt;img src=x&gt;" in page
    assert "<img src=x>" not in page


def test_the_report_never_overwrites_the_data(run, ponds):
    path = ponds()
    before = path.read_bytes()
    assert run("fit", path, "--report", path)[0] == 2
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--size", "length"], "length"),
        (["--model", "gomperts"], "Did you mean 'gompertz'"),
        (["--error", "log"], "invalid choice"),
        (["--report", "no/such/folder.html"], "cannot be written"),
    ],
)
def test_an_error_is_one_line_and_status_2(run, ponds, options, message):
    status, out, err = run("fit", ponds(), "--json", *options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_a_missing_file_a_bad_port_and_groups_too_small(run, ponds):
    assert run("fit", "nowhere.csv")[0] == run("app", "--port", "99999")[0] == run()[0] == 2
    status, _, err = run("fit", ponds([(i, i, i + 1) for i in range(9)]), "--group", "pond")
    assert status == 2
    assert "--no-group" in err


def test_an_import_is_saved_and_replayed(run, reference, tmp_path):
    farm, saved = reference / "farm", tmp_path / "import.json"
    fit = ["fit", farm / "shrimp_samplings.csv", "--model", "linear", "--json"]
    choices = ["--join", farm / "shrimp_cycles.csv", "--accept", "all", "--no-group"]
    choices += ["--only", "pond_id=34732", "--until", "90"]
    status, out, err = run(*fit, *choices, "--save-import", saved)
    assert (status, run(*fit, "--import", saved)[1]) == (0, out)
    assert "Time counts from the date in “started_at”" in err
    assert 0 < json.loads(out)["fits"][0]["n"] < 100


def test_a_question_names_the_flag_that_answers_it(run, reference):
    trial = ["fit", reference / "farm/trout_diet_trial.xlsx", "--sheet", "Hoja3", "--json"]
    status, _, err = run(*trial)
    assert (status, "--duration" in err) == (2, True)
    fits = json.loads(
        run(*trial, "--duration", "92", "--model", "linear", "--error", "additive")[1]
    )
    # The control's mean gain, as its owner worked it out.
    assert 92 * fits["fits"][0]["params"]["b"] == pytest.approx(161.43, abs=0.01)


@pytest.mark.parametrize(
    ("command", "example", "said", "key"),
    [
        (["compare"], 0, "Final weight differs", "effects"),
        (["gulland-holt", "--covariate", "Density (kg/m3):log"], 1, "ln Density", "methods"),
        (["forecast", "--target", "23", "--grade", "20"], 0, "should reach 23 g", "ponds"),
    ],
)
def test_the_other_analyses(run, tmp_path, command, example, said, key):
    status, out, _ = run(*command, EXAMPLES[example].path, "--report", tmp_path / "out.html")
    assert (status, said in out, said in (tmp_path / "out.html").read_text("utf-8")) == (
        0,
        True,
        True,
    )
    assert json.loads(run(*command, EXAMPLES[example].path, "--json")[1])[key]


def test_a_project_is_written_and_reported_with_newer_data(run, ponds, tmp_path):
    project = tmp_path / "saved.growthcore"
    assert run("report", ponds(), "--include", "ponds", "--project", project)[0] == 0
    newer = ponds([*ROWS, ("A", 70, 16.2)])
    status, out, _ = run("report", project, "--newer", newer, "--csv", tmp_path / "tables")
    assert (status, bool(re.search(r"\b21\b.*\b20\b", out.splitlines()[0]))) == (0, True)
    assert "A,Too few crops to compare,16.2," in next((tmp_path / "tables").glob("01*")).read_text(
        "utf-8-sig"
    )
    assert run("fit", project)[0] == run("report", project)[0] == 2


@pytest.mark.skipif(os.name != "posix", reason="the server replaces the process only there")
def test_serving_a_room_warns_that_there_is_no_login(run, monkeypatch, tmp_path):
    commands = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "execv", lambda _, command: commands.append(command) or sys.exit(0))
    assert "no login" in run("app", "--host", "0.0.0.0")[1]
    assert not run("app")[1]
    monkeypatch.setattr("growthcore.cli.app.addresses", lambda: ["192.0.2.7"])
    assert "In the room, open http://192.0.2.7:9000" in run("app", "--room", "--port", "9000")[1]
    assert "--server.address=0.0.0.0" in commands.pop()
    hosts = [next(part for part in command if "server.address" in part) for command in commands]
    assert hosts == ["--server.address=0.0.0.0", "--server.address=127.0.0.1"]


def test_an_equation_is_fitted_beside_a_model(run, ponds):
    options = ["--equation", "a + b*day", "--model", "linear", "--error", "additive", "--json"]
    status, out, _ = run("fit", ponds(), "--no-group", *options)
    built_in, typed = json.loads(out)["fits"]
    assert (status, typed["model"]) == (0, "y = a + b*day")
    assert typed["rss"] == pytest.approx(built_in["rss"])
    status, _, err = run("compare", ponds(), "--equation", "a + 2t")
    assert (status, "write 2*t" in err) == (2, True)


def test_lang_translates_what_people_read_and_leaves_json_alone(run, ponds):
    options = ["fit", ponds(), "--model", "linear", "--no-group"]
    assert run(*options, "--json", "--lang", "vi")[1] == run(*options, "--json")[1]
    status, out, _ = run(*options, "--lang", "es")
    assert status == 0
    assert re.search(r"\d,\d g", out)
    assert not re.search(r"\b(the|and|with|from)\b", out)
    status, _, err = run("fit", ponds(), "--equation", "a + 2t", "--lang", "id")
    assert (status, "2*t" in err, "missing" in err) == (2, True, False)


@pytest.mark.parametrize("command", ["ponds", "report"])
def test_a_command_says_the_users_word_for_pond_throughout(command, run, tmp_path):
    path = tmp_path / "farm.csv"
    path.write_text("\n".join(["Cage,day,weight_g", *(",".join(map(str, row)) for row in ROWS)]))
    options = ["--html", tmp_path / "out.html", "--include", "ponds"] if command == "report" else []
    status, out, _ = run(command, path, *options)
    assert status == 0
    assert "Cages are from “Cage”." in out
    assert not re.search(r"\bponds?\b", out, re.IGNORECASE)


def test_a_refusal_to_fit_says_which_columns_were_read(run, ponds):
    status, _, err = run("fit", ponds([row for row in ROWS if row[1] < 14]))
    assert status == 2
    assert "Weight is from “weight_g”" in err


@pytest.mark.parametrize("command", ["fit", "compare", "gulland-holt", "forecast"])
def test_a_refusal_names_the_doubt_that_may_be_its_cause(run, tmp_path, command):
    path = tmp_path / "short.csv"
    path.write_text("sem,Pond,Weight (g)\n1,A,2.0\n2,B,3.1\n3,C,4.4\n")
    status, _, err = run(command, path, "--group", "Pond")
    assert status == 2
    assert "This reading is unconfirmed. Is “sem” the time, in weeks?" in err
