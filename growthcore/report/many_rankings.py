"""What people are told about curves fitted to each group separately."""

import math
from collections import Counter
from collections.abc import Mapping

import pandas as pd

from growthcore.fitting.fit import Fit
from growthcore.fitting.ranking import Ranking
from growthcore.fitting.warnings import doubtful_parameters
from growthcore.models import CURVES
from growthcore.report.one_ranking import flags
from growthcore.study.study import Study
from growthcore.text import count, listed

Rankings = Mapping[str, Ranking]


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
    """Each group's fit of one model, all under the error that most groups prefer."""
    error = Counter(ranking.best.error for ranking in rankings.values()).most_common(1)[0][0]
    under: dict[str, dict[str, Fit]] = {}
    for group, ranking in rankings.items():
        for fit in (fit for fit in ranking.fits if fit.model == model):
            under.setdefault(fit.error, {})[group] = fit
    # An error that some groups cannot take, for a zero size, gives way to one that all can.
    return max(under.values(), key=lambda fits: (len(fits), fits is under.get(error)), default={})


def groups_table(rankings: Rankings, fits: Mapping[str, Fit], study: Study) -> pd.DataFrame:
    """One model's estimates in each group. Those that the data cannot support are blank."""
    rows, units = [], study.units
    for group, fit in fits.items():
        doubtful = doubtful_parameters(fit.warnings)
        estimates = {
            p.title(units): (math.nan if p.name in doubtful else fit.params[p.name])
            for p in CURVES[fit.model].parameters
        }
        best = rankings[group].best.name
        rows.append(
            {"Group": group, "Rows": fit.n, **estimates, "r²": fit.r2}
            | {"Best curve": best, "Notes": flags(fit)}
        )
    return pd.DataFrame(rows)
