"""The table of growth performance that a feeding paper prints."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.conclusion import SIGNIFICANT
from growthcore.analyses.comparison.design import Design
from growthcore.analyses.comparison.final_sizes import AncovaResult, f_tests
from growthcore.analyses.comparison.outcomes import FIRST
from growthcore.analyses.comparison.pairs import letters, tukey
from growthcore.analyses.comparison.performance import performance_of
from growthcore.analyses.comparison.sentences import (
    counted_between,
    crossed_names,
    final_size_label,
)
from growthcore.analyses.comparison.treatments import TreatmentComparison, ancova_in
from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.numerics.ancova import Term
from growthcore.records.design import Replication
from growthcore.records.labels import in_order
from growthcore.records.records import Records
from growthcore.records.units import Units
from growthcore.text import Text, decimals, listed, number, paragraph, quoted, say, titled, verbatim
from growthcore.text.formats import p_value

# There is no q, because common fonts have no raised one.
_RAISED_ALPHABET = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
# A wider table fits no page.
_MOST_COLUMNS = 24
# Papers print their means to this many significant digits.
_DIGITS = 3
# A usual error under this many units of the last decimal gets another decimal.
_SMALLEST_READABLE_ERROR = 3


@dataclass(frozen=True)
class PaperRow:
    """One figure, written out for each treatment."""

    label: Text
    means: dict[str, Text]
    """By treatment, each with its standard error and its letters."""
    pooled_error: Text | None = None
    p: dict[Term, Text] | None = None
    pairs_were_tested: bool = False
    has_letters: bool = False
    """Whether Tukey's test showed any pair to differ."""


@dataclass(frozen=True)
class PaperTable:
    """A row for each figure, and a column for each treatment and each test."""

    corner: Text
    """The header over the rows' labels, which names the factors."""
    labels: list[Text]
    columns: list[tuple[Text, list[Text]]]
    """Each column's header and cells."""
    methods: Text
    """A paragraph on what was done."""

    def as_frame(self) -> pd.DataFrame:
        """The table in English, as the public API gives it."""
        # With a plain minus, a cell can be read back as a number.
        cells = {
            str(header): [cell.replace("−", "-") for cell in column]
            for header, column in self.columns
        }
        table = pd.DataFrame(cells, pd.Index(map(str, self.labels), name=str(self.corner)))
        table.attrs["methods"] = str(self.methods)
        return table


def fits_a_page(comparison: TreatmentComparison) -> bool:
    """Whether a trial has few enough treatments for a table."""
    return _treatment_of_each_pond(ancova_in(comparison).design).nunique() <= _MOST_COLUMNS


def paper_table(
    records: Records, replication: Replication, comparison: TreatmentComparison, pooled: bool
) -> PaperTable:
    """Write a trial's figures out. `pooled` gives one standard error for each row."""
    ancova = ancova_in(comparison)
    design = ancova.design
    if not fits_a_page(comparison):
        raise DataError(
            say("This table has room for {most} treatments. Filter them first.", most=_MOST_COLUMNS)
        )
    treatments = _treatments_in_order(design, comparison.reference)
    rows = [
        _row(ancova, str(figure), values.to_numpy(), treatments, pooled)
        for figure, values in performance_of(records, replication, design).items()
    ]
    rows += _final_sizes_within_ponds(ancova)

    empty = verbatim("")
    columns = [
        (verbatim(name), [row.means.get(name, empty) for row in rows]) for name in treatments
    ]
    if pooled:
        columns.append((say("SEM"), [row.pooled_error or empty for row in rows]))
    for term in dict.fromkeys(term for row in rows for term in row.p or {}):
        p_values = [(row.p or {}).get(term, empty) for row in rows]
        columns.append((say("p, {term}", term=design.title(term)), p_values))
    corner = crossed_names([verbatim(design.names[key]) for key in design.cell_keys])
    return PaperTable(corner, [row.label for row in rows], columns, _methods(design, rows, pooled))


def _treatment_of_each_pond(design: Design) -> pd.Series:
    """Each replicate's treatment. With crossed factors that is a combination: 'A × low'."""
    return design.cell_names(design.outcomes.kept_ponds)


def _treatments_in_order(design: Design, reference: str) -> list[str]:
    """The table's columns: the treatments at the reference level first, and then the others."""
    treatments = _treatment_of_each_pond(design)
    if FIRST not in design.cell_keys:
        # The reference is a level of a factor within ponds, such as sex, and has no column.
        return in_order(treatments)
    is_reference = design.outcomes.kept_ponds[FIRST] == reference
    return in_order(treatments[is_reference]) + in_order(treatments[~is_reference])


