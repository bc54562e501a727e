"""Output in an encoding that lacks some of its characters."""

import ast
import io
import sys
from pathlib import Path

import pytest

import growthcore
from growthcore.cli import main
from growthcore.cli.stand_ins import STAND_INS


@pytest.mark.parametrize(
    ("text", "encoding", "shown"),
    [
        ("−1.005 ± 0.2", "cp1252", "-1.005 ± 0.2"),
        ("−1.005 ± 0.2", "ascii", "-1.005 +/- 0.2"),
        ("L∞ ≈ 3, φ′ ≥ 2, ∛W, t₀, ΔAICc", "cp1252", "Linf ~ 3, phi' >= 2, cbrt W, t0, DeltaAICc"),
        ("day⁻¹, R², 8.1ᵃᵇ, W^⅔", "cp1252", "day^-1, R², 8.1^ab, W^(2/3)"),
        ("Østre, Đầm, Havuz ş", "cp1252", "Østre, Dam, Havuz s"),
        ("บ่อ −1", "cp874", "บ่อ -1"),
        ("池 ≠ 塘", "cp1252", r"\u6c60 != \u5858"),
    ],
)
def test_stand_ins(text, encoding, shown):
    assert text.encode(encoding, STAND_INS).decode(encoding) == shown


def test_every_character_of_the_products_own_has_a_stand_in():
    package = Path(growthcore.__file__).parent
    characters = set()
    for path in package.rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        if path.is_relative_to(package / "reading"):
            # Its patterns have the words of many languages, which are never printed.
            calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
            source = "".join(ast.unparse(c) for c in calls if ast.unparse(c.func).startswith("say"))
        characters |= {character for character in source if not character.isascii()}
    for path in package.rglob("*.po"):
        characters |= set(path.read_text(encoding="utf-8"))
    characters -= set(map(chr, range(128)))
    assert [c for c in characters if b"\\" in c.encode("ascii", STAND_INS)] == []


def test_a_command_keeps_the_sign_in_cp1252(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stderr", stream)
    assert main(["read", "−1.005.csv"]) == 2
    assert b"-1.005.csv" in stream.buffer.getvalue()
