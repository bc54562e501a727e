"""Did the treatment work? The pond is the replicate, and not the fish."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import fdtrc, nctdtrinc, stdtrit

from growthcore.claims import Claim, FitWarning, Statement, standing, voided
from growthcore.comparison.labels import dropped, in_order, labels_for, letters
from growthcore.comparison.ponds import Ponds, fit_ponds
from growthcore.errors import DataError
from growthcore.fitting.observations import checked_units, observe
from growthcore.readings.vocabulary import enclosure_score, tag_score
from growthcore.study.phrases import interval, sized, when
from growthcore.study.units import Units
from growthcore.tables.grid import quoted
from growthcore.text import count, listed, number, probability
from growthcore.words import english

_BASELINE = re.compile(r"^c$|control|ctrl|kontrol|standard|reference|testigo|t[eé]moin", re.I)
_LARGER = {"weight": ("heavier", "lighter"), "length": ("longer", "shorter")}


def anova(
    values: pd.Series, labels: pd.Series, covariate: pd.Series | None = None
) -> dict[str, float]:
    """One-way analysis of variance; or of covariance, with one slope for all."""
    columns = pd.DataFrame({"y": values, "x": 0.0 if covariate is None else covariate})
    within = columns - columns.groupby(labels).transform("mean")
    tiny = 1e-20 * float(np.square(columns["x"]).sum())

    def rss(gaps: pd.DataFrame) -> float:
        xx, xy = float(gaps["x"] @ gaps["x"]), float(gaps["x"] @ gaps["y"])
        return float(gaps["y"] @ gaps["y"]) - (xy**2 / xx if xx > tiny else 0.0)

    df, df_error = labels.nunique() - 1, len(values) - labels.nunique() - (covariate is not None)
    error, total = rss(within), rss(columns - columns.mean())
    is_testable = df_error > 0 and error > 1e-18 * float(np.square(values).sum())
    F = (total - error) / df / (error / df_error) if is_testable else math.nan
    return {"F": F, "df": df, "df_error": df_error, "p": float(fdtrc(df, df_error, max(F, 0)))}


@dataclass(frozen=True, eq=False, repr=False)
class TreatmentComparison:
    """Printing it gives the verdict, the effects and the tests."""

    reference: str
    _ponds: Ponds
    _units: Units
    _target: float | None
    _left_out: tuple[FitWarning, ...]
    _replicate: str
    _factor: str

    def __repr__(self) -> str:
        table = self.table.to_string(float_format="{:.4g}".format)
        return "\n".join(
            [self.verdict, *self._effects_said, table, *(f"Warning: {w}" for w in self.warnings)]
        )

    @property
    def model(self) -> str:
        return self._ponds.model

    @property
    def period(self) -> tuple[float, float]:
        """The times that every pond covers."""
        return self._ponds.period

    @property
    def ponds(self) -> pd.DataFrame:
        return self._ponds.table.copy()

    @property
    def p(self) -> float:
        """Of the analysis of variance on each pond's fitted gain. NaN with no replicate ponds."""
        return anova(self._ponds.table["gain"], self._ponds.table["treatment"])["p"]

    @cached_property
    def table(self) -> pd.DataFrame:
        """F, df, df_error and p for gain, start, end, k and adjusted_gain."""
        ponds = self._ponds.table
        columns = {"gain": "gain", "start": "stocked", "end": "end", "k": "k"}
        tests = {
            n: anova(ponds[c], ponds["treatment"])
            for n, c in columns.items()
            if ponds[c].notna().all()
        }
        if ponds["stocked"].nunique() > 1:
            tests["adjusted_gain"] = anova(ponds["gain"], ponds["treatment"], ponds["stocked"])
        return pd.DataFrame(tests.values(), list(tests))

    @cached_property
    def warnings(self) -> tuple[FitWarning, ...]:
        found, starts = list(self._left_out), self._by_treatment["stocked"].mean()
        if self._ponds.df < 1:
            message = (
                f"With one {self._replicate} for each treatment, a difference may come from the "
                f"{self._replicate}s themselves. The treatment cannot be shown to be why."
            )
            found.append(FitWarning("no_replication", message, voids=("difference",)))
        elif starts.max() > 1.05 * starts.min() and not self.table["p"]["start"] >= 0.05:
            p = self.table["p"]["adjusted_gain"]
            voids: tuple[Claim, ...] = () if (p < 0.05) == (self.p < 0.05) else ("difference",)
            after = f"Adjusted for that, the gains give {probability(p)}." if p == p else ""
            ends = f"{sized(starts.min(), self._units)} to {sized(starts.max(), self._units)}"
            message = f"The {self._levels} started at different sizes, {ends}. {after}"
            found.append(FitWarning("unequal_start", message.strip(), voids=voids))
        return tuple(found)

    @cached_property
    def effects(self) -> pd.DataFrame:
        """Each treatment beside the reference, from the reference's start.

        `percent` larger at the end, from `lower` to `upper`; and `sooner` to the size `target`.
        """
        means, n = self._by_treatment[["gain", "start"]].mean(), self._by_treatment.size()
        ends = means["gain"] + means["start"][self.reference]
        base, reach, rows = ends[self.reference], (self._critical * self._sd) ** 2 / n, {}
        for name in (name for name in self._ponds.treatments if name != self.reference):
            # Fieller's interval for a ratio excludes 1 exactly when the pair's test says so.
            a, b, c = (
                base**2 - reach[self.reference],
                ends[name] * base,
                ends[name] ** 2 - reach[name],
            )
            root = math.sqrt(max(b**2 - a * c, 0)) if a > 0 else math.nan
            ratios = np.array([ends[name] / base, (b - root) / a, (b + root) / a])
            rows[name] = [*100 * (ratios - 1), *self._sooner(name)]
        return pd.DataFrame(
            rows.values(), list(rows), ["percent", "lower", "upper", "target", "sooner"]
        )

    @property
    def detectable(self) -> float:
        """The difference in final size, in percent, that the trial had an 80% chance to find."""
        n = self._by_treatment.size()
        if self._ponds.df < 1:
            return math.nan
        se = self._sd * math.sqrt(1 / n[self.reference] + 1 / n.drop(self.reference).median())
        shift = nctdtrinc(self._ponds.df, 0.2, self._critical)
        return float(100 * shift * se / self._by_treatment["end"].mean()[self.reference])

    def pairwise(self) -> pd.DataFrame:
        """Tukey's test on the gains: first, second, difference, lower, upper and p_adjusted."""
        from scipy.stats import studentized_range  # Slow to load.

        gains, n, rows = self._by_treatment["gain"].mean(), self._by_treatment.size(), []
        if len(n) > 12 or math.isnan(self.p):
            raise DataError("Pairs are compared for up to 12 treatments, in replicate ponds.")
        for first, second in combinations(self._ponds.treatments, 2):
            gap, se = (
                gains[second] - gains[first],
                self._sd * math.sqrt(1 / n[first] + 1 / n[second]),
            )
            p = studentized_range.sf(abs(gap) / se * math.sqrt(2), len(n), self._ponds.df)
            rows.append(
                (first, second, gap, gap - self._critical * se, gap + self._critical * se, p)
            )
        return pd.DataFrame(
            rows, columns=["first", "second", "difference", "lower", "upper", "p_adjusted"]
        )

    def letters(self) -> pd.Series:
        """Treatments that share a letter are not shown to differ."""
        return letters(self._ponds.treatments, self.pairwise())

    @property
    def verdict(self) -> str:
        return self._answer.text

    @property
    def _answer(self) -> Statement:
        replicates, levels = count(len(self._ponds.table), self._replicate), self._levels
        unknown = f"These {replicates} cannot show whether the {levels} differ"
        if math.isnan(self.p):
            return Statement(f"{unknown}.")
        found = f"This trial does not show a difference between the {levels}"
        found = f"The {levels} differ in growth" if self.p < 0.05 else found
        return standing(
            self.warnings,
            Statement(
                f"{found} ({probability(self.p)}, on the gains of {replicates}).", "difference"
            ),
            Statement(f"{unknown} in growth, since they started at different sizes."),
        )

    @property
    def _effects_said(self) -> list[str]:
        if self._ponds.df and "difference" in voided(self.warnings):
            return []
        units, said = self._units, []
        finals = self._by_treatment["end"].mean()
        larger, smaller = _LARGER.get(units.kind or "", ("larger", "smaller"))
        for name, effect in self.effects.iterrows():
            sign = 1 if effect["percent"] >= 0 else -1
            ends = interval(min(both := sign * effect[["lower", "upper"]]), max(both), 2)
            one, other = self._called(str(name)), self._called(self.reference)
            sentence = (
                f"{one}: {number(abs(effect['percent']), 2)}% {larger if sign > 0 else smaller} "
                f"than {other} at {when(self.period[1], units)}"
            )
            if abs(100 * (finals[name] / finals[self.reference] - 1) - effect["percent"]) > 1:
                sentence += " had they started alike"
            sentence += f", 95% interval {ends}%" if ends else ""
            if math.isfinite(effect["sooner"]) and effect["lower"] * effect["upper"] > 0:
                lead = f"{number(abs(effect['sooner']), 2)} {units.time or 'time unit'}s"
                way = "sooner" if effect["sooner"] > 0 else "later"
                sentence += f"; {lead} {way} to {sized(effect['target'], units)}"
            said.append(f"{sentence}.")
        return said

    @property
    def _levels(self) -> str:
        """What is compared. The animals of one pond cannot speak for a treatment."""
        is_enclosure = self._replicate == "animal" and enclosure_score(english(self._factor))
        return "ponds" if is_enclosure else "treatments"

    def _called(self, level: str) -> str:
        """A bare number needs its column's name."""
        name = level if re.search(r"[^\W\d]", level) else f"{self._factor} {level}"
        return quoted(name) if name[0].islower() else name

    @property
    def _by_treatment(self) -> Any:
        return self._ponds.table.groupby("treatment")

    @cached_property
    def _sd(self) -> float:
        gaps = self._ponds.table["gain"] - self._by_treatment["gain"].transform("mean")
        return math.sqrt(gaps @ gaps / self._ponds.df) if self._ponds.df else math.nan

    @cached_property
    def _critical(self) -> float:
        """Student's t, or for several treatments Tukey's, so that all intervals hold together."""
        if len(self._ponds.treatments) == 2 or self._ponds.df < 1:
            return float(stdtrit(self._ponds.df, 0.975))
        from scipy.stats import studentized_range

        return float(
            studentized_range.ppf(0.95, len(self._ponds.treatments), self._ponds.df)
        ) / math.sqrt(2)

    def _sooner(self, name: str) -> tuple[float, float]:
        times = np.linspace(*self.period, 400)
        sizes = self._ponds.curves.size(times)
        base, other = (self._ponds.of(each, sizes).mean(axis=0) for each in (self.reference, name))
        other += base[0] - other[0]
        reached = min(base[-1], other[-1])
        gained = reached - base[0]
        step = 10.0 ** math.floor(math.log10(gained / 5)) if gained > 0 else 1.0
        target = self._target or step * math.floor(reached / step)
        if not base[0] < target <= reached:
            return target, math.nan
        first, second = (np.interp(target, np.maximum.accumulate(y), times) for y in (base, other))
        return target, float(first - second)


