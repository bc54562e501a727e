"""How the treatments or groups were compared, for the methods."""

from collections.abc import Iterator

from growthcore.analyses.comparison.choices import Adjustment
from growthcore.analyses.comparison.design import Design
from growthcore.analyses.comparison.groups import MOST_PAIRED, GroupComparison
from growthcore.analyses.comparison.increments import IncrementComparison
from growthcore.analyses.comparison.outcomes import FIRST
from growthcore.analyses.comparison.pairs import suits_tukey
from growthcore.analyses.comparison.result import ComparisonResult
from growthcore.analyses.comparison.treatments import TreatmentComparison, ancova_in
from growthcore.numerics.solver.sample import error_name
from growthcore.presenting.chapters.fit_method import cited_curve, formula_of
from growthcore.records.phrases import when
from growthcore.text import Text, listed, paragraph, quoted, references, say
from growthcore.text.citations import cite


def of_a_trial(result: ComparisonResult, test: TreatmentComparison) -> Text:
    """How a trial in replicate ponds was tested."""
    ancova = ancova_in(test)
    design = ancova.design
    start, end = (when(time, ancova.units) for time in test.period)
    sentences = list(_analysis_of_variance(design, start, end))
    if len(result.levels) > 2 and suits_tukey(ancova.means) and not ancova.has_absurd_effects:
        source = cite(references.ZAR_1984)
        sentences.append(say("Pairs were compared by Tukey's test ({source}).", source=source))
    if ancova.dose:
        sentences.append(
            say(
                "The final size was related to {factor} by a broken line, a quadratic plateau and "
                "a quadratic, which were ranked by AICc ({aicc}). The requirement has a 95% "
                "profile interval ({profile}).",
                factor=quoted(design.names[FIRST]),
                aicc=cite(references.BURNHAM_ANDERSON_2002),
                profile=cite(references.BATES_WATTS_1988),
            )
        )
    return paragraph(*sentences)


def _analysis_of_variance(design: Design, start: Text, end: Text) -> Iterator[Text]:
    keys = [*design.factors, *design.within] or [FIRST]
    factors = listed(quoted(design.names[key]) for key in keys)
    source = cite(references.FOX_2016)
    if design.is_published:
        yield say(
            "The analysis of variance ({source}) of {factors} at {end} was rebuilt from the means, "
            "SDs and n.",
            source=source,
            factors=factors,
            end=end,
        )
        return
    if design.kind == "animal":
        yield say("Each animal counts once.")
    elif design.kind == "replicate":
        yield say("Each replicate counts once.")
    else:
        yield say("Each pond counts once.")
    yield say(
        "The log of its measured size at {end} was compared between the levels of {factors} by "
        "analysis of variance, with type II sums of squares ({source}).",
        end=end,
        factors=factors,
        source=source,
    )
    if design.is_adjusted:
        yield say("The log of its size at {start} was a covariate.", start=start)
    if design.blocks:
        yield say("Blocks were a term.")
    if design.within:
        yield say("Factors within replicates were tested within them, as a split plot.")


def of_groups(result: ComparisonResult, test: GroupComparison) -> Text:
    """How groups with no replicate ponds were compared, by their curves."""
    model = test.pooled.model
    return paragraph(
        say(
            "Each level of {factor} was fitted with {error} error and this curve: {curve}.",
            factor=quoted(result.replication.name),
            error=error_name(test.pooled.error),
            curve=cited_curve(model, result.records.units),
        ),
        formula_of(model),
        say(
            "The levels were compared by the analysis of the residual sum of squares ({arss}), and "
            "each parameter by a likelihood ratio test and its F test ({ratio}). Every row counts "
            "as independent.",
            arss=cite(references.CHEN_1992),
            ratio=cite(references.KIMURA_1980),
        ),
        _adjustment(result.choices.adjust) if 2 < len(result.levels) <= MOST_PAIRED else None,
    )


def of_increments(result: IncrementComparison) -> Text:
    """How the groups of a tag study were compared."""
    return paragraph(
        say(
            "Fabens's method ({source}) was fitted to each level of {factor}, and to all together.",
            source=cite(references.FABENS_1965),
            factor=quoted(result.replication.name),
        ),
        say(
            "The two were compared by the analysis of the residual sum of squares ({source}).",
            source=cite(references.CHEN_1992),
        ),
        _adjustment(result.choices.adjust) if 2 < len(result.fits) <= MOST_PAIRED else None,
        *result.steps.notes,
    )


def _adjustment(adjust: Adjustment) -> Text:
    if adjust == "holm":
        source = cite(references.HOLM_1979)
        return say("The tests of pairs were adjusted by Holm's method ({source}).", source=source)
    source = cite(references.MILLER_1977)
    return say("The tests of pairs were adjusted by Bonferroni's method ({source}).", source=source)
