"""The growth curves, one family a file. Every curve defined here is in `CURVES`."""

import difflib
import importlib
import pkgutil

from growthcore.errors import DataError
from growthcore.models.curve import CURVES, Curve
from growthcore.study.units import SizeKind

__all__ = ["CURVES", "Curve"]

# These come first, in this order, wherever curves are listed; any other family follows.
_FIRST = (
    "asymptotic",
    "ratkowsky",
    "schnute",
    "steady",
    "linear_asymptote",
    "double",
    "damped",
    "seasonal",
    "polynomials",
)
for _module in (*_FIRST, *(module.name for module in pkgutil.iter_modules(__path__))):
    importlib.import_module(f"{__name__}.{_module}")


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
