"""`read_measurements`: the dashboard's import, from Python."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from growthcore.errors import DataError
from growthcore.study.describing import describe_findings, describe_rows
from growthcore.study.draft import Draft
from growthcore.study.files import Files, Source
from growthcore.study.recipe import Join, Recipe
from growthcore.study.study import Study
from growthcore.tables.reading import file_content
from growthcore.tables.table import AmbiguityError, row_numbers

File = str | os.PathLike[str]


def load(path: File | bytes, recipe: Recipe | None = None, join: Sequence[File] = ()) -> Draft:
    """A finished import. A file that only the recipe names is sought beside `path`."""
    recipe, files = recipe or Recipe(), Files(Source.at(path))
    for source in map(Source.at, join):
        files = files.adding(source)
        if all(each.file != source.name for each in recipe.joins):
            recipe = replace(recipe, joins=(*recipe.joins, Join(source.name)))
    for name in {each.file for each in recipe.joins if each.file} - {s.name for s in files.others}:
        if not isinstance(path, bytes) and Path(name).name == name:
            files = files.adding(Source.at(Path(path).parent / name))
    draft = Draft.of(files, recipe)
    draft.finished()
    return draft


def study_from(
    path: File | bytes, join: Sequence[File] | File, recipe: File | None, choices: dict[str, Any]
) -> Study:
    """The study for a public function's arguments, with a warning for all that it should say."""
    saved = Recipe.from_json(file_content(recipe)).plain() if recipe else {}
    for role in ("pond", "tag", "covariates", "stacked", "accepted", "rejected"):
        if isinstance(choices.get(role), str):
            choices[role] = [choices[role]]
    joined = [join] if isinstance(join, str | os.PathLike) else join
    try:
        study = load(path, Recipe.from_plain(saved | choices), joined).finished()
    except AmbiguityError as error:
        doubt = error.doubt
        ways = (f"{doubt.option}={value!r} for {means}" for value, means in doubt.answers.items())
        raise DataError(
            f"{doubt.question} Give {', or '.join(ways) or 'duration, in days'}."
        ) from None
    left_out = [describe_rows(study)] if len(study.left_out) else []
    for remark in (*left_out, *study.notes, *describe_findings(study)):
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
        choices: any of a saved import's fields, such as size="ABW". The rest are guessed.

    The columns are time and size, then any of group, treatment, pond, subject, count and sd, then
    the covariates. The index is the file's row numbers, and `attrs` has time_unit and size_unit.
    """
    return measurements_of(study_from(path_or_bytes, join, recipe, choices))


def with_covariates(table: pd.DataFrame, covariates: pd.DataFrame) -> pd.DataFrame:
    return table.join(covariates.rename(columns={name: f"{name} (covariate)" for name in table}))


def measurements_of(study: Study) -> pd.DataFrame:
    rows = study.measurements
    roles = ("time", "size", "group", "treatment", "pond", "subject", "count", "sd")
    table = rows[[role for role in roles if role in rows]]
    table = with_covariates(table, study.covariates)
    table = table.set_axis(row_numbers(table.index)).rename_axis("row")
    table.attrs = {"time_unit": study.units.time, "size_unit": study.units.size}
    return table
