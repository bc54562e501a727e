"""The design of a trial: its factors, its blocks, and what each factor was given to."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.labels import in_order
from growthcore.analyses.comparison.outcomes import Outcomes
from growthcore.arrays import Floats
from growthcore.claims import Claim, FitWarning
from growthcore.numerics.ancova import Stratum, Term, crossings
from growthcore.reading.guessing.vocabulary import enclosure_score, tag_score
from growthcore.reading.words import english
from growthcore.text import count, listed, quoted

_AMOUNT = re.compile(r"(\D*?)(\d+(?:[.,]\d+)?)(\D*)")
BASELINE = re.compile(r"^c$|control|ctrl|kontrol|standard|reference|testigo|t[eé]moin", re.I)
ALIKE = 0.05
"""In the log of size. Treatments whose mean starts are closer than this started alike."""
_ENOUGH_TO_SPARE = 8


def noun_for(header: str) -> str:
    """What the things in a column of replicates are called."""
    meaning = english(header)
    if header == "subject" or tag_score(meaning) > 1:
        return "animal"
    found = re.search(r"tank|pond|cage|raceway|basket|bag|tray|hapa|jar|\bpen\b", meaning)
    return found[0] if found else "replicate" if "rep" in meaning else "pond"


@dataclass(frozen=True, eq=False)
class Design:
    """Labels are under keys such as f0, and `names` has the user's header for each."""

    outcomes: Outcomes
    names: dict[str, str]
    between: list[str]
    within: list[str]
    noun: str
    """Of a replicate: tank, pond or animal."""
    is_dose: bool | None = None
    is_published: bool = False
    """The replicates only stand in for a mean and an SD, so their starts and ends are not pairs."""

    @property
    def levels(self) -> str:
        """What the first factor's levels are called. Tanks are no treatments."""
        name = self.names["f0"]
        is_place = self.noun == "animal" and enclosure_score(english(name))
        return f"{noun_for(name)}s" if is_place else "treatments"

    @cached_property
    def composite(self) -> bool:
        """Whether the first factor only names the combinations of the others."""
        ponds, (first, *others) = self.outcomes.ponds, self.between or [""]
        if first != "f0" or len(others) < 2:
            return False
        return (
            ponds.groupby(others).ngroups
            == ponds[first].nunique()
            == ponds.groupby(self.between).ngroups
        )

    @cached_property
    def factors(self) -> list[str]:
        """Those between ponds that can be told from the ones before them."""
        plots, kept = self.outcomes.plots, list[str]()
        for key in self.between[self.composite :]:
            both = plots.groupby([*kept, key]).ngroups
            if plots[key].nunique() > 1 and not (
                kept and both in (plots.groupby(kept).ngroups, plots[key].nunique())
            ):
                kept.append(key)
        return kept

    @cached_property
    def blocks(self) -> list[Term]:
        plots = self.outcomes.plots
        if "block" not in plots or not self.factors:
            return []
        is_crossed = (plots.groupby("block")[self.factors[0]].nunique() > 1).any()
        return [("block",)] if is_crossed and plots["block"].nunique() > 1 else []

    @cached_property
    def doses(self) -> dict[str, float]:
        """The first factor's levels as amounts, if that is what they are."""
        levels = in_order(self.outcomes.plots["f0"])
        names = ["0" if BASELINE.search(n) and not _AMOUNT.fullmatch(n) else n for n in levels]
        found = [each for name in names if (each := _AMOUNT.fullmatch(name))]
        amounts = [float(each[2].replace(",", ".")) for each in found]
        if (
            len(set(amounts)) < max(len(levels), 3)
            or self.is_dose is False
            or "f0" not in self.factors
        ):
            return {}
        name, steps = self.names["f0"], np.diff(sorted(amounts))
        is_said = re.search(
            r"%|/|dos[ei]|level|inclusion|ppm", name.lower() + max(e[3] for e in found)
        )
        # Diets 1, 2 and 3 are only numbered, tanks 5, 16 and 17 are names, and D10 may be one.
        is_planned = any(amount % 1 for amount in amounts) or not any(steps % 5)
        is_planned = is_planned and not any(each[1] for each in found) and max(amounts) < 1900
        is_planned = is_planned or (
            min(amounts) == 0 and names == levels and bool((steps != 1).any())
        )
        is_dose = self.is_dose or is_said or (is_planned and not enclosure_score(english(name)))
        return dict(zip(levels, amounts, strict=True)) if is_dose else {}

    def strata(self, y: Floats, adjust: bool = True, cells: bool = False) -> list[Stratum]:
        """`y` is for each plot. With `cells`, the factors between ponds are one, called "cell"."""
        plots, start = self.outcomes.plots, self.outcomes.logs[:, 0]
        ponds = plots.groupby("unit").first()
        terms = self._affordable(
            Stratum(ponds, np.zeros(len(ponds)), None, crossings(self.factors), self.blocks)
        )
        if cells:
            ponds, terms = ponds.assign(cell=self.cell_names(ponds)), [("cell",)]
        is_adjusted = adjust and self.is_adjusted
        covariate = self.of_ponds(start) if is_adjusted else None
        found = [Stratum(ponds, self.of_ponds(y), covariate, terms, self.blocks)]
        if self.within and not cells:
            inner = [t for t in crossings([*self.factors, *self.within]) if set(t) & {*self.within}]
            varies = pd.Series(start).groupby(plots["unit"]).agg(np.ptp).max() > 1e-9
            own = start if is_adjusted and varies else None
            found.append(Stratum(plots.astype({"unit": str}), y, own, inner, [("unit",)]))
            found[1] = replace(found[1], terms=self._affordable(found[1]))
        return found

    @property
    def cell_keys(self) -> list[str]:
        return ["f0"] if self.composite else self.factors

    def cell_names(self, table: pd.DataFrame) -> pd.Series:
        keys = self.cell_keys
        return (
            table[keys].agg(" × ".join, axis="columns") if keys else pd.Series("All", table.index)
        )

    def of_ponds(self, y: Floats) -> Floats:
        """Each pond's mean over its plots, as if it had every one of them."""
        plots = self.outcomes.plots
        if self.within and plots.groupby("unit").size().nunique() > 1:
            stratum = Stratum(plots.astype({"unit": str}), y, None, [])
            inner = np.hstack([stratum.columns((key,)) for key in self.within])
            slopes = np.linalg.lstsq(np.hstack([inner, stratum.matrix([("unit",)])]), y)[0]
            y = y - (inner - inner.mean(axis=0)) @ slopes[: inner.shape[1]]
        return np.asarray(pd.Series(y).groupby(plots["unit"]).mean())

    @staticmethod
    def _affordable(stratum: Stratum) -> list[Term]:
        """Without replicates, the highest interactions serve as the error."""
        terms = list(stratum.terms)
        while (highest := max(map(len, terms), default=1)) > 1 and stratum.residual(terms)[1] < 1:
            terms = [term for term in terms if len(term) < highest]
        return terms

    @cached_property
    def starts(self) -> pd.DataFrame:
        """The mean, least and largest log of the size at the start, in each treatment."""
        plots = self.outcomes.plots
        cells = plots.groupby([*self.factors, *self.within]).ngroup()
        return pd.Series(self.outcomes.logs[:, 0]).groupby(cells).agg(["mean", "min", "max"])

    @cached_property
    def is_adjusted(self) -> bool:
        """For the start. That is decided by the design and the starts, and never by the outcome."""
        start = self.outcomes.logs[:, 0]
        stratum = self.strata(start, adjust=False)[0]
        (left, df), whole = stratum.residual(stratum.terms), len(stratum.y) * stratum.y.var()
        if self.is_published or df < 2 or left <= 1e-12 + 1e-6 * whole:
            return False
        if np.ptp(self.starts["mean"]) > ALIKE or stratum.y.std() > ALIKE:
            return True
        return bool(df > _ENOUGH_TO_SPARE and left > 0.2 * whole)

    def title(self, term: Term) -> str:
        return ":".join(self.names[key] for key in term)

    def __str__(self) -> str:
        ponds, plots, noun = self.outcomes.ponds, self.outcomes.plots, self.noun
        keys = self.factors
        crossed = " × ".join(
            f"{ponds[key].nunique()} levels of {quoted(self.names[key])}" for key in keys
        )
        each = ponds.groupby(keys).size() if keys else pd.Series([len(ponds)])
        n = (
            count(each.max(), noun)
            if each.nunique() == 1
            else f"{each.min()} to {each.max()} {noun}s"
        )
        if len(keys) == 1 and (self.doses or self.levels != "treatments"):
            kind = f"doses of {quoted(self.names[keys[0]])}" if self.doses else self.levels
            crossed = f"{ponds[keys[0]].nunique()} {kind}"
        elif self.doses:
            crossed += f", with {quoted(self.names['f0'])} as a dose"
        said = [crossed, f"{n} each"] if keys else []
        said.append(f"{count(len(ponds), noun)} in all")
        said += [f"in {plots['block'].nunique()} blocks" for _ in self.blocks]
        said += [f"{quoted(self.names[key])} within {noun}s" for key in self.within]
        lost = int((~ponds["is_kept"]).sum())
        return ", ".join(said) + f", {lost:,} left out" * bool(lost)

    def limits(self) -> Iterator[FitWarning]:
        """What the design cannot tell."""
        plots, names, first = self.outcomes.plots, self.names, quoted(self.names["f0"])
        for key in self.between[1:]:
            if key not in self.factors and plots[key].nunique() > 1:
                told = listed(quoted(names[other]) for other in self.factors)
                message = (
                    f"{quoted(names[key])} goes with {told}, so their effects cannot be told apart."
                )
                yield FitWarning("confounded", message, voids=("cause",))
        if "block" in plots and plots["block"].nunique() > 1 and self.factors and not self.blocks:
            message = f"Each block has one {first}, so their effects cannot be told apart."
            yield FitWarning("confounded", message, voids=("cause",))
        if not self.factors:
            return
        possible = int(np.prod([plots[key].nunique() for key in self.factors]))
        if empty := possible - plots.groupby(self.factors).ngroups:
            message = (
                f"Of the {possible} combinations, {empty} had no {self.noun} at the end. Each "
                "factor is compared where the others overlap, and interactions only in part."
            )
            yield FitWarning("empty_cells", message, voids=())
        stratum = self.strata(self.outcomes.logs[:, -1])[0]
        if stratum.error[1] < 1:
            message = (
                f"With one {self.noun} for each treatment, a difference may come from the "
                f"{self.noun}s themselves. The treatment cannot be shown to be why."
            )
            voids: tuple[Claim, ...] = ("difference", "cause")
            yield FitWarning("no_replication", message, voids=voids)
        elif len(stratum.terms) < len(crossings(self.factors)):
            message = (
                f"With one {self.noun} for each combination, the highest interaction cannot be "
                "tested. It is taken to be absent, and serves as the error."
            )
            yield FitWarning("no_replication", message, voids=())
