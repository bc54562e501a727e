"""Picking the right test from the design of a study."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Literal

import pandas as pd

from growthcore.analyses.comparison.groups import GroupComparison, compare_groups
from growthcore.analyses.comparison.labels import Adjustment
from growthcore.analyses.comparison.models import Criterion
from growthcore.analyses.comparison.treatments import (
    MOST_FACTORS,
    TreatmentComparison,
    compare_treatments,
    tested_by,
)
from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.claims import asymptote_in_doubt
from growthcore.errors import DataError
from growthcore.numerics.fitting.least_squares import ERRORS
from growthcore.numerics.solver.sample import Error
from growthcore.records.records import Records

Factor = Literal["treatment", "group", "pond"]
_CROWD = 60


@dataclass(frozen=True)
class CompareChoices:
    """What is None is chosen from the data."""

    by: Factor | None = None
    model: str | None = None
    reference: str | None = None
    against: str | None = None
    """The level whose difference from the reference is drawn."""
    target: float | None = None
    adjust: Adjustment = "holm"
    rank_by: Criterion = "aicc"
    others: tuple[str, ...] | None = None
    """The factors that are tested beside the first."""
    dose: bool | None = None
    pooled: bool = False
    """Whether the paper's table has one standard error for each row."""
    difference: float | None = None
    """For the next trial to find, in percent, as are the two variations after it."""
    tank_cv: float | None = None
    animal_cv: float | None = None
    treatments: float | None = None


def factors(records: Records) -> dict[Factor, str]:
    """What can be compared, with the user's name for each."""
    names: dict[Factor, str | None] = {
        "treatment": records.treatment_name,
        "group": records.group_name,
        "pond": records.pond_name,
    }
    found: dict[Factor, str] = {}
    for factor, name in names.items():
        if name and name not in found.values() and records.measurements[factor].nunique() > 1:
            found[factor] = name
    return found


