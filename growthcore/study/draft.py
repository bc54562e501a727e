"""An import in progress, whose choices can still be changed."""

from dataclasses import dataclass, replace
from typing import Any, Self

from growthcore.errors import DataError
from growthcore.study.building import build_study
from growthcore.study.loading import Source, choose_table
from growthcore.study.recipe import Recipe
from growthcore.study.roles import complete
from growthcore.study.study import Study
from growthcore.tables.reading import sheets_of
from growthcore.tables.table import Table

_READING_OPTIONS = {"sheet", "decimal", "date_order"}
_GUESSED_AGAIN: dict[str, dict[str, Any]] = {
    "time": {"time_unit": None},
    "size": {"size_unit": None, "size_kind": None, "excluded": ()},
}


@dataclass(frozen=True, eq=False)
class Draft:
    """A file, what the user chose, and the study or the problem that follows from those."""

    source: Source
    sheets: tuple[str, ...]
    chosen: Recipe
    recipe: Recipe
    """`chosen`, with its gaps guessed."""
    table: Table | None = None
    study: Study | None = None
    problem: DataError | None = None

    @classmethod
    def open(cls, source: Source) -> Self:
        """Raises a DataError if no choice could make a study of the file."""
        table = choose_table(source.content, Recipe())
        if len(table.with_values()) < 2:
            raise DataError(
                "The table needs two columns of numbers or dates, one for the time and one for "
                "the size. Check that each has a header, and that dates include their year."
            )
        return cls(source, sheets_of(source.content), Recipe(), Recipe())._built(Recipe(), table)

    def choosing(self, **choices: Any) -> Self:
        """The draft with some of the recipe's fields set. What hung on them is guessed again."""
        chosen = Recipe() if "sheet" in choices else self.chosen
        for field in choices:
            chosen = replace(chosen, **_GUESSED_AGAIN.get(field, {}))
        table = None if _READING_OPTIONS & set(choices) else self.table
        return self._built(replace(chosen, **choices), table)

    def _built(self, chosen: Recipe, table: Table | None) -> Self:
        recipe, study, problem = chosen, None, None
        try:
            table = table or choose_table(self.source.content, chosen)
            recipe = complete(table, chosen)
            study = build_study(table, recipe, self.source.name, self.source.simulated)
        except DataError as error:
            problem = error
        return replace(
            self, chosen=chosen, recipe=recipe, table=table, study=study, problem=problem
        )
