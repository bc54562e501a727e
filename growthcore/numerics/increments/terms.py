"""Covariates as the columns of a regression."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.records.labels import natural
from growthcore.text import quoted

Transform = Literal["none", "sqrt", "log"]
_PREFIXES = {"none": "", "sqrt": "√", "log": "ln "}
_MOST_LEVELS = 30


@dataclass(frozen=True)
class Term:
    covariate: str
    transform: Transform = "none"
    level: str | None = None
    """For a category: the term is 1 at this level, and 0 at the others."""

    @property
    def name(self) -> str:
        if self.level is not None:
            return f"{self.covariate}: {self.level}"
        return _PREFIXES[self.transform] + self.covariate

    def of(self, values: pd.Series) -> Floats:
        if self.level is not None:
            return np.asarray(values.astype(str) == self.level, dtype=float)
        x: Floats = values.to_numpy(dtype=float)
        if self.transform == "none":
            return x
        if wrong := int(((x < 0) | ((x == 0) & (self.transform == "log"))).sum()):
            raise DataError(
                f"{quoted(self.covariate)} has no {self.transform} "
                f"in {wrong:,} of its rows, where it is {x.min():g}. Choose another transform."
            )
        return np.sqrt(x) if self.transform == "sqrt" else np.log(x)


def is_category(values: pd.Series) -> bool:
    return values.dtype.kind not in "fiub"


def levels_of(values: pd.Series) -> list[str]:
    """The first is the baseline."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        return [str(level) for level in values.cat.remove_unused_categories().cat.categories]
    return sorted(values.dropna().astype(str).unique(), key=natural)


def terms_for(covariates: pd.DataFrame, transforms: Mapping[str, Transform]) -> tuple[Term, ...]:
    for name, transform in transforms.items():
        if name not in covariates or transform not in _PREFIXES:
            raise DataError(f"transforms needs a covariate's name, and 'sqrt' or 'log': {name!r}.")
    terms = []
    for name in map(str, covariates):
        values = covariates[name]
        if values.nunique() < 2:
            raise DataError(f"{quoted(name)} is the same in every increment. Leave it out.")
        if not is_category(values):
            terms.append(Term(name, transforms.get(name, "none")))
        elif values.nunique() > _MOST_LEVELS:
            raise DataError(
                f"{quoted(name)} is text with {values.nunique():,} different values, too many "
                "for a category. If they are numbers, correct the cells that are not."
            )
        else:
            terms += [Term(name, level=level) for level in levels_of(values)[1:]]
    return tuple(terms)


def matrix(terms: tuple[Term, ...], covariates: pd.DataFrame) -> Floats:
    """(rows, terms)."""
    columns = [term.of(covariates[term.covariate]) for term in terms]
    return np.column_stack([np.empty((len(covariates), 0)), *columns])


def inflation(columns: Floats) -> Floats:
    """Each column's variance inflation factor; infinite where the others determine it."""
    scaled = (columns - columns.mean(axis=0)) / columns.std(axis=0)
    strengths, directions = np.linalg.eigh(scaled.T @ scaled / len(scaled))
    factors: Floats = (directions**2 / np.maximum(strengths, 1e-16)).sum(axis=1)
    return np.where(factors > 1e10, np.inf, factors)
