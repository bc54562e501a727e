"""The measurements that every analysis starts from."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import pandas as pd

from growthcore.errors import DataError
from growthcore.study.units import Units


@dataclass(frozen=True, eq=False)
class Study:
    """Sizes over time, taken from one table.

    `measurements` is indexed by the row number that the user sees in their file. It has the
    float columns `time` and `size`, both finite, and two optional text columns: `group`, by
    which curves can be fitted separately, and `subject`, the pond or tagged animal that was
    measured repeatedly. `left_out` has the same kind of index, and a `reason` column followed
    by the row's own cells.
    """

    name: str
    measurements: pd.DataFrame
    units: Units
    time_label: str
    """The time axis's title, unit included: 'Age (years)', 'Days since first sampling'."""
    size_label: str
    """The size axis's title, unit included: 'Weight (g)'."""
    left_out: pd.DataFrame
    group_name: str | None = None
    """The user's header for `group`."""
    subject_name: str | None = None
    """The user's header for `subject`."""
    notes: tuple[str, ...] = ()
    """Sentences on anything that was assumed while reading."""
    simulated: bool = False
    _excluded: pd.DataFrame | None = None

    @cached_property
    def excluded(self) -> pd.DataFrame:
        """The measurements that the user took out of every analysis."""
        return self.measurements.iloc[:0] if self._excluded is None else self._excluded

    def excluding(self, rows: Collection[int]) -> Self:
        """The study with these rows excluded, and no others."""
        everything = pd.concat([self.measurements, self.excluded]).sort_index()
        out = everything.index.isin(rows)
        if out.all():
            raise DataError("Every measurement is excluded. Restore some in the sidebar.")
        return replace(self, measurements=everything[~out], _excluded=everything[out])

    def groups(self) -> dict[str, pd.DataFrame]:
        """The measurements of each group, in natural order."""
        if "group" not in self.measurements:
            return {}
        grouped = self.measurements.groupby("group", observed=True, sort=True)
        return {str(label): rows for label, rows in grouped}
