"""The table of growth performance that a feeding paper prints."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.conclusion import SIGNIFICANT
from growthcore.analyses.comparison.design import Design
from growthcore.analyses.comparison.final_sizes import AncovaResult, f_tests
from growthcore.analyses.comparison.pairs import letters, tukey
from growthcore.analyses.comparison.performance import performance_of
from growthcore.analyses.comparison.sentences import counted_between, crossed, final_size_label
from growthcore.analyses.comparison.treatments import TreatmentComparison, ancova_in
from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.numerics.ancova import Term
from growthcore.records.design import Replication
from growthcore.records.labels import in_order
from growthcore.records.records import Records
from growthcore.records.units import Units
from growthcore.text import Text, decimals, number, paragraph, say, titled, verbatim
from growthcore.text.formats import SMALLEST_P_SHOWN

_RAISED = str.maketrans("abcdefghijkl", "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡ")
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


def fits_a_page(test: TreatmentComparison) -> bool:
    """Whether a trial has few enough treatments for a table."""
    design = ancova_in(test).design
    return design.cell_names(design.outcomes.kept_ponds).nunique() <= _MOST_COLUMNS


def paper_table(
    records: Records, replication: Replication, test: TreatmentComparison, pooled: bool
) -> PaperTable:
    """Write a trial's figures out. `pooled` gives one standard error for each row."""
    ancova = ancova_in(test)
    design = ancova.design
    if not fits_a_page(test):
        raise DataError(
            say("This table has room for {most} treatments. Filter them first.", most=_MOST_COLUMNS)
        )
    treatments = in_order(design.cell_names(design.outcomes.kept_ponds))
    # The reference comes first, and the others keep their order.
    treatments.sort(key=lambda name: not name.startswith(test.reference))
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
        cells = [(row.p or {}).get(term, empty) for row in rows]
        columns.append((say("p, {term}", term=design.title(term)), cells))
    corner = crossed([verbatim(design.names[key]) for key in design.cell_keys])
    return PaperTable(corner, [row.label for row in rows], columns, _methods(design, pooled))


def _label(figure: str, units: Units) -> Text:
    """The label of a figure's row, with its unit."""
    initial, cv = say("Initial size"), say("CV of final size (%)")
    if units.kind == "weight":
        initial, cv = say("Initial weight"), say("CV of final weight (%)")
    elif units.kind == "length":
        initial, cv = say("Initial length"), say("CV of final length (%)")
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
    design, label = ancova.design, _label(figure, ancova.units)
    cells = design.cell_names(design.outcomes.kept_ponds).to_numpy()
    by_treatment = pd.Series(values).groupby(cells)
    means, errors = by_treatment.mean(), by_treatment.sem()
    places = _decimal_places(values, errors)
    if design.is_published and figure != "final":
        # A paper's one SD is for the end, and the others cannot be worked out from it.
        return PaperRow(label, {name: decimals(means[name], places) for name in treatments})

    is_logged = figure == "final" and not design.is_published
    plots_in_pond = design.outcomes.plots.groupby("replicate").size()
    y = np.repeat(np.log(values) if is_logged else values, plots_in_pond)
    adjust = figure != "initial"  # The initial size cannot be its own covariate.
    marks = _letters(design, y, adjust, treatments)
    written = {}
    for name in treatments:
        value = decimals(means[name], places)
        if not pooled and not math.isnan(errors[name]):
            value = say("{mean} ± {error}", mean=value, error=decimals(errors[name], places))
        written[name] = say("{value}{letters}", value=value, letters=marks[name])

    if figure == "final":
        tests = ancova.terms
    else:
        # These figures are of whole ponds, so they say nothing of factors within ponds.
        every_test = f_tests(design, y, adjust)
        tests = {t: test for t, test in every_test.items() if set(t).isdisjoint(design.within)}
    squares = np.square(values - by_treatment.transform("mean")).sum()
    variance = squares / max(len(values) - len(treatments), 1)
    pooled_error = decimals(math.sqrt(variance * (1 / by_treatment.size()).mean()), places + 1)
    return PaperRow(
        label, written, pooled_error, {t: _p_value(test.p) for t, test in tests.items()}
    )


def _decimal_places(values: Floats, errors: pd.Series) -> int:
    """Enough for three significant digits, and one more if the errors would round away."""
    typical = np.abs(values).mean() or 1  # Values that are all 0 have no logarithm.
    digits_before_point = math.floor(math.log10(typical)) + 1
    places = max(0, _DIGITS - digits_before_point)
    last_decimal = 0.1**places
    if 0 < errors.median() < _SMALLEST_READABLE_ERROR * last_decimal:
        return places + 1
    return places


def _letters(design: Design, y: Floats, adjust: bool, treatments: list[str]) -> pd.Series:
    """Raised letters for Tukey's test. They are left off where no pair is shown to differ."""
    if design.factors:
        with suppress(DataError):
            pairs = tukey(design.between_cells(y, adjust).means("cell"))
            if (pairs["p_adjusted"] < SIGNIFICANT).any():
                return letters(treatments, pairs).str.translate(_RAISED)
    return pd.Series("", treatments)


def _p_value(p: float) -> Text:
    """A p as papers print it: to two digits, or as below the smallest that is shown."""
    if p < SMALLEST_P_SHOWN:
        return say("< {number}", number=number(SMALLEST_P_SHOWN))
    return number(p, 2)


def _final_sizes_within_ponds(ancova: AncovaResult) -> Iterator[PaperRow]:
    """A row for the final size of each sex, or of whatever else varies within ponds."""
    design, outcomes = ancova.design, ancova.design.outcomes
    plots = outcomes.plots.assign(
        size=np.exp(outcomes.log_end), cell=design.cell_names(outcomes.plots)
    )
    for key in design.within:
        for level in in_order(plots[key])[:_MOST_COLUMNS]:
            ponds = plots[plots[key] == level].groupby(["cell", "replicate"])["size"].mean()
            written = {}
            for cell, mean, error in ponds.groupby("cell").agg(["mean", "sem"]).itertuples():
                value = number(mean, _DIGITS)
                if error > 0:
                    value = say("{mean} ± {error}", mean=value, error=number(error, 2))
                written[str(cell)] = value
            label = say("{figure}, {level}", figure=_label("final", ancova.units), level=level)
            yield PaperRow(label, written)


def _methods(design: Design, pooled: bool) -> Text:
    """The paragraph that says how the table's numbers were made."""
    counts = design.cell_names(design.outcomes.kept_ponds).value_counts()
    replicates = counted_between(counts.min(), counts.max(), design.kind)
    sentences = [say("Values are means of {replicates} in each column.", replicates=replicates)]
    if pooled:
        sentences.append(say("SEM is the pooled standard error of a mean."))
    else:
        sentences.append(say("Each is given ± its standard error."))
    sentences.append(
        say(
            "Each row was tested by analysis of variance with type II sums of squares, in which "
            "each replicate counts once."
        )
    )
    if design.blocks:
        sentences.append(say("Blocks were a term."))
    if design.is_published:
        sentences.append(
            say("The tests were rebuilt from the means, SDs and numbers of replicates.")
        )
    else:
        sentences.append(say("The final size was tested as its logarithm."))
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
    return paragraph(
        *sentences,
        say("Means in a row that share no letter differ by Tukey's test (p < 0.05)."),
        say(
            "SGR is 100·(ln final − ln initial)/days, on geometric means where single animals "
            "were measured."
        ),
    )
