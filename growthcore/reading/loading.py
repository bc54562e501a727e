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
from growthcore.reading.guessing.search import search_readings
from growthcore.reading.import_state import ImportState
from growthcore.reading.tables.reading import file_content
from growthcore.reading.tables.table import AmbiguityError
from growthcore.records.records import Records
from growthcore.records.tables import measurements_of
from growthcore.text import paragraph, say

File = str | os.PathLike[str]
# These fields hold several names, but a caller may give one name as a plain string.
_LIST_FIELDS = (
    *("pond", "tag", "factors", "covariates"),
    *("stacked", "interval", "accepted", "rejected"),
)


def files_for(path: File | bytes, recipe: Recipe, join: Sequence[File]) -> tuple[Files, Recipe]:
    """Read the files, and add a join to the recipe for each that it does not name yet.

    A file that only the recipe names is sought beside `path`.
    """
    files = Files(Source.at(path))
    for source in map(Source.at, join):
        files = files.adding(source)
        if all(known.file != source.name for known in recipe.joins):
            recipe = replace(recipe, joins=(*recipe.joins, Join(source.name)))

    named = {known.file for known in recipe.joins if known.file}
    for name in named - {source.name for source in files.others}:
        # A saved import may come from anyone, so it cannot point into another folder.
        if not isinstance(path, bytes) and Path(name).name == name:
            files = files.adding(Source.at(Path(path).parent / name))
    return files, recipe


def readings_of(files: Files, chosen: Recipe) -> list[Reading]:
    """List the ways to read the files, best first. Raise a DataError if there is none."""
    files = files.with_edits(chosen.edits)
    search = search_readings(files, chosen)
    if not search.options:
        ImportState.of(files, chosen, search).finished()  # This raises the reason.
    return readings_in(search)


def _asked_for(
    path: File | bytes, join: Sequence[File] | File, recipe: File | None, choices: dict[str, Any]
) -> tuple[Files, Recipe]:
    """Turn a public function's arguments into files and a recipe. Choices override a saved one."""
    saved = Recipe.from_json(file_content(recipe)).plain() if recipe else {}
    for name in _LIST_FIELDS:
        if isinstance(choices.get(name), str):
            choices[name] = [choices[name]] if choices[name] else []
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
    """Import a public function's file, and warn of everything that was assumed or left out."""
    try:
        records = ImportState.of(*_asked_for(path, join, recipe, choices)).finished()
    except AmbiguityError as error:
        # Its own message names the command line's flags, and here keyword arguments are needed.
        doubt = error.doubt
        if doubt.answers:
            cure = say("Give {answers}.", answers=doubt.as_keywords())
        else:
            cure = say("Give duration, in days.")
        raise DataError(paragraph(doubt.question, cure)) from None

    remarks = describe_doubts(records)
    if len(records.left_out):
        remarks.append(describe_rows(records))
    remarks += [*records.notes, *describe_findings(records)]
    for remark in remarks:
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
    sd, then the covariates and any further treatments. Where a pond has held several crops, each
    has a name of its own in pond, and the column place names the pond itself.

    The index is the file's row numbers, and
    `attrs` has time_unit, size_unit and any doubts.
    """
    return measurements_of(records_from(path_or_bytes, join, recipe, choices))