def replicates_of(test: TreatmentComparison) -> Ponds:
    return test._ponds  # noqa: SLF001


def said_of(test: TreatmentComparison) -> tuple[Statement, list[str]]:
    """The verdict, and a sentence on each effect."""
    return test._answer, test._effects_said  # noqa: SLF001


def compare_treatments(
    time: ArrayLike,
    size: ArrayLike,
    treatment: ArrayLike,
    pond: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    reference: str | None = None,
    target: float | None = None,
    time_unit: str | None = None,
    size_unit: str | None = None,
) -> TreatmentComparison:
    """Fit a curve to each pond, and test the ponds' gains between treatments.

    Args:
        pond: each row's pond, or its tag where animals are the replicates. A name that recurs
            under another treatment is another pond. A Series named "subject" or "tag" holds tags.
        reference: the treatment to measure the others against. The default is one called
            "control" or the like, or else the first.
        target: a size, for how much sooner it is reached.
    """
    data = observe(time, size, weights, checked_units(time_unit, size_unit))
    treatments, untreated = labels_for(data, treatment, "treatment")
    ponds, unplaced = labels_for(data, pond, "pond")
    fitted, short = fit_ponds(data, treatments, ponds)
    names = in_order(fitted.table["treatment"])
    if reference is not None and str(reference) not in names:
        raise DataError(
            f"There is no treatment {reference!r}. Choose {listed(map(quoted, names), 'or')}."
        )
    baseline = (
        next(filter(_BASELINE.search, names), names[0]) if reference is None else str(reference)
    )
    left_out = (*dropped(data), *untreated, *unplaced, *short)
    factor, unit = (str(getattr(each, "name", None) or "") for each in (treatment, pond))
    unit = "animal" if unit == "subject" or tag_score(english(unit)) > 1 else "pond"
    factor = "Treatment" if factor in ("", "treatment") else factor
    return TreatmentComparison(baseline, fitted, data.units, target, left_out, unit, factor)
