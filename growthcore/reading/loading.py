"""`readings` and `read_measurements`: the dashboard's import, from Python."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from growthcore.errors import DataError
from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.recipe import Join, Recipe
from growthcore.reading.describing import describe_doubts, describe_findings, describe_rows
from growthcore.reading.guessing.reading import Reading, readings_in
from growthcore.reading.guessing.search import search
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.reading import file_content
from growthcore.reading.tables.table import AmbiguityError
from growthcore.records.records import Records
from growthcore.records.tables import measurements_of

File = str | os.PathLike[str]


def files_for(path: File | bytes, recipe: Recipe, join: Sequence[File]) -> tuple[Files, Recipe]:
    """A file that only the recipe names is sought beside `path`."""
    files = Files(Source.at(path))
    for source in map(Source.at, join):
        files = files.adding(source)
        if all(each.file != source.name for each in recipe.joins):
            recipe = replace(recipe, joins=(*recipe.joins, Join(source.name)))
    for name in {each.file for each in recipe.joins if each.file} - {s.name for s in files.others}:
        if not isinstance(path, bytes) and Path(name).name == name:
            files = files.adding(Source.at(Path(path).parent / name))
    return files, recipe


def readings_of(files: Files, chosen: Recipe) -> list[Reading]:
    files = files.with_edits(chosen.edits)
    found = search(files, chosen)
    if not found.options:
        ImportState.of(files, chosen, found).finished()
    return readings_in(found)


def _asked_for(
    path: File | bytes, join: Sequence[File] | File, recipe: File | None, choices: dict[str, Any]
) -> tuple[Files, Recipe]:
    saved = Recipe.from_json(file_content(recipe)).plain() if recipe else {}
    for role in ("pond", "tag", "factors", "covariates", "stacked", "accepted", "rejected"):
        if isinstance(choices.get(role), str):
            choices[role] = [choices[role]] if choices[role] else []
    joined = [join] if isinstance(join, str | os.PathLike) else join
    return files_for(path, Recipe.from_plain(saved | choices), joined)


def readings(
    path_or_bytes: File | bytes,
    join: Sequence[File] | File = (),
    recipe: File | None = None,
    **given: Any,
) -> list[Reading]:
    """The ways to read a farm's file, best first. There is one at least, or a DataError.

    The arguments are those of `read_measurements`, and hold what is already settled.
    """
    return readings_of(*_asked_for(path_or_bytes, join, recipe, given))


def records_from(
    path: File | bytes, join: Sequence[File] | File, recipe: File | None, choices: dict[str, Any]
) -> Records:
    """The study for a public function's arguments, with a warning for all that it should say."""
    try:
        records = ImportState.of(*_asked_for(path, join, recipe, choices)).finished()
    except AmbiguityError as error:
        doubt = error.doubt
        ways = (f"{doubt.option}={value!r} for {means}" for value, means in doubt.answers.items())
        raise DataError(
            f"{doubt.question} Give {', or '.join(ways) or 'duration, in days'}."
        ) from None
    left_out = [describe_rows(records)] if len(records.left_out) else []
    for remark in (
        *describe_doubts(records),
        *left_out,
        *records.notes,
        *describe_findings(records),
    ):
        warnings.warn(remark, stacklevel=3)
    return records


def read_measurements(
    path_or_bytes: File | bytes,
    join: Sequence[File] | File = (),
    recipe: File | None = None,
    **choices: Any,
) -> pd.DataFrame:
    """A farm's file in any layout, as one row for each measurement.

    Args:
        join: stocking tables, logs or further measurements.
        recipe: an import saved by the dashboard or by --save-import.
        choices: any of a saved import's fields, such as size="ABW". The rest are those of the
            first of its `readings`, whose doubts are given as a warning.

    The columns are time and size, then any of group, treatment, block, pond, subject, count and
    sd, then the covariates and any further treatments. The index is the file's row numbers, and
    `attrs` has time_unit, size_unit and any doubts.
    """
    return measurements_of(records_from(path_or_bytes, join, recipe, choices))
