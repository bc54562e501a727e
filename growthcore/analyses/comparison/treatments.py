"""Did the treatment work? The pond is the replicate, and not the fish."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.analyses.comparison.design import BASELINE, Design, noun_for
from growthcore.analyses.comparison.labels import dropped, labels_for, letters
from growthcore.analyses.comparison.outcomes import NO_TRIAL, outcomes_of
from growthcore.analyses.comparison.published import stand_ins
from growthcore.analyses.comparison.saying import effects_said, verdict_on
from growthcore.analyses.comparison.tested import AncovaResult, tukey
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.ancova import Stratum
from growthcore.numerics.fitting.observations import checked_units, observe
from growthcore.text import listed, quoted

MOST_FACTORS = 4


@dataclass(frozen=True, eq=False, repr=False)
class TreatmentComparison:
    """Printing it gives the verdict, the design, the effects and the tests."""

    reference: str
    _tested: AncovaResult
    _target: float | None

    def __repr__(self) -> str:
        lines = [self.verdict, f"Design: {self.design}."]
        lines += effects_said(self._tested, self.effects, self.reference)
        tables = (self.terms, self.dose) if self.dose is not None else (self.terms,)
        lines += [table.to_string(float_format="{:.4g}".format) for table in tables]
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])

    @property
    def verdict(self) -> str:
        return verdict_on(self._tested, self.warnings).text

    @property
    def warnings(self) -> tuple[FitWarning, ...]:
        return self._tested.warnings

    @property
    def design(self) -> str:
        return str(self._tested.design)

    @property
    def period(self) -> tuple[float, float]:
        """From the trial's start to its end."""
        return self._tested.design.outcomes.period

    @property
    def p(self) -> float:
        """Of the first factor, on the final size. NaN with no replicate ponds."""
        return self._tested.p

    @property
    def terms(self) -> pd.DataFrame:
        """F, df, df_error and p for each factor, and for interactions such as "Diet:Density"."""
        terms = self._tested.terms
        return pd.DataFrame(terms.values(), [self._tested.design.title(term) for term in terms])

    @property
    def dose(self) -> pd.DataFrame | None:
        """With four doses or more: each shape's requirement, from lower to upper, best first."""
        found = self._tested.dose
        return found.table[["estimate", "lower", "upper", "aicc"]] if found else None

    @cached_property
    def effects(self) -> pd.DataFrame:
        """Each level of the first factor beside the reference, had they started alike.

        `percent` larger at the end, from `lower` to `upper`; and `sooner` to the size `target`.
        """
        return self._tested.effects(self.reference, self._target)

    @property
    def detectable(self) -> float:
        """The difference in final size, in percent, that the trial had an 80% chance to find."""
        return self._tested.detectable(self.reference)

    def course(self, level: str) -> pd.DataFrame:
        """Its lead over the reference at each time, with a band that holds at all of them."""
        if str(level) not in self.effects.index:
            raise DataError(f"Choose {listed(map(quoted, self.effects.index), 'or')}.")
        return self._tested.course(self.reference, str(level))

    def pairwise(self) -> pd.DataFrame:
        """Tukey's test on the final sizes: first, second, difference, lower, upper, p_adjusted."""
        table = tukey(self._tested.means)
        sizes = table["first"].map(self._tested.final)
        ends = ("difference", "lower", "upper")
        return table.assign(**{name: sizes * np.expm1(table[name].clip(upper=50)) for name in ends})

    def letters(self) -> pd.Series:
        """Treatments that share a letter are not shown to differ."""
        return letters(self._tested.means.levels, self.pairwise())

    @property
    def model(self) -> str:
        """The curve that is fitted to each pond."""
        return self._tested.ponds.model

    @property
    def ponds(self) -> pd.DataFrame:
        return self._tested.ponds.table.copy()

    @cached_property
    def table(self) -> pd.DataFrame:
        """One-way tests of the ponds' curves: gain, start, end, k and adjusted_gain."""
        ponds = self._tested.ponds.table

        def test(column: str, start: pd.Series | None = None) -> dict[str, float]:
            covariate = None if start is None else start.to_numpy()
            return Stratum(ponds, ponds[column].to_numpy(), covariate, [("treatment",)]).test(
                ("treatment",)
            )

        columns = {"gain": "gain", "start": "stocked", "end": "end", "k": "k"}
        tests = {name: test(c) for name, c in columns.items() if ponds[c].notna().all()}
        if ponds["stocked"].nunique() > 1:
            tests["adjusted_gain"] = test("gain", ponds["stocked"])
        return pd.DataFrame(tests.values(), list(tests))


