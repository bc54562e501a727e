"""How numbers, cautions and terms are shown on every page."""

import pytest

from growthcore.claims import FitWarning
from growthcore.presenting.blocks import Column, cautions
from growthcore.presenting.export.console import written_cells
from growthcore.presenting.glossary import explanations_of
from growthcore.text import number, say


@pytest.mark.parametrize(
    ("values", "written"),
    [
        ([0.03571, 0.189, 0.25], ["0.036", "0.189", "0.250"]),
        ([12345.6, 98765.4], ["12,346", "98,765"]),
        ([7.0, 14.0], ["7", "14"]),
        ([0.0000058, 0.000227], ["0.0000058", "0.0002270"]),
    ],
)
def test_a_column_has_the_same_decimals_and_no_exponent(values, written):
    assert written_cells(Column("id", say("Size"), values)) == written


def test_a_small_number_in_a_sentence_has_no_exponent():
    assert number(5.85e-06) == "0.00000585"


def test_the_gravest_caution_comes_first():
    claims = {"note": (), "loose": ("intervals",), "wrong": ("ranking", "curve"), "far": ("Linf",)}
    warnings = [FitWarning(code, say("Size"), voids=voids) for code, voids in claims.items()]
    assert [block.code for block in cautions(warnings)] == ["wrong", "far", "loose", "note"]


@pytest.mark.parametrize(
    ("sentence", "terms"),
    [
        ("Residuals scatter, and K is 0.3 (p < 0.001).", ["K", "p", "Residual"]),
        ("W∞ is 3 kg in “K”, says Kim.", ["W∞"]),
        ("ΔAICc", ["ΔAICc"]),
        ("The shrimp grew.", []),
    ],
)
def test_the_terms_of_a_sentence_are_explained(sentence, terms):
    assert [text.partition(":")[0] for text in explanations_of(sentence)] == terms
