"""Projects for the tests. Those of the examples are fitted once, and shared."""

from functools import cache
from pathlib import Path

import pandas as pd

from growthcore.analyses.fit_cache import FitCache
from growthcore.analyses.settings import NAMES, Settings
from growthcore.project import Project
from growthcore.reading.building.files import Source
from growthcore.reading.import_state import ImportState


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
