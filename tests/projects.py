"""Projects for the tests. Those of the examples are fitted once, and shared."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.settings import NAMES, Settings
from growthcore.project import Project
from growthcore.reading.building.files import Source
from growthcore.reading.import_state import ImportState
from growthcore.records.findings import KINDS


@cache
def _opened(path):
    import_state = ImportState.open(Source.at(path))
    return import_state, FitCache(import_state.finished())


def project_of(data, **settings):
    """The project of a path, a table or CSV text. By default, it reports every analysis."""
    chosen = Settings(**{"reported": NAMES, **settings})
    if isinstance(data, Path):
        import_state, fits = _opened(data)
        return Project(import_state, chosen, fits)
    text = data.to_csv(index=False) if isinstance(data, pd.DataFrame) else data
    return Project(ImportState.open(Source("typed.csv", text.encode())), chosen)


def codes(warnings):
    return [warning.code for warning in warnings]


def with_code(blocks, code):
    """The one block of words that has this code."""
    (block,) = [block for block in blocks if getattr(block, "code", None) == code]
    return block


def taken_as_typed(project):
    """The project with its reading confirmed and its open findings rejected, so nothing waits."""
    state = project.import_state
    if not (state.records.doubts or state.records.undecided):
        return project
    recipe = replace(state.recipe, doubts=(), rejected=tuple(set(KINDS) - {"reading"}))
    return Project(ImportState.of(state.files, recipe), project.settings)
