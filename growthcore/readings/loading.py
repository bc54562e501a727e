"""`readings` and `read_measurements`: the dashboard's import, from Python."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from growthcore.errors import DataError
from growthcore.readings.draft import Draft
from growthcore.readings.reading import Reading, readings_in
from growthcore.readings.search import search
from growthcore.study.describing import describe_doubts, describe_findings, describe_rows
from growthcore.study.files import Files, Source
from growthcore.study.recipe import Join, Recipe
from growthcore.study.study import Study
from growthcore.tables.reading import file_content
from growthcore.tables.table import AmbiguityError, row_numbers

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
        Draft.of(files, chosen, found).finished()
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


def study_from(
    path: File | bytes, join: Sequence[File] | File, recipe: File | None, choices: dict[str, Any]
) -> Study:
    """The study for a public function's arguments, with a warning for all that it should say."""
    try:
        study = Draft.of(*_asked_for(path, join, recipe, choices)).finished()
    except AmbiguityError as error:
        doubt = error.doubt
        ways = (f"{doubt.option}={value!r} for {means}" for value, means in doubt.answers.items())
        raise DataError(
            f"{doubt.question} Give {', or '.join(ways) or 'duration, in days'}."
        ) from None
    left_out = [describe_rows(study)] if len(study.left_out) else []
    for remark in (*describe_doubts(study), *left_out, *study.notes, *describe_findings(study)):
        warnings.warn(remark, stacklevel=3)
    return study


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
    return measurements_of(study_from(path_or_bytes, join, recipe, choices))


def with_covariates(table: pd.DataFrame, covariates: pd.DataFrame) -> pd.DataFrame:
    return table.join(covariates.rename(columns={name: f"{name} (covariate)" for name in table}))


def measurements_of(study: Study) -> pd.DataFrame:
    rows = study.measurements
    roles = ("time", "size", "group", "treatment", "block", "pond", "subject", "count", "sd")
    table = rows[[role for role in roles if role in rows]]
    table = with_covariates(table, study.covariates)
    if study.factors.shape[1] > 1:
        further = [name for name in study.factors if name not in table]
        table = table.join(study.factors[further])
    table = table.set_axis(row_numbers(table.index)).rename_axis("row")
    table.attrs = {"time_unit": study.units.time, "size_unit": study.units.size}
    table.attrs |= {"doubts": study.doubts} if study.doubts else {}
    return table