def _label(figure: str, units: Units) -> Text:
    """The label of a figure's row, with its unit."""
    initial = say("Initial size")
    cv = say("CV of final size (%)")
    if units.kind == "weight":
        initial = say("Initial weight")
        cv = say("CV of final weight (%)")
    elif units.kind == "length":
        initial = say("Initial length")
        cv = say("CV of final length (%)")
    return {
        "initial": titled(initial, units.size),
        "final": titled(final_size_label(units), units.size),
        "gain": titled(say("Gain"), units.size),
        "sgr": say("SGR (%/day)") if units.time else say("SGR (%/unit of time)"),
        "tgc": say("TGC"),
        "intake": say("Feed intake (g each)"),
        "fcr": say("FCR"),
        "survival": say("Survival (%)"),
        "cv": cv,
        "condition": say("Condition factor"),
    }[figure]


def _row(
    ancova: AncovaResult, figure: str, values: Floats, treatments: list[str], pooled: bool
) -> PaperRow:
    """The row of one figure, from its value in each replicate."""
    design = ancova.design
    label = _label(figure, ancova.units)
    treatment_of_pond = _treatment_of_each_pond(design).to_numpy()
    by_treatment = pd.Series(values).groupby(treatment_of_pond)
    means = by_treatment.mean()
    errors = by_treatment.sem()
    places = _decimal_places(values, errors)
    # A paper's one SD is for the end, and a shared sample does not show how the replicates varied.
    is_shared = design.has_shared_start and figure == "initial"
    if is_shared or (design.is_published and figure != "final"):
        return PaperRow(label, {name: decimals(means[name], places) for name in treatments})

    tested = _values_to_test(design, figure, values)
    adjust = figure != "initial"  # The initial size cannot be its own covariate.
    pairs = _tukey_pairs(design, tested, adjust)
    marks = {} if pairs is None else _raised_letters(means[treatments], pairs)
    written = {}
    for name in treatments:
        value = decimals(means[name], places)
        if not pooled and not math.isnan(errors[name]):
            value = say("{mean} ± {error}", mean=value, error=decimals(errors[name], places))
        written[name] = say("{value}{letters}", value=value, letters=marks.get(name, ""))
    return PaperRow(
        label,
        written,
        pooled_error=decimals(_pooled_error(values, treatment_of_pond), places + 1),
        p=_p_of_each_term(ancova, figure, tested, adjust),
        pairs_were_tested=pairs is not None,
        has_letters=bool(marks),
    )


def _values_to_test(design: Design, figure: str, values: Floats) -> Floats:
    """Each pond's value once for each of its plots. Measured final sizes are tested as logs."""
    is_logged = figure == "final" and not design.is_published
    plots_in_pond = design.outcomes.plots.groupby("replicate").size()
    return np.repeat(np.log(values) if is_logged else values, plots_in_pond)


def _p_of_each_term(
    ancova: AncovaResult, figure: str, tested: Floats, adjust: bool
) -> dict[Term, Text]:
    """A figure's p-values, written out, for each factor and interaction that it can test."""
    if figure == "final":
        return {term: p_value(test.p) for term, test in ancova.terms.items()}
    # The other figures are of whole ponds, so they say nothing of factors within ponds.
    return {
        term: p_value(test.p)
        for term, test in f_tests(ancova.design, tested, adjust).items()
        if set(term).isdisjoint(ancova.design.within)
    }


def _pooled_error(values: Floats, treatment_of_pond: np.ndarray) -> float:
    """The standard error of a treatment's mean, from the variance within all the treatments."""
    by_treatment = pd.Series(values).groupby(treatment_of_pond)
    squares = np.square(values - by_treatment.transform("mean")).sum()
    variance = squares / max(len(values) - by_treatment.ngroups, 1)
    return math.sqrt(variance * (1 / by_treatment.size()).mean())


def _decimal_places(values: Floats, errors: pd.Series) -> int:
    """Enough for three significant digits, and one more if the errors would round away."""
    typical = np.abs(values).mean() or 1  # Values that are all 0 have no logarithm.
    digits_before_point = math.floor(math.log10(typical)) + 1
    places = max(0, _DIGITS - digits_before_point)
    last_decimal = 0.1**places
    if 0 < errors.median() < _SMALLEST_READABLE_ERROR * last_decimal:
        return places + 1
    return places


