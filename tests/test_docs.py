"""The Python in the docs runs, and their list of curves is complete."""

import re
from pathlib import Path

import pytest

from growthcore.models import CURVES

ROOT = Path(__file__).resolve().parents[1]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_examples_run(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)
    exec("\n".join(blocks), {})
    assert "95% interval" in capsys.readouterr().out


def test_every_curve_is_listed_with_its_parameters():
    text = (ROOT / "docs/models.md").read_text(encoding="utf-8")
    for model, curve in CURVES.items():
        assert f"| `{model}` | {', '.join(p.name for p in curve.parameters)} |" in text
