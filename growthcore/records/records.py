"""The measurements that every analysis starts from."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import pandas as pd

from growthcore.errors import DataError
from growthcore.records.findings import Finding
from growthcore.records.headings import Heading
from growthcore.records.units import Units


@dataclass(frozen=True)
class Variable:
    """Something that was recorded beside the sizes."""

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


@dataclass(frozen=True, eq=False)
class Records:
    """Sizes over time.

    `measurements` has an index from which `row_numbers` gives the file's rows. Its `time` and
    `size` are finite floats. Any of these may follow:

    - `group`, by which curves can be fitted separately, `treatment`, `block` and `pond`: ordered
      labels;
    - `subject`: the tagged animal, or else the pond, that was measured repeatedly;
    - `count` and `sd`, for rows that are means;
    - `other`: the length beside a weight, or the weight beside a length;
    - `zero`: the date of time 0.

    `left_out` is indexed by row, and has a `reason` column followed by the row's own cells.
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
    """The user's header for `group`, as the next three are for theirs."""
    subject_name: str | None = None
    pond_name: str | None = None
    treatment_name: str | None = None
    block_name: str | None = None
    factors: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Every column of treatments, by the user's header, under the index of `measurements`."""
    headings: Mapping[str, Heading] = field(default_factory=dict)
    """What each of the headers above was understood to name."""
    tagged: bool = False
    individuals: bool = False
    """Whether fits count every animal behind each mean, by way of its SD."""
    other_unit: str | None = None
    variables: Mapping[str, Variable] = field(default_factory=dict)
    covariates: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The variables that have a value on each row, under the same index."""
    log: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The other variables, after the `pond` and the `time` of each entry."""
    findings: Mapping[Finding, bool | None] = field(default_factory=dict)
    """Each is accepted, rejected, or None while undecided."""
    notes: tuple[str, ...] = ()
    """Sentences on anything that was assumed while reading."""
    doubts: tuple[str, ...] = ()
    """Questions about the file. While there are any, the reading is unconfirmed."""
    simulated: bool = False
    _excluded: pd.DataFrame | None = None

    @cached_property
    def excluded(self) -> pd.DataFrame:
        """The measurements that the user took out of every analysis."""
        return self.measurements.iloc[:0] if self._excluded is None else self._excluded

    @cached_property
    def undecided(self) -> list[Finding]:
        return [finding for finding, decision in self.findings.items() if decision is None]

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

    def measuring(self, quantity: str) -> list[str]:
        """The names of the variables that are this quantity."""
        return [name for name, each in self.variables.items() if each.quantity == quantity]