def _tukey_pairs(design: Design, tested: Floats, adjust: bool) -> pd.DataFrame | None:
    """Tukey's test of each pair of treatments. None if they are too many, or do not vary."""
    if not design.factors:
        return None
    try:
        return tukey(design.between_cells(tested, adjust).means("cell"))
    except DataError:
        return None


def _raised_letters(means: pd.Series, pairs: pd.DataFrame) -> dict[str, str]:
    """Each treatment's letters, with "a" on the highest mean. Empty if no pair differs."""
    if not (pairs["p_adjusted"] < SIGNIFICANT).any():
        return {}
    highest_first = list(means.sort_values(ascending=False, kind="stable").index)
    marks = letters(highest_first, pairs, _RAISED_ALPHABET)
    return {name: marks[name] for name in highest_first}


def _final_sizes_within_ponds(ancova: AncovaResult) -> Iterator[PaperRow]:
    """A row for the final size of each sex, or of whatever else varies within ponds."""
    design = ancova.design
    outcomes = ancova.design.outcomes
    plots = outcomes.plots.assign(
        size=np.exp(outcomes.log_end), treatment=design.cell_names(outcomes.plots)
    )
    for key in design.within:
        for level in in_order(plots[key])[:_MOST_COLUMNS]:
            ponds = plots[plots[key] == level].groupby(["treatment", "replicate"])["size"].mean()
            written = {}
            by_treatment = ponds.groupby("treatment").agg(["mean", "sem"])
            for treatment, mean, error in by_treatment.itertuples():
                value = number(mean, _DIGITS)
                if error > 0:
                    value = say("{mean} ± {error}", mean=value, error=number(error, 2))
                written[str(treatment)] = value
            label = say("{figure}, {level}", figure=_label("final", ancova.units), level=level)
            yield PaperRow(label, written)


def _methods(design: Design, rows: list[PaperRow], pooled: bool) -> Text:
    """The paragraph that says how the table's numbers were made."""
    counts = _treatment_of_each_pond(design).value_counts()
    replicates = counted_between(counts.min(), counts.max(), design.kind)
    sentences = [say("Values are means of {replicates} in each column.", replicates=replicates)]
    if pooled:
        sentences.append(say("SEM is the pooled standard error of a mean."))
    else:
        sentences.append(say("Each is given ± its standard error."))
    sentences.append(
        say(
            "Each p is from an analysis of variance with type II sums of squares, in which "
            "each replicate counts once."
        )
    )
    if design.blocks:
        sentences.append(say("Blocks were a term."))
    if design.is_published:
        sentences.append(
            say("The tests were rebuilt from the means, SDs and numbers of replicates.")
        )
        sentences.append(say("Only the final size has a standard error and a test."))
    else:
        sentences.append(say("The final size was tested as its logarithm."))
    if design.has_shared_start:
        sentences.append(say("The initial size is that of a sample which the replicates shared."))
    if design.is_adjusted:
        sentences.append(
            say(
                "The log of the initial size was a covariate in all but its own row; the means "
                "shown are as measured."
            )
        )
    if design.within:
        sentences.append(
            say("Factors within replicates were tested against the variation within them.")
        )
    sentences += _about_the_letters(rows)
    if design.has_own_starts:
        sentences.append(
            say(
                "SGR is 100·(ln final − ln initial)/days, on geometric means where single animals "
                "were measured."
            )
        )
    elif design.has_shared_start:
        sentences.append(say("SGR is 100·(ln final − ln initial)/days."))
    return paragraph(*sentences)


def _about_the_letters(rows: list[PaperRow]) -> Iterator[Text]:
    """Say what the letters mean, and why any row has none."""
    untested = [row.label for row in rows if not row.pairs_were_tested]
    if len(untested) == len(rows):
        yield say("Pairs of means were not compared, so there are no letters.")
        return
    if any(row.has_letters for row in rows):
        yield say(
            "In a row with letters, means that share no letter differ by Tukey's test (p < 0.05), "
            "and “a” marks the highest mean."
        )
    if untested:
        yield say("Pairs were not compared for {rows}.", rows=listed(map(quoted, untested)))
    if any(row.pairs_were_tested and not row.has_letters for row in rows):
        if untested:
            yield say("In any other row without letters, Tukey's test showed no pair to differ.")
        else:
            yield say("In a row without letters, Tukey's test showed no pair to differ.")