def tested_by(test: TreatmentComparison) -> AncovaResult:
    return test._tested  # noqa: SLF001


def compare_treatments(
    time: ArrayLike,
    size: ArrayLike,
    treatment: ArrayLike | pd.DataFrame | Mapping[str, ArrayLike],
    pond: ArrayLike | None,
    weights: ArrayLike | None = None,
    *,
    block: ArrayLike | None = None,
    within: Sequence[str] | str = (),
    dose: bool | None = None,
    sd: ArrayLike | None = None,
    reference: str | None = None,
    target: float | None = None,
    time_unit: str | None = None,
    size_unit: str | None = None,
) -> TreatmentComparison:
    """Test the ponds' final sizes between treatments, allowing for their sizes at the start.

    Args:
        treatment: each row's, or a table with a column for each factor.
        pond: each row's pond, or its tag where animals are the replicates. A name that recurs
            under another treatment or block is another pond. A Series named "subject" or "tag"
            holds tags.
        within: the factors that vary inside each pond, such as sex.
        dose: whether the first factor's levels are amounts, if their names should not decide.
        sd: for published means, which have no `pond`: the SD of the `weights` replicates behind
            each.
        reference: the treatment to measure the others against. The default is one called
            "control" or the like, or else the first.
        target: a size, for how much sooner it is reached.
    """
    data = observe(time, size, weights, checked_units(time_unit, size_unit))
    factors = _named(treatment)
    names = {f"f{i}": name for i, name in enumerate(factors)}
    inner = [within] if isinstance(within, str) else list(within)
    if not 0 < len(factors) <= MOST_FACTORS or not set(inner) <= set(factors):
        raise DataError(f"Give 1 to {MOST_FACTORS} factors, and name only those in within.")
    rows = pd.DataFrame({"time": data.time, "size": data.size})
    rows["n"], left_out = 1.0 if data.weights is None else data.weights, dropped(data)
    given = {
        key: (factors[name], "treatment" if len(factors) == 1 else quoted(name))
        for key, name in names.items()
    }
    if (pond is None) == (sd is None) or (pond is None and (weights is None or inner)):
        raise DataError("Give each row's pond, or else each mean's sd and its n as weights.")
    given |= {key: (v, key) for key, v in (("pond", pond), ("block", block)) if v is not None}
    for key, (values, name) in given.items():
        rows[key], blank = labels_for(data, values, name)
        left_out += [] if names.get(key) in inner else blank
    outer = [key for key, name in names.items() if name not in inner]
    keys = [*outer, *["block"] * (block is not None)]
    if sd is not None:
        spreads = pd.to_numeric(labels_for(data, sd, "SD")[0], errors="coerce")
        rows, assumed = stand_ins(rows.assign(sd=spreads).dropna(subset=keys), keys)
        left_out.append(assumed)
    rows = rows.dropna(subset=[*keys, "pond"])
    rows["unit"] = rows.groupby([*keys, "pond"]).ngroup()
    noun = "replicate" if pond is None else noun_for(str(getattr(pond, "name", "")))
    inside = [key for key in names if key not in outer]
    outcomes = outcomes_of(rows, keys, inside, data.units, noun)
    if outcomes.plots["f0"].nunique() < 2:
        raise DataError(NO_TRIAL)
    design = Design(outcomes, names, outer, inside, noun, dose, pond is None)
    tested = AncovaResult(design, data.units, (*left_out, *outcomes.warnings))
    levels = tested.means.levels
    if reference is not None and str(reference) not in levels:
        raise DataError(
            f"There is no treatment {reference!r}. Choose {listed(map(quoted, levels), 'or')}."
        )
    if target is not None and not 0 < target < math.inf:
        raise DataError("The target size must be above 0.")
    baseline = next(filter(BASELINE.search, levels), levels[0]) if reference is None else reference
    return TreatmentComparison(str(baseline), tested, target)


def _named(treatment: ArrayLike | pd.DataFrame | Mapping[str, ArrayLike]) -> dict[str, ArrayLike]:
    if isinstance(treatment, pd.DataFrame | Mapping):
        return {str(name): values for name, values in treatment.items()}
    name = str(getattr(treatment, "name", None) or "treatment")
    return {"Treatment" if name == "treatment" else name: treatment}
