"""A proposal for which cells are read, and how they are put into rows."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from growthcore.reading.building.recipe import Recipe
from growthcore.reading.tables.table import Table


@dataclass(frozen=True, eq=False)
class LayoutCandidate:
    """A table as it stands in the file, and a recipe for putting it into rows."""

    as_read: Table
    recipe: Recipe
    """What the user gave, with the sheets and the layout settled."""
    hints: Mapping[str, str] = field(default_factory=dict)
    """What columns stand for, where their names do not show it."""
    blocks: int = 0
    """How many small tables were gathered, each with its heading or form."""
    is_tentative: bool = False
    """Only the numbers speak for this layout, and no header does."""

    def with_choices(self, hints: Mapping[str, str] | None = None, **fields: Any) -> Self:
        """Set more fields of the recipe, and add to the hints."""
        recipe = replace(self.recipe, **fields)
        return replace(self, recipe=recipe, hints={**self.hints, **(hints or {})})

    def with_hints(self, table: Table) -> Table:
        """Give a table's columns the meanings that this layout has found for them."""
        hinted = [
            replace(table.columns[name], known_meaning=meaning)
            for name, meaning in self.hints.items()
            if name in table.columns
        ]
        return table.with_columns(*hinted)

    def sources(self, name: str) -> frozenset[str]:
        """Name the file's columns that fill a column of the reshaped table."""
        parts = self.recipe.parts or ()
        return frozenset(part.columns[name] for part in parts if name in part.columns) or frozenset(
            [name]
        )
