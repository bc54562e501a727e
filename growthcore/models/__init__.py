"""The growth curves, one family a file. Every curve defined here is in `CURVES`."""

import difflib
import importlib
import pkgutil
from typing import NamedTuple

from growthcore.errors import DataError
from growthcore.models.forms.curve import CURVES, Curve, Purpose
from growthcore.records.units import SizeKind

__all__ = ["CURVES", "Curve"]

# These come first, in this order, wherever curves are listed; any other family follows.
_FIRST = "asymptotic ratkowsky schnute steady linear_asymptote double damped seasonal polynomials"
for _module in (*_FIRST.split(), *(module.name for module in pkgutil.iter_modules(__path__))):
    importlib.import_module(f"{__name__}.{_module}")


class Family(NamedTuple):
    title: str
    when: str


PURPOSES: dict[Purpose, Family] = {
    "classic": Family("Classic", "For growth that is seen to level off."),
    "one crop": Family("One crop", "For animals harvested before they level off: most farm data."),
    "long lives": Family("Long lives", "For many years of ages, where the classic curves miss."),
    "seasons": Family("Seasons", "For half a year or more of growth that follows the seasons."),
    "description": Family("Polynomials", "To describe the data, with no meaning beyond it."),
    "other parameters": Family("Rewritten", "The same curves, with other parameters."),
}


def models_for(purpose: Purpose) -> list[str]:
    return [model for model, curve in CURVES.items() if curve.purpose == purpose]


def find_curve(model: str) -> type[Curve]:
    """The curve with this id."""
    if isinstance(model, str) and model in CURVES:
        return CURVES[model]
    close = difflib.get_close_matches(str(model).lower(), CURVES, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise DataError(f"There is no model called {model!r}.{hint} The models: {', '.join(CURVES)}.")


def default_models(kind: SizeKind | None) -> list[str]:
    """The ids of the curves that suit lengths or weights; of both, where the kind is not known."""
    kinds = {kind} if kind else {"length", "weight"}
    return [model for model, curve in CURVES.items() if kinds & {*curve.default_for}]
