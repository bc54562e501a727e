"""Covariates as the columns of a regression."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.records.labels import natural
from growthcore.text import Text, number, quoted, say

Transform = Literal["none", "sqrt", "log"]
Transforms = Mapping[str, Transform]
"""By the covariate's name. One that is not named is used as it is."""

_PREFIXES = {"none": "", "sqrt": "√", "log": "ln "}
# Text with more different values than this is probably numbers with a few slips.
_MOST_LEVELS = 30
# Variance inflation beyond this is that of an exact relation, blurred by rounding.
_EXACTLY_DETERMINED = 1e10
# An eigenvalue of 0 can come out negative by rounding, so it is raised to this before dividing.
_LEAST_EIGENVALUE = 1e-16


@dataclass(frozen=True)
class Term:
    """One column of the regression: a covariate's numbers, or one level of a category."""

    covariate: str
    transform: Transform = "none"
    level: str | None = None
    """For a category: the term is 1 at this level, and 0 at the others."""

    @property
    def name(self) -> str:
        """Its row in the table of coefficients: '√Density', or 'Diet: B'."""
        if self.level is not None:
            return f"{self.covariate}: {self.level}"
        return _PREFIXES[self.transform] + self.covariate

    @property
    def label(self) -> Text:
        """The same name, for people."""
        if self.level is not None:
            return say("{column}: {group}", column=self.covariate, group=self.level)
        return say("{sign}{column}", sign=_PREFIXES[self.transform], column=self.covariate)

    def of(self, values: pd.Series) -> Floats:
        """The term's column for these values of its covariate."""
        if self.level is not None:
            return np.asarray(values.astype(str) == self.level, dtype=float)
        x: Floats = values.to_numpy(dtype=float)
        if self.transform == "none":
            return x
        is_impossible = x < 0 if self.transform == "sqrt" else x <= 0
        if is_impossible.any():
            raise DataError(
                say(
                    "{covariate} has no {transform} in {rows} of its rows, where it is {value}. "
                    "Choose another transform.",
                    covariate=quoted(self.covariate),
                    transform=self.transform,
                    rows=int(is_impossible.sum()),
                    value=number(x.min(), 6),
                )
            )
        return np.sqrt(x) if self.transform == "sqrt" else np.log(x)


def is_category(values: pd.Series) -> bool:
    """Whether a covariate holds labels, and not numbers."""
    return values.dtype.kind not in "fiub"


def levels_of(values: pd.Series) -> list[str]:
    """A category's levels. The first is the baseline."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        return [str(level) for level in values.cat.remove_unused_categories().cat.categories]
    return sorted(values.dropna().astype(str).unique(), key=natural)


def terms_for(covariates: pd.DataFrame, transforms: Transforms) -> tuple[Term, ...]:
    """A term for each covariate of numbers, and for each level of a category but its first."""
    for name, transform in transforms.items():
        if name not in covariates or transform not in _PREFIXES:
            raise DataError(
                say(
                    "transforms needs a covariate's name, and 'sqrt' or 'log': {name}.",
                    name=repr(name),
                )
            )
    terms = []
    for name in map(str, covariates):
        values = covariates[name]
        if values.nunique() < 2:
            raise DataError(
                say("{name} is the same in every increment. Leave it out.", name=quoted(name))
            )
        if not is_category(values):
            terms.append(Term(name, transforms.get(name, "none")))
        elif values.nunique() <= _MOST_LEVELS:
            terms += [Term(name, level=level) for level in levels_of(values)[1:]]
        else:
            raise DataError(
                say(
                    "{name} is text with {n} different values, too many for a category. If they "
                    "are numbers, correct the cells that are not.",
                    name=quoted(name),
                    n=values.nunique(),
                )
            )
    return tuple(terms)


def matrix(terms: tuple[Term, ...], covariates: pd.DataFrame) -> Floats:
    """A row for each increment, and a column for each term."""
    columns = [term.of(covariates[term.covariate]) for term in terms]
    return np.column_stack([np.empty((len(covariates), 0)), *columns])


def inflation(columns: Floats) -> Floats:
    """Each column's variance inflation factor. It is infinite where the others determine it."""
    scaled = (columns - columns.mean(axis=0)) / columns.std(axis=0)
    # The factors are the diagonal of the inverse of the correlation matrix.
    strengths, directions = np.linalg.eigh(scaled.T @ scaled / len(scaled))
    factors: Floats = (directions**2 / np.maximum(strengths, _LEAST_EIGENVALUE)).sum(axis=1)
    return np.where(factors > _EXACTLY_DETERMINED, np.inf, factors)
