"""The methods cite whatever they name, and list whatever they cite."""

import pickle
import re

import pytest

import growthcore as gc
from growthcore.analyses.comparison.choices import CompareChoices
from growthcore.analyses.growth.choices import FitChoices
from growthcore.models import CURVES
from growthcore.models.typed.ready_made import READY_MADE
from growthcore.presenting.chapters.fit_method import cited_curve
from growthcore.presenting.contents import Contents
from growthcore.presenting.export.bibliography import as_bibtex, as_entry
from growthcore.presenting.export.document import as_html
from growthcore.presenting.methods import methods_of
from growthcore.presenting.wording import in_the_words_of
from growthcore.reading.examples import EXAMPLES
from growthcore.records.units import Units
from growthcore.text import listed, paragraph, references, render, say
from growthcore.text.citations import Reference, cite, cited_in
from tests.projects import project_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SEABASS, LYSINE = EXAMPLES[2].path, EXAMPLES[4].path
THOSE_THAT_CITE = ("fit", "compare", "increments")
CITATION = re.compile(r"(?:\(see |\(|; )([^();]+? (?:\d{4}|n\.d\.))(?=[;)])")
NEEDS_A_CITATION = re.compile(
    r"AICc|mixed model|bootstrap|profile|analysis of|Tukey|Holm|Welch|Fabens|Gulland|robust|φ"
)
CATALOGUE = [each for each in vars(references).values() if isinstance(each, Reference)]


def written(project):
    methods = methods_of(Contents(project))
    with in_the_words_of(project.records):
        return " ".join(map(render, methods.paragraphs)), methods


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.key)
def test_the_text_and_the_list_agree_on_every_example(example):
    fit = FitChoices(("von_bertalanffy", "linear"), "multiplicative")
    text, methods = written(project_of(example.path, fit=fit, reported=THOSE_THAT_CITE))
    assert set(CITATION.findall(text)) == {each.label for each in methods.references}
    assert "Von Bertalanffy (von Bertalanffy 1938) and Linear (Ricker 1979)" in text
    for sentence in re.split(r"(?<!al)(?<!n\.d)\. ", text):
        assert CITATION.search(sentence) or not NEEDS_A_CITATION.search(sentence), sentence
    assert not re.search("Gompertz|Schnute|Porch", text)


def test_only_what_was_run_is_told_in_the_users_words():
    text, methods = written(project_of(LYSINE, reported=("compare",)))
    assert "Each tank counts once" in text
    assert "between the levels of “Lysine (%)”" in text
    assert not re.search("pond|curves were fitted|forecast|Gulland", text, re.IGNORECASE)
    assert references.LINDSTROM_BATES_1990 not in methods.references
    assert methods_of(Contents(project_of(LYSINE, reported=()))).references == []


def test_groups_share_one_account_and_their_test_is_cited():
    rows = "\n".join(
        f"{site},{age},{size * (1 - 0.6**age) + (age * 7 + fish * 3) % 5}"
        for site, size in [("North", 60), ("South", 70), ("West", 80)]
        for age in range(1, 9)
        for fish in range(3)
    )
    project = project_of(
        f"Strain,Age (years),Length (cm)\n{rows}",
        fit=FitChoices(("von_bertalanffy",), "additive", separately=True),
        compare=CompareChoices(adjust="bonferroni"),
        reported=("fit", "compare"),
    )
    text, methods = written(project)
    assert (text.count("least squares"), text.count("bootstrap resamples")) == (1, 1)
    assert "ranked" not in text
    cited = {each.label for each in methods.references}
    assert {"Chen et al. 1992", "Kimura 1980", "Miller 1977", "Pauly & Munro 1984"} <= cited
    assert "Holm 1979" not in cited
    assert "Pauly & Munro 1984" in methods.to_check
    assert "Kimura" not in methods.to_check


def test_every_curve_and_every_unchanged_ready_made_equation_is_cited():
    units = Units("day", "g")
    for model in CURVES:
        assert cited_in(cited_curve(model, units)), model
    for ready_made in READY_MADE.values():
        formula = ready_made.formula(units)
        unchanged = gc.equation(f"Mine: y = {formula.replace('*', ' * ')}")
        assert tuple(cited_in(cited_curve(unchanged, units))) == ready_made.references
        changed = gc.equation(f"{ready_made.name}: y = 1 + {formula}")
        assert cited_curve(changed, units) == ready_made.name


def test_a_typed_equation_is_stated_and_its_name_cites_nothing():
    model = gc.equation("<b>(Richards 1959)}: y = a*t^b; b > 0")
    project = project_of(SEABASS, fit=FitChoices((model,), "additive"), reported=("fit",))
    text, methods = written(project)
    assert "<b>(Richards 1959)} is y = a*t^b; b > 0, where y is the size" in text
    assert references.RICHARDS_1959 not in methods.references
    page = as_html(Contents(project))
    assert "<b>(Richards" not in page
    assert len(re.findall(r"@\w+{[a-z]+\d{4},\n", page)) == len(methods.references) > 0


def test_citations_are_found_at_any_depth_and_survive_pickling():
    inner = say("Curve ({source})", source=cite(references.ZAR_1984, references.CHEN_1992))
    text = paragraph(say("See {curves}.", curves=listed([inner, "Welch 1951"])))
    assert text == "See Curve (Zar 1984; Chen et al. 1992) and Welch 1951."
    assert cited_in(pickle.loads(pickle.dumps(text))) == [references.CHEN_1992, references.ZAR_1984]


def test_references_are_written_for_a_list_and_as_bibtex():
    assert as_entry(references.LINDSTROM_BATES_1990) == (
        "Lindstrom, M. J. & Bates, D. M. (1990). Nonlinear mixed effects models for repeated "
        "measures data. Biometrics 46: 673–687."
    )
    assert as_entry(references.MAUNDER_2018).startswith("Maunder, M. N. et al. (2018). The")
    assert as_bibtex([references.EFRON_TIBSHIRANI_1993]).splitlines() == [
        "@book{efron1993,",
        "  author = {Efron, B. and Tibshirani, R. J.},",
        "  year = {1993},",
        "  title = {{An introduction to the bootstrap}},",
        r"  publisher = {Chapman \& Hall},",
        "}",
    ]


def test_no_two_references_share_a_label_or_a_key():
    keys = re.findall(r"@\w+{(\w+),", as_bibtex(CATALOGUE))
    assert len(set(keys)) == len({each.label for each in CATALOGUE}) == len(CATALOGUE)
