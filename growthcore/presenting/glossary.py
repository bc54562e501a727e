"""The terms that a reader with no statistics may not know, each with a short explanation.

A page shows the explanation as a tooltip wherever its term is written. The manual's glossary is
made from the same text.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from growthcore.text import Text, render, say, verbatim


class Term(NamedTuple):
    """A word or a symbol, and what it means."""

    name: Text
    meaning: Text
    also_written: tuple[Text, ...] = ()


GLOSSARY = (
    Term(
        say("additive error"),
        say("The sizes scatter about the curve by the same amount, whether small or large."),
    ),
    Term(
        verbatim("AICc"),
        say(
            "A score for choosing between curves. Lower is better. A curve must fit clearly "
            "closer to make up for each parameter that it adds."
        ),
    ),
    Term(
        verbatim("ΔAICc"),
        say("How far a curve is behind the best. Under 2 is about as good. Over 10 is far worse."),
    ),
    Term(
        say("Akaike weight"),
        say("A curve's share of the evidence, among the curves that were fitted."),
        (say("weight of evidence"),),
    ),
    Term(
        verbatim("ANCOVA"),
        say("A test of the final sizes that allows for differences in the starting sizes."),
    ),
    Term(say("biomass"), say("The weight of all the animals that are alive.")),
    Term(
        say("bootstrap"),
        say(
            "The fit is repeated on many reshuffled copies of the data, to see how much it varies."
        ),
    ),
    Term(
        say("covariate"),
        say("A condition that was recorded beside the sizes, such as temperature or density."),
    ),
    Term(say("crop"), say("One batch of animals in one pond, from stocking to the last harvest.")),
    Term(
        verbatim("CV"),
        say("How much the sizes differ: their standard deviation, as a percentage of their mean."),
    ),
    Term(
        say("degree-day"),
        say("A measure of warmth over time. Ten days at 15 °C are 150 degree-days above 0 °C."),
    ),
    Term(
        verbatim("dL/dt"),
        say("The growth rate: how much length (L) or weight (W) is gained in a unit of time."),
        (verbatim("dW/dt"),),
    ),
    Term(
        say("extrapolation"),
        say("A figure for a time or a size beyond those that were measured. It may be far off."),
    ),
    Term(say("FCR"), say("Feed conversion ratio: the kg of feed for each kg that was gained.")),
    Term(
        say("increment"),
        say("How much an animal or a pond's mean grew between two measurements."),
    ),
    Term(
        say("interval"),
        say(
            "The range in which the true value probably lies. A 95% interval holds it 19 times "
            "in 20."
        ),
        (say("confidence band"),),
    ),
    Term(
        verbatim("K"),
        say("How quickly the animals near their maximum size. A higher K gets there sooner."),
    ),
    Term(
        verbatim("L∞"),
        say("The length (L∞) or weight (W∞) at which the average animal would stop growing."),
        (verbatim("W∞"),),
    ),
    Term(
        say("margin"), say("What the harvest would sell for, less the costs from now until then.")
    ),
    Term(say("median"), say("The middle value: half are higher, and half are lower.")),
    Term(
        say("multiplicative error"),
        say("The sizes scatter about the curve by the same percentage, so more when large."),
    ),
    Term(say("outlier"), say("A measurement that lies far from the others. It may be a typo.")),
    Term(
        verbatim("p ="),
        say(
            "How often chance alone would give a difference this large. Under 0.05 is usually "
            "taken as a real difference."
        ),
        (verbatim("p <"),),
    ),
    Term(
        say("parameter"),
        say("One of the numbers in a curve's equation, which are estimated from your data."),
    ),
    Term(
        verbatim("r²"),
        say("The share of the variation in size that the curve explains. 1 is a perfect fit."),
    ),
    Term(
        say("replicate"),
        say(
            "One independent repeat of a treatment. Animals that share their water count "
            "together as one."
        ),
    ),
    Term(
        say("residual"),
        say(
            "A measured size, less the size on the curve. Good residuals scatter evenly about zero."
        ),
    ),
    Term(verbatim("RMSE"), say("The usual distance between a measured size and the curve.")),
    Term(say("SD"), say("Standard deviation: how far the sizes usually lie from their mean.")),
    Term(say("SE"), say("Standard error: how far an estimate usually lies from the true value.")),
    Term(say("SGR"), say("Specific growth rate: the gain each day, as a percentage of the size.")),
    Term(
        say("skewness"),
        say("How lopsided an estimate's uncertainty is. Where it is severe, use the interval."),
    ),
    Term(
        say("TGC"),
        say("Thermal growth coefficient: a growth rate that allows for size and for temperature."),
    ),
    Term(
        verbatim("φ′"),
        say(
            "The growth index, for comparing stocks. It joins K and the maximum size in one "
            "number, and higher means better growth."
        ),
        (verbatim("φ"),),
    ),
)


def explanations_of(*texts: str) -> list[Text]:
    """What each term in these texts means."""
    written = " ".join(render(text) for text in texts)
    return [
        say("{term}: {meaning}", term=_as_a_heading(name), meaning=term.meaning)
        for term in GLOSSARY
        if (name := _spelling_in(written, term))
    ]


def _spelling_in(written: str, term: Term) -> str | None:
    spellings = (render(name) for name in (term.name, *term.also_written))
    return next((name for name in spellings if _pattern_of(name).search(written)), None)


@lru_cache(maxsize=1024)
def _pattern_of(name: str) -> re.Pattern[str]:
    """A word is found with a capital or in the plural too. A symbol is found only as it is."""
    if _is_a_word(name):
        return re.compile(rf"(?<!\w){re.escape(name)}(?:e?s)?(?!\w)", re.IGNORECASE)
    return re.compile(rf"(?<![\w“]){re.escape(name)}(?![\w”])")


def _is_a_word(name: str) -> bool:
    return name.islower() and name[-1].isalpha() and len(name) > 1


def _as_a_heading(name: str) -> str:
    return name.capitalize() if _is_a_word(name) else name.rstrip(" =<")
