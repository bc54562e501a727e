"""Every group's curves at once, on one clock."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from growthcore.analyses.clock.choice import ClockChoice, choose_clock, fits_on
from growthcore.analyses.fit_cache import FitCache, ModelChoices
from growthcore.analyses.selection import ModelSelection, select_models
from growthcore.errors import DataError
from growthcore.numerics.fitting.fit import Fit
from growthcore.records.clock import CALENDAR, Clock
from growthcore.records.records import Records
from growthcore.text import Text


@dataclass(frozen=True, eq=False)
class GroupsResult:
    """The ranking in each group. It is the one that the group's own `GrowthResult` holds."""

    records: Records
    models: ModelChoices
    clock_choice: ClockChoice
    selections: dict[str, ModelSelection]
    refusals: dict[str, Text]
    """The reason for each group that could not be fitted."""

    @property
    def wins(self) -> list[tuple[str, int]]:
        """Each model that ranks first anywhere, with its number of groups; the commonest first."""
        winners = Counter(selection.best.model for selection in self.selections.values())
        return winners.most_common()

    def shown_fits(self, model: str | None) -> dict[str, Fit]:
        """Each group's curve: the model that is named, or with None the group's own best."""
        if model is None:
            return {group: selection.best for group, selection in self.selections.items()}
        return self.fits_of(model)

    def clock_for(self, rows: pd.DataFrame) -> Clock:
        """The clock that the curves of these rows are on."""
        degree_days = self.clock_choice.degree_days
        return degree_days.clock_for(rows) if degree_days else CALENDAR

    def fits_of(self, model: str | None) -> dict[str, Fit]:
        """One model's fit in each group. If it was fitted in none, the commonest winner's."""
        fits = {
            group: fit
            for group, selection in self.selections.items()
            for fit in selection.ranking.fits
            if fit.model == model
        }
        if fits:
            return fits
        commonest_winner, _groups = self.wins[0]
        return self.fits_of(commonest_winner)


def analyse_groups(
    fits: FitCache, models: ModelChoices, progress: Callable[[int], None] | None = None
) -> GroupsResult:
    """Rank the curves in each group. `progress` is told how many groups are done."""
    clock_choice = choose_clock(fits, models)
    on_clock = fits_on(fits, clock_choice.degree_days)
    selections, refusals = on_clock.for_each(
        lambda group: select_models(on_clock, group, models), progress
    )
    if not selections:
        raise DataError(next(iter(refusals.values())))
    return GroupsResult(
        records=fits.records,
        models=models,
        clock_choice=clock_choice,
        selections={str(group): selection for group, selection in selections.items()},
        refusals={str(group): reason for group, reason in refusals.items()},
    )
