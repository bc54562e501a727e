"""The code in the docs runs, and their lists are complete."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import growthcore as gc
from growthcore.arrays import Floats
from growthcore.cli import main
from growthcore.models import CURVES, Curve
from growthcore.models.forms import parameters
from growthcore.models.typed.ready_made import READY_MADE
from growthcore.presenting.glossary import GLOSSARY
from growthcore.records.units import Units
from growthcore.text import say

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/equations.md"])
def test_python_runs(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec("\n".join(blocks(ROOT / page, "python")), {})
    assert "95% interval" in capsys.readouterr().out


def test_the_curve_that_is_added_fits():
    (definition,) = blocks(ROOT / "docs/extending.md", "python")
    exec(definition, {"Curve": Curve, "Floats": Floats, "say": say, **vars(parameters)})
    try:
        fit = gc.fit([1, 2, 4, 9], [25, 100 / 3, 40, 45], "hyperbola")
        assert fit.params.to_dict() == pytest.approx({"Linf": 50, "K": 1})
    finally:
        del CURVES["hyperbola"]


def test_commands_run(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    lines = (line for page in PAGES for block in blocks(page, "sh") for line in block.splitlines())
    commands = [shlex.split(line)[1:] for line in lines if re.match(r"\S*growthcore ", line)]
    assert len(commands) > 5
    assert [main(command) for command in commands] == [0] * len(commands)


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"]\(([\w/.-]+)#?([\w-]*)\)", page.read_text("utf-8")):
            text = (page.parent / file).read_bytes().lower().replace(b"-", b" ")
            assert anchor.replace("-", " ").encode() in text


def test_every_public_name_is_described():
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in gc.__all__ if name not in text] == []


def test_every_curve_is_listed_with_its_parameters():
    text = (ROOT / "docs/models.md").read_text(encoding="utf-8")
    for model, curve in CURVES.items():
        assert f"| `{model}` | {', '.join(p.name for p in curve.parameters)} |" in text


def test_every_ready_made_equation_is_listed():
    text = (ROOT / "docs/equations.md").read_text(encoding="utf-8")
    for ready_made in READY_MADE.values():
        assert f"| {ready_made.name} | `{ready_made.formula(Units('year', 'cm'))}` |" in text


def test_the_glossary_is_the_text_of_the_tooltips():
    text = (ROOT / "docs/glossary.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| \*\*(.+?)\*\* \| (.+) \|$", text, re.M)
    assert sorted(rows) == sorted((term.name, term.meaning) for term in GLOSSARY)


def test_the_readme_leads_to_every_page_of_the_manual():
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text] == []
