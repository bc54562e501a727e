"""Every method on one study's increments."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from growthcore.analyses.increments.from_records import increments_of, suggested
from growthcore.analyses.increments.scale import Basis, scale_for
from growthcore.errors import DataError
from growthcore.numerics.increments.line import Line
from growthcore.numerics.increments.regression import FEWEST_CLUSTERS, fabens_fit, regress, repeated
from growthcore.numerics.increments.result import IncrementFit, line_of
from growthcore.numerics.increments.rows import Increments, checked
from growthcore.numerics.increments.terms import Transform
from growthcore.records.records import Records
from growthcore.records.units import PER_YEAR, Units


@dataclass(frozen=True)
class IncrementChoices:
    covariates: dict[str, Transform] | None = None
    """Each with its transform. None is guessed."""
    linf: float | None = None
    """A length; with cube roots, a weight."""
    drop_negative: bool = False
    basis: Basis | None = None
    a: float | None = None
    b: float | None = None
    validation: Literal["half", "ponds"] = "half"


class IncrementAnalysis:
    def __init__(self, records: Records, choices: IncrementChoices) -> None:
        if choices.covariates is None:
            choices = with_suggestions(records, choices)
        self.records, self.choices = records, choices
        self.transforms = choices.covariates or {}
        self.scale = scale_for(records, choices.basis, choices.a, choices.b)
        self.table, self.conditions, self.notes = increments_of(
            records, self.scale, [*self.transforms]
        )
        if choices.linf is not None and not choices.linf > 0:
            raise DataError("The maximum size to assume must be above 0.")
        self.linf: float | None = choices.linf and self.scale.take(choices.linf)
        self.cluster = _clusters(self.table)
        given = (self.table["l1"], self.table["l2"], self.table["dt"])
        self.plain = checked(*given, None, self.cluster, choices.drop_negative)
        self.rows = checked(*given, self.conditions, self.cluster, choices.drop_negative)

    @cached_property
    def main(self) -> IncrementFit:
        """With the covariates, and the asymptote if one is assumed."""
        return self.assuming(self.linf)

    @cached_property
    def shown(self) -> IncrementFit:
        """Where most series have several increments, the line that allows for their differences."""
        steps = self.table
        if steps["series"].duplicated(keep=False).mean() >= 0.5:
            given = steps["l1"], steps["l2"], steps["dt"], self.conditions, steps["pond"]
            with suppress(DataError):
                rows = checked(*given, self.choices.drop_negative, steps["series"])
                return repeated(rows, self.linf, self.transforms, Units())
        return self.main

    @cached_property
    def answer(self) -> IncrementFit:
        """That line, or where long intervals bias it, the method that they do not."""
        if all(warning.code != "long_intervals" for warning in self.shown.warnings):
            return self.shown
        return self.methods.get("direct K" if self.linf else "Fabens", self.shown)

    @property
    def line(self) -> Line:
        return line_of(self.shown)

    def assuming(self, linf: float | None) -> IncrementFit:
        return regress(self.rows, linf, self.transforms, Units())

    @cached_property
    def methods(self) -> dict[str, IncrementFit]:
        """Those that the choices allow. One that cannot be fitted is absent."""
        attempts: list[tuple[Increments, float | None, bool]]
        attempts = [(self.plain, None, False), (self.rows, None, False)]
        if self.linf:
            attempts += [(self.plain, self.linf, False), (self.rows, self.linf, False)]
            attempts += [(self.rows, self.linf, True)]
        fits = []
        for rows, linf, direct in attempts:
            with suppress(DataError):
                transforms = self.transforms if rows is self.rows else {}
                fits.append(regress(rows, linf, transforms, Units(), direct))
        with suppress(DataError):
            fits.append(fabens_fit(self.plain, Units()))
        return {fit.method: fit for fit in fits}

    def estimates(self, fit: IncrementFit) -> pd.DataFrame:
        """Rows Linf, K and index, as they are told; columns estimate, lower and upper."""
        # With L in cm or in ∛g, one formula gives both phi′ and phi.
        timed = replace(line_of(fit), units=Units(self.records.units.time, "cm"))
        table = pd.concat([timed.estimates, timed.confint(0.95)], axis="columns")
        table.loc["phi_prime"] += 2 * np.log10(self.scale.index_factor or np.nan)
        table.loc["Linf"] = self.scale.tell(table.loc["Linf"])
        table.loc["K"] *= PER_YEAR.get(self.records.units.time or "", 1.0)
        return table.rename(index={"phi_prime": "index"})

    def sensitivity(self) -> pd.DataFrame:
        """The forced method's results, for asymptotes from just over the largest animal."""
        largest = float(max(self.rows.l1.max(), self.rows.l2.max()))
        asymptotes = np.linspace(1.02 * largest, max(2 * largest, 1.2 * (self.linf or 0)), 9)
        fits = [self.assuming(linf) for linf in asymptotes]
        return pd.DataFrame(
            {
                **self.estimates(fit)["estimate"].to_dict(),
                **fit.coefficients["p"].iloc[1:].add_prefix("p of ").to_dict(),
            }
            for fit in fits
        )

    def of_each_pond(self) -> pd.DataFrame:
        """Linf and K at each pond's mean conditions."""
        line = self.line
        ponds = self.table["pond"].to_numpy()[line.rows.positions]
        means = pd.DataFrame(line.x).groupby(ponds).mean()
        table = line.quantities(*line.a_and_K(means.to_numpy())).set_axis(means.index)
        per_year = PER_YEAR.get(self.records.units.time or "", 1.0)
        return pd.DataFrame({"Linf": self.scale.tell(table["Linf"]), "K": table["K"] * per_year})


def _clusters(table: pd.DataFrame) -> pd.Series | None:
    """Ponds if there are enough, and else animals, if either has several increments."""
    repeated = [table[name] for name in ("pond", "series") if table[name].duplicated().any()]
    repeated = [labels for labels in repeated if labels.nunique() > 1]
    enough = (labels for labels in repeated if labels.nunique() >= FEWEST_CLUSTERS)
    return next(enough, repeated[0] if repeated else None)


def with_suggestions(records: Records, choices: IncrementChoices) -> IncrementChoices:
    """As many of the suggested covariates as the increments can bear."""
    kept: dict[str, Transform] = {}
    for name in suggested(records):
        is_graded = name in records.measuring("density") and records.covariates[name].nunique() > 10
        tried: dict[str, Transform] = {**kept, name: "sqrt" if is_graded else "none"}
        with suppress(DataError):
            analysis = IncrementAnalysis(records, replace(choices, covariates=tried, linf=None))
            enough = analysis.main.n >= max(10 * len(tried), len(analysis.table) / 2)
            kept = tried if enough else kept
    return replace(choices, covariates=kept)
