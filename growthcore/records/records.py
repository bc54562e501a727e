"""The measurements that every analysis starts from, with all that was recorded beside them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import pandas as pd

from growthcore.errors import DataError
from growthcore.records.events import FarmBook
from growthcore.records.findings import Finding
from growthcore.records.headings import Heading
from growthcore.records.units import Units
from growthcore.text import Text, say


@dataclass(frozen=True)
class Variable:
    """Something that was recorded beside the sizes, and what its header says about it."""

    quantity: str | None
    """Such as "oxygen" or "feed", where the header tells."""
    unit: str | None = None
    """For feed and yields, the unit of weight."""
    is_water: bool = True
    """For a temperature: false if it is the air's, or a sum, a spread or a difference."""
    is_running_total: bool = False
    """Whether each value is the total up to its date."""
    is_per_day: bool = False
    """Whether each value is a daily amount, which holds for the whole period before it."""
    is_per_animal_or_area: bool = False
    """Whether each value is an amount for each animal or area, and not for the whole pond."""
    is_percent: bool = False


@dataclass(frozen=True)
class ColumnUse:
    """What one column of a farm's tables gave to its book."""

    table: str
    """The table's name. That of the measurements has none."""
    column: str
    role: str
    why_not: Text | None = None
    """For a column that looks as if it had a role, why it is not used."""


@dataclass(frozen=True, eq=False)
class Records:
    """A farm's sizes over time, whatever file they came from."""

    name: str
    measurements: pd.DataFrame
    """One row for each measurement. `row_numbers` turns the index into the file's rows.

    The columns `time` and `size` hold finite floats. Any of these may follow:

    - `group` (by which curves can be fitted separately), `treatment`, `block` and `pond`, as
      ordered labels. A pond that has held several crops has a name for each (see `FarmBook`);
    - `subject`: the tagged animal, or else the pond, that was measured repeatedly;
    - `count` and `sd`, for rows that are means;
    - `other`: the length beside a weight, or the weight beside a length;
    - `zero`: the date of time 0;
    - `increment` and `is_recapture`, which pair each animal's release with its recapture.
    """
    units: Units
    time_label: Text
    """The time axis's title, unit included: 'Age (years)', 'Days since first sampling'."""
    size_label: Text
    """The size axis's title, unit included: 'Weight (g)'."""
    left_out: pd.DataFrame
    """The rows that could not be used: a column `reason`, and then the row's own cells."""
    group_name: str | None = None
    """The user's header for `group`. The next four are the headers for their columns."""
    subject_name: str | None = None
    pond_name: str | None = None
    treatment_name: str | None = None
    block_name: str | None = None
    factors: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Every column of treatments, by the user's header, under the index of `measurements`."""
    headings: Mapping[str, Heading] = field(default_factory=dict)
    """What each of the headers above was understood to name."""
    tagged: bool = False
    """Whether `subject` holds single animals, and not ponds."""
    counts_from_a_start: bool = True
    """Whether the times are ages or count from a stocking, and not just from the first date."""
    times_are_ages: bool = False
    """Whether the header of the times calls them ages."""
    individuals: bool = False
    """Whether fits count every animal behind each mean, by way of its SD."""
    other_unit: str | None = None
    """The unit of the column `other`."""
    variables: Mapping[str, Variable] = field(default_factory=dict)
    """What each column of `covariates` and of `log` holds."""
    covariates: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The variables that have a value on each row of `measurements`, under the same index."""
    log: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The variables that were logged apart, after the `pond` and the `time` of each entry."""
    book: FarmBook = field(default_factory=FarmBook)
    """The crops, and what was recorded of their stock and their feed."""
    uses: tuple[ColumnUse, ...] = ()
    findings: Mapping[Finding, bool | None] = field(default_factory=dict)
    """What the data checks found. Each is accepted, rejected, or None while undecided."""
    notes: tuple[Text, ...] = ()
    """Sentences on anything that was assumed while reading."""
    doubts: tuple[Text, ...] = ()
    """Questions about the file. While there are any, the reading is unconfirmed."""
    simulated: bool = False
    made_up_names: tuple[Text, ...] = ()
    """The names of columns that are our words, and not the user's."""
    _excluded: pd.DataFrame | None = None

    @property
    def excluded(self) -> pd.DataFrame:
        """The measurements that the user took out of every analysis."""
        if self._excluded is None:
            return self.measurements.iloc[:0]
        return self._excluded

    @property
    def undecided(self) -> list[Finding]:
        """The findings that the user has neither accepted nor rejected."""
        return [finding for finding, decision in self.findings.items() if decision is None]

    def excluding(self, rows: Collection[int]) -> Self:
        """The records with exactly these rows excluded. Others that were excluded come back."""
        everything = pd.concat([self.measurements, self.excluded]).sort_index()
        is_excluded = everything.index.isin(rows)
        if is_excluded.all():
            raise DataError(say("Every measurement is excluded. Restore some in the sidebar."))
        return replace(
            self, measurements=everything[~is_excluded], _excluded=everything[is_excluded]
        )

    def with_measurements(self, measurements: pd.DataFrame) -> Self:
        """The records with their rows regrouped or retimed, which the excluded rows were not."""
        return replace(self, measurements=measurements, _excluded=None)

    def groups(self) -> dict[str, pd.DataFrame]:
        """The measurements of each group, in natural order."""
        if "group" not in self.measurements:
            return {}
        grouped = self.measurements.groupby("group", observed=True, sort=True)
        return {str(label): rows for label, rows in grouped}

    def excluded_from(self, group: str | None) -> pd.DataFrame:
        """The excluded measurements of one group, or with None those of all."""
        if group is None:
            return self.excluded
        return self.excluded[self.excluded["group"] == group]

    def measuring(self, quantity: str) -> list[str]:
        """The names of the variables that hold this quantity."""
        return [name for name, variable in self.variables.items() if variable.quantity == quantity]
