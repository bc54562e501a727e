"""The chapter that shows every group's curve at once."""

from collections import Counter
from collections.abc import Mapping
from functools import partial

import pandas as pd

from growthcore.analyses.clock import thermal_time
from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.growth.result import FitChoices
from growthcore.analyses.growth.selection import answers
from growthcore.claims import voided
from growthcore.errors import DataError
from growthcore.models import CURVES
from growthcore.numerics.fitting.fit import Fit
from growthcore.numerics.fitting.ranking import Ranking
from growthcore.presenting.blocks import (
    UNSUPPORTED,
    Block,
    Chapter,
    Sheet,
    Words,
    old_chapter,
    plot,
)
from growthcore.presenting.chapters.fit_tables import estimable, flags
from growthcore.presenting.plots.curves import group_curves
from growthcore.records.units import Units
from growthcore.text import count, listed

Rankings = Mapping[str, Ranking]


def chapter(analysis: FitCache, choices: FitChoices) -> Chapter:
    records = analysis.records
    thermal = thermal_time(analysis, choices.to_fit(records))
    thermal = thermal if thermal and thermal.is_better else None
    analysis = thermal.analysis if thermal else analysis
    ranked, refused = answers(analysis, choices.to_fit(records))
    if not ranked:
        raise DataError(next(iter(refused.values())))
    rankings = {str(group): answer.ranking for group, answer in ranked.items()}
    favourite = wins(rankings).most_common(1)[0][0]
    fits = fits_of(rankings, choices.focus or "") or fits_of(rankings, favourite)
    first = next(iter(fits.values()))
    lead: list[Block] = [
        Words(groups_verdict(rankings), "verdict"),
        plot(
            "One curve for each group",
            partial(group_curves, records, fits, choices.in_view(analysis), thermal),
        ),
        Sheet(f"{first.name} in each group", groups_table(rankings, fits, analysis.records.units)),
        Words(f"The {first.name} curve. A dash is not estimable.", "aside"),
    ]
    if refused:
        lead.append(Sheet("Not fitted", pd.DataFrame(refused.items(), columns=["Group", "Reason"])))
    return old_chapter("Fit", lead, {}, f"Each “{records.group_name}” was fitted separately.")


def wins(rankings: Rankings) -> Counter[str]:
    """In how many groups each model is the best."""
    return Counter(ranking.best.model for ranking in rankings.values())


def groups_verdict(rankings: Rankings) -> str:
    (model, won), *others = wins(rankings).most_common()
    name, total = CURVES[model].name, len(rankings)
    if len({fit.model for ranking in rankings.values() for fit in ranking.fits}) == 1:
        return f"The {name} curve was fitted to {count(total, 'group')}."
    if not others:
        return f"The {name} curve ranks first in every group ({total:,} of {total:,})."
    rest = listed(f"{CURVES[other].name} in {n:,}" for other, n in others[:3])
    if won > total / 2:
        return f"The {name} curve ranks first in {won:,} of {total:,} groups; {rest}."
    return (
        f"No one curve suits most of the {total:,} groups: {name} ranks first in {won:,}, {rest}."
    )


def fits_of(rankings: Rankings, model: str) -> dict[str, Fit]:
    return {g: fit for g, ranking in rankings.items() for fit in ranking.fits if fit.model == model}


def groups_table(rankings: Rankings, fits: Mapping[str, Fit], units: Units) -> pd.DataFrame:
    rows = []
    for group, fit in fits.items():
        parameters, values = CURVES[fit.model].parameters, estimable(fit)
        void = voided(fit.warnings).intersection(values.dropna().index)
        rows.append(
            {"Group": group, "Rows": fit.n, **{p.title(units): values[p.name] for p in parameters}}
            | {UNSUPPORTED: ", ".join(p.label(units) for p in parameters if p.name in void)}
            | {"Error": fit.error, "Best curve": rankings[group].best.name, "Notes": flags(fit)}
        )
    return pd.DataFrame(rows)
