"""The Fit and Diagnostics pages, as a chapter of a report."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

import pandas as pd
import plotly.graph_objects as go

from growthcore.errors import DataError
from growthcore.fitting.analysis import Analysis, Choices
from growthcore.fitting.estimate_tables import derived_table, parameter_table
from growthcore.fitting.fit import Fit
from growthcore.fitting.ranking import Ranking
from growthcore.fitting.summary import remarks, statistics_line, time_to_sentence
from growthcore.fitting.warnings import doubtful_parameters
from growthcore.models import CURVES, default_models
from growthcore.plots.curves import curves, group_curves, size_band
from growthcore.plots.rates import rates
from growthcore.plots.residuals import residuals
from growthcore.report import many_rankings as many
from growthcore.report import one_ranking as one
from growthcore.report.blocks import Block, Chapter, Plots, Sheet, Words, cautions, plot
from growthcore.report.checklist import checklist, overall
from growthcore.solver.sample import Error
from growthcore.study.study import Study
from growthcore.text import listed, number

_MOST_GROUPS_IN_FULL = 8


@dataclass(frozen=True)
class FitChoices:
    models: tuple[str, ...] | None = None
    error: Error | Literal["both"] = "both"
    fixed: dict[str, dict[str, float]] = field(default_factory=dict)
    focus: str | None = None
    """The model shown in detail, if not the best."""
    separately: bool = False
    group: str | None = None
    """The group in view."""
    target: float | None = None

    def to_fit(self, study: Study) -> Choices:
        models = default_models(study.units.kind) if self.models is None else self.models
        return Choices(tuple(models), self.error, self.fixed)

    def in_view(self, analysis: Analysis) -> str | None:
        if not self.separately or len(analysis.groups) < 2:
            return None
        return self.group if self.group in analysis.groups else next(iter(analysis.groups))

    def in_detail(self, ranking: Ranking) -> Fit:
        """Under the error of the best fit."""
        alike = (f for f in ranking.fits if (f.model, f.error) == (self.focus, ranking.best.error))
        return next(alike, ranking.best)


def chapters(analysis: Analysis, choices: FitChoices) -> list[Chapter]:
    study, in_view = analysis.study, choices.in_view(analysis)
    if in_view is None:
        return [_one(analysis, choices, None, analysis.ranking(None, choices.to_fit(study)))]
    ranked, refused = analysis.rank_each(choices.to_fit(study))
    if not ranked:
        raise DataError(next(iter(refused.values())))
    rankings = {str(group): ranking for group, ranking in ranked.items()}
    fits = many.fits_of(rankings, many.wins(rankings).most_common(1)[0][0])
    name = next(iter(fits.values())).name
    lead: list[Block] = [
        Words(many.groups_verdict(rankings), "verdict"),
        plot("One curve for each group", partial(group_curves, study, fits, None)),
        Sheet(f"{name} in each group", many.groups_table(rankings, fits, study)),
    ]
    if refused:
        lead.append(Sheet("Not fitted", pd.DataFrame(refused.items(), columns=["Group", "Reason"])))
    in_full = [g for g in rankings if len(rankings) <= _MOST_GROUPS_IN_FULL or g == in_view]
    overview = Chapter("Fit", lead, {}, f"Each “{study.group_name}” was fitted separately.")
    return [overview, *(_one(analysis, choices, group, rankings[group]) for group in in_full)]


def _one(analysis: Analysis, choices: FitChoices, group: str | None, both: Ranking) -> Chapter:
    study, rows, ranking = analysis.study, analysis.rows(group), one.under_best_error(both)
    fit = choices.in_detail(ranking)
    resampled, fits = (
        analysis.bootstrap(group, fit),
        sorted(ranking.fits, key=lambda f: f is not fit),
    )
    first, *rest = one.sentences(study, rows, both)

    def over_the_data() -> go.Figure:
        return curves(
            study, rows, fits, analysis.excluded(group), [size_band(fit, resampled, False)]
        )

    def parameters() -> Iterator[Block]:
        yield Sheet("Parameters", parameter_table(fit, resampled))
        yield Words(
            f"{one.intervals_note(study, rows, resampled)} {statistics_line(fit)}.", "aside"
        )
        reaching = [time_to_sentence(fit, resampled, choices.target)] if choices.target else []
        yield from map(Words, [*remarks(fit), *reaching])
        yield Sheet("Derived quantities", derived_table(fit, resampled))
        yield plot("Growth rate", partial(rates, study, fits, resampled))
        yield Sheet("Estimates", _estimates(study, ranking), is_long=True)

    def diagnostics() -> Iterator[Block]:
        checks = checklist(analysis.diagnosis(fit), analysis.under_other_error(fit), rows.index)
        yield Words(overall(fit, checks))
        yield Sheet("Checklist", pd.DataFrame(map(vars, checks)).rename(columns=str.capitalize))
        draw = partial(residuals, study, rows, fit)
        yield Plots(
            {"Residuals by time": partial(draw, "time"), "Residuals by size": partial(draw, "size")}
        )

    lead: list[Block] = [
        Words(first, "verdict"),
        plot("The fitted curves over the measurements", over_the_data),
        *cautions(fit.warnings),
        Sheet("Ranking", one.ranking_table(ranking, study.units)),
        Words(" ".join([*rest, *ranking.skipped.values()]), "aside"),
    ]
    parts: dict[str, Callable[[], Iterable[Block]]] = {
        f"The {fit.name} curve": parameters,
        "Diagnostics": diagnostics,
    }
    title = "Fit" if group is None else f"{study.group_name}: {group}"
    return Chapter(title, lead, parts, _method(study, both, resampled.method))


def _estimates(study: Study, ranking: Ranking) -> pd.DataFrame:
    """Every curve's, as numbers. Those that the data does not support are blank."""
    rows = []
    for fit in ranking.fits:
        doubtful = doubtful_parameters(fit.warnings)
        for p in CURVES[fit.model].parameters:
            values = [math.nan] * 2 if p.name in doubtful else [fit.params[p.name], fit.se[p.name]]
            rows.append((fit.name, fit.error, p.name, *values, p.unit(study.units)))
    return pd.DataFrame(rows, columns=["Model", "Error", "Parameter", "Estimate", "SE", "Unit"])


def _method(study: Study, ranking: Ranking, resampled: str) -> str:
    fits = sorted(ranking.fits, key=lambda fit: (list(CURVES).index(fit.model), fit.error))
    names, errors = (
        listed(dict.fromkeys(getattr(f, what) for f in fits)) for what in ("name", "error")
    )
    weighted = ", with each mean weighted by its count" * ("count" in study.measurements)
    held = dict.fromkeys(f"{n} = {number(v)} in {f.name}" for f in fits for n, v in f.fixed.items())
    fixed = f" Held fixed: {listed(held)}." if held else ""
    units = f"whole “{study.subject_name}” series" if resampled == "clusters" else "the residuals"
    criterion = "residual variance" if ranking.weights.isna().all() else "AICc"
    return (
        f"The curves ({names}) were fitted by least squares with {errors} error{weighted}, and "
        f"ranked by {criterion}.{fixed} The 95% intervals are from the profile of the residual sum "
        f"of squares, and from 999 bootstrap resamples of {units}."
    )