class Trial:
    """`fitting` gives the curves to try, and the error."""

    def __init__(self, analysis: FitCache, choices: CompareChoices, fitting: ModelChoices) -> None:
        self.analysis, self.records = analysis, analysis.records
        self.choices, self.fitting = choices, fitting
        self.groups_under = cache(self._groups_under)
        possible, rows = factors(self.records), analysis.records.measurements
        if not possible:
            raise DataError(
                "There is nothing to compare. Choose a column of groups, treatments or ponds."
            )
        self.by = choices.by if choices.by in possible else next(iter(possible))
        self.name, self.rows = possible[self.by], rows
        ponds = rows.groupby(self.by, observed=True)["pond"].nunique() if "pond" in rows else None
        self.replicate = None
        if ponds is not None and ponds.max() > 1:
            self.replicate = "pond"
        elif self.records.tagged and not self.has_spreads:
            self.replicate = "subject"
        self.is_confounded = (
            ponds is not None and ponds.max() == 1 and rows["pond"].nunique() == len(ponds)
        )
        """Each level is one pond."""
        is_brief = self.is_confounded and rows.groupby("pond", observed=True).size().max() < 3
        if is_brief and self.by != "pond" and not self.has_spreads:
            self.replicate = "pond"

    @cached_property
    def is_crowd(self) -> bool:
        """So many ponds that only their spread is of interest, and not a curve for each."""
        is_ponds = self.is_confounded and self.name == self.records.pond_name
        return bool(is_ponds and self.replicate is None and self.rows["pond"].nunique() > _CROWD)

    @cached_property
    def offered(self) -> list[str]:
        """The further factors. One that a pond changes in the course of the trial is none."""
        if self.by == "pond" or (self.replicate is None and not self.has_spreads):
            return []
        names = [name for name in self.records.factors.columns if name != self.name]
        return [name for name in names if self._is_within(name) or not self._varies(name)]

    @cached_property
    def factors(self) -> pd.DataFrame:
        """By the user's headers, with the one that is compared first."""
        chosen = self.offered if self.choices.others is None else self.choices.others
        others = [name for name in self.offered if name in chosen][: MOST_FACTORS - 1]
        return self.rows[self.by].to_frame(self.name).join(self.records.factors[others])

    @property
    def within(self) -> list[str]:
        return [name for name in self.factors.columns if self._is_within(name)]

    def _varies(self, name: str, *at: str) -> float:
        """The share of the replicates in which it has several levels."""
        if self.replicate is None:
            return 0
        labels = self.rows[self.by] if name == self.name else self.records.factors[name]
        keys = [self.rows[key] for key in (self.replicate, *at)]
        levels = labels.reindex(self.rows.index).groupby(keys, observed=True).nunique()
        return float((levels.groupby(level=0, observed=True).max() > 1).mean())

    def _is_within(self, name: str) -> bool:
        return self._varies(name, "time") > 0.5

    @property
    def has_blocks(self) -> bool:
        return "block" in self.rows and self.by != "pond" and self.records.block_name != self.name

    @property
    def has_spreads(self) -> bool:
        """Whether the rows could be published means: they have an SD and an n, and no pond."""
        return (
            {"sd", "count"} <= set(self.rows)
            and self.records.pond_name in (None, self.name)
            and self.by != "pond"
        )

    @property
    def replicate_name(self) -> str:
        return "subject" if self.replicate == "subject" else self.records.pond_name or "pond"

    @cached_property
    def test(self) -> TreatmentComparison | GroupComparison:
        if self.replicate:
            return self.replicated
        if self.has_spreads and self.rows["time"].nunique() == 2:
            with suppress(DataError):
                return self.replicated
        return self.groups_under(*self.curve)

    @cached_property
    def replicated(self) -> TreatmentComparison:
        rows, units = self.rows, self.records.units
        if not (self.replicate or self.has_spreads):
            raise DataError("This needs replicate ponds, or means with their SD and n.")
        test = compare_treatments(
            rows["time"],
            rows["size"],
            self.factors,
            rows[self.replicate].rename(self.replicate_name) if self.replicate else None,
            rows.get("count"),
            block=rows["block"] if self.has_blocks else None,
            within=self.within,
            dose=self.choices.dose,
            sd=None if self.replicate else rows["sd"],
            target=self.choices.target,
            time_unit=units.time,
            size_unit=units.size,
        )
        is_known = self.choices.reference in tested_by(test).means.levels
        return replace(test, reference=self.choices.reference or "") if is_known else test

    def _groups_under(self, model: str, error: Error) -> GroupComparison:
        rows, units = self.rows, self.records.units
        given = (rows["time"], rows["size"], rows[self.by], model, error, rows.get("count"))
        return compare_groups(*given, time_unit=units.time, size_unit=units.size)

    @cached_property
    def under_each_model(self) -> list[GroupComparison]:
        tests = []
        first, error = self.curve
        errors = ERRORS if self.fitting.error == "both" else ()
        tried = [
            *((model, error) for model in (first, *self.fitting.models)),
            *((first, e) for e in errors),
        ]
        for model, error in dict.fromkeys(tried):
            with suppress(DataError):
                tests.append(self.groups_under(model, error))
        return tests

    @cached_property
    def curve(self) -> tuple[str, Error]:
        """Chosen on all rows together, so that the choice cannot favour a difference."""
        units, times = self.records.units, self.rows.groupby(self.by, observed=True)["time"]
        models: tuple[str, ...] = ("hernandez_ratkowsky", "ratkowsky")
        if self.choices.model:
            models = (self.choices.model,)
        elif times.nunique().median() < 3:
            models = ("linear",)
        elif units.time in (None, "year") and "pond" not in self.rows:
            classic = "von_bertalanffy_weight" if units.kind == "weight" else "von_bertalanffy"
            fit = self.analysis.ranking(None, ModelChoices((classic,), self.fitting.error)).best
            models = models if asymptote_in_doubt(fit.warnings) else (classic,)
        best = self.analysis.ranking(None, ModelChoices(models, self.fitting.error)).best
        return best.model, best.error

    @property
    def levels(self) -> list[str]:
        test = self.test
        return [*test.fits] if isinstance(test, GroupComparison) else tested_by(test).means.levels

    @property
    def pair(self) -> tuple[str, str]:
        """The reference, and the level that is set against it."""
        first = self.choices.reference if self.choices.reference in self.levels else self.levels[0]
        first = self.test.reference if isinstance(self.test, TreatmentComparison) else first or ""
        others = [level for level in self.levels if level != first]
        if isinstance(self.test, TreatmentComparison):
            others.sort(key=self.test.effects["percent"].abs().__getitem__, reverse=True)
        return first, next((level for level in others if level == self.choices.against), others[0])
